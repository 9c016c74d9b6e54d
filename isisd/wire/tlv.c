#include "isisd/wire/tlv.h"

#include "lib/memory.h"

/* Of the first TLV, which may be cut short. SPF spends much of its time on walking TLVs. */
static size_t whole_size(const struct cursor *tlvs)
{
	return 2 + (tlvs->left > 1 ? tlvs->at[1] : 0);
}

bool isis_tlv_next(struct cursor *tlvs, struct isis_tlv *tlv)
{
	if (tlvs->left == 0)
		return false;
	tlv->type = tlvs->at[0];
	tlv->value = cursor_take(tlvs, whole_size(tlvs));
	cursor_take(&tlv->value, 2);
	return !tlvs->failed;
}

bool isis_tlvs_well_formed(struct cursor tlvs)
{
	struct isis_tlv tlv;

	while (isis_tlv_next(&tlvs, &tlv))
		continue;
	return cursor_finished(&tlvs);
}

bool isis_tlvs_suit_purge(struct cursor tlvs)
{
	for (struct isis_tlv tlv; isis_tlv_next(&tlvs, &tlv);)
		if (tlv.type != ISIS_TLV_AUTHENTICATION && tlv.type != ISIS_TLV_PURGE_ORIGINATOR &&
		    tlv.type != ISIS_TLV_HOSTNAME)
			return false;
	return true;
}

bool isis_tlv_find(struct cursor *tlvs, uint8_t type, struct cursor *value)
{
	struct isis_tlv tlv;

	while (tlvs->left > 0 && tlvs->at[0] != type)
		cursor_take(tlvs, whole_size(tlvs));
	if (!isis_tlv_next(tlvs, &tlv))
		return false;
	*value = tlv.value;
	return true;
}

bool isis_reader_next(struct isis_reader *reader, uint8_t type, size_t size, struct cursor *record)
{
	while (reader->tlv.value.left < size)
		if (!isis_tlv_find(&reader->tlvs, type, &reader->tlv.value))
			return false;
	*record = cursor_take(&reader->tlv.value, size);
	return true;
}

struct length_field isis_tlv_open(struct writer *out, uint8_t type)
{
	writer_uint(out, 1, type);
	return writer_open_length(out, 1);
}

void isis_tlv_write(struct writer *out, uint8_t type, const void *value, size_t size)
{
	struct length_field length = isis_tlv_open(out, type);

	writer_bytes(out, value, size);
	writer_close_length(out, length);
}

void isis_tlv_pad(struct writer *out, size_t size)
{
	while (!out->failed && out->length + ISIS_TLV_HEADER_SIZE <= size) {
		size_t gap = size - out->length - ISIS_TLV_HEADER_SIZE;
		size_t zeros = MIN(gap, ISIS_TLV_VALUE_LIMIT);

		/* Leave room for a last, empty TLV rather than a single byte. */
		if (gap - zeros == 1)
			zeros--;
		writer_uint(out, 1, ISIS_TLV_PADDING);
		writer_uint(out, 1, zeros);
		writer_zeros(out, zeros);
	}
}

bool isis_pack(struct isis_packer *packer, uint8_t type, uint16_t topology, struct cursor record)
{
	struct writer *out = packer->out;
	bool joins = packer->type == type && packer->topology == topology &&
		     out->length - packer->length.offset - 1 + record.left <= ISIS_TLV_VALUE_LIMIT;
	bool names_topology = topology != 0 || type == ISIS_TLV_MT_CAPABILITY;
	size_t opening = ISIS_TLV_HEADER_SIZE + (names_topology ? 2 : 0);

	if (writer_room(out) < record.left + (joins ? 0 : opening))
		return false;
	if (!joins) {
		*packer = (struct isis_packer){ out, isis_tlv_open(out, type), type, topology };
		if (names_topology)
			writer_uint(out, 2, topology);
	}
	writer_bytes(out, record.at, record.left);
	writer_close_length(out, packer->length);
	return true;
}
