/*
 * bgpd/show/routes.h - the parts of the commands that show a family's routes.
 */
#pragma once

#include "bgpd/neighbor.h"
#include "bgpd/show/show.h"

typedef Weft__ShowBgpRoutes__Path path_row;

enum route_view { VIEW_TABLE, VIEW_ACCEPTED, VIEW_RECEIVED, VIEW_ADVERTISED };

/* What a command asks for. It lasts for one part. */
struct route_query {
	struct operation_run *run;
	const struct bgp *bgp;
	enum family_index family;
	const struct rib *rib;
	enum route_view view;
	const struct peering *peering; /* For the views of one neighbour. */
	struct ip_prefix within;       /* With `longer-prefixes`. */
	bool names_route;
};

/* `set` is as the table holds it. The attributes are as the query's view has them. */
path_row *describe_bgp_path(const struct route_query *query, const struct destination *destination,
			    const struct attribute_set *set, const struct exported_path *shown);
