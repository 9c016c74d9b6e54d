/*
 * lib/inet_socket.h - the addresses and common options of IPv4 and IPv6 sockets.
 */
#pragma once

#include <netinet/in.h>

#include "lib/address.h"

union socket_address {
	struct sockaddr any;
	struct sockaddr_in ipv4;
	struct sockaddr_in6 ipv6;
};

/* The interface index is for a link-local IPv6 address. */
union socket_address socket_address_make(const struct ip_address *address, uint16_t port,
					 uint32_t ifindex);
/* ::ffff:A.B.C.D becomes IPv4. */
struct ip_address socket_address_ip(const union socket_address *address);

/* For options that the socket can do without, or that do not apply to every family. */
void socket_prefer(int descriptor, int level, int name, int value);
/* A protocol's TCP session: marked as network control, and sent without delay. */
void socket_tune_session(int descriptor);
/* Close a descriptor without losing the error that made us give it up. */
void socket_abandon(int descriptor);
