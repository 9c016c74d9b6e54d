#include "bgpd/rejection.h"

const char *rejection_name(enum rejection rejection)
{
	static const char *const names[REJECTION_COUNT] = {
		[REJECT_MALFORMED_ATTRIBUTE] = "malformed-attribute",
		[REJECT_BAD_NEXT_HOP] = "bad-next-hop",
		[REJECT_AS_LOOP] = "as-loop",
		[REJECT_WRONG_FIRST_AS] = "wrong-first-as",
		[REJECT_REFLECTION_LOOP] = "reflection-loop",
		[REJECT_PREFIX_LIST] = "prefix-list",
		[REJECT_FILTER_LIST] = "filter-list",
		[REJECT_ROUTE_MAP] = "route-map",
		[REJECT_NOT_IMPORTED] = "no-import-target",
		[REJECT_UNKNOWN_ROUTE_TYPE] = "unknown-route-type",
		[REJECT_TOO_MANY_PATHS] = "too-many-paths",
		[REJECT_FAMILY_NOT_NEGOTIATED] = "family-not-negotiated",
		[REJECT_ATTRIBUTE_DISCARDED] = "attribute-discarded",
		[REJECT_ORIGINATED_DEFAULT] = "default-originate",
	};

	return names[rejection];
}
