/*
 * tests/unit/datapath/leaf.h - a leaf's tables and software path, and a record of what it does.
 *
 *     ACCESS        VLAN 10, with HOST_A           UPLINK_1  to SPINE_1
 *     TRUNK         10, and 20 untagged; HOST_B    UPLINK_2  to SPINE_2
 *     OTHER_ACCESS  VLAN 20
 *
 * A bridge domain has its VLAN's number. VLAN 10 is VNI 10010, with two remote VTEPs, and
 * HOST_REMOTE behind the first. 10.9.0.0/16 and 2001:db8:9::/48 lie behind both spines.
 */
#pragma once

#include "fwdd/software/software.h"
#include "lib/vector.h"
#include "tests/support/test.h"
#include "tests/unit/datapath/frames.h"

enum { ACCESS = 1, TRUNK, OTHER_ACCESS, UPLINK_1, UPLINK_2, LAST_PORT = UPLINK_2 };
enum { VIA_SPINE_1 = FIRST_DESTINATION, VIA_SPINE_2, VIA_SPINES, TUNNEL_1, TUNNEL_2, ON_LINK };

#define PORT_MAC(port) (0x02000000f000 + (port))
#define IFINDEX(port)  (100 + (port))
#define HOST_A	       0x02000000000a
#define HOST_B	       0x02000000000b
#define HOST_REMOTE    0x02000000000c
#define HOST_UNKNOWN   0x02000000000d
#define SPINE_1	       0x02000000e001
#define SPINE_2	       0x02000000e002
#define OUR_VTEP       "10.0.1.1"
#define VTEP_1	       "10.0.1.2"
#define VTEP_2	       "10.0.1.3"
#define GATEWAY	       "10.10.0.1"
#define GATEWAY_IPV6   "2001:db8:10::1"
#define VNI	       10010

struct sent_frame {
	uint32_t port;
	struct test_frame frame;
};

struct leaf {
	struct tables *tables;
	struct clock *clock;
	struct software_path *path;
	/* What has happened since the last frame was given to it. */
	VECTOR(struct sent_frame) sent;
	uint32_t learnt_port;
	struct mac_key learnt;
	uint32_t punted_port;
	struct ip_address punted;
	size_t traps;
	uint32_t upcalls;     /* Their reasons, as bits. */
	struct upcall upcall; /* The last. Its pointers are void. */
	struct path_counters before;

	enum trap_outcome trap_outcome; /* What the control side answers. */
	uint32_t takes;
};

struct leaf *leaf_new(const struct table_profile *profile);
void leaf_free(struct leaf *leaf);

/* True if the frame is for Linux. */
bool leaf_receive(struct leaf *leaf, uint32_t port, struct test_frame frame);
/* The reason for which a drop was counted, or DROP_NONE. */
enum drop_reason leaf_dropped(const struct leaf *leaf);
/* The ports that frames left by, as bits. */
uint32_t leaf_sent_ports(const struct leaf *leaf);
#define ON(port) (1U << (port))
/* Asserts that exactly one frame left by the port. */
const struct test_frame *leaf_sent(const struct leaf *leaf, uint32_t port);

struct table_address address_of(const char *text);
struct route_key route_of(const char *prefix);
/* VXLAN as it arrives on UPLINK_1. */
struct test_frame from_vtep(const char *vtep, uint32_t vni, struct test_frame inner);
void set_port(struct leaf *leaf, uint32_t port, bool up, uint32_t mtu);
/* With the segment entry for its label. */
void add_member(struct leaf *leaf, uint32_t domain, uint32_t destination, uint32_t label);
void set_mac(struct leaf *leaf, uint32_t domain, uint64_t mac, uint32_t destination);
void set_host(struct leaf *leaf, const char *address, struct address_entry entry);
void set_route(struct leaf *leaf, const char *prefix, uint32_t destination);
void set_destination(struct leaf *leaf, uint32_t id, struct destination_entry entry);
void set_neighbor(struct leaf *leaf, uint32_t id, uint32_t port, uint64_t mac);

#define assert_dropped(leaf, reason)                                                              \
	do {                                                                                      \
		ck_assert_str_eq(drop_reason_name(leaf_dropped(leaf)), drop_reason_name(reason)); \
		ck_assert_uint_eq((leaf)->sent.count, 0);                                         \
	} while (0)
