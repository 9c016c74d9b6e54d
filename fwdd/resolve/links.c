/*
 * fwdd/resolve/links.c - the links' entries in the tables, and their Interface objects.
 *
 * A port can pass between a VLAN and a link within one change, and the two share its segments.
 * So links are withdrawn before the VLANs are resolved, and written after.
 */
#include "fwdd/resolve/resolve.h"

#include <string.h>

#include "fwdd/routing.h"

static void write_domain(struct forwarding *core, uint32_t domain)
{
	const struct link *link = link_of_domain(&core->links, domain);
	struct domain_entry entry = { 0 };

	if (link && link_routes(link))
		entry = (struct domain_entry){ link->vrf->id, DOMAIN_ROUTES, link->mtu, link->port,
					       link->mac };
	if (domain < VLAN_LIMIT)
		entry.flags |= core->links.vlan_options[domain];
	if (entry.flags)
		tables_set(core->tables, TABLE_DOMAIN, &domain, &entry);
	else
		tables_delete(core->tables, TABLE_DOMAIN, &domain);
}

void domain_set_options(struct forwarding *core, uint16_t vlan, unsigned int options)
{
	if (core->links.vlan_options[vlan] == options)
		return;
	core->links.vlan_options[vlan] = options;
	write_domain(core, vlan);
}

static struct link_record record_of(const struct link *link)
{
	if (!link->up)
		return (struct link_record){ 0 };
	return (struct link_record){ link->vrf, link->port, link->config->encapsulation };
}

static bool withdraw_if_changed(struct forwarding *core, struct link *link)
{
	struct link_record wanted = record_of(link);
	const struct link_record *written = &link->written;

	if (memcmp(&wanted, written, sizeof(wanted)) == 0)
		return false;
	if (written->port) {
		tables_delete(core->tables, TABLE_SEGMENT,
			      &(struct segment_key){ written->port, written->tag });
		tables_delete(core->tables, TABLE_MEMBER,
			      &(struct member_key){ link->domain, written->port });
	}
	if (!link->up && link->domain)
		write_domain(core, link->domain);
	detach_stations(core, link);
	link->written = wanted;
	link->generation = ++core->links.generation;
	return true;
}

bool withdraw_changed_links(struct forwarding *core)
{
	bool changed = false;

	VECTOR_FOR_EACH(link, &core->links.retired)
		changed |= withdraw_if_changed(core, *link);
	VECTOR_FOR_EACH(link, &core->links.all)
		changed |= withdraw_if_changed(core, *link);
	return changed;
}

void resolve_links(struct forwarding *core)
{
	VECTOR_FOR_EACH(each, &core->links.all) {
		const struct link *link = *each;
		const struct link_record *record = &link->written;

		if (link->up && link->domain)
			write_domain(core, link->domain);
		if (!record->port)
			continue;
		tables_set(core->tables, TABLE_MEMBER,
			   &(struct member_key){ link->domain, record->port },
			   &(struct member_entry){ record->tag });
		tables_set(core->tables, TABLE_SEGMENT,
			   &(struct segment_key){ record->port, record->tag },
			   &(struct segment_entry){ .domain = link->domain });
	}
}

void publish_link(struct forwarding *core, struct link *link)
{
	Weft__Interface interface = WEFT__INTERFACE__INIT;

	interface.vrf = link->vrf->name.text;
	interface.mac = mac_to_field(&link->mac);
	interface.mtu = link->mtu;
	interface.up = link->up;
	interface.routed = true;
	interface.loopback = link->kind == INTERFACE_LOOPBACK;
	interface.link_local = ip_to_field(&link->link_local);
	publish_interface(core, link->name.text, &interface, &link->addresses);
}
