#include "tests/unit/datapath/coop.h"

#include "tests/unit/datapath/chance.h"

#define OUR_PROXY     "10.0.0.100"
#define FAR_PROXY     "10.0.0.101"
#define HOST_MOVED    0x0200000000ee
#define FABRIC_ROUTER 0x02000c0c0c0c
#define TO_PROXY      (VIA_GATEWAY + 1)

/* Offsets in VXLAN over IPv4. */
enum { OUTER_TTL = 22, OUTER_SOURCE = 26, OUTER_DESTINATION = 30, OUTER_CHECKSUM = 40, VXLAN = 42 };

static struct directory_key mac_key_of(uint64_t number)
{
	struct directory_key key = { .vni = VNI };
	struct mac_address mac = mac_of(number);

	memcpy(key.address.words, &mac, sizeof(mac));
	return key;
}

static void place(struct leaf *leaf, struct directory_key key, const char *vtep, bool bounces)
{
	tables_set(leaf->tables, TABLE_DIRECTORY, &key,
		   &(struct directory_entry){ address_of(vtep), .bounces = bounces });
}

static void join_vtep(struct leaf *leaf, uint32_t id, const char *vtep)
{
	struct tunnel_destination tunnel = { VIA_SPINES, address_of(OUR_VTEP), address_of(vtep),
					     .learns = true, .takes_tags = true };

	set_destination(leaf, id,
			(struct destination_entry){ DESTINATION_TUNNEL, .tunnel = tunnel });
	tables_set(leaf->tables, TABLE_TUNNEL, &tunnel.remote,
		   &(struct tunnel_entry){ id, .in_fabric = id != TO_PROXY });
	tables_delete(leaf->tables, TABLE_MEMBER, &(struct member_key){ 10, id });
}

static void join_scope(struct leaf *leaf, uint32_t key, uint32_t domain, uint32_t vni)
{
	tables_set(leaf->tables, TABLE_SEGMENT, &(struct segment_key){ .label = vni },
		   &(struct segment_entry){ domain, .in_fabric = true });
	tables_set(leaf->tables, TABLE_SCOPE, &key,
		   &(struct scope_entry){ vni, L3_VNI, TO_PROXY,
					  SCOPE_PROXIES_UNKNOWN | SCOPE_DIRECTS_QUESTIONS });
}

struct leaf *coop_switch_new(const struct table_profile *profile)
{
	struct leaf *leaf = tenant_new(profile);

	join_vtep(leaf, TUNNEL_1, VTEP_1);
	join_vtep(leaf, TUNNEL_2, VTEP_2);
	join_vtep(leaf, TO_PROXY, FAR_PROXY);
	join_scope(leaf, 10, 10, VNI);
	join_scope(leaf, DOMAIN_LIMIT + RED, RED_VNI_DOMAIN, L3_VNI);
	tables_set(leaf->tables, TABLE_DOMAIN, &(uint32_t){ RED_VNI_DOMAIN },
		   &(struct domain_entry){ RED, DOMAIN_ROUTES, .mac = FABRIC_ROUTER_MAC });
	set_host(leaf, OUR_PROXY, (struct address_entry){ .flags = HOST_LOCAL | HOST_PROXY });
	place(leaf, mac_key_of(HOST_UNKNOWN), VTEP_1, false);
	place(leaf, mac_key_of(HOST_MOVED), VTEP_2, true);
	place(leaf, (struct directory_key){ L3_VNI, address_of("10.10.0.99") }, VTEP_1, false);
	place(leaf, (struct directory_key){ L3_VNI, address_of("10.10.0.98") }, VTEP_2, true);
	return leaf;
}

static const uint64_t macs[] = { HOST_A, HOST_UNKNOWN, HOST_MOVED, 0x020000000077, BROADCAST };
static const char *const addresses[] = { "10.10.0.10", "10.10.0.99", "10.10.0.98",
					 "10.10.0.77", "10.60.0.1",  "10.99.0.1" };
static const char *const vteps[] = { VTEP_1, VTEP_1, VTEP_2, FAR_PROXY };

void disturb_directory(struct leaf *leaf, struct random *random)
{
	struct directory_key key =
		one_in(random, 2)
			? mac_key_of(PICK(random, macs))
			: (struct directory_key){ L3_VNI, address_of(PICK(random, addresses)) };

	if (one_in(random, 4))
		tables_delete(leaf->tables, TABLE_DIRECTORY, &key);
	else
		place(leaf, key, PICK(random, vteps), one_in(random, 3));
}

static struct test_frame in_vxlan(const char *from, const char *to, uint8_t ttl, uint8_t flags,
				  struct shape inner)
{
	struct shape outer = { PORT_MAC(UPLINK_1), SPINE_1, .source = from, .destination = to,
			       .ttl = ttl };
	struct test_frame payload = build_frame(inner);
	struct test_frame frame =
		build_vxlan(outer, inner.to == FABRIC_ROUTER ? L3_VNI : VNI, &payload);

	memset(frame.bytes + OUTER_CHECKSUM, 0, 2);
	frame.bytes[VXLAN] |= flags ? VXLAN_HAS_GROUP : 0;
	frame.bytes[VXLAN + 1] = flags;
	return frame;
}

struct test_frame random_coop_frame(struct random *random, uint32_t *port)
{
	static const uint8_t flags[] = { 0, GROUP_DONT_LEARN, JOURNEY_RELAYED, JOURNEY_FLOODED };
	struct shape inner = { PICK(random, macs), PICK(random, macs),
			       .source = PICK(random, addresses),
			       .destination = PICK(random, addresses) };

	if (one_in(random, 5))
		return random_frame(random, port);
	*port = one_in(random, 3) ? ACCESS : UPLINK_1;
	if (one_in(random, 2))
		inner.to = *port == ACCESS ? ANYCAST_MAC : FABRIC_ROUTER;
	if (*port == ACCESS) {
		inner.from = HOST_A;
		return damage_sometimes(random, build_frame(inner));
	}
	return damage_sometimes(
		random, in_vxlan(PICK(random, vteps), one_in(random, 2) ? OUR_PROXY : OUR_VTEP,
				 1 + random_below(random, 9), PICK(random, flags), inner));
}

#define MOVED_SHAPE(routed)                                                  \
	((struct shape){ (routed) ? FABRIC_ROUTER : HOST_MOVED, HOST_REMOTE, \
			 .destination = "10.10.0.98" })

TEST_LOOP(a_proxy_and_a_bounce_change_only_the_outer_destination, 4)
{
	struct leaf *leaf = coop_switch_new(&default_table_profile);
	struct test_frame frame = in_vxlan(VTEP_1, _i / 2 ? OUR_PROXY : OUR_VTEP, 9, GROUP_APPLIED,
					   MOVED_SHAPE(_i % 2));

	frame.bytes[VXLAN + 3] = 200;
	leaf_receive(leaf, UPLINK_1, frame);
	ck_assert_uint_eq(leaf->sent.count, 1);

	const struct test_frame *sent = &leaf->sent.items[0].frame;

	ck_assert_uint_eq(field(sent, OUTER_SOURCE, 4), 0x0a000102);
	ck_assert_uint_eq(field(sent, OUTER_DESTINATION, 4), 0x0a000103);
	ck_assert_uint_eq(field(sent, OUTER_TTL, 1), 8);
	frame.bytes[VXLAN + 1] |= JOURNEY_RELAYED;
	ck_assert_uint_eq(sent->size, frame.size);
	ck_assert_mem_eq(sent->bytes + VXLAN, frame.bytes + VXLAN, frame.size - VXLAN);
	leaf_free(leaf);
}

TEST(a_loop_of_bounces_ends_and_a_flood_is_not_bounced)
{
	struct leaf *leaf = coop_switch_new(&default_table_profile);

	leaf_receive(leaf, UPLINK_1, in_vxlan(VTEP_1, OUR_VTEP, 1, 0, MOVED_SHAPE(false)));
	assert_dropped(leaf, DROP_TTL_EXPIRED);
	leaf_receive(leaf, UPLINK_1,
		     in_vxlan(VTEP_1, OUR_VTEP, 9, JOURNEY_FLOODED, MOVED_SHAPE(false)));
	ck_assert_uint_eq(leaf_sent_ports(leaf), ON(ACCESS) | ON(TRUNK));
	leaf_free(leaf);
}

TEST(a_stale_senders_packet_is_shown_to_the_proxy_once)
{
	struct leaf *leaf = coop_switch_new(&default_table_profile);
	struct shape inner = { .to = 0x020000000077, .from = HOST_REMOTE };

	leaf_receive(leaf, UPLINK_1, in_vxlan(VTEP_1, OUR_VTEP, 9, 0, inner));
	ck_assert_uint_eq(leaf->sent.count, 1);
	ck_assert_uint_eq(field(&leaf->sent.items[0].frame, OUTER_DESTINATION, 4), 0x0a000065);
	leaf_receive(leaf, UPLINK_1, in_vxlan(VTEP_1, OUR_VTEP, 9, JOURNEY_RELAYED, inner));
	ck_assert_uint_eq(leaf_sent_ports(leaf), ON(ACCESS) | ON(TRUNK));
	leaf_free(leaf);
}
