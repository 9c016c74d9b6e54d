/*
 * tests/unit/fwdd/rig.h - fwdd's core between a fake kernel and its publishers.
 *
 * Tests speak in text: configurations as users write them, and tables with every index replaced
 * by what it leads to. Each call that changes something lets the core settle, unless it is held.
 */
#pragma once

#include "fwdd/forwarding.h"
#include "fwdd/tables/mirror.h"
#include "tests/support/fake_kernel.h"
#include "tests/support/test.h"

#define RIG_DEVICES	 4
#define RIG_MAC_CAPACITY 1000
/* A neighbour whose address ends in this never answers. Others have the MAC 0200.0000.00NN. */
#define SILENT_HOST 99

enum publisher_id { ISISD, BGPD, PIMD, BFDD, COOPD, PUBLISHER_COUNT };

struct rig {
	struct clock *clock;
	struct fake_kernel *kernel;
	struct bus *hub;
	struct tables *tables;
	struct forwarding *core;
	Weft__Config *config;
	struct bus *buses[PUBLISHER_COUNT];
	struct bus_pair *pairs[PUBLISHER_COUNT];

	bool held; /* Let changes gather until rig_run(). */
	struct table_mirror mirror;
	size_t writes[TABLE_COUNT]; /* Changes and removals. */
	struct arena arena;	    /* Holds the strings that are returned. */
};

extern const char *const publisher_names[PUBLISHER_COUNT];
/* Two routed ports, an access port in VLAN 10, a trunk, and VNI 10010 from 10.0.1.5. */
extern const char leaf_config[];

/* It has the devices eth1 to eth4. */
struct rig *rig_new(const char *config);
void rig_free(struct rig *rig);
void rig_run(struct rig *rig);
/* Replace the configuration, or type lines on top of it. */
void rig_replace(struct rig *rig, const char *config);
void rig_configure(struct rig *rig, const char *lines);
/* Kill the core and start another. The publishers stay away until rig_connect(). */
void rig_crash(struct rig *rig);
void rig_connect(struct rig *rig, enum publisher_id publisher);
void rig_carrier(struct rig *rig, const char *device, bool carrier);

struct ip_address ip(const char *text);
struct ip_prefix prefix(const char *text);

void rig_declare(struct rig *rig, enum publisher_id publisher, const ProtobufCMessage *message,
		 bool present);
/*
 * An IS-IS route at distance 115 or a BGP one at 200. Next hops are parted by spaces: 10.1.1.0,
 * Ethernet1/1=10.1.1.0, Ethernet1/1=, or with + in front a backup. NULL withdraws the route.
 */
void rig_route(struct rig *rig, enum publisher_id publisher, const char *network, const char *hops);
/* BGP's. A next hop may also be VNI@VTEP, whose router MAC ends as its address does. */
void rig_route_in(struct rig *rig, const char *vrf, const char *network, const char *hops);
void rig_watch(struct rig *rig, enum publisher_id publisher, const char *address, bool present);
void rig_redistribute(struct rig *rig, Weft__Route__Protocol protocol, bool present);
void rig_bfd(struct rig *rig, const char *interface, const char *address,
	     Weft__BfdState__Status status);
void rig_vtep(struct rig *rig, uint32_t vni, const char *vtep, bool present);
/* The MAC 0200.0000.NNNN of a host. With no VTEP the claim is withdrawn. */
struct claim {
	enum publisher_id publisher;
	uint32_t vni;
	uint32_t host;
	const char *vtep;
	uint32_t sequence;
	bool sticky;
};
void rig_claim(struct rig *rig, struct claim claim);
/* The pipeline reports a host on a device. */
void rig_hear(struct rig *rig, uint32_t vlan, uint32_t host, const char *device);
struct mac_key host_key(uint32_t vlan, uint32_t host);
/* 0 if the port table lacks it. */
uint32_t port_number(const struct rig *rig, const struct device *device);

/* fabric_objects.c. Ports are the digits N of Ethernet1/N, as in "12". NULL withdraws. */
/* With ID 0, there is no identity. */
void rig_identity(struct rig *rig, uint32_t switch_id, bool suspended);
/* Its FTAG is 2 * topology + 1. */
void rig_topology(struct rig *rig, uint32_t topology, uint32_t vlan, const char *ports);
void rig_switch(struct rig *rig, uint32_t topology, uint32_t switch_id, uint64_t system_id,
		const char *ports);
/* With one branch, which leads to one switch. */
void rig_tree(struct rig *rig, uint32_t ftag, uint32_t switch_id, const char *port);
/* With FTAG 0, from pimd. With no group, the flood list, or for pimd the router ports. */
void rig_group(struct rig *rig, uint32_t vlan, uint32_t ftag, const char *group, const char *ports);
/* The pipeline reports a host behind local ID 64 of another switch. */
void rig_hear_far(struct rig *rig, uint32_t vlan, uint32_t host, uint32_t switch_id);

/* describe.c */
/* Where the tables send an address: "eth1>01 eth2>02", "eth1?", "local", "discard" or "none". */
const char *way_to(struct rig *rig, const char *address);
/* In a VRF there are also "own", "vlan 10", "vlan 10>0a", "vlan 10=ADDRESS" and "VNI>0a@TUNNEL". */
const char *way_in(struct rig *rig, const char *vrf, const char *address);
/* Likewise for a host's MAC: "eth3", "10.0.1.2(eth1>01)" or "none". */
const char *way_to_host(struct rig *rig, uint32_t vlan, uint32_t host);
/* Our route in the kernel: "eth1=10.1.1.0", "discard" or "none". */
const char *kernel_way_to(struct rig *rig, const char *network);
/* Sorted lines: of one table, of fwdd's objects as JSON, and of both with the kernel's state. */
const char *table_text(struct rig *rig, enum table_id table);
const char *objects_text(struct rig *rig, uint64_t kinds);
const char *whole_text(struct rig *rig);
/* Run a command of the shell. */
const char *rig_show(struct rig *rig, const char *command);

#define assert_holds(text, part) ck_assert_msg(strstr(text, part), "no %s in:\n%s", part, text)
#define assert_lacks(text, part) ck_assert_msg(!strstr(text, part), "%s in:\n%s", part, text)
