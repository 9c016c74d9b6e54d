#include "bgpd/vrf/hosts.h"

#include "bgpd/unicast/provenance.h"

struct host_key {
	struct vrf_name vrf;
	struct ip_address address;
};

/* While an address moves to another MAC, both bindings may exist. */
struct local_host {
	struct hash_node node;
	struct host_key key;
	int bindings;
};

static const char *find_route_map(const Weft__BgpUnicastConfig *config)
{
	for (size_t i = 0; i < config->n_redistributions; i++)
		if (config->redistributions[i]->source ==
		    WEFT__BGP_UNICAST_CONFIG__REDISTRIBUTION__SOURCE__HOSTS)
			return config->redistributions[i]->route_map;
	return NULL;
}

static void declare(struct tenants *vrfs, const struct local_host *host)
{
	static const struct provenance provenance = { .kind = PROVENANCE_LOCAL_HOST };
	const struct tenant *vrf = hash_find(&vrfs->by_name, &host->key.vrf);

	if (!vrf)
		return;

	struct unicast *unicast = tenant_unicast(vrf, host->key.address.family);
	struct own_route own = { .source = vrfs->host_source,
				 .facts.prefix = prefix_of_host(&host->key.address),
				 .route_map = find_route_map(unicast->config),
				 .data = cursor_over(&provenance, sizeof(provenance)) };

	attribute_put_origin(&own.attributes, ORIGIN_INCOMPLETE);
	if (own.route_map && host->bindings > 0)
		unicast_announce(unicast, &own);
	else
		unicast_withdraw(unicast, &own.facts.prefix, own.source);
}

void local_hosts_count(struct tenants *vrfs, const struct vrf_name *vrf,
		       const struct ip_address *address, int change)
{
	struct host_key key = { *vrf, *address };
	struct local_host *host = hash_find(&vrfs->local_hosts, &key);

	if (vrf->text[0] == '\0' || next_hop_needs_link(address))
		return;
	if (!host) {
		host = NEW(struct local_host);
		host->key = key;
		hash_insert(&vrfs->local_hosts, host);
	}
	host->bindings += change;
	declare(vrfs, host);
	if (host->bindings == 0) {
		hash_remove(&vrfs->local_hosts, host);
		free(host);
	}
}

void local_hosts_follow_settings(struct tenants *vrfs)
{
	HASH_FOR_EACH(struct local_host, host, &vrfs->local_hosts)
		declare(vrfs, host);
}

void local_hosts_init(struct tenants *vrfs)
{
	vrfs->local_hosts = HASH_TABLE(struct local_host, node, key);
	vrfs->host_source = source_new((struct bgp_source){ .kind = SOURCE_LOCAL });
}

void local_hosts_free(struct tenants *vrfs)
{
	HASH_FOR_EACH(struct local_host, host, &vrfs->local_hosts) {
		hash_remove(&vrfs->local_hosts, host);
		free(host);
	}
	source_release(vrfs->host_source);
}
