/*
 * bgpd/rejection.h - why something that a neighbour sent was not kept, or is not used.
 */
#pragma once

enum rejection {
	REJECT_NOTHING,
	REJECT_MALFORMED_ATTRIBUTE,
	REJECT_BAD_NEXT_HOP,
	REJECT_AS_LOOP,
	REJECT_WRONG_FIRST_AS,
	REJECT_REFLECTION_LOOP,
	REJECT_PREFIX_LIST,
	REJECT_FILTER_LIST,
	REJECT_ROUTE_MAP,
	REJECT_NOT_IMPORTED,
	REJECT_UNKNOWN_ROUTE_TYPE,
	REJECT_TOO_MANY_PATHS,
	/* These two count UPDATEs, not routes. */
	REJECT_FAMILY_NOT_NEGOTIATED,
	REJECT_ATTRIBUTE_DISCARDED,
	/* Marks our own default route, which is only for neighbours with `default-originate`. */
	REJECT_ORIGINATED_DEFAULT,
	REJECTION_COUNT,
};

const char *rejection_name(enum rejection rejection);
