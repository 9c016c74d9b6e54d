/*
 * coopd/io/tls.h - the core's transport: TCP and TLS. The core meets only peers that are vouched
 * for.
 */
#pragma once

#include "coopd/coop.h"
#include "lib/loop.h"

struct coop_tls;

struct coop_tls *coop_tls_new(struct loop *loop, struct bus *bus);
/* Free the core first. */
void coop_tls_free(struct coop_tls *tls);
struct coop_transport coop_tls_transport(struct coop_tls *tls);
/* Take up the credentials, and listen if this is an oracle. The message is kept. */
void coop_tls_configure(struct coop_tls *tls, struct coop *coop, const Weft__Config *config);
