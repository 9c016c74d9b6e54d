/*
 * isisd/wire/tlv.h - reading and writing lists of TLVs, and the records that repeat in them.
 */
#pragma once

#include "isisd/wire/id.h"
#include "lib/cursor.h"
#include "lib/writer.h"

#define ISIS_TLV_HEADER_SIZE 2
#define ISIS_TLV_VALUE_LIMIT 255

enum isis_tlv_type {
	ISIS_TLV_AREAS = 1,
	ISIS_TLV_NARROW_NEIGHBORS = 2,
	ISIS_TLV_LAN_NEIGHBORS = 6,
	ISIS_TLV_PADDING = 8,
	ISIS_TLV_LSP_ENTRIES = 9,
	ISIS_TLV_AUTHENTICATION = 10,	/* RFC 5304, 5310 */
	ISIS_TLV_PURGE_ORIGINATOR = 13, /* RFC 6232 */
	ISIS_TLV_BUFFER_SIZE = 14,
	ISIS_TLV_NEIGHBORS = 22,      /* RFC 5305 */
	ISIS_TLV_PROTOCOLS = 129,     /* RFC 1195 */
	ISIS_TLV_HOSTNAME = 137,      /* RFC 5301 */
	ISIS_TLV_GROUPS = 142,	      /* RFC 7176 */
	ISIS_TLV_MT_CAPABILITY = 144, /* RFC 6329 */
	ISIS_TLV_RESTART = 211,	      /* RFC 8706 */
	ISIS_TLV_MT_NEIGHBORS = 222,  /* RFC 5120 */
	ISIS_TLV_TOPOLOGIES = 229,    /* RFC 5120 */
	ISIS_TLV_THREE_WAY = 240,     /* RFC 5303 */
	ISIS_TLV_CAPABILITY = 242,    /* RFC 7981 */
	ISIS_TLV_EXPERIMENTAL = 250,
};

struct isis_tlv {
	uint8_t type;
	struct cursor value;
};

/* Walks the records of all the TLVs in a list. Start it as { .tlvs = list }. */
struct isis_reader {
	struct cursor tlvs;
	struct isis_tlv tlv; /* What is left of the current one. */
	uint16_t topology;
};

/* One neighbour, prefix or the like, encoded and ready to share a TLV with others of its kind. */
struct isis_record {
	uint8_t type;
	uint8_t size;
	uint16_t topology; /* It opens the TLV's value, if not zero or the TLV is 144. */
	uint8_t bytes[ISIS_TLV_VALUE_LIMIT - 2];
};

/* Packs records into as few TLVs as their order allows. Start it as { .out = writer }. */
struct isis_packer {
	struct writer *out;
	struct length_field length; /* Of the TLV that is open. */
	uint8_t type;
	uint16_t topology;
};

bool isis_tlvs_well_formed(struct cursor tlvs);
/* Whether the list has only what an authenticated purge may carry (RFC 6233). */
bool isis_tlvs_suit_purge(struct cursor tlvs);
/* These advance through the list, and give false at its end. */
bool isis_tlv_next(struct cursor *tlvs, struct isis_tlv *tlv);
bool isis_tlv_find(struct cursor *tlvs, uint8_t type, struct cursor *value);
/* The next record in TLVs of this type, all of whose records have one size. */
bool isis_reader_next(struct isis_reader *reader, uint8_t type, size_t size, struct cursor *record);

/* Close the result with writer_close_length(). */
struct length_field isis_tlv_open(struct writer *out, uint8_t type);
void isis_tlv_write(struct writer *out, uint8_t type, const void *value, size_t size);
/* Grow the PDU to `size`, or to one byte less where no TLV can fill the gap. */
void isis_tlv_pad(struct writer *out, size_t size);
/* False, with nothing written, if there is no room. */
bool isis_pack(struct isis_packer *packer, uint8_t type, uint16_t topology, struct cursor record);
