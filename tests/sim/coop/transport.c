#include "tests/sim/coop/transport.h"

static void *dial(void *host, struct coop_session *session, UNUSED const struct ip_address *source,
		  const struct ip_address *destination)
{
	return tcp_connect(*(struct tcp_host **)host, destination, session);
}

static size_t send_bytes(void *socket, const void *bytes, size_t size)
{
	return tcp_send(socket, bytes, size);
}

static void hang_up(void *socket)
{
	tcp_close(socket);
}

static void *on_accept(void *coop, struct tcp_socket *socket, const struct ip_address *remote)
{
	return coop_accept(coop, socket, remote);
}

static void on_connected(void *session)
{
	coop_connected(session);
}

static void on_received(void *session, const void *bytes, size_t size)
{
	coop_received(session, bytes, size);
}

static void on_writable(void *session)
{
	coop_writable(session);
}

static void on_closed(void *session, const char *reason)
{
	coop_closed(session, reason);
}

struct coop_transport coop_transport_on(struct tcp_host **host)
{
	return (struct coop_transport){ dial, send_bytes, hang_up, host };
}

void coop_listen_on(struct tcp_host *host, struct coop *coop)
{
	static const struct tcp_handlers handlers = { on_accept, on_connected, on_received,
						      on_writable, on_closed };

	tcp_listen(host, &handlers, coop);
}
