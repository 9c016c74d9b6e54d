/*
 * bgpd/wire/unicast.c - on the wire, a prefix is its length and as many bytes as that needs.
 */
#include "bgpd/wire/unicast.h"

#include "bgpd/wire/message.h"
#include "lib/memory.h"

static enum nlri_result decode(struct cursor *routes, struct nlri *nlri, size_t address_size)
{
	size_t length = cursor_uint(routes, 1);

	if (length > 8 * address_size)
		return NLRI_MALFORMED;
	memset(nlri->key, 0, address_size);
	cursor_copy(routes, nlri->key, howmany(length, 8));
	if (length % 8 != 0)
		nlri->key[length / 8] &= 0xff << (8 - length % 8);
	nlri->key[address_size] = length;
	nlri->key_size = address_size + 1;
	nlri->data_size = 0;
	return routes->failed ? NLRI_MALFORMED : NLRI_GOOD;
}

static enum nlri_result decode_ipv4(struct cursor *routes, struct nlri *nlri)
{
	return decode(routes, nlri, 4);
}

static enum nlri_result decode_ipv6(struct cursor *routes, struct nlri *nlri)
{
	return decode(routes, nlri, 16);
}

static enum nlri_result decode_membership(struct cursor *routes, struct nlri *nlri)
{
	return decode(routes, nlri, MEMBERSHIP_SIZE);
}

static void encode(struct writer *writer, const uint8_t *key, size_t key_size,
		   UNUSED const struct cursor *data)
{
	size_t length = key[key_size - 1];

	writer_uint(writer, 1, length);
	writer_bytes(writer, key, howmany(length, 8));
}

const struct nlri_codec ipv4_unicast_codec = { BGP_IPV4_UNICAST, decode_ipv4, encode };
const struct nlri_codec ipv6_unicast_codec = { BGP_IPV6_UNICAST, decode_ipv6, encode };
const struct nlri_codec membership_codec = { BGP_TARGET_MEMBERSHIP, decode_membership, encode };

struct nlri unicast_route(const struct ip_prefix *prefix)
{
	size_t size = ip_size(&prefix->address);
	struct nlri nlri = { .key_size = size + 1 };

	memcpy(nlri.key, prefix->address.bytes, size);
	nlri.key[size] = prefix->length;
	return nlri;
}

struct ip_prefix unicast_key_prefix(struct cursor key)
{
	return (struct ip_prefix){ ip_from_bytes(key.at, key.left - 1), key.at[key.left - 1] };
}

struct nlri membership_route(uint32_t origin_as, uint64_t target)
{
	struct nlri nlri = { .key_size = MEMBERSHIP_SIZE + 1,
			     .key[MEMBERSHIP_SIZE] = 8 * MEMBERSHIP_SIZE };
	struct writer key = writer_over(nlri.key, MEMBERSHIP_SIZE);

	writer_uint(&key, 4, origin_as);
	writer_uint(&key, 8, target);
	return nlri;
}
