#include "fwdd/state/bridge.h"

#include <string.h>

static int compare_local_macs(const struct local_mac *left, const struct local_mac *right)
{
	return memcmp(&left->mac, &right->mac, sizeof(left->mac));
}

RB_GENERATE(local_macs, local_mac, node, compare_local_macs)

void bridge_init(struct bridge *bridge)
{
	TAILQ_INIT(&bridge->aging_queue);
}

void bridge_free(struct bridge *bridge)
{
	struct local_mac *local, *next;

	TAILQ_FOREACH_SAFE(local, &bridge->aging_queue, aging_link, next)
		free(local);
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

struct local_mac *vlan_mac_from(struct vlan *vlan, const struct mac_address *mac)
{
	struct local_mac wanted = { .mac = *mac };

	return RB_NFIND(local_macs, &vlan->macs, &wanted);
}

struct local_mac *bridge_find_mac(struct bridge *bridge, const struct mac_name *name)
{
	struct local_mac wanted = { .mac = name->mac };

	return RB_FIND(local_macs, &bridge->vlans[name->vlan].macs, &wanted);
}

void bridge_hear_mac(struct bridge *bridge, const struct mac_name *name, uint16_t port,
		     microseconds now)
{
	struct local_mac *local = bridge_find_mac(bridge, name);

	if (!local) {
		local = NEW(struct local_mac);
		local->mac = name->mac;
		local->vlan = name->vlan;
		local->last_checked = now;
		RB_INSERT(local_macs, &bridge->vlans[name->vlan].macs, local);
		TAILQ_INSERT_TAIL(&bridge->aging_queue, local, aging_link);
		bridge->local_count++;
	}
	if (local->port != port)
		bridge_mark_mac(bridge, name->vlan, &name->mac);
	local->port = port;
	local->last_heard = now;
}

void bridge_forget_mac(struct bridge *bridge, struct local_mac *local)
{
	local->port = 0;
	bridge_mark_mac(bridge, local->vlan, &local->mac);
}

void bridge_free_mac(struct bridge *bridge, struct local_mac *local)
{
	RB_REMOVE(local_macs, &bridge->vlans[local->vlan].macs, local);
	TAILQ_REMOVE(&bridge->aging_queue, local, aging_link);
	bridge->local_count--;
	free(local);
}

struct mac_key mac_table_key(uint16_t vlan, const struct mac_address *mac)
{
	return (struct mac_key){ .domain = vlan, .mac = *mac };
}
