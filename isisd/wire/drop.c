#include "isisd/wire/drop.h"

static const struct {
	const char *name;
	const char *meaning;
} drops[ISIS_DROPS] = {
	[ISIS_ACCEPTED] = { "", "" },
	[ISIS_DROP_MALFORMED] = { "malformed", "a length or a field is impossible" },
	[ISIS_DROP_VERSION] = { "version", "the protocol version is not 1" },
	[ISIS_DROP_ID_LENGTH] = { "id-length", "system IDs are not 6 bytes long" },
	[ISIS_DROP_AREA_LIMIT] = { "area-limit", "the maximum number of areas is not 3" },
	[ISIS_DROP_UNKNOWN_TYPE] = { "unknown-type", "the PDU type is unknown" },
	[ISIS_DROP_CHECKSUM] = { "checksum", "the LSP's checksum is wrong" },
	[ISIS_DROP_OTHER_DESTINATION] = { "other-destination", "the frame is not addressed to us" },
	[ISIS_DROP_AUTHENTICATION_MISSING] = { "authentication-missing",
					       "the PDU is not authenticated" },
	[ISIS_DROP_AUTHENTICATION_FAILED] = { "authentication-failed", "no valid key matches" },
	[ISIS_DROP_NETWORK_TYPE] = { "network-type-mismatch",
				     "one end is point-to-point and the other broadcast" },
	[ISIS_DROP_LEVEL] = { "level-mismatch", "the two ends have no level in common" },
	[ISIS_DROP_AREA] = { "area-mismatch", "level 1 needs an area in common" },
	[ISIS_DROP_MTU] = { "mtu-mismatch", "the two ends pad their hellos to different MTUs" },
	[ISIS_DROP_LOOPED] = { "looped", "the hello came from a port of this switch" },
	[ISIS_DROP_DUPLICATE_ID] = { "duplicate-system-id", "the sender has our system ID" },
	[ISIS_DROP_OTHER_NEIGHBOR] = { "other-neighbor",
				       "the sender's handshake names another system or circuit" },
	[ISIS_DROP_PROTOCOL] = { "protocol-mismatch",
				 "the sender has no address of a family that we route here" },
	[ISIS_DROP_SUBNET] = { "subnet-mismatch",
			       "the sender's address is in none of our subnets" },
	[ISIS_DROP_NEIGHBOR_LIMIT] = { "neighbor-limit", "the link has too many neighbours" },
	[ISIS_DROP_NO_ADJACENCY] = { "no-adjacency", "the sender is not adjacent at this level" },
	[ISIS_DROP_DATABASE_FULL] = { "database-full", "the database has too many LSPs" },
	[ISIS_DROP_TOO_LARGE] = { "too-large", "not sent: the PDU exceeds the port's MTU" },
	[ISIS_DROP_NO_KEY] = { "no-key", "not sent: the key chain has no key to send with" },
	[ISIS_DROP_SEND_FAILED] = { "send-failed", "not sent: the device refused the frame" },
};

const char *isis_drop_name(enum isis_drop drop)
{
	return drops[drop].name;
}

const char *isis_drop_meaning(enum isis_drop drop)
{
	return drops[drop].meaning;
}
