/*
 * fwdd/linux/tap.h - the TAP device of a stack (fwdd/stack.h), in the caller's network namespace.
 *
 * The device is persistent: while fwdd is away it keeps its addresses, and so sockets keep theirs.
 */
#pragma once

#include "fwdd/stack.h"

/* Make or adopt the device. A non-blocking descriptor, or -1 with errno set. */
int tap_open(void);
/* Have the device end when the descriptor is closed. */
void tap_release(int tap);
/* Make the plan true. A namespace that is all the stack's own gets default routes too. 0 or errno.
 */
int tap_furnish(const struct stack_plan *plan, bool owns_namespace);
/* `type` is the packet's EtherType, in network order. */
bool tap_write(int tap, uint16_t type, const void *packet, size_t size);
