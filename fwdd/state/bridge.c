#include "fwdd/state/bridge.h"

#include <string.h>

static int compare_learnt_macs(const struct learnt_mac *left, const struct learnt_mac *right)
{
	return memcmp(&left->mac, &right->mac, sizeof(left->mac));
}

RB_GENERATE(learnt_macs, learnt_mac, node, compare_learnt_macs)

void bridge_init(struct bridge *bridge)
{
	TAILQ_INIT(&bridge->aging_queue);
	TAILQ_INIT(&bridge->static_macs);
}

void bridge_free(struct bridge *bridge)
{
	struct learnt_mac *learnt, *next;

	TAILQ_FOREACH_SAFE(learnt, &bridge->aging_queue, aging_link, next)
		free(learnt);
	TAILQ_FOREACH_SAFE(learnt, &bridge->static_macs, aging_link, next)
		free(learnt);
	VECTOR_FREE(&bridge->dirty_macs);
}

void bridge_mark_floods(struct bridge *bridge, uint16_t vlan)
{
	bridge->floods_dirty = bridge->vlans[vlan].floods_dirty = true;
}

void bridge_mark_mac(struct bridge *bridge, uint16_t vlan, const struct mac_address *mac)
{
	VECTOR_APPEND(&bridge->dirty_macs, (struct mac_name){ vlan, *mac });
}

struct learnt_mac *vlan_mac_from(struct vlan *vlan, const struct mac_address *mac)
{
	struct learnt_mac wanted = { .mac = *mac };

	return RB_NFIND(learnt_macs, &vlan->macs, &wanted);
}

struct learnt_mac *bridge_find_mac(struct bridge *bridge, const struct mac_name *name)
{
	struct learnt_mac wanted = { .mac = name->mac };

	return RB_FIND(learnt_macs, &bridge->vlans[name->vlan].macs, &wanted);
}

static struct learnt_mac *find_or_add_mac(struct bridge *bridge, const struct mac_name *name,
					  microseconds now)
{
	struct learnt_mac *learnt = bridge_find_mac(bridge, name);

	if (!learnt) {
		learnt = NEW(struct learnt_mac);
		learnt->mac = name->mac;
		learnt->vlan = name->vlan;
		learnt->last_checked = now;
		RB_INSERT(learnt_macs, &bridge->vlans[name->vlan].macs, learnt);
		TAILQ_INSERT_TAIL(&bridge->aging_queue, learnt, aging_link);
		bridge->learnt_count++;
	}
	return learnt;
}

void bridge_hear_mac(struct bridge *bridge, const struct mac_name *name, uint32_t place,
		     microseconds now)
{
	struct learnt_mac *learnt = find_or_add_mac(bridge, name, now);

	if (learnt->is_static)
		return;
	if (learnt->place != place)
		bridge_mark_mac(bridge, name->vlan, &name->mac);
	if (!learnt->place)
		learnt->arrived_at = now;
	learnt->place = place;
	learnt->last_heard = now;
}

void bridge_fix_mac(struct bridge *bridge, const struct mac_name *name, uint32_t place,
		    bool discards)
{
	struct learnt_mac *learnt = find_or_add_mac(bridge, name, 0);

	if (!learnt->is_static || learnt->place != place || learnt->discards != discards)
		bridge_mark_mac(bridge, name->vlan, &name->mac);
	if (!learnt->is_static) {
		TAILQ_REMOVE(&bridge->aging_queue, learnt, aging_link);
		TAILQ_INSERT_TAIL(&bridge->static_macs, learnt, aging_link);
		learnt->sequence = 0; /* RFC 7432, section 15.2. */
	}
	learnt->is_static = true;
	learnt->stale = false;
	learnt->place = place;
	learnt->discards = discards;
}

void bridge_release_mac(struct bridge *bridge, struct learnt_mac *learnt)
{
	TAILQ_REMOVE(&bridge->static_macs, learnt, aging_link);
	TAILQ_INSERT_HEAD(&bridge->aging_queue, learnt, aging_link);
	learnt->is_static = learnt->discards = false;
	bridge_forget_mac(bridge, learnt);
}

void bridge_forget_mac(struct bridge *bridge, struct learnt_mac *learnt)
{
	learnt->place = 0;
	bridge_mark_mac(bridge, learnt->vlan, &learnt->mac);
}

void bridge_free_mac(struct bridge *bridge, struct learnt_mac *learnt)
{
	RB_REMOVE(learnt_macs, &bridge->vlans[learnt->vlan].macs, learnt);
	TAILQ_REMOVE(&bridge->aging_queue, learnt, aging_link);
	bridge->learnt_count--;
	free(learnt);
}

struct mac_key mac_table_key(uint16_t vlan, const struct mac_address *mac)
{
	return (struct mac_key){ .domain = vlan, .mac = *mac };
}
