#include "fwdd/state/links.h"

#include "lib/message.h"

#define MAC_LOCAL_BIT 0x02
#define MAC_SPARE_BIT 0x04

void links_init(struct links *links)
{
	links->by_name = HASH_TABLE(struct link, node, name);
	links->domains.next = FIRST_PRIVATE_DOMAIN;
}

struct link *link_named(const struct links *links, const char *name)
{
	struct interface_name key = interface_name_of(name);

	return hash_find(&links->by_name, &key);
}

struct link *link_of_domain(const struct links *links, uint32_t domain)
{
	struct link *link = domain < DOMAIN_LIMIT ? links->by_domain[domain] : NULL;

	return link && link->up ? link : NULL;
}

uint16_t links_take_domain(struct links *links)
{
	struct id_pool *pool = &links->domains;

	return pool->returned.count || pool->next < DOMAIN_LIMIT ? id_take(pool) : 0;
}

void links_return_domain(struct links *links, uint16_t *domain)
{
	if (is_private(*domain))
		id_return(&links->domains, &(uint32_t){ *domain });
	*domain = 0;
}

static struct link *add_link(struct links *links, const char *name)
{
	struct link *link = NEW(struct link);

	link->name = interface_name_of(name);
	link->kind = interface_kind(name);
	link->domain = interface_vlan(name);
	hash_insert(&links->by_name, link);
	return link;
}

static bool is_link(const Weft__InterfaceConfig *interface)
{
	enum interface_kind kind = interface_kind(interface->name);

	return interface->vrf || kind == INTERFACE_SVI || kind == INTERFACE_SUBINTERFACE;
}

void links_configure(struct links *links, struct vrfs *vrfs, const Weft__Config *config)
{
	VECTOR_FOR_EACH(link, &links->all) {
		(*link)->config = NULL;
		(*link)->vrf->links.count = 0;
	}
	links->all.count = 0;
	for (size_t i = 0; i < config->n_interfaces; i++) {
		const Weft__InterfaceConfig *interface = config->interfaces[i];

		if (!is_link(interface))
			continue;
		struct link *link =
			link_named(links, interface->name) ?: add_link(links, interface->name);

		link->config = interface;
		link->vrf = vrf_at(vrfs, interface->vrf);
		link->addresses.count = 0;
		list_own_addresses(interface, &link->addresses);
		VECTOR_APPEND(&link->vrf->links, link);
		VECTOR_APPEND(&links->all, link);
	}
	HASH_FOR_EACH(struct link, link, &links->by_name) {
		if (!link->config) {
			link->up = false;
			hash_remove(&links->by_name, link);
			VECTOR_APPEND(&links->retired, link);
		}
	}
}

/* The port with the oldest device lends it, so that a restart is likely to choose the same. */
static void choose_system_mac(struct links *links, const struct ports *ports)
{
	const struct port *lender = NULL;

	VECTOR_FOR_EACH(port, &ports->all)
		if (mac_is_unicast(&(*port)->mac) && (!lender || (*port)->device < lender->device))
			lender = *port;
	if (!lender)
		return;
	links->system_mac = lender->mac;
	links->system_mac.bytes[0] = (lender->mac.bytes[0] ^ MAC_SPARE_BIT) | MAC_LOCAL_BIT;
}

/* This and the next return why the link cannot be up, or NULL. */
static const char *bind_svi(const struct links *links, struct link *link,
			    const Weft__Config *config)
{
	if (link->config->anycast_gateway)
		link->mac = mac_from_field(config->anycast_gateway_mac);
	else
		link->mac = link->config->has_mac ? mac_from_field(link->config->mac)
						  : links->system_mac;
	if (link->domain != DEFAULT_VLAN && !vlan_find(config, link->domain))
		return "No such VLAN";
	return mac_is_unicast(&link->mac) ? NULL : "No MAC to use";
}

static const char *bind_to_port(struct links *links, struct link *link, const struct ports *ports)
{
	bool is_whole = link->kind == INTERFACE_PORT;
	const struct port *port = port_named(
		ports, is_whole ? link->name.text : interface_parent(link->name.text).text);

	link->domain = link->domain ?: links_take_domain(links);
	link->port = port ? port->number : 0;
	link->mac = port ? port->mac : (struct mac_address){ 0 };
	if (!port || !(port->routed || port->tenant))
		return "No routed parent";
	if (!is_whole && !link->config->encapsulation)
		return "No encapsulation";
	if (!link->domain)
		return "Too many interfaces";
	return port->up ? NULL : "Link not connected";
}

static void bind_link(struct links *links, struct link *link, const struct ports *ports,
		      const Weft__Config *config)
{
	const char *reason = NULL;

	if (link->kind == INTERFACE_SVI)
		reason = bind_svi(links, link, config);
	else if (link->kind != INTERFACE_LOOPBACK)
		reason = bind_to_port(links, link, ports);
	if (!link->vrf->up)
		reason = link->vrf->config ? "VRF is shut down" : "No such VRF";
	if (link->config->shutdown)
		reason = "Administratively down";
	link->down_reason = reason;
	link->up = !reason;
	link->mtu = link->config->mtu;
	link->link_local = link->domain && interface_has_ipv6(link->config)
				   ? mac_link_local(&link->mac)
				   : (struct ip_address){ 0 };
	if (link->domain)
		links->by_domain[link->domain] = link;
}

void links_bind(struct links *links, const struct ports *ports, const Weft__Config *config)
{
	if (links->all.count > 0 && !mac_is_unicast(&links->system_mac))
		choose_system_mac(links, ports);
	VECTOR_FOR_EACH(link, &links->all)
		bind_link(links, *link, ports, config);
}

static void free_links(struct links *links, link_list *list)
{
	VECTOR_FOR_EACH(each, list) {
		struct link *link = *each;

		links->by_domain[link->domain] = NULL;
		links_return_domain(links, &link->domain);
		VECTOR_FREE(&link->addresses);
		free(link);
	}
	VECTOR_FREE(list);
}

void links_free_retired(struct links *links)
{
	free_links(links, &links->retired);
}

void links_free(struct links *links)
{
	free_links(links, &links->all);
	free_links(links, &links->retired);
	hash_clear(&links->by_name);
	VECTOR_FREE(&links->domains.returned);
}

bool link_routes(const struct link *link)
{
	return link->up && (link->addresses.count > 0 || link->link_local.family ||
			    link->config->ip_forward || link->config->ipv6_forward);
}

struct ip_address link_address_toward(const struct link *link, const struct ip_address *peer)
{
	struct ip_address first = { 0 };

	VECTOR_FOR_EACH(own, &link->addresses) {
		struct ip_prefix subnet = prefix_network(own);

		if (prefix_contains(&subnet, peer))
			return own->address;
		if (!first.family && own->address.family == peer->family)
			first = own->address;
	}
	return first;
}
