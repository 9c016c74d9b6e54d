/*
 * config/areas.c - the subjects of the language. Each is a file in config/commands/.
 */
#include "config/command.h"

extern const struct area bfd_area;
extern const struct area bgp_area;
extern const struct area bgp_policy_area;
extern const struct area bgp_routing_area;
extern const struct area bgp_session_area;
extern const struct area bgp_vrf_area;
extern const struct area coop_area;
extern const struct area dhcp_area;
extern const struct area encapsulation_area;
extern const struct area endpoints_area;
extern const struct area exec_area;
extern const struct area fabricpath_area;
extern const struct area forwarding_area;
extern const struct area ignored_area;
extern const struct area interface_area;
extern const struct area isis_area;
extern const struct area key_chain_area;
extern const struct area msdp_area;
extern const struct area overlay_area;
extern const struct area overlay_multicast_area;
extern const struct area route_area;
extern const struct area pim_area;
extern const struct area policy_area;
extern const struct area snooping_area;
extern const struct area system_area;
extern const struct area tenant_area;
extern const struct area unsupported_area;
extern const struct area vrf_area;

/* clang-format off */
const struct area *const config_areas[] = {
	&system_area,
	&forwarding_area,
	&interface_area,
	&encapsulation_area,
	&route_area,
	&vrf_area,
	&bfd_area,
	&isis_area,
	&fabricpath_area,
	&snooping_area,
	&pim_area,
	&msdp_area,
	&bgp_area,
	&bgp_routing_area,
	&bgp_session_area,
	&bgp_vrf_area,
	&overlay_area,
	&overlay_multicast_area,
	&coop_area,
	&endpoints_area,
	&dhcp_area,
	&tenant_area,
	&policy_area,
	&bgp_policy_area,
	&key_chain_area,
	&exec_area,
	/* These come last, so that they lose a tie with any other row. */
	&ignored_area,
	&unsupported_area,
	NULL,
};
/* clang-format on */
