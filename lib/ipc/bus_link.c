#include "lib/ipc/bus_link.h"

#include "lib/ipc/bus_private.h"

struct bus_link {
	LIST_ENTRY(bus_link) sibling;
	struct bus *bus;
	enum bus_role role;
	struct publisher *peer;
	struct store_reader reader;
	struct bus_transport transport;
	struct timer gathering; /* Lets the changes of one turn of the loop share a batch. */
	bool snapshot_ended;
	VECTOR(ProtobufCBinaryData) events;
	struct arena event_bytes;
	size_t event_size;
};

static void wake(struct store_reader *reader)
{
	timer_start_within(&CONTAINER_OF(reader, struct bus_link, reader)->gathering, 0);
}

static void gathered(struct timer *timer)
{
	const struct bus_link *link = CONTAINER_OF(timer, struct bus_link, gathering);

	link->transport.ready(link->transport.context);
}

static bool is_foreign_name(const struct bus *bus, const char *name)
{
	return name[0] && strlen(name) <= BUS_NAME_LIMIT && strcmp(name, bus->self->name) != 0;
}

Weft__Hello bus_link_hello(const struct bus *bus, enum bus_role role)
{
	Weft__Hello hello = WEFT__HELLO__INIT;

	hello.name = bus->self->name;
	hello.kinds = role == BUS_HUB ? BUS_ALL_KINDS : bus->subscribed_kinds;
	return hello;
}

struct bus_link *bus_link_new(struct bus *bus, enum bus_role role, const Weft__Hello *peer,
			      struct bus_transport transport)
{
	if (!is_foreign_name(bus, peer->name))
		return NULL;
	struct bus_link *link = NEW(struct bus_link);

	link->bus = bus;
	link->role = role;
	link->transport = transport;
	link->peer = bus_publisher(bus, peer->name, NULL);
	link->peer->references++;
	link->reader.kinds = peer->kinds;
	link->reader.wake = wake;
	timer_init(&link->gathering, bus->clock, gathered);
	LIST_INSERT_HEAD(&bus->links, link, sibling);
	store_add_reader(&bus->store, &link->reader);
	wake(&link->reader);
	return link;
}

static void forget_events(struct bus_link *link)
{
	VECTOR_FREE(&link->events);
	arena_free(&link->event_bytes);
	link->event_size = 0;
}

void bus_link_free(struct bus_link *link)
{
	if (!link)
		return;
	LIST_REMOVE(link, sibling);
	forget_events(link);
	store_remove_reader(&link->bus->store, &link->reader);
	timer_stop(&link->gathering);
	bus_peer_lost(link->peer);
	link->peer->references--;
	free(link);
}

const char *bus_link_peer(const struct bus_link *link)
{
	return link->peer->name;
}

bool bus_link_overrun(const struct bus_link *link)
{
	return link->reader.overrun;
}

static bool queue_event(struct bus_link *link, const Weft__Object *event)
{
	if (link->event_size >= BUS_EVENT_LIMIT)
		return false;
	ProtobufCBinaryData packed = message_pack(&link->event_bytes, &event->base);

	VECTOR_APPEND(&link->events, packed);
	link->event_size += packed.len;
	wake(&link->reader);
	return true;
}

bool bus_send(struct bus *bus, const ProtobufCMessage *message)
{
	Weft__Object event = bus_wrap(message);
	struct bus_link *link;
	size_t wanted = 0, queued = 0;

	LIST_FOREACH(link, &bus->links, sibling) {
		if (link->reader.kinds >> event.kind_case & 1) {
			wanted++;
			queued += queue_event(link, &event);
		}
	}
	return wanted > 0 && queued == wanted;
}

static void pull_events(struct bus_link *link, Weft__Batch *batch, struct arena *arena)
{
	VECTOR_FOR_EACH(event, &link->events) {
		ProtobufCBinaryData copy = { event->len,
					     arena_copy(arena, event->data, event->len) };

		MESSAGE_APPEND(arena, batch, events, copy);
	}
	forget_events(link);
}

static Weft__Change *change_of(const struct stored_object *stored, struct arena *arena)
{
	Weft__Change *change = message_new(arena, &weft__change__descriptor);
	const struct publisher *publisher = stored->publisher;

	change->object.len = stored_bytes(stored).left;
	change->object.data = arena_copy(arena, stored_bytes(stored).at, change->object.len);
	change->removed = stored->removed;
	if (publisher != publisher->bus->self)
		change->publisher = arena_string(arena, publisher->name);
	return change;
}

const Weft__Batch *bus_link_pull(struct bus_link *link, struct arena *arena)
{
	Weft__Batch *batch = message_new(arena, &weft__batch__descriptor);
	struct stored_object *stored;
	size_t size = 0;

	while ((stored = store_peek(&link->reader)) && size < BUS_BATCH_SIZE) {
		/* Nothing goes back the way it came. */
		if (stored->publisher->via != link->peer) {
			MESSAGE_APPEND(arena, batch, changes, change_of(stored, arena));
			size += stored_bytes(stored).left;
		}
		store_pass(&link->bus->store, &link->reader, stored);
	}
	if (!stored && link->bus->converged && !link->snapshot_ended) {
		batch->end_of_snapshot = true;
		link->snapshot_ended = true;
	}
	pull_events(link, batch, arena);
	return batch->n_changes > 0 || batch->n_events > 0 || batch->end_of_snapshot ? batch : NULL;
}

static bool receive_change(struct bus_link *link, const Weft__Change *change, struct arena *arena)
{
	struct publisher *publisher = link->peer;

	/* Only the hub may speak for others. */
	if (link->role == BUS_CLIENT && change->publisher[0]) {
		if (!is_foreign_name(link->bus, change->publisher))
			return false;
		publisher = bus_publisher(link->bus, change->publisher, link->peer);
	}
	return bus_accept(publisher, change->object, change->removed, arena);
}

bool bus_link_receive(struct bus_link *link, const Weft__Batch *batch)
{
	struct arena arena = { 0 };
	bool well_formed = true;

	for (size_t i = 0; i < batch->n_changes && well_formed; i++) {
		well_formed = receive_change(link, batch->changes[i], &arena);
		arena_reset(&arena);
	}
	for (size_t i = 0; i < batch->n_events && well_formed; i++) {
		well_formed = bus_accept_event(link->peer, batch->events[i], &arena);
		arena_reset(&arena);
	}
	arena_free(&arena);
	if (!well_formed)
		return false;
	if (batch->goodbye)
		bus_peer_left(link->peer);
	else if (batch->end_of_snapshot)
		bus_peer_synchronized(link->peer);
	return true;
}
