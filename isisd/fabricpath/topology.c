#include "isisd/fabricpath/topology.h"

#include "isisd/fabricpath/prune.h"

struct fabricpath_topology *fabricpath_topology_find(const struct fabricpath_domain *domain,
						     uint32_t id)
{
	VECTOR_FOR_EACH(topology, &domain->topologies)
		if ((*topology)->id == id)
			return *topology;
	return NULL;
}

const struct fabricpath_topology *
fabricpath_topology_of_vlan(const struct fabricpath_domain *domain, uint32_t vlan)
{
	VECTOR_FOR_EACH(topology, &domain->topologies)
		if (vlan < FABRICPATH_VLANS && bit_test((*topology)->vlans.bits, vlan))
			return *topology;
	return NULL;
}

void fabricpath_tree_clear(struct fabricpath_tree *tree)
{
	VECTOR_FREE(&tree->branches);
	VECTOR_FREE(&tree->relatives);
	*tree = (struct fabricpath_tree){ .ftag = tree->ftag };
}

static void topology_free(struct fabricpath_domain *domain, struct fabricpath_topology *topology)
{
	for (size_t i = 0; i < FABRICPATH_TREES; i++)
		fabricpath_tree_clear(&topology->trees[i]);
	fabricpath_clear_missing_vlans(domain, topology);
	free(topology);
}

static void take_settings(struct fabricpath_topology *topology,
			  const Weft__FabricpathDomainConfig *config)
{
	topology->root_priority = config->root_priority;
	topology->maximum_paths = config->maximum_paths;
	for (size_t i = 0; i < config->n_topologies; i++) {
		const Weft__FabricpathDomainConfig__Topology *own = config->topologies[i];

		if (own->id == topology->id && own->has_root_priority)
			topology->root_priority = own->root_priority;
		if (own->id == topology->id && own->has_maximum_paths)
			topology->maximum_paths = own->maximum_paths;
	}
}

static struct fabricpath_topology *ensure_topology(struct fabricpath_domain *domain, uint16_t id)
{
	struct fabricpath_topology *topology = fabricpath_topology_find(domain, id);

	if (!topology) {
		topology = NEW(struct fabricpath_topology);
		topology->id = id;
		for (size_t i = 0; i < FABRICPATH_TREES; i++)
			topology->trees[i].ftag = FABRICPATH_TREES * id + i + 1;
		VECTOR_APPEND(&domain->topologies, topology);
	}
	take_settings(topology, domain->isis_config);
	topology->vlans = (struct fabricpath_vlan_set){ 0 };
	return topology;
}

static bool is_configured(const Weft__FabricpathConfig *config, uint16_t id)
{
	for (size_t i = 0; i < config->n_topologies; i++)
		if (config->topologies[i]->id == id)
			return true;
	return id == 0;
}

static void remove_unwanted(struct fabricpath_domain *domain)
{
	size_t kept = 0;

	VECTOR_FOR_EACH(topology, &domain->topologies) {
		if (is_configured(domain->config, (*topology)->id))
			domain->topologies.items[kept++] = *topology;
		else
			topology_free(domain, *topology);
	}
	domain->topologies.count = kept;
}

static int compare_topologies(const void *left, const void *right)
{
	return COMPARE((*(struct fabricpath_topology *const *)left)->id,
		       (*(struct fabricpath_topology *const *)right)->id);
}

void fabricpath_topologies_configure(struct fabricpath_domain *domain)
{
	const Weft__Config *whole = domain->isis->config;
	struct fabricpath_topology *standard = ensure_topology(domain, 0);

	remove_unwanted(domain);
	for (size_t i = 0; i < whole->n_vlans; i++)
		if (whole->vlans[i]->mode == WEFT__VLAN_CONFIG__MODE__FABRICPATH)
			bit_set(standard->vlans.bits, whole->vlans[i]->id);
	for (size_t i = 0; i < domain->config->n_topologies; i++) {
		const Weft__FabricpathTopologyConfig *config = domain->config->topologies[i];
		struct fabricpath_topology *topology = ensure_topology(domain, config->id);

		for (size_t j = 0; j < config->n_vlans; j++) {
			if (bit_test(standard->vlans.bits, config->vlans[j]))
				bit_set(topology->vlans.bits, config->vlans[j]);
			bit_clear(standard->vlans.bits, config->vlans[j]);
		}
	}
	VECTOR_SORT(&domain->topologies, compare_topologies);
}

void fabricpath_topologies_free(struct fabricpath_domain *domain)
{
	VECTOR_FOR_EACH(topology, &domain->topologies)
		topology_free(domain, *topology);
	VECTOR_FREE(&domain->topologies);
}
