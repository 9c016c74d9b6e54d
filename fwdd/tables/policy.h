/*
 * fwdd/tables/policy.h - the keys and entries of the tables that enforce contracts.
 *
 * A zone is one version of an enforced VRF's classes and rules. All of them carry its number in
 * their keys, and none ever changes. A new version is written beside the old one and then named
 * in the zone table, so a packet meets the old policy or the new, and never a mixture.
 */
#pragma once

#include "lib/address.h"

/* In no EPG, or not known here. In a rule's key it stands for any class. */
#define CLASS_NONE 0
/* A switch's own frames, which need no contract. */
#define CLASS_SWITCH 1
/* The hosts of an EPG that is shut down or has no number. No rule names it. */
#define CLASS_CLOSED 13

#define RULES_PER_PART 4
/* Ports that share a list under INDEX_DESTINATION_BLOCK and INDEX_SOURCE_BLOCK. */
#define PORT_BLOCK_BITS 6

/* What a zone has. The pipeline spares the look-ups for what it lacks. */
enum zone_flag { ZONE_SUBNETS = 1 << 0, ZONE_GROUPS = 1 << 1, ZONE_TABOOS = 1 << 2 };

/* The key is a VLAN or, for the private domains of a VRF, DOMAIN_LIMIT plus that VRF. */
struct zone_entry {
	uint32_t id;
	uint32_t vni; /* The VRF's own. Any other leads out of the zone. */
	uint32_t flags;
};

/* Every domain of the zone has an entry for port 0, and a VLAN one for each of its ports too. */
struct class_key {
	uint32_t zone;
	uint16_t domain;
	uint16_t port;
};

enum class_flag {
	CLASS_ADDRESSED = 1 << 0, /* The VLAN has subnets. */
	CLASS_SERVES = 1 << 1,	  /* Traffic is redirected to it, and comes back unchanged. */
};

struct class_entry {
	uint16_t class;
	uint16_t flags; /* enum class_flag */
};

/* Classes by prefix are in the route table, under VRF numbers that no VRF has. */
enum prefix_set {
	PREFIXES_MATCHED, /* The subnets and the multicast groups that EPGs match. */
	PREFIXES_PLACED,  /* The VLANs' subnets, each with its domain, and the outside prefixes. */
	PREFIX_SET_COUNT,
};

static inline uint32_t prefix_set_vrf(uint32_t zone, enum prefix_set set)
{
	return 1U << 31 | (zone * PREFIX_SET_COUNT + set);
}

/* A flow is of one kind. */
enum flow_kind {
	FLOW_WHOLE = 1 << 0, /* Or a first fragment. */
	FLOW_LATER_FRAGMENT = 1 << 1,
	FLOW_DISCOVERY = 1 << 2, /* ARP, neighbour solicitations and advertisements, IGMP, MLD. */
	FLOW_OPAQUE = 1 << 3,	 /* What a filter would look at is cut off or hidden. */
};

/* The low byte of a flow's traits is its TCP flags. */
enum flow_trait {
	TRAIT_IP = 1 << 8,
	TRAIT_ANSWER = 1 << 9,	  /* It cannot open a TCP connection, and is no ICMP request. */
	TRAIT_APPLIED = 1 << 10,  /* Another leaf has judged it. */
	TRAIT_PROTOCOL = 1 << 11, /* Every IP flow has it. A rule that has it names a protocol. */
};

struct port_range {
	uint16_t first;
	uint16_t last;
};

struct rule_match {
	struct port_range source_ports;
	struct port_range destination_ports;
	uint16_t ethertype; /* 0 for any. */
	uint16_t traits;    /* All of these. */
	uint8_t kinds;	    /* One of these. */
	uint8_t protocol;
};

enum rule_effect {
	RULE_PERMITS = 1 << 0,
	RULE_LOGS = 1 << 1,
	RULE_SETS_DSCP = 1 << 2,
	RULE_SETS_COS = 1 << 3,
};

struct rule_action {
	uint16_t copy_port;
	uint16_t service_domain; /* With `service`, where to redirect to. */
	struct mac_address service;
	uint8_t effects; /* enum rule_effect */
	uint8_t dscp;
	uint16_t cos;
};

struct policy_rule {
	uint32_t id;   /* Its counter's key. It outlives the zone. */
	uint32_t rank; /* From 1. Of the rules that match, the lowest wins. */
	struct rule_match match;
	struct rule_action action;
};

/* Where two classes have many rules, those for a few ports are listed under those ports. */
enum rule_index {
	INDEX_NONE,
	INDEX_DESTINATION_PORT,
	INDEX_SOURCE_PORT,
	INDEX_DESTINATION_BLOCK,
	INDEX_SOURCE_BLOCK,
	INDEX_COUNT,
};

/* A list of rules by rank, in parts numbered from 0. */
struct policy_key {
	uint32_t zone;
	uint16_t source;
	uint16_t destination;
	uint16_t index; /* enum rule_index */
	uint16_t value; /* The port or the block. */
	uint32_t part;
};

struct policy_entry {
	uint8_t count;
	uint8_t continues;
	uint16_t indexes; /* Under INDEX_NONE: a bit for each index that these classes use. */
	struct policy_rule rules[RULES_PER_PART];
};

/* The pipeline writes it. See tables_read_counter(). */
struct counter_entry {
	uint64_t packets;
	uint64_t bytes;
	uint64_t quiet_until; /* For eBPF: until when it hands no packet over to be logged. */
};
