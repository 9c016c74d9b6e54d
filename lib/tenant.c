#include "lib/tenant.h"

#include <stdlib.h>
#include <string.h>

#include "lib/interface.h"

/* In the order of config/engine/field.c. Each of these messages has its name first. */
static int compare_name(const void *name, const void *item)
{
	const ProtobufCMessage *message = *(const ProtobufCMessage *const *)item;
	const char *own =
		*(char *const *)((const char *)message + message->descriptor->fields[0].offset);

	return interface_name_compare(name, own) ?: strcmp(name, own);
}

static const void *find_named(const void *items, size_t count, const char *name)
{
	const void *const *found =
		count ? bsearch(name, items, count, sizeof(void *), compare_name) : NULL;

	return found ? *found : NULL;
}

const Weft__TenantConfig *tenant_common(const Weft__Config *config)
{
	return find_named(config->tenants, config->n_tenants, "common");
}

static struct tenant_item find_item(const Weft__Config *config, const Weft__TenantConfig *tenant,
				    const char *list, const char *name)
{
	const ProtobufCFieldDescriptor *field =
		protobuf_c_message_descriptor_get_field_by_name(tenant->base.descriptor, list);
	const Weft__TenantConfig *owners[] = { tenant, tenant_common(config) };

	for (size_t i = 0; i < 2 && owners[i]; i++) {
		const char *owner = (const char *)owners[i];
		const void *item =
			find_named(*(void *const *)(owner + field->offset),
				   *(const size_t *)(owner + field->quantifier_offset), name);

		if (item)
			return (struct tenant_item){ owners[i], { item } };
	}
	return (struct tenant_item){ 0 };
}

struct tenant_item tenant_filter(const Weft__Config *config, const Weft__TenantConfig *tenant,
				 const char *name)
{
	return find_item(config, tenant, "filters", name);
}

struct tenant_item tenant_contract(const Weft__Config *config, const Weft__TenantConfig *tenant,
				   const char *name)
{
	return find_item(config, tenant, "contracts", name);
}

struct tenant_item tenant_taboo(const Weft__Config *config, const Weft__TenantConfig *tenant,
				const char *name)
{
	return find_item(config, tenant, "taboos", name);
}

const char *epg_vrf(const Weft__Config *config, const Weft__TenantConfig *tenant,
		    const Weft__EpgConfig *epg)
{
	const Weft__TenantConfig *lender = tenant->n_vrfs ? tenant : tenant_common(config);

	if (epg->vrf)
		return epg->vrf;
	return lender && lender->n_vrfs == 1 ? lender->vrfs[0]->name : NULL;
}

uint32_t epg_port_vlan(const Weft__Config *config, const Weft__EpgConfig__Port *port)
{
	const Weft__InterfaceConfig *interface = interface_find(config, port->name);

	if (interface && interface_is_routed(interface))
		return 0;
	if (port->vlan || !interface || interface->mode == WEFT__INTERFACE_CONFIG__MODE__TRUNK)
		return port->vlan;
	return interface_bridges(interface, interface->access_vlan) ? interface->access_vlan : 0;
}

bool tenant_enforces(const Weft__TenantConfig *tenant, const Weft__TenantConfig__Vrf *vrf)
{
	return vrf->enforced || tenant->shutdown;
}

bool tenants_enforce(const Weft__Config *config)
{
	for (size_t i = 0; i < config->n_tenants; i++)
		for (size_t j = 0; j < config->tenants[i]->n_vrfs; j++)
			if (tenant_enforces(config->tenants[i], config->tenants[i]->vrfs[j]))
				return true;
	return false;
}

const char *const tcp_flag_names[TCP_FLAG_COUNT] = { "fin", "syn", "rst", "psh", "ack", "urg" };

void tcp_flags_print(struct text *out, unsigned int flags)
{
	for (unsigned int bit = 0; bit < TCP_FLAG_COUNT; bit++)
		if (flags >> bit & 1)
			text_printf(out, "%s%s", flags % (1U << bit) ? "," : "",
				    tcp_flag_names[bit]);
}
