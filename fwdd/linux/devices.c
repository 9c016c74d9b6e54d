/*
 * fwdd/linux/devices.c - the picture of the devices and their addresses.
 *
 * A device is known by its index, so a new name is a change like any other.
 */
#include "fwdd/linux/private.h"

#include <linux/ethtool.h>
#include <linux/sockios.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

/* IFF_LOWER_UP, from a header that clashes with <net/if.h>. */
#define FLAG_CARRIER  (1U << 16)
#define FLAGS_RUNNING (IFF_UP | IFF_RUNNING | FLAG_CARRIER)

static void take_counters(void *context, const struct nlmsghdr *message)
{
	const struct linux_kernel *self = context;
	const struct nlattr *attributes[IFLA_STATS64 + 1];
	const struct ifinfomsg *link =
		netlink_parse(message, sizeof(*link), attributes, ARRAY_SIZE(attributes));
	struct linux_device *known = link ? hash_find(&self->devices, &link->ifi_index) : NULL;
	struct rtnl_link_stats64 counts = { 0 };

	if (!known || !attributes[IFLA_STATS64])
		return;
	/* The structure grows with the kernel's version. */
	memcpy(&counts, mnl_attr_get_payload(attributes[IFLA_STATS64]),
	       MIN(sizeof(counts), mnl_attr_get_payload_len(attributes[IFLA_STATS64])));
	known->device.received = (struct device_traffic){ counts.rx_packets, counts.rx_bytes,
							  counts.rx_errors, counts.rx_dropped };
	known->device.sent = (struct device_traffic){ counts.tx_packets, counts.tx_bytes,
						      counts.tx_errors, counts.tx_dropped };
}

static void read_counters(struct kernel *kernel)
{
	struct linux_kernel *self = linux_of(kernel);

	netlink_dump(self->netlink, RTM_GETLINK, take_counters, self);
}

void devices_init(struct linux_kernel *self)
{
	self->kernel.read_counters = read_counters;
	TAILQ_INIT(&self->kernel.devices);
	self->devices = HASH_TABLE(struct linux_device, node, device.index);
}

static struct linux_device *add_device(struct linux_kernel *self, uint32_t index)
{
	struct linux_device *known = NEW(struct linux_device);

	known->device.index = index;
	hash_insert(&self->devices, known);
	TAILQ_INSERT_TAIL(&self->kernel.devices, &known->device, link);
	return known;
}

static void free_device(struct linux_kernel *self, struct linux_device *known)
{
	hash_remove(&self->devices, known);
	TAILQ_REMOVE(&self->kernel.devices, &known->device, link);
	VECTOR_FREE(&known->device.addresses);
	VECTOR_FREE(&known->plan.addresses);
	free(known);
}

static void device_vanished(struct linux_kernel *self, struct linux_device *known)
{
	settings_forget(self->settings, known->device.index);
	plans_forget_name(self, known);
	free_device(self, known);
}

static uint32_t read_speed(struct linux_kernel *self, const struct device *device)
{
	struct ethtool_cmd settings = { .cmd = ETHTOOL_GSET };
	struct ifreq request = { .ifr_data = (void *)&settings };

	memcpy(request.ifr_name, device->name, IFNAMSIZ);
	if (ioctl(mnl_socket_get_fd(self->notices), SIOCETHTOOL, &request) < 0 ||
	    ethtool_cmd_speed(&settings) == (uint32_t)SPEED_UNKNOWN)
		return 0;
	return ethtool_cmd_speed(&settings);
}

void devices_link_notice(void *context, const struct nlmsghdr *message)
{
	struct linux_kernel *self = context;
	const struct nlattr *attributes[IFLA_MAX_MTU + 1];
	const struct ifinfomsg *link =
		netlink_parse(message, sizeof(*link), attributes, ARRAY_SIZE(attributes));

	/* Other families tell of a device's part in a bridge, and not of the device. */
	if (!link || link->ifi_family != AF_UNSPEC || !attributes[IFLA_IFNAME])
		return;

	uint32_t index = link->ifi_index;
	struct linux_device *known = hash_find(&self->devices, &index) ?: add_device(self, index);
	struct device *device = &known->device;
	const char *name = mnl_attr_get_str(attributes[IFLA_IFNAME]);
	const struct nlattr *mac = attributes[IFLA_ADDRESS];
	bool enabled = link->ifi_flags & IFF_UP;
	bool running = (link->ifi_flags & FLAGS_RUNNING) == FLAGS_RUNNING;

	forwarding_devices_changed(self->core);
	/* Linux drops the routes of a disabled device without notice. */
	if (device->enabled && !enabled)
		forwarding_kernel_routes_changed(self->core);
	if (message->nlmsg_type == RTM_DELLINK) {
		device_vanished(self, known);
		return;
	}
	if (strcmp(device->name, name) != 0)
		plans_forget_name(self, known);
	snprintf(device->name, IFNAMSIZ, "%s", name);
	if (mac && mnl_attr_get_payload_len(mac) == sizeof(device->mac))
		memcpy(&device->mac, mnl_attr_get_payload(mac), sizeof(device->mac));
	if (running && !device->running)
		device->speed_mbps = read_speed(self, device);
	device->mtu = netlink_number(attributes[IFLA_MTU]);
	device->largest_mtu = netlink_number(attributes[IFLA_MAX_MTU]);
	device->enabled = enabled;
	device->running = running;
	known->listed = known->changed = true;
}

static void forget_address(struct device *device, const struct ip_prefix *prefix)
{
	size_t kept = 0;

	VECTOR_FOR_EACH(address, &device->addresses)
		if (prefix_compare(&address->prefix, prefix) != 0)
			device->addresses.items[kept++] = *address;
	device->addresses.count = kept;
}

void devices_address_notice(void *context, const struct nlmsghdr *message)
{
	struct linux_kernel *self = context;
	const struct nlattr *attributes[IFA_PROTO + 1];
	const struct ifaddrmsg *header =
		netlink_parse(message, sizeof(*header), attributes, ARRAY_SIZE(attributes));
	struct linux_device *known = header ? hash_find(&self->devices, &header->ifa_index) : NULL;

	if (!known || (header->ifa_family != AF_INET && header->ifa_family != AF_INET6))
		return;

	struct device_address address = {
		.prefix = { netlink_address(attributes[IFA_LOCAL] ?: attributes[IFA_ADDRESS]),
			    header->ifa_prefixlen },
		.ours = netlink_number(attributes[IFA_PROTO]) == NETLINK_OUR_PROTOCOL,
	};
	bool usable = address.ours || !(header->ifa_flags & IFA_F_TENTATIVE);

	forget_address(&known->device, &address.prefix);
	/* With its last address a device loses its routes, without notice. */
	if (message->nlmsg_type == RTM_DELADDR)
		forwarding_kernel_routes_changed(self->core);
	else if (usable)
		VECTOR_APPEND(&known->device.addresses, address);
	known->changed = true;
	forwarding_devices_changed(self->core);
}

/* Tries again at once, because a partial picture would withdraw addresses that are there. */
static bool reload_addresses(struct linux_kernel *self)
{
	enum { ATTEMPTS = 10 };

	for (int i = 0; i < ATTEMPTS; i++) {
		HASH_FOR_EACH(struct linux_device, known, &self->devices)
			known->device.addresses.count = 0;
		if (netlink_dump(self->netlink, RTM_GETADDR, devices_address_notice, self))
			return true;
	}
	return false;
}

bool devices_reload(struct linux_kernel *self)
{
	HASH_FOR_EACH(struct linux_device, known, &self->devices)
		known->listed = false;

	bool whole = netlink_dump(self->netlink, RTM_GETLINK, devices_link_notice, self);

	HASH_FOR_EACH(struct linux_device, known, &self->devices)
		if (whole && !known->listed)
			device_vanished(self, known);
	return reload_addresses(self) && whole;
}

void devices_free(struct linux_kernel *self)
{
	HASH_FOR_EACH(struct linux_device, known, &self->devices)
		free_device(self, known);
}
