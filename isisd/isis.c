#include "isisd/fabricpath/fabricpath.h"
#include "isisd/ip/bfd.h"
#include "isisd/ip/link.h"
#include "isisd/ip/overload.h"
#include "isisd/ip/redistribute.h"
#include "isisd/state.h"
#include "lib/policy/policy.h"

#define REQUEST_KINDS (BUS_KIND(BFD_REQUEST) | BUS_KIND(REDISTRIBUTION))

static void publish_requests(struct timer *timer)
{
	struct isis *isis = CONTAINER_OF(timer, struct isis, request_timer);

	timer_stop(timer);
	bus_begin_refresh(isis->host.bus, REQUEST_KINDS);
	VECTOR_FOR_EACH(process, &isis->processes) {
		isis_bfd_request(*process);
		isis_redistribute_request(*process);
	}
	bus_end_refresh(isis->host.bus, REQUEST_KINDS);
}

void isis_review_requests(struct isis *isis)
{
	timer_start_within(&isis->request_timer, 0);
}

void isis_review_convergence(struct isis *isis)
{
	if (isis->converged || !isis->interfaces_known || !isis->config ||
	    !isis_fabricpath_has_converged(isis))
		return;
	VECTOR_FOR_EACH(process, &isis->processes)
		if (!(*process)->instance.restart.synchronized)
			return;
	publish_requests(&isis->request_timer);
	isis->converged = true;
	bus_converged(isis->host.bus);
}

static void tell_process(struct isis_process *process, const struct bus_change *change)
{
	const Weft__Object *after = change->after;

	switch (change->object->kind_case) {
	case WEFT__OBJECT__KIND_INTERFACE: {
		struct isis_port *port =
			isis_port_find(process, change->object->interface->key->name);

		if (port)
			isis_port_update(port, after ? after->interface : NULL);
		break;
	}
	case WEFT__OBJECT__KIND_SELECTED_ROUTE:
		isis_redistribute_note(process, change);
		break;
	case WEFT__OBJECT__KIND_BFD_STATE:
		if (after)
			isis_bfd_note(process, after->bfd_state);
		break;
	case WEFT__OBJECT__KIND_BGP_CONVERGED:
		if (after)
			isis_overload_note_bgp(process);
		break;
	default:
		break;
	}
}

static void object_changed(void *context, const struct bus_change *change)
{
	struct isis *isis = context;

	VECTOR_FOR_EACH(process, &isis->processes)
		tell_process(*process, change);
	isis_fabricpath_note(isis, change);
}

static void bus_synchronized(void *context, UNUSED const char *peer)
{
	struct isis *isis = context;

	isis->interfaces_known = true;
	VECTOR_FOR_EACH(process, &isis->processes)
		isis_restart_circuits_known(&(*process)->instance);
	isis_fabricpath_interfaces_known(isis);
	isis_review_convergence(isis);
}

struct isis *isis_new(const struct isis_host *host)
{
	struct isis *isis = NEW(struct isis);

	isis->host = *host;
	isis->random.state = host->seed;
	isis->listeners = HASH_TABLE(struct isis_port, node, listening_on);
	timer_init(&isis->request_timer, host->clock, publish_requests);
	bus_subscribe(host->bus, (struct bus_subscriber){
					 .kinds = BUS_KIND(INTERFACE) | BUS_KIND(SELECTED_ROUTE) |
						  BUS_KIND(BFD_STATE) | BUS_KIND(BGP_CONVERGED) |
						  FABRICPATH_INTEREST_KINDS,
					 .changed = object_changed,
					 .synchronized = bus_synchronized,
					 .context = isis });
	return isis;
}

void isis_free(struct isis *isis)
{
	VECTOR_FOR_EACH(process, &isis->processes)
		isis_process_free(*process);
	VECTOR_FREE(&isis->processes);
	isis_fabricpath_stop(isis);
	timer_stop(&isis->request_timer);
	policy_free(isis->policy);
	free(isis);
}

void isis_receive(struct isis *isis, uint32_t ifindex, struct cursor frame)
{
	struct isis_port *port = hash_find(&isis->listeners, &ifindex);

	if (!isis_fabricpath_receive(isis, ifindex, frame) && port)
		isis_link_receive(port, frame);
}
