/*
 * fwdd/tables/layout.h - the keys and entries of the forwarding tables.
 *
 * This compiles for user space and for BPF. Keys are compared as bytes, so they have no padding.
 * Numbers are in host order, addresses in network order, and an identifier of zero means "none".
 *
 * Whatever a frame can be sent to is a destination. Numbers below PORT_LIMIT are the ports
 * themselves, and those from FABRIC up spell out a FabricPath address; neither needs an entry. The
 * rest name entries of the destination table. An entry may refer to one that is absent: its
 * traffic is dropped, and counted, until that one appears.
 */
#pragma once

#include "fwdd/tables/policy.h"
#include "lib/address.h"

#define PORT_LIMIT	      1024
#define FIRST_DESTINATION     PORT_LIMIT
#define ECMP_LIMIT	      64
#define REPLICATION_PART_SIZE 31
#define DEFAULT_VRF	      0
/* How many HOST_LOCAL entries there may be. They come on top of the host table's capacity. */
#define LOCAL_ADDRESS_LIMIT 400

/* Domains below this are VLANs. Each of the rest is a routed interface's, or an L3 VNI's. */
#define FIRST_PRIVATE_DOMAIN 4096
#define DOMAIN_LIMIT	     8192

/* As a member, all of FabricPath. With fabric_destination()'s fields, a port of another switch. */
#define FABRIC		   (1U << 31)
#define SWITCH_ID_LIMIT	   4096
#define LOCAL_ID_LIMIT	   2048
#define FTAG_LIMIT	   1024
#define SWITCH_PATHS_LIMIT 16
#define TREES_LIMIT	   2
/* A COOP fabric's trees. Those above are FabricPath's. */
#define FTAG_TREE_LIMIT 12

enum table_id {
	TABLE_PORT,	   /* uint32_t port         -> struct port_entry */
	TABLE_SEGMENT,	   /* struct segment_key    -> struct segment_entry */
	TABLE_MEMBER,	   /* struct member_key     -> struct member_entry */
	TABLE_MAC,	   /* struct mac_key        -> struct endpoint_entry */
	TABLE_HOST,	   /* struct host_key       -> struct address_entry */
	TABLE_ROUTE,	   /* struct route_key      -> struct address_entry */
	TABLE_DESTINATION, /* uint32_t destination  -> struct destination_entry */
	TABLE_TUNNEL,	   /* struct table_address  -> struct tunnel_entry */
	TABLE_TOPOLOGY,	   /* uint32_t FTAG         -> struct topology_entry */
	TABLE_SWITCH,	   /* struct switch_key     -> struct switch_entry */
	TABLE_TREE,	   /* struct switch_key     -> uint32_t port that it must arrive on */
	TABLE_LOCAL,	   /* struct local_key      -> uint32_t port */
	TABLE_GROUP,	   /* struct group_key      -> struct group_entry */
	TABLE_REPLICATION, /* struct replication_key -> struct replication_entry */
	TABLE_DOMAIN,	   /* uint32_t domain       -> struct domain_entry */
	TABLE_ZONE,	   /* uint32_t domain       -> struct zone_entry */
	TABLE_CLASS,	   /* struct class_key      -> struct class_entry */
	TABLE_POLICY,	   /* struct policy_key     -> struct policy_entry */
	TABLE_COUNTER,	   /* uint32_t rule         -> struct counter_entry */
	TABLE_LEG,	   /* struct leg_key        -> struct leg_entry */
	TABLE_MROUTE,	   /* struct mroute_key     -> struct mroute_entry */
	TABLE_LISTENER,	   /* struct listener_key   -> uint32_t count of the routes that say so */
	TABLE_SCOPE,	   /* uint32_t domain       -> struct scope_entry */
	TABLE_DIRECTORY,   /* struct directory_key  -> struct directory_entry */
	TABLE_EDGE,	   /* uint32_t port         -> struct edge_entry */
	TABLE_COUNT,
};

/* An IP address in aligned words. IPv4 takes the first, and the others are zero. */
struct table_address {
	uint32_t family; /* enum ip_family */
	uint32_t words[4];
};

struct port_set {
	uint32_t words[PORT_LIMIT / 32];
};

/* A routed port is Linux's too, and a tenant's is not. A core port is FabricPath's. */
enum port_role { PORT_UNUSED, PORT_SWITCHED, PORT_ROUTED, PORT_CORE, PORT_TENANT };

struct port_entry {
	uint32_t ifindex; /* The Linux device. Only the back ends read it. */
	uint32_t mtu;
	uint8_t role; /* enum port_role */
	uint8_t up;
	struct mac_address mac;
	/* The sources of a routed port's ICMP errors. Without one, no error is sent. */
	struct table_address ipv4;
	struct table_address ipv6;
	uint32_t local_id; /* What FabricPath calls a switched port, or 0. */
};

/*
 * What a label means on arrival. For a port, the label is a VLAN, and 0 stands for untagged
 * frames; a trunk's native VLAN has both entries. With port 0, the label is a VNI. A port's label
 * may also be the ID of a tunnel to its host, with one of the flags below.
 */
struct segment_key {
	uint32_t port;
	uint32_t label;
};

#define LABEL_ID_MASK 0xffffff
#define LABEL_VXLAN   (1U << 24)
#define LABEL_NVGRE   (1U << 25)

/* The ends of the tunnels between a switched port and its host, and the VLAN that they cross. */
struct edge_entry {
	uint32_t domain;
	struct table_address source;
	struct table_address remote;
};

struct segment_entry {
	uint32_t domain;   /* The bridge domain. */
	uint16_t learns;   /* For a VNI: source MACs are learnt behind their VTEPs. */
	uint8_t in_fabric; /* For a VNI: it is a COOP fabric's, all of whose VTEPs take part. */
	uint8_t is_open;   /* For a VNI: it floods to a group, and so admits any VTEP. */
};

/* A port, a tunnel or FABRIC takes part in a bridge domain, in either direction, only as its
 * member. */
struct member_key {
	uint32_t domain;
	uint32_t destination;
};

struct member_entry {
	/* To send with: a port's VLAN or 0 for untagged, a tunnel's VNI, or a topology's FTAG. */
	uint32_t label;
};

enum domain_flag {
	DOMAIN_INSPECTED = 1 << 0, /* Its ARP, ND and DHCP go up, even if it does not route. */
	DOMAIN_KEEPS_UNKNOWN_LOCAL = 1 << 1, /* Unknown unicast floods to no tunnel. */
	DOMAIN_ROUTES = 1 << 2,		     /* What is sent to `mac` is routed in `vrf`. */
};

/* A VLAN that only bridges needs no entry. */
struct domain_entry {
	uint32_t vrf;
	uint16_t flags; /* enum domain_flag */
	uint16_t mtu;	/* For what is routed into it, or 0. */
	uint16_t port;	/* The only member of a private domain. */
	struct mac_address mac;
};

struct mac_key {
	uint32_t domain;
	struct mac_address mac;
	uint16_t zero;
};

/* The host table is consulted before the route table, and is the quicker of the two. */
struct host_key {
	uint32_t vrf;
	struct table_address address;
};

struct route_key {
	uint32_t length;
	struct host_key network; /* Host bits are zero. */
};

/* Where a MAC is. With destination 0, its traffic is discarded. */
struct endpoint_entry {
	uint32_t destination;
	uint16_t class;
	uint8_t flags;
	uint8_t hit; /* The pipeline sets it when a learnt MAC speaks. See tables_take_hit(). */
};

/* For the host table only. */
enum host_flag {
	HOST_LOCAL = 1 << 0,  /* Linux has this address. VXLAN ends here. */
	HOST_OWN = 1 << 1,    /* A link has this address. */
	HOST_MOBILE = 1 << 2, /* An endpoint, which may turn up anywhere in its subnet. */
	HOST_PROXY = 1 << 3,  /* With HOST_LOCAL: VXLAN to it is for the directory. */
};

/* Where a host or a prefix is: at a destination, or on a link. With neither, it is discarded. */
struct address_entry {
	uint32_t destination;
	uint16_t class;
	uint16_t flags; /* enum host_flag */
	uint16_t domain;
	struct mac_address mac; /* Of a host on the link. Zero for the link's whole subnet. */
};

/* The first four are next hops, and use the fields of struct next_hop that are named. */
enum destination_kind {
	DESTINATION_NEIGHBOR = 1, /* port, mac: a station on a routed port. */
	DESTINATION_GLEAN,	  /* port, address: likewise, but its MAC must be found. */
	DESTINATION_ON_LINK,	  /* domain, address: wherever the host table has that. */
	DESTINATION_VTEP,	  /* tunnel, vni, mac, own_mac: the router in an L3 VNI. */
	DESTINATION_ECMP,	  /* One of several next hops, by flow. */
	DESTINATION_TUNNEL,	  /* VXLAN to a VTEP. */
};

struct next_hop {
	uint16_t port;
	uint16_t domain;
	uint32_t tunnel;
	uint32_t vni;
	struct mac_address mac;
	struct mac_address own_mac;
	struct table_address address; /* None for a routed port's whole subnet. */
};

/* Paths whose port is down are passed over, so the port's entry alone repairs a failed link. */
struct ecmp_destination {
	uint32_t count;
	uint32_t paths[ECMP_LIMIT];
};

struct tunnel_destination {
	uint32_t underlay; /* A NEIGHBOR, GLEAN or ECMP destination. */
	struct table_address source;
	struct table_address remote;
	uint8_t needs_checksum; /* For UDP, and only over IPv6. */
	uint8_t learns;		/* It is of a COOP fabric, and learns from what it is sent. */
	uint16_t takes_tags;	/* It reads the group policy header. Linux would drop that. */
	uint32_t trees;		/* If not 0, it leads to one of these FTAG trees: a bit for each. */
};

struct destination_entry {
	uint32_t kind; /* enum destination_kind */
	union {
		struct ecmp_destination ecmp; /* The largest is first, so that {0} clears all. */
		struct next_hop hop;
		struct tunnel_destination tunnel;
	};
};

/* A remote VTEP, by the source address of its packets. */
struct tunnel_entry {
	uint32_t destination; /* Its TUNNEL destination. */
	uint32_t in_fabric;   /* The oracles have named it. */
};

/*
 * In a COOP fabric, an oracle has every endpoint. A leaf has those that it has heard from, and
 * those that have left it. For a MAC, `address` has no family and its words begin with the MAC.
 */
struct directory_key {
	uint32_t vni;
	struct table_address address;
};

/* It names the VTEP and not its tunnel, so it is void while the fabric has no such VTEP. */
struct directory_entry {
	struct table_address vtep;
	uint16_t class;
	uint8_t bounces; /* The endpoint was here, and what comes for it is passed on. */
	uint8_t hit;	 /* As in an endpoint_entry. */
};

enum scope_flag {
	SCOPE_PROXIES_UNKNOWN = 1 << 0, /* Unknown unicast goes to the proxy, and does not flood. */
	SCOPE_DIRECTS_QUESTIONS = 1 << 1, /* ARP and neighbour solicitations go to their target. */
};

/* A VLAN's part in the fabric or, under the key DOMAIN_LIMIT + its number, a VRF's. */
struct scope_entry {
	uint32_t vni;
	uint32_t address_vni; /* Under which its hosts' addresses are known, or 0. */
	uint32_t proxy;	      /* The tunnel to the oracles, or 0. */
	uint32_t flags;	      /* enum scope_flag */
};

/* A routed packet crosses the fabric from and to this MAC, whichever leaves those are. */
#define FABRIC_ROUTER_MAC ((struct mac_address){ { 0x02, 0x00, 0x0c, 0x0c, 0x0c, 0x0c } })

enum hash_ends { HASH_SYMMETRIC, HASH_SOURCE, HASH_DESTINATION, HASH_BOTH, HASH_XOR };

/* What of a frame chooses its FabricPath path or tree. */
struct hash_recipe {
	uint32_t rotation; /* Each value spreads the flows differently. */
	uint8_t ends;	   /* enum hash_ends */
	uint8_t addresses;
	uint8_t ports;
	uint8_t vlan;
};

/* This switch's part in a FabricPath topology. */
struct topology_entry {
	uint16_t switch_id;
	uint16_t second_switch_id;   /* Also ours, while we move from one ID to another. */
	uint16_t trees[TREES_LIMIT]; /* FTAGs. */
	uint8_t unicast_ttl;
	uint8_t multicast_ttl;
	uint16_t hides_local_ids;
	struct hash_recipe path_hash;
	struct hash_recipe tree_hash;
	struct port_set core_ports; /* Those that it may arrive on. */
};

struct switch_key {
	uint16_t ftag;
	uint16_t switch_id;
};

/* Paths whose port is down are passed over. */
struct switch_entry {
	uint16_t count;
	uint16_t ports[SWITCH_PATHS_LIMIT];
	uint16_t system_id[3]; /* Whose ID it is. The pipeline does not read it. */
};

struct local_key {
	uint16_t sub_switch_id;
	uint16_t local_id;
};

/*
 * With only `domain` set, this is where the bridge domain floods; with an FTAG too, the core ports
 * by which it floods on that tree. With only the family of `group` as well, it is those of them
 * that lead to multicast routers, and while that entry exists, IP multicast reaches only them, the
 * tunnels, and the ports listed for its group, with its source or with none.
 */
struct group_key {
	uint32_t domain;
	uint32_t ftag;
	struct table_address source;
	struct table_address group;
};

struct group_entry {
	uint32_t replication;
};

/* As a source, a VTEP that has no tunnel. */
#define UNKNOWN_TUNNEL (FABRIC - 1)
/* As an outgoing leg, the switch's own VTEP. */
#define LEG_TUNNELS (PORT_LIMIT + DOMAIN_LIMIT)

/*
 * A leg is an interface as multicast routing numbers it: a routed port of the default VRF by the
 * port's number, and any other by leg_of_domain(). One that has an entry routes that family;
 * with no family, the groups of FTAG trees.
 */
struct leg_key {
	uint32_t leg;
	uint32_t family;
};

struct leg_entry {
	uint32_t vrf;
	uint32_t vni; /* If it is the VRF's L3 VNI. */
	/* Of an SVI: what its router handles neither enters the VLAN's tunnels nor is taken from
	 * them. */
	uint32_t routes_at_edge;
};

/*
 * What a VTEP wants of a VNI's multicast. An address that is all zeros stands for any. With only
 * the family of `group`, it says that the VTEP wants nothing of that family but what is listed.
 */
struct listener_key {
	uint32_t vni;
	struct table_address vtep;
	struct table_address source;
	struct table_address group;
};

/* An FTAG tree's entry is used first, then one with the packet's source, then one with none. */
struct mroute_key {
	uint32_t vrf;
	struct table_address source;
	struct table_address group;
};

enum mroute_flag {
	MROUTE_SAMPLED = 1 << 0,    /* Some of the packets that it accepts go up as well. */
	MROUTE_REGISTERED = 1 << 1, /* All of them do. */
	MROUTE_WATCHFUL = 1 << 2,   /* Some that it refuses go up, whichever leg they come by. */
	MROUTE_METERED = 1 << 3,    /* One goes up in each second that passes the threshold. */
};

struct mroute_entry {
	uint32_t flags; /* enum mroute_flag */
	uint16_t incoming;
	uint16_t awaited; /* Some that it refuses go up if they come by this leg or an outgoing one.
			   */
	/* Replication lists of legs, or 0. */
	uint32_t outgoing;
	uint32_t also_incoming;
	/* A tenant's L3 VNI is in no outgoing list. It is sent to these tunnels, or to none if 0.
	 */
	uint32_t tunnels;
	uint32_t tunnel_leg;
	uint32_t upstream; /* The tunnel from which alone that leg's packets are accepted. */
	uint32_t threshold_kbps;
};

/* A list of ports and tunnels, or of legs, in parts numbered from 0. See tables_set_replication().
 */
struct replication_key {
	uint32_t list;
	uint32_t part;
};

/* Lower lists are the floods of the VLANs with those numbers. */
#define FIRST_GROUP_LIST 4095

struct replication_entry {
	uint32_t count;
	uint32_t destinations[REPLICATION_PART_SIZE];
};

/* A local ID that does not fit becomes 0, which the far switch delivers by its MAC table. */
static inline uint32_t fabric_destination(uint32_t switch_id, uint8_t sub_switch_id,
					  uint32_t local_id)
{
	return FABRIC | (switch_id << 8 | sub_switch_id) * LOCAL_ID_LIMIT |
	       (local_id < LOCAL_ID_LIMIT ? local_id : 0);
}

static inline uint16_t switch_id_of(uint32_t destination)
{
	return (destination / LOCAL_ID_LIMIT >> 8) % SWITCH_ID_LIMIT;
}

static inline struct local_key local_part_of(uint32_t destination)
{
	return (struct local_key){ destination / LOCAL_ID_LIMIT & 0xff,
				   destination % LOCAL_ID_LIMIT };
}

/* A link-local IPv6 address is a host's key only together with its link. */
static inline void scope_address(struct table_address *address, uint32_t domain)
{
	const uint8_t *bytes = (const uint8_t *)address->words;

	if (address->family == IP_V6 && bytes[0] == 0xfe && bytes[1] >> 6 == 2)
		address->words[1] = domain;
}

static inline bool is_tunnel_label(uint32_t label)
{
	return label > LABEL_ID_MASK;
}

static inline bool is_private(uint32_t domain)
{
	return domain >= FIRST_PRIVATE_DOMAIN;
}

static inline bool is_port(uint32_t destination)
{
	return destination < PORT_LIMIT;
}

static inline uint32_t leg_of_domain(uint32_t domain)
{
	return PORT_LIMIT + domain;
}

static inline uint32_t domain_of_leg(uint32_t leg)
{
	return is_port(leg) ? 0 : leg - PORT_LIMIT;
}

static inline bool is_fabric(uint32_t destination)
{
	return destination >= FABRIC;
}

static inline bool is_tunnel(uint32_t destination)
{
	return !is_port(destination) && !is_fabric(destination);
}

static inline bool port_set_has(const struct port_set *set, uint32_t port)
{
	return set->words[port % PORT_LIMIT / 32] >> port % 32 & 1;
}

static inline void port_set_add(struct port_set *set, uint32_t port)
{
	set->words[port % PORT_LIMIT / 32] |= 1U << port % 32;
}
