#include "lib/ipc/bus_private.h"

#include <assert.h>

#include "lib/log.h"

static bool has_kind(uint64_t kinds, unsigned int kind)
{
	return kinds >> kind & 1;
}

/* The members of the oneof are all pointers to messages, at one offset, so any stands for all. */
static const ProtobufCMessage *member_of(const Weft__Object *object)
{
	return (const ProtobufCMessage *)object->fault;
}

static bool has_key(const ProtobufCMessage *member)
{
	const ProtobufCFieldDescriptor *first = member->descriptor->fields;

	return first->type == PROTOBUF_C_TYPE_MESSAGE &&
	       *(void *const *)((const char *)member + first->offset);
}

static struct cursor pack_object(struct arena *arena, const Weft__Object *object)
{
	ProtobufCBinaryData packed = message_pack(arena, &object->base);

	return cursor_over(packed.data, packed.len);
}

static const Weft__Object *unpack_object(struct arena *arena, const struct stored_object *stored)
{
	struct cursor bytes = stored_bytes(stored);

	return message_unpack(arena, &weft__object__descriptor, bytes.at, bytes.left);
}

Weft__Object bus_wrap(const ProtobufCMessage *message)
{
	const ProtobufCMessageDescriptor *type = &weft__object__descriptor;
	Weft__Object object = WEFT__OBJECT__INIT;

	for (size_t i = 0; i < type->n_fields && !object.kind_case; i++)
		if (type->fields[i].descriptor == message->descriptor)
			object.kind_case = type->fields[i].id;
	assert(object.kind_case && object.kind_case < STORE_KINDS);
	object.fault = (Weft__Fault *)message;
	return object;
}

/* The bytes last until the next call. */
static struct cursor pack_member(struct bus *bus, const ProtobufCMessage *message)
{
	Weft__Object object = bus_wrap(message);

	assert(has_key(message));
	arena_reset(&bus->packing);
	return pack_object(&bus->packing, &object);
}

/* An object that is declared again, unchanged, is no longer stale and needs nothing else. */
static bool confirm(struct stored_object *stored, struct cursor packed)
{
	if (!stored || stored_bytes(stored).left != packed.left ||
	    memcmp(stored_bytes(stored).at, packed.at, packed.left) != 0)
		return false;
	stored->stale = false;
	return true;
}

static void notify(const struct publisher *publisher, const Weft__Object *before,
		   const Weft__Object *after)
{
	struct bus_change change = { publisher->name, before, after, after ? after : before };

	VECTOR_FOR_EACH(subscriber, &publisher->bus->subscribers)
		if (has_kind(subscriber->kinds, change.object->kind_case))
			subscriber->changed(subscriber->context, &change);
}

static void remove_object(struct stored_object *stored, struct arena *arena)
{
	const struct publisher *publisher = stored->publisher;
	struct bus *bus = publisher->bus;
	bool is_watched = publisher != bus->self && has_kind(bus->subscribed_kinds, stored->kind);
	const Weft__Object *before = is_watched ? unpack_object(arena, stored) : NULL;

	store_remove(&bus->store, stored);
	if (before)
		notify(publisher, before, NULL);
}

/* Every object and tombstone of the chosen kinds. The body must not change the store. */
#define FOR_EACH_STORED(stored, bus, kinds)                                      \
	for (unsigned int kind = 0; kind < STORE_KINDS; kind++)                  \
		if (has_kind(kinds, kind))                                       \
			for (stored = store_oldest(&(bus)->store, kind); stored; \
			     stored = store_newer(&(bus)->store, stored))

static void mark_stale(const struct publisher *via, uint64_t kinds)
{
	struct stored_object *stored;

	FOR_EACH_STORED(stored, via->bus, kinds)
		if (stored->publisher->via == via)
			stored->stale = true;
}

static size_t sweep_stale(const struct publisher *via, uint64_t kinds)
{
	VECTOR(struct stored_object *) doomed = { 0 };
	struct stored_object *stored;
	struct arena arena = { 0 };

	/* Gather first, because subscribers that publish reorder the lists. */
	FOR_EACH_STORED(stored, via->bus, kinds)
		if (stored->stale && !stored->removed && stored->publisher->via == via)
			VECTOR_APPEND(&doomed, stored);
	VECTOR_FOR_EACH(each, &doomed) {
		remove_object(*each, &arena);
		arena_reset(&arena);
	}
	size_t count = doomed.count;

	arena_free(&arena);
	VECTOR_FREE(&doomed);
	return count;
}

static void stale_hold_ended(struct timer *timer)
{
	const struct publisher *peer = CONTAINER_OF(timer, struct publisher, stale_hold);
	size_t count = sweep_stale(peer, BUS_ALL_KINDS);

	if (count > 0)
		log_warning("stale-removed", "%s did not converge again; %zu objects removed",
			    peer->name, count);
}

static void publisher_free(struct publisher *publisher)
{
	LIST_REMOVE(publisher, link);
	timer_stop(&publisher->stale_hold);
	free(publisher->name);
	free(publisher);
}

struct publisher *bus_publisher(struct bus *bus, const char *name, struct publisher *via)
{
	struct publisher *publisher, *next;

	LIST_FOREACH(publisher, &bus->publishers, link)
		if (strcmp(publisher->name, name) == 0)
			return publisher;
	LIST_FOREACH_SAFE(publisher, &bus->publishers, link, next)
		if (publisher->references == 0)
			publisher_free(publisher);

	publisher = NEW(struct publisher);
	publisher->name = xstrdup(name);
	publisher->bus = bus;
	publisher->via = via ? via : publisher;
	timer_init(&publisher->stale_hold, bus->clock, stale_hold_ended);
	LIST_INSERT_HEAD(&bus->publishers, publisher, link);
	return publisher;
}

struct bus *bus_new(struct clock *clock, const char *name)
{
	struct bus *bus = NEW(struct bus);

	bus->clock = clock;
	bus->self = bus_publisher(bus, name, NULL);
	bus->self->references++;
	return bus;
}

void bus_free(struct bus *bus)
{
	store_clear(&bus->store);
	while (!LIST_EMPTY(&bus->publishers))
		publisher_free(LIST_FIRST(&bus->publishers));
	VECTOR_FREE(&bus->subscribers);
	arena_free(&bus->packing);
	free(bus);
}

void bus_subscribe(struct bus *bus, struct bus_subscriber subscriber)
{
	VECTOR_APPEND(&bus->subscribers, subscriber);
	bus->subscribed_kinds |= subscriber.kinds;
}

bool bus_publish(struct bus *bus, const ProtobufCMessage *message)
{
	struct cursor packed = pack_member(bus, message);

	if (confirm(store_find(&bus->store, bus->self, packed), packed))
		return false;
	store_put(&bus->store, bus->self, packed);
	return true;
}

bool bus_withdraw(struct bus *bus, const ProtobufCMessage *message)
{
	struct stored_object *stored =
		store_find(&bus->store, bus->self, pack_member(bus, message));

	if (!stored)
		return false;
	store_remove(&bus->store, stored);
	return true;
}

void bus_begin_refresh(struct bus *bus, uint64_t kinds)
{
	mark_stale(bus->self, kinds);
}

void bus_end_refresh(struct bus *bus, uint64_t kinds)
{
	sweep_stale(bus->self, kinds);
}

void bus_converged(struct bus *bus)
{
	struct store_reader *reader;

	if (bus->converged)
		return;
	bus->converged = true;
	LIST_FOREACH(reader, &bus->store.readers, link)
		reader->wake(reader);
}

void bus_visit(struct bus *bus, uint64_t kinds,
	       void (*visit)(void *context, const struct bus_change *change), void *context)
{
	const struct stored_object *stored;
	struct arena arena = { 0 };

	FOR_EACH_STORED(stored, bus, kinds) {
		if (stored->removed)
			continue;
		const Weft__Object *object = unpack_object(&arena, stored);

		visit(context,
		      &(struct bus_change){ stored->publisher->name, NULL, object, object });
		arena_reset(&arena);
	}
	arena_free(&arena);
}

void bus_visit_key(struct bus *bus, const ProtobufCMessage *message,
		   void (*visit)(void *context, const struct bus_change *change), void *context)
{
	struct cursor packed = pack_member(bus, message);
	const struct stored_object *stored = NULL;

	while ((stored = store_find_any(&bus->store, packed, stored))) {
		const Weft__Object *object = unpack_object(&bus->packing, stored);

		visit(context,
		      &(struct bus_change){ stored->publisher->name, NULL, object, object });
	}
}

bool bus_accept(struct publisher *publisher, ProtobufCBinaryData packed, bool removed,
		struct arena *arena)
{
	struct bus *bus = publisher->bus;
	Weft__Object *after =
		message_unpack(arena, &weft__object__descriptor, packed.data, packed.len);

	if (!after)
		return false;
	/* A kind from a later release. Nothing here can have subscribed to it. */
	if (after->kind_case == WEFT__OBJECT__KIND__NOT_SET)
		return true;
	if (!has_key(member_of(after)))
		return false;

	/* Another encoder may order fields differently, so identity comes from our own packing. */
	struct cursor canonical = pack_object(arena, after);
	struct stored_object *stored = store_find(&bus->store, publisher, canonical);

	if (removed) {
		if (stored)
			remove_object(stored, arena);
	} else if (!confirm(stored, canonical)) {
		const Weft__Object *before = stored ? unpack_object(arena, stored) : NULL;

		store_put(&bus->store, publisher, canonical);
		notify(publisher, before, after);
	}
	return true;
}

bool bus_accept_event(struct publisher *peer, ProtobufCBinaryData packed, struct arena *arena)
{
	Weft__Object *event =
		message_unpack(arena, &weft__object__descriptor, packed.data, packed.len);

	if (!event)
		return false;
	if (event->kind_case == WEFT__OBJECT__KIND__NOT_SET)
		return true;
	/* A subscriber would keep an object that nobody can withdraw. */
	if (member_of(event)->descriptor->fields->type == PROTOBUF_C_TYPE_MESSAGE)
		return false;
	notify(peer, NULL, event);
	return true;
}

void bus_peer_lost(struct publisher *peer)
{
	mark_stale(peer, BUS_ALL_KINDS);
	timer_start_within(&peer->stale_hold, BUS_STALE_HOLD);
}

void bus_peer_synchronized(struct publisher *peer)
{
	timer_stop(&peer->stale_hold);
	sweep_stale(peer, BUS_ALL_KINDS);
	VECTOR_FOR_EACH(subscriber, &peer->bus->subscribers)
		if (subscriber->synchronized)
			subscriber->synchronized(subscriber->context, peer->name);
}

void bus_peer_left(struct publisher *peer)
{
	mark_stale(peer, BUS_ALL_KINDS);
	bus_peer_synchronized(peer);
}
