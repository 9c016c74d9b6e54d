/*
 * fwdd/state/ports.h - the configured ports and loopbacks, each matched with its device.
 */
#pragma once

#include "fwdd/kernel.h"
#include "fwdd/state/ids.h"
#include "fwdd/tables/layout.h"
#include "lib/hash.h"
#include "lib/interface.h"

#define DEFAULT_VLAN 1
#define VLAN_LIMIT   4095
/* What a core port carries unless it is told otherwise: as much as any host is likely to send. */
#define DEFAULT_CORE_MTU 9500

/* A VLAN that goes by another label than its number. */
struct mapping {
	uint32_t vlan;
	uint32_t label; /* As in a segment_key. */
};

typedef VECTOR(struct mapping) mapping_list;

/* The VLANs that a switched port carries. */
struct port_vlans {
	bool trunk;
	uint16_t untagged; /* 0 if none. */
	uint64_t bits[VLAN_LIMIT / 64 + 1];
	mapping_list mappings; /* Sorted by VLAN. Some may be of VLANs that are not carried. */
};

enum port_trouble { TROUBLE_NONE, TROUBLE_NO_DEVICE, TROUBLE_DEVICE_TAKEN, TROUBLE_TOO_MANY };

typedef VECTOR(struct ip_prefix) prefix_list;

struct port {
	struct hash_node name_node;
	struct hash_node device_node;
	struct interface_name name;
	const Weft__InterfaceConfig *config; /* NULL once it is retired. */
	uint32_t number;		     /* In the tables. A loopback has none. */
	bool loopback;
	bool routed; /* In the default VRF. */
	bool tenant; /* Routed in another, where it is a link too. */
	bool core;   /* FabricPath's. */
	bool up;
	enum port_trouble trouble;

	/* Of its device. All are zero while there is trouble. */
	uint32_t device;
	struct mac_address mac;
	uint32_t mtu;
	uint32_t largest_mtu;
	uint32_t speed_mbps;
	prefix_list addresses; /* The configured ones that Linux has, primary first. */
	struct ip_address link_local;

	struct port_vlans vlans; /* As the tables have them. Kept by resolve/. */
};

typedef VECTOR(struct port *) port_list;

struct ports {
	port_list all;	   /* In the order of the configuration. */
	port_list retired; /* No longer configured, but still in the tables. */
	struct hash_table by_name;
	struct hash_table by_device; /* Without the loopbacks, which share one. */
	struct port *by_number[PORT_LIMIT];
	struct id_pool numbers;
	/* A further address of a loopback, which comes and goes without a command. */
	struct extra_address {
		const char *interface;
		struct ip_address address;
	} extra;
};

void ports_init(struct ports *ports);
void ports_free(struct ports *ports);

void ports_configure(struct ports *ports, const Weft__Config *config);
void ports_free_retired(struct ports *ports);
/* Match each port with its device afresh. True if any port has a different device now. */
bool ports_bind(struct ports *ports, const struct kernel *kernel);
/* Tell the kernel what the devices should be. */
void ports_plan(const struct ports *ports, struct kernel *kernel);

struct port *port_named(const struct ports *ports, const char *name);
struct port *port_on_device(const struct ports *ports, uint32_t device);
/* The numbers of those of the named ports that have this role. */
struct port_set ports_set(const struct ports *ports, char *const *names, size_t count,
			  enum port_role role);
enum port_role port_role(const struct port *port);
/* The MTU that its device is given, or 0 if that is left alone. */
uint32_t port_planned_mtu(const struct port *port);
/* Add those that the interface's own commands give it, primary first. */
void list_own_addresses(const Weft__InterfaceConfig *config, prefix_list *list);
/* Its first address of a family, or none. */
struct ip_address port_address(const struct port *port, enum ip_family family);
bool port_carries(const struct port_vlans *vlans, unsigned int vlan);
/* Whether it takes in frames of this VLAN now. NULL is allowed. */
bool port_bridges(const struct port *port, unsigned int vlan);
