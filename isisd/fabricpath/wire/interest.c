#include "isisd/fabricpath/wire/interest.h"

#include "isisd/wire/system.h"

#define SUBTLV_IPV4_GROUPS 2
#define SUBTLV_IPV6_GROUPS 3
#define SUBTLV_VLANS	   10

#define VLAN_MASK   0x0fff
#define IPV4_ROUTER 0x8000
#define IPV6_ROUTER 0x4000

/* The next sub-TLV in all the TLVs of one type. */
static bool next_subtlv(struct isis_reader *reader, uint8_t type, struct isis_tlv *subtlv)
{
	while (!isis_tlv_next(&reader->tlv.value, subtlv)) {
		if (!isis_tlv_find(&reader->tlvs, type, &reader->tlv.value))
			return false;
		if (type == ISIS_TLV_MT_CAPABILITY)
			reader->topology = cursor_uint(&reader->tlv.value, 2) & ISIS_TOPOLOGY_MASK;
	}
	return true;
}

bool fabricpath_vlans_next(struct isis_reader *reader, struct fabricpath_vlan_interest *interest)
{
	for (struct isis_tlv subtlv; next_subtlv(reader, ISIS_TLV_MT_CAPABILITY, &subtlv);) {
		cursor_take(&subtlv.value, 2); /* A nickname, which the LSP's ID makes needless. */
		uint16_t first = cursor_uint(&subtlv.value, 2);
		uint16_t last = cursor_uint(&subtlv.value, 2);

		*interest = (struct fabricpath_vlan_interest){ .topology = reader->topology,
							       .first = first & VLAN_MASK,
							       .last = last & VLAN_MASK,
							       .ipv4_router = first & IPV4_ROUTER,
							       .ipv6_router = first & IPV6_ROUTER };
		if (subtlv.type == SUBTLV_VLANS && !subtlv.value.failed &&
		    interest->first <= interest->last)
			return true;
	}
	return false;
}

struct isis_record fabricpath_vlans_encode(const struct fabricpath_vlan_interest *interest)
{
	struct isis_record record = { .type = ISIS_TLV_MT_CAPABILITY,
				      .topology = interest->topology };
	struct writer out = writer_over(record.bytes, sizeof(record.bytes));
	struct length_field length = isis_tlv_open(&out, SUBTLV_VLANS);

	writer_zeros(&out, 2);
	writer_uint(&out, 2,
		    interest->first | (interest->ipv4_router ? IPV4_ROUTER : 0) |
			    (interest->ipv6_router ? IPV6_ROUTER : 0));
	writer_uint(&out, 2, interest->last);
	writer_zeros(&out, 4); /* TRILL's count of lost appointments. */
	writer_close_length(&out, length);
	record.size = out.length;
	return record;
}

static bool open_groups(struct fabricpath_group_reader *groups)
{
	for (struct isis_tlv subtlv; next_subtlv(&groups->reader, ISIS_TLV_GROUPS, &subtlv);) {
		if (subtlv.type != SUBTLV_IPV4_GROUPS && subtlv.type != SUBTLV_IPV6_GROUPS)
			continue;
		groups->address_size = subtlv.type == SUBTLV_IPV4_GROUPS ? 4 : 16;
		groups->interest.topology = cursor_uint(&subtlv.value, 2) & ISIS_TOPOLOGY_MASK;
		groups->interest.vlan = cursor_uint(&subtlv.value, 2) & VLAN_MASK;
		cursor_take(&subtlv.value,
			    1); /* The number of records, which the length implies. */
		groups->records = subtlv.value;
		return true;
	}
	return false;
}

const struct fabricpath_group_interest *
fabricpath_group_next(struct fabricpath_group_reader *groups)
{
	while (groups->records.left > 0 || open_groups(groups)) {
		size_t sources = cursor_uint(&groups->records, 1);
		struct cursor group = cursor_take(&groups->records, groups->address_size);

		cursor_take(&groups->records, sources * groups->address_size);
		if (!groups->records.failed) {
			groups->interest.group = ip_from_bytes(group.at, group.left);
			return &groups->interest;
		}
	}
	return NULL;
}

struct isis_record fabricpath_group_encode(const struct fabricpath_group_interest *interest)
{
	struct isis_record record = { .type = ISIS_TLV_GROUPS };
	struct writer out = writer_over(record.bytes, sizeof(record.bytes));
	struct length_field length = isis_tlv_open(
		&out, interest->group.family == IP_V4 ? SUBTLV_IPV4_GROUPS : SUBTLV_IPV6_GROUPS);

	writer_uint(&out, 2, interest->topology);
	writer_uint(&out, 2, interest->vlan);
	writer_uint(&out, 1, 1); /* One record, */
	writer_uint(&out, 1, 0); /* with no sources. */
	writer_bytes(&out, interest->group.bytes, ip_size(&interest->group));
	writer_close_length(&out, length);
	record.size = out.length;
	return record;
}
