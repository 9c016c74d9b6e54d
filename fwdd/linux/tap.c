#include "fwdd/linux/tap.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <linux/ip.h>
#include <net/if.h>
#include <sys/ioctl.h>
#include <sys/uio.h>
#include <unistd.h>

#include "fwdd/linux/netlink.h"

#define LOOPBACK_INDEX 1

/* It never reaches a wire. With no ARP, Linux sends to the device's own MAC. */
static const struct mac_address tap_mac = { { 0x02, 0, 0, 0, 0, 0x01 } };

struct furnishing {
	struct netlink *netlink;
	const struct stack_plan *plan;
	uint32_t index;
	VECTOR(struct ip_prefix) unwanted;
};

int tap_open(void)
{
	struct ifreq request = { .ifr_name = STACK_DEVICE, .ifr_flags = IFF_TAP | IFF_NO_PI };
	int tap = open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC);

	if (tap < 0 || (ioctl(tap, TUNSETIFF, &request) == 0 && ioctl(tap, TUNSETPERSIST, 1) == 0))
		return tap;
	int error = errno;

	close(tap);
	errno = error;
	return -1;
}

void tap_release(int tap)
{
	ioctl(tap, TUNSETPERSIST, 0);
}

bool tap_write(int tap, uint16_t type, const void *packet, size_t size)
{
	struct ethernet_header ethernet = { tap_mac, tap_mac, type };
	struct iovec parts[] = { { &ethernet, sizeof(ethernet) }, { (void *)packet, size } };

	return writev(tap, parts, ARRAY_SIZE(parts)) > 0;
}

static struct nlmsghdr *begin_device(struct netlink *netlink, uint32_t index, unsigned int flags)
{
	struct ifinfomsg header = { .ifi_index = index, .ifi_flags = flags, .ifi_change = flags };

	return netlink_begin(netlink, RTM_SETLINK, 0, &header, sizeof(header));
}

/* The pipeline's ICMP errors come from the stack's own addresses, which Linux would refuse. */
static void set_up_device(const struct furnishing *work)
{
	struct nlmsghdr *message = begin_device(work->netlink, work->index, IFF_NOARP);

	mnl_attr_put(message, IFLA_ADDRESS, sizeof(tap_mac), &tap_mac);
	mnl_attr_put_u32(message, IFLA_MTU, work->plan->mtu);
	struct nlattr *families = mnl_attr_nest_start(message, IFLA_AF_SPEC);
	struct nlattr *family = mnl_attr_nest_start(message, AF_INET);
	struct nlattr *settings = mnl_attr_nest_start(message, IFLA_INET_CONF);

	mnl_attr_put_u32(message, IPV4_DEVCONF_ACCEPT_LOCAL, 1);
	mnl_attr_put_u32(message, IPV4_DEVCONF_PROMOTE_SECONDARIES, 1);
	mnl_attr_put_u32(message, IPV4_DEVCONF_RP_FILTER, 0);
	mnl_attr_nest_end(message, settings);
	mnl_attr_nest_end(message, family);
	mnl_attr_nest_end(message, families);
	netlink_queue(work->netlink);
	begin_device(work->netlink, work->index, IFF_UP);
	netlink_queue(work->netlink);
}

static void note_address(void *context, const struct nlmsghdr *message)
{
	struct furnishing *work = context;
	const struct nlattr *attributes[IFA_ADDRESS + 1];
	const struct ifaddrmsg *header =
		netlink_parse(message, sizeof(*header), attributes, ARRAY_SIZE(attributes));

	if (!header || header->ifa_index != work->index)
		return;
	struct ip_prefix prefix = { netlink_address(attributes[IFA_ADDRESS]),
				    header->ifa_prefixlen };

	VECTOR_FOR_EACH(wanted, &work->plan->addresses)
		if (prefix_compare(wanted, &prefix) == 0)
			return;
	VECTOR_APPEND(&work->unwanted, prefix);
}

static void change_address(const struct furnishing *work, uint16_t type, uint16_t flags,
			   const struct ip_prefix *prefix)
{
	struct ifaddrmsg header = { .ifa_family = netlink_family(&prefix->address),
				    .ifa_prefixlen = prefix->length,
				    .ifa_flags = IFA_F_NODAD,
				    .ifa_index = work->index };

	netlink_put_address(netlink_begin(work->netlink, type, flags, &header, sizeof(header)),
			    IFA_LOCAL, &prefix->address);
	netlink_queue(work->netlink);
}

/* With no source, the family has no address and so needs no route. */
static void set_default_route(const struct furnishing *work, uint8_t family,
			      const struct ip_address *source)
{
	struct rtmsg header = { .rtm_family = family,
				.rtm_table = RT_TABLE_MAIN,
				.rtm_protocol = NETLINK_OUR_PROTOCOL,
				.rtm_type = RTN_UNICAST };
	bool wanted = source->family != IP_NONE;
	struct nlmsghdr *message =
		netlink_begin(work->netlink, wanted ? RTM_NEWROUTE : RTM_DELROUTE,
			      wanted ? NLM_F_CREATE | NLM_F_REPLACE : 0, &header, sizeof(header));

	mnl_attr_put_u32(message, RTA_OIF, work->index);
	if (wanted)
		netlink_put_address(message, RTA_PREFSRC, source);
	netlink_queue(work->netlink);
}

int tap_furnish(const struct stack_plan *plan, bool owns_namespace)
{
	struct furnishing work = { .plan = plan, .index = if_nametoindex(STACK_DEVICE) };

	if (!work.index || !(work.netlink = netlink_new()))
		return errno;
	set_up_device(&work);
	bool listed = netlink_dump(work.netlink, RTM_GETADDR, note_address, &work);

	VECTOR_FOR_EACH(prefix, &work.unwanted)
		change_address(&work, RTM_DELADDR, 0, prefix);
	VECTOR_FOR_EACH(prefix, &plan->addresses)
		change_address(&work, RTM_NEWADDR, NLM_F_CREATE | NLM_F_REPLACE, prefix);
	if (owns_namespace) {
		set_default_route(&work, AF_INET, &plan->sources[0]);
		set_default_route(&work, AF_INET6, &plan->sources[1]);
		/* Last, because vrf_is_furnished() goes by it. */
		begin_device(work.netlink, LOOPBACK_INDEX, IFF_UP);
		netlink_queue(work.netlink);
	}
	int error = netlink_flush(work.netlink);

	netlink_free(work.netlink);
	VECTOR_FREE(&work.unwanted);
	return error ?: listed ? 0 : EAGAIN;
}
