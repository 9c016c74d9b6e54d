/*
 * tests/sim/endpoints/site.h - three leaves in a triangle, with one tenant.
 *
 * Leaf N is the VTEP 10.0.0.N. Its ports 11 and 12 are in VLAN 10, and 13 is in VLAN 20. With
 * GATEWAYS, each VLAN V has 192.168.V.254/24 and fd00:V::254/64 in the VRF blue.
 */
#pragma once

#include <string.h>

#include "tests/sim/endpoints/host.h"
#include "tests/sim/fabric/network.h"
#include "tests/support/test.h"

#define LEAVES		3
#define ORACLE		(LEAVES + 1)
#define FIRST_HOST_PORT 11
#define HOST_PORTS	3
#define GATEWAY		254

extern const char GATEWAYS[];
extern const char SUPPRESSION[];
extern const struct mac_address anycast_mac;

/* A test that runs for IPv4 and for IPv6. */
#define TEST_FAMILIES(name) TEST_LOOP(name, 2)
#define FAMILY		    (_i ? IP_V6 : IP_V4)

struct site {
	struct sim_network *network;
	enum ip_family family;
	struct text configs[ORACLE];
	struct sim_port *ports[LEAVES][HOST_PORTS];
	VECTOR(struct ip_host *) hosts;
	struct arena arena; /* Holds the strings that are returned. */
};

/* Converged, with these further lines on every leaf. */
struct site *site_new(enum ip_family family, const char *lines);
/* With GATEWAYS, but by COOP. Its oracle is a fourth switch, which each leaf has on port 3. */
struct site *site_new_coop(enum ip_family family);
void site_free(struct site *site);
void site_wait(struct site *site, microseconds duration);
/* Long enough for any news to spread, and well below what a move may take. */
void site_settle(struct site *site);
/* Add lines to a leaf's configuration, or with 0 to every leaf's, and settle. */
void site_configure(struct site *site, unsigned int leaf, const char *format, ...)
	PRINTF_LIKE(3, 4);
struct sim_switch *site_switch(const struct site *site, unsigned int leaf);
struct sim_port *site_port(const struct site *site, unsigned int leaf, unsigned int port);

struct ip_address site_address(const struct site *site, unsigned int vlan, unsigned int number);
/* A silent host with the MAC 0200.0000.00NN, in hexadecimal digits that spell its number. */
struct ip_host *site_add_host(struct site *site, unsigned int leaf, unsigned int port,
			      unsigned int number);
/* The same, once it has announced itself. */
struct ip_host *site_add_known_host(struct site *site, unsigned int leaf, unsigned int port,
				    unsigned int number);
/* It reappears, and announces itself. */
void site_move(struct site *site, struct ip_host *host, unsigned int leaf, unsigned int port);
/* Whether one datagram through the gateway gets there, once. */
bool site_routes(struct site *site, struct ip_host *from, struct ip_host *to);

const char *site_show(struct site *site, unsigned int leaf, const char *format, ...)
	PRINTF_LIKE(3, 4);
/* What `show endpoint` says of an address: "0200.0000.0001 Ethernet1/11", a VTEP, or "none". */
const char *site_owner(struct site *site, unsigned int leaf, struct ip_address address);
/* A leaf's faults, as "code subject" lines. */
const char *site_faults(struct site *site, unsigned int leaf);

#define assert_holds(text, part) ck_assert_msg(strstr(text, part), "no %s in:\n%s", part, text)
#define assert_lacks(text, part) ck_assert_msg(!strstr(text, part), "%s in:\n%s", part, text)
