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
		[MULTICAST_DROP_NO_NEIGHBOR] = "not-a-neighbor",
		[MULTICAST_DROP_POLICY] = "policy",
		[MULTICAST_DROP_WRONG_RP] = "wrong-rp",
		[MULTICAST_DROP_WRONG_MODE] = "wrong-mode",
		[MULTICAST_DROP_NEIGHBOR_LIMIT] = "neighbor-limit",
		[MULTICAST_DROP_ROUTE_LIMIT] = "route-limit",
	};

	return names[reason];
}
