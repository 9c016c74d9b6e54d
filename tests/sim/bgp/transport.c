/*
 * tests/sim/bgp/transport.c - the speaker's transport calls, and the simulated TCP's, joined.
 */
#include "tests/sim/bgp/transport.h"

static void *dial(void *host, struct bgp_connection *connection,
		  UNUSED const struct ip_address *source, const struct ip_address *destination)
{
	return tcp_connect(host, destination, connection);
}

static size_t send_bytes(void *socket, const void *bytes, size_t size)
{
	return tcp_send(socket, bytes, size);
}

static void hang_up(void *socket)
{
	tcp_close(socket);
}

static void *on_accept(void *bgp, struct tcp_socket *socket, const struct ip_address *remote)
{
	return bgp_accept(bgp, socket, remote);
}

static void on_connected(void *connection)
{
	bgp_connected(connection);
}

static void on_received(void *connection, const void *bytes, size_t size)
{
	bgp_received(connection, bytes, size);
}

static void on_writable(void *connection)
{
	bgp_writable(connection);
}

static void on_closed(void *connection, const char *reason)
{
	bgp_closed(connection, reason);
}

struct bgp *bgp_start_on_host(struct tcp_host *host, struct bus *bus, uint64_t seed)
{
	static const struct tcp_handlers handlers = { on_accept, on_connected, on_received,
						      on_writable, on_closed };
	struct bgp *bgp = bgp_new(host->network->clock, bus, seed,
				  (struct bgp_transport){ dial, send_bytes, hang_up, host });

	tcp_listen(host, &handlers, bgp);
	return bgp;
}

void bgp_stop_on_host(struct tcp_host *host, struct bgp *bgp)
{
	bgp_free(bgp);
	tcp_listen(host, NULL, NULL);
}
