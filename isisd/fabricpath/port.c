#include "isisd/fabricpath/port.h"

#include <stdio.h>

#include "isisd/core/settings.h"
#include "isisd/fabricpath/wire/frame.h"
#include "lib/fault.h"
#include "lib/log.h"

#define FAULT_MTU "isis-mtu-too-small"
/* A packet of 1,500 bytes, the FabricPath header and the tag. */
#define STANDARD_CORE_MTU 1520

static struct fabricpath_domain *domain_of(const struct fabricpath_port *port)
{
	return fabricpath_domain_of(port->circuit.instance);
}

static const Weft__IsisLevelConfig *level_config(const struct fabricpath_port *port)
{
	static const Weft__IsisLevelConfig defaults = WEFT__ISIS_LEVEL_CONFIG__INIT;

	return port->config->level ? port->config->level : &defaults;
}

/*
 * A port without an `mtu` is as large as its device allows, and devices differ. So its hellos prove
 * only what every link must carry: a standard frame with its headers, and an LSP.
 */
static size_t padding_limit(const struct fabricpath_port *port)
{
	const struct fabricpath_domain *domain = domain_of(port);

	if (interface_find(domain->isis->config, port->name.text)->has_mtu)
		return 0;
	return MAX(STANDARD_CORE_MTU, domain->isis_config->lsp_mtu);
}

static void apply(struct fabricpath_port *port)
{
	struct fabricpath_domain *domain = domain_of(port);
	const Weft__FabricpathInterfaceConfig *config = port->config;
	bool too_small = port->up && port->mtu < domain->isis_config->lsp_mtu;
	struct isis_circuit_settings settings = {
		.levels = port->up && !too_small ? ISIS_LEVEL_BIT(ISIS_LEVEL_1) : 0,
		.point_to_point = true,
		.id = port->ifindex,
		.mac = port->mac,
		.pdu_size = port->mtu,
		.padding = isis_configured_padding(config->padding, config->padding_until_up),
		.padding_limit = padding_limit(port),
		.retransmit_interval = SECONDS(config->retransmit_seconds),
		.at[ISIS_LEVEL_1] =
			isis_configured_hellos(domain->isis->config, level_config(port)),
	};

	if (too_small)
		fault_raise(
			domain->instance.bus, FAULT_MTU, port->name.text,
			"its MTU of %u cannot carry LSPs of %u bytes; raise it, or lower lsp-mtu on every switch",
			port->mtu, domain->isis_config->lsp_mtu);
	else
		fault_clear(domain->instance.bus, FAULT_MTU, port->name.text);
	isis_configure_pace(&settings, config->lsp_interval_ms);
	isis_circuit_configure(&port->circuit, &settings);
}

static struct fabricpath_port *find_port(const struct fabricpath_domain *domain, const char *name)
{
	VECTOR_FOR_EACH(port, &domain->ports)
		if (strcmp((*port)->name.text, name) == 0)
			return *port;
	return NULL;
}

/* Returns the port that the change concerns, if any. */
static struct fabricpath_port *learn(const struct fabricpath_domain *domain,
				     const struct bus_change *change)
{
	static const Weft__Interface gone = WEFT__INTERFACE__INIT;
	const Weft__Interface *state = change->after ? change->after->interface : &gone;
	struct fabricpath_port *port = find_port(domain, change->object->interface->key->name);

	if (!port)
		return NULL;
	port->ifindex = state->ifindex;
	port->mac = mac_from_field(state->mac);
	port->mtu = state->mtu;
	port->speed_mbps = state->speed_mbps;
	port->up = state->up && state->ifindex;
	return port;
}

void fabricpath_ports_note(struct fabricpath_domain *domain, const struct bus_change *change)
{
	struct fabricpath_port *port = learn(domain, change);

	if (!port)
		return;
	apply(port);
	isis_instance_advertise(&domain->instance);
}

static void visit_interface(void *context, const struct bus_change *change)
{
	learn(context, change);
}

static bool is_core(const Weft__InterfaceConfig *interface)
{
	return interface && interface->mode == WEFT__INTERFACE_CONFIG__MODE__FABRICPATH;
}

static void port_free(struct fabricpath_port *port)
{
	isis_circuit_remove(&port->circuit);
	fault_clear(port->circuit.instance->bus, FAULT_MTU, port->name.text);
	free(port);
}

static struct fabricpath_port *ensure_port(struct fabricpath_domain *domain,
					   const Weft__InterfaceConfig *interface)
{
	static const Weft__FabricpathInterfaceConfig defaults =
		WEFT__FABRICPATH_INTERFACE_CONFIG__INIT;
	struct fabricpath_port *port = find_port(domain, interface->name);

	if (!port) {
		port = NEW(struct fabricpath_port);
		snprintf(port->name.text, sizeof(port->name.text), "%s", interface->name);
		isis_circuit_add(&domain->instance, &port->circuit, port->name.text);
	}
	port->config = interface->fabricpath ? interface->fabricpath : &defaults;
	return port;
}

void fabricpath_ports_configure(struct fabricpath_domain *domain)
{
	const Weft__Config *config = domain->isis->config;
	__typeof__(domain->ports) wanted = { 0 };

	for (size_t i = 0; i < config->n_interfaces; i++)
		if (is_core(config->interfaces[i]))
			VECTOR_APPEND(&wanted, ensure_port(domain, config->interfaces[i]));
	VECTOR_FOR_EACH(port, &domain->ports)
		if (!is_core(interface_find(config, (*port)->name.text)))
			port_free(*port);
	VECTOR_FREE(&domain->ports);
	domain->ports = wanted;
	bus_visit(domain->instance.bus, BUS_KIND(INTERFACE), visit_interface, domain);
	VECTOR_FOR_EACH(port, &domain->ports)
		apply(*port);
}

void fabricpath_ports_free(struct fabricpath_domain *domain)
{
	VECTOR_FOR_EACH(port, &domain->ports)
		port_free(*port);
	VECTOR_FREE(&domain->ports);
}

struct fabricpath_port *fabricpath_port_on_device(const struct fabricpath_domain *domain,
						  uint32_t ifindex)
{
	VECTOR_FOR_EACH(port, &domain->ports)
		if ((*port)->ifindex == ifindex && (*port)->circuit.settings.levels)
			return *port;
	return NULL;
}

bool fabricpath_port_send(struct isis_circuit *circuit, UNUSED enum isis_level level,
			  struct cursor pdu)
{
	const struct isis_host *host = &fabricpath_domain_of(circuit->instance)->isis->host;
	uint8_t bytes[ISIS_FRAME_HEADER_SIZE + ISIS_PDU_LIMIT];
	struct writer out = writer_over(bytes, sizeof(bytes));

	fabricpath_frame_encode(&out, &circuit->settings.mac, pdu);
	return !out.failed &&
	       host->send(host->context, circuit->settings.id, cursor_over(bytes, out.length));
}

const struct isis_adjacency *fabricpath_port_neighbor(const struct fabricpath_port *port)
{
	const struct isis_adjacency *adjacency = TAILQ_FIRST(&port->circuit.adjacencies);

	return adjacency && isis_adjacency_is_usable(adjacency, ISIS_LEVEL_1) ? adjacency : NULL;
}

static const Weft__FabricpathInterfaceConfig__Membership *
find_membership(const struct fabricpath_port *port, uint16_t topology)
{
	for (size_t i = 0; i < port->config->n_memberships; i++)
		if (port->config->memberships[i]->topology == topology)
			return port->config->memberships[i];
	return NULL;
}

bool fabricpath_port_is_member(const struct fabricpath_port *port, uint16_t topology)
{
	return topology == 0 || find_membership(port, topology);
}

bool fabricpath_port_carries(const struct fabricpath_port *port, uint16_t topology)
{
	const struct isis_adjacency *neighbor = fabricpath_port_neighbor(port);

	return port->cleared && neighbor && fabricpath_port_is_member(port, topology) &&
	       isis_adjacency_in_topology(neighbor, topology);
}

uint32_t fabricpath_port_metric(const struct fabricpath_port *port, uint16_t topology)
{
	const Weft__FabricpathInterfaceConfig__Membership *own = find_membership(port, topology);
	const Weft__FabricpathDomainConfig *config = domain_of(port)->isis_config;

	if (own && own->has_metric)
		return own->metric;
	if (level_config(port)->has_metric)
		return level_config(port)->metric;
	return isis_metric_of_speed(config->reference_bandwidth, config->reference_in_gbps,
				    port->speed_mbps);
}

/* A link to another fabric waits until the databases have met and show no clash. */
static bool may_clear(struct fabricpath_domain *domain, const struct isis_adjacency *neighbor,
		      const struct fabricpath_survey *survey)
{
	enum fabricpath_reach reach = fabricpath_survey_reach(survey, neighbor->system);
	microseconds wait = neighbor->changed_at + SECONDS(domain->config->linkup_seconds) -
			    clock_now(domain->instance.clock);

	if (wait > 0 && (reach != REACH_JOINED || domain->config->linkup_always)) {
		timer_start_within(&domain->linkup_timer, wait);
		return false;
	}
	return reach == REACH_JOINED ||
	       (reach == REACH_CONNECTED && !fabricpath_survey_has_clash(survey));
}

bool fabricpath_ports_review(struct fabricpath_domain *domain,
			     const struct fabricpath_survey *survey)
{
	bool changed = false;

	VECTOR_FOR_EACH(each, &domain->ports) {
		struct fabricpath_port *port = *each;
		const struct isis_adjacency *neighbor = fabricpath_port_neighbor(port);
		bool cleared = neighbor && domain->drap.current &&
			       (port->cleared || may_clear(domain, neighbor, survey));

		if (cleared == port->cleared)
			continue;
		log_info(cleared ? "core-port-cleared" : "core-port-held", "%s", port->name.text);
		port->cleared = cleared;
		changed = true;
	}
	return changed;
}

void fabricpath_ports_recover(struct fabricpath_domain *domain, const struct isis_lsp *old)
{
	for (const struct isis_lsp *lsp = old; lsp; lsp = isis_next_fragment(lsp)) {
		struct isis_reader reader = { .tlvs = isis_lsp_tlvs(lsp) };

		for (struct isis_neighbor link; isis_neighbor_next(&reader, &link);) {
			struct fabricpath_port *port = fabricpath_port_on_device(
				domain, isis_link_ids_decode(link.subtlvs).local);
			const struct isis_adjacency *neighbor =
				port ? fabricpath_port_neighbor(port) : NULL;

			if (neighbor && isis_node(neighbor->system, 0) == link.node &&
			    link.metric != ISIS_METRIC_UNUSABLE)
				port->cleared = true;
		}
	}
}

bool fabricpath_has_cleared_port(const struct fabricpath_domain *domain)
{
	VECTOR_FOR_EACH(port, &domain->ports)
		if ((*port)->cleared)
			return true;
	return false;
}
