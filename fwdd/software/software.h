/*
 * fwdd/software/software.h - the software path: the whole pipeline, with no I/O and no globals.
 *
 * It defines how a switch forwards. fwdd ties it to sockets (fwdd/datapath/datapath.h), and the
 * simulator to its links. Callbacks may write the tables, but must not pass it another frame.
 */
#pragma once

#include "fwdd/pipeline/counters.h"
#include "fwdd/software/frame.h"
#include "fwdd/tables/tables.h"
#include "lib/clock.h"

/* The largest frame: 64 KB from segmentation offload, and its headers. */
#define FRAME_LIMIT (65536 + 128)

/* A frame that met a GLEAN destination. */
struct punt {
	uint32_t ingress_port;
	struct frame frame; /* As it arrived. */
	uint32_t egress_port;
	struct ip_address next_hop; /* The neighbour to find on that port. */
};

/* What the pipeline asks of the control side. */
struct pipeline_events {
	/* The MAC spoke on a port where the MAC table does not have it. The frame is forwarded. */
	void (*learn)(void *context, const struct mac_key *key, uint32_t port);
	/*
	 * Find this neighbour. The software path holds a few such frames for a few seconds, and
	 * sends them on when the tables allow.
	 */
	void (*punt)(void *context, const struct punt *punt);
	void *context;
};

struct software_output {
	void (*send)(void *context, uint32_t port, const struct frame *frame);
	void *context;
};

struct software_path;

struct software_path *software_new(struct tables *tables, struct clock *clock,
				   const struct pipeline_events *events,
				   const struct software_output *output);
void software_free(struct software_path *path);

/* Forward a frame. True if it is for the switch's own stack instead, and was left alone. */
bool software_receive(struct software_path *path, uint32_t port, const struct frame *frame);
const struct path_counters *software_counters(const struct software_path *path);
