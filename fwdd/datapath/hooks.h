/*
 * fwdd/datapath/hooks.h - our TC filters on a Linux device.
 *
 * They have a fixed priority and handle, so setting one replaces its predecessor atomically, even
 * that of a dead process or of the other back end. Functions return 0 or an errno.
 */
#pragma once

#include "fwdd/datapath/guard.h"

enum hook_direction { HOOK_INGRESS, HOOK_EGRESS };

struct hooks;

/* NULL and errno on failure. */
struct hooks *hooks_open(void);
void hooks_close(struct hooks *hooks);

int hook_set_classic(struct hooks *hooks, uint32_t ifindex, enum hook_direction direction,
		     const guard_program *program);
int hook_set_ebpf(struct hooks *hooks, uint32_t ifindex, enum hook_direction direction,
		  int program);
/* The last filter on the device takes the queueing discipline with it. */
int hook_remove(struct hooks *hooks, uint32_t ifindex, enum hook_direction direction);
/* Unlike a socket's membership, this lasts when the process dies. */
/* IFF_PROMISC or IFF_ALLMULTI. */
int hooks_set_flag(struct hooks *hooks, uint32_t ifindex, unsigned int flag, bool on);
