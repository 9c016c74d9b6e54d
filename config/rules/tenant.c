#include "config/rules/tenant.h"

#include <stdio.h>
#include <string.h>

#include "lib/interface.h"
#include "lib/message.h"
#include "lib/tenant.h"

struct context {
	struct validation *validation;
	const Weft__Config *config;
	const Weft__TenantConfig *tenant;
};

static void check_filters(const struct context *context, const ProtobufCMessage *user,
			  char *const *names, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (!tenant_filter(context->config, context->tenant, names[i]).any)
			validation_dormant(context->validation, user, "filters",
					   "filter %s is not defined, and matches nothing",
					   names[i]);
}

static void check_entries(const struct context *context, const Weft__FilterConfig *filter)
{
	for (size_t i = 0; i < filter->n_entries; i++) {
		const Weft__FilterConfig__Entry *entry = filter->entries[i];

		if (entry->fragments && (entry->source_ports || entry->destination_ports ||
					 entry->tcp_flags || entry->established))
			validation_error(context->validation, &entry->base, NULL,
					 "a later fragment has no ports and no flags");
	}
}

static void check_service(const struct context *context, const Weft__SubjectConfig *subject)
{
	struct mac_address mac = mac_from_field(subject->service_mac);
	char svi[16];

	snprintf(svi, sizeof(svi), "Vlan%u", subject->service_vlan);
	if (!mac_is_unicast(&mac))
		validation_error(context->validation, &subject->base, NULL,
				 "%s cannot be a service's MAC", mac_format(&mac).text);
	else if (!interface_find(context->config, svi))
		validation_dormant(
			context->validation, &subject->base, "action",
			"there is no interface %s, so this switch drops what it should redirect",
			svi);
}

static void check_contract(const struct context *context, const Weft__ContractConfig *contract)
{
	const Weft__TenantConfig *common = tenant_common(context->config);

	if (common && common != context->tenant &&
	    tenant_contract(context->config, common, contract->name).any)
		validation_error(context->validation, &contract->base, NULL,
				 "tenant common has a contract %s too", contract->name);
	for (size_t i = 0; i < contract->n_subjects; i++) {
		const Weft__SubjectConfig *subject = contract->subjects[i];

		check_filters(context, &subject->base, subject->filters, subject->n_filters);
		if (subject->action == WEFT__SUBJECT_CONFIG__ACTION__REDIRECT)
			check_service(context, subject);
	}
}

/* `what` is in words, and names all that must differ. */
static void claim_for(const struct context *context, const Weft__EpgConfig *epg, const char *field,
		      const char *what)
{
	const Weft__EpgConfig *other =
		validation_claim(context->validation, "epg", what, strlen(what), epg);

	if (other && other != epg)
		validation_error(context->validation, &epg->base, field,
				 "EPG %s and EPG %s both have %s", other->name, epg->name, what);
}

static void check_vlan(const struct context *context, const Weft__EpgConfig *epg, const char *field,
		       const char *vrf, uint32_t vlan)
{
	char name[16];

	snprintf(name, sizeof(name), "Vlan%u", vlan);

	const Weft__InterfaceConfig *svi = interface_find(context->config, name);
	const char *other =
		validation_claim(context->validation, "vlan's vrf", &vlan, sizeof(vlan), vrf);

	if (svi && svi->vrf)
		other = svi->vrf;
	if (other && strcmp(other, vrf) != 0)
		validation_error(context->validation, &epg->base, field,
				 "VLAN %u is in VRF %s, but EPG %s is in VRF %s", vlan, other,
				 epg->name, vrf);
}

static void check_places(const struct context *context, const Weft__EpgConfig *epg, const char *vrf)
{
	char what[128];

	for (size_t i = 0; i < epg->n_vlans; i++) {
		snprintf(what, sizeof(what), "VLAN %u", epg->vlans[i]);
		claim_for(context, epg, "vlans", what);
		check_vlan(context, epg, "vlans", vrf, epg->vlans[i]);
	}
	for (size_t i = 0; i < epg->n_ports; i++) {
		const Weft__EpgConfig__Port *port = epg->ports[i];
		uint32_t vlan = epg_port_vlan(context->config, port);

		if (vlan) {
			snprintf(what, sizeof(what), "%s in VLAN %u", port->name, vlan);
			check_vlan(context, epg, "ports", vrf, vlan);
		} else {
			snprintf(what, sizeof(what), "%s%s%.0u in VRF %s", port->name,
				 port->vlan ? " with the tag " : "", port->vlan, vrf);
		}
		claim_for(context, epg, "ports", what);
	}
}

static void check_prefixes(const struct context *context, const Weft__EpgConfig *epg,
			   const char *field, Weft__Prefix *const *prefixes, size_t count)
{
	const char *vrf = epg_vrf(context->config, context->tenant, epg);
	bool of_groups = prefixes == epg->groups;
	char what[128];

	for (size_t i = 0; i < count; i++) {
		struct ip_prefix prefix = prefix_from_field(prefixes[i]);
		bool is_multicast = ip_is_multicast(&prefix.address) &&
				    prefix.length >= (prefix.address.family == IP_V4 ? 4 : 8);

		snprintf(what, sizeof(what), "%s%s in VRF %s", prefix_format(&prefix).text,
			 prefixes == epg->outside_prefixes ? " outside" : "", vrf);
		if (is_multicast != of_groups)
			validation_error(context->validation, &epg->base, field,
					 "%s is %smulticast", prefix_format(&prefix).text,
					 of_groups ? "not " : "");
		else
			claim_for(context, epg, field, what);
	}
}

static void check_relations(const struct context *context,
			    Weft__EpgConfig__Relation *const *relations, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (!tenant_contract(context->config, context->tenant, relations[i]->contract).any)
			validation_dormant(context->validation, &relations[i]->base, NULL,
					   "contract %s is not defined, and permits nothing",
					   relations[i]->contract);
}

static void check_epg(const struct context *context, const Weft__EpgConfig *epg)
{
	const char *vrf = epg_vrf(context->config, context->tenant, epg);
	char what[80];

	check_relations(context, epg->provided, epg->n_provided);
	check_relations(context, epg->consumed, epg->n_consumed);
	for (size_t i = 0; i < epg->n_taboos; i++)
		if (!tenant_taboo(context->config, context->tenant, epg->taboos[i]).any)
			validation_dormant(context->validation, &epg->base, "taboos",
					   "taboo contract %s is not defined, and drops nothing",
					   epg->taboos[i]);
	if (!vrf) {
		validation_dormant(context->validation, &epg->base, NULL,
				   "EPG %s is in no VRF, so nothing reaches or leaves its VLANs",
				   epg->name);
		return;
	}
	snprintf(what, sizeof(what), "class %u in VRF %s", epg->class_id, vrf);
	if (epg->class_id)
		claim_for(context, epg, "class_id", what);
	else
		validation_dormant(context->validation, &epg->base, NULL,
				   "EPG %s has no class-id, so no contract applies to it",
				   epg->name);
	check_places(context, epg, vrf);
	check_prefixes(context, epg, "subnets", epg->subnets, epg->n_subnets);
	check_prefixes(context, epg, "outside_prefixes", epg->outside_prefixes,
		       epg->n_outside_prefixes);
	check_prefixes(context, epg, "groups", epg->groups, epg->n_groups);
}

static void check_vrf(const struct context *context, const Weft__TenantConfig__Vrf *vrf)
{
	const Weft__TenantConfig__Vrf *other = validation_claim(context->validation, "tenant's vrf",
								vrf->name, strlen(vrf->name), vrf);

	if (other && other->enforced != vrf->enforced)
		validation_error(
			context->validation, vrf->enforced ? &other->base : &vrf->base, NULL,
			"VRF %s is enforced in one tenant, and unenforced in another", vrf->name);
}

void tenant_validate(struct validation *validation, const Weft__Config *config)
{
	for (size_t i = 0; i < config->n_tenants; i++) {
		const Weft__TenantConfig *tenant = config->tenants[i];
		struct context context = { validation, config, tenant };

		for (size_t j = 0; j < tenant->n_vrfs; j++)
			check_vrf(&context, tenant->vrfs[j]);
		for (size_t j = 0; j < tenant->n_filters; j++)
			check_entries(&context, tenant->filters[j]);
		for (size_t j = 0; j < tenant->n_contracts; j++)
			check_contract(&context, tenant->contracts[j]);
		for (size_t j = 0; j < tenant->n_taboos; j++)
			check_filters(&context, &tenant->taboos[j]->base,
				      tenant->taboos[j]->filters, tenant->taboos[j]->n_filters);
		for (size_t j = 0; j < tenant->n_epgs; j++)
			check_epg(&context, tenant->epgs[j]);
	}
}
