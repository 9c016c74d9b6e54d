/*
 * pimd/routing/olist.h - which interfaces want a tree: the sets of RFC 7761, section 4.1.5.
 *
 * They change nothing. A route's way must be up to date, and so must its shared tree's.
 */
#pragma once

#include "pimd/routing/route.h"

typedef bool olist_test(const struct mroute *route, const struct pim_interface *interface);

/* immediate_olist() */
olist_test olist_immediate;
/* inherited_olist(S,G,rpt) */
olist_test olist_inherited;
/* inherited_olist(S,G): both of those. */
olist_test olist_whole;
/* pim_include(), of the route or of its shared tree. */
olist_test olist_local;
/* Where it would go if it had lost no assert of its own. */
olist_test olist_contested;
/* What fwdd is told: where the route's packets are accepted, and where they are sent. */
olist_test olist_incoming;
olist_test olist_outgoing;

bool olist_has_any(const struct mroute *route, olist_test *test);
/* The names, in order. They last as long as the interfaces. */
size_t olist_names(const struct mroute *route, olist_test *test, struct arena *arena,
		   char ***names);
