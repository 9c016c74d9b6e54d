#include "fwdd/endpoints/checkpoint.h"

#include <errno.h>
#include <string.h>

#include "fwdd/endpoints/endpoints.h"
#include "fwdd/resolve/resolve.h"
#include "lib/fault.h"

#define LAYOUT_VERSION	   1
#define RECORDS_PER_GROWTH 1024

/* Interfaces go by name, since each run numbers ports and private domains afresh. */
struct record {
	microseconds arrived_at;
	struct interface_name interface; /* A MAC's port, or the link of a private domain. */
	struct ip_address address;	 /* None in a MAC's own record. */
	uint8_t router;
	struct mac_address mac;
	uint16_t origin; /* enum binding_origin */
	uint16_t vlan;	 /* 0 for a private domain. */
	uint32_t sequence;
	/* Of the above. It exposes a record that is empty, half written, or in another layout. */
	uint32_t checksum;
};

static uint32_t checksum(const struct record *record)
{
	return hash_bytes(record, offsetof(struct record, checksum), LAYOUT_VERSION);
}

/* Records count from 1. */
static struct record *record_at(const struct endpoint_checkpoint *checkpoint, uint32_t number)
{
	return (struct record *)checkpoint->memory->bytes + (number - 1);
}

static bool make_room(struct forwarding *core, size_t count)
{
	struct lasting_memory *memory = core->endpoints.checkpoint.memory;

	if (count * sizeof(struct record) <= memory->size)
		return true;
	if (memory->grow(memory, (count + RECORDS_PER_GROWTH) * sizeof(struct record))) {
		fault_clear(core->bus, "checkpoint-full", "endpoints");
		return true;
	}
	fault_raise(core->bus, "checkpoint-full", "endpoints",
		    "A restart of fwdd would forget the newest hosts: %s", strerror(errno));
	return false;
}

static void save(struct forwarding *core, uint32_t *number, struct record record)
{
	struct endpoint_checkpoint *checkpoint = &core->endpoints.checkpoint;

	if (!checkpoint->memory)
		return;
	*number = *number ?: id_take(&checkpoint->records);
	record.checksum = checksum(&record);
	if (make_room(core, *number))
		*record_at(checkpoint, *number) = record;
	else
		id_return(&checkpoint->records, number);
}

static void erase(struct forwarding *core, uint32_t *number)
{
	struct endpoint_checkpoint *checkpoint = &core->endpoints.checkpoint;

	if (*number)
		*record_at(checkpoint, *number) = (struct record){ 0 };
	id_return(&checkpoint->records, number);
}

void checkpoint_mac(struct forwarding *core, struct learnt_mac *learnt)
{
	if (learnt->state != MAC_ACCEPTED || learnt->is_static || !learnt->place ||
	    !is_port(learnt->place)) {
		erase(core, &learnt->record);
		return;
	}
	save(core, &learnt->record,
	     (struct record){ .arrived_at = learnt->arrived_at,
			      .interface = place_name(core, learnt->place),
			      .mac = learnt->mac,
			      .vlan = learnt->vlan,
			      .sequence = learnt->sequence });
}

void checkpoint_binding(struct forwarding *core, struct binding *binding)
{
	struct record record = { .arrived_at = binding->arrived_at,
				 .address = binding->key.address,
				 .router = binding->router,
				 .mac = binding->pair.mac,
				 .origin = binding->origin };

	if (binding->state != BINDING_ACCEPTED ||
	    (binding->origin != ORIGIN_PORT && binding->origin != ORIGIN_LINK)) {
		erase(core, &binding->record);
		return;
	}
	if (binding->key.domain < VLAN_LIMIT)
		record.vlan = binding->key.domain;
	else
		record.interface = routing_link(core, binding->key.domain)->name;
	save(core, &binding->record, record);
}

/* It is no new arrival, so it yields to a VTEP that the host has moved to meanwhile. */
static void restore_mac(struct forwarding *core, const struct record *record)
{
	const struct port *port = port_named(&core->ports, record->interface.text);
	struct mac_key key = mac_table_key(record->vlan, &record->mac);

	if (!port_bridges(port, record->vlan))
		return;
	learning_hear(core, &key, port->number);

	struct learnt_mac *learnt = mac_at_port(core, record->vlan, &record->mac);

	if (learnt && !learnt->is_static) {
		learnt->state = MAC_ACCEPTED;
		learnt->sequence = record->sequence;
		learnt->arrived_at = record->arrived_at;
	}
}

static void restore_binding(struct forwarding *core, const struct record *record)
{
	const struct link *link = link_named(&core->links, record->interface.text);
	struct binding_key key = { link ? link->domain : record->vlan, record->address, 0 };

	if (record->origin == ORIGIN_PORT && !mac_at_port(core, key.domain, &record->mac))
		return;

	struct binding *binding = address_hear(core, &key, &record->mac);

	if (binding && binding->origin != ORIGIN_STATIC) {
		binding->state = BINDING_ACCEPTED;
		binding->router = record->router;
		binding->arrived_at = record->arrived_at;
	}
}

/* The memory is wiped first, so that a record which harms this run cannot harm the next. */
void checkpoint_restore(struct forwarding *core)
{
	const struct endpoint_checkpoint *checkpoint = &core->endpoints.checkpoint;
	size_t count = checkpoint->memory ? checkpoint->memory->size / sizeof(struct record) : 0;
	VECTOR(struct record) sound = { 0 };

	for (size_t number = 1; number <= count; number++) {
		struct record *record = record_at(checkpoint, number);

		if (record->checksum == checksum(record) && record->vlan < VLAN_LIMIT)
			VECTOR_APPEND(&sound, *record);
		*record = (struct record){ 0 };
	}
	VECTOR_FOR_EACH(record, &sound)
		if (record->address.family == IP_NONE)
			restore_mac(core, record);
	VECTOR_FOR_EACH(record, &sound)
		if (record->address.family != IP_NONE)
			restore_binding(core, record);
	VECTOR_FREE(&sound);
}
