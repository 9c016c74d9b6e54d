/*
 * fwdd/datapath/datapath.c - tie the tables, the two paths and Linux's devices together.
 *
 *                     ingress hook      the software path hears
 *     eBPF back end   the pipeline      what eBPF hands over, on a TAP device
 *     software        a guard           everything, on a packet socket for each port
 *
 * The datapath is the tables' mirror. It acts on ports and local addresses itself, and passes
 * every write on to eBPF.
 */
#include "fwdd/datapath/datapath.h"

#include <errno.h>
#include <net/if.h>

#include "fwdd/datapath/handover.h"
#include "fwdd/datapath/hooks.h"
#include "fwdd/datapath/listener.h"
#include "fwdd/datapath/sender.h"
#include "fwdd/ebpf/ebpf.h"
#include "fwdd/ebpf/embed.h"
#include "lib/log.h"

/* Tells the frames that we forward from those of Linux's own stack. */
#define FORWARDED_MARK 0x57656674

EMBED_FILE(forward_object, "fwdd/ebpf/forward.bpf.o");

struct device {
	uint32_t ifindex; /* 0 if the port has none. */
	enum port_role role;
	int error;
	struct listener *listener;
};

struct datapath {
	struct table_mirror mirror;
	struct receiver receiver;
	struct loop *loop;
	struct tables *tables;
	struct software_path *software;
	struct sender *sender;
	struct hooks *hooks;
	/* With the eBPF back end. */
	struct ebpf *ebpf;
	struct handover *handover;
	/* With the software back end. */
	struct receive_batch *batch;
	struct timer guard_timer;

	VECTOR(struct table_address) local_addresses; /* Of the default VRF, which is Linux's. */
	struct device devices[PORT_LIMIT];
	uint8_t legs[PORT_LIMIT]; /* A bit for each family whose multicast the port routes. */
};

static const char *const backend_names[] = {
	[BACKEND_AUTO] = "auto",
	[BACKEND_EBPF] = "ebpf",
	[BACKEND_SOFTWARE] = "software",
};

bool backend_parse(const char *name, enum backend *backend)
{
	for (size_t i = 0; i < ARRAY_SIZE(backend_names); i++) {
		if (strcmp(name, backend_names[i]) == 0) {
			*backend = i;
			return true;
		}
	}
	return false;
}

const char *backend_name(enum backend backend)
{
	return backend_names[backend];
}

static int hook_ingress(struct datapath *datapath, const struct device *device)
{
	guard_program guard = { 0 };

	if (datapath->ebpf)
		return hook_set_ebpf(datapath->hooks, device->ifindex, HOOK_INGRESS,
				     ebpf_program(datapath->ebpf, "weft_forward"));
	if (device->role == PORT_ROUTED)
		guard_routed_ingress(&guard, datapath->local_addresses.items,
				     datapath->local_addresses.count);
	else if (device->role == PORT_CORE)
		guard_core_ingress(&guard);
	else
		guard_switched_ingress(&guard);

	int error = hook_set_classic(datapath->hooks, device->ifindex, HOOK_INGRESS, &guard);

	VECTOR_FREE(&guard);
	return error;
}

static int make_switched(struct datapath *datapath, uint32_t ifindex)
{
	guard_program guard = { 0 };

	guard_switched_egress(&guard, FORWARDED_MARK);

	int error = hook_set_classic(datapath->hooks, ifindex, HOOK_EGRESS, &guard);

	VECTOR_FREE(&guard);
	return error ? error : hooks_set_flag(datapath->hooks, ifindex, IFF_PROMISC, true);
}

/* The egress hook is the sign that we, or a dead process, made the device promiscuous. */
static void unmake_switched(struct datapath *datapath, uint32_t ifindex)
{
	if (hook_remove(datapath->hooks, ifindex, HOOK_EGRESS) == 0)
		hooks_set_flag(datapath->hooks, ifindex, IFF_PROMISC, false);
}

/* A network card passes on only the groups that it is told of, unless it is told to pass all. */
static void hear_all_groups(struct datapath *datapath, uint32_t port, bool wanted)
{
	if (datapath->devices[port].ifindex)
		hooks_set_flag(datapath->hooks, datapath->devices[port].ifindex, IFF_ALLMULTI,
			       wanted);
}

static void follow_leg(struct datapath *datapath, const struct leg_key *key, bool exists)
{
	uint8_t bit = key->family == IP_V6 ? 2 : 1;

	if (!is_port(key->leg))
		return;
	datapath->legs[key->leg] = (datapath->legs[key->leg] & ~bit) | (exists ? bit : 0);
	hear_all_groups(datapath, key->leg, datapath->legs[key->leg]);
}

static int take_device(struct datapath *datapath, uint32_t port)
{
	struct device *device = &datapath->devices[port];
	int error = hook_ingress(datapath, device);

	if (datapath->legs[port])
		hear_all_groups(datapath, port, true);
	if (!error && device->role == PORT_ROUTED)
		unmake_switched(datapath, device->ifindex);
	else if (!error)
		error = make_switched(datapath, device->ifindex);
	if (error || datapath->ebpf || device->listener)
		return error;
	device->listener = listener_open(datapath->loop, datapath->batch, port, device->ifindex);
	return device->listener ? 0 : errno;
}

/* A renamed device can be named by its new port before its old one lets go. */
static void give_back_if_unused(struct datapath *datapath, uint32_t ifindex)
{
	for (uint32_t port = 0; port < PORT_LIMIT; port++)
		if (datapath->devices[port].ifindex == ifindex)
			return;
	unmake_switched(datapath, ifindex);
	hook_remove(datapath->hooks, ifindex, HOOK_INGRESS);
}

static void release_port(struct datapath *datapath, uint32_t port)
{
	struct device old = datapath->devices[port];

	if (datapath->legs[port])
		hear_all_groups(datapath, port, false);
	datapath->devices[port] = (struct device){ 0 };
	if (old.listener)
		listener_close(old.listener);
	if (old.ifindex)
		give_back_if_unused(datapath, old.ifindex);
}

static void follow_port(struct datapath *datapath, uint32_t port, const struct port_entry *entry)
{
	struct device *device = &datapath->devices[port];

	if (device->ifindex != entry->ifindex)
		release_port(datapath, port);
	if (!entry->ifindex || (device->ifindex && device->role == entry->role && !device->error))
		return;
	device->ifindex = entry->ifindex;
	device->role = entry->role;
	device->error = take_device(datapath, port);
}

/* Give every port the present program, or the present guard. */
static void renew_hooks(void *context)
{
	struct datapath *datapath = context;

	for (uint32_t port = 0; port < PORT_LIMIT; port++)
		if (datapath->devices[port].ifindex)
			datapath->devices[port].error = take_device(datapath, port);
}

static void renew_guards(struct timer *timer)
{
	renew_hooks(CONTAINER_OF(timer, struct datapath, guard_timer));
}

/* False if it is one local address too many. */
static bool follow_host(struct datapath *datapath, const struct host_key *key, bool local)
{
	struct table_address *addresses = datapath->local_addresses.items;
	size_t count = datapath->local_addresses.count;
	size_t at = 0;

	if (key->vrf != DEFAULT_VRF)
		return true;
	while (at < count && memcmp(&addresses[at], &key->address, sizeof(key->address)) != 0)
		at++;
	if (local == (at < count))
		return true;
	if (local && count == LOCAL_ADDRESS_LIMIT)
		return false;
	if (local)
		VECTOR_APPEND(&datapath->local_addresses, key->address);
	else
		addresses[at] = addresses[--datapath->local_addresses.count];
	if (!datapath->ebpf)
		timer_start(&datapath->guard_timer, 0);
	return true;
}

static struct table_mirror *fast_mirror(struct table_mirror *mirror)
{
	struct datapath *datapath = CONTAINER_OF(mirror, struct datapath, mirror);

	return datapath->ebpf ? ebpf_mirror(datapath->ebpf) : NULL;
}

static bool write_entry(struct table_mirror *mirror, enum table_id table, const void *key,
			const void *entry)
{
	struct datapath *datapath = CONTAINER_OF(mirror, struct datapath, mirror);
	struct table_mirror *fast = fast_mirror(mirror);
	const struct address_entry *host = entry;

	if (table == TABLE_PORT && *(const uint32_t *)key >= PORT_LIMIT)
		return false;
	if (table == TABLE_HOST && !follow_host(datapath, key, host->flags & HOST_LOCAL))
		return false;
	if (fast && !fast->write(fast, table, key, entry))
		return false;
	if (table == TABLE_PORT)
		follow_port(datapath, *(const uint32_t *)key, entry);
	if (table == TABLE_LEG)
		follow_leg(datapath, key, true);
	return true;
}

static void erase_entry(struct table_mirror *mirror, enum table_id table, const void *key)
{
	struct datapath *datapath = CONTAINER_OF(mirror, struct datapath, mirror);
	struct table_mirror *fast = fast_mirror(mirror);

	if (table == TABLE_PORT)
		release_port(datapath, *(const uint32_t *)key);
	if (table == TABLE_HOST)
		follow_host(datapath, key, false);
	if (table == TABLE_LEG)
		follow_leg(datapath, key, false);
	if (fast)
		fast->erase(fast, table, key);
}

static void set_gaps(struct table_mirror *mirror, const struct table_gaps *gaps)
{
	struct table_mirror *fast = fast_mirror(mirror);

	if (fast)
		fast->set_gaps(fast, gaps);
}

static bool take_hit(struct table_mirror *mirror, enum table_id table, const void *key)
{
	struct table_mirror *fast = fast_mirror(mirror);

	return fast && fast->take_hit(fast, table, key);
}

static struct counter_entry read_counter(struct table_mirror *mirror, uint32_t rule)
{
	struct table_mirror *fast = fast_mirror(mirror);

	return fast ? fast->read_counter(fast, rule) : (struct counter_entry){ 0 };
}

/* A frame that is for Linux needs nothing more: the port's hook has let it through. */
static void receive_frame(struct receiver *receiver, uint32_t port, const struct frame *frame)
{
	software_receive(CONTAINER_OF(receiver, struct datapath, receiver)->software, port, frame);
}

static void send_frame(void *context, uint32_t port, const struct frame *frame)
{
	datapath_send(context, port, frame);
}

void datapath_send(struct datapath *datapath, uint32_t port, const struct frame *frame)
{
	sender_queue(datapath->sender, port < PORT_LIMIT ? datapath->devices[port].ifindex : 0,
		     frame);
}

void datapath_inject(struct datapath *datapath, uint32_t domain, const struct audience *audience,
		     const struct frame *frame)
{
	software_inject(datapath->software, domain, audience, frame);
}

void datapath_originate(struct datapath *datapath, const struct departure *departure,
			const struct frame *frame)
{
	software_originate(datapath->software, departure, frame);
}

/* Returns what could not be done, with errno set, or NULL. */
static const char *start_ebpf(struct datapath *datapath)
{
	datapath->handover = handover_open(datapath->loop, &datapath->receiver);
	if (!datapath->handover)
		return "make a TAP device with /dev/net/tun";

	struct ebpf_options options = {
		.image = forward_object_start,
		.image_size = forward_object_end - forward_object_start,
		.handover_ifindex = handover_ifindex(datapath->handover),
		.mark = FORWARDED_MARK,
		.program_replaced = renew_hooks,
		.context = datapath,
	};

	datapath->ebpf = ebpf_load(datapath->tables, &options);
	if (datapath->ebpf)
		return NULL;
	handover_close(datapath->handover);
	datapath->handover = NULL;
	return "load the eBPF program";
}

/* Likewise. */
static const char *start_backend(struct datapath *datapath, enum backend backend)
{
	datapath->hooks = hooks_open();
	if (!datapath->hooks)
		return "open a netlink socket";
	datapath->sender = sender_open(loop_clock(datapath->loop), FORWARDED_MARK,
				       &datapath->receiver.drops[DROP_SEND_FAILED]);
	if (!datapath->sender)
		return "open a packet socket";

	const char *failure = backend == BACKEND_SOFTWARE ? NULL : start_ebpf(datapath);

	if (datapath->ebpf || backend == BACKEND_EBPF)
		return failure;
	if (failure)
		log_warning("ebpf-unavailable", "cannot %s: %s; forwarding in software", failure,
			    strerror(errno));
	datapath->batch = receive_batch_new(&datapath->receiver);
	return NULL;
}

struct datapath *datapath_open(struct loop *loop, struct tables *tables, enum backend backend,
			       const struct pipeline_events *events)
{
	struct datapath *datapath = NEW(struct datapath);

	datapath->mirror =
		(struct table_mirror){ write_entry, erase_entry, set_gaps, take_hit, read_counter };
	datapath->receiver.receive = receive_frame;
	datapath->loop = loop;
	datapath->tables = tables;
	datapath->software = software_new(tables, loop_clock(loop), events,
					  &(struct software_output){ send_frame, datapath });
	timer_init(&datapath->guard_timer, loop_clock(loop), renew_guards);

	const char *failure = start_backend(datapath, backend);

	if (failure) {
		log_error("datapath-failed", "cannot %s: %s", failure, strerror(errno));
		datapath_close(datapath);
		return NULL;
	}
	tables_set_mirror(tables, &datapath->mirror);
	return datapath;
}

void datapath_close(struct datapath *datapath)
{
	tables_set_mirror(datapath->tables, NULL);
	timer_stop(&datapath->guard_timer);
	software_free(datapath->software);
	if (datapath->sender)
		sender_close(datapath->sender);
	for (uint32_t port = 0; port < PORT_LIMIT; port++)
		release_port(datapath, port);
	if (datapath->ebpf) {
		ebpf_free(datapath->ebpf);
		handover_close(datapath->handover);
	}
	if (datapath->hooks)
		hooks_close(datapath->hooks);
	free(datapath->batch);
	VECTOR_FREE(&datapath->local_addresses);
	free(datapath);
}

void datapath_remove_leftovers(struct datapath *datapath)
{
	struct if_nameindex *devices = if_nameindex();

	if (!devices)
		return;
	for (const struct if_nameindex *device = devices; device->if_index; device++)
		give_back_if_unused(datapath, device->if_index);
	if_freenameindex(devices);
}

enum backend datapath_backend(const struct datapath *datapath)
{
	return datapath->ebpf ? BACKEND_EBPF : BACKEND_SOFTWARE;
}

int datapath_port_error(const struct datapath *datapath, uint32_t port)
{
	return port < PORT_LIMIT ? datapath->devices[port].error : ERANGE;
}

struct datapath_counters datapath_counters(struct datapath *datapath)
{
	struct datapath_counters counters = { .software = *software_counters(datapath->software) };

	if (datapath->ebpf) {
		counters.ebpf = ebpf_counters(datapath->ebpf);
		handover_count_drops(datapath->handover);
	}
	for (uint32_t port = 0; port < PORT_LIMIT; port++)
		if (datapath->devices[port].listener)
			listener_count_drops(datapath->devices[port].listener);
	for (int reason = 0; reason < DROP_REASON_COUNT; reason++)
		counters.software.drops[reason] += datapath->receiver.drops[reason];
	return counters;
}
