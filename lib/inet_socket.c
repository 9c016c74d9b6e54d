#include "lib/inet_socket.h"

#include <errno.h>
#include <netinet/ip.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

union socket_address socket_address_make(const struct ip_address *address, uint16_t port,
					 uint32_t ifindex)
{
	union socket_address result = { .ipv6 = { .sin6_port = htons(port),
						  .sin6_scope_id = ifindex } };

	result.any.sa_family = address->family == IP_V4 ? AF_INET : AF_INET6;
	if (address->family == IP_V4)
		memcpy(&result.ipv4.sin_addr, address->bytes, 4);
	else
		memcpy(&result.ipv6.sin6_addr, address->bytes, 16);
	return result;
}

struct ip_address socket_address_ip(const union socket_address *address)
{
	const struct in6_addr *ipv6 = &address->ipv6.sin6_addr;

	if (address->any.sa_family == AF_INET)
		return ip_from_bytes(&address->ipv4.sin_addr, 4);
	return IN6_IS_ADDR_V4MAPPED(ipv6) ? ip_from_bytes(&ipv6->s6_addr[12], 4)
					  : ip_from_bytes(ipv6, 16);
}

void socket_prefer(int descriptor, int level, int name, int value)
{
	setsockopt(descriptor, level, name, &value, sizeof(value));
}

void socket_tune_session(int descriptor)
{
	socket_prefer(descriptor, IPPROTO_IP, IP_TOS, IPTOS_CLASS_CS6);
	socket_prefer(descriptor, IPPROTO_IPV6, IPV6_TCLASS, IPTOS_CLASS_CS6);
	socket_prefer(descriptor, IPPROTO_TCP, TCP_NODELAY, 1);
}

void socket_abandon(int descriptor)
{
	int error = errno;

	close(descriptor);
	errno = error;
}
