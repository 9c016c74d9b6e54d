/*
 * bfdd/clients.c - from the requests on the bus to sessions, and back to verdicts.
 *
 * Any change to a request or an interface leads to one reconciliation of all sessions with all
 * requests, so their order cannot matter. Until the first snapshot is complete nothing is taken
 * away, since the sessions of a killed run may only be waiting for their requests to arrive.
 */
#include <stdio.h>

#include "bfdd/instance.h"
#include "lib/fault.h"

struct request {
	const char *client;
	const Weft__BfdKey *key;
};

struct survey {
	struct bfd *bfd;
	VECTOR(struct request) requests;
};

void bfd_publish_verdict(const struct bfd_session *session)
{
	Weft__BfdKey key = WEFT__BFD_KEY__INIT;
	Weft__BfdState state = WEFT__BFD_STATE__INIT;

	key.interface = (char *)session->key.interface.text;
	key.address = ip_to_field(&session->key.peer);
	key.source = ip_to_field(&session->key.source);
	state.key = &key;
	state.status = session->variables.verdict;
	bus_publish(session->bfd->bus, &state.base);
}

static void collect(void *context, const struct bus_change *change)
{
	struct survey *survey = context;
	struct bfd *bfd = survey->bfd;
	const Weft__Object *object = message_copy(&bfd->objects, &change->object->base);

	if (object->kind_case == WEFT__OBJECT__KIND_INTERFACE)
		VECTOR_APPEND(&bfd->interfaces, object->interface);
	else
		VECTOR_APPEND(&survey->requests,
			      (struct request){ arena_string(&bfd->objects, change->publisher),
						object->bfd_request->key });
}

/* NULL, or why no session can be made of this. */
static const char *read_key(const Weft__BfdKey *request, struct bfd_session_key *key)
{
	*key = (struct bfd_session_key){ .peer = ip_from_field(request->address),
					 .source = ip_from_field(request->source) };
	if (*request->vrf)
		return "BFD runs only in the default VRF";
	if (strlen(request->interface) >= sizeof(key->interface.text))
		return "the interface's name is too long";
	snprintf(key->interface.text, sizeof(key->interface.text), "%s", request->interface);
	if (!ip_is_unicast(&key->peer))
		return "the address is not unicast";
	if (*request->interface)
		return request->source.len > 0 ? "only a multihop session takes a source" : NULL;
	if (ip_is_link_local(&key->peer))
		return "a link-local address needs an interface";
	if (request->source.len > 0 && key->source.family != key->peer.family)
		return "the source is not of the address's family";
	return NULL;
}

static struct bfd_session *start_session(struct bfd *bfd, const struct bfd_session_key *key)
{
	for (size_t slot = 0; slot < BFD_SESSION_LIMIT; slot++) {
		if (bfd->slots[slot])
			continue;
		struct bfd_session *session = bfd_add_session(bfd, key, slot);

		bfd_session_start(session);
		return session;
	}
	return NULL;
}

static void grant(struct bfd *bfd, const struct request *request)
{
	struct bfd_session_key key;
	const char *refusal = read_key(request->key, &key);

	if (refusal) {
		fault_raise(bfd->bus, "bfd-request-refused",
			    arena_printf(&bfd->objects, "%s %s", request->client,
					 ip_format(&key.peer).text),
			    "%s asks for a session in vain: %s", request->client, refusal);
		return;
	}
	struct bfd_session *session = bfd_find_session(bfd, &key);

	if (!session)
		session = start_session(bfd, &key);
	if (session)
		VECTOR_APPEND(&session->clients, request->client);
	else
		bfd->over_limit = true;
}

/* Our address in the neighbour's subnet, or else our first, as on an unnumbered link. */
static struct ip_address address_toward(const Weft__Interface *interface,
					const struct ip_address *peer)
{
	bool is_ipv6 = peer->family == IP_V6;
	Weft__Prefix *const *addresses = is_ipv6 ? interface->ipv6_addresses : interface->addresses;
	size_t count = is_ipv6 ? interface->n_ipv6_addresses : interface->n_addresses;

	if (is_ipv6 && ip_is_link_local(peer))
		return ip_from_field(interface->link_local);
	for (size_t i = 0; i < count; i++) {
		struct ip_prefix subnet = prefix_from_field(addresses[i]);

		if (prefix_contains(&subnet, peer))
			return subnet.address;
	}
	return prefix_from_field(count > 0 ? addresses[0] : NULL).address;
}

static const Weft__Interface *find_interface(const struct bfd *bfd, const char *name)
{
	VECTOR_FOR_EACH(interface, &bfd->interfaces)
		if (strcmp((*interface)->key->name, name) == 0)
			return *interface;
	return NULL;
}

/* NULL, or what is in the way. */
static const char *find_path(const struct bfd_session *session, struct bfd_path *path)
{
	const struct bfd_session_key *key = &session->key;

	*path = (struct bfd_path){ key->source, key->peer, .multihop = !*key->interface.text };
	if (path->multihop)
		return NULL;
	const Weft__Interface *interface = find_interface(session->bfd, key->interface.text);

	if (!interface)
		return "the interface does not exist";
	if (!interface->up)
		return "the interface is down";
	path->ifindex = interface->ifindex;
	path->local = address_toward(interface, &key->peer);
	return path->local.family == key->peer.family ? NULL : "the interface has no such address";
}

static void settle(struct bfd_session *session)
{
	bool is_certain = session->bfd->synchronized;
	struct bfd_path path;

	if (session->clients.count == 0 && is_certain) {
		bfd_session_retire(session);
		return;
	}
	const char *obstacle = find_path(session, &path);

	bfd_session_revive(session);
	if (!obstacle)
		bfd_session_set_path(session, &path);
	else if (is_certain)
		bfd_session_lose_path(session, obstacle);
	bfd_publish_verdict(session);
}

static void reconcile(struct timer *timer)
{
	const uint64_t published = BUS_KIND(BFD_STATE) | BUS_KIND(FAULT);
	struct bfd *bfd = CONTAINER_OF(timer, struct bfd, reconciliation);
	struct survey survey = { .bfd = bfd };
	struct bfd_session *session, *next;

	RB_FOREACH(session, bfd_sessions, &bfd->sessions)
		session->clients.count = 0;
	bfd->interfaces.count = 0;
	bfd->over_limit = false;
	arena_reset(&bfd->objects);
	bus_visit(bfd->bus, BUS_KIND(INTERFACE) | BUS_KIND(BFD_REQUEST), collect, &survey);

	bus_begin_refresh(bfd->bus, published);
	VECTOR_FOR_EACH(request, &survey.requests)
		grant(bfd, request);
	RB_FOREACH_SAFE(session, bfd_sessions, &bfd->sessions, next)
		settle(session);
	if (bfd->over_limit)
		fault_raise(bfd->bus, "bfd-session-limit", "sessions",
			    "more than %d sessions are asked for; the rest wait",
			    BFD_SESSION_LIMIT);
	bus_end_refresh(bfd->bus, published);
	if (bfd->synchronized)
		bus_converged(bfd->bus);
	VECTOR_FREE(&survey.requests);
}

static void on_change(void *context, const struct bus_change *change UNUSED)
{
	struct bfd *bfd = context;

	timer_start_within(&bfd->reconciliation, 0);
}

static void on_synchronized(void *context, const char *peer UNUSED)
{
	struct bfd *bfd = context;

	bfd->synchronized = true;
	timer_start_within(&bfd->reconciliation, 0);
}

void bfd_serve_clients(struct bfd *bfd)
{
	timer_init(&bfd->reconciliation, bfd->clock, reconcile);
	bus_subscribe(bfd->bus,
		      (struct bus_subscriber){ .kinds = BUS_KIND(INTERFACE) | BUS_KIND(BFD_REQUEST),
					       .changed = on_change,
					       .synchronized = on_synchronized,
					       .context = bfd });
}
