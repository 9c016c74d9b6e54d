#include "tests/unit/datapath/zones.h"

#include "fwdd/contracts/zone.h"
#include "tests/unit/datapath/chance.h"

#define FIRST_CLASS 100
#define CLASSES	    3

static uint16_t draw_class(struct random *random)
{
	return one_in(random, 6) ? CLASS_NONE : FIRST_CLASS + random_below(random, CLASSES);
}

static struct zone_rule draw_rule(struct random *random, uint16_t source, uint16_t destination)
{
	static const uint16_t traits[] = {
		0, 0, TRAIT_IP, TRAIT_ANSWER, TRAIT_APPLIED, TRAIT_PROTOCOL, 0x02
	};
	struct zone_rule rule = {
		source, destination, .id = 1 + random_below(random, ZONE_RULE_IDS),
		.match = { { 0, UINT16_MAX }, { 0, UINT16_MAX }, .kinds = FLOW_WHOLE }
	};
	struct port_range *ports =
		one_in(random, 2) ? &rule.match.source_ports : &rule.match.destination_ports;

	if (!one_in(random, 4))
		*ports = (struct port_range){ 0,
					      random_below(random, 1 << random_below(random, 17)) };
	rule.match.traits = traits[random_below(random, ARRAY_SIZE(traits))];
	rule.match.kinds |= random_below(random, 16);
	rule.match.protocol = one_in(random, 2) ? PROTOCOL_TCP : PROTOCOL_UDP;
	rule.action.effects = (random_below(random, 16) & (RULE_SETS_DSCP | RULE_SETS_COS)) |
			      (one_in(random, 4) ? 0 : RULE_PERMITS);
	rule.action.dscp = random_below(random, 64);
	rule.action.cos = random_below(random, 8);
	rule.action.copy_port = one_in(random, 20) ? OTHER_ACCESS : 0;
	if (one_in(random, 6)) {
		rule.action.service_domain = 10;
		rule.action.service = mac_of(HOST_B + random_below(random, 3));
	}
	return rule;
}

static void draw_rules(struct zone *zone, struct random *random)
{
	for (int pair = 0; pair < (CLASSES + 1) * (CLASSES + 1); pair++) {
		int source = pair / (CLASSES + 1), destination = pair % (CLASSES + 1);

		for (int count = random_below(random, source || !destination ? 16 : 2); count > 0;
		     count--)
			VECTOR_APPEND(&zone->rules,
				      draw_rule(random, source ? FIRST_CLASS + source - 1 : 0,
						destination ? FIRST_CLASS + destination - 1 : 0));
	}
}

static void add_domain(struct zone *zone, struct random *random, uint16_t domain)
{
	if (!is_private(domain))
		VECTOR_APPEND(&zone->keys, domain);
	for (uint16_t port = 0; port < 10; port++)
		VECTOR_APPEND(
			&zone->classes,
			(struct zone_class){
				domain, port, { draw_class(random), random_below(random, 4) } });
}

static void add_prefix(struct zone *zone, struct random *random, const char *text, uint16_t domain)
{
	struct zone_prefix prefix = { .set = random_below(random, PREFIX_SET_COUNT),
				      .class = draw_class(random),
				      .domain = domain };

	ck_assert(prefix_parse(text, &prefix.prefix));
	VECTOR_APPEND(&zone->prefixes, prefix);
}

static void replace_zone(struct leaf *leaf, struct random *random, uint32_t vrf)
{
	struct zone *zone = NEW(struct zone);

	zone->entry = (struct zone_entry){ 1 + random_below(random, 1 << 24), L3_VNI,
					   random_below(random, 8) };
	VECTOR_APPEND(&zone->keys, DOMAIN_LIMIT + vrf);
	add_domain(zone, random, vrf == RED ? 10 : 20);
	if (vrf == RED) {
		add_domain(zone, random, 30);
		add_domain(zone, random, OUTSIDE);
	}
	add_prefix(zone, random, "0.0.0.0/0", 0);
	add_prefix(zone, random, "2001:db8::/32", 0);
	add_prefix(zone, random, "10.10.0.0/24", 10);
	add_prefix(zone, random, "10.10.0.10/31", 0);
	draw_rules(zone, random);
	zone_write(zone, leaf->tables);
	VECTOR_FOR_EACH(key, &zone->keys)
		tables_set(leaf->tables, TABLE_ZONE, key, &zone->entry);
	zone_free(zone);
}

void disturb_zones(struct leaf *leaf, struct random *random)
{
	struct destination_entry tunnel = *(struct destination_entry *)tables_find(
		leaf->tables, TABLE_DESTINATION, &(uint32_t){ TUNNEL_1 });

	for (uint32_t rule = 1; rule <= ZONE_RULE_IDS; rule++)
		if (!tables_find(leaf->tables, TABLE_COUNTER, &rule))
			tables_set(leaf->tables, TABLE_COUNTER, &rule,
				   &(struct counter_entry){ 0 });
	tunnel.tunnel.takes_tags = !one_in(random, 4);
	set_destination(leaf, TUNNEL_1, tunnel);
	tables_set(
		leaf->tables, TABLE_MAC,
		&(struct mac_key){ .domain = 10, .mac = mac_of(HOST_REMOTE) },
		&(struct endpoint_entry){ .destination = TUNNEL_1, .class = draw_class(random) });
	replace_zone(leaf, random, one_in(random, 3) ? BLUE : RED);
}

struct test_frame random_zoned_frame(struct random *random, uint32_t *port)
{
	struct test_frame frame = random_tenant_frame(random, port);

	if (frame.size < 54 || field(&frame, 12, 2) != ETHER_IPV4)
		return frame;
	if (field(&frame, 23, 1) == PROTOCOL_TCP)
		frame.bytes[47] = random_below(random, 32);
	if (field(&frame, 36, 2) == VXLAN_PORT && one_in(random, 2)) {
		frame.bytes[42] |= VXLAN_HAS_GROUP;
		frame.bytes[43] = random_below(random, 256);
		frame.bytes[45] = draw_class(random);
	}
	return frame;
}
