#include "tests/unit/datapath/leaf.h"

struct table_address address_of(const char *text)
{
	struct ip_address address;

	if (!ip_parse(text, &address))
		ck_abort_msg("%s is no address", text);
	return table_address_from_ip(&address);
}

struct route_key route_of(const char *prefix)
{
	struct ip_prefix parsed;

	if (!prefix_parse(prefix, &parsed))
		ck_abort_msg("%s is no prefix", prefix);
	return route_key_from_prefix(DEFAULT_VRF, &parsed);
}

void set_port(struct leaf *leaf, uint32_t port, bool up, uint32_t mtu)
{
	struct port_entry entry = {
		.ifindex = IFINDEX(port),
		.mtu = mtu,
		.role = port >= UPLINK_1 ? PORT_ROUTED : PORT_SWITCHED,
		.up = up,
		.mac = mac_of(PORT_MAC(port)),
		.ipv4 = address_of(OUR_VTEP),
		.ipv6 = address_of("2001:db8::1"),
	};

	tables_set(leaf->tables, TABLE_PORT, &port, &entry);
}

void set_mac(struct leaf *leaf, uint32_t domain, uint64_t mac, uint32_t destination)
{
	tables_set(leaf->tables, TABLE_MAC,
		   &(struct mac_key){ .domain = domain, .mac = mac_of(mac) },
		   &(struct endpoint_entry){ .destination = destination });
}

void set_host(struct leaf *leaf, const char *address, struct address_entry entry)
{
	tables_set(leaf->tables, TABLE_HOST, &(struct host_key){ DEFAULT_VRF, address_of(address) },
		   &entry);
}

void set_route(struct leaf *leaf, const char *prefix, uint32_t destination)
{
	struct route_key key = route_of(prefix);

	tables_set(leaf->tables, TABLE_ROUTE, &key,
		   &(struct address_entry){ .destination = destination });
}

void set_destination(struct leaf *leaf, uint32_t id, struct destination_entry entry)
{
	tables_set(leaf->tables, TABLE_DESTINATION, &id, &entry);
}

void set_neighbor(struct leaf *leaf, uint32_t id, uint32_t port, uint64_t mac)
{
	set_destination(leaf, id,
			(struct destination_entry){ DESTINATION_NEIGHBOR,
						    .hop = { .port = port, .mac = mac_of(mac) } });
}

static void add_segment(struct leaf *leaf, uint32_t domain, uint32_t port, uint32_t label)
{
	tables_set(leaf->tables, TABLE_SEGMENT, &(struct segment_key){ port, label },
		   &(struct segment_entry){ .domain = domain });
}

void add_member(struct leaf *leaf, uint32_t domain, uint32_t destination, uint32_t label)
{
	tables_set(leaf->tables, TABLE_MEMBER, &(struct member_key){ domain, destination },
		   &(struct member_entry){ label });
	add_segment(leaf, domain, destination < PORT_LIMIT ? destination : 0, label);
}

static void add_tunnel(struct leaf *leaf, uint32_t id, const char *vtep)
{
	struct table_address remote = address_of(vtep);

	set_destination(leaf, id,
			(struct destination_entry){
				DESTINATION_TUNNEL,
				.tunnel = { VIA_SPINES, address_of(OUR_VTEP), .remote = remote } });
	tables_set(leaf->tables, TABLE_TUNNEL, &remote,
		   &(struct tunnel_entry){ .destination = id });
	add_member(leaf, 10, id, VNI);
}

static void add_flood(struct leaf *leaf, uint32_t domain, const uint32_t *list, size_t count)
{
	tables_set(leaf->tables, TABLE_GROUP, &(struct group_key){ .domain = domain },
		   &(struct group_entry){ domain });
	tables_set_replication(leaf->tables, domain, list, count);
}

static void add_overlay(struct leaf *leaf)
{
	add_member(leaf, 10, ACCESS, 0);
	add_member(leaf, 10, TRUNK, 10);
	add_member(leaf, 20, TRUNK, 0);
	add_member(leaf, 20, OTHER_ACCESS, 0);
	add_segment(leaf, 20, TRUNK, 20);
	add_segment(leaf, 20, 0, VNI + 10);
	add_tunnel(leaf, TUNNEL_1, VTEP_1);
	add_tunnel(leaf, TUNNEL_2, VTEP_2);
	add_flood(leaf, 10, (uint32_t[]){ ACCESS, TRUNK, TUNNEL_1, TUNNEL_2 }, 4);
	add_flood(leaf, 20, (uint32_t[]){ TRUNK, OTHER_ACCESS }, 2);
	set_mac(leaf, 10, HOST_A, ACCESS);
	set_mac(leaf, 10, HOST_B, TRUNK);
	set_mac(leaf, 10, HOST_REMOTE, TUNNEL_1);
}

static void add_underlay(struct leaf *leaf)
{
	set_neighbor(leaf, VIA_SPINE_1, UPLINK_1, SPINE_1);
	set_neighbor(leaf, VIA_SPINE_2, UPLINK_2, SPINE_2);
	set_destination(leaf, VIA_SPINES,
			(struct destination_entry){ DESTINATION_ECMP,
						    .ecmp = { 2, { VIA_SPINE_1, VIA_SPINE_2 } } });
	set_destination(
		leaf, ON_LINK,
		(struct destination_entry){ DESTINATION_GLEAN, .hop = { .port = UPLINK_2 } });
	set_host(leaf, OUR_VTEP, (struct address_entry){ .flags = HOST_LOCAL });
	set_host(leaf, "2001:db8::1", (struct address_entry){ .flags = HOST_LOCAL });
	set_route(leaf, "10.9.0.0/16", VIA_SPINES);
	set_route(leaf, "2001:db8:9::/48", VIA_SPINES);
	set_route(leaf, "10.2.0.0/24", ON_LINK);
}

static void note_send(void *context, uint32_t port, const struct frame *frame)
{
	struct leaf *leaf = context;

	VECTOR_APPEND(&leaf->sent,
		      (struct sent_frame){ port, { frame->size, frame->offload, {} } });
	memcpy(leaf->sent.items[leaf->sent.count - 1].frame.bytes, frame->bytes, frame->size);
}

static void note_learn(void *context, const struct mac_key *key, uint32_t port)
{
	struct leaf *leaf = context;

	leaf->learnt = *key;
	leaf->learnt_port = port;
}

static void note_punt(void *context, const struct punt *punt)
{
	struct leaf *leaf = context;

	leaf->punted = punt->next_hop;
	leaf->punted_port = punt->egress_port;
}

static enum trap_outcome note_trap(void *context, UNUSED const struct trap *trap)
{
	struct leaf *leaf = context;

	leaf->traps++;
	return leaf->trap_outcome;
}

static bool note_upcall(void *context, const struct upcall *upcall)
{
	struct leaf *leaf = context;

	leaf->upcalls |= ON(upcall->reason);
	leaf->upcall = *upcall;
	return leaf->takes & ON(upcall->reason);
}

static struct ip_address error_source(UNUSED void *context, UNUSED uint32_t vrf,
				      UNUSED uint32_t domain, const struct ip_address *peer)
{
	struct table_address source = address_of(peer->family == IP_V4 ? GATEWAY : GATEWAY_IPV6);

	return table_address_to_ip(&source);
}

struct leaf *leaf_new(const struct table_profile *profile)
{
	struct leaf *leaf = NEW(struct leaf);

	leaf->tables = tables_new(profile);
	leaf->clock = clock_new_virtual();
	leaf->path = software_new(leaf->tables, leaf->clock,
				  &(struct pipeline_events){ note_learn, note_punt, note_trap,
							     note_upcall, error_source, leaf },
				  &(struct software_output){ note_send, leaf });
	for (uint32_t port = ACCESS; port <= LAST_PORT; port++)
		set_port(leaf, port, true, port >= UPLINK_1 ? 1550 : 1500);
	add_underlay(leaf);
	add_overlay(leaf);
	return leaf;
}

void leaf_free(struct leaf *leaf)
{
	software_free(leaf->path);
	tables_free(leaf->tables);
	clock_free(leaf->clock);
	VECTOR_FREE(&leaf->sent);
	free(leaf);
}

bool leaf_receive(struct leaf *leaf, uint32_t port, struct test_frame frame)
{
	/* An exact fit, so that ASan sees any read past the end. */
	uint8_t *bytes = xmemdup(frame.bytes, frame.size);

	leaf->sent.count = leaf->upcalls = leaf->traps = leaf->learnt_port = leaf->punted_port = 0;
	leaf->before = *software_counters(leaf->path);

	bool for_linux = software_receive(leaf->path, port,
					  &(struct frame){ bytes, frame.size, frame.offload });

	free(bytes);
	return for_linux;
}

enum drop_reason leaf_dropped(const struct leaf *leaf)
{
	for (enum drop_reason reason = 0; reason < DROP_REASON_COUNT; reason++)
		if (software_counters(leaf->path)->drops[reason] != leaf->before.drops[reason])
			return reason;
	return DROP_NONE;
}

uint32_t leaf_sent_ports(const struct leaf *leaf)
{
	uint32_t ports = 0;

	VECTOR_FOR_EACH(sent, &leaf->sent)
		ports |= ON(sent->port);
	return ports;
}

const struct test_frame *leaf_sent(const struct leaf *leaf, uint32_t port)
{
	const struct test_frame *found = NULL;

	VECTOR_FOR_EACH(sent, &leaf->sent) {
		if (sent->port != port)
			continue;
		ck_assert_msg(!found, "two frames left by port %u", port);
		found = &sent->frame;
	}
	ck_assert_msg(found, "nothing left by port %u; drop: %s", port,
		      drop_reason_name(leaf_dropped(leaf)));
	return found;
}

struct test_frame from_vtep(const char *vtep, uint32_t vni, struct test_frame inner)
{
	struct shape outer = {
		.to = PORT_MAC(UPLINK_1), .from = SPINE_1, .source = vtep, .destination = OUR_VTEP
	};

	return build_vxlan(outer, vni, &inner);
}
