#include "pimd/wire/hello.h"

#define VERSION_2_HELLO	  0x20
#define OPTION_HOLD_TIME  1
#define HOLD_FOREVER	  0xffff
#define DEFAULT_HOLD_TIME SECONDS(105)

enum multicast_drop pim_hello_decode(const struct datagram *datagram, struct pim_hello *hello)
{
	struct cursor in = datagram->payload;

	if (datagram->protocol != IPPROTO_PIM || cursor_uint(&in, 1) != VERSION_2_HELLO)
		return MULTICAST_DROP_UNKNOWN_TYPE;
	cursor_take(&in, 3); /* Reserved, and the checksum. */
	hello->hold_time = DEFAULT_HOLD_TIME;
	while (in.left > 0) {
		unsigned int type = cursor_uint(&in, 2);
		struct cursor value = cursor_take(&in, cursor_uint(&in, 2));

		if (type != OPTION_HOLD_TIME)
			continue;
		unsigned int seconds = cursor_uint(&value, 2);

		if (!cursor_finished(&value))
			return MULTICAST_DROP_LENGTH;
		hello->hold_time = seconds == HOLD_FOREVER ? TIME_NEVER : SECONDS(seconds);
	}
	return in.failed ? MULTICAST_DROP_LENGTH : MULTICAST_ACCEPTED;
}
