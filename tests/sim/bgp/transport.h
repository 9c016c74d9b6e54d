/*
 * tests/sim/bgp/transport.h - a BGP speaker on a simulated host.
 */
#pragma once

#include "bgpd/bgp.h"
#include "tests/sim/tcp.h"

/* One VRF of a speaker can have neighbours. Its host's address is higher by this much. */
#define TENANT_HOST_OFFSET 40

/* As bgp_new(). All its connections come from the host's one address. */
struct bgp *bgp_start_on_host(struct tcp_host *host, struct bus *bus, uint64_t seed);
void bgp_stop_on_host(struct tcp_host *host, struct bgp *bgp);
/* Its connections close with no NOTIFICATION, as after SIGKILL. */
void bgp_crash_on_host(struct tcp_host *host, struct bgp *bgp);
