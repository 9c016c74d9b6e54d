/*
 * tests/sim/bfd/pair.h - two switches that run BFD over two cables, each with one client.
 *
 * On both cables the switches are 10.0.0.1 and 10.0.0.2, and fe80::1 and fe80::2, so only the
 * interface tells their sessions apart. Multihop packets take the first cable.
 */
#pragma once

#include "bfdd/checkpoint.h"
#include "lib/vector.h"
#include "tests/sim/wire.h"

#define CABLE_COUNT 2
#define FIRST_PORT  "Ethernet1/1"
#define SECOND_PORT "Ethernet1/2"
#define MULTIHOP    ""

enum verdict { NO_VERDICT = -1, VERDICT_UNKNOWN, VERDICT_UP, VERDICT_FAILED };

struct sent_packet {
	microseconds time;
	struct bfd_packet packet;
};

struct speaker {
	struct clock *clock;
	unsigned int number;
	uint64_t seed;
	Weft__Config *config;
	struct bus *hub, *client, *bus;
	struct bus_pair *client_link, *link;
	struct bfd *bfd; /* NULL while it is dead. */
	struct bfd_checkpoint *checkpoint;
	struct speaker_port {
		struct speaker *speaker;
		uint32_t ifindex;
		struct wire_tap *tap;
	} ports[CABLE_COUNT];

	bool is_mute; /* What it sends is lost. */
	VECTOR(struct sent_packet) sent;
	unsigned int verdict_changes; /* As the hub saw them. */
	unsigned int failures;
};

struct bfd_pair {
	struct clock *clock;
	struct wire *cables[CABLE_COUNT];
	struct speaker one, two;
};

/* Both get this configuration. Nothing is asked for. */
struct bfd_pair *bfd_pair_new(uint64_t seed, const char *config);
/* The same, with an IPv4 session on the first port that is up and settled. */
struct bfd_pair *bfd_pair_up(uint64_t seed, const char *config);
void bfd_pair_free(struct bfd_pair *pair);

void speaker_configure(struct speaker *speaker, const char *text);
void speaker_set_carrier(struct speaker *speaker, unsigned int cable, bool up);
/* As `kill -9` does, and weftd afterwards. */
void speaker_kill(struct speaker *speaker);
void speaker_start(struct speaker *speaker);

/* Publish or withdraw a request on this bus. */
void ask_for_session(struct bus *client, const char *interface, const char *address, bool wanted);
enum verdict speaker_verdict(struct speaker *speaker, const char *interface, const char *address);
/* A command's output, valid until the next call. */
const char *speaker_run(struct speaker *speaker, const char *line);
/* Hand it a packet, as if from 10.0.0.2 on the first port. */
void speaker_hear(struct speaker *speaker, const struct bfd_packet *packet);
