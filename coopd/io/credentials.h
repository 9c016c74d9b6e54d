/*
 * coopd/io/credentials.h - TLS 1.3 with a shared key or with certificates, and nothing weaker.
 *
 * A caller offers the one key that it may send. The answering side looks for it among the keys
 * that it accepts, and otherwise asks for a certificate, so a fabric can change from one key or
 * method to another a switch at a time.
 */
#pragma once

#include <openssl/ssl.h>

#include "lib/ipc/bus.h"
#include "proto/config/config.pb-c.h"

struct coop_credentials;

struct coop_credentials *coop_credentials_new(struct clock *clock, struct bus *bus);
void coop_credentials_free(struct coop_credentials *credentials);
/* Also call this now and then, since keys expire and files are replaced. */
void coop_credentials_load(struct coop_credentials *credentials, const Weft__Config *config);

/* For a connection with this peer, whose certificate must name its address. */
SSL *coop_credentials_begin(struct coop_credentials *credentials, const struct ip_address *peer);
/* After the handshake, and again after each load: whether the peer's proof holds. */
bool coop_credentials_vouch(const struct coop_credentials *credentials, SSL *connection);

/* One of OpenSSL's error codes, in words. */
const char *coop_tls_error(unsigned long error);
