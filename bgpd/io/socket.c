#include "bgpd/io/socket.h"

#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/tcp.h>
#include <string.h>

union socket_address socket_address_of(const struct bgp_endpoint *endpoint, uint16_t port)
{
	return socket_address_make(&endpoint->address, port, endpoint->ifindex);
}

struct bgp_endpoint socket_endpoint(const union socket_address *address)
{
	struct ip_address ip = socket_address_ip(address);

	return (struct bgp_endpoint){ ip, ip.family == IP_V6 ? address->ipv6.sin6_scope_id : 0 };
}

static bool set_option(int descriptor, int level, int name, int value)
{
	return setsockopt(descriptor, level, name, &value, sizeof(value)) == 0;
}

/* An IPv6 socket knows an IPv4 address as ::ffff:A.B.C.D. */
static struct ip_address as_socket_knows_it(int descriptor, const struct ip_address *address)
{
	struct ip_address mapped = { IP_V6, { [10] = 0xff, 0xff } };
	int domain = AF_INET;

	getsockopt(descriptor, SOL_SOCKET, SO_DOMAIN, &domain, &(socklen_t){ sizeof(domain) });
	memcpy(&mapped.bytes[12], address->bytes, 4);
	return address->family == IP_V4 && domain == AF_INET6 ? mapped : *address;
}

bool socket_set_key(int descriptor, const struct bgp_key *key)
{
	struct bgp_endpoint callers = { .address = as_socket_knows_it(descriptor,
								      &key->callers.address) };
	union socket_address address = socket_address_of(&callers, 0);
	struct tcp_md5sig option = {
		.tcpm_flags = TCP_MD5SIG_FLAG_PREFIX,
		.tcpm_prefixlen = key->callers.length,
		.tcpm_keylen = key->secret.size,
	};

	memcpy(&option.tcpm_addr, &address, sizeof(address));
	memcpy(option.tcpm_key, key->secret.bytes, key->secret.size);
	return setsockopt(descriptor, IPPROTO_TCP, TCP_MD5SIG_EXT, &option, sizeof(option)) == 0;
}

bool socket_protect(int descriptor, const struct ip_address *remote,
		    const struct bgp_protection *protection)
{
	struct bgp_key key = { prefix_of_host(remote), protection->key };

	if (key.secret.size > 0 && !socket_set_key(descriptor, &key))
		return false;
	if (remote->family == IP_V4)
		return set_option(descriptor, IPPROTO_IP, IP_TTL, protection->ttl) &&
		       set_option(descriptor, IPPROTO_IP, IP_MINTTL, protection->least_ttl);
	return set_option(descriptor, IPPROTO_IPV6, IPV6_UNICAST_HOPS, protection->ttl) &&
	       set_option(descriptor, IPPROTO_IPV6, IPV6_MINHOPCOUNT, protection->least_ttl);
}

uint8_t socket_first_ttl(int descriptor)
{
	uint8_t headers[512];
	socklen_t size = sizeof(headers);

	/* Linux keeps nothing of a SYN that it answered with a cookie. */
	if (getsockopt(descriptor, IPPROTO_TCP, TCP_SAVED_SYN, headers, &size) < 0 || size == 0)
		return MAXTTL;
	return headers[headers[0] >> 4 == IPVERSION ? offsetof(struct iphdr, ttl)
						    : offsetof(struct ip6_hdr, ip6_hlim)];
}
