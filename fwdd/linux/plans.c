/*
 * fwdd/linux/plans.c - making each device what its plan says.
 *
 * A device without a plan is treated as having an empty one. That single path releases a port,
 * undoes everything at a stop, and sweeps away what a killed run left.
 */
#include "fwdd/linux/private.h"

#include <errno.h>
#include <string.h>

#include "lib/fault.h"

/*
 * Paths in a fabric are seldom symmetric. Linux applies the higher of a device's filter and the
 * namespace's, so where that is on, the loose one is the least to be had.
 */
static int source_filter(void)
{
	enum { OFF = 0, LOOSE = 2 };
	const struct device all_devices = { .name = "all" };

	return settings_read(&all_devices, SETTING_IPV4_SOURCE_FILTER) > OFF ? LOOSE : OFF;
}

static void choose_settings(const struct device_plan *plan, int *values)
{
	values[SETTING_ENABLED] = plan->enabled;
	if (plan->mtu)
		values[SETTING_MTU] = plan->mtu;
	if (plan->ipv6)
		values[SETTING_IPV6_DISABLED] = false;
	if (plan->use != DEVICE_ROUTED)
		return;
	values[SETTING_IPV4_SOURCE_FILTER] = source_filter();
	values[SETTING_IPV4_SKIP_DEAD_LINKS] = true;
	if (plan->ipv6) {
		values[SETTING_IPV6_ROUTER] = true;
		values[SETTING_IPV6_SKIP_DEAD_LINKS] = true;
		/* The check would hold back the link-local address, and so IS-IS, for a second. */
		values[SETTING_IPV6_DUPLICATE_CHECK] = false;
	}
}

static int change_address(struct linux_kernel *self, const struct linux_device *known,
			  uint16_t type, const struct ip_prefix *prefix)
{
	struct ifaddrmsg header = { .ifa_family = netlink_family(&prefix->address),
				    .ifa_prefixlen = prefix->length,
				    .ifa_index = known->device.index };
	struct nlmsghdr *message =
		netlink_begin(self->netlink, type, type == RTM_NEWADDR ? NLM_F_CREATE : 0, &header,
			      sizeof(header));
	uint32_t flags = prefix->address.family == IP_V6 ? IFA_F_NODAD : 0;

	/* On lo, Linux would take every address of the subnet for its own. */
	if (known->plan.use == DEVICE_LOOPBACK)
		flags |= IFA_F_NOPREFIXROUTE;
	netlink_put_address(message, IFA_LOCAL, &prefix->address);
	netlink_put_address(message, IFA_ADDRESS, &prefix->address);
	mnl_attr_put_u32(message, IFA_FLAGS, flags);
	mnl_attr_put_u8(message, IFA_PROTO, NETLINK_OUR_PROTOCOL);
	return netlink_call(self->netlink);
}

static bool is_planned(const struct device_plan *plan, const struct ip_prefix *prefix)
{
	VECTOR_FOR_EACH(address, &plan->addresses)
		if (prefix_compare(address, prefix) == 0)
			return true;
	return false;
}

static void remove_addresses(struct linux_kernel *self, const struct linux_device *known)
{
	VECTOR_FOR_EACH(address, &known->device.addresses)
		if (address->ours && !is_planned(&known->plan, &address->prefix))
			change_address(self, known, RTM_DELADDR, &address->prefix);
}

/* The picture may lag behind our own requests, so this asks for all and ignores "exists". */
static void add_addresses(struct linux_kernel *self, const struct linux_device *known)
{
	const char *name = known->device.name;
	bool refused = false;

	VECTOR_FOR_EACH(address, &known->plan.addresses) {
		int error = change_address(self, known, RTM_NEWADDR, address);

		if (error && error != EEXIST && error != ENODEV && !refused) {
			fault_raise(self->bus, "device-address", name, "Linux refuses %s: %s",
				    prefix_format(address).text, strerror(error));
			refused = true;
		}
	}
	if (!refused)
		fault_clear(self->bus, "device-address", name);
}

static void enforce(struct linux_kernel *self, struct linux_device *known)
{
	int values[SETTING_COUNT];

	for (int i = 0; i < SETTING_COUNT; i++)
		values[i] = SETTING_UNTOUCHED;
	if (known->planned)
		choose_settings(&known->plan, values);
	remove_addresses(self, known);
	settings_apply(self->settings, &known->device, values);
	add_addresses(self, known);
	known->changed = false;
}

void plans_enforce(struct linux_kernel *self)
{
	if (!self->has_plans)
		return;
	HASH_FOR_EACH(struct linux_device, known, &self->devices)
		if (known->changed)
			enforce(self, known);
}

void plans_forget_name(struct linux_kernel *self, const struct linux_device *known)
{
	fault_clear(self->bus, "device-address", known->device.name);
}

static bool same_plan(const struct device_plan *left, const struct device_plan *right)
{
	if (left->use != right->use || left->enabled != right->enabled ||
	    left->ipv6 != right->ipv6 || left->mtu != right->mtu ||
	    left->addresses.count != right->addresses.count)
		return false;
	VECTOR_FOR_EACH(address, &left->addresses)
		if (!is_planned(right, address))
			return false;
	return true;
}

/* With NULL, the device has no plan. */
static void set_plan(struct linux_device *known, const struct device_plan *plan)
{
	if (plan ? known->planned && same_plan(plan, &known->plan) : !known->planned)
		return;
	VECTOR_FREE(&known->plan.addresses);
	known->planned = plan;
	known->changed = true;
	if (!plan)
		return;

	__auto_type addresses = known->plan.addresses;

	VECTOR_FOR_EACH(address, &plan->addresses)
		VECTOR_APPEND(&addresses, *address);
	known->plan = *plan;
	known->plan.addresses = addresses;
}

static void plan_devices(struct kernel *kernel, const struct device_plan *plans, size_t count)
{
	struct linux_kernel *self = linux_of(kernel);

	HASH_FOR_EACH(struct linux_device, known, &self->devices) {
		const struct device_plan *plan = NULL;

		for (size_t i = 0; i < count && !plan; i++)
			if (plans[i].index == known->device.index)
				plan = &plans[i];
		set_plan(known, plan);
	}
	self->has_plans = true;
	plans_enforce(self);
}

void plans_init(struct linux_kernel *self)
{
	self->kernel.plan_devices = plan_devices;
}
