/*
 * tests/sim/coop/transport.h - COOP's sessions on simulated TCP.
 */
#pragma once

#include "coopd/coop.h"
#include "tests/sim/tcp.h"

/* Each call comes from the host that *host is at the time. */
struct coop_transport coop_transport_on(struct tcp_host **host);
void coop_listen_on(struct tcp_host *host, struct coop *coop);
