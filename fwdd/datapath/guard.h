/*
 * fwdd/datapath/guard.h - classic BPF programs that stand between a port and Linux's own stack.
 *
 * Attaching classic BPF takes only CAP_NET_ADMIN, so the software back end can use it where
 * eBPF is forbidden. Each function appends to an empty program.
 */
#pragma once

#include <linux/filter.h>

#include "fwdd/tables/layout.h"
#include "lib/vector.h"

typedef VECTOR(struct sock_filter) guard_program;

/* Ingress of a switched port: Linux hears nothing. */
void guard_switched_ingress(guard_program *program);
/* Ingress of a FabricPath core port: Linux hears only IS-IS. */
void guard_core_ingress(guard_program *program);
/* Egress of a switched or core port: no IP or ARP leaves unless it has the mark. */
void guard_switched_egress(guard_program *program, uint32_t mark);
/* Ingress of a routed port: Linux hears no transit traffic and no VXLAN. */
void guard_routed_ingress(guard_program *program, const struct table_address *local, size_t count);
