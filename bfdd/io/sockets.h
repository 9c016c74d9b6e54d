/*
 * bfdd/io/sockets.h - BFD's UDP sockets: four that listen, and one for each session to send from.
 *
 * A socket of its own gives a session its own source port (RFC 5881, section 4), and its own
 * buffer, so that packets which wait for a dead neighbour's ARP reply hold up no other session.
 */
#pragma once

#include "bfdd/bfd.h"
#include "lib/loop.h"

struct bfd_sockets;

/* NULL, after logging why, if the ports cannot be had. */
struct bfd_sockets *bfd_sockets_open(struct loop *loop);
void bfd_sockets_close(struct bfd_sockets *sockets);

struct bfd_io bfd_sockets_io(struct bfd_sockets *sockets);
/* Call this before the loop runs. */
void bfd_sockets_deliver_to(struct bfd_sockets *sockets, struct bfd *bfd);
