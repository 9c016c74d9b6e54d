#include "tests/unit/datapath/edge.h"

#include "lib/writer.h"
#include "tests/unit/datapath/chance.h"

static const uint32_t base_ftag = 1;

void set_fabric_port(struct leaf *leaf, uint32_t port, bool up, uint32_t mtu)
{
	struct port_entry entry = {
		.ifindex = IFINDEX(port),
		.mtu = mtu,
		.role = port >= CORE_1 ? PORT_CORE : PORT_SWITCHED,
		.up = up,
		.local_id = port >= CORE_1 ? 0 : 5 + port - EDGE,
	};

	tables_set(leaf->tables, TABLE_PORT, &port, &entry);
}

void set_list(struct leaf *leaf, struct group_key key, const uint32_t *ports)
{
	uint32_t list = 5000 + tables_usage(leaf->tables, TABLE_GROUP).used;
	size_t count = 0;

	while (ports[count])
		count++;
	tables_set_replication(leaf->tables, list, ports, count);
	tables_set(leaf->tables, TABLE_GROUP, &key, &(struct group_entry){ list });
}

static void add_edge_port(struct leaf *leaf, uint32_t port, uint32_t label, uint64_t host)
{
	set_fabric_port(leaf, port, true, 1500);
	add_member(leaf, FABRIC_VLAN, port, label);
	tables_set(leaf->tables, TABLE_LOCAL, &(struct local_key){ 0, 5 + port - EDGE }, &port);
	set_mac(leaf, FABRIC_VLAN, host, port);
}

struct leaf *edge_new(const struct table_profile *profile)
{
	struct leaf *leaf = leaf_new(profile);
	struct tables *tables = leaf->tables;
	struct hash_recipe mixed = { .addresses = true, .ports = true, .vlan = true };
	struct topology_entry topology = { 12, 0, { 1, 2 }, 32, 20, false, mixed, mixed, {} };

	for (uint32_t port = CORE_1; port <= CORE_4; port++) {
		set_fabric_port(leaf, port, true, 1520);
		port_set_add(&topology.core_ports, port);
	}
	add_edge_port(leaf, EDGE, 0, HOST_A);
	add_edge_port(leaf, EDGE_TRUNK, FABRIC_VLAN, HOST_B);
	set_mac(leaf, FABRIC_VLAN, HOST_REMOTE, fabric_destination(11, 1, 7));
	tables_set(tables, TABLE_TOPOLOGY, &base_ftag, &topology);
	tables_set(tables, TABLE_MEMBER, &(struct member_key){ FABRIC_VLAN, FABRIC }, &base_ftag);
	tables_set(tables, TABLE_SWITCH, &(struct switch_key){ 1, 11 },
		   &(struct switch_entry){ 4, .ports = { CORE_1, CORE_2, CORE_3, CORE_4 } });
	tables_set(tables, TABLE_SWITCH, &(struct switch_key){ 1, 13 },
		   &(struct switch_entry){ 1, .ports = { CORE_2 } });
	tables_set(tables, TABLE_TREE, &(struct switch_key){ 1, 11 }, &(uint32_t){ CORE_1 });
	tables_set(tables, TABLE_TREE, &(struct switch_key){ 2, 11 }, &(uint32_t){ CORE_3 });
	set_list(leaf, (struct group_key){ FABRIC_VLAN, .ftag = 0 },
		 (uint32_t[]){ EDGE, EDGE_TRUNK, 0 });
	set_list(leaf, (struct group_key){ FABRIC_VLAN, .ftag = 1 },
		 (uint32_t[]){ CORE_1, CORE_2, 0 });
	set_list(leaf, (struct group_key){ FABRIC_VLAN, .ftag = 2 }, (uint32_t[]){ CORE_3, 0 });
	return leaf;
}

struct topology_entry *edge_topology(const struct leaf *leaf)
{
	return tables_find(leaf->tables, TABLE_TOPOLOGY, &base_ftag);
}

struct test_frame encapsulate(struct outer outer, struct test_frame inner)
{
	struct test_frame frame = { .size = 16 + inner.size };
	struct writer writer = writer_over(frame.bytes, frame.size);

	writer_uint(&writer, 6, outer.to);
	writer_uint(&writer, 6, outer.from);
	writer_uint(&writer, 2, 0x8903);
	writer_uint(&writer, 2, outer.ftag << 6 | outer.ttl);
	memcpy(frame.bytes + 16, inner.bytes, inner.size);
	return frame;
}

static uint32_t any_fabric_port(struct random *random)
{
	return EDGE + random_below(random, CORE_4 + 1 - EDGE);
}

void disturb_fabric(struct leaf *leaf, struct random *random)
{
	static const uint64_t hosts[] = { HOST_A, HOST_B, HOST_REMOTE, HOST_UNKNOWN };
	struct topology_entry topology = *edge_topology(leaf);
	struct switch_entry route = { .count = random_below(random, SWITCH_PATHS_LIMIT + 1) };
	uint32_t place = fabric_destination(11 + random_below(random, 4), 1, 7);

	switch (random_below(random, 4)) {
	case 0:
		set_fabric_port(leaf, any_fabric_port(random), !one_in(random, 3),
				one_in(random, 2) ? 1520 : 600);
		break;
	case 1:
		set_mac(leaf, FABRIC_VLAN, PICK(random, hosts),
			one_in(random, 2) ? any_fabric_port(random) : place);
		break;
	case 2:
		for (size_t i = 0; i < route.count; i++)
			route.ports[i] = CORE_1 + random_below(random, 5);
		tables_set(leaf->tables, TABLE_SWITCH, &(struct switch_key){ 1, 11 }, &route);
		break;
	default:
		topology.second_switch_id = one_in(random, 2) ? 14 : 0;
		topology.hides_local_ids = one_in(random, 2);
		topology.path_hash =
			(struct hash_recipe){ random_next(random),
					      random_below(random, HASH_XOR + 1), one_in(random, 2),
					      one_in(random, 2), one_in(random, 2) };
		tables_set(leaf->tables, TABLE_TOPOLOGY, &base_ftag, &topology);
	}
}

static struct test_frame random_core_frame(struct random *random, struct shape shape)
{
	static const uint64_t targets[] = { AT(12, 0, 5), AT(12, 0, 6),	   AT(12, 0, 0),
					    AT(13, 0, 1), AT(11, 2, 9000), AT(14, 0, 5),
					    BROADCAST,	  UNKNOWN_UNICAST };
	struct outer outer = { PICK(random, targets), one_in(random, 8) ? AT(13, 0, 2) : FAR_END,
			       one_in(random, 8) ? 2 : 1,
			       one_in(random, 8) ? random_below(random, 3) : 32 };

	if (!one_in(random, 5))
		shape.from = HOST_REMOTE;
	if (one_in(random, 20))
		shape.type = 0x22f4;
	if (one_in(random, 10))
		return build_frame(shape);
	shape.tag = random_below(random, 8) << 13 | (one_in(random, 20) ? 10 : FABRIC_VLAN);
	return encapsulate(outer, build_frame(shape));
}

struct test_frame random_fabric_frame(struct random *random, uint32_t *port)
{
	struct shape shape = random_shape(random);

	*port = any_fabric_port(random);
	if (*port >= CORE_1)
		return damage_sometimes(random, random_core_frame(random, shape));
	if (!one_in(random, 5))
		shape.from = *port == EDGE ? HOST_A : HOST_B;
	shape.tag = *port == EDGE ? random_below(random, 2) << 13 : FABRIC_VLAN;
	return damage_sometimes(random, build_frame(shape));
}
