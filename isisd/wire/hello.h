/*
 * isisd/wire/hello.h - the TLVs with which hellos form and keep an adjacency.
 */
#pragma once

#include "isisd/wire/tlv.h"
#include "lib/address.h"

/* Numbered as in RFC 5303. */
enum isis_state { ISIS_UP, ISIS_INITIALIZING, ISIS_DOWN, ISIS_STATES };

/* Each field may be left out, with those after it. `fields` counts the ones present. */
struct isis_three_way {
	enum {
		ISIS_NO_HANDSHAKE,
		ISIS_HAS_STATE,
		ISIS_HAS_CIRCUIT,
		ISIS_HAS_NEIGHBOR,
		ISIS_HAS_NEIGHBOR_CIRCUIT
	} fields;
	enum isis_state state;
	uint32_t circuit;
	isis_system_id neighbor;
	uint32_t neighbor_circuit;
};

/* RFC 8706, section 3.2 */
#define ISIS_RESTART_REQUEST	  0x01
#define ISIS_RESTART_ACKNOWLEDGED 0x02
#define ISIS_RESTART_SUPPRESS	  0x04

struct isis_restart_signal {
	bool present;
	uint8_t flags;
	uint16_t remaining_seconds; /* This and the next, only in an acknowledgement. */
	isis_system_id neighbor;
};

struct isis_hello {
	struct isis_areas areas;
	struct isis_three_way three_way;
	struct isis_restart_signal restart;
	bool padded;
	uint16_t buffer_size; /* The size to which the sender pads, or 0 if it does not say. */
};

bool isis_hello_decode(struct cursor tlvs, struct isis_hello *hello);
/* Writes neither padding nor what is marked as absent. */
void isis_hello_encode(struct writer *out, const struct isis_hello *hello);
/* Whether a LAN hello says that its sender hears this address. */
bool isis_hello_lists(struct cursor tlvs, const struct mac_address *mac);
/* Copy the TLVs that describe the sender, and not the state of the exchange. */
void isis_hello_copy_description(struct writer *out, struct cursor tlvs);
