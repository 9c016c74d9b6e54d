/*
 * fwdd/linux/netlink.c - one socket, and a batch of messages that wait to be sent on it.
 *
 * The kernel carries out a request within the call that sends it, so nothing here waits. No
 * request asks for an acknowledgement: silence is success.
 */
#include "fwdd/linux/netlink.h"

#include <errno.h>
#include <string.h>

#include "lib/memory.h"

/* Few enough that the socket has room for a refusal of each. */
#define BATCH_MESSAGES 64
#define BATCH_BYTES    (16 << 10)
/* The longest request is a route with 64 IPv6 paths. */
#define REQUEST_LIMIT (4 << 10)
#define REPLY_LIMIT   (32 << 10)

struct netlink {
	struct mnl_socket *socket;
	int refusal; /* Of a queued message. */
	size_t queued_messages;
	size_t queued_bytes;
	_Alignas(struct nlmsghdr) char batch[BATCH_BYTES + REQUEST_LIMIT];
	_Alignas(struct nlmsghdr) char reply[REPLY_LIMIT];
};

struct netlink *netlink_new(void)
{
	struct mnl_socket *socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);

	if (!socket)
		return NULL;
	if (mnl_socket_bind(socket, 0, MNL_SOCKET_AUTOPID) < 0) {
		mnl_socket_close(socket);
		return NULL;
	}
	struct netlink *netlink = NEW(struct netlink);

	netlink->socket = socket;
	return netlink;
}

void netlink_free(struct netlink *netlink)
{
	if (netlink)
		mnl_socket_close(netlink->socket);
	free(netlink);
}

uint32_t netlink_port(const struct netlink *netlink)
{
	return mnl_socket_get_portid(netlink->socket);
}

static struct nlmsghdr *open_message(struct netlink *netlink)
{
	return (struct nlmsghdr *)(netlink->batch + netlink->queued_bytes);
}

struct nlmsghdr *netlink_begin(struct netlink *netlink, uint16_t type, uint16_t flags,
			       const void *header, size_t size)
{
	struct nlmsghdr *message = mnl_nlmsg_put_header(open_message(netlink));

	message->nlmsg_type = type;
	message->nlmsg_flags = NLM_F_REQUEST | flags;
	memcpy(mnl_nlmsg_put_extra_header(message, size), header, size);
	return message;
}

/* Removing what has gone already is no failure. */
static int refusal_in(const struct nlmsghdr *reply)
{
	const struct nlmsgerr *answer = mnl_nlmsg_get_payload(reply);

	return reply->nlmsg_type != NLMSG_ERROR || answer->error == -ESRCH ? 0 : -answer->error;
}

static int exchange(struct netlink *netlink, const void *requests, size_t size)
{
	int refusal = 0;

	if (mnl_socket_sendto(netlink->socket, requests, size) < 0)
		return errno;
	for (;;) {
		if (mnl_socket_recvfrom(netlink->socket, netlink->reply, REPLY_LIMIT) > 0)
			refusal = refusal ?: refusal_in((struct nlmsghdr *)netlink->reply);
		else if (errno == ENOBUFS)
			refusal = ENOBUFS;
		else
			return refusal;
	}
}

int netlink_call(struct netlink *netlink)
{
	const struct nlmsghdr *message = open_message(netlink);

	return exchange(netlink, message, message->nlmsg_len);
}

static void send_batch(struct netlink *netlink)
{
	if (netlink->queued_messages == 0)
		return;
	int refusal = exchange(netlink, netlink->batch, netlink->queued_bytes);

	netlink->refusal = netlink->refusal ?: refusal;
	netlink->queued_messages = netlink->queued_bytes = 0;
}

void netlink_queue(struct netlink *netlink)
{
	netlink->queued_bytes += open_message(netlink)->nlmsg_len;
	if (++netlink->queued_messages == BATCH_MESSAGES || netlink->queued_bytes >= BATCH_BYTES)
		send_batch(netlink);
}

int netlink_flush(struct netlink *netlink)
{
	send_batch(netlink);

	int refusal = netlink->refusal;

	netlink->refusal = 0;
	return refusal;
}

/* Not mnl_cb_run(), which leaves the rest of an interrupted dump in the socket. */
bool netlink_dump(struct netlink *netlink, uint16_t type, netlink_visitor *visit, void *context)
{
	const struct ifinfomsg every_family = { 0 }; /* The longest of the fixed headers. */
	bool consistent = true;
	int size;

	send_batch(netlink);

	const struct nlmsghdr *message =
		netlink_begin(netlink, type, NLM_F_DUMP, &every_family, sizeof(every_family));

	if (mnl_socket_sendto(netlink->socket, message, message->nlmsg_len) < 0)
		return false;
	while ((size = mnl_socket_recvfrom(netlink->socket, netlink->reply, REPLY_LIMIT)) > 0) {
		for (message = (struct nlmsghdr *)netlink->reply; mnl_nlmsg_ok(message, size);
		     message = mnl_nlmsg_next(message, &size)) {
			consistent &= !(message->nlmsg_flags & NLM_F_DUMP_INTR);
			if (message->nlmsg_type == NLMSG_DONE || message->nlmsg_type == NLMSG_ERROR)
				return consistent && *(int *)mnl_nlmsg_get_payload(message) == 0;
			visit(context, message);
		}
	}
	return false;
}

void netlink_index(const void *bytes, size_t size, const struct nlattr **attributes, size_t count)
{
	const char *end = (const char *)bytes + size;

	memset(attributes, 0, count * sizeof(*attributes));
	for (const struct nlattr *at = bytes; mnl_attr_ok(at, end - (const char *)at);
	     at = mnl_attr_next(at))
		if (mnl_attr_get_type(at) < count)
			attributes[mnl_attr_get_type(at)] = at;
}

const void *netlink_parse(const struct nlmsghdr *message, size_t header_size,
			  const struct nlattr **attributes, size_t count)
{
	size_t size = mnl_nlmsg_get_payload_len(message);

	if (size < MNL_ALIGN(header_size))
		return NULL;
	netlink_index(mnl_nlmsg_get_payload_offset(message, header_size),
		      size - MNL_ALIGN(header_size), attributes, count);
	return mnl_nlmsg_get_payload(message);
}

uint32_t netlink_number(const struct nlattr *attribute)
{
	if (!attribute)
		return 0;
	return mnl_attr_get_payload_len(attribute) == 1 ? mnl_attr_get_u8(attribute)
							: mnl_attr_get_u32(attribute);
}

struct ip_address netlink_address(const struct nlattr *attribute)
{
	if (!attribute)
		return (struct ip_address){ 0 };
	return ip_from_bytes(mnl_attr_get_payload(attribute), mnl_attr_get_payload_len(attribute));
}

void netlink_put_address(struct nlmsghdr *message, uint16_t type, const struct ip_address *address)
{
	mnl_attr_put(message, type, ip_size(address), address->bytes);
}

uint8_t netlink_family(const struct ip_address *address)
{
	return address->family == IP_V6 ? AF_INET6 : AF_INET;
}
