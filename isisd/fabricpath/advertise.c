#include "isisd/fabricpath/advertise.h"

#include "isisd/fabricpath/port.h"
#include "isisd/fabricpath/tree.h"

/* Those of one port, or with NULL all of the switch's. */
static void write_topologies(struct writer *out, const struct fabricpath_domain *domain,
			     const struct fabricpath_port *port, uint16_t flags)
{
	struct length_field length = isis_tlv_open(out, ISIS_TLV_TOPOLOGIES);

	VECTOR_FOR_EACH(topology, &domain->topologies) {
		uint16_t id = (*topology)->id;

		/* For the default topology, the LSP's header has the flags. */
		if (!port || fabricpath_port_is_member(port, id))
			writer_uint(out, 2, id != 0 ? id | flags : 0);
	}
	writer_close_length(out, length);
}

static void write_protocol(struct writer *out)
{
	isis_tlv_write(out, ISIS_TLV_PROTOCOLS, &(uint8_t){ FABRICPATH_PROTOCOL }, 1);
}

void fabricpath_write_hello(struct isis_circuit *circuit, struct writer *out)
{
	write_protocol(out);
	write_topologies(out, fabricpath_domain_of(circuit->instance), fabricpath_port_of(circuit),
			 0);
}

enum isis_drop fabricpath_check_hello(UNUSED struct isis_circuit *circuit, struct cursor tlvs)
{
	return isis_supports_protocol(tlvs, FABRICPATH_PROTOCOL) ? ISIS_ACCEPTED
								 : ISIS_DROP_PROTOCOL;
}

static void add_link(struct isis_content *content, const struct fabricpath_port *port,
		     uint16_t topology)
{
	const struct isis_adjacency *neighbor = fabricpath_port_neighbor(port);
	bool carries = fabricpath_port_carries(port, topology);
	uint8_t subtlvs[ISIS_LINK_IDS_SIZE];
	struct writer out = writer_over(subtlvs, sizeof(subtlvs));

	/* A held link is listed too, for surveys, which read the default topology. */
	if (!neighbor || (!carries && topology != 0))
		return;
	isis_link_ids_encode(&out, (struct isis_link_ids){ port->circuit.settings.id,
							   neighbor->three_way.circuit });
	struct isis_neighbor link = {
		.node = isis_node(neighbor->system, 0),
		.metric = carries ? fabricpath_port_metric(port, topology) : ISIS_METRIC_UNUSABLE,
		.topology = topology,
		.subtlvs = cursor_over(subtlvs, out.length),
	};

	isis_content_add(content, isis_neighbor_encode(&link));
}

void fabricpath_advertise(const struct fabricpath_domain *domain, struct isis_content *content)
{
	struct fabricpath_claims claims = drap_claims(domain);
	bool overloaded = fabricpath_is_overloaded(domain);

	content->flags = overloaded ? ISIS_LSP_OVERLOAD : 0;
	write_protocol(&content->preamble);
	write_topologies(&content->preamble, domain, NULL, overloaded ? ISIS_TOPOLOGY_OVERLOAD : 0);
	fabricpath_claims_encode(&content->preamble, &claims);
	VECTOR_FOR_EACH(topology, &domain->topologies) {
		struct fabricpath_bid bid = fabricpath_own_bid(domain, *topology);

		if (bid.switch_id)
			fabricpath_bid_encode(&content->preamble, (*topology)->id, bid);
		VECTOR_FOR_EACH(port, &domain->ports)
			add_link(content, *port, (*topology)->id);
	}
}
