/*
 * fwdd/core.c - the life of the core, and its recovery after a restart.
 */
#include "fwdd/core.h"

#include <string.h>

#include "fwdd/contracts/contracts.h"
#include "fwdd/directory/directory.h"
#include "fwdd/gateway/gateway.h"
#include "fwdd/resolve/resolve.h"
#include "fwdd/routing.h"
#include "fwdd/state/neighbors.h"

/* The longest that a restarted fwdd waits for a publisher, which may be dead itself. */
#define RECOVERY_LIMIT SECONDS(3)

void core_changed(struct forwarding *core, unsigned int changes)
{
	core->changes |= changes;
	timer_start_within(&core->settle_timer, 0);
}

static void settle_timer_fired(struct timer *timer)
{
	settle(CONTAINER_OF(timer, struct forwarding, settle_timer));
}

/* Say that all is complete: to the bus's clients, to the back end, and by sweeping Linux. */
static void converge(struct forwarding *core)
{
	if (core->converged)
		return;
	core->converged = true;
	if (core->backend.ports_complete)
		core->backend.ports_complete(core->backend.context);
	bus_converged(core->bus);
	forwarding_kernel_routes_changed(core);
}

static void end_recovery(struct timer *timer)
{
	struct forwarding *core = CONTAINER_OF(timer, struct forwarding, recovery_timer);

	/* Fill the other tables first. Writing a port's entry is what puts them to use. */
	settle(core);
	checkpoint_restore(core);
	settle(core);
	directory_review_moves(core);
	core->recovering = false;
	core->changes |= CHANGED_DEVICES;
	settle(core);
	converge(core);
}

bool core_lacks_verdicts(const struct forwarding *core)
{
	return core->recovering && core->awaits_bfdd && core->config &&
	       core->config->n_ipv4_route_bfd + core->config->n_ipv6_route_bfd > 0;
}

static void review_recovery(struct forwarding *core)
{
	const Weft__Config *config = core->config;

	if (!core->recovering || !config)
		return;

	bool has_isisd = config->n_isis || (config->features && config->features->fabricpath);
	bool has_pim = config->features && (config->features->pim || config->features->pim6);
	bool waits = (core->awaits_pimd && has_pim) || (core->awaits_isisd && has_isisd) ||
		     (core->awaits_bgpd && config->bgp) || core_lacks_verdicts(core) ||
		     (core->awaits_coopd && core->directory.role != COOP_NO_ROLE);

	timer_start_within(&core->recovery_timer, waits ? RECOVERY_LIMIT : 0);
}

void core_peer_synchronized(struct forwarding *core, const char *peer)
{
	core->awaits_isisd &= strcmp(peer, "isisd") != 0;
	core->awaits_bgpd &= strcmp(peer, "bgpd") != 0;
	core->awaits_bfdd &= strcmp(peer, "bfdd") != 0;
	core->awaits_coopd &= strcmp(peer, "coopd") != 0;
	core->awaits_pimd &= strcmp(peer, "pimd") != 0;
	review_recovery(core);
}

struct forwarding *forwarding_new(const struct forwarding_setup *setup)
{
	struct forwarding *core = NEW(struct forwarding);

	core->clock = setup->clock;
	core->bus = setup->bus;
	core->kernel = setup->kernel;
	core->tables = setup->tables;
	core->backend = setup->backend;
	core->recovering = core->awaits_isisd = core->awaits_bgpd = setup->restarted;
	core->awaits_bfdd = core->awaits_pimd = core->awaits_coopd = setup->restarted;
	core->neighbors = NEIGHBOR_TABLE;
	core->stations = HASH_TABLE(struct station, node, key);
	core->destinations.next = FIRST_DESTINATION;
	core->lists.next = FIRST_GROUP_LIST;
	ports_init(&core->ports);
	links_init(&core->links);
	vrfs_init(&core->vrfs, core->clock);
	core->rib = &core->vrfs.underlay->rib;
	overlay_init(&core->overlay);
	bridge_init(&core->bridge);
	multicast_init(&core->multicast, core->clock);
	trees_init(core);
	timer_init(&core->settle_timer, core->clock, settle_timer_fired);
	timer_init(&core->recovery_timer, core->clock, end_recovery);
	learning_init(core);
	endpoints_init(core, setup->endpoint_memory);
	contracts_init(core);
	directory_init(core);
	advertisers_init(core);
	kernel_copy_init(core);
	objects_subscribe(core);
	return core;
}

static void choose_profile(struct forwarding *core, Weft__HardwareProfile profile)
{
	static const struct table_profile *const profiles[] = {
		[WEFT__HARDWARE_PROFILE__HARDWARE_PROFILE_STANDARD] = &default_table_profile,
		[WEFT__HARDWARE_PROFILE__HARDWARE_PROFILE_SMALL] = &small_table_profile,
		[WEFT__HARDWARE_PROFILE__HARDWARE_PROFILE_LARGE] = &large_table_profile,
	};

	if (profile != core->profile)
		tables_set_profile(core->tables, profiles[profile]);
	core->profile = profile;
}

void forwarding_configure(struct forwarding *core, const Weft__Config *config)
{
	core->config = config;
	choose_profile(core, config->hardware_profile);
	ports_configure(&core->ports, config);
	vrfs_configure(&core->vrfs, config);
	links_configure(&core->links, &core->vrfs, config);
	directory_configure(core);
	core->changes |= CHANGED_CONFIG | CHANGED_DEVICES;
	settle(core);
	if (core->recovering)
		review_recovery(core);
	else
		converge(core);
}

void forwarding_devices_changed(struct forwarding *core)
{
	core_changed(core, CHANGED_DEVICES);
}

void forwarding_neighbor_changed(struct forwarding *core, const struct path *path,
				 const struct mac_address *mac)
{
	if (neighbor_set_mac(&core->neighbors, path, mac))
		core_changed(core, CHANGED_NEIGHBORS);
}

static void find_neighbor(void *context, const struct punt *punt)
{
	struct forwarding *core = context;
	const struct port *port =
		punt->egress_port < PORT_LIMIT ? core->ports.by_number[punt->egress_port] : NULL;

	if (port && port->up)
		core->kernel->solicit_neighbor(
			core->kernel,
			&(struct path){ .device = port->device, .address = punt->next_hop });
}

static struct ip_address error_source(void *core, uint32_t vrf, uint32_t domain,
				      const struct ip_address *peer)
{
	return choose_source(core, vrf, domain, peer);
}

struct pipeline_events forwarding_events(struct forwarding *core)
{
	return (struct pipeline_events){ learning_hear,	  find_neighbor, snooping_trap,
					 upcall_dispatch, error_source,	 core };
}

void forwarding_leave_kernel(struct forwarding *core)
{
	kernel_copy_remove(core);
	core->kernel->plan_devices(core->kernel, NULL, 0);
	if (core->kernel->remove_stacks)
		core->kernel->remove_stacks(core->kernel);
}

void forwarding_free(struct forwarding *core)
{
	timer_stop(&core->settle_timer);
	timer_stop(&core->aging_timer);
	timer_stop(&core->listing_timer);
	timer_stop(&core->recovery_timer);
	HASH_FOR_EACH(struct neighbor, neighbor, &core->neighbors)
		neighbor_forget(&core->neighbors, neighbor);
	HASH_FOR_EACH(struct station, station, &core->stations) {
		hash_remove(&core->stations, station);
		free(station);
	}
	advertisers_free(core);
	directory_free(core);
	endpoints_free(core);
	multicast_free(&core->multicast);
	trees_free(core);
	contracts_free(core);
	bridge_free(&core->bridge);
	overlay_free(&core->overlay);
	links_free(&core->links);
	vrfs_free(&core->vrfs);
	ports_free(&core->ports);
	VECTOR_FREE(&core->destinations.returned);
	VECTOR_FREE(&core->lists.returned);
	free(core);
}
