/*
 * isisd/show/show.h - the results of `show isis`. Each file builds one subject and prints it.
 */
#pragma once

#include "isisd/ip/port.h"
#include "proto/show/isis.pb-c.h"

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
/* NULL if the port has refused no hello. */
Weft__IsisRefusal *isis_show_refusal(struct arena *arena, const struct isis_port *port);
const char *isis_family_name(enum isis_family family);

/* 1, 2 or 1-2 */
const char *isis_levels_name(unsigned int levels);
/* The heading of a process, unless `previous`, which may be NULL, is the same. Returns if it was
 * due. */
bool isis_print_heading(struct text *out, const char *process, const char *previous);
/* One line, unless there are no words. */
void isis_print_list(struct text *out, const char *label, char *const *words, size_t count);
void isis_print_refusal(struct text *out, const Weft__IsisRefusal *refusal);

const ProtobufCMessage *isis_build_adjacencies(struct operation_run *run);
void isis_print_adjacencies(struct text *out, const void *part, const void *previous);
const ProtobufCMessage *isis_clear_adjacencies(struct operation_run *run);

const ProtobufCMessage *isis_build_database(struct operation_run *run);
void isis_print_database(struct text *out, const void *part, const void *previous);
