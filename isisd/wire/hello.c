#include "isisd/wire/hello.h"

#include "isisd/wire/system.h"

static bool decode_three_way(struct cursor value, struct isis_three_way *three_way)
{
	three_way->fields = ISIS_HAS_STATE;
	three_way->state = cursor_uint(&value, 1);
	if (value.left > 0) {
		three_way->fields = ISIS_HAS_CIRCUIT;
		three_way->circuit = cursor_uint(&value, 4);
	}
	if (value.left > 0) {
		three_way->fields = ISIS_HAS_NEIGHBOR;
		three_way->neighbor = cursor_uint(&value, ISIS_SYSTEM_ID_SIZE);
	}
	if (value.left > 0) {
		three_way->fields = ISIS_HAS_NEIGHBOR_CIRCUIT;
		three_way->neighbor_circuit = cursor_uint(&value, 4);
	}
	return !value.failed && three_way->state < ISIS_STATES;
}

static void encode_three_way(struct writer *out, const struct isis_three_way *three_way)
{
	struct length_field length = isis_tlv_open(out, ISIS_TLV_THREE_WAY);

	writer_uint(out, 1, three_way->state);
	if (three_way->fields >= ISIS_HAS_CIRCUIT)
		writer_uint(out, 4, three_way->circuit);
	if (three_way->fields >= ISIS_HAS_NEIGHBOR)
		writer_uint(out, ISIS_SYSTEM_ID_SIZE, three_way->neighbor);
	if (three_way->fields >= ISIS_HAS_NEIGHBOR_CIRCUIT)
		writer_uint(out, 4, three_way->neighbor_circuit);
	writer_close_length(out, length);
}

static struct isis_restart_signal decode_restart(struct cursor value)
{
	struct isis_restart_signal restart = { .present = value.left > 0 };

	restart.flags = cursor_uint(&value, 1);
	restart.remaining_seconds = cursor_uint(&value, 2);
	restart.neighbor = cursor_uint(&value, ISIS_SYSTEM_ID_SIZE);
	/* An acknowledgement may come with no other flag, or the TLV is to be ignored. */
	if (restart.flags & ISIS_RESTART_ACKNOWLEDGED &&
	    restart.flags & (ISIS_RESTART_REQUEST | ISIS_RESTART_SUPPRESS))
		return (struct isis_restart_signal){ 0 };
	return restart;
}

static void encode_restart(struct writer *out, const struct isis_restart_signal *restart)
{
	struct length_field length = isis_tlv_open(out, ISIS_TLV_RESTART);

	writer_uint(out, 1, restart->flags);
	if (restart->flags & ISIS_RESTART_ACKNOWLEDGED) {
		writer_uint(out, 2, restart->remaining_seconds);
		writer_uint(out, ISIS_SYSTEM_ID_SIZE, restart->neighbor);
	}
	writer_close_length(out, length);
}

bool isis_hello_decode(struct cursor tlvs, struct isis_hello *hello)
{
	*hello = (struct isis_hello){ 0 };
	if (!isis_areas_decode(tlvs, &hello->areas) || hello->areas.count == 0)
		return false;
	for (struct isis_tlv tlv; isis_tlv_next(&tlvs, &tlv);) {
		if (tlv.type == ISIS_TLV_THREE_WAY &&
		    !decode_three_way(tlv.value, &hello->three_way))
			return false;
		if (tlv.type == ISIS_TLV_RESTART)
			hello->restart = decode_restart(tlv.value);
		if (tlv.type == ISIS_TLV_PADDING)
			hello->padded = true;
		if (tlv.type == ISIS_TLV_BUFFER_SIZE)
			hello->buffer_size = cursor_uint(&tlv.value, 2);
	}
	return true;
}

void isis_hello_encode(struct writer *out, const struct isis_hello *hello)
{
	isis_areas_encode(out, &hello->areas);
	if (hello->three_way.fields != ISIS_NO_HANDSHAKE)
		encode_three_way(out, &hello->three_way);
	if (hello->restart.present)
		encode_restart(out, &hello->restart);
	if (hello->buffer_size) {
		struct length_field length = isis_tlv_open(out, ISIS_TLV_BUFFER_SIZE);

		writer_uint(out, 2, hello->buffer_size);
		writer_close_length(out, length);
	}
}

bool isis_hello_lists(struct cursor tlvs, const struct mac_address *mac)
{
	struct isis_reader reader = { .tlvs = tlvs };
	struct cursor record;

	while (isis_reader_next(&reader, ISIS_TLV_LAN_NEIGHBORS, sizeof(*mac), &record))
		if (memcmp(record.at, mac, sizeof(*mac)) == 0)
			return true;
	return false;
}

void isis_hello_copy_description(struct writer *out, struct cursor tlvs)
{
	for (struct isis_tlv tlv; isis_tlv_next(&tlvs, &tlv);) {
		switch (tlv.type) {
		case ISIS_TLV_LAN_NEIGHBORS:
		case ISIS_TLV_PADDING:
		case ISIS_TLV_AUTHENTICATION:
		case ISIS_TLV_RESTART:
		case ISIS_TLV_THREE_WAY:
			break;
		default:
			if (writer_room(out) >= ISIS_TLV_HEADER_SIZE + tlv.value.left)
				isis_tlv_write(out, tlv.type, tlv.value.at, tlv.value.left);
		}
	}
}
