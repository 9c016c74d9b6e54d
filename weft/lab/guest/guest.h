/*
 * weft/lab/guest/guest.h - a node with a kernel of its own, under QEMU.
 *
 * The node's namespaces exist as for any other, and are the guest's outside. There runs the
 * machine (machine.c): QEMU, with a TAP device patched to each link. Inside, the first process
 * (init.c) has the node's files as its root, and runs commands (session.c) for clients outside
 * (client.c). They talk over a service link, whose inner end no command can see.
 */
#pragma once

#include "weft/lab/record.h"
#include "weft/lab/topology.h"

/* The subcommand of `weft` under which all of these run. It is not for users. */
#define GUEST_SUBCOMMAND "lab-guest"

/* Made by etc/install-guest-kernel. */
#define GUEST_KERNEL "/var/cache/weft/guest"
#define GUEST_QEMU   "/usr/bin/qemu-system-x86_64"

/* A directory that both sides see, though each has a /run of its own. */
#define GUEST_SHARED_NAME "guest"
#define GUEST_SHARED	  "/run/" GUEST_SHARED_NAME

#define GUEST_OUTER_ADDRESS "192.0.2.1"
#define GUEST_INNER_ADDRESS "192.0.2.2"
/* So that no link of the topology has the name of a device of ours. */
#define GUEST_DEVICE_STEM "guest~"

/* plan.c: write down what the machine needs to know, and start it. -1 on failure. */
pid_t guest_start(const struct topology *topology, const struct node *node);
/* plan.c: whether this node is, or has been, a guest. For a process in its namespaces. */
bool guest_is_here(void);
/* plan.c: false for a node that is no guest. */
bool guest_has_stopped(struct place place);
/* plan.c: argv[0] is GUEST_SUBCOMMAND. Returns the exit status. */
int guest_main(int argc, char **argv);

/* machine.c: run QEMU until it ends. `ports` ends with NULL. */
int guest_machine(const char *kernel_arguments, char **ports);
/* init.c: returns only on failure. */
int guest_init(void);
/* session.c: serve one client. */
void guest_session(int connection);

/* client.c: run a command inside, on our standard streams. Returns its status. */
int guest_execute(const char *const *words);
/* client.c: offer a Unix socket of the inside at the same path outside, from the background. */
bool guest_forward_socket(const char *path);
