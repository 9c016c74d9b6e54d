#include "pimd/wire/msdp.h"

#define HEADER_SIZE   3
#define ENTRY_SIZE    12
#define MESSAGE_LIMIT 9192

enum { TYPE_SOURCE_ACTIVE = 1, TYPE_KEEPALIVE = 4 };

enum msdp_reading msdp_read(struct cursor *stream, struct msdp_announcement *announcement)
{
	struct cursor rest = *stream;
	unsigned int type = cursor_uint(&rest, 1);
	size_t size = cursor_uint(&rest, 2);

	if (rest.failed)
		return MSDP_INCOMPLETE;
	if (size < HEADER_SIZE || size > MESSAGE_LIMIT)
		return MSDP_MALFORMED;
	struct cursor body = cursor_take(&rest, size - HEADER_SIZE);

	if (rest.failed)
		return MSDP_INCOMPLETE;
	*stream = rest;
	if (type != TYPE_SOURCE_ACTIVE)
		return MSDP_OTHER;
	size_t count = cursor_uint(&body, 1);

	announcement->rendezvous_point = ip_read(&body, IP_V4);
	announcement->entries = cursor_take(&body, count * ENTRY_SIZE);
	return body.failed || !ip_is_unicast(&announcement->rendezvous_point) ? MSDP_MALFORMED
									      : MSDP_ANNOUNCEMENT;
}

bool msdp_next_entry(struct msdp_announcement *announcement, struct msdp_entry *entry)
{
	while (announcement->entries.left > 0) {
		cursor_take(&announcement->entries,
			    4); /* Reserved, and the source's prefix length. */
		entry->group = ip_read(&announcement->entries, IP_V4);
		entry->source = ip_read(&announcement->entries, IP_V4);
		if (ip_is_multicast(&entry->group) && ip_is_unicast(&entry->source))
			return true;
	}
	return false;
}

void msdp_write_keepalive(struct writer *out)
{
	writer_uint(out, 1, TYPE_KEEPALIVE);
	writer_uint(out, 2, HEADER_SIZE);
}

void msdp_write_announcement(struct writer *out, const struct ip_address *rendezvous_point,
			     const struct msdp_entry *entries, size_t count)
{
	writer_uint(out, 1, TYPE_SOURCE_ACTIVE);
	writer_uint(out, 2, HEADER_SIZE + 1 + ip_size(rendezvous_point) + count * ENTRY_SIZE);
	writer_uint(out, 1, count);
	writer_uint(out, 4, ip_to_number(rendezvous_point));
	for (size_t i = 0; i < count; i++) {
		writer_uint(out, 4, 32);
		writer_uint(out, 4, ip_to_number(&entries[i].group));
		writer_uint(out, 4, ip_to_number(&entries[i].source));
	}
}
