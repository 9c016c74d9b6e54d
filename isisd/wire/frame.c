#include "isisd/wire/frame.h"

#include <net/ethernet.h>

#include "isisd/wire/pdu.h"

#define LLC_OSI 0xfefe03

const struct mac_address isis_groups[ISIS_GROUPS] = {
	[ISIS_ALL_LEVEL_1] = { { 0x01, 0x80, 0xc2, 0x00, 0x00, 0x14 } },
	[ISIS_ALL_LEVEL_2] = { { 0x01, 0x80, 0xc2, 0x00, 0x00, 0x15 } },
	[ISIS_ALL_SYSTEMS] = { { 0x09, 0x00, 0x2b, 0x00, 0x00, 0x05 } },
};

bool isis_frame_decode(struct cursor bytes, struct isis_frame *frame)
{
	cursor_copy(&bytes, &frame->destination, ETH_ALEN);
	cursor_copy(&bytes, &frame->source, ETH_ALEN);
	uint16_t type = cursor_uint(&bytes, 2);

	/* FRR writes lengths up to 1535. The PDU has a length of its own, which is the one used. */
	if (type >= ETH_P_802_3_MIN && type != ISIS_ETHERTYPE_JUMBO)
		return false;
	if (cursor_uint(&bytes, ISIS_LLC_SIZE) != LLC_OSI)
		return false;
	frame->pdu = bytes;
	return cursor_uint(&bytes, 1) == ISIS_DISCRIMINATOR;
}

void isis_frame_encode(struct writer *out, const struct isis_frame *frame)
{
	size_t length = ISIS_LLC_SIZE + frame->pdu.left;

	writer_bytes(out, &frame->destination, ETH_ALEN);
	writer_bytes(out, &frame->source, ETH_ALEN);
	writer_uint(out, 2, length <= ETH_DATA_LEN ? length : ISIS_ETHERTYPE_JUMBO);
	writer_uint(out, ISIS_LLC_SIZE, LLC_OSI);
	writer_bytes(out, frame->pdu.at, frame->pdu.left);
}
