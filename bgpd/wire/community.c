/*
 * bgpd/wire/community.c - extended communities (RFC 4360, 5668) and distinguishers (RFC 4364).
 */
#include "bgpd/wire/community.h"

#include <inttypes.h>
#include <stdio.h>

#include "bgpd/wire/as_path.h"

#define VALUE_BITS     48
#define VALUE_MASK     ((UINT64_C(1) << VALUE_BITS) - 1)
#define STICKY_FLAG    (UINT64_C(1) << 40)
#define SUBTYPE_TARGET 2
#define TYPE_EVPN      6

/* How the six bytes of a value are split. Targets and distinguishers number these alike. */
enum layout { LAYOUT_NARROW_AS, LAYOUT_ADDRESS, LAYOUT_WIDE_AS };

/* A type and a sub-type. */
enum kind {
	KIND_NARROW_SOURCE_AS = 0x0009,
	KIND_ROUTE_IMPORT = 0x010b,
	KIND_WIDE_SOURCE_AS = 0x0209,
	KIND_ENCAPSULATION = 0x030c,
	KIND_DEFAULT_GATEWAY = 0x030d,
	KIND_GROUP_POLICY = 0x0317,
	KIND_MAC_MOBILITY = 0x0600,
	KIND_ROUTER_MAC = 0x0603,
	KIND_NEIGHBOR_FLAGS = 0x0608,
	KIND_MULTICAST_FLAGS = 0x0609,
};

static uint64_t make_target(enum layout layout, uint64_t value)
{
	return (uint64_t)(layout << 8 | SUBTYPE_TARGET) << VALUE_BITS | value;
}

uint64_t target_of_narrow_as(uint16_t as_number, uint32_t number)
{
	return make_target(LAYOUT_NARROW_AS, (uint64_t)as_number << 32 | number);
}

uint64_t target_of_wide_as(uint32_t as_number, uint16_t number)
{
	return make_target(LAYOUT_WIDE_AS, (uint64_t)as_number << 16 | number);
}

uint64_t target_of_address(uint32_t address, uint16_t number)
{
	return make_target(LAYOUT_ADDRESS, (uint64_t)address << 16 | number);
}

uint64_t distinguisher_of_address(uint32_t address, uint16_t number)
{
	return (uint64_t)LAYOUT_ADDRESS << VALUE_BITS | (uint64_t)address << 16 | number;
}

bool community_is_target(uint64_t community)
{
	return community >> 56 <= LAYOUT_WIDE_AS &&
	       (uint8_t)(community >> VALUE_BITS) == SUBTYPE_TARGET;
}

uint64_t target_replace_as(uint64_t community, uint32_t old, uint32_t new)
{
	uint32_t number = (uint32_t)community;

	if (community == target_of_narrow_as(as_number_narrow(old), number))
		return target_of_narrow_as(as_number_narrow(new), number);
	if (community == target_of_narrow_as((uint16_t)old, number))
		return target_of_narrow_as((uint16_t) new, number);
	if (community == target_of_wide_as(old, (uint16_t)number))
		return target_of_narrow_as(as_number_narrow(new), (uint16_t)number);
	return community;
}

uint64_t community_of_mobility(struct mac_mobility mobility)
{
	return (uint64_t)KIND_MAC_MOBILITY << VALUE_BITS | (mobility.sticky ? STICKY_FLAG : 0) |
	       mobility.sequence;
}

/* The first of its kind, or zero. */
static uint64_t find_kind(struct cursor communities, enum kind kind)
{
	while (communities.left > 0) {
		uint64_t community = cursor_uint(&communities, 8);

		if (community >> VALUE_BITS == kind)
			return community;
	}
	return 0;
}

struct mac_mobility communities_mobility(struct cursor communities)
{
	uint64_t community = find_kind(communities, KIND_MAC_MOBILITY);

	return (struct mac_mobility){ (uint32_t)community, community & STICKY_FLAG };
}

uint64_t community_of_router_mac(const struct mac_address *mac)
{
	struct cursor bytes = cursor_over(mac, sizeof(*mac));

	return (uint64_t)KIND_ROUTER_MAC << VALUE_BITS | cursor_uint(&bytes, sizeof(*mac));
}

static struct mac_address mac_in(uint64_t community)
{
	struct mac_address mac;
	struct writer bytes = writer_over(&mac, sizeof(mac));

	writer_uint(&bytes, sizeof(mac), community & VALUE_MASK);
	return mac;
}

struct mac_address communities_router_mac(struct cursor communities)
{
	return mac_in(find_kind(communities, KIND_ROUTER_MAC));
}

bool communities_mark_router(struct cursor communities)
{
	return (find_kind(communities, KIND_NEIGHBOR_FLAGS) & COMMUNITY_ROUTER) == COMMUNITY_ROUTER;
}

uint64_t community_of_class(uint16_t class)
{
	return (uint64_t)KIND_GROUP_POLICY << VALUE_BITS | class;
}

bool communities_have_class(struct cursor communities)
{
	return find_kind(communities, KIND_GROUP_POLICY);
}

uint16_t communities_class(struct cursor communities)
{
	return (uint16_t)find_kind(communities, KIND_GROUP_POLICY);
}

bool communities_allow_vxlan(struct cursor communities)
{
	bool names_another = false;

	while (communities.left > 0) {
		uint64_t community = cursor_uint(&communities, 8);

		if (community >> VALUE_BITS != KIND_ENCAPSULATION)
			continue;
		if ((uint16_t)community == (uint16_t)COMMUNITY_VXLAN)
			return true;
		names_another = true;
	}
	return !names_another;
}

static void put_extended(struct bgp_attributes *attributes, const struct writer *list)
{
	attribute_remove(attributes, ATTRIBUTE_EXTENDED_COMMUNITIES);
	if (list->length > 0)
		attribute_put(attributes, ATTRIBUTE_EXTENDED_COMMUNITIES,
			      cursor_over(list->start, list->length));
}

static bool holds(struct cursor communities, uint64_t community)
{
	while (communities.left > 0)
		if (cursor_uint(&communities, 8) == community)
			return true;
	return false;
}

void attributes_add_extended(struct bgp_attributes *attributes, const uint64_t *communities,
			     size_t count, struct arena *arena)
{
	struct cursor old = attributes->values[ATTRIBUTE_EXTENDED_COMMUNITIES];
	size_t size = old.left + 8 * count;
	struct writer list = writer_over(arena_allocate(arena, size), size);

	writer_bytes(&list, old.at, old.left);
	for (size_t i = 0; i < count; i++)
		if (!holds(old, communities[i]))
			writer_uint(&list, 8, communities[i]);
	put_extended(attributes, &list);
}

void attributes_leave_fabric(struct bgp_attributes *attributes, bool keeps_targets,
			     struct arena *arena)
{
	struct cursor old = attributes->values[ATTRIBUTE_EXTENDED_COMMUNITIES];
	struct writer list = writer_over(arena_allocate(arena, old.left), old.left);

	while (old.left > 0) {
		uint64_t community = cursor_uint(&old, 8);
		uint64_t kind = community >> VALUE_BITS;

		if (kind >> 8 != TYPE_EVPN && kind != KIND_ENCAPSULATION &&
		    kind != KIND_DEFAULT_GATEWAY && kind != KIND_GROUP_POLICY &&
		    (keeps_targets || !community_is_target(community)))
			writer_uint(&list, 8, community);
	}
	put_extended(attributes, &list);
	attribute_remove(attributes, ATTRIBUTE_ORIGINATOR);
	attribute_remove(attributes, ATTRIBUTE_CLUSTER_LIST);
	attribute_remove(attributes, ATTRIBUTE_PMSI_TUNNEL);
}

static uint64_t make_community(enum kind kind, uint64_t value)
{
	return (uint64_t)kind << VALUE_BITS | value;
}

/* Zero for a community of any other kind. */
static uint32_t source_as_in(uint64_t community)
{
	if (community >> VALUE_BITS == KIND_NARROW_SOURCE_AS)
		return (uint16_t)(community >> 32);
	return community >> VALUE_BITS == KIND_WIDE_SOURCE_AS ? (uint32_t)(community >> 16) : 0;
}

struct upstream_marks communities_upstream(struct cursor communities)
{
	uint64_t import = find_kind(communities, KIND_ROUTE_IMPORT);

	return (struct upstream_marks){
		import ? make_target(LAYOUT_ADDRESS, import & VALUE_MASK) : 0,
		source_as_in(find_kind(communities, KIND_NARROW_SOURCE_AS)
				     ?: find_kind(communities, KIND_WIDE_SOURCE_AS)),
	};
}

void attributes_put_upstream(struct bgp_attributes *attributes, struct upstream_marks marks,
			     struct arena *arena)
{
	struct cursor old = attributes->values[ATTRIBUTE_EXTENDED_COMMUNITIES];
	size_t size = old.left + 2 * sizeof(uint64_t);
	struct writer list = writer_over(arena_allocate(arena, size), size);
	uint64_t as_number = marks.as_number;

	while (old.left > 0) {
		uint64_t community = cursor_uint(&old, 8);

		if (community >> VALUE_BITS != KIND_ROUTE_IMPORT && !source_as_in(community))
			writer_uint(&list, 8, community);
	}
	if (marks.target) {
		writer_uint(&list, 8, make_community(KIND_ROUTE_IMPORT, marks.target & VALUE_MASK));
		writer_uint(&list, 8,
			    as_number <= UINT16_MAX
				    ? make_community(KIND_NARROW_SOURCE_AS, as_number << 32)
				    : make_community(KIND_WIDE_SOURCE_AS, as_number << 16));
	}
	put_extended(attributes, &list);
}

uint64_t community_of_proxy_flags(uint16_t flags)
{
	return make_community(KIND_MULTICAST_FLAGS, (uint64_t)flags << 32);
}

uint16_t communities_proxy_flags(struct cursor communities)
{
	return find_kind(communities, KIND_MULTICAST_FLAGS) >> 32;
}

static struct address_text format_value(const char *prefix, unsigned int layout, uint64_t value)
{
	struct address_text out;
	struct ip_address address = ip_from_number((uint32_t)(value >> 16));

	if (layout == LAYOUT_NARROW_AS)
		snprintf(out.text, sizeof(out.text), "%s%u:%u", prefix, (uint16_t)(value >> 32),
			 (uint32_t)value);
	else if (layout == LAYOUT_ADDRESS)
		snprintf(out.text, sizeof(out.text), "%s%.15s:%u", prefix, ip_format(&address).text,
			 (uint16_t)value);
	else if (layout == LAYOUT_WIDE_AS)
		snprintf(out.text, sizeof(out.text), "%s%u:%u", prefix, (uint32_t)(value >> 16),
			 (uint16_t)value);
	else
		snprintf(out.text, sizeof(out.text), "0x%016" PRIx64, value);
	return out;
}

struct address_text distinguisher_format(uint64_t distinguisher)
{
	return format_value("", distinguisher >> VALUE_BITS, distinguisher);
}

struct address_text target_format(uint64_t target)
{
	return format_value("", target >> 56, target);
}

struct address_text community_format(uint64_t community)
{
	struct mac_address mac = mac_in(community);
	struct address_text out;

	if (community_is_target(community))
		return format_value("RT:", community >> 56, community);
	if (community >> VALUE_BITS == KIND_ROUTE_IMPORT)
		return format_value("VRI:", LAYOUT_ADDRESS, community);
	if (community >> VALUE_BITS == KIND_ENCAPSULATION)
		snprintf(out.text, sizeof(out.text), "ENCAP:%u", (uint16_t)community);
	else if (community >> VALUE_BITS == KIND_MAC_MOBILITY)
		snprintf(out.text, sizeof(out.text), "MAC Mobility Sequence:%02x:%u",
			 (uint8_t)(community >> 40), (uint32_t)community);
	else if (community >> VALUE_BITS == KIND_ROUTER_MAC)
		snprintf(out.text, sizeof(out.text), "Router MAC:%.14s", mac_format(&mac).text);
	else if (community >> VALUE_BITS == KIND_GROUP_POLICY)
		snprintf(out.text, sizeof(out.text), "PCTAG:%u", (uint16_t)community);
	else if (source_as_in(community))
		snprintf(out.text, sizeof(out.text), "Source AS:%u", source_as_in(community));
	else if (community >> VALUE_BITS == KIND_MULTICAST_FLAGS)
		snprintf(out.text, sizeof(out.text), "Multicast Flags:%04x",
			 (uint16_t)(community >> 32));
	else if (community >> VALUE_BITS == KIND_NEIGHBOR_FLAGS)
		snprintf(out.text, sizeof(out.text), "ND Flags:%02x", (uint8_t)(community >> 40));
	else
		snprintf(out.text, sizeof(out.text), "0x%016" PRIx64, community);
	return out;
}

void extended_communities_print(struct text *out, struct cursor list)
{
	while (list.left > 0) {
		text_append(out, community_format(cursor_uint(&list, 8)).text);
		text_append(out, list.left > 0 ? " " : "");
	}
}
