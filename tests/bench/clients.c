/*
 * tests/bench/clients.c - a route reflector's clients, which check off every route that they get.
 *
 *     clients evpn|ipv4 CLIENTS ROUTES ROUTES_PER_UPDATE
 *
 * Client C calls 10.9.0.1 from 10.9.1.C+1, in AS 65000, and has an equal share of the routes in
 * each of 100 groups: VNIs, or AS paths. When all sessions are up it prints "up". Each line of
 * input then starts a phase, by turns announcing and withdrawing. A phase ends, with a line of
 * JSON, when every client has had every other client's routes. A wrong route ends the program.
 *
 * It shares no code with bgpd, and builds its messages before the clock starts.
 */
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define AS		  65000
#define GROUPS		  100
#define FIRST_VNI	  10000
#define REFLECTOR	  0x0a090001
#define FIRST_CLIENT	  0x0a090101
#define FIRST_ADDRESS	  0x10000000
#define CLIENT_LIMIT	  250
#define HEADER_SIZE	  19
#define MESSAGE_LIMIT	  4096
#define ROUTE_ROOM	  4000 /* In one message. */
#define EVPN_ROUTE_SIZE	  39
#define IPV4_ROUTE_SIZE	  4
#define INPUT_SIZE	  (256 << 10)
#define HOLD_SECONDS	  180
#define KEEPALIVE_SECONDS 30
#define LONGEST_PHASE	  600

/* Offsets in a MAC/IP route. Its tail is the address's length, the address and the label. */
enum { MAC_NUMBER = 27, TAIL = 31, LABEL_BITS = 24 };
enum { OPEN = 1, UPDATE, NOTIFICATION, KEEPALIVE };
enum { AS_PATH = 2, NEXT_HOP = 3, MP_REACH = 14, MP_UNREACH = 15, EXTENDED_COMMUNITIES = 16 };

struct bytes {
	const uint8_t *at;
	size_t left;
};

struct client {
	uint32_t number;
	int socket;
	bool is_up;
	struct bytes output;
	uint8_t *buffer;
	uint8_t *has_route;
	size_t route_count;
	double heard_at;
	double spoke_at;
	size_t partial_size;
	uint8_t partial[MESSAGE_LIMIT];
};

/* What an UPDATE says of all its routes. */
struct path {
	uint32_t next_hop;
	uint32_t group;
};

static bool is_evpn;
static uint32_t client_count, route_count, group_size, per_update;
static size_t route_size;
static struct client *clients;
static double longest_silence;

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static void *allocate(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory)
		err(1, "calloc");
	return memory;
}

static inline uint8_t *put(uint8_t *at, size_t size, uint64_t number)
{
	uint64_t big_endian = htobe64(number << (64 - 8 * size));

	return mempcpy(at, &big_endian, size);
}

static inline struct bytes take(struct bytes *bytes, size_t size)
{
	struct bytes part = { bytes->at, size };

	if (size > bytes->left)
		errx(1, "a message is cut short");
	bytes->at += size;
	bytes->left -= size;
	return part;
}

static inline uint64_t get(struct bytes *bytes, size_t size)
{
	uint64_t big_endian = 0;

	memcpy(&big_endian, take(bytes, size).at, size);
	return be64toh(big_endian) >> (64 - 8 * size);
}

static uint8_t *begin_message(uint8_t *at, uint8_t type)
{
	memset(at, 0xff, 16);
	return put(at + 18, 1, type);
}

/* Fill in a two-byte length at `field`, of what lies between `from` and `end`. */
static uint8_t *measure(uint8_t *field, const uint8_t *from, uint8_t *end)
{
	put(field, 2, end - from);
	return end;
}

/* `block` is one client's share of one group. */
static inline uint8_t *put_route(uint8_t *at, uint32_t route, uint32_t block)
{
	if (!is_evpn)
		return put(put(at, 1, 24), 3, (FIRST_ADDRESS >> 8) + route);
	at = put(at, 4, 0x02000001 | (EVPN_ROUTE_SIZE - 2) << 16); /* Distinguisher of type 1. */
	at = put(put(at, 4, FIRST_CLIENT + block / GROUPS), 2, block % GROUPS);
	at = put(put(at, 8, 0), 6, 0); /* No ESI, no tag. */
	at = put(put(at, 3, 48 << 16 | 0x0200), 4, route);
	at = put(put(at, 1, 32), 4, FIRST_ADDRESS + route);
	return put(at, 3, FIRST_VNI + block % GROUPS);
}

static uint8_t *put_routes(uint8_t *at, uint32_t first, uint32_t end)
{
	for (uint32_t route = first; route < end; route++)
		at = put_route(at, route, first / group_size);
	return at;
}

static uint8_t *put_attributes(uint8_t *at, struct path path)
{
	at = put(put(at, 4, 0x40010100), 7, 0x40050400000064); /* ORIGIN and LOCAL_PREF. */
	if (!is_evpn) {
		at = put(put(put(at, 5, 0x40020a0202), 4, 64496), 4, FIRST_VNI + path.group);
		return put(put(at, 3, 0x400304), 4, path.next_hop);
	}
	at = put(at, 6, 0x400200c01010); /* An empty AS_PATH, then a target and VXLAN. */
	at = put(put(at, 4, 0x00020000 | AS), 4, FIRST_VNI + path.group);
	return put(at, 8, 0x030c000000000008);
}

static uint8_t *put_multiprotocol(uint8_t *start, const struct path *path, uint32_t first,
				  uint32_t end)
{
	uint8_t *at = put(put(start, 2, 0x9000 | (path ? MP_REACH : MP_UNREACH)) + 2, 3, 0x001946);

	if (path)
		at = put(put(put(at, 1, 4), 4, path->next_hop), 1, 0);
	return measure(start + 2, start + 4, put_routes(at, first, end));
}

/* Without a path, the routes are withdrawn. */
static uint8_t *put_update(uint8_t *start, const struct path *path, uint32_t first, uint32_t end)
{
	uint8_t *withdrawn = begin_message(start, UPDATE);
	uint8_t *at = is_evpn || path ? withdrawn + 2 : put_routes(withdrawn + 2, first, end);
	uint8_t *list = measure(withdrawn, withdrawn + 2, at);

	at = is_evpn ? put_multiprotocol(list + 2, path, first, end) : list + 2;
	at = measure(list, list + 2, path ? put_attributes(at, *path) : at);
	return measure(start + 16, start, !is_evpn && path ? put_routes(at, first, end) : at);
}

static void prepare_updates(struct client *client, bool announces)
{
	size_t messages = GROUPS * (group_size / per_update + 1);
	uint8_t *at = allocate(messages * (MESSAGE_LIMIT - ROUTE_ROOM + per_update * route_size));

	free(client->buffer);
	client->buffer = at;
	for (uint32_t group = 0; group < GROUPS; group++) {
		struct path path = { FIRST_CLIENT + client->number, group };
		uint32_t first = (client->number * GROUPS + group) * group_size;

		for (uint32_t end = first + group_size; first < end; first += per_update)
			at = put_update(at, announces ? &path : NULL, first,
					end - first < per_update ? end : first + per_update);
	}
	client->output = (struct bytes){ client->buffer, at - client->buffer };
}

static inline uint64_t number_at(const uint8_t *bytes, size_t offset, size_t size)
{
	return get(&(struct bytes){ bytes + offset, size }, size);
}

static inline uint32_t route_at(const uint8_t *bytes, bool evpn)
{
	return evpn ? number_at(bytes, MAC_NUMBER, 4)
		    : (number_at(bytes, 0, 4) & 0xffffff) - (FIRST_ADDRESS >> 8);
}

static inline uint64_t difference(const uint8_t *bytes, const uint8_t *model, size_t offset)
{
	uint64_t words[2];

	memcpy(&words[0], bytes + offset, 8);
	memcpy(&words[1], model + offset, 8);
	return words[0] ^ words[1];
}

/* The model is route 0 as if it were in the same block. A withdrawal need not repeat the label. */
static inline bool is_intact(const uint8_t *bytes, uint64_t route, const uint8_t *model,
			     bool is_announced)
{
	uint64_t tail = number_at(model, TAIL, 8) + (route << LABEL_BITS);

	return (difference(bytes, model, 0) | difference(bytes, model, 8) |
		difference(bytes, model, 16) | difference(bytes, model, MAC_NUMBER - 8) |
		(number_at(bytes, TAIL, 8) ^ tail) >> (is_announced ? 0 : LABEL_BITS)) == 0;
}

/* The first routes, as long as they are of one block. This is where the program spends its time. */
static inline __attribute__((always_inline)) struct bytes
check_off_block(struct client *client, struct bytes routes, const struct path *path, bool evpn)
{
	uint32_t size = group_size, block = route_at(routes.at, evpn) / size, first = block * size;
	size_t step = evpn ? EVPN_ROUTE_SIZE : IPV4_ROUTE_SIZE, changes = 0;
	uint8_t *has_route = client->has_route, model[EVPN_ROUTE_SIZE];
	/* Some reflectors send a client its own routes. */
	bool has = path && block / GROUPS != client->number;

	if (block >= client_count * GROUPS)
		errx(1, "route %u arrived, but nobody sent it", route_at(routes.at, evpn));
	if (path &&
	    (path->next_hop != FIRST_CLIENT + block / GROUPS || path->group != block % GROUPS))
		errx(1, "route %u arrived with another's attributes", route_at(routes.at, evpn));
	put_route(model, 0, block);
	for (; routes.left > 0; routes.at += step, routes.left -= step) {
		uint32_t route = route_at(routes.at, evpn);

		if (route - first >= size)
			break;
		if (evpn ? !is_intact(routes.at, route, model, path) : routes.at[0] != model[0])
			errx(1, "route %u arrived altered", route);
		changes += has_route[route] != has;
		has_route[route] = has;
	}
	client->route_count += path ? changes : -changes;
	return routes;
}

static void check_off(struct client *client, struct bytes routes, const struct path *path)
{
	if (routes.left % route_size != 0)
		errx(1, "a route is cut short");
	while (routes.left > 0)
		routes = is_evpn ? check_off_block(client, routes, path, true)
				 : check_off_block(client, routes, path, false);
}

static uint32_t find_target(struct bytes communities)
{
	while (communities.left > 0) {
		uint64_t community = get(&communities, 8);

		if (community >> 32 == (0x00020000 | AS))
			return (uint32_t)community;
	}
	return 0;
}

static void read_update(struct client *client, struct bytes body)
{
	struct bytes withdrawn = take(&body, get(&body, 2));
	struct bytes list = take(&body, get(&body, 2));
	struct path path = { 0, GROUPS };

	while (list.left > 0) {
		bool is_long = get(&list, 1) & 0x10;
		uint8_t code = get(&list, 1);
		struct bytes value = take(&list, is_long ? get(&list, 2) : get(&list, 1));

		if (code == MP_REACH || code == MP_UNREACH)
			take(&value, 3);
		if (code == MP_UNREACH) {
			withdrawn = value;
		} else if (code == MP_REACH) {
			path.next_hop = get(&value, 6) >> 8;
			body = value;
		} else if (code == NEXT_HOP && !is_evpn) {
			path.next_hop = get(&value, 4);
		} else if (code == EXTENDED_COMMUNITIES) {
			path.group = find_target(value) - FIRST_VNI;
		} else if (code == AS_PATH && !is_evpn) {
			take(&value, 6);
			path.group = get(&value, 4) - FIRST_VNI;
		}
	}
	check_off(client, withdrawn, NULL);
	check_off(client, body, &path);
}

static void say(struct client *client, uint8_t *start, uint8_t *end)
{
	if (write(client->socket, start, measure(start + 16, start, end) - start) != end - start)
		err(1, "client %u cannot send", client->number);
	client->spoke_at = now();
}

static void send_keepalive(struct client *client)
{
	uint8_t message[HEADER_SIZE];

	say(client, message, begin_message(message, KEEPALIVE));
}

static void read_message(struct client *client, struct bytes message)
{
	take(&message, HEADER_SIZE - 1);
	switch (get(&message, 1)) {
	case OPEN:
		send_keepalive(client);
		break;
	case KEEPALIVE:
		client->is_up = true;
		break;
	case UPDATE:
		read_update(client, message);
		break;
	case NOTIFICATION:
		errx(1, "client %u got notification %04x", client->number, (int)get(&message, 2));
	}
}

/* One buffer serves all clients, so that it stays in the cache. */
static void listen_to(struct client *client)
{
	static uint8_t buffer[MESSAGE_LIMIT + INPUT_SIZE];
	ssize_t size = read(client->socket, buffer + MESSAGE_LIMIT, INPUT_SIZE);

	if (size <= 0)
		errx(1, "client %u has lost its session", client->number);

	struct bytes input = { memcpy(buffer + MESSAGE_LIMIT - client->partial_size,
				      client->partial, client->partial_size),
			       client->partial_size + size };
	double time = now();

	if (time - client->heard_at > longest_silence)
		longest_silence = time - client->heard_at;
	client->heard_at = time;
	while (input.left >= HEADER_SIZE &&
	       input.left >= (size_t)(input.at[16] << 8 | input.at[17]))
		read_message(client, take(&input, input.at[16] << 8 | input.at[17]));
	if (input.left > MESSAGE_LIMIT)
		errx(1, "a message is too long");
	memcpy(client->partial, input.at, input.left);
	client->partial_size = input.left;
}

static void send_more(struct client *client)
{
	ssize_t size = send(client->socket, client->output.at, client->output.left,
			    MSG_DONTWAIT | MSG_NOSIGNAL);

	if (size < 0 && errno != EAGAIN)
		err(1, "client %u cannot send", client->number);
	take(&client->output, size < 0 ? 0 : size);
	client->spoke_at = now();
}

/* One turn of the loop. Returns whether `other`, which may be -1, can be read. */
static bool serve(int other)
{
	struct pollfd watches[CLIENT_LIMIT + 1];

	for (uint32_t i = 0; i < client_count; i++)
		watches[i] = (struct pollfd){ .fd = clients[i].socket,
					      .events = POLLIN |
							(clients[i].output.left ? POLLOUT : 0) };
	watches[client_count] = (struct pollfd){ .fd = other, .events = POLLIN };
	poll(watches, client_count + 1, 1000);
	for (uint32_t i = 0; i < client_count; i++) {
		if (watches[i].revents & ~POLLOUT)
			listen_to(&clients[i]);
		if (watches[i].revents & POLLOUT)
			send_more(&clients[i]);
		if (!clients[i].output.left && now() - clients[i].spoke_at > KEEPALIVE_SECONDS)
			send_keepalive(&clients[i]);
	}
	return watches[client_count].revents != 0;
}

static void call(struct client *client)
{
	struct sockaddr_in local = { .sin_family = AF_INET,
				     .sin_addr.s_addr = htonl(FIRST_CLIENT + client->number) };
	struct sockaddr_in remote = { .sin_family = AF_INET,
				      .sin_port = htons(179),
				      .sin_addr.s_addr = htonl(REFLECTOR) };
	uint8_t message[MESSAGE_LIMIT];
	uint8_t *at = put(put(begin_message(message, OPEN), 3, 4 << 16 | AS), 2, HOLD_SECONDS);

	client->socket = socket(AF_INET, SOCK_STREAM, 0);
	if (bind(client->socket, (struct sockaddr *)&local, sizeof(local)) < 0 ||
	    connect(client->socket, (struct sockaddr *)&remote, sizeof(remote)) < 0)
		err(1, "client %u cannot call", client->number);
	at = put(put(at, 4, FIRST_CLIENT + client->number), 3, 0x0e020c);
	at = put(put(at, 2, 0x0104), 4, is_evpn ? 0x00190046 : 0x00010001);
	say(client, message, put(put(at, 2, 0x4104), 4, AS));
	while (!client->is_up)
		listen_to(client);
}

static void run_phase(bool announces)
{
	size_t expected = announces ? route_count - GROUPS * group_size : 0;

	for (uint32_t i = 0; i < client_count; i++)
		prepare_updates(&clients[i], announces);

	double start = now();

	longest_silence = 0;
	for (uint32_t i = 0; i < client_count; i++)
		clients[i].heard_at = start;
	for (uint32_t i = 0; i < client_count; i++) {
		while (clients[i].route_count != expected) {
			serve(-1);
			if (now() - start > LONGEST_PHASE)
				errx(1, "client %u still has %zu routes", i,
				     clients[i].route_count);
		}
	}
	for (uint32_t i = 0; i < client_count; i++)
		if (clients[i].route_count != expected)
			errx(1, "client %u had the right routes, but no longer has", i);
	printf("{\"seconds\": %f, \"longest_silence\": %f}\n", now() - start, longest_silence);
}

static void read_arguments(int argc, char **argv)
{
	if (argc != 5)
		errx(2, "usage: clients evpn|ipv4 CLIENTS ROUTES ROUTES_PER_UPDATE");
	is_evpn = strcmp(argv[1], "evpn") == 0;
	route_size = is_evpn ? EVPN_ROUTE_SIZE : IPV4_ROUTE_SIZE;
	client_count = strtoul(argv[2], NULL, 10);
	route_count = strtoul(argv[3], NULL, 10);
	per_update = strtoul(argv[4], NULL, 10);
	if (per_update == 0 || per_update > ROUTE_ROOM / route_size)
		per_update = ROUTE_ROOM / route_size;
	if (client_count < 2 || client_count > CLIENT_LIMIT || route_count == 0 ||
	    route_count % (client_count * GROUPS) != 0)
		errx(2, "there are 2 to %d clients, and each has a multiple of %d routes",
		     CLIENT_LIMIT, GROUPS);
	group_size = route_count / (client_count * GROUPS);
}

int main(int argc, char **argv)
{
	char line[16];

	read_arguments(argc, argv);
	setlinebuf(stdout);
	clients = allocate(client_count * sizeof(*clients));
	for (uint32_t i = 0; i < client_count; i++) {
		clients[i].number = i;
		clients[i].has_route = allocate(route_count);
		/* Take the page faults before the clock starts. */
		explicit_bzero(clients[i].has_route, route_count);
		call(&clients[i]);
	}
	puts("up");
	for (bool announces = true;; announces = !announces) {
		while (!serve(STDIN_FILENO))
			continue;
		if (!fgets(line, sizeof(line), stdin))
			return 0;
		run_phase(announces);
	}
}
