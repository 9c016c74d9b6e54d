/*
 * lib/vrf_socket.h - sockets in a tenant VRF.
 *
 * Linux knows nothing of tenants. A VRF that needs a TCP stack gets a network namespace, held by
 * a mount at RUN-DIRECTORY/vrf/NAME so that it outlives every daemon. Whoever asks first makes
 * it, empty. fwdd watches the directory, gives the namespace the VRF's addresses and a TAP device
 * into the pipeline, and removes it with the VRF.
 */
#pragma once

#include <stdbool.h>

#define VRF_NAMESPACES "vrf" /* In the run directory. */

/*
 * socket(2) in a VRF; NULL, "" and "default" are the switch's own network. Until fwdd has
 * furnished a new namespace, bind() to an address and connect() fail, and must be tried again.
 */
int vrf_socket(const char *run_directory, const char *vrf, int domain, int type, int protocol);

/*
 * Move this thread into a VRF's namespace. Returns a descriptor for vrf_leave(), or -1 with errno
 * set. Sockets that are opened and children that are started in between stay in the VRF.
 */
int vrf_enter(const char *run_directory, const char *vrf);
/* Preserves errno. */
void vrf_leave(int home);

/* Whether fwdd has given the namespace its addresses. To ask is to ask for the namespace. */
bool vrf_is_furnished(const char *run_directory, const char *vrf);

/* The namespace ends with its last socket. */
void vrf_namespace_remove(const char *run_directory, const char *vrf);
/* Visit the VRFs that have a namespace. A visit may remove it. */
void vrf_namespaces_visit(const char *run_directory, void (*visit)(void *context, const char *vrf),
			  void *context);
