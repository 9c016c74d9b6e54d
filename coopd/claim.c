#include "coopd/claim.h"

#include "lib/hash.h"
#include "lib/writer.h"

#define VNI_LIMIT (1U << 24)

bool coop_key_make(uint32_t vni, ProtobufCBinaryData address, struct coop_key *key)
{
	if (vni == 0 || vni >= VNI_LIMIT ||
	    (address.len != 4 && address.len != 16 && address.len != sizeof(struct mac_address)))
		return false;
	*key = (struct coop_key){ { vni >> 16, vni >> 8, vni }, .size = address.len };
	memcpy(key->address, address.data, address.len);
	return true;
}

uint32_t coop_key_vni(const struct coop_key *key)
{
	return key->vni[0] << 16 | key->vni[1] << 8 | key->vni[2];
}

ProtobufCBinaryData coop_key_address(const struct coop_key *key)
{
	return (ProtobufCBinaryData){ key->size, (uint8_t *)key->address };
}

bool coop_key_is_mac(const struct coop_key *key)
{
	return key->size == sizeof(struct mac_address);
}

struct address_text coop_key_format(const struct coop_key *key)
{
	struct mac_address mac = mac_from_field(coop_key_address(key));
	struct ip_address address = ip_from_field(coop_key_address(key));

	return coop_key_is_mac(key) ? mac_format(&mac) : ip_format(&address);
}

int coop_key_compare(const struct coop_key *left, const struct coop_key *right)
{
	return memcmp(left, right, sizeof(*left));
}

unsigned int coop_key_slice(const struct coop_key *key)
{
	return hash_bytes(key, sizeof(*key), 0) / (UINT32_MAX / COOP_SLICES + 1);
}

unsigned int coop_key_shard(const struct coop_key *key)
{
	return coop_key_slice(key) / COOP_SLICES_PER_SHARD;
}

uint32_t coop_claim_checksum(const struct coop_claim *claim)
{
	uint8_t bytes[sizeof(*claim)];
	struct writer out = writer_over(bytes, sizeof(bytes));

	writer_bytes(&out, &claim->key, sizeof(claim->key));
	writer_bytes(&out, &claim->mac, sizeof(claim->mac));
	writer_uint(&out, 2, claim->class_id);
	writer_uint(&out, 8, claim->version);
	writer_uint(&out, 1, claim->sticky);
	return hash_bytes(bytes, out.length, 0);
}

bool coop_claim_decode(const Weft__CoopClaim *field, struct coop_claim *claim)
{
	*claim = (struct coop_claim){ .class_id = field->class_id,
				      .version = field->version,
				      .mac = mac_from_field(field->mac),
				      .sticky = field->sticky };
	return coop_key_make(field->vni, field->address, &claim->key) &&
	       field->class_id <= UINT16_MAX &&
	       (field->mac.len == 0 || field->mac.len == sizeof(claim->mac));
}

Weft__CoopClaim *coop_claim_encode(struct arena *arena, const struct coop_claim *claim)
{
	Weft__CoopClaim *field = message_new(arena, &weft__coop_claim__descriptor);

	field->vni = coop_key_vni(&claim->key);
	field->address = coop_key_address(&claim->key);
	if (!mac_equal(&claim->mac, &(struct mac_address){ 0 }))
		field->mac = mac_to_field(&claim->mac);
	field->class_id = claim->class_id;
	field->version = claim->version;
	field->sticky = claim->sticky;
	return field;
}
