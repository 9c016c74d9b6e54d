#include "isisd/wire/ip.h"

#include "isisd/wire/system.h"

#define FLAG_DOWN	   0x80
#define FLAG_IPV4_SUBTLVS  0x40
#define FLAG_IPV6_EXTERNAL 0x40
#define FLAG_IPV6_SUBTLVS  0x20
#define SUBTLV_TAG	   1

static void decode_prefix(struct cursor *value, enum ip_family family, unsigned int length,
			  struct ip_prefix *prefix)
{
	*prefix = (struct ip_prefix){ .address.family = family, .length = length };
	if (length > 8 * ip_size(&prefix->address))
		cursor_fail(value);
	else
		cursor_copy(value, prefix->address.bytes, (length + 7) / 8);
}

static uint32_t decode_tag(struct cursor *value)
{
	struct cursor subtlvs = cursor_take(value, cursor_uint(value, 1));
	struct cursor tags;

	return isis_tlv_find(&subtlvs, SUBTLV_TAG, &tags) ? cursor_uint(&tags, 4) : 0;
}

static void decode_narrow(struct cursor *value, struct isis_prefix *out)
{
	uint8_t first = cursor_uint(value, 4) >> 24;
	uint32_t address = cursor_uint(value, 4);
	uint32_t host_bits = ~(uint32_t)cursor_uint(value, 4);

	out->metric = first & 0x3f;
	out->down = first & FLAG_DOWN;
	out->prefix.address = ip_from_number(address);
	out->prefix.length = 32 - __builtin_popcount(host_bits);
	if (host_bits & (host_bits + 1))
		cursor_fail(value);
}

static void decode_ipv4(struct cursor *value, struct isis_prefix *out)
{
	out->metric = cursor_uint(value, 4);
	uint8_t control = cursor_uint(value, 1);

	out->down = control & FLAG_DOWN;
	decode_prefix(value, IP_V4, control & 0x3f, &out->prefix);
	if (control & FLAG_IPV4_SUBTLVS)
		out->tag = decode_tag(value);
}

static void decode_ipv6(struct cursor *value, struct isis_prefix *out)
{
	out->metric = cursor_uint(value, 4);
	uint8_t flags = cursor_uint(value, 1);

	out->down = flags & FLAG_DOWN;
	out->external = flags & FLAG_IPV6_EXTERNAL;
	decode_prefix(value, IP_V6, cursor_uint(value, 1), &out->prefix);
	if (flags & FLAG_IPV6_SUBTLVS)
		out->tag = decode_tag(value);
}

static const struct prefix_format {
	void (*decode)(struct cursor *value, struct isis_prefix *out);
	bool has_topology;
	bool external;
} formats[UINT8_MAX + 1] = {
	[ISIS_TLV_NARROW_INTERNAL] = { decode_narrow },
	[ISIS_TLV_NARROW_EXTERNAL] = { decode_narrow, .external = true },
	[ISIS_TLV_IPV4_PREFIXES] = { decode_ipv4 },
	[ISIS_TLV_MT_IPV4_PREFIXES] = { decode_ipv4, .has_topology = true },
	[ISIS_TLV_IPV6_PREFIXES] = { decode_ipv6 },
	[ISIS_TLV_MT_IPV6_PREFIXES] = { decode_ipv6, .has_topology = true },
};

static bool open_prefixes(struct isis_reader *reader)
{
	while (isis_tlv_next(&reader->tlvs, &reader->tlv)) {
		const struct prefix_format *format = &formats[reader->tlv.type];

		if (format->decode) {
			reader->topology =
				cursor_uint(&reader->tlv.value, format->has_topology ? 2 : 0) &
				ISIS_TOPOLOGY_MASK;
			return true;
		}
	}
	return false;
}

bool isis_prefix_next(struct isis_reader *reader, struct isis_prefix *prefix)
{
	while (reader->tlv.value.left > 0 || open_prefixes(reader)) {
		const struct prefix_format *format = &formats[reader->tlv.type];

		*prefix = (struct isis_prefix){ .topology = reader->topology,
						.external = format->external };
		format->decode(&reader->tlv.value, prefix);
		if (!reader->tlv.value.failed) {
			prefix->prefix = prefix_network(&prefix->prefix);
			return true;
		}
	}
	return false;
}

struct isis_record isis_prefix_encode(const struct isis_prefix *prefix)
{
	struct isis_record record = { .topology = prefix->topology };
	struct writer out = writer_over(record.bytes, sizeof(record.bytes));
	uint8_t flags = prefix->down ? FLAG_DOWN : 0;

	writer_uint(&out, 4, prefix->metric);
	if (prefix->prefix.address.family == IP_V4) {
		record.type = prefix->topology ? ISIS_TLV_MT_IPV4_PREFIXES : ISIS_TLV_IPV4_PREFIXES;
		writer_uint(&out, 1,
			    flags | (prefix->tag ? FLAG_IPV4_SUBTLVS : 0) | prefix->prefix.length);
	} else {
		record.type = prefix->topology ? ISIS_TLV_MT_IPV6_PREFIXES : ISIS_TLV_IPV6_PREFIXES;
		flags |= prefix->external ? FLAG_IPV6_EXTERNAL : 0;
		writer_uint(&out, 1, flags | (prefix->tag ? FLAG_IPV6_SUBTLVS : 0));
		writer_uint(&out, 1, prefix->prefix.length);
	}
	writer_bytes(&out, prefix->prefix.address.bytes, (prefix->prefix.length + 7) / 8);
	if (prefix->tag) {
		struct length_field subtlvs = writer_open_length(&out, 1);
		struct length_field tags = isis_tlv_open(&out, SUBTLV_TAG);

		writer_uint(&out, 4, prefix->tag);
		writer_close_length(&out, tags);
		writer_close_length(&out, subtlvs);
	}
	record.size = out.length;
	return record;
}

static uint8_t address_type(enum ip_family family)
{
	return family == IP_V4 ? ISIS_TLV_IPV4_ADDRESSES : ISIS_TLV_IPV6_ADDRESSES;
}

bool isis_address_next(struct isis_reader *reader, enum ip_family family,
		       struct ip_address *address)
{
	struct cursor record;

	if (!isis_reader_next(reader, address_type(family), family == IP_V4 ? 4 : 16, &record))
		return false;
	*address = ip_from_bytes(record.at, record.left);
	return true;
}

void isis_address_pack(struct isis_packer *packer, const struct ip_address *address)
{
	isis_pack(packer, address_type(address->family), 0,
		  cursor_over(address->bytes, ip_size(address)));
}
