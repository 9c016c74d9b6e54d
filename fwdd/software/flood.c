/*
 * fwdd/software/flood.c - a flood goes to its VLAN's ports and tunnels, and then along a tree.
 */
#include "fwdd/software/flood.h"

#include "fwdd/pipeline/pipeline.h"
#include "fwdd/software/multicast.h"

struct flood {
	struct packet packet;
	bool prunes;
	copy_visitor *visit;
	void *context;
};

struct audience whole_audience(void)
{
	struct audience audience = { .beyond = true };

	memset(&audience.edge_ports, 0xff, sizeof(audience.edge_ports));
	return audience;
}

static void egress_tree(struct packet *copy, uint32_t port)
{
	if (port == copy->port && !copy->routed)
		drop(copy, DROP_SAME_PORT);
	else if (!use_port(copy, port))
		drop(copy, DROP_EGRESS_DOWN);
	else if (rewrite_for_fabric(copy) && check_size(copy))
		settle(copy, ACTION_SEND);
}

/* A flood passes these over by design, and that is no drop. */
static bool is_passed_over(const struct packet *copy)
{
	return copy->action == ACTION_DROP &&
	       (copy->drop == DROP_SAME_PORT || copy->drop == DROP_SPLIT_HORIZON ||
		copy->drop == DROP_EGRESS_DOWN);
}

static void send_copy(const struct flood *flood, uint32_t ftag, uint32_t destination)
{
	struct packet copy = flood->packet;

	if (ftag)
		egress_tree(&copy, destination);
	else
		pipeline_egress(&copy, destination);
	if (!is_passed_over(&copy))
		flood->visit(flood->context, &copy, destination);
}

static bool is_wanted_at(const struct flood *flood, uint32_t tunnel)
{
	return !flood->prunes || multicast_is_wanted_at(&flood->packet, tunnel);
}

static void walk_list(const struct flood *flood, uint32_t ftag, struct port_set ports, bool tunnels)
{
	const struct tables *tables = flood->packet.tables;
	const struct group_entry *group =
		tables_find(tables, TABLE_GROUP,
			    &(struct group_key){ .domain = flood->packet.domain, .ftag = ftag });
	struct replication_key key = { .list = group ? group->replication : 0 };
	const struct replication_entry *found;

	if (flood->prunes)
		multicast_prune(&flood->packet, ftag, &ports);
	for (; (found = tables_find(tables, TABLE_REPLICATION, &key)); key.part++) {
		struct replication_entry part = *found; /* The visitor may rewrite the table. */

		for (uint32_t i = 0; i < part.count; i++) {
			uint32_t destination = part.destinations[i];

			if (is_port(destination) ? port_set_has(&ports, destination)
						 : tunnels && is_wanted_at(flood, destination))
				send_copy(flood, ftag, destination);
		}
	}
}

/* Give a frame from the edge its tree and its header. False if its VLAN has no tree. */
static bool enter_tree(struct packet *packet)
{
	static const struct mac_address unknown_unicast = { { 0x01, 0x0f, 0xff, 0xc1, 0x01,
							      0xc0 } };
	const struct mac_address *to = &packet->headers.ethernet.destination;
	uint32_t ftag;
	const struct topology_entry *topology = find_topology(packet, &ftag);

	if (!topology || !topology->trees[0])
		return false;

	uint32_t tree = choose_by_flow(packet, &topology->tree_hash, topology->trees[1] ? 2 : 1);
	bool is_multicast = mac_is_group(to) && !mac_is_broadcast(to);

	begin_fabric_header(packet, topology, topology->trees[tree],
			    is_multicast ? topology->multicast_ttl : topology->unicast_ttl);
	packet->fabric.ethernet.destination = mac_is_group(to) ? *to : unknown_unicast;
	return true;
}

/* Unicast that has come to its last switch floods only to the edge. */
static bool follows_tree(struct packet *packet)
{
	if (is_port(packet->source))
		return enter_tree(packet);
	return is_fabric(packet->source) && mac_is_group(&packet->fabric.ethernet.destination);
}

void flood_copies(const struct packet *packet, const struct audience *audience, bool prunes,
		  copy_visitor *visit, void *context)
{
	struct flood flood = { *packet, prunes, visit, context };

	walk_list(&flood, 0, audience->edge_ports, audience->beyond);
	if (audience->beyond && follows_tree(&flood.packet))
		walk_list(&flood, fabric_ftag(&flood.packet), whole_audience().edge_ports, false);
}
