#include "lib/coop_role.h"

#include <string.h>

#include "lib/interface.h"
#include "lib/message.h"

static struct ip_address loopback_address(const Weft__Config *config, const char *name,
					  enum ip_family family)
{
	const Weft__InterfaceConfig *loopback = name ? interface_find(config, name) : NULL;

	if (loopback && family == IP_V4)
		return prefix_from_field(loopback->ip_address).address;
	if (loopback && loopback->n_ipv6_addresses > 0)
		return prefix_from_field(loopback->ipv6_addresses[0]).address;
	return (struct ip_address){ 0 };
}

bool coop_is_oracle_address(const Weft__CoopConfig *coop, const struct ip_address *address)
{
	for (size_t i = 0; i < coop->n_oracles; i++) {
		struct ip_address oracle = ip_from_field(coop->oracles[i]);

		if (ip_equal(&oracle, address))
			return true;
	}
	return false;
}

const Weft__NveConfig *coop_tunnel_endpoint(const Weft__Config *config)
{
	const Weft__InterfaceConfig *interface = interface_find(config, "nve1");
	const Weft__NveConfig *nve = interface ? interface->nve : NULL;

	return nve && nve->host_reachability_coop ? nve : NULL;
}

bool coop_has_trees_in(const Weft__Config *config, const Weft__IsisConfig *process)
{
	const char *source = config->coop ? config->coop->source_interface : NULL;
	const Weft__InterfaceConfig *loopback = source ? interface_find(config, source) : NULL;
	const Weft__IsisInterfaceConfig *circuit = loopback ? loopback->isis : NULL;
	const char *tag = circuit ? circuit->ipv4_process ?: circuit->ipv6_process : NULL;

	return config->features && config->features->coop && config->n_isis > 0 &&
	       strcmp(process->tag, tag ?: config->isis[0]->tag) == 0;
}

struct coop_identity coop_identity_of(const Weft__Config *config)
{
	const Weft__CoopConfig *coop = config->coop;
	const Weft__NveConfig *nve = coop_tunnel_endpoint(config);

	if (!coop || coop->n_oracles == 0)
		return (struct coop_identity){ .lacks = "an oracle line under coop" };

	struct ip_address address = loopback_address(config, coop->source_interface,
						     ip_from_field(coop->oracles[0]).family);

	if (address.family == IP_NONE)
		return (struct coop_identity){
			.lacks = "a source-interface with an address of the oracles' family"
		};
	if (coop_is_oracle_address(coop, &address))
		return (struct coop_identity){ COOP_ORACLE, .address = address };

	const char *source = nve ? nve->source_interface : NULL;
	struct ip_address vtep = loopback_address(config, source, IP_V4);

	if (vtep.family == IP_NONE)
		vtep = loopback_address(config, source, IP_V6);
	if (vtep.family == IP_NONE)
		return (struct coop_identity){
			.lacks = "an oracle's address, or nve1 with an address and "
				 "host-reachability protocol coop"
		};
	return (struct coop_identity){ COOP_LEAF, address, .vtep = vtep };
}
