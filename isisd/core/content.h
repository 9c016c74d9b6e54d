/*
 * isisd/core/content.h - what one node advertises, and its division into fragments.
 *
 * The whole content is declared afresh each time, but a record stays in the fragment where it
 * was first put. So a change reissues only the fragments that it touches, and nobody sees a
 * prefix vanish on its way from one fragment to another.
 */
#pragma once

#include "isisd/wire/tlv.h"
#include "lib/hash.h"
#include "lib/vector.h"

#define ISIS_FRAGMENT_LIMIT 256
#define ISIS_PREAMBLE_LIMIT 512

struct isis_content {
	uint8_t flags;		/* Of the LSP's header. */
	struct writer preamble; /* The TLVs that must be in fragment 0. */

	uint8_t preamble_bytes[ISIS_PREAMBLE_LIMIT];
	struct hash_table table;
	VECTOR(struct isis_item *) items; /* Oldest first, which is their order on the wire. */
	uint32_t declared;
};

/* The TLVs of each fragment. One that is not in use is empty. */
struct isis_fragments {
	struct writer tlvs[ISIS_FRAGMENT_LIMIT];
	struct isis_packer packers[ISIS_FRAGMENT_LIMIT];
	size_t size;
	size_t left_out; /* The records for which there was no room. */
};

/* Begin a declaration. The content may be zeroed, or hold the last one. */
void isis_content_begin(struct isis_content *content);
/* Declare the most needed first: if room runs out, it is the last that are left out. */
void isis_content_add(struct isis_content *content, struct isis_record record);
/* End the declaration, giving each fragment up to `size` bytes of TLVs. */
struct isis_fragments *isis_content_divide(struct isis_content *content, size_t size);
void isis_content_free(struct isis_content *content);
void isis_fragments_free(struct isis_fragments *fragments);
