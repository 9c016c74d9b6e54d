/*
 * pimd/snooping/checkpoint.c - the queriers and router ports, kept for a successor.
 *
 * Hosts can be asked for their groups again, but routers speak in their own time. These change
 * seldom, because their timers are not saved: a successor gives each a whole life.
 */
#include "pimd/snooping/instance.h"

#define SAVING_DELAY MILLISECONDS(100)
/* Longer than PIM's and IGMP's usual ones. */
#define ROUTER_LIFETIME SECONDS(300)

static Weft__SnoopingCheckpoint__Querier *record_querier(struct arena *arena,
							 struct querier *querier)
{
	Weft__SnoopingCheckpoint__Querier *record =
		message_new(arena, &weft__snooping_checkpoint__querier__descriptor);

	record->address = ip_to_field(&querier->address);
	record->interface = querier->port.text;
	record->version = querier->version;
	record->robustness = querier->robustness;
	record->interval_ms = querier->interval / MILLISECONDS(1);
	record->response_ms = querier->response_time / MILLISECONDS(1);
	return record;
}

static Weft__SnoopingCheckpoint__Vlan *record_vlan(struct arena *arena, struct snooped_vlan *vlan)
{
	Weft__SnoopingCheckpoint__Vlan *record =
		message_new(arena, &weft__snooping_checkpoint__vlan__descriptor);
	struct router_port *router;

	record->id = vlan->id;
	record->ipv6 = vlan->lan.family == IP_V6;
	record->has_version_1_hosts = timer_running(&vlan->lan.version_1_hosts);
	if (!election_is_won(&vlan->lan.election))
		record->querier = record_querier(arena, &vlan->lan.election.querier);
	RB_FOREACH(router, router_ports, &vlan->routers) {
		if (!timer_running(&router->expiry))
			continue;
		Weft__SnoopingCheckpoint__Router *entry =
			message_new(arena, &weft__snooping_checkpoint__router__descriptor);

		entry->interface = router->port.text;
		entry->in_fabric = router->in_fabric;
		MESSAGE_APPEND(arena, record, routers, entry);
	}
	return record;
}

static void save(struct timer *timer)
{
	struct snooping *snooping = CONTAINER_OF(timer, struct snooping, saving);
	Weft__SnoopingCheckpoint checkpoint = WEFT__SNOOPING_CHECKPOINT__INIT;
	struct snooped_vlan *vlan;
	struct arena arena = { 0 };

	RB_FOREACH(vlan, snooped_vlans, &snooping->vlans)
		if (election_has_querier(&vlan->lan.election))
			MESSAGE_APPEND(&arena, &checkpoint, vlans, record_vlan(&arena, vlan));
	ProtobufCBinaryData packed = message_pack(&arena, &checkpoint.base);

	snooping->setup.host.save(snooping->setup.host.context, PIMD_SNOOPING,
				  cursor_over(packed.data, packed.len));
	arena_free(&arena);
}

void snooping_checkpoint_changed(struct snooping *snooping)
{
	timer_start_within(&snooping->saving, SAVING_DELAY);
}

void snooping_checkpoint_init(struct snooping *snooping)
{
	struct cursor bytes = snooping->setup.host.checkpoints[PIMD_SNOOPING];

	timer_init(&snooping->saving, snooping->setup.clock, save);
	snooping->checkpoint = message_unpack(
		&snooping->inherited, &weft__snooping_checkpoint__descriptor, bytes.at, bytes.left);
	snooping->resuming = true;
}

static void restore_querier(struct snooped_vlan *vlan,
			    const Weft__SnoopingCheckpoint__Querier *record)
{
	struct querier querier = {
		.address = ip_from_field(record->address),
		.port = interface_name_of(record->interface),
		.version = record->version,
		.robustness = record->robustness,
		.interval = MILLISECONDS(record->interval_ms),
		.response_time = MILLISECONDS(record->response_ms),
	};

	if (querier.address.family == vlan->lan.family && querier.port.text[0])
		election_hear(&vlan->lan, &querier);
}

static void restore_vlan(struct snooped_vlan *vlan, const Weft__SnoopingCheckpoint__Vlan *record)
{
	if (record->querier)
		restore_querier(vlan, record->querier);
	if (record->has_version_1_hosts)
		lan_note_version_1(&vlan->lan);
	for (size_t i = 0; i < record->n_routers; i++)
		router_ports_hear(vlan, record->routers[i]->interface,
				  record->routers[i]->in_fabric,
				  MAX(ROUTER_LIFETIME, election_membership_interval(&vlan->lan)));
}

bool snooping_checkpoint_restore(struct snooping *snooping)
{
	const Weft__SnoopingCheckpoint *checkpoint = snooping->checkpoint;
	bool restored = false;

	for (size_t i = 0; checkpoint && i < checkpoint->n_vlans; i++) {
		const Weft__SnoopingCheckpoint__Vlan *record = checkpoint->vlans[i];
		struct snooped_vlan *vlan =
			snooped_vlan_find(snooping, record->ipv6 ? IP_V6 : IP_V4, record->id);

		if (vlan) {
			restore_vlan(vlan, record);
			restored = true;
		}
	}
	snooping->checkpoint = NULL;
	arena_free(&snooping->inherited);
	/* An older run's file must not outlive this one's start. */
	snooping_checkpoint_changed(snooping);
	return restored;
}
