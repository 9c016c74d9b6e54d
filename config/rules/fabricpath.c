#include "config/rules/fabricpath.h"

#include "config/rules/isis.h"

/* The default topology is one of them. */
#define TOPOLOGY_LIMIT 8

static bool has_topology(const Weft__Config *config, uint32_t id)
{
	for (size_t i = 0; config->fabricpath && i < config->fabricpath->n_topologies; i++)
		if (config->fabricpath->topologies[i]->id == id)
			return true;
	return false;
}

static void validate_topology(struct validation *validation,
			      const Weft__FabricpathTopologyConfig *topology)
{
	for (size_t i = 0; i < topology->n_vlans; i++) {
		const Weft__FabricpathTopologyConfig *other =
			validation_claim(validation, "topology-vlan", &topology->vlans[i],
					 sizeof(topology->vlans[i]), topology);

		if (other) {
			validation_error(validation, &topology->base, "vlans",
					 "VLAN %u is in both topology %u and topology %u",
					 topology->vlans[i], other->id, topology->id);
			return;
		}
	}
}

static void validate_domain(struct validation *validation, const Weft__Config *config,
			    const Weft__FabricpathDomainConfig *domain)
{
	isis_validate_key_chain(validation, config, domain->level);
	for (size_t i = 0; i < domain->n_topologies; i++)
		if (!has_topology(config, domain->topologies[i]->id))
			validation_dormant(validation, &domain->topologies[i]->base, NULL,
					   "there is no fabricpath topology %u",
					   domain->topologies[i]->id);
}

static void validate_port(struct validation *validation, const Weft__Config *config,
			  const Weft__InterfaceConfig *port)
{
	const Weft__FabricpathInterfaceConfig *settings = port->fabricpath;

	if (port->mode != WEFT__INTERFACE_CONFIG__MODE__FABRICPATH)
		validation_dormant(validation, &settings->base, NULL,
				   "%s is not in \"switchport mode fabricpath\"", port->name);
	isis_validate_key_chain(validation, config, settings->level);
	for (size_t i = 0; i < settings->n_memberships; i++)
		if (!has_topology(config, settings->memberships[i]->topology))
			validation_dormant(validation, &settings->memberships[i]->base, NULL,
					   "%s names topology %u, which is not configured",
					   port->name, settings->memberships[i]->topology);
}

static void validate_vlan(struct validation *validation, const Weft__VlanConfig *vlan)
{
	if (vlan->mode == WEFT__VLAN_CONFIG__MODE__FABRICPATH && vlan->has_vni)
		validation_unsupported(validation, &vlan->base, "vni",
				       "VLAN %u cannot be extended over both FabricPath and VXLAN",
				       vlan->id);
}

void fabricpath_validate(struct validation *validation, const Weft__Config *config)
{
	const Weft__FabricpathConfig *fabricpath = config->fabricpath;

	for (size_t i = 0; fabricpath && i < fabricpath->n_topologies; i++) {
		if (i + 1 < TOPOLOGY_LIMIT)
			validate_topology(validation, fabricpath->topologies[i]);
		else
			validation_error(validation, &fabricpath->topologies[i]->base, NULL,
					 "there can be %d topologies, the default one included",
					 TOPOLOGY_LIMIT);
	}
	if (fabricpath && fabricpath->domain)
		validate_domain(validation, config, fabricpath->domain);
	for (size_t i = 0; i < config->n_interfaces; i++)
		if (config->interfaces[i]->fabricpath)
			validate_port(validation, config, config->interfaces[i]);
	for (size_t i = 0; i < config->n_vlans; i++)
		validate_vlan(validation, config->vlans[i]);
}
