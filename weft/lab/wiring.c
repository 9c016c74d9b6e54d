/*
 * weft/lab/wiring.c - veth pairs, bridges and addresses, through netlink.
 */
#include "weft/lab/wiring.h"

#include <fcntl.h>
#include <libmnl/libmnl.h>
#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <linux/veth.h>
#include <sched.h>
#include <unistd.h>

#include "weft/lab/node.h"
#include "weft/lab/report.h"

#define LOOPBACK_INDEX 1
#define BRIDGE_INDEX   100
#define BRIDGE_NAME    "br0"
/*
 * Ports are numbered across the whole lab. Were a veth's index equal to its peer's, Linux would
 * take up to a second to report the loss of its carrier.
 */
#define FIRST_PORT_INDEX 101

/* A way into one node's network. */
struct site {
	int namespace;
	struct mnl_socket *netlink;
};

struct request {
	_Alignas(struct nlmsghdr) char bytes[1024];
};

static bool site_open(struct site *site, struct place place, int home)
{
	int keeper = node_open(place);
	bool entered = keeper >= 0 && setns(keeper, CLONE_NEWNET) == 0;

	if (entered) {
		site->namespace = open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC);
		site->netlink = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC);
		if (setns(home, CLONE_NEWNET) < 0)
			abort();
	}
	if (keeper >= 0)
		close(keeper);
	return site->namespace >= 0 && site->netlink;
}

static void site_close(struct site *site)
{
	if (site->namespace >= 0)
		close(site->namespace);
	if (site->netlink)
		mnl_socket_close(site->netlink);
}

static struct nlmsghdr *begin(struct request *request, uint16_t type, uint16_t flags)
{
	struct nlmsghdr *message = mnl_nlmsg_put_header(request->bytes);

	message->nlmsg_type = type;
	message->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags;
	return message;
}

static bool submit(const struct site *site, const struct nlmsghdr *message)
{
	_Alignas(struct nlmsghdr) char reply[4096];

	if (mnl_socket_sendto(site->netlink, message, message->nlmsg_len) < 0)
		return false;
	ssize_t size = mnl_socket_recvfrom(site->netlink, reply, sizeof(reply));

	return size > 0 && mnl_cb_run(reply, size, 0, 0, NULL, NULL) != MNL_CB_ERROR;
}

static void put_device(struct nlmsghdr *message, int index, unsigned flags)
{
	struct ifinfomsg *device = mnl_nlmsg_put_extra_header(message, sizeof(*device));

	*device = (struct ifinfomsg){ .ifi_index = index, .ifi_flags = flags, .ifi_change = flags };
}

static bool bring_up(const struct site *site, int index, bool join_bridge)
{
	struct request request = { 0 };
	struct nlmsghdr *message = begin(&request, RTM_SETLINK, 0);

	put_device(message, index, IFF_UP);
	if (join_bridge)
		mnl_attr_put_u32(message, IFLA_MASTER, BRIDGE_INDEX);
	return submit(site, message);
}

static bool add_bridge(const struct site *site)
{
	struct request request = { 0 };
	struct nlmsghdr *message = begin(&request, RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL);

	put_device(message, BRIDGE_INDEX, IFF_UP);
	mnl_attr_put_strz(message, IFLA_IFNAME, BRIDGE_NAME);
	struct nlattr *info = mnl_attr_nest_start(message, IFLA_LINKINFO);

	mnl_attr_put_strz(message, IFLA_INFO_KIND, "bridge");
	mnl_attr_nest_end(message, info);
	return submit(site, message);
}

static bool add_address(const struct site *site, int index, const struct ip_prefix *prefix)
{
	struct request request = { 0 };
	struct nlmsghdr *message = begin(&request, RTM_NEWADDR, NLM_F_CREATE);
	struct ifaddrmsg *address = mnl_nlmsg_put_extra_header(message, sizeof(*address));

	if (prefix->address.family == IP_NONE)
		return true;
	address->ifa_family = prefix->address.family == IP_V4 ? AF_INET : AF_INET6;
	address->ifa_prefixlen = prefix->length;
	address->ifa_flags = IFA_F_NODAD;
	address->ifa_index = index;
	mnl_attr_put(message, IFA_LOCAL, ip_size(&prefix->address), prefix->address.bytes);
	return submit(site, message);
}

static void put_end(struct nlmsghdr *message, const struct endpoint *end, int index, unsigned mtu)
{
	put_device(message, index, 0);
	mnl_attr_put_strz(message, IFLA_IFNAME, end->device);
	mnl_attr_put_u32(message, IFLA_MTU, mtu);
	if (mac_is_unicast(&end->mac))
		mnl_attr_put(message, IFLA_ADDRESS, sizeof(end->mac), &end->mac);
}

static bool add_pair(const struct site *sites[2], const struct link *link, int index)
{
	struct request request = { 0 };
	struct nlmsghdr *message = begin(&request, RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL);

	put_end(message, &link->ends[0], index, link->mtu);
	struct nlattr *info = mnl_attr_nest_start(message, IFLA_LINKINFO);

	mnl_attr_put_strz(message, IFLA_INFO_KIND, "veth");
	struct nlattr *data = mnl_attr_nest_start(message, IFLA_INFO_DATA);
	struct nlattr *peer = mnl_attr_nest_start(message, VETH_INFO_PEER);

	put_end(message, &link->ends[1], index + 1, link->mtu);
	mnl_attr_put_u32(message, IFLA_NET_NS_FD, sites[1]->namespace);
	mnl_attr_nest_end(message, peer);
	mnl_attr_nest_end(message, data);
	mnl_attr_nest_end(message, info);
	return submit(sites[0], message);
}

static bool add_link(const struct site *sites[2], const struct link *link, int index)
{
	if (!add_pair(sites, link, index))
		return false;
	for (int side = 0; side < 2; side++) {
		const struct endpoint *end = &link->ends[side];

		if (!bring_up(sites[side], index + side, end->node->role == &role_bridge))
			return false;
		if (!end->node->is_guest && (!add_address(sites[side], index + side, &end->ipv4) ||
					     !add_address(sites[side], index + side, &end->ipv6)))
			return false;
	}
	return true;
}

/* `sites` has an element for each node. */
static bool connect_all(const struct topology *topology, struct site *sites, int home)
{
	const struct node *nodes = topology->nodes.items;
	int index = FIRST_PORT_INDEX;

	VECTOR_FOR_EACH(node, &topology->nodes) {
		struct site *site = &sites[node - nodes];

		if (!site_open(site, (struct place){ topology->name, node->name }, home) ||
		    !bring_up(site, LOOPBACK_INDEX, false) ||
		    (node->role == &role_bridge && !add_bridge(site)))
			return fail_errno("%s: cannot set up its network", node->name);
	}
	VECTOR_FOR_EACH(link, &topology->links) {
		const struct site *ends[] = { &sites[link->ends[0].node - nodes],
					      &sites[link->ends[1].node - nodes] };

		if (!add_link(ends, link, index))
			return fail_errno("%s:%u: cannot make the link", topology->path,
					  link->line);
		index += 2;
	}
	return true;
}

bool wiring_connect(const struct topology *topology)
{
	int home = open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC);

	if (home < 0)
		return fail_errno("cannot open /proc/self/ns/net");
	struct site *sites = xcalloc(topology->nodes.count, sizeof(*sites));

	for (size_t i = 0; i < topology->nodes.count; i++)
		sites[i].namespace = -1;
	bool connected = connect_all(topology, sites, home);

	for (size_t i = 0; i < topology->nodes.count; i++)
		site_close(&sites[i]);
	free(sites);
	close(home);
	return connected;
}
