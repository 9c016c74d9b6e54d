/*
 * bgpd/io/socket.h - socket addresses, and the options that guard a session.
 */
#pragma once

#include "bgpd/bgp.h"
#include "lib/inet_socket.h"

union socket_address socket_address_of(const struct bgp_endpoint *endpoint, uint16_t port);
struct bgp_endpoint socket_endpoint(const union socket_address *address);

/* These two return false with errno set. An empty secret removes the key. */
bool socket_set_key(int descriptor, const struct bgp_key *key);
bool socket_protect(int descriptor, const struct ip_address *remote,
		    const struct bgp_protection *protection);
/* Of an accepted call's SYN, if its listener has TCP_SAVE_SYN. The highest if it is unknown. */
uint8_t socket_first_ttl(int descriptor);
