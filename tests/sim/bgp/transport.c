/*
 * tests/sim/bgp/transport.c - the speaker's transport calls, and the simulated TCP's, joined.
 */
#include "tests/sim/bgp/transport.h"

#include "bgpd/connection.h"

/* While this is set, speakers' last words go unheard. */
static bool crashing;

static void *dial(void *host, struct bgp_connection *connection,
		  UNUSED const struct ip_address *source, const struct bgp_endpoint *destination,
		  UNUSED const struct bgp_protection *protection)
{
	return tcp_connect(host, &destination->address, connection);
}

static bool protect(UNUSED void *socket, UNUSED const struct bgp_protection *protection)
{
	return true;
}

static bool require_keys(UNUSED void *host, UNUSED const struct bgp_key *keys, size_t count)
{
	return count == 0;
}

static void introduce(UNUSED void *host, UNUSED uint32_t ifindex)
{
}

static size_t send_bytes(void *socket, const void *bytes, size_t size)
{
	return crashing ? size : tcp_send(socket, bytes, size);
}

static void hang_up(void *socket)
{
	tcp_close(socket);
}

static void *on_accept(void *bgp, struct tcp_socket *socket, const struct ip_address *remote)
{
	return bgp_accept(bgp, socket, &(struct bgp_endpoint){ .address = *remote });
}

static void on_connected(void *owner)
{
	struct bgp_connection *connection = owner;
	const struct tcp_host *host = connection->stream.transport->context;

	bgp_connected(connection, &host->address);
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

static const struct tcp_handlers handlers = { on_accept, on_connected, on_received, on_writable,
					      on_closed };

static struct bgp_transport transport_of(struct tcp_host *host);

static bool enter_vrf(void *context, UNUSED const char *vrf, struct bgp *speaker,
		      struct bgp_transport *transport)
{
	struct tcp_host *home = context, *host;
	struct ip_address address = home->address;

	address.bytes[3] += TENANT_HOST_OFFSET;
	LIST_FOREACH(host, &home->network->hosts, link)
		if (ip_equal(&host->address, &address))
			break;
	if (!host)
		host = tcp_host_new(home->network, &address);
	tcp_listen(host, &handlers, speaker);
	*transport = transport_of(host);
	return true;
}

static void leave_vrf(void *host)
{
	tcp_listen(host, NULL, NULL);
}

static struct bgp_transport transport_of(struct tcp_host *host)
{
	return (struct bgp_transport){ dial,	  protect,   send_bytes, hang_up, require_keys,
				       introduce, enter_vrf, leave_vrf,	 host };
}

struct bgp *bgp_start_on_host(struct tcp_host *host, struct bus *bus, uint64_t seed)
{
	struct bgp *bgp = bgp_new(host->network->clock, bus, seed, transport_of(host));

	tcp_listen(host, &handlers, bgp);
	return bgp;
}

void bgp_stop_on_host(struct tcp_host *host, struct bgp *bgp)
{
	bgp_free(bgp);
	tcp_listen(host, NULL, NULL);
}

void bgp_crash_on_host(struct tcp_host *host, struct bgp *bgp)
{
	crashing = true;
	bgp_stop_on_host(host, bgp);
	crashing = false;
}
