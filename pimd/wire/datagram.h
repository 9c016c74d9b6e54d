/*
 * pimd/wire/datagram.h - the Ethernet and IP headers around IGMP, MLD and PIM.
 *
 * All three keep the Internet checksum in their third and fourth bytes, so it is handled here.
 */
#pragma once

#include <netinet/in.h>

#include "lib/address.h"
#include "lib/cursor.h"
#include "lib/writer.h"
#include "pimd/wire/drop.h"

struct datagram {
	struct ip_address source;
	struct ip_address destination;
	uint8_t protocol;
	uint8_t hop_limit;
	struct cursor payload;
};

/* Of a frame without a VLAN tag. The family of the addresses is set whenever it is known. */
enum multicast_drop datagram_decode(struct cursor frame, struct datagram *datagram);
/* With the Router Alert option, to a group. The payload's checksum must be zero. */
void datagram_encode(struct writer *out, const struct mac_address *sender,
		     const struct datagram *datagram);

/* The next address of this family. */
struct ip_address datagram_read_address(struct cursor *cursor, enum ip_family family);
