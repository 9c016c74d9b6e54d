/*
 * fwdd/contracts/classes.c - from the EPGs' `match` lines to the classes of ports and prefixes.
 *
 * Every port of a VLAN gets an entry, even with the VLAN's own class. So a port that is leaving the
 * VLAN, and has lost its entry, is in no EPG rather than in the VLAN's.
 */
#include "fwdd/contracts/zone.h"

#include "lib/message.h"

/* Who has claimed a VLAN. */
struct vlan_claim {
	const struct zone_member *member;
	bool in_zone;
	bool addressed;
};

/* A `match interface`, for a port that this switch has. */
struct port_claim {
	const struct port *port;
	uint32_t vlan;
	const struct zone_member *member;
};

struct claims {
	struct zone *zone;
	const struct zone_source *source;
	struct vlan_claim *vlans;
	VECTOR(struct port_claim) ports;
	uint8_t services[(UINT16_MAX + 1) / 8]; /* A bit for each class. */
};

static void add_prefixes(struct zone *zone, enum prefix_set set, uint16_t class,
			 Weft__Prefix *const *prefixes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		VECTOR_APPEND(&zone->prefixes, (struct zone_prefix){ prefix_from_field(prefixes[i]),
								     set, class, 0 });
}

static void claim_for(struct claims *claims, const struct zone_member *member)
{
	const Weft__EpgConfig *epg = member->epg;
	struct zone *zone = claims->zone;
	/* A class that no rule names keeps a closed EPG's hosts out of their VLAN's EPG. */
	uint16_t class = member_class(member) ?: CLASS_CLOSED;

	for (size_t i = 0; i < epg->n_vlans; i++) {
		claims->vlans[epg->vlans[i]].member = member;
		claims->vlans[epg->vlans[i]].in_zone = true;
	}
	for (size_t i = 0; i < epg->n_ports; i++) {
		const struct port *port = port_named(claims->source->ports, epg->ports[i]->name);

		claims->vlans[epg_port_vlan(claims->source->config, epg->ports[i])].in_zone = true;
		if (port)
			VECTOR_APPEND(&claims->ports,
				      (struct port_claim){ port, epg->ports[i]->vlan, member });
	}
	if (epg->proxy_arp)
		VECTOR_APPEND(&zone->proxied, class);
	add_prefixes(zone, PREFIXES_MATCHED, class, epg->subnets, epg->n_subnets);
	add_prefixes(zone, PREFIXES_MATCHED, class, epg->groups, epg->n_groups);
	add_prefixes(zone, PREFIXES_PLACED, class, epg->outside_prefixes, epg->n_outside_prefixes);
	zone->entry.flags |=
		(epg->n_subnets ? ZONE_SUBNETS : 0) | (epg->n_groups ? ZONE_GROUPS : 0);
}

/* A claim that names the VLAN, or the subinterface's tag, beats one that does not. */
static const struct zone_member *member_at(const struct claims *claims, const struct port *port,
					   uint32_t vlan)
{
	const struct zone_member *found = NULL;

	VECTOR_FOR_EACH(claim, &claims->ports) {
		if (claim->port == port && claim->vlan == vlan)
			return claim->member;
		if (claim->port == port && !claim->vlan)
			found = claim->member;
	}
	return found;
}

static struct class_entry entry_of(const struct claims *claims, const struct zone_member *member,
				   bool addressed)
{
	struct class_entry entry = { .flags = addressed ? CLASS_ADDRESSED : 0 };

	if (!member)
		return entry;
	entry.class = member_class(member) ?: CLASS_CLOSED;
	if (claims->services[entry.class / 8] >> entry.class % 8 & 1)
		entry.flags |= CLASS_SERVES;
	return entry;
}

/* A VLAN's subnets come after the outside prefixes, and so replace one that is the same. */
static void add_svi(struct claims *claims, const struct link *link)
{
	struct vlan_claim *vlan = &claims->vlans[link->domain];
	prefix_list addresses = { 0 };

	list_own_addresses(link->config, &addresses);
	vlan->in_zone = true;
	vlan->addressed = addresses.count > 0;
	VECTOR_FOR_EACH(address, &addresses)
		VECTOR_APPEND(&claims->zone->prefixes,
			      (struct zone_prefix){ prefix_network(address), PREFIXES_PLACED,
						    entry_of(claims, vlan->member, true).class,
						    link->domain });
	VECTOR_FREE(&addresses);
}

static void add_routed_port(struct claims *claims, const struct link *link)
{
	struct interface_name name = link->kind == INTERFACE_SUBINTERFACE
					     ? interface_parent(link->name.text)
					     : link->name;
	const struct zone_member *member = member_at(
		claims, port_named(claims->source->ports, name.text), link->config->encapsulation);

	VECTOR_APPEND(&claims->zone->classes,
		      (struct zone_class){ link->domain, 0, entry_of(claims, member, false) });
}

static void add_vlan(struct claims *claims, uint16_t number)
{
	const struct vlan_claim *vlan = &claims->vlans[number];
	struct zone *zone = claims->zone;

	VECTOR_APPEND(&zone->keys, number);
	VECTOR_APPEND(
		&zone->classes,
		(struct zone_class){ number, 0, entry_of(claims, vlan->member, vlan->addressed) });
	VECTOR_FOR_EACH(each, &claims->source->ports->all) {
		const struct port *port = *each;

		if (port->number && interface_bridges(port->config, number))
			VECTOR_APPEND(&zone->classes,
				      (struct zone_class){ number, port->number,
							   entry_of(claims,
								    member_at(claims, port, number)
									    ?: vlan->member,
								    vlan->addressed) });
	}
}

static void add_links(struct claims *claims, const struct vrf *vrf)
{
	claims->zone->entry.vni = vrf->config->vni;
	VECTOR_APPEND(&claims->zone->keys, DOMAIN_LIMIT + vrf->id);
	VECTOR_FOR_EACH(link, &vrf->links) {
		if (is_private((*link)->domain))
			add_routed_port(claims, *link);
		else if ((*link)->domain)
			add_svi(claims, *link);
	}
}

void zone_compile_classes(struct zone *zone, const struct zone_source *source)
{
	struct claims claims = { zone, source,
				 .vlans = xcalloc(VLAN_LIMIT, sizeof(*claims.vlans)) };

	VECTOR_FOR_EACH(rule, &zone->rules)
		if (rule->priority == PRIORITY_SERVICE && !(rule->match.traits & TRAIT_APPLIED))
			claims.services[rule->source / 8] |= 1 << rule->source % 8;
	VECTOR_FOR_EACH(member, &source->members)
		claim_for(&claims, member);
	if (source->vrf)
		add_links(&claims, source->vrf);
	for (uint16_t vlan = DEFAULT_VLAN; vlan < VLAN_LIMIT; vlan++)
		if (claims.vlans[vlan].in_zone)
			add_vlan(&claims, vlan);
	VECTOR_FREE(&claims.ports);
	free(claims.vlans);
}
