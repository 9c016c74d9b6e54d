/*
 * pimd/show/show.h - what the `show` commands of multicast routing share.
 */
#pragma once

#include "pimd/routing/router.h"
#include "proto/show/pim.pb-c.h"

enum ip_family show_family(const struct operation_run *run);
/* The first instance that the command selects whose VRF's name is not before this one, or NULL. */
struct pim_instance *show_instance_from(struct operation_run *run, const char *vrf);
struct pim_instance *show_next_instance(const struct operation_run *run,
					struct pim_instance *instance);
/* One part of a result, to which add() appends the few rows of one VRF. Its state is a vrf_name. */
const ProtobufCMessage *
show_by_vrf(struct operation_run *run, const ProtobufCMessageDescriptor *type,
	    void (*add)(struct arena *arena, void *result, struct pim_instance *instance));

char *show_vrf(struct arena *arena, const struct pim_instance *instance);
char *show_address(struct arena *arena, const struct ip_address *address);
/* "*" for none. */
char *show_source(struct arena *arena, const struct ip_address *source);
char *show_mode(enum group_mode mode);
uint64_t show_seconds_left(const struct timer *timer);
uint64_t show_seconds_since(const struct pim_instance *instance, microseconds since);

/* The VRF of the last of a part's rows, or "" if there is no such part. */
#define LAST_VRF(part, rows) \
	((part) && (part)->n_##rows ? (part)->rows[(part)->n_##rows - 1]->vrf : "")
/* Print a heading if a row's VRF is not *current, which it then becomes. */
void print_vrf_heading(struct text *out, const char **current, const char *vrf, const char *title,
		       const char *columns);

/* mroutes.c */
struct mroutes_position {
	struct vrf_name vrf;
	struct tree_key key;
};
const ProtobufCMessage *build_mroutes(struct operation_run *run);
void print_mroutes(struct text *out, const void *part, const void *previous);

/* groups.c */
struct groups_position {
	struct vrf_name vrf;
	struct interface_name interface;
	struct membership_key key;
};
const ProtobufCMessage *build_routed_groups(struct operation_run *run);
void print_routed_groups(struct text *out, const void *part, const void *previous);

/* links.c */
const ProtobufCMessage *build_pim_neighbors(struct operation_run *run);
void print_pim_neighbors(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *build_pim_interfaces(struct operation_run *run);
void print_pim_interfaces(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *build_forwarders(struct operation_run *run);
void print_forwarders(struct text *out, const void *part, const void *previous);

/* instances.c */
const ProtobufCMessage *build_ranges(struct operation_run *run);
void print_ranges(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *build_pim_statistics(struct operation_run *run);
void print_pim_statistics(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *clear_pim_statistics(struct operation_run *run);

/* overlay.c. The trees' state is a mroutes_position. */
const ProtobufCMessage *build_fabric_tenants(struct operation_run *run);
void print_fabric_tenants(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *build_fabric_trees(struct operation_run *run);
void print_fabric_trees(struct text *out, const void *part, const void *previous);
void print_fabric_sources(struct text *out, const void *part, const void *previous);
