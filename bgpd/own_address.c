#include "bgpd/own_address.h"

#include <string.h>

#include "lib/message.h"
#include "lib/vector.h"

struct address_pair {
	struct ip_address address;
	struct ip_address other;
};

static void add_pair(struct own_addresses *addresses, const Weft__Prefix *address,
		     const Weft__Prefix *other)
{
	VECTOR_APPEND(addresses, (struct address_pair){ prefix_from_field(address).address,
							prefix_from_field(other).address });
}

void own_addresses_read(struct own_addresses *addresses, const Weft__Config *config,
			const char *vrf)
{
	addresses->count = 0;
	for (size_t i = 0; i < config->n_interfaces; i++) {
		const Weft__InterfaceConfig *interface = config->interfaces[i];

		if (!interface->ip_address || interface->n_ipv6_addresses == 0 ||
		    strcmp(interface->vrf ? interface->vrf : "", vrf) != 0)
			continue;
		add_pair(addresses, interface->ip_address, interface->ipv6_addresses[0]);
		for (size_t j = 0; j < interface->n_secondary_addresses; j++)
			add_pair(addresses, interface->secondary_addresses[j],
				 interface->ipv6_addresses[0]);
		for (size_t j = 0; j < interface->n_ipv6_addresses; j++)
			add_pair(addresses, interface->ipv6_addresses[j], interface->ip_address);
	}
}

void own_addresses_free(struct own_addresses *addresses)
{
	VECTOR_FREE(addresses);
}

struct ip_address own_address_beside(const struct own_addresses *addresses,
				     const struct ip_address *local, enum ip_family family)
{
	if (local->family == family)
		return *local;
	VECTOR_FOR_EACH(pair, addresses)
		if (ip_equal(&pair->address, local))
			return pair->other;
	return (struct ip_address){ 0 };
}
