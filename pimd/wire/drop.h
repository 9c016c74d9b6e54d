/*
 * pimd/wire/drop.h - why a message was not acted on, in the order of the checks.
 */
#pragma once

enum multicast_drop {
	MULTICAST_ACCEPTED,
	MULTICAST_DROP_IP_HEADER,
	MULTICAST_DROP_CHECKSUM,
	MULTICAST_DROP_UNKNOWN_TYPE,
	MULTICAST_DROP_LENGTH,
	MULTICAST_DROP_GROUP,
	MULTICAST_DROP_QUERY,
	MULTICAST_DROP_LIMIT,
	MULTICAST_DROP_SEND_FAILED,
	MULTICAST_DROP_COUNT,
};

const char *multicast_drop_name(enum multicast_drop reason);
