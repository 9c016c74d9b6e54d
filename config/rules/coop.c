#include "config/rules/coop.h"

#include "lib/coop_role.h"
#include "lib/interface.h"
#include "lib/key_chain.h"
#include "lib/message.h"

static void validate_oracles(struct validation *validation, const Weft__CoopConfig *coop)
{
	if (coop->n_oracles > COOP_ORACLE_LIMIT)
		validation_error(validation, &coop->base, "oracles", "there can be %d oracles",
				 COOP_ORACLE_LIMIT);
	for (size_t i = 0; i < coop->n_oracles; i++) {
		struct ip_address address = ip_from_field(coop->oracles[i]);

		if (!ip_is_unicast(&address) || ip_is_link_local(&address))
			validation_error(validation, &coop->base, "oracles",
					 "%s cannot be an oracle's address",
					 ip_format(&address).text);
		else if (coop->oracles[i].len != coop->oracles[0].len)
			validation_error(validation, &coop->base, "oracles",
					 "the oracles' addresses must be of one family");
	}
}

static void validate_proxy(struct validation *validation, const Weft__CoopConfig *coop)
{
	struct ip_address proxy = ip_from_field(coop->proxy_address);

	if (coop->has_proxy_address && (!ip_is_unicast(&proxy) || ip_is_link_local(&proxy)))
		validation_error(validation, &coop->base, "proxy_address",
				 "%s cannot be the proxy address", ip_format(&proxy).text);
	if (coop_is_oracle_address(coop, &proxy))
		validation_error(validation, &coop->base, "proxy_address",
				 "all oracles share the proxy address, so it cannot be one's own");
}

/* A leaf asks only its own hosts, so the proxy is its one way to route to another's. */
static void validate_way_to_proxy(struct validation *validation, const Weft__Config *config)
{
	struct coop_identity identity = coop_identity_of(config);
	struct ip_address proxy = ip_from_field(config->coop->proxy_address);

	if (identity.role == COOP_LEAF && proxy.family != identity.vtep.family)
		validation_dormant(
			validation, &config->coop->base, proxy.family ? "proxy_address" : "oracles",
			"without a proxy-address of the family of the VTEP %s, nothing is "
			"routed to the hosts of other leaves",
			ip_format(&identity.vtep).text);
}

static void validate_names(struct validation *validation, const Weft__Config *config)
{
	const Weft__CoopConfig *coop = config->coop;

	if (coop->source_interface && !interface_find(config, coop->source_interface))
		validation_dormant(validation, &coop->base, "source_interface",
				   "COOP takes its address from %s, which is not configured",
				   coop->source_interface);
	if (coop->key_chain && !key_chain_find(config, coop->key_chain))
		validation_dormant(validation, &coop->base, "key_chain",
				   "key chain %s is not defined", coop->key_chain);
}

/* The field by which a member chooses how it floods, or NULL. */
static const char *flooding_field(const Weft__NveConfig__Member *member)
{
	if (member->static_replication)
		return "static_replication";
	if (member->has_group)
		return "group";
	return member->ingress_replication_bgp ? "ingress_replication_bgp" : NULL;
}

static void validate_members(struct validation *validation, const Weft__NveConfig *nve)
{
	for (size_t i = 0; i < nve->n_members; i++)
		if (flooding_field(nve->members[i]))
			validation_error(
				validation, &nve->members[i]->base, flooding_field(nve->members[i]),
				"with COOP, VNI %u floods to the VTEPs that the oracles name",
				nve->members[i]->vni);
}

void coop_validate(struct validation *validation, const Weft__Config *config)
{
	const Weft__NveConfig *nve = coop_tunnel_endpoint(config);

	if (nve && nve->host_reachability_bgp)
		validation_error(validation, &nve->base, "host_reachability_coop",
				 "nve1 finds hosts by BGP or by COOP, not by both");
	if (nve)
		validate_members(validation, nve);
	if (!config->coop)
		return;
	validate_oracles(validation, config->coop);
	validate_proxy(validation, config->coop);
	validate_way_to_proxy(validation, config);
	validate_names(validation, config);
	if (nve && coop_identity_of(config).role == COOP_ORACLE)
		validation_unsupported(validation, &nve->base, "host_reachability_coop",
				       "an oracle cannot be a leaf as well");
}
