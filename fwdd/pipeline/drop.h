/*
 * fwdd/pipeline/drop.h - every reason for which a frame is dropped.
 */
#pragma once

/* Constant, name, and the explanation that `show forwarding drops` gives. */
#define DROP_REASONS(REASON)                                                                     \
	REASON(DROP_MALFORMED, "malformed", "A header is cut short or invalid")                  \
	REASON(DROP_INGRESS_DOWN, "ingress-down", "Arrived on a port that is not in service")    \
	REASON(DROP_UNKNOWN_VLAN, "unknown-vlan", "The port does not carry the VLAN")            \
	REASON(DROP_BAD_SOURCE_MAC, "bad-source-mac", "The source MAC is zero or a group")       \
	REASON(DROP_RESERVED_MAC, "reserved-mac", "Sent to a group that bridges do not relay")   \
	REASON(DROP_FOREIGN_MAC, "foreign-mac", "Sent to another MAC where none is bridged")     \
	REASON(DROP_UNCLAIMED, "unclaimed", "Sent to the router, which has no use for it")       \
	REASON(DROP_UNKNOWN_VNI, "unknown-vni", "VXLAN or NVGRE for an ID that is not up here")  \
	REASON(DROP_UNKNOWN_VTEP, "unknown-vtep", "VXLAN from a VTEP not announced for the VNI") \
	REASON(DROP_VXLAN_FRAGMENT, "vxlan-fragment", "VXLAN or NVGRE that was fragmented")      \
	REASON(DROP_NOT_FABRICPATH, "not-fabricpath", "A plain frame arrived on a core port")    \
	REASON(DROP_WRONG_TOPOLOGY, "wrong-topology", "The core port or FTAG is not the VLAN's") \
	REASON(DROP_OFF_TREE, "off-tree", "Arrived on the wrong port for its tree and source")   \
	REASON(DROP_SAME_PORT, "same-port", "The destination is behind the arrival port")        \
	REASON(DROP_SPLIT_HORIZON, "split-horizon", "Would go from one tunnel into another")     \
	REASON(DROP_NOT_MEMBER, "not-member", "The port or VTEP is not in the VLAN")             \
	REASON(DROP_NESTED_TAG, "nested-tag", "An inner tag would take it into another VLAN")    \
	REASON(DROP_NO_RECEIVER, "no-receiver", "A flood had nowhere to go")                     \
	REASON(DROP_POLICY, "policy", "No contract permits it")                                  \
	REASON(DROP_PROXY_MISS, "proxy-miss", "The directory has no such endpoint")              \
	REASON(DROP_MARTIAN, "martian", "An IP address that is never routed")                    \
	REASON(DROP_NO_ROUTE, "no-route", "No route to the destination")                         \
	REASON(DROP_NO_MROUTE, "no-mroute", "No multicast route for the group")                  \
	REASON(DROP_WRONG_WAY, "wrong-way", "Multicast that came in off its tree")               \
	REASON(DROP_DISCARD, "discard", "The route or MAC entry says to discard")                \
	REASON(DROP_TTL_EXPIRED, "ttl-expired", "The TTL or hop limit ran out")                  \
	REASON(DROP_NO_PATH, "no-path", "The destination has no usable next hop")                \
	REASON(DROP_NO_NEIGHBOR, "no-neighbor", "The next hop's MAC was not found in time")      \
	REASON(DROP_EGRESS_DOWN, "egress-down", "The outgoing port is not in service")           \
	REASON(DROP_TOO_BIG, "too-big", "Larger than the outgoing port's MTU")                   \
	REASON(DROP_OFFLOAD, "offload", "Unfinished offload work that cannot be completed")      \
	REASON(DROP_QUEUE_FULL, "queue-full", "The software path did not keep up")               \
	REASON(DROP_TRAP_LOST, "trap-lost", "The copy for a daemon that is away or busy")        \
	REASON(DROP_SEND_FAILED, "send-failed", "Linux refused to rewrite or send it")

#define DROP_CONSTANT(constant, name, explanation) constant,

/* Reasons run from DROP_NONE + 1 to DROP_REASON_COUNT - 1. */
enum drop_reason { DROP_NONE, DROP_REASONS(DROP_CONSTANT) DROP_REASON_COUNT };

const char *drop_reason_name(enum drop_reason reason);
const char *drop_reason_explanation(enum drop_reason reason);
