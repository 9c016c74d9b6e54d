/*
 * isisd/fabricpath/show/show.h - the results of `show fabricpath`. Each file has one subject.
 */
#pragma once

#include "isisd/fabricpath/port.h"
#include "proto/show/fabricpath.pb-c.h"

/* A new message of proto/show/fabricpath.proto, by the lower-case form of its name. */
#define FABRICPATH_RESULT(arena, name) message_new(arena, &weft__fabricpath_##name##__descriptor)

/* A sorted copy of what we have published, which a long result is built from in parts. */
struct fabricpath_snapshot {
	bool taken;
	struct arena arena;
	VECTOR(const Weft__Object *) objects;
	size_t next;
};

/* NULL, with the operation failed, if FabricPath does not run. */
struct fabricpath_domain *fabricpath_show_domain(struct operation_run *run);
/* Whether the number is the one that this argument gives, if it is given. */
bool fabricpath_show_selects(const struct operation_run *run, const char *argument,
			     uint32_t number);
char *fabricpath_show_hostname(struct arena *arena, const struct fabricpath_domain *domain,
			       isis_system_id system);
Weft__FabricpathClaim *fabricpath_show_claim(struct arena *arena,
					     const struct fabricpath_domain *domain,
					     isis_system_id system, struct fabricpath_claim claim);
const char *fabricpath_claim_state_name(const Weft__FabricpathClaim *claim);
/* As 1-3,7. The numbers are sorted. */
void fabricpath_print_numbers(struct text *out, const uint32_t *numbers, size_t count);

/* The operation's state is the snapshot. `compare` is given pointers to its items. */
struct fabricpath_snapshot *fabricpath_snapshot_take(struct operation_run *run, uint64_t kinds,
						     int (*compare)(const void *, const void *));
void fabricpath_snapshot_release(void *state);

const ProtobufCMessage *fabricpath_build_switch_ids(struct operation_run *run);
void fabricpath_print_switch_ids(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *fabricpath_build_conflicts(struct operation_run *run);
void fabricpath_print_conflicts(struct text *out, const void *part, const void *previous);

const ProtobufCMessage *fabricpath_build_routes(struct operation_run *run);
void fabricpath_print_routes(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *fabricpath_build_topologies(struct operation_run *run);
void fabricpath_print_topologies(struct text *out, const void *part, const void *previous);

const ProtobufCMessage *fabricpath_build_trees(struct operation_run *run);
void fabricpath_print_trees(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *fabricpath_build_mroutes(struct operation_run *run);
void fabricpath_print_mroutes(struct text *out, const void *part, const void *previous);

const ProtobufCMessage *fabricpath_build_summary(struct operation_run *run);
void fabricpath_print_summary(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *fabricpath_clear_statistics(struct operation_run *run);
const ProtobufCMessage *fabricpath_build_adjacencies(struct operation_run *run);
void fabricpath_print_adjacencies(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *fabricpath_clear_adjacencies(struct operation_run *run);

/* Its state is the next LSP's ID. */
const ProtobufCMessage *fabricpath_build_database(struct operation_run *run);
void fabricpath_print_database(struct text *out, const void *part, const void *previous);
