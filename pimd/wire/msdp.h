/*
 * pimd/wire/msdp.h - MSDP's messages (RFC 3618, section 12).
 */
#pragma once

#include "lib/ip_packet.h"
#include "lib/writer.h"

#define MSDP_PORT 639
/* Of an announcement that we send. Its count of entries is one byte. */
#define MSDP_ENTRY_LIMIT       255
#define MSDP_ANNOUNCEMENT_SIZE (8 + 12 * MSDP_ENTRY_LIMIT)

enum msdp_reading { MSDP_INCOMPLETE, MSDP_MALFORMED, MSDP_ANNOUNCEMENT, MSDP_OTHER };

/* A Source-Active message. Any packet that it carries is passed over. */
struct msdp_announcement {
	struct ip_address rendezvous_point;
	struct cursor entries;
};

struct msdp_entry {
	struct ip_address group;
	struct ip_address source;
};

/* Take the next message off a stream, unless it is incomplete. */
enum msdp_reading msdp_read(struct cursor *stream, struct msdp_announcement *announcement);
/* It passes over entries that are not of a unicast source and a group. */
bool msdp_next_entry(struct msdp_announcement *announcement, struct msdp_entry *entry);

void msdp_write_keepalive(struct writer *out);
void msdp_write_announcement(struct writer *out, const struct ip_address *rendezvous_point,
			     const struct msdp_entry *entries, size_t count);
