/*
 * isisd/wire/pdu.h - the fixed headers of all PDUs (ISO 10589, section 9).
 *
 * A PDU that decodes has a well-formed list of TLVs and, if it is a live LSP, a good checksum.
 */
#pragma once

#include "isisd/wire/drop.h"
#include "isisd/wire/id.h"
#include "lib/cursor.h"
#include "lib/writer.h"

#define ISIS_DISCRIMINATOR 0x83
/* The longest PDU that we send. */
#define ISIS_PDU_LIMIT 16384

#define ISIS_LSP_HEADER_SIZE	 27
#define ISIS_LSP_LIFETIME_OFFSET 10
#define ISIS_LSP_CHECKSUM_OFFSET 24
#define ISIS_LSP_ENTRY_SIZE	 16
#define ISIS_CSNP_LAST_OFFSET	 25

#define ISIS_LSP_PARTITION 0x80
#define ISIS_LSP_ATTACHED  0x08
#define ISIS_LSP_OVERLOAD  0x04

enum isis_pdu_kind { ISIS_P2P_HELLO, ISIS_LAN_HELLO, ISIS_LSP, ISIS_CSNP, ISIS_PSNP, ISIS_KINDS };

/*
 * A scope is a database with PDU types of its own, flooded over the adjacencies of one level.
 * Each level has one, numbered as the level. FabricPath keeps its GM-LSPs in a third.
 */
enum isis_scope { ISIS_SCOPE_LEVEL_1, ISIS_SCOPE_LEVEL_2, ISIS_SCOPE_GROUPS, ISIS_SCOPES };

/* What tells one version of an LSP from another. A lifetime of zero makes it a purge. */
struct isis_lsp_entry {
	isis_lsp_id id;
	uint32_t sequence;
	uint16_t lifetime;
	uint16_t checksum;
};

struct isis_pdu {
	enum isis_pdu_kind kind;
	enum isis_scope scope; /* A point-to-point hello counts as level 1. */
	isis_system_id source; /* Not in an LSP. */
	union {
		struct {
			uint8_t levels;
			uint16_t hold_seconds;
			uint8_t circuit;  /* Point-to-point only. */
			uint8_t priority; /* This and the next, on a LAN only. */
			isis_node_id lan;
		} hello;
		struct {
			struct isis_lsp_entry entry;
			uint8_t flags;
		} lsp;
		struct {
			isis_lsp_id first;
			isis_lsp_id last;
		} csnp;
	};
	/* Set by decoding. */
	struct cursor whole;
	struct cursor tlvs;
};

enum isis_level isis_scope_level(enum isis_scope scope);

enum isis_drop isis_pdu_decode(struct cursor bytes, struct isis_pdu *pdu);
/* Into an empty writer: begin, write the TLVs, set the length, and for an LSP the checksum. */
void isis_pdu_begin(struct writer *out, const struct isis_pdu *pdu);
void isis_pdu_set_length(struct writer *out, enum isis_pdu_kind kind);
void isis_lsp_set_checksum(struct writer *out);

struct isis_lsp_entry isis_lsp_entry_decode(struct cursor *bytes);
void isis_lsp_entry_encode(struct writer *out, const struct isis_lsp_entry *entry);
/* Above zero if `left` is the newer version (ISO 10589, 7.3.16). */
int isis_lsp_entry_compare(const struct isis_lsp_entry *left, const struct isis_lsp_entry *right);
