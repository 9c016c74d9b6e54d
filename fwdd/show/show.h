/*
 * fwdd/show/show.h - the parts of forwarding_operations[], a file for each subject.
 */
#pragma once

#include "fwdd/resolve/resolve.h"
#include "proto/show/forwarding.pb-c.h"

typedef const ProtobufCMessage *show_builder(struct operation_run *run);
typedef void show_printer(struct text *out, const void *part, const void *previous);

/* The operation's core, with nothing left to do. */
struct forwarding *settled_core(const struct operation_run *run);
uint64_t seconds_since(const struct forwarding *core, microseconds instant);
/* An optional argument that is a number, or 0. */
uint32_t number_argument(const struct operation_run *run, const char *name);

/* vrfs.c */
/* The VRF that the operation names, or for none and for "all" the default. NULL after failing. */
const struct vrf *first_vrf(struct operation_run *run);
bool names_all_vrfs(const struct operation_run *run);
/* The configured tenant whose name comes next, or NULL. */
const struct vrf *vrf_after(const struct forwarding *core, const char *name);
show_builder build_vrfs, build_ipv4_interfaces, build_ipv6_interfaces;
show_printer print_vrfs, print_ip_interfaces;

/* interfaces.c */
/* Empty if it is up. */
char *port_down_reason(const struct port *port);
show_builder build_interfaces, build_vlans;
show_printer print_interfaces, print_vlans;

/* mappings.c */
show_builder build_mappings;
show_printer print_mappings;

/* interface_detail.c */
show_builder build_interface_details;
show_printer print_interface_details, print_interface_counters;

/* routes.c */
struct route_walk {
	bool begun;
	struct vrf_name vrf;
	struct ip_prefix last;
	VECTOR(struct ip_address) hosts; /* Those attached in that VRF, highest first. */
};

void release_route_walk(void *state);
show_builder build_ipv4_routes, build_ipv6_routes;
show_printer print_routes;

/* The state of the operations of the next four files. */
struct endpoint_position {
	uint16_t domain; /* 0 before the first part. */
	struct mac_ip next;
	uint64_t among_remotes; /* After the last domain. */
};

/* macs.c */
show_builder build_macs, build_mac_count, clear_macs;
show_printer print_macs, print_mac_count;

/* endpoints.c */
show_builder build_endpoints, build_mac_routes, build_mac_ip_routes;
show_builder build_ipv4_suppression, build_ipv6_suppression;
show_printer print_endpoints, print_mac_routes, print_mac_ip_routes, print_suppression;

/* endpoints_clear.c */
show_builder clear_endpoints, clear_duplicates, clear_ipv4_neighbors, clear_ipv6_neighbors;
show_builder clear_ipv4_suppression, clear_ipv6_suppression;

/* neighbors.c */
show_builder build_ipv4_neighbors, build_ipv6_neighbors;
show_printer print_ip_neighbors;

/* nve.c */
show_builder build_nve_peers, build_nve_vnis;
show_printer print_nve_peers, print_nve_vnis;

/* gateway.c */
show_builder build_gateway_counters, build_relay_counters;
show_builder clear_gateway_counters, clear_relay_counters;
show_printer print_gateway_counters;

/* contracts.c */
show_builder build_contracts, build_epgs;
show_printer print_contracts, print_epgs;

/* rules.c */
struct rule_position {
	struct vrf_name vrf;
	size_t next;
};

show_builder build_rules, clear_rule_counters;
show_printer print_rules;
/* What the rule does, a word or a few for each effect. Returns how many. */
size_t describe_actions(struct arena *arena, const struct rule_action *action,
			const char *copy_port, char ***words);
void print_joined(struct text *out, char *const *words, size_t count);

/* load_balance.c */
show_builder build_load_balance;
show_printer print_load_balance;
