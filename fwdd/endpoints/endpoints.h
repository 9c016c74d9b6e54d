/*
 * fwdd/endpoints/endpoints.h - learning addresses, and keeping them true. table.h has the data.
 */
#pragma once

#include "fwdd/core.h"

/* endpoints.c */
void endpoints_init(struct forwarding *core, struct lasting_memory *memory);
void endpoints_free(struct forwarding *core);
/* Follow the links, the VNIs and the configuration. Once they are settled, and before the MACs. */
void endpoints_review(struct forwarding *core, bool configuration_changed);
/* NULL unless the domain has a link that is up, and routes. */
const struct link *routing_link(const struct forwarding *core, uint32_t domain);
/* The link's own settings, or the defaults. The link may be NULL. */
const Weft__GatewayConfig *gateway_settings(const struct link *link);
bool suppresses_discovery(const struct forwarding *core, uint16_t domain);

/* statics.c */
void statics_review_macs(struct forwarding *core);
void statics_review_addresses(struct forwarding *core);

/* hearing.c */
/* Whether it is one of the link's own. The link may be NULL. */
bool link_has_address(const struct link *link, const struct ip_address *address);
/* Whether a host of the domain may be learnt with this address. */
bool address_is_learnable(const struct forwarding *core, const struct binding_key *key);
/* The MAC's entry, if it has been heard at one of our ports, and has not been turned away. */
struct learnt_mac *mac_at_port(struct forwarding *core, uint16_t domain,
			       const struct mac_address *mac);
/* If not, the fault `learning-stopped` stands until hearing_review() finds room. */
bool bindings_have_room(struct forwarding *core);
void hearing_review(struct forwarding *core);
/* The address has been seen with this MAC. NULL if that is not believed. */
struct binding *address_hear(struct forwarding *core, const struct binding_key *key,
			     const struct mac_address *mac);
/* The MAC has moved here, and brings the addresses that it had at its last VTEP. */
void addresses_adopt(struct forwarding *core, const struct learnt_mac *learnt);

/* bindings.c */
void bindings_mark_mac(struct forwarding *core, uint16_t vlan, const struct mac_address *mac);
/* The dirty ones. It may mark MACs, whose sequence numbers it has raised. */
void resolve_bindings(struct forwarding *core);
/* Raise or clear the fault `duplicate-address`. `other` is the MAC that it competes with. */
void binding_set_duplicate(struct forwarding *core, struct binding *binding,
			   const struct mac_address *other);
struct mover mover_of_address(const struct binding_key *key);
/* Who has the address, here or at another VTEP. Of a binding, only `mac` and `router` are given. */
bool address_find_owner(struct forwarding *core, const struct binding_key *key,
			struct address_claim *owner);

/* claims.c: RemoteMacIp. */
const char *claims_check(const Weft__Object *object);
void claims_take(struct forwarding *core, const struct bus_change *change);
bool claim_find(struct forwarding *core, const struct binding_key *key,
		struct address_claim *claim);

/* probes.c */
void probes_init(struct forwarding *core);
/* After a change of the timeouts or of the bindings. */
void probes_review(struct forwarding *core);
/* Whether the MAC lives by its addresses' probes, and not by the MAC table's ageing. */
bool mac_has_addresses(const struct forwarding *core, const struct learnt_mac *learnt);

/* searches.c */
void searches_init(struct forwarding *core);
void searches_free(struct forwarding *core);
/* Ask the link who has the address, unless that is being done. */
void search_start(struct forwarding *core, const struct binding_key *key);
/* A packet waits for the address. */
void search_glean(struct forwarding *core, const struct binding_key *key);
/* A claim to the address has changed. */
void search_review(struct forwarding *core, const struct binding_key *key);
