/*
 * weft/lab/topology.h - what a containerlab topology file asks for.
 *
 * A topology that loads is consistent: its names are safe as file names, its bound files exist,
 * and each link joins two unused ports of its own nodes.
 */
#pragma once

#include "lib/address.h"
#include "lib/arena.h"
#include "lib/text.h"
#include "lib/vector.h"
#include "weft/lab/role.h"

#define TOPOLOGY_NODE_LIMIT	  1024
#define TOPOLOGY_GUEST_PORT_LIMIT 20

struct bind {
	const char *source; /* Absolute, and free of symbolic links. */
	const char *target; /* Absolute. */
	bool read_only;
};

struct setting {
	const char *name;
	const char *value;
};

struct command {
	char **words;
	unsigned line;
};

struct node {
	const char *name;
	unsigned line;
	const struct role *role;
	bool is_guest;	/* It has a kernel of its own. */
	char **program; /* From `cmd`; NULL for the role's own. */
	unsigned port_count;
	VECTOR(struct bind) binds;
	VECTOR(struct setting) environment; /* The later of two with one name counts. */
	VECTOR(struct setting) sysctls;
	VECTOR(struct command) commands;
};

struct endpoint {
	const struct node *node;
	const char *device;
	struct mac_address mac; /* All zeros for a random one. */
	struct ip_prefix ipv4;
	struct ip_prefix ipv6;
};

struct link {
	struct endpoint ends[2];
	unsigned mtu;
	unsigned line;
};

struct topology {
	const char *path;
	const char *name;
	VECTOR(struct node) nodes;
	VECTOR(struct link) links;
	struct arena arena;
};

/* Both fill a zeroed topology, add to `findings`, and return false after an error. */
bool topology_load(struct topology *topology, const char *path, struct text *findings);
/* The name alone, so that a lab can be taken down after its files have changed. */
bool topology_load_name(struct topology *topology, const char *path, struct text *findings);
void topology_free(struct topology *topology);

struct node *topology_find_node(const struct topology *topology, const char *name);

#define TOPOLOGY_NAME_RULE "up to 63 letters, digits, '.', '_' and '-', the first a letter or digit"
bool topology_name_is_valid(const char *name);
