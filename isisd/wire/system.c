#include "isisd/wire/system.h"

#define SUBTLV_LINK_IDS 4

bool isis_areas_decode(struct cursor tlvs, struct isis_areas *areas)
{
	*areas = (struct isis_areas){ 0 };
	for (struct cursor value; isis_tlv_find(&tlvs, ISIS_TLV_AREAS, &value);) {
		while (value.left > 0) {
			struct isis_area area = { .size = cursor_uint(&value, 1) };

			if (area.size == 0 || area.size > sizeof(area.bytes) ||
			    area.size > value.left || areas->count == ISIS_AREA_LIMIT)
				return false;
			cursor_copy(&value, area.bytes, area.size);
			areas->items[areas->count++] = area;
		}
	}
	return true;
}

void isis_areas_encode(struct writer *out, const struct isis_areas *areas)
{
	struct length_field length = isis_tlv_open(out, ISIS_TLV_AREAS);

	for (size_t i = 0; i < areas->count; i++) {
		writer_uint(out, 1, areas->items[i].size);
		writer_bytes(out, areas->items[i].bytes, areas->items[i].size);
	}
	writer_close_length(out, length);
}

struct isis_hostname isis_hostname_decode(struct cursor tlvs)
{
	struct isis_hostname name = { "" };
	struct cursor value;

	if (isis_tlv_find(&tlvs, ISIS_TLV_HOSTNAME, &value))
		for (size_t i = 0; i < value.left; i++)
			name.text[i] = value.at[i] > ' ' && value.at[i] <= '~' ? value.at[i] : '?';
	return name;
}

bool isis_supports_protocol(struct cursor tlvs, uint8_t protocol)
{
	struct isis_reader reader = { .tlvs = tlvs };

	for (struct cursor record; isis_reader_next(&reader, ISIS_TLV_PROTOCOLS, 1, &record);)
		if (cursor_uint(&record, 1) == protocol)
			return true;
	return false;
}

bool isis_topology_find(struct cursor tlvs, uint16_t topology, uint16_t *flags)
{
	struct isis_reader reader = { .tlvs = tlvs };
	bool lists_any = false;

	*flags = 0;
	for (struct cursor record; isis_reader_next(&reader, ISIS_TLV_TOPOLOGIES, 2, &record);) {
		uint16_t member = cursor_uint(&record, 2);

		if ((member & ISIS_TOPOLOGY_MASK) == topology) {
			*flags = member & ~ISIS_TOPOLOGY_MASK;
			return true;
		}
		lists_any = true;
	}
	/* A system that says nothing of topologies is in the standard one. */
	return topology == 0 && !lists_any;
}

static bool open_neighbors(struct isis_reader *reader)
{
	while (isis_tlv_next(&reader->tlvs, &reader->tlv)) {
		reader->topology = 0;
		switch (reader->tlv.type) {
		case ISIS_TLV_NARROW_NEIGHBORS:
			cursor_take(&reader->tlv.value, 1); /* The flag of a virtual link. */
			return true;
		case ISIS_TLV_MT_NEIGHBORS:
			reader->topology = cursor_uint(&reader->tlv.value, 2) & ISIS_TOPOLOGY_MASK;
			return true;
		case ISIS_TLV_NEIGHBORS:
			return true;
		}
	}
	return false;
}

bool isis_neighbor_next(struct isis_reader *reader, struct isis_neighbor *neighbor)
{
	struct cursor *value = &reader->tlv.value;

	while (value->left > 0 || open_neighbors(reader)) {
		*neighbor = (struct isis_neighbor){ .topology = reader->topology };
		if (reader->tlv.type == ISIS_TLV_NARROW_NEIGHBORS) {
			neighbor->metric = cursor_uint(value, 4) >> 24 & 0x3f;
			neighbor->node = cursor_uint(value, ISIS_NODE_ID_SIZE);
		} else {
			neighbor->node = cursor_uint(value, ISIS_NODE_ID_SIZE);
			neighbor->metric = cursor_uint(value, 3);
			neighbor->subtlvs = cursor_take(value, cursor_uint(value, 1));
		}
		if (!value->failed)
			return true;
	}
	return false;
}

struct isis_record isis_neighbor_encode(const struct isis_neighbor *neighbor)
{
	struct isis_record record = {
		.type = neighbor->topology != 0 ? ISIS_TLV_MT_NEIGHBORS : ISIS_TLV_NEIGHBORS,
		.topology = neighbor->topology,
	};
	struct writer out = writer_over(record.bytes, sizeof(record.bytes));

	writer_uint(&out, ISIS_NODE_ID_SIZE, neighbor->node);
	writer_uint(&out, 3, neighbor->metric);
	writer_uint(&out, 1, neighbor->subtlvs.left);
	writer_bytes(&out, neighbor->subtlvs.at, neighbor->subtlvs.left);
	record.size = out.length;
	return record;
}

struct isis_link_ids isis_link_ids_decode(struct cursor subtlvs)
{
	struct isis_link_ids ids = { 0 };
	struct cursor value;

	if (isis_tlv_find(&subtlvs, SUBTLV_LINK_IDS, &value)) {
		ids.local = cursor_uint(&value, 4);
		ids.remote = cursor_uint(&value, 4);
	}
	return ids;
}

void isis_link_ids_encode(struct writer *out, struct isis_link_ids ids)
{
	struct length_field length = isis_tlv_open(out, SUBTLV_LINK_IDS);

	writer_uint(out, 4, ids.local);
	writer_uint(out, 4, ids.remote);
	writer_close_length(out, length);
}
