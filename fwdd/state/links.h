/*
 * fwdd/state/links.h - the routed interfaces that Linux knows nothing of.
 *
 * These are the SVIs, the subinterfaces, and a tenant's ports and loopbacks. Each but a loopback
 * is a domain in the tables. An SVI's is its VLAN. The others have one of their own, from
 * FIRST_PRIVATE_DOMAIN on, which holds one port and no MACs.
 */
#pragma once

#include "fwdd/state/ports.h"
#include "fwdd/state/vrfs.h"

/* A host whose MAC is known on a link. */
struct station {
	struct hash_node node;
	struct host_key key;
	LIST_ENTRY(station) on_link;
	struct link *link;
	struct mac_address mac;
	microseconds since;
};

struct link {
	struct hash_node node;
	struct interface_name name;
	enum interface_kind kind;
	const Weft__InterfaceConfig *config; /* NULL once it is retired. */
	uint16_t domain;		     /* 0 for a loopback, and if none was left. */

	struct vrf *vrf;
	bool up;
	const char *down_reason;
	uint32_t generation;	/* Differs each time that it comes up, or moves to another VRF. */
	uint32_t port;		/* The number of the port that it is on. 0 for an SVI. */
	uint32_t mtu;		/* 0 if only the ports set a limit. */
	struct mac_address mac; /* The anycast MAC, if it is an anycast gateway. */
	prefix_list addresses;	/* With their host bits, primary first. */
	struct ip_address link_local; /* None without IPv6. */

	/* What the tables have. Kept by resolve/. */
	struct link_record {
		struct vrf *vrf; /* NULL while it is down. */
		uint32_t port;
		uint32_t tag;
	} written;
	LIST_HEAD(, station) stations;
};

typedef VECTOR(struct link *) link_list;

struct links {
	link_list all; /* In the order of the configuration. */
	link_list retired;
	struct hash_table by_name;
	struct link *by_domain[DOMAIN_LIMIT];
	uint8_t vlan_options[VLAN_LIMIT]; /* enum domain_flag */
	struct id_pool domains;		  /* The private ones. */
	uint32_t generation;
	struct mac_address system_mac; /* Lent by a port, and then kept. */
};

void links_init(struct links *links);
void links_free(struct links *links);
void links_configure(struct links *links, struct vrfs *vrfs, const Weft__Config *config);
/* Work out afresh which are up, and with what MAC. */
void links_bind(struct links *links, const struct ports *ports, const Weft__Config *config);
void links_free_retired(struct links *links);
/* A private domain, or 0 if none is left. */
uint16_t links_take_domain(struct links *links);
/* Zeroes *domain. Harmless for a VLAN, and for 0. */
void links_return_domain(struct links *links, uint16_t *domain);

struct link *link_named(const struct links *links, const char *name);
/* NULL unless the domain has a link, and that is up. */
struct link *link_of_domain(const struct links *links, uint32_t domain);
/* An SVI with neither an address nor `ip forward` is up, but does not. */
bool link_routes(const struct link *link);
/* Its address on the subnet that holds `peer`, or else its first of that family, or none. */
struct ip_address link_address_toward(const struct link *link, const struct ip_address *peer);
