/*
 * fwdd/directory/keys.c - an endpoint's key on the bus, in the table, and at this switch.
 */
#include "fwdd/directory/directory.h"

bool directory_key_make(uint32_t vni, ProtobufCBinaryData address, struct directory_key *key)
{
	struct ip_address ip = ip_from_field(address);
	struct mac_address mac = mac_from_field(address);

	*key = (struct directory_key){ vni, table_address_from_ip(&ip) };
	if (ip.family == IP_NONE)
		memcpy(key->address.words, &mac, sizeof(mac));
	return vni > 0 && vni < VNI_LIMIT && (ip.family != IP_NONE || mac_is_unicast(&mac));
}

Weft__EndpointKey directory_key_field(const struct directory_key *key)
{
	Weft__EndpointKey field = WEFT__ENDPOINT_KEY__INIT;
	struct ip_address ip = table_address_to_ip(&key->address);

	field.vni = key->vni;
	field.address = (ProtobufCBinaryData){ ip_size(&ip) ?: sizeof(struct mac_address),
					       (uint8_t *)key->address.words };
	return field;
}

static uint32_t domain_of(const struct forwarding *core, uint32_t vni)
{
	const struct segment_entry *segment =
		tables_find(core->tables, TABLE_SEGMENT, &(struct segment_key){ .label = vni });

	return segment ? segment->domain : 0;
}

uint16_t directory_vlan(const struct forwarding *core, uint32_t vni)
{
	uint32_t domain = domain_of(core, vni);

	return is_private(domain) ? 0 : domain;
}

const struct vrf *directory_vrf(const struct forwarding *core, uint32_t vni)
{
	uint32_t domain = domain_of(core, vni);
	const struct domain_entry *entry =
		is_private(domain) ? tables_find(core->tables, TABLE_DOMAIN, &domain) : NULL;

	return entry ? vrf_with_id(&core->vrfs, entry->vrf) : NULL;
}
