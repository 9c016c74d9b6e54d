#include "isisd/ip/advertise.h"

#include "isisd/ip/ftag.h"
#include "isisd/ip/overload.h"
#include "isisd/ip/port.h"
#include "isisd/ip/redistribute.h"
#include "isisd/ip/settings.h"

static bool claims_attachment(const struct isis_process *process, enum isis_level level,
			      enum isis_family family)
{
	return level == ISIS_LEVEL_1 && process->attached[family] &&
	       process->families[family]->set_attached_bit && !isis_is_overloaded(process);
}

static uint8_t header_flags(const struct isis_process *process, enum isis_level level)
{
	uint8_t flags = isis_is_overloaded(process) ? ISIS_LSP_OVERLOAD : 0;

	ISIS_FOR_EACH_FAMILY(family)
		if (isis_process_topology(process, family) == 0 &&
		    claims_attachment(process, level, family))
			flags |= ISIS_LSP_ATTACHED;
	return flags;
}

static void write_topologies(const struct isis_process *process, enum isis_level level,
			     struct writer *out)
{
	struct length_field length = isis_tlv_open(out, ISIS_TLV_TOPOLOGIES);

	writer_uint(out, 2, 0);
	writer_uint(out, 2,
		    ISIS_TOPOLOGY_IPV6 |
			    (isis_is_overloaded(process) ? ISIS_TOPOLOGY_OVERLOAD : 0) |
			    (claims_attachment(process, level, ISIS_IPV6) ? ISIS_TOPOLOGY_ATTACHED
									  : 0));
	writer_close_length(out, length);
}

static void write_preamble(const struct isis_process *process, enum isis_level level,
			   struct writer *out)
{
	struct length_field length = isis_tlv_open(out, ISIS_TLV_PROTOCOLS);

	ISIS_FOR_EACH_FAMILY(family)
		if (isis_process_routes(process, family))
			writer_uint(out, 1, isis_family_protocol(family));
	writer_close_length(out, length);
	if (process->router_id.family) {
		isis_tlv_write(out, ISIS_TLV_ROUTER_ID, process->router_id.bytes, 4);
		isis_tlv_write(out, ISIS_TLV_IPV4_ADDRESSES, process->router_id.bytes, 4);
	}
	if (isis_process_topology(process, ISIS_IPV6))
		write_topologies(process, level, out);
	ftag_advertise(process, level, out);
}

/* Families that share a topology declare the same record, which then counts once. */
static void add_neighbor(const struct isis_port *port, enum isis_level level,
			 enum isis_family family, struct isis_content *content)
{
	struct isis_neighbor neighbor = { .topology =
						  isis_process_topology(port->process, family) };
	uint8_t subtlvs[ISIS_LINK_IDS_SIZE];
	struct writer out = writer_over(subtlvs, sizeof(subtlvs));
	const struct isis_circuit *circuit = &port->circuit;

	neighbor.node = isis_circuit_far_end(circuit, level, neighbor.topology);
	if (!neighbor.node || !isis_port_carries(port, family))
		return;
	neighbor.metric = isis_port_metric(port, level, family);
	/* A tree takes one of several parallel links, so both ends must be able to name it. */
	if (circuit->settings.point_to_point && ftag_takes_part(port->process))
		isis_link_ids_encode(
			&out, (struct isis_link_ids){
				      circuit->settings.id,
				      TAILQ_FIRST(&circuit->adjacencies)->three_way.circuit });
	neighbor.subtlvs = cursor_over(subtlvs, out.length);
	isis_content_add(content, isis_neighbor_encode(&neighbor));
}

static void offer_subnets(struct isis_offers *offers, const struct isis_port *port)
{
	unsigned int levels = isis_interface_levels(offers->process->config, port->config);
	struct isis_prefix subnet = { 0 };

	for (size_t i = 0; levels && isis_port_subnet(port, offers->family, i, &subnet.prefix);
	     i++) {
		bool native = levels & ISIS_LEVEL_BIT(offers->level);

		subnet.metric = isis_port_metric(
			port, native ? offers->level : isis_lowest_level(levels), offers->family);
		if (native)
			isis_offer(offers, subnet);
		else
			isis_leak(offers, subnet);
	}
}

static void offer_other_level(struct isis_offers *offers)
{
	enum isis_route_kind kind =
		offers->level == ISIS_LEVEL_1 ? ISIS_ROUTE_LEVEL_2 : ISIS_ROUTE_LEVEL_1;

	HASH_FOR_EACH(struct isis_route, route, &offers->process->routes.routes)
		if (route->kind == kind && isis_family_of(&route->prefix) == offers->family)
			isis_leak(offers, (struct isis_prefix){ .prefix = route->prefix,
								.external = route->external,
								.metric = route->metric,
								.tag = route->tag });
}

static void add_prefixes(struct isis_process *process, enum isis_level level,
			 enum isis_family family, struct isis_content *content)
{
	struct isis_offers offers;

	isis_offers_init(&offers, process, level, family);
	VECTOR_FOR_EACH(port, &process->ports)
		offer_subnets(&offers, *port);
	if (process->instance.settings.levels == ISIS_BOTH_LEVELS)
		offer_other_level(&offers);
	isis_redistribute(&offers);
	VECTOR_FOR_EACH(offer, &offers.list) {
		isis_content_add(content, isis_prefix_encode(&(*offer)->prefix));
		if ((*offer)->is_summary)
			VECTOR_APPEND(&process->summaries[level], (*offer)->prefix);
	}
	isis_offers_free(&offers);
}

/* A change to the summaries changes our LSP too, and that has their routes computed. */
void isis_advertise(struct isis_database *database, struct isis_content *content)
{
	struct isis_process *process = isis_process_of(database->instance);
	enum isis_level level = database->level;

	content->flags = header_flags(process, level);
	write_preamble(process, level, &content->preamble);
	VECTOR_FOR_EACH(port, &process->ports)
		ISIS_FOR_EACH_FAMILY(family)
			add_neighbor(*port, level, family, content);
	process->summaries[level].count = 0;
	ISIS_FOR_EACH_FAMILY(family)
		if (isis_process_routes(process, family))
			add_prefixes(process, level, family, content);
}
