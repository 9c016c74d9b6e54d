/*
 * fwdd/resolve/groups.c - the replication lists of FabricPath's trees and of multicast groups.
 *
 * Each object has entries of its own, which depend on nothing else but the ports' numbers. So it is
 * written as it arrives, and a group's churn costs no more than that group.
 */
#include "fwdd/resolve/resolve.h"

struct list_writer {
	struct forwarding *core;
	bool present;
};

static void write_list(const struct list_writer *writer, struct group_key key, char *const *names,
		       size_t name_count)
{
	struct forwarding *core = writer->core;
	const struct group_entry *old = tables_find(core->tables, TABLE_GROUP, &key);
	struct group_entry entry = { old ? old->replication : id_take(&core->lists) };
	struct port_set set =
		ports_set(&core->ports, names, name_count, key.ftag ? PORT_CORE : PORT_SWITCHED);
	uint32_t ports[PORT_LIMIT];
	size_t count = 0;

	for (uint32_t port = 0; writer->present && port < core->ports.numbers.next; port++)
		if (port_set_has(&set, port))
			ports[count++] = port;
	tables_set_replication(core->tables, entry.replication, ports, count);
	if (writer->present) {
		tables_set(core->tables, TABLE_GROUP, &key, &entry);
	} else {
		tables_delete(core->tables, TABLE_GROUP, &key);
		id_return(&core->lists, &entry.replication);
	}
}

static struct table_address address_of_field(ProtobufCBinaryData field)
{
	struct ip_address address = ip_from_field(field);

	return table_address_from_ip(&address);
}

static void write_flood(const struct list_writer *writer, const Weft__FabricpathFlood *flood)
{
	struct group_key key = { .domain = flood->key->vlan, .ftag = flood->key->ftag };

	write_list(writer, key, flood->interfaces, flood->n_interfaces);
	key.group.family = IP_V4;
	write_list(writer, key, flood->ipv4_router_interfaces, flood->n_ipv4_router_interfaces);
	key.group.family = IP_V6;
	write_list(writer, key, flood->ipv6_router_interfaces, flood->n_ipv6_router_interfaces);
}

static void write_far_group(const struct list_writer *writer, const Weft__FabricpathGroup *group)
{
	struct group_key key = { .domain = group->key->vlan,
				 .ftag = group->key->ftag,
				 .group = address_of_field(group->key->group) };

	write_list(writer, key, group->interfaces, group->n_interfaces);
}

static void write_routers(const struct list_writer *writer, const Weft__SnoopedVlan *vlan)
{
	struct group_key key = { .domain = vlan->key->vlan,
				 .group.family = vlan->key->ipv6 ? IP_V6 : IP_V4 };

	write_list(writer, key, vlan->router_interfaces, vlan->n_router_interfaces);
}

static void write_listeners(const struct list_writer *writer, const Weft__SnoopedGroup *group)
{
	struct group_key key = { .domain = group->key->vlan,
				 .source = address_of_field(group->key->source),
				 .group = address_of_field(group->key->group) };

	write_list(writer, key, group->interfaces, group->n_interfaces);
}

void resolve_group(struct forwarding *core, const struct bus_change *change)
{
	const Weft__Object *object = change->object;
	struct list_writer writer = { core, change->after != NULL };

	if (object->kind_case == WEFT__OBJECT__KIND_FABRICPATH_FLOOD)
		write_flood(&writer, object->fabricpath_flood);
	else if (object->kind_case == WEFT__OBJECT__KIND_FABRICPATH_GROUP)
		write_far_group(&writer, object->fabricpath_group);
	else if (object->kind_case == WEFT__OBJECT__KIND_SNOOPED_VLAN)
		write_routers(&writer, object->snooped_vlan);
	else
		write_listeners(&writer, object->snooped_group);
}

static void resolve_if_sound(void *context, const struct bus_change *change)
{
	if (object_is_sound(change))
		resolve_group(context, change);
}

void resolve_groups(struct forwarding *core)
{
	bus_visit(core->bus,
		  BUS_KIND(FABRICPATH_FLOOD) | BUS_KIND(FABRICPATH_GROUP) | BUS_KIND(SNOOPED_VLAN) |
			  BUS_KIND(SNOOPED_GROUP),
		  resolve_if_sound, core);
}
