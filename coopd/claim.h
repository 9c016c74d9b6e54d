/*
 * coopd/claim.h - a leaf's word that a MAC or an address is behind one of its ports.
 */
#pragma once

#include "lib/address.h"
#include "lib/message.h"
#include "proto/coop.pb-c.h"

#define COOP_SHARDS 256
/* A shard is stored, and published, in slices that are small enough to rewrite at each change. */
#define COOP_SLICES_PER_SHARD 64
#define COOP_SLICES	      (COOP_SHARDS * COOP_SLICES_PER_SHARD)

/* Of a dampened endpoint. It loses to any other claim, but is still found if there is none. */
#define COOP_DAMPENED_VERSION 1

/* These bytes are what the protocol hashes. */
struct coop_key {
	uint8_t vni[3];
	uint8_t size; /* 6 for a MAC, 4 or 16 for an IP address. */
	uint8_t address[16];
};

struct coop_claim {
	struct coop_key key;
	uint16_t member; /* The leaf's index, which means nothing to another switch. */
	uint16_t class_id;
	uint64_t version;
	struct mac_address mac; /* Zero in the claim to a MAC. */
	bool sticky;
};

/* False if the VNI or the address cannot be one. */
bool coop_key_make(uint32_t vni, ProtobufCBinaryData address, struct coop_key *key);
uint32_t coop_key_vni(const struct coop_key *key);
/* Points into the key. */
ProtobufCBinaryData coop_key_address(const struct coop_key *key);
struct address_text coop_key_format(const struct coop_key *key);
bool coop_key_is_mac(const struct coop_key *key);
int coop_key_compare(const struct coop_key *left, const struct coop_key *right);
unsigned int coop_key_slice(const struct coop_key *key);
unsigned int coop_key_shard(const struct coop_key *key);

uint32_t coop_claim_checksum(const struct coop_claim *claim);
/* False if a field is out of range. */
bool coop_claim_decode(const Weft__CoopClaim *field, struct coop_claim *claim);
/* Points into the claim. */
Weft__CoopClaim *coop_claim_encode(struct arena *arena, const struct coop_claim *claim);
