/*
 * tests/support/capture.h - the frames of a pcap or pcapng file in the public corpus.
 */
#pragma once

#include "lib/cursor.h"

/* Visit each frame of captures/NAME. `link_type` is libpcap's: 1 for Ethernet, 104 for HDLC. */
void capture_read(const char *name,
		  void (*visit)(void *context, int link_type, struct cursor frame), void *context);
