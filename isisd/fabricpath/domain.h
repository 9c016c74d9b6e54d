/*
 * isisd/fabricpath/domain.h - the state of this switch in a FabricPath domain.
 *
 * Any change to the topology's LSPs, the adjacencies or a timer asks for one decision, which works
 * everything out afresh, in this order:
 *
 *     survey.c     who is connected to us, and which IDs they claim
 *     drap.c       our own switch ID
 *     port.c       which core ports may carry data
 *     unicast.c    the routes of each topology
 *     tree.c       its two trees
 *     prune.c      the branches that each VLAN and group needs
 *
 * A change to a GM-LSP runs the last step alone. advertise.c and interest.c write our own LSPs.
 */
#pragma once

#include "isisd/core/instance.h"
#include "isisd/fabricpath/drap.h"
#include "isisd/state.h"

struct fabricpath_domain {
	struct isis_instance instance;
	struct isis *isis;
	/* Parts of isis->config, or the defaults. */
	const Weft__FabricpathConfig *config;
	const Weft__FabricpathDomainConfig *isis_config;

	VECTOR(struct fabricpath_port *) ports;		 /* In the configuration's order. */
	VECTOR(struct fabricpath_topology *) topologies; /* By ID, so the default one is first. */
	struct drap drap;
	bool recovering; /* From a crash: our old LSP will tell what was in force. */
	struct timer linkup_timer;
	struct timer startup_overload;

	struct isis_throttle decision;
	struct isis_throttle pruning;
	uint64_t decisions;
	uint64_t prunings;
};

static inline struct fabricpath_domain *fabricpath_domain_of(const struct isis_instance *instance)
{
	return CONTAINER_OF(instance, struct fabricpath_domain, instance);
}

static inline const struct isis_database *fabricpath_lsps(const struct fabricpath_domain *domain)
{
	return &domain->instance.databases[ISIS_SCOPE_LEVEL_1];
}

struct fabricpath_domain *fabricpath_domain_new(struct isis *isis, isis_system_id system);
/* Follow isis->config. */
void fabricpath_domain_configure(struct fabricpath_domain *domain);
/* Says goodbye, and withdraws all that it has published. */
void fabricpath_domain_free(struct fabricpath_domain *domain);

/* Ask for a decision, soon. */
void fabricpath_reconsider(struct fabricpath_domain *domain);
bool fabricpath_is_overloaded(const struct fabricpath_domain *domain);
