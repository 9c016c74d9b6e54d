#include "lib/interface.h"

#include <stdio.h>
#include <string.h>

#include "lib/memory.h"
#include "lib/text.h"

/* The digits after `stem`, or NULL if the name is anything but that stem and a number. */
static const char *number_after(const char *name, const char *stem)
{
	size_t length = strlen(stem);
	uint64_t number;

	if (strncmp(name, stem, length) != 0 || !number_parse(name + length, UINT32_MAX, &number))
		return NULL;
	return name + length;
}

static struct interface_name join(const char *stem, const char *rest)
{
	struct interface_name name = { 0 };

	snprintf(name.text, sizeof(name.text), "%s%s", stem, rest);
	return name;
}

struct interface_name interface_name_of(const char *name)
{
	return join(name, "");
}

uint16_t interface_vlan(const char *name)
{
	const char *number = number_after(name, "Vlan");

	return number ? strtoul(number, NULL, 10) : 0;
}

struct interface_name interface_parent(const char *name)
{
	struct interface_name parent = { 0 };

	memcpy(parent.text, name, MIN(strcspn(name, "."), sizeof(parent.text) - 1));
	return parent;
}

enum interface_kind interface_kind(const char *name)
{
	if (number_after(name, "loopback"))
		return INTERFACE_LOOPBACK;
	if (interface_vlan(name))
		return INTERFACE_SVI;
	/* A device's own name may have a dot too, but has no slash. */
	if (strchr(name, '.') && (strchr(name, '/') || strstr(name, "port-channel") == name))
		return INTERFACE_SUBINTERFACE;
	return number_after(name, "nve") ? INTERFACE_NVE : INTERFACE_PORT;
}

struct interface_name interface_device(const char *name)
{
	enum interface_kind kind = interface_kind(name);
	const char *port = number_after(name, "Ethernet1/");

	if (kind != INTERFACE_PORT)
		return join(kind == INTERFACE_LOOPBACK ? "lo" : "", "");
	return port ? join("eth", port) : join(name, "");
}

struct interface_name interface_short_name(const char *name)
{
	const char *loopback = number_after(name, "loopback");

	if (loopback)
		return join("Lo", loopback);
	if (strncmp(name, "Ethernet", strlen("Ethernet")) == 0 && strchr(name, '/'))
		return join("Eth", name + strlen("Ethernet"));
	return join(name, "");
}

int interface_name_compare(const char *left, const char *right)
{
	return strverscmp(left, right);
}

bool interface_is_routed(const Weft__InterfaceConfig *interface)
{
	if (interface_kind(interface->name) != INTERFACE_PORT)
		return interface_kind(interface->name) != INTERFACE_NVE;
	if (interface->has_switchport)
		return !interface->switchport;
	return interface->vrf || interface->ip_address || interface->n_secondary_addresses > 0 ||
	       interface->ip_unnumbered || interface_has_ipv6(interface) || interface->isis;
}

bool interface_has_ipv6(const Weft__InterfaceConfig *interface)
{
	return interface->n_ipv6_addresses > 0 || interface->ipv6_link_local_only;
}

bool interface_bridges(const Weft__InterfaceConfig *interface, uint32_t vlan)
{
	if (!interface || interface_kind(interface->name) != INTERFACE_PORT ||
	    interface_is_routed(interface))
		return false;
	if (interface->mode != WEFT__INTERFACE_CONFIG__MODE__TRUNK)
		return interface->mode == WEFT__INTERFACE_CONFIG__MODE__ACCESS &&
		       interface->access_vlan == vlan;
	const Weft__NumberSet *allowed = interface->allowed_vlans;

	for (size_t i = 0; allowed && i < allowed->n_ranges; i++)
		if (vlan >= allowed->ranges[i]->first && vlan <= allowed->ranges[i]->last)
			return true;
	return !allowed;
}

const Weft__InterfaceConfig *interface_find(const Weft__Config *config, const char *name)
{
	for (size_t i = 0; i < config->n_interfaces; i++)
		if (strcmp(config->interfaces[i]->name, name) == 0)
			return config->interfaces[i];
	return NULL;
}

static int compare_vlan(const void *id, const void *vlan)
{
	return COMPARE(*(const uint32_t *)id, (*(Weft__VlanConfig *const *)vlan)->id);
}

const Weft__VlanConfig *vlan_find(const Weft__Config *config, uint32_t id)
{
	Weft__VlanConfig **found = NULL;

	if (config->n_vlans > 0)
		found = bsearch(&id, config->vlans, config->n_vlans, sizeof(*config->vlans),
				compare_vlan);
	return found ? *found : NULL;
}

struct vrf_name vrf_name(const char *name)
{
	struct vrf_name key = { 0 };

	if (name)
		memcpy(key.text, name, strnlen(name, VRF_NAME_LIMIT));
	return key;
}

const Weft__VrfConfig *vrf_find(const Weft__Config *config, const char *name)
{
	for (size_t i = 0; i < config->n_vrfs; i++)
		if (strcmp(config->vrfs[i]->name, name) == 0)
			return config->vrfs[i];
	return NULL;
}
