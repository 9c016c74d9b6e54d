/*
 * isisd/show/show.h - the results of `show isis`. Each file builds one subject and prints it.
 */
#pragma once

#include "isisd/ip/port.h"
#include "isisd/show/circuit.h"

/* A new message of proto/show/isis.proto, by the lower-case form of its name. */
#define ISIS_RESULT(arena, name) message_new(arena, &weft__isis_##name##__descriptor)

/* Where a long result has got to. */
struct isis_position {
	size_t table; /* Counted through all the processes. */
	uint64_t next;
};

/* The next LSP of any level of any process, for an operation whose state is a position. */
const struct isis_lsp *isis_show_next_lsp(struct operation_run *run);

char *isis_show_address(struct arena *arena, const struct ip_address *address);
char *isis_show_hostname(struct arena *arena, const struct isis_process *process,
			 isis_system_id system);
/* spine1.00 and spine1.00-00 */
char *isis_show_node(struct arena *arena, const struct isis_process *process, isis_node_id node);
char *isis_show_lsp(struct arena *arena, const struct isis_process *process, isis_lsp_id id);
Weft__IsisNextHop *isis_show_next_hop(struct arena *arena, const struct isis_next_hop *hop);
const char *isis_family_name(enum isis_family family);

/* 1, 2 or 1-2 */
const char *isis_levels_name(unsigned int levels);
/* The heading of a process, unless `previous`, which may be NULL, is the same. Returns if it was
 * due. */
bool isis_print_heading(struct text *out, const char *process, const char *previous);
/* One line, unless there are no words. */
void isis_print_list(struct text *out, const char *label, char *const *words, size_t count);
void isis_print_next_hop(struct text *out, const char *label, const Weft__IsisNextHop *hop);

const ProtobufCMessage *isis_build_adjacencies(struct operation_run *run);
void isis_print_adjacencies(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *isis_clear_adjacencies(struct operation_run *run);

const ProtobufCMessage *isis_build_database(struct operation_run *run);
void isis_print_database(struct text *out, const void *part, const void *previous);

const ProtobufCMessage *isis_build_processes(struct operation_run *run);
void isis_print_processes(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *isis_build_spf_log(struct operation_run *run);
void isis_print_spf_log(struct text *out, const void *part, const void *previous);

const ProtobufCMessage *isis_build_interfaces(struct operation_run *run);
void isis_print_interfaces(struct text *out, const void *part, const void *previous);

const ProtobufCMessage *isis_build_statistics(struct operation_run *run);
void isis_print_statistics(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *isis_clear_statistics(struct operation_run *run);

const ProtobufCMessage *isis_build_topology(struct operation_run *run);
void isis_print_topology(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *isis_build_hostnames(struct operation_run *run);
void isis_print_hostnames(struct text *out, const void *part, const void *previous);

const ProtobufCMessage *isis_build_ftag(struct operation_run *run);
void isis_print_ftag(struct text *out, const void *part, const void *previous);

struct isis_route_walk {
	struct isis_position position;
	VECTOR(struct ip_prefix) prefixes;
};

const ProtobufCMessage *isis_build_ipv4_routes(struct operation_run *run);
const ProtobufCMessage *isis_build_ipv6_routes(struct operation_run *run);
void isis_print_routes(struct text *out, const void *part, const void *previous);
void isis_release_route_walk(void *state);
