/*
 * tests/sim/isis/probe.h - a tap on a wire, which records its frames and adds frames of its own.
 */
#pragma once

#include "isisd/wire/frame.h"
#include "tests/sim/isis/inspect.h"

struct sighting {
	microseconds time;
	unsigned int station; /* That sent it. */
	struct cursor frame;
	struct isis_pdu pdu;
};

struct probe {
	struct domain *domain;
	struct wire_tap *tap;
	VECTOR(struct sighting) sightings;
};

void probe_attach(struct probe *probe, struct domain *domain, struct wire *wire);
void probe_detach(struct probe *probe);
/* Send a level-2 LSP with the TLVs given in hexadecimal, and let it arrive. */
void probe_send_lsp(struct probe *probe, struct isis_lsp_entry entry, const char *tlvs);
void probe_send(struct probe *probe, struct cursor pdu);
