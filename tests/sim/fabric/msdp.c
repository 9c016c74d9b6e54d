/*
 * tests/sim/fabric/msdp.c - MSDP over the simulated TCP, from the default VRF's loopback0.
 */
#include "tests/sim/fabric/switch.h"

static void *accept_call(void *context, struct tcp_socket *socket, const struct ip_address *remote)
{
	const struct sim_switch *self = context;

	return msdp_accept(self->multicast->msdp, "", socket, remote);
}

static void connected(void *peer)
{
	msdp_connected(peer);
}

static void received(void *peer, const void *bytes, size_t size)
{
	msdp_received(peer, cursor_over(bytes, size));
}

static void writable(void *peer UNUSED)
{
}

static void closed(void *peer, const char *reason)
{
	msdp_closed(peer, reason);
}

/* A simulated host has one port, so a switch cannot speak both this and BGP. */
static void listen_in(void *context, const char *vrf UNUSED, bool wanted)
{
	static const struct tcp_handlers handlers = { accept_call, connected, received, writable,
						      closed };
	struct sim_switch *self = context;

	if (!self->msdp_host) {
		struct ip_address address =
			prefix_from_field(interface_find(self->config, "loopback0")->ip_address)
				.address;

		self->msdp_host = tcp_host_new(self->network, &address);
	}
	tcp_listen(self->msdp_host, wanted ? &handlers : NULL, self);
}

static void *connect_to(void *context, struct msdp_peer *peer, const char *vrf UNUSED,
			const struct ip_address *from UNUSED, const struct ip_address *to)
{
	const struct sim_switch *self = context;

	return tcp_connect(self->msdp_host, to, peer);
}

static bool send_bytes(void *socket, struct cursor bytes)
{
	return tcp_send(socket, bytes.at, bytes.left) == bytes.left;
}

static void close_socket(void *socket)
{
	tcp_close(socket);
}

struct msdp_transport sim_msdp_transport(struct sim_switch *self)
{
	return (struct msdp_transport){ listen_in, connect_to, send_bytes, close_socket, self };
}
