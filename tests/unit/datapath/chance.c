#include "tests/unit/datapath/chance.h"

#include <netinet/in.h>

static const uint64_t macs[] = { HOST_A,      HOST_A,	   HOST_B,	HOST_B,
				 HOST_REMOTE, HOST_REMOTE, HOST_UNKNOWN };
static const uint64_t odd_macs[] = { BROADCAST, 0, 0x0180c2000002, 0x0180c2000014, SPINE_1 };
static const char *const addresses[] = {
	"10.9.0.1",	   "10.9.1.1",	  "10.9.1.200",	 "10.2.0.7",	    "10.8.0.1",
	OUR_VTEP,	   "224.0.0.5",	  "127.0.0.1",	 "255.255.255.255", "2001:db8:9::1",
	"2001:db8:9:1::1", "2001:db8::1", "2001:db8::2", "fe80::1",	    "ff02::1",
};
static const char *const prefixes[] = {
	"0.0.0.0/0",   "10.9.0.0/16", "10.9.1.0/24",	   "10.9.1.128/25",
	"10.9.0.1/32", "::/0",	      "2001:db8:9:1::/64",
};

bool one_in(struct random *random, uint64_t count)
{
	return random_below(random, count) == 0;
}

static uint32_t any_port(struct random *random)
{
	return 1 + random_below(random, LAST_PORT);
}

static uint32_t any_destination(struct random *random)
{
	if (one_in(random, 3))
		return random_below(random, LAST_PORT + 2);
	return FIRST_DESTINATION + random_below(random, ON_LINK + 2 - FIRST_DESTINATION);
}

static uint32_t any_next_hop(struct random *random)
{
	return one_in(random, 4) ? any_destination(random) : VIA_SPINE_1 + random_below(random, 3);
}

static void disturb_group(struct leaf *leaf, struct random *random)
{
	struct destination_entry group = { DESTINATION_ECMP,
					   .ecmp.count = random_below(random, ECMP_LIMIT + 1) };

	for (uint32_t i = 0; i < group.ecmp.count; i++)
		group.ecmp.paths[i] = any_next_hop(random);
	set_destination(leaf, VIA_SPINES, group);
}

void disturb_tables(struct leaf *leaf, struct random *random)
{
	struct route_key route = route_of(PICK(random, prefixes));
	struct member_key member = { 10, any_destination(random) };

	switch (random_below(random, 9)) {
	case 0:
		set_port(leaf, any_port(random), !one_in(random, 4),
			 one_in(random, 2) ? 1550 : 600);
		break;
	case 1:
		set_mac(leaf, one_in(random, 2) ? 10 : 20, PICK(random, macs),
			any_destination(random));
		break;
	case 2:
		set_host(
			leaf, PICK(random, addresses),
			(struct address_entry){ any_next_hop(random), .flags = one_in(random, 4) });
		break;
	case 3:
	case 4:
		set_route(leaf, PICK(random, prefixes), any_next_hop(random));
		break;
	case 5:
		tables_delete(leaf->tables, TABLE_ROUTE, &route);
		break;
	case 6:
		tables_delete(leaf->tables, TABLE_MEMBER, &member);
		break;
	case 7:
		tables_set(leaf->tables, TABLE_MEMBER, &member,
			   &(struct member_entry){ random_below(random, 3) * 10 });
		break;
	default:
		disturb_group(leaf, random);
	}
}

struct shape random_shape(struct random *random)
{
	static const uint8_t protocols[] = { IPPROTO_UDP, IPPROTO_TCP, IPPROTO_ICMP, IPPROTO_SCTP };
	static const uint16_t types[] = { 0x0806, 0x8100, 0x88a8, 0x0800, 0x86dd, 40 };
	static const uint16_t fragments[] = { 0, 0, 0x4000, 0x4000, 0x2000, 185 };

	return (struct shape){
		.to = one_in(random, 10) ? PICK(random, odd_macs) : PICK(random, macs),
		.from = one_in(random, 20) ? PICK(random, odd_macs) : PICK(random, macs),
		.type = one_in(random, 8) ? PICK(random, types) : 0,
		.destination = PICK(random, addresses),
		.protocol = PICK(random, protocols),
		.ttl = one_in(random, 10) ? 1 : random_next(random),
		.traffic_class = random_next(random),
		.fragment = PICK(random, fragments),
		.options = one_in(random, 10),
		.source_port = random_next(random),
		.destination_port = one_in(random, 20) ? 4789 : 80,
		.payload_size = random_below(random, one_in(random, 4) ? 1700 : 100),
	};
}

static struct test_frame random_vxlan(struct random *random, uint32_t port)
{
	static const char *const vteps[] = { VTEP_1, VTEP_1, VTEP_1, VTEP_2, "10.0.1.9" };
	struct test_frame inner = build_frame(random_shape(random));
	struct shape outer = {
		.to = PORT_MAC(port),
		.from = SPINE_1,
		.source = PICK(random, vteps),
		.destination = OUR_VTEP,
		.options = one_in(random, 20),
		.fragment = one_in(random, 20) ? 0x2000 : 0,
	};

	return build_vxlan(outer, VNI + (one_in(random, 5) ? random_below(random, 3) * 10 : 0),
			   &inner);
}

static struct test_frame sound_frame(struct random *random, uint32_t port)
{
	struct shape shape = random_shape(random);

	if (port >= UPLINK_1 && one_in(random, 2))
		return random_vxlan(random, port);
	if (port >= UPLINK_1 && !one_in(random, 10))
		shape.to = PORT_MAC(port);
	if (port <= TRUNK && !one_in(random, 5))
		shape.from = port == ACCESS ? HOST_A : HOST_B;
	if (one_in(random, 8))
		shape.tag = random_below(random, 8) << 13 | random_below(random, 3) * 10;
	else if (port == TRUNK)
		shape.tag = 10;
	return build_frame(shape);
}

struct test_frame damage_sometimes(struct random *random, struct test_frame frame)
{
	while (one_in(random, 6))
		frame.bytes[random_below(random, MIN(frame.size, 100))] ^=
			1 << random_below(random, 8);
	if (one_in(random, 15))
		frame.size = random_below(random, MIN(frame.size, 130));
	return frame;
}

struct test_frame random_frame(struct random *random, uint32_t *port)
{
	*port = any_port(random);
	return damage_sometimes(random, sound_frame(random, *port));
}
