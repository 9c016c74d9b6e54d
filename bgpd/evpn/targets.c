#include "bgpd/evpn/targets.h"

#include <string.h>

#include "bgpd/wire/as_path.h"
#include "bgpd/wire/community.h"

#define AUTO_TARGET(name) WEFT__BGP_CONFIG__AUTO_TARGET__##name

void target_list_add(struct target_list *list, const uint64_t *targets, size_t count)
{
	for (size_t i = 0; i < count; i++)
		VECTOR_APPEND(list, targets[i]);
}

static void add_auto_target(struct target_list *list, Weft__BgpConfig__AutoTarget form,
			    uint32_t as_number, uint32_t vni)
{
	if (as_number <= UINT16_MAX || form == AUTO_TARGET(LOW_BITS))
		VECTOR_APPEND(list, target_of_narrow_as((uint16_t)as_number, vni));
	else if (form == AUTO_TARGET(AS_TRANS))
		VECTOR_APPEND(list, target_of_narrow_as(AS_TRANS, vni));
	else if (vni <= UINT16_MAX) /* For exports, validation has made sure of that. */
		VECTOR_APPEND(list, target_of_wide_as(as_number, vni));
}

void target_list_add_auto_imports(struct target_list *list, const Weft__BgpConfig *bgp,
				  uint32_t vni)
{
	add_auto_target(list, AUTO_TARGET(AS_TRANS), bgp->as_number, vni);
	add_auto_target(list, AUTO_TARGET(LOW_BITS), bgp->as_number, vni);
	add_auto_target(list, AUTO_TARGET(FOUR_BYTE), bgp->as_number, vni);
}

void target_list_add_auto_export(struct target_list *list, const Weft__BgpConfig *bgp, uint32_t vni)
{
	add_auto_target(list, bgp->evpn ? bgp->evpn->auto_target : AUTO_TARGET(AS_TRANS),
			bgp->as_number, vni);
}

static int compare_numbers(const void *left, const void *right)
{
	return COMPARE(*(const uint64_t *)left, *(const uint64_t *)right);
}

void target_list_tidy(struct target_list *list)
{
	size_t kept = 0;

	VECTOR_SORT(list, compare_numbers);
	for (size_t i = 0; i < list->count; i++)
		if (kept == 0 || list->items[i] != list->items[kept - 1])
			list->items[kept++] = list->items[i];
	list->count = kept;
}

bool target_list_has(const struct target_list *list, uint64_t target)
{
	return list->count > 0 &&
	       bsearch(&target, list->items, list->count, sizeof(target), compare_numbers);
}

bool target_list_meets(const struct target_list *list, struct cursor communities)
{
	while (communities.left > 0)
		if (target_list_has(list, cursor_uint(&communities, 8)))
			return true;
	return false;
}

bool target_lists_equal(const struct target_list *left, const struct target_list *right)
{
	return left->count == right->count &&
	       (left->count == 0 ||
		memcmp(left->items, right->items, left->count * sizeof(*left->items)) == 0);
}
