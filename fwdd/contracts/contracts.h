/*
 * fwdd/contracts/contracts.h - keep the tables' zones equal to the configuration's tenants.
 */
#pragma once

#include "fwdd/core.h"

/* contracts.c */
void contracts_init(struct forwarding *core);
void contracts_free(struct forwarding *core);
/* These enclose the writing of segments and domains, so that none is ever without its zone. */
void contracts_cover(struct forwarding *core);
void contracts_uncover(struct forwarding *core);
/* NULL unless the VRF is enforced, and has something on this switch. */
const struct zone *zone_of_vrf(const struct forwarding *core, const char *vrf);
/* Since the counters were last zeroed. */
struct counter_entry rule_counter(const struct forwarding *core, const struct zone_rule *rule);
void contracts_clear_counters(struct forwarding *core);

/* queries.c */
/* Of a host at one of our ports: of its MAC, or of one of its addresses. 0 for none. */
uint16_t endpoint_class(const struct forwarding *core, uint32_t domain, uint32_t port,
			const struct ip_address *address);
/* Whether that host's EPG has `isolation proxy-arp`. */
bool endpoint_is_proxied(const struct forwarding *core, uint32_t domain, uint32_t port,
			 const struct ip_address *address);
/* The outside EPG of all that lies beyond one of this switch's routes. 0 if they differ. */
uint16_t route_class(const struct forwarding *core, const struct vrf *vrf,
		     const struct route *route);
bool vtep_takes_tags(const struct forwarding *core, const struct ip_address *vtep);

/* log.c: for UPCALL_LOG. */
void contracts_log(struct forwarding *core, const struct packet *packet);
