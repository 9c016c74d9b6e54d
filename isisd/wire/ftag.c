#include "isisd/wire/ftag.h"

#include "lib/message.h"

/* A locally administered identifier, which tells our use of the TLV from anybody else's. */
#define OWNER	   0x025746
#define OWNER_SIZE 3

bool ftag_member_decode(struct cursor tlvs, struct ftag_member *member)
{
	for (struct cursor value; isis_tlv_find(&tlvs, ISIS_TLV_EXPERIMENTAL, &value);) {
		if (cursor_uint(&value, OWNER_SIZE) != OWNER)
			continue;
		member->roots = cursor_uint(&value, 2);
		member->vtep =
			ip_from_field((ProtobufCBinaryData){ value.left, (uint8_t *)value.at });
		return !value.failed && (value.left == 0 || ip_is_unicast(&member->vtep));
	}
	return false;
}

void ftag_member_encode(struct writer *out, const struct ftag_member *member)
{
	struct length_field length = isis_tlv_open(out, ISIS_TLV_EXPERIMENTAL);

	writer_uint(out, OWNER_SIZE, OWNER);
	writer_uint(out, 2, member->roots);
	writer_bytes(out, member->vtep.bytes, ip_to_field(&member->vtep).len);
	writer_close_length(out, length);
}
