#include "tests/unit/datapath/tenant.h"

#include <netinet/in.h>

#include "tests/unit/datapath/chance.h"

void set_address(struct leaf *leaf, uint32_t vrf, const char *text, struct address_entry entry)
{
	if (strchr(text, '/')) {
		struct route_key key = route_of(text);

		key.network.vrf = vrf;
		tables_set(leaf->tables, TABLE_ROUTE, &key, &entry);
	} else {
		struct host_key key = { vrf, address_of(text) };

		scope_address(&key.address, entry.domain);
		tables_set(leaf->tables, TABLE_HOST, &key, &entry);
	}
}

void attach(struct leaf *leaf, uint32_t vrf, const char *address, uint16_t domain, uint64_t mac)
{
	set_address(leaf, vrf, address,
		    (struct address_entry){
			    .flags = HOST_MOBILE, .domain = domain, .mac = mac_of(mac) });
}

static void set_domain(struct leaf *leaf, uint32_t domain, struct domain_entry entry)
{
	tables_set(leaf->tables, TABLE_DOMAIN, &domain, &entry);
}

static void add_svi(struct leaf *leaf, uint32_t vrf, uint16_t vlan, const char *subnet)
{
	set_domain(leaf, vlan,
		   (struct domain_entry){ vrf, DOMAIN_ROUTES, .mac = mac_of(ANYCAST_MAC) });
	set_address(leaf, vrf, subnet, (struct address_entry){ .domain = vlan });
}

static void add_routes(struct leaf *leaf, const char *ipv4, const char *ipv6, uint32_t destination)
{
	set_address(leaf, RED, ipv4, (struct address_entry){ .destination = destination });
	set_address(leaf, RED, ipv6, (struct address_entry){ .destination = destination });
}

static void add_vtep(struct leaf *leaf, uint32_t id, uint32_t tunnel, uint64_t router)
{
	set_destination(leaf, id,
			(struct destination_entry){ DESTINATION_VTEP,
						    .hop = { .tunnel = tunnel,
							     .vni = L3_VNI,
							     .mac = mac_of(router),
							     .own_mac = mac_of(OUR_ROUTER) } });
}

static void add_hop_on_link(struct leaf *leaf, uint32_t id, uint16_t domain, const char *address)
{
	set_destination(leaf, id,
			(struct destination_entry){
				DESTINATION_ON_LINK,
				.hop = { .domain = domain, .address = address_of(address) } });
}

static void add_l3_vni(struct leaf *leaf)
{
	set_domain(leaf, RED_VNI_DOMAIN,
		   (struct domain_entry){ RED, DOMAIN_ROUTES, .mac = mac_of(OUR_ROUTER) });
	tables_set(leaf->tables, TABLE_SEGMENT, &(struct segment_key){ .label = L3_VNI },
		   &(struct segment_entry){ .domain = RED_VNI_DOMAIN });
	add_vtep(leaf, VIA_VTEP_1, TUNNEL_1, ROUTER_1);
	add_vtep(leaf, VIA_VTEP_2, TUNNEL_2, ROUTER_2);
	set_destination(leaf, VIA_VTEPS,
			(struct destination_entry){ DESTINATION_ECMP,
						    .ecmp = { 2, { VIA_VTEP_1, VIA_VTEP_2 } } });
	add_routes(leaf, "10.50.0.0/16", "2001:db8:50::/48", VIA_VTEPS);
	set_address(leaf, RED, "10.10.0.13",
		    (struct address_entry){ VIA_VTEP_1, .flags = HOST_MOBILE });
	add_hop_on_link(leaf, VIA_GATEWAY, 10, "10.10.0.13");
	add_routes(leaf, "10.70.0.0/16", "2001:db8:70::/48", VIA_GATEWAY);
}

static void add_outside(struct leaf *leaf)
{
	set_domain(leaf, OUTSIDE,
		   (struct domain_entry){ RED, DOMAIN_ROUTES, OUTSIDE_MTU, UPLINK_2,
					  mac_of(PORT_MAC(UPLINK_2)) });
	add_member(leaf, OUTSIDE, UPLINK_2, OUTSIDE_TAG);
	attach(leaf, RED, "fe80::1", OUTSIDE, BORDER);
	add_hop_on_link(leaf, VIA_BORDER, OUTSIDE, "fe80::1");
	add_routes(leaf, "10.60.0.0/16", "2001:db8:60::/48", VIA_BORDER);
}

struct leaf *tenant_new(const struct table_profile *profile)
{
	struct leaf *leaf = edge_new(profile);

	add_svi(leaf, RED, 10, "10.10.0.0/24");
	add_svi(leaf, RED, 10, "2001:db8:10::/64");
	add_svi(leaf, RED, FABRIC_VLAN, "10.30.0.0/24");
	add_svi(leaf, BLUE, 20, "10.10.0.0/24");
	set_address(leaf, BLUE, "10.30.0.0/24", (struct address_entry){ .domain = FABRIC_VLAN });
	set_address(leaf, RED, GATEWAY, (struct address_entry){ .flags = HOST_OWN });
	set_address(leaf, RED, "10.30.0.1", (struct address_entry){ .flags = HOST_OWN });
	attach(leaf, RED, "10.10.0.10", 10, HOST_A);
	attach(leaf, RED, "10.10.0.11", 10, HOST_B);
	attach(leaf, RED, "10.10.0.12", 10, HOST_REMOTE);
	attach(leaf, RED, "2001:db8:10::10", 10, HOST_A);
	attach(leaf, RED, "2001:db8:10::11", 10, HOST_B);
	attach(leaf, RED, "10.30.0.10", FABRIC_VLAN, HOST_A);
	attach(leaf, RED, "10.30.0.12", FABRIC_VLAN, HOST_REMOTE);
	attach(leaf, BLUE, "10.10.0.11", 20, HOST_UNKNOWN);
	set_mac(leaf, 20, HOST_UNKNOWN, OTHER_ACCESS);
	add_l3_vni(leaf);
	add_outside(leaf);
	return leaf;
}

struct test_frame from_host_a(struct shape shape)
{
	shape.to = shape.to ?: ANYCAST_MAC;
	shape.from = HOST_A;
	if (!shape.source)
		shape.source = strchr(shape.destination, ':') ? "2001:db8:10::10" : "10.10.0.10";
	return build_frame(shape);
}

static const char *const addresses[] = {
	GATEWAY,      "10.10.0.10",	"10.10.0.11",	  "10.10.0.12",	     "10.10.0.13",
	"10.10.0.99", "10.30.0.1",	"10.30.0.10",	  "10.30.0.12",	     "10.50.0.1",
	"10.60.0.1",  "10.70.0.1",	"10.80.0.1",	  "2001:db8:10::11", "2001:db8:50::1",
	"fe80::1",    "2001:db8:60::1", "2001:db8:70::1",
};
static const uint16_t domains[] = { 10, 20, FABRIC_VLAN, OUTSIDE, RED_VNI_DOMAIN };

static uint32_t any_destination(struct random *random)
{
	return FIRST_DESTINATION + random_below(random, VIA_GATEWAY + 2 - FIRST_DESTINATION);
}

void disturb_tenants(struct leaf *leaf, struct random *random)
{
	static const uint64_t macs[] = { 0, HOST_A, HOST_B, HOST_REMOTE, HOST_UNKNOWN };
	uint32_t domain = PICK(random, domains);

	switch (random_below(random, 8)) {
	case 0:
		disturb_tables(leaf, random);
		break;
	case 1:
		tables_delete(leaf->tables, TABLE_DOMAIN, &domain);
		break;
	case 2:
	case 3:
		set_domain(leaf, domain,
			   (struct domain_entry){ RED + one_in(random, 4), random_below(random, 8),
						  one_in(random, 2) ? 0 : 200,
						  domain == OUTSIDE ? UPLINK_2 : 0,
						  mac_of(ANYCAST_MAC) });
		break;
	case 4:
		attach(leaf, RED, PICK(random, addresses), domain, PICK(random, macs));
		break;
	case 5:
		set_destination(leaf, VIA_VTEPS,
				(struct destination_entry){
					DESTINATION_ECMP,
					.ecmp = { 3,
						  { any_destination(random),
						    any_destination(random), VIA_VTEP_2 } } });
		break;
	default:
		set_address(leaf, RED, PICK(random, addresses),
			    (struct address_entry){ .destination = any_destination(random) });
	}
}

static struct shape routed_shape(struct random *random)
{
	struct shape shape = random_shape(random);

	shape.destination = PICK(random, addresses);
	if (strchr(shape.destination, ':'))
		shape.source = "2001:db8:10::10";
	else
		shape.source = one_in(random, 8) ? "10.10.0.99" : "10.10.0.10";
	if (one_in(random, 30))
		shape.destination_port = one_in(random, 2) ? 67 : 547;
	shape.to = ANYCAST_MAC;
	shape.from = HOST_A;
	return shape;
}

static struct test_frame sound_frame(struct random *random, uint32_t *port)
{
	static const uint32_t ports[] = { ACCESS,   ACCESS,   OTHER_ACCESS, UPLINK_1,
					  UPLINK_1, UPLINK_2, EDGE,	    CORE_1 };
	struct shape shape = routed_shape(random);

	*port = PICK(random, ports);
	if (*port == OTHER_ACCESS)
		shape.from = HOST_UNKNOWN;
	if (*port == UPLINK_2) {
		shape.to = PORT_MAC(UPLINK_2);
		shape.tag = OUTSIDE_TAG;
	}
	if (*port == CORE_1) {
		shape.from = HOST_REMOTE;
		shape.tag = FABRIC_VLAN;
		return encapsulate((struct outer){ AT(12, 0, 0), FAR_END, 1, 32 },
				   build_frame(shape));
	}
	if (*port != UPLINK_1)
		return build_frame(shape);
	if (one_in(random, 4))
		return from_vtep(VTEP_1, VNI, build_frame(shape));
	shape.to = OUR_ROUTER;

	struct test_frame frame = from_vtep(VTEP_2, L3_VNI, build_frame(shape));

	if (!one_in(random, 4))
		memset(frame.bytes + 40, 0, 2); /* No outer UDP checksum. */
	return frame;
}

struct test_frame random_tenant_frame(struct random *random, uint32_t *port)
{
	if (one_in(random, 5))
		return random_frame(random, port);
	return damage_sometimes(random, sound_frame(random, port));
}
