/*
 * lib/tenant.h - what the names in a `tenant` block refer to.
 *
 * A tenant sees its own filters, contracts and taboos, and those of the tenant "common".
 */
#pragma once

#include "lib/text.h"
#include "proto/config/config.pb-c.h"

/* A filter, a contract or a taboo, and whose it is. Both are NULL if there is none. */
struct tenant_item {
	const Weft__TenantConfig *owner;
	union {
		const void *any;
		const Weft__FilterConfig *filter;
		const Weft__ContractConfig *contract;
		const Weft__TabooConfig *taboo;
	};
};

const Weft__TenantConfig *tenant_common(const Weft__Config *config);
struct tenant_item tenant_filter(const Weft__Config *config, const Weft__TenantConfig *tenant,
				 const char *name);
struct tenant_item tenant_contract(const Weft__Config *config, const Weft__TenantConfig *tenant,
				   const char *name);
struct tenant_item tenant_taboo(const Weft__Config *config, const Weft__TenantConfig *tenant,
				const char *name);

/* The one that it names, or else its tenant's only one, or else common's only one, or NULL. */
const char *epg_vrf(const Weft__Config *config, const Weft__TenantConfig *tenant,
		    const Weft__EpgConfig *epg);
/* The VLAN that a `match interface` names, or an access port's. 0 for a routed port. */
uint32_t epg_port_vlan(const Weft__Config *config, const Weft__EpgConfig__Port *port);
/* A tenant that is shut down enforces all its VRFs, so that nothing passes. */
bool tenant_enforces(const Weft__TenantConfig *tenant, const Weft__TenantConfig__Vrf *vrf);
/* Whether any VRF is enforced. */
bool tenants_enforce(const Weft__Config *config);

#define TCP_FLAG_COUNT 6

/* By bit, from the lowest. */
extern const char *const tcp_flag_names[TCP_FLAG_COUNT];
/* As a filter's entry spells them: syn,ack. */
void tcp_flags_print(struct text *out, unsigned int flags);
