/*
 * isisd/fabricpath/port.h - a core port: its circuit, and whether it may carry data.
 *
 * A port accepts data once we have cleared it, and is given data only when both ends advertise
 * that they have. So no frame is sent to a port that would still refuse it.
 */
#pragma once

#include "isisd/core/circuit.h"
#include "isisd/fabricpath/topology.h"

struct fabricpath_port {
	struct isis_circuit circuit;
	struct interface_name name;
	const Weft__FabricpathInterfaceConfig *config; /* Never NULL. */
	bool cleared;

	/* From fwdd. The index is 0 while there is no device. */
	uint32_t ifindex;
	struct mac_address mac;
	uint32_t mtu;
	uint32_t speed_mbps;
	bool up;
};

static inline struct fabricpath_port *fabricpath_port_of(const struct isis_circuit *circuit)
{
	return CONTAINER_OF(circuit, struct fabricpath_port, circuit);
}

void fabricpath_ports_configure(struct fabricpath_domain *domain);
void fabricpath_ports_free(struct fabricpath_domain *domain);
/* An Interface has changed. */
void fabricpath_ports_note(struct fabricpath_domain *domain, const struct bus_change *change);

/* Among the ports whose circuits run. A circuit's ID is its device's index. */
struct fabricpath_port *fabricpath_port_on_device(const struct fabricpath_domain *domain,
						  uint32_t ifindex);
bool fabricpath_port_send(struct isis_circuit *circuit, enum isis_level level, struct cursor pdu);

/* NULL unless it is up. */
const struct isis_adjacency *fabricpath_port_neighbor(const struct fabricpath_port *port);
bool fabricpath_port_is_member(const struct fabricpath_port *port, uint16_t topology);
/* It is cleared, and both ends are in the topology. */
bool fabricpath_port_carries(const struct fabricpath_port *port, uint16_t topology);
uint32_t fabricpath_port_metric(const struct fabricpath_port *port, uint16_t topology);

/* Clear the ports that may now carry data. Returns whether any has changed. */
bool fabricpath_ports_review(struct fabricpath_domain *domain,
			     const struct fabricpath_survey *survey);
/* Clear the ports that the run that crashed had cleared. Its fragment 0 may be NULL. */
void fabricpath_ports_recover(struct fabricpath_domain *domain, const struct isis_lsp *old);
bool fabricpath_has_cleared_port(const struct fabricpath_domain *domain);
