/*
 * pimd/wire/hello.h - PIM's hello (RFC 7761, section 4.9.2).
 */
#pragma once

#include "lib/clock.h"
#include "pimd/wire/datagram.h"

struct pim_hello {
	/* Zero is a goodbye. It may be TIME_NEVER. */
	microseconds hold_time;
};

enum multicast_drop pim_hello_decode(const struct datagram *datagram, struct pim_hello *hello);
