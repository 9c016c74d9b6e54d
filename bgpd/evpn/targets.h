/*
 * bgpd/evpn/targets.h - the route targets of a VNI or a VRF.
 *
 * An automatic target is AS:VNI. A four-byte AS and a VNI do not both fit in one, and vendors
 * give way differently, so we export the form that is configured and import them all.
 */
#pragma once

#include <stdbool.h>

#include "lib/cursor.h"
#include "lib/vector.h"
#include "proto/config/config.pb-c.h"

/* Sorted and without repeats, once it has been tidied. */
struct target_list {
	uint64_t *items;
	size_t count;
	size_t capacity;
};

void target_list_add(struct target_list *list, const uint64_t *targets, size_t count);
void target_list_add_auto_imports(struct target_list *list, const Weft__BgpConfig *bgp,
				  uint32_t vni);
void target_list_add_auto_export(struct target_list *list, const Weft__BgpConfig *bgp,
				 uint32_t vni);
void target_list_tidy(struct target_list *list);

bool target_list_has(const struct target_list *list, uint64_t target);
/* Whether it has any of these extended communities. */
bool target_list_meets(const struct target_list *list, struct cursor communities);
bool target_lists_equal(const struct target_list *left, const struct target_list *right);
