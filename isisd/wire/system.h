/*
 * isisd/wire/system.h - the TLVs in which a system describes itself and its neighbours.
 */
#pragma once

#include "isisd/wire/tlv.h"

/* A link with this metric is not used for shortest paths (RFC 5305, section 3). */
#define ISIS_METRIC_UNUSABLE 0xffffff

/* A member of TLV 229: the topology's number, with these flags in an LSP. */
#define ISIS_TOPOLOGY_MASK     0x0fff
#define ISIS_TOPOLOGY_ATTACHED 0x4000
#define ISIS_TOPOLOGY_OVERLOAD 0x8000

struct isis_neighbor {
	isis_node_id node;
	uint32_t metric;
	uint16_t topology;
	struct cursor subtlvs;
};

/* The circuit IDs of a link's two ends, which tell parallel links apart (RFC 5307, 1.1). */
struct isis_link_ids {
	uint32_t local;
	uint32_t remote;
};

#define ISIS_LINK_IDS_SIZE (ISIS_TLV_HEADER_SIZE + 8)

struct isis_hostname {
	char text[ISIS_TLV_VALUE_LIMIT + 1];
};

/* False if they are malformed or too many. */
bool isis_areas_decode(struct cursor tlvs, struct isis_areas *areas);
void isis_areas_encode(struct writer *out, const struct isis_areas *areas);

/* Empty if there is none. Whatever is not printable ASCII becomes '?'. */
struct isis_hostname isis_hostname_decode(struct cursor tlvs);
bool isis_supports_protocol(struct cursor tlvs, uint8_t protocol);
/* Whether the sender takes part in a topology, and with which flags. */
bool isis_topology_find(struct cursor tlvs, uint16_t topology, uint16_t *flags);

/* From TLVs 2, 22 and 222. A malformed record hides the rest of its TLV. */
bool isis_neighbor_next(struct isis_reader *reader, struct isis_neighbor *neighbor);
struct isis_record isis_neighbor_encode(const struct isis_neighbor *neighbor);
/* Among a neighbour's sub-TLVs. Zeros if there are none. */
struct isis_link_ids isis_link_ids_decode(struct cursor subtlvs);
void isis_link_ids_encode(struct writer *out, struct isis_link_ids ids);
