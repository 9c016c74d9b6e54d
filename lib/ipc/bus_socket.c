#include "lib/ipc/bus_socket.h"

#include <bsd/sys/queue.h>
#include <string.h>
#include <unistd.h>

#include "lib/ipc/bus_link.h"
#include "lib/ipc/channel.h"
#include "lib/ipc/socket.h"
#include "lib/log.h"

#define CONNECTION_LIMIT 64
/* The hub is usually back within milliseconds, so retries start fast. */
#define FIRST_RETRY	 MILLISECONDS(1)
#define LONGEST_RETRY	 MILLISECONDS(100)
#define GOODBYE_PATIENCE SECONDS(1)

/* Belongs to a server or to a client. */
struct connection {
	LIST_ENTRY(connection) sibling;
	struct bus *bus;
	struct bus_server *server;
	struct bus_client *client;
	struct channel *channel;
	struct bus_link *link; /* NULL until the peer's greeting. */
};

struct bus_server {
	struct loop *loop;
	struct bus *bus;
	struct listener *listener;
	LIST_HEAD(, connection) connections;
	size_t connection_count;
};

struct bus_client {
	struct loop *loop;
	struct bus *bus;
	char *run_directory;
	struct connection *connection;
	struct timer retry;
	microseconds retry_delay;
};

static enum bus_role role_of(const struct connection *connection)
{
	return connection->server ? BUS_HUB : BUS_CLIENT;
}

static void retry_later(struct bus_client *client)
{
	timer_start(&client->retry, client->retry_delay);
	client->retry_delay = MIN(2 * client->retry_delay, LONGEST_RETRY);
}

static void connection_free(struct connection *connection)
{
	if (connection->server) {
		LIST_REMOVE(connection, sibling);
		connection->server->connection_count--;
	} else {
		connection->client->connection = NULL;
		retry_later(connection->client);
	}
	bus_link_free(connection->link);
	channel_free(connection->channel);
	free(connection);
}

static void on_closed(void *context, const char *reason)
{
	struct connection *connection = context;

	log_info("bus-closed", "%s: %s",
		 connection->link ? bus_link_peer(connection->link) : "a new connection", reason);
	connection_free(connection);
}

static void send_batches(void *context)
{
	struct connection *connection = context;
	struct arena arena = { 0 };
	const Weft__Batch *batch;

	if (!connection->link)
		return;
	if (bus_link_overrun(connection->link)) {
		on_closed(connection, "too far behind");
		return;
	}
	while (!channel_congested(connection->channel) &&
	       (batch = bus_link_pull(connection->link, &arena))) {
		channel_send(connection->channel, &batch->base);
		arena_reset(&arena);
	}
	arena_free(&arena);
}

/* A restarted daemon can connect before we have seen its predecessor's socket close. */
static void replace_namesake(struct bus_server *server, const char *name)
{
	struct connection *other, *next;

	LIST_FOREACH_SAFE(other, &server->connections, sibling, next)
		if (other->link && strcmp(bus_link_peer(other->link), name) == 0)
			on_closed(other, "replaced by a new connection");
}

static void on_greeted(void *context, const Weft__Hello *hello)
{
	struct connection *connection = context;

	if (connection->server)
		replace_namesake(connection->server, hello->name);
	else
		connection->client->retry_delay = FIRST_RETRY;
	connection->link = bus_link_new(connection->bus, role_of(connection), hello,
					(struct bus_transport){ send_batches, connection });
	if (!connection->link)
		on_closed(connection, "its name is empty, too long or ours");
}

static void on_batch(void *context, const void *batch)
{
	struct connection *connection = context;

	if (!bus_link_receive(connection->link, batch))
		on_closed(connection, "malformed object");
}

static struct connection *connection_new(struct loop *loop, int descriptor, struct connection owner)
{
	static const struct channel_class class = {
		.receives = &weft__batch__descriptor,
		.greeted = on_greeted,
		.received = on_batch,
		.drained = send_batches,
		.closed = on_closed,
	};
	struct connection *connection = xmemdup(&owner, sizeof(owner));
	Weft__Hello hello = bus_link_hello(connection->bus, role_of(connection));

	connection->channel = channel_new(loop, descriptor, &hello, &class, connection);
	return connection;
}

static void on_accepted(void *context, int descriptor)
{
	struct bus_server *server = context;

	if (server->connection_count == CONNECTION_LIMIT) {
		log_warning("bus-refused", "the limit is %d connections", CONNECTION_LIMIT);
		close(descriptor);
		return;
	}
	struct connection *connection =
		connection_new(server->loop, descriptor,
			       (struct connection){ .bus = server->bus, .server = server });

	LIST_INSERT_HEAD(&server->connections, connection, sibling);
	server->connection_count++;
}

struct bus_server *bus_server_new(struct loop *loop, struct bus *bus, const char *run_directory)
{
	struct bus_server *server = NEW(struct bus_server);

	server->loop = loop;
	server->bus = bus;
	server->listener =
		listener_new(loop, run_directory, BUS_SOCKET_NAME, 0600, on_accepted, server);
	if (server->listener)
		return server;
	free(server);
	return NULL;
}

void bus_server_free(struct bus_server *server)
{
	if (!server)
		return;
	while (!LIST_EMPTY(&server->connections))
		connection_free(LIST_FIRST(&server->connections));
	listener_free(server->listener);
	free(server);
}

static void try_connecting(struct timer *timer)
{
	struct bus_client *client = CONTAINER_OF(timer, struct bus_client, retry);
	int descriptor = socket_connect(client->run_directory, BUS_SOCKET_NAME);

	if (descriptor < 0)
		retry_later(client);
	else
		client->connection =
			connection_new(client->loop, descriptor,
				       (struct connection){ .bus = client->bus, .client = client });
}

struct bus_client *bus_client_new(struct loop *loop, struct bus *bus, const char *run_directory)
{
	struct bus_client *client = NEW(struct bus_client);

	client->loop = loop;
	client->bus = bus;
	client->run_directory = xstrdup(run_directory);
	client->retry_delay = FIRST_RETRY;
	timer_init(&client->retry, loop_clock(loop), try_connecting);
	timer_start(&client->retry, 0);
	return client;
}

void bus_client_free(struct bus_client *client)
{
	if (!client)
		return;
	if (client->connection) {
		Weft__Batch last = WEFT__BATCH__INIT;

		last.goodbye = true;
		channel_send(client->connection->channel, &last.base);
		channel_flush(client->connection->channel, GOODBYE_PATIENCE);
		connection_free(client->connection);
	}
	timer_stop(&client->retry);
	free(client->run_directory);
	free(client);
}
