#include "pimd/wire/drop.h"

const char *multicast_drop_name(enum multicast_drop reason)
{
	static const char *const names[MULTICAST_DROP_COUNT] = {
		[MULTICAST_ACCEPTED] = "none",
		[MULTICAST_DROP_IP_HEADER] = "bad-ip-header",
		[MULTICAST_DROP_CHECKSUM] = "bad-checksum",
		[MULTICAST_DROP_UNKNOWN_TYPE] = "unknown-type",
		[MULTICAST_DROP_LENGTH] = "bad-length",
		[MULTICAST_DROP_GROUP] = "bad-group",
		[MULTICAST_DROP_QUERY] = "off-link-query",
		[MULTICAST_DROP_LIMIT] = "membership-limit",
		[MULTICAST_DROP_SEND_FAILED] = "send-failed",
	};

	return names[reason];
}
