/*
 * fwdd/gateway/counters.h - what the gateway counts.
 */
#pragma once

/* Constant, name, and the explanation that the statistics give. The relay's come last. */
#define GATEWAY_COUNTERS(COUNTER)                                                                  \
	COUNTER(COUNT_ANSWERED, "answered", "ARP and ND questions for the gateway's addresses")    \
	COUNTER(COUNT_SUPPRESSED, "suppressed", "Questions answered for a host, and not flooded")  \
	COUNTER(COUNT_NOT_SUPPRESSED, "not-suppressed", "Questions flooded for an unknown host")   \
	COUNTER(COUNT_PROXY_ANSWERED, "proxy-answered", "Isolated hosts given the gateway's MAC")  \
	COUNTER(COUNT_PROXY_ASKED, "proxy-asked", "Questions flooded for an isolated host")        \
	COUNTER(COUNT_ECHO, "echo", "Pings answered")                                              \
	COUNTER(COUNT_ADVERTISED, "advertised", "Router advertisements sent")                      \
	COUNTER(COUNT_SEARCH_SENT, "search-sent", "Questions flooded to find a silent host")       \
	COUNTER(COUNT_SEARCH_REFUSED, "search-refused", "Searches not begun, as too many ran")     \
	COUNTER(COUNT_PROBE_SENT, "probe-sent", "Questions to a host that has been quiet")         \
	COUNTER(COUNT_ADDRESS_EXPIRED, "address-expired",                                          \
		"Addresses whose probes went unanswered")                                          \
	COUNTER(COUNT_ADDRESS_REFUSED, "address-refused",                                          \
		"Addresses that are the gateway's, no host's, or outside its subnets")             \
	COUNTER(COUNT_MALFORMED, "malformed", "Invalid ARP and ND, from which nothing was learnt") \
	COUNTER(COUNT_DHCP_TO_SERVER, "to-server", "DHCP requests relayed, for each server")       \
	COUNTER(COUNT_DHCP_TO_CLIENT, "to-client", "DHCP replies relayed")                         \
	COUNTER(COUNT_DHCP6_TO_SERVER, "to-server-v6", "DHCPv6 requests relayed, for each server") \
	COUNTER(COUNT_DHCP6_TO_CLIENT, "to-client-v6", "DHCPv6 replies relayed")                   \
	COUNTER(COUNT_DHCP_MALFORMED, "malformed", "Cut short, or too long once added to")         \
	COUNTER(COUNT_DHCP_TOO_FAR, "too-many-hops", "Relayed too often already")                  \
	COUNTER(COUNT_DHCP_UNTRUSTED, "untrusted", "A client's own option 82, or our address")     \
	COUNTER(COUNT_DHCP_NO_SOURCE, "no-source", "No address to relay from in the server's VRF") \
	COUNTER(COUNT_DHCP_STRAY, "stray-reply", "For no SVI that relays to a server in that VRF")

#define COUNTER_CONSTANT(constant, name, explanation) constant,

enum gateway_counter { GATEWAY_COUNTERS(COUNTER_CONSTANT) GATEWAY_COUNTER_COUNT };

#define FIRST_RELAY_COUNTER COUNT_DHCP_TO_SERVER
