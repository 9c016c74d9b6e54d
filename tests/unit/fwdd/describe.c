/*
 * tests/unit/fwdd/describe.c - the rig's state as text, free of the numbers that fwdd allocates.
 */
#include "tests/unit/fwdd/rig.h"

#include "config/exec.h"
#include "fwdd/core.h"
#include "lib/json.h"

struct lines {
	struct rig *rig;
	enum table_id table;
	VECTOR(const char *) list;
};

#define SAY(rig, ...) arena_printf(&(rig)->arena, __VA_ARGS__)

static int compare_strings(const void *left, const void *right)
{
	return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static const char *keep(struct rig *rig, struct text *text)
{
	const char *kept = arena_string(&rig->arena, text_string(text));

	text_free(text);
	return kept;
}

static const char *join(struct lines *lines, const char *separator)
{
	struct text text = { 0 };

	VECTOR_SORT(&lines->list, compare_strings);
	VECTOR_FOR_EACH(line, &lines->list)
		text_printf(&text, "%s%s", text.length ? separator : "", *line);
	VECTOR_FREE(&lines->list);
	return keep(lines->rig, &text);
}

static const char *device_text(const struct rig *rig, uint32_t index)
{
	const struct device *device = fake_kernel_device_at(rig->kernel, index);

	return device ? device->name : "DANGLING";
}

static const char *address_text(struct rig *rig, const struct table_address *address)
{
	struct ip_address converted = table_address_to_ip(address);

	return SAY(rig, "%s", ip_format(&converted).text);
}

static const char *vrf_text(struct rig *rig, uint32_t id)
{
	const struct vrf *vrf = vrf_with_id(&rig->core->vrfs, id);

	return id == DEFAULT_VRF ? "" : SAY(rig, "%s ", vrf ? vrf->name.text : "DANGLING");
}

static const char *domain_text(struct rig *rig, uint32_t domain)
{
	const struct link *link = link_of_domain(&rig->core->links, domain);
	const struct domain_entry *entry = tables_find(rig->tables, TABLE_DOMAIN, &domain);

	if (!is_private(domain))
		return SAY(rig, "vlan %u", domain);
	if (link)
		return link->name.text;
	return entry ? SAY(rig, "%svni", vrf_text(rig, entry->vrf)) : "DANGLING";
}

static const char *destination_text(struct rig *rig, uint32_t index);

static const char *destinations_text(struct rig *rig, const uint32_t *indexes, size_t count)
{
	struct lines lines = { .rig = rig };

	for (size_t i = 0; i < count; i++)
		VECTOR_APPEND(&lines.list, destination_text(rig, indexes[i]));
	return join(&lines, " ");
}

static const char *destination_text(struct rig *rig, uint32_t index)
{
	const struct port_entry *port = tables_find(rig->tables, TABLE_PORT, &index);
	const struct destination_entry *entry = tables_find(rig->tables, TABLE_DESTINATION, &index);

	if (index == 0)
		return "discard";
	if (is_fabric(index))
		return SAY(rig, "%u.%u.%u", switch_id_of(index), local_part_of(index).sub_switch_id,
			   local_part_of(index).local_id);
	if (port)
		return device_text(rig, port->ifindex);
	switch (entry ? entry->kind : 0) {
	case DESTINATION_NEIGHBOR:
		return SAY(rig, "%s>%02x", destination_text(rig, entry->hop.port),
			   entry->hop.mac.bytes[5]);
	case DESTINATION_GLEAN:
		return SAY(rig, "%s?%s", destination_text(rig, entry->hop.port),
			   address_text(rig, &entry->hop.address));
	case DESTINATION_ON_LINK:
		return SAY(rig, "%s=%s", domain_text(rig, entry->hop.domain),
			   address_text(rig, &entry->hop.address));
	case DESTINATION_VTEP:
		return SAY(rig, "%u>%02x@%s", entry->hop.vni, entry->hop.mac.bytes[5],
			   destination_text(rig, entry->hop.tunnel));
	case DESTINATION_ECMP:
		return destinations_text(rig, entry->ecmp.paths, entry->ecmp.count);
	case DESTINATION_TUNNEL:
		return SAY(rig, "%s(%s)", address_text(rig, &entry->tunnel.remote),
			   destination_text(rig, entry->tunnel.underlay));
	default:
		return "DANGLING";
	}
}

static const char *endpoint_text(struct rig *rig, const struct endpoint_entry *entry)
{
	return entry ? destination_text(rig, entry->destination) : "none";
}

static const char *route_text(struct rig *rig, const struct address_entry *entry)
{
	if (!entry)
		return "none";
	if (entry->flags & (HOST_LOCAL | HOST_OWN))
		return entry->flags & HOST_LOCAL ? "local" : "own";
	if (mac_is_unicast(&entry->mac))
		return SAY(rig, "%s>%02x", domain_text(rig, entry->domain), entry->mac.bytes[5]);
	return entry->domain ? domain_text(rig, entry->domain)
			     : destination_text(rig, entry->destination);
}

const char *way_in(struct rig *rig, const char *vrf, const char *address)
{
	const struct vrf *home = vrf_named(&rig->core->vrfs, vrf);
	struct ip_address parsed = ip(address);
	struct host_key key = { home ? home->id : UINT32_MAX, table_address_from_ip(&parsed) };

	return route_text(rig, tables_find(rig->tables, TABLE_HOST, &key)
				       ?: tables_match_route(rig->tables, &key));
}

const char *way_to(struct rig *rig, const char *address)
{
	return way_in(rig, "", address);
}

const char *way_to_host(struct rig *rig, uint32_t vlan, uint32_t host)
{
	struct mac_key key = host_key(vlan, host);

	return endpoint_text(rig, tables_find(rig->tables, TABLE_MAC, &key));
}

static const char *paths_text(struct rig *rig, const struct kernel_route *route)
{
	struct lines lines = { .rig = rig };

	for (size_t i = 0; i < route->path_count; i++)
		VECTOR_APPEND(&lines.list,
			      SAY(rig, "%s=%s", device_text(rig, route->paths[i].device),
				  ip_format(&route->paths[i].address).text));
	return route->path_count ? join(&lines, " ") : "discard";
}

const char *kernel_way_to(struct rig *rig, const char *network)
{
	struct ip_prefix parsed = prefix(network);
	const struct kernel_route *route = fake_kernel_route(rig->kernel, &parsed);

	return route ? paths_text(rig, route) : "none";
}

static const char *port_text(struct rig *rig, const struct port_entry *port)
{
	static const char *const roles[] = { "unused", "switched", "routed", "core", "tenant" };

	return SAY(rig, "%s %s %s mtu %u %s %s", device_text(rig, port->ifindex), roles[port->role],
		   port->up ? "up" : "down", port->mtu, address_text(rig, &port->ipv4),
		   address_text(rig, &port->ipv6));
}

static const char *topology_text(struct rig *rig, uint32_t ftag, const struct topology_entry *entry)
{
	uint32_t ports[PORT_LIMIT];
	size_t count = 0;

	for (uint32_t port = 0; port < PORT_LIMIT; port++)
		if (port_set_has(&entry->core_ports, port))
			ports[count++] = port;
	return SAY(rig, "ftag %u as %u, trees %u %u, on %s", ftag, entry->switch_id,
		   entry->trees[0], entry->trees[1], destinations_text(rig, ports, count));
}

static const char *switch_text(struct rig *rig, const struct switch_key *key,
			       const struct switch_entry *entry)
{
	uint32_t ports[SWITCH_PATHS_LIMIT];

	for (size_t i = 0; i < entry->count; i++)
		ports[i] = entry->ports[i];
	return SAY(rig, "%u/%u by %s", key->ftag, key->switch_id,
		   destinations_text(rig, ports, entry->count));
}

/* With the first part of its list. */
static const char *group_text(struct rig *rig, const struct group_key *key,
			      const struct group_entry *entry)
{
	const struct replication_entry *part =
		tables_find(rig->tables, TABLE_REPLICATION,
			    &(struct replication_key){ .list = entry->replication });

	return SAY(rig, "vlan %u ftag %u (%s,%s): %s", key->domain, key->ftag,
		   address_text(rig, &key->source), address_text(rig, &key->group),
		   part ? destinations_text(rig, part->destinations, part->count) : "");
}

static const char *bridging_text(struct rig *rig, enum table_id table, const void *key,
				 const void *entry)
{
	const struct segment_key *segment = key;
	const struct member_key *member = key;
	const struct mac_key *mac = key;
	const struct edge_entry *edge = entry;
	const struct replication_entry *part = entry;

	switch (table) {
	case TABLE_SEGMENT:
		return SAY(rig, "%s/%u is %s",
			   segment->port ? destination_text(rig, segment->port) : "vni",
			   segment->label,
			   domain_text(rig, ((const struct segment_entry *)entry)->domain));
	case TABLE_MEMBER:
		return SAY(rig, "%s has %s/%u", domain_text(rig, member->domain),
			   destination_text(rig, member->destination),
			   ((const struct member_entry *)entry)->label);
	case TABLE_MAC:
		return SAY(rig, "vlan %u %s at %s", mac->domain, mac_format(&mac->mac).text,
			   endpoint_text(rig, entry));
	case TABLE_GROUP:
		return group_text(rig, key, entry);
	case TABLE_EDGE:
		return SAY(rig, "%s tunnels in vlan %u from %s to %s",
			   destination_text(rig, *(const uint32_t *)key), edge->domain,
			   address_text(rig, &edge->source), address_text(rig, &edge->remote));
	case TABLE_TOPOLOGY:
		return topology_text(rig, *(const uint32_t *)key, entry);
	case TABLE_SWITCH:
		return switch_text(rig, key, entry);
	case TABLE_TREE:
		return SAY(rig, "%u/%u arrives on %s", ((const struct switch_key *)key)->ftag,
			   ((const struct switch_key *)key)->switch_id,
			   destination_text(rig, *(const uint32_t *)entry));
	case TABLE_LOCAL:
		return SAY(rig, "local ID %u is %s", ((const struct local_key *)key)->local_id,
			   destination_text(rig, *(const uint32_t *)entry));
	default:
		return SAY(rig, "list %u: %s",
			   MIN(((const struct replication_key *)key)->list, VLAN_LIMIT),
			   destinations_text(rig, part->destinations, part->count));
	}
}

static const char *entry_text(struct rig *rig, enum table_id table, const void *key,
			      const void *entry)
{
	const struct route_key *route = key;
	const struct host_key *host = key;
	const struct domain_entry *domain = entry;
	const struct destination_entry *destination = entry;

	switch (table) {
	case TABLE_PORT:
		return port_text(rig, entry);
	case TABLE_HOST:
		return SAY(rig, "%s%s %s", vrf_text(rig, host->vrf),
			   address_text(rig, &host->address), route_text(rig, entry));
	case TABLE_DOMAIN:
		return SAY(rig, "%s %sflags %u mtu %u %s", domain_text(rig, *(const uint32_t *)key),
			   vrf_text(rig, domain->vrf), domain->flags, domain->mtu,
			   mac_format(&domain->mac).text);
	case TABLE_ROUTE:
		return SAY(rig, "%s%s/%u %s", vrf_text(rig, route->network.vrf),
			   address_text(rig, &route->network.address), route->length,
			   route_text(rig, entry));
	case TABLE_DESTINATION:
		return SAY(rig, "%s %s", destination_text(rig, *(const uint32_t *)key),
			   destination->kind == DESTINATION_TUNNEL
				   ? address_text(rig, &destination->tunnel.source)
				   : "");
	case TABLE_TUNNEL:
		return SAY(
			rig, "%s is %s", address_text(rig, key),
			destination_text(rig, ((const struct tunnel_entry *)entry)->destination));
	default:
		return bridging_text(rig, table, key, entry);
	}
}

static void add_entry(const void *key, const void *entry, void *context)
{
	struct lines *lines = context;

	VECTOR_APPEND(&lines->list, entry_text(lines->rig, lines->table, key, entry));
}

const char *table_text(struct rig *rig, enum table_id table)
{
	struct lines lines = { .rig = rig, .table = table };

	tables_walk(rig->tables, table, add_entry, &lines);
	return join(&lines, "\n");
}

static void add_object(void *context, const struct bus_change *change)
{
	struct lines *lines = context;
	struct text json = { 0 };

	if (strcmp(change->publisher, "fwdd") != 0)
		return;
	json_write_message(&json, &change->object->base);
	VECTOR_APPEND(&lines->list, keep(lines->rig, &json));
}

const char *objects_text(struct rig *rig, uint64_t kinds)
{
	struct lines lines = { .rig = rig };

	bus_visit(rig->hub, kinds, add_object, &lines);
	return join(&lines, "\n");
}

static void add_kernel_route(void *context, const struct kernel_route *route)
{
	struct lines *lines = context;

	if (route->ours)
		VECTOR_APPEND(&lines->list,
			      SAY(lines->rig, "kernel %s %s", prefix_format(&route->prefix).text,
				  paths_text(lines->rig, route)));
}

const char *whole_text(struct rig *rig)
{
	struct kernel *kernel = &rig->kernel->kernel;
	struct lines lines = { .rig = rig };

	for (lines.table = 0; lines.table < TABLE_COUNT; lines.table++)
		tables_walk(rig->tables, lines.table, add_entry, &lines);
	bus_visit(rig->hub, BUS_ALL_KINDS, add_object, &lines);
	kernel->list_routes(kernel, add_kernel_route, &lines);
	return join(&lines, "\n");
}

const char *rig_show(struct rig *rig, const char *command)
{
	struct findings findings = { 0 };
	struct exec_command parsed;
	struct text out = { 0 };

	ck_assert(exec_parse(&rig->arena, command, &parsed, &findings));

	struct operation_run *run =
		operation_start(operation_find(forwarding_operations, parsed.operation->name),
				rig->core, parsed.operation);

	while (operation_step(run, &out))
		continue;
	operation_end(run);
	return keep(rig, &out);
}
