/*
 * tests/unit/datapath/edge.h - the leaf as FabricPath switch 12, in VLAN 30.
 *
 *     EDGE        local ID 5, with HOST_A      CORE_1 to CORE_4  four equal paths to switch 11
 *     EDGE_TRUNK  local ID 6, with HOST_B      tree 1            CORE_1 (switch 11) and CORE_2
 *                                              tree 2            CORE_3 (switch 11)
 *
 * HOST_REMOTE is at 11.1.7. Switch 13 lies behind CORE_2.
 */
#pragma once

#include "lib/random.h"
#include "tests/unit/datapath/leaf.h"

enum { EDGE = LAST_PORT + 1, EDGE_TRUNK, CORE_1, CORE_2, CORE_3, CORE_4 };

#define FABRIC_VLAN 30
/* Outer addresses, as numbers. */
#define AT(switch_id, sub_switch_id, local_id) \
	(0x020000000000 | (uint64_t)(switch_id) << 24 | (sub_switch_id) << 16 | (local_id))
#define FAR_END		AT(11, 1, 7)
#define UNKNOWN_UNICAST 0x010fffc101c0

struct outer {
	uint64_t to;
	uint64_t from;
	uint16_t ftag;
	uint8_t ttl;
};

struct leaf *edge_new(const struct table_profile *profile);
/* For the software path alone to see changed. */
struct topology_entry *edge_topology(const struct leaf *leaf);
void set_fabric_port(struct leaf *leaf, uint32_t port, bool up, uint32_t mtu);
/* The ports end with a zero. */
void set_list(struct leaf *leaf, struct group_key key, const uint32_t *ports);

struct test_frame encapsulate(struct outer outer, struct test_frame inner);

/* As in chance.h. */
void disturb_fabric(struct leaf *leaf, struct random *random);
struct test_frame random_fabric_frame(struct random *random, uint32_t *port);
