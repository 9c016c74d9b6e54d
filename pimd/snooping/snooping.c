/*
 * pimd/snooping/snooping.c - following the configuration, the ports and fwdd.
 */
#include "lib/snooping.h"
#include "pimd/snooping/instance.h"

/* The querier stays until its time is up: it may be heard on another port before then. */
static void port_left(struct snooped_vlan *vlan, const char *port)
{
	memberships_forget(&vlan->lan, port);
	router_ports_forget(vlan, port);
}

static void interface_changed(struct snooping *snooping, const struct bus_change *change)
{
	const char *name = change->object->interface->key->name;
	const Weft__InterfaceConfig *config = interface_find(snooping->config, name);
	bool was_up = change->before && change->before->interface->up;
	bool is_up = change->after && change->after->interface->up;
	struct snooped_vlan *vlan;

	RB_FOREACH(vlan, snooped_vlans, &snooping->vlans) {
		if (was_up && !is_up)
			port_left(vlan, name);
		else if (is_up && !was_up && interface_bridges(config, vlan->id))
			lan_solicit(&vlan->lan, name);
	}
}

static void changed(void *context, const struct bus_change *change)
{
	if (change->object->kind_case == WEFT__OBJECT__KIND_TRAPPED_FRAME)
		snooping_receive(context, change->object->trapped_frame);
	else
		interface_changed(context, change);
}

static void resumption_ended(struct timer *timer)
{
	struct snooping *snooping = CONTAINER_OF(timer, struct snooping, resumption);
	struct snooped_vlan *vlan;

	snooping->resuming = false;
	RB_FOREACH(vlan, snooped_vlans, &snooping->vlans) {
		snooped_vlan_publish_groups(vlan);
		snooped_vlan_publish(vlan);
	}
	snooping->setup.converged(snooping->setup.owner);
}

/* Whichever of us has just started, reports have gone unheard. */
static void synchronized(void *context, const char *peer UNUSED)
{
	struct snooping *snooping = context;
	bool knows_hosts = snooping->shared.connected && !snooping->resuming;
	microseconds longest = 0;
	struct snooped_vlan *vlan;

	snooping->shared.connected = true;
	RB_FOREACH(vlan, snooped_vlans, &snooping->vlans) {
		election_connected(&vlan->lan);
		if (knows_hosts)
			lan_solicit(&vlan->lan, NULL);
		else
			snooped_vlan_relearn(vlan);
		longest = MAX(longest, timer_remaining(&vlan->learning));
	}
	if (snooping->resuming)
		timer_start(&snooping->resumption, longest + MILLISECONDS(1));
}

struct snooping *snooping_new(const struct pimd_setup *setup)
{
	struct snooping *snooping = NEW(struct snooping);

	snooping->setup = *setup;
	/* Nothing is ever sent to it, so any locally administered address will do. */
	snooping->mac.bytes[0] = 0x02;
	memcpy(snooping->mac.bytes + 1, &setup->seed, sizeof(snooping->mac.bytes) - 1);
	timer_init(&snooping->resumption, setup->clock, resumption_ended);
	snooping_checkpoint_init(snooping);
	bus_subscribe(setup->bus,
		      (struct bus_subscriber){ BUS_KIND(INTERFACE) | BUS_KIND(TRAPPED_FRAME),
					       changed, synchronized, snooping });
	return snooping;
}

void snooping_free(struct snooping *snooping)
{
	while (!RB_EMPTY(&snooping->vlans))
		snooped_vlan_free(RB_ROOT(&snooping->vlans));
	timer_stop(&snooping->saving);
	timer_stop(&snooping->resumption);
	arena_free(&snooping->inherited);
	free(snooping);
}

static void configure_vlan(struct snooping *snooping, enum ip_family family, uint32_t id)
{
	const Weft__MembershipConfig *settings = snooping_settings(snooping->config, id, family);
	struct snooped_vlan *vlan = snooped_vlan_find(snooping, family, id);

	if (!settings) {
		if (vlan)
			snooped_vlan_free(vlan);
		return;
	}
	if (!vlan)
		vlan = snooped_vlan_new(snooping, family, id);
	vlan->lan.config = settings;
	vlan->lan.candidate = ip_from_field(settings->querier);
	router_ports_configure(vlan);
	memberships_configure(&vlan->lan);
	election_configure(&vlan->lan);
}

/* Either may be NULL. */
static void configure_port(struct snooping *snooping, const Weft__InterfaceConfig *before,
			   const Weft__InterfaceConfig *after)
{
	struct snooped_vlan *vlan;

	if (before && after && message_equal(&before->base, &after->base))
		return;
	RB_FOREACH(vlan, snooped_vlans, &snooping->vlans) {
		bool bridged = interface_bridges(before, vlan->id),
		     bridges = interface_bridges(after, vlan->id);

		if (before && bridged && !bridges)
			port_left(vlan, before->name);
		else if (after && bridges && !bridged)
			lan_solicit(&vlan->lan, after->name);
	}
}

void snooping_configure(struct snooping *snooping, const Weft__Config *config)
{
	const Weft__Config *old = snooping->config;

	snooping->config = config;
	for (uint32_t id = 1; id <= SNOOPING_LAST_VLAN; id++) {
		configure_vlan(snooping, IP_V4, id);
		configure_vlan(snooping, IP_V6, id);
	}
	if (!old) {
		if (!snooping_checkpoint_restore(snooping))
			resumption_ended(&snooping->resumption);
		return;
	}
	for (size_t i = 0; i < old->n_interfaces; i++)
		if (!interface_find(config, old->interfaces[i]->name))
			configure_port(snooping, old->interfaces[i], NULL);
	for (size_t i = 0; i < config->n_interfaces; i++)
		configure_port(snooping, interface_find(old, config->interfaces[i]->name),
			       config->interfaces[i]);
}
