/*
 * weft/lab/role.h - what a node runs in place of its container image.
 */
#pragma once

#include <stdbool.h>

struct role {
	const char *name;
	const char *const *private_directories; /* Empty in each node. Ends with NULL. */
	const char *const *default_files;	/* Empty unless bound. Ends with NULL. */
	const char *const *program;		/* NULL if it runs nothing. */
	/*
	 * A file below the node's /run that shows the program to be ready. If there is none, the
	 * program starts daemons and then exits.
	 */
	const char *ready_file;
	const char *const *shell;
	/* If the node is a guest: a program for its outside that starts the daemons inside. */
	const char *const *guest_program;
	bool linux_forwards;	 /* As in a container, which inherits that from its host. */
	const char *requirement; /* A program that the machine must have. */
	const char *package;	 /* The Debian package that holds it. */
};

extern const struct role role_weft, role_frr, role_host, role_bridge;

const struct role *role_choose(const char *kind, const char *image);
/* A host if the name is unknown. */
const struct role *role_named(const char *name);
