#include "bfdd/drop.h"

const char *bfd_drop_name(enum bfd_drop reason)
{
	static const char *const names[BFD_DROP_COUNT] = {
		[BFD_ACCEPTED] = "none",
		[BFD_DROP_TTL] = "ttl-not-255",
		[BFD_DROP_LENGTH] = "bad-length",
		[BFD_DROP_VERSION] = "bad-version",
		[BFD_DROP_MULTIPLIER] = "zero-multiplier",
		[BFD_DROP_MULTIPOINT] = "multipoint",
		[BFD_DROP_MY_DISCRIMINATOR] = "zero-my-discriminator",
		[BFD_DROP_YOUR_DISCRIMINATOR] = "zero-your-discriminator",
		[BFD_DROP_NO_SESSION] = "no-session",
		[BFD_DROP_WRONG_PATH] = "wrong-path",
		[BFD_DROP_AUTHENTICATION_TYPE] = "authentication-type",
		[BFD_DROP_AUTHENTICATION_KEY] = "authentication-key",
		[BFD_DROP_AUTHENTICATION_SEQUENCE] = "authentication-sequence",
		[BFD_DROP_SEND_FAILED] = "send-failed",
	};

	return names[reason];
}
