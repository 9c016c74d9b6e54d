#include "lib/snooping.h"

#include "lib/memory.h"
#include "lib/message.h"

#define DEFAULT_VLAN	1
#define IPV6_LINK_SCOPE 2

static int compare_vlan(const void *id, const void *entry)
{
	return COMPARE(*(const uint32_t *)id, (*(Weft__VlanConfig *const *)entry)->id);
}

static int compare_services(const void *id, const void *entry)
{
	return COMPARE(*(const uint32_t *)id, (*(Weft__VlanServicesConfig *const *)entry)->id);
}

static const void *find_entry(uint32_t id, const void *entries, size_t count,
			      int (*compare)(const void *id, const void *entry))
{
	void *const *entry = count ? bsearch(&id, entries, count, sizeof(void *), compare) : NULL;

	return entry ? *entry : NULL;
}

static bool applies_unasked(const Weft__GlobalSnoopingConfig *global, const Weft__VlanConfig *vlan)
{
	if (vlan && vlan->mode == WEFT__VLAN_CONFIG__MODE__FABRICPATH)
		return true;
	return global && (global->vxlan || (global->enabled && !(vlan && vlan->has_vni)));
}

const Weft__MembershipConfig *snooping_settings(const Weft__Config *config, uint32_t vlan,
						enum ip_family family)
{
	static const Weft__MembershipConfig defaults = WEFT__MEMBERSHIP_CONFIG__INIT;
	const Weft__GlobalSnoopingConfig *global = family == IP_V6 ? config->mld : config->igmp;
	const Weft__VlanConfig *created =
		find_entry(vlan, config->vlans, config->n_vlans, compare_vlan);
	const Weft__VlanServicesConfig *services =
		find_entry(vlan, config->vlan_services, config->n_vlan_services, compare_services);
	const Weft__MembershipConfig *own = NULL;

	if (services)
		own = family == IP_V6 ? services->mld : services->igmp;
	if ((!created && vlan != DEFAULT_VLAN) ||
	    (global && global->has_enabled && !global->enabled))
		return NULL;
	if (own)
		return own->has_enabled && !own->enabled ? NULL : own;
	return applies_unasked(global, created) ? &defaults : NULL;
}

bool snooping_exempts(const struct ip_address *group)
{
	if (group->family == IP_V6)
		return (group->bytes[1] & 0xf) <= IPV6_LINK_SCOPE;
	return ip_to_number(group) >> 8 == 0xe00000; /* 224.0.0.0/24 */
}

/* IPv6 has one for each scope. */
static struct ip_prefix standard_ssm_range(enum ip_family family, unsigned int scope)
{
	if (family == IP_V6)
		return (struct ip_prefix){ { IP_V6, { 0xff, 0x30 | scope } }, 32 };
	return (struct ip_prefix){ { IP_V4, { 232 } }, 8 };
}

bool group_is_source_specific(const Weft__PimConfig *config, const struct ip_address *group)
{
	struct ip_prefix range = standard_ssm_range(group->family, group->bytes[1] & 0xf);

	if (!config || config->n_ssm_ranges == 0)
		return !(config && config->no_ssm) && prefix_contains(&range, group);
	for (size_t i = 0; i < config->n_ssm_ranges; i++) {
		range = prefix_from_field(config->ssm_ranges[i]);
		if (prefix_contains(&range, group))
			return true;
	}
	return false;
}
