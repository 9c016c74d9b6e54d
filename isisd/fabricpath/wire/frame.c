#include "isisd/fabricpath/wire/frame.h"

#include <net/ethernet.h>

const struct mac_address fabricpath_isis_group = { { 0x01, 0x80, 0xc2, 0x00, 0x00, 0x41 } };

bool fabricpath_frame_decode(struct cursor bytes, struct isis_frame *frame)
{
	cursor_copy(&bytes, &frame->destination, ETH_ALEN);
	cursor_copy(&bytes, &frame->source, ETH_ALEN);
	uint16_t type = cursor_uint(&bytes, 2);

	frame->pdu = bytes;
	return type == FABRICPATH_ISIS_ETHERTYPE;
}

void fabricpath_frame_encode(struct writer *out, const struct mac_address *source,
			     struct cursor pdu)
{
	writer_bytes(out, &fabricpath_isis_group, ETH_ALEN);
	writer_bytes(out, source, ETH_ALEN);
	writer_uint(out, 2, FABRICPATH_ISIS_ETHERTYPE);
	writer_bytes(out, pdu.at, pdu.left);
}
