/*
 * fwdd/linux/routes.c - writing and listing the routes of the main table.
 *
 * There is no picture of this table. Linux removes routes without notice and tells of multipath
 * changes piecemeal, so a notice only makes the core list the table again.
 */
#include "fwdd/linux/private.h"

#include <errno.h>
#include <string.h>

#include "lib/fault.h"

/* Behind routes that were added by hand (0), and apart from FRR's (20) and BIRD's (32). */
#define OUR_METRIC  19
#define RETRY_DELAY SECONDS(1)

static const struct origin {
	uint8_t protocol;
	uint8_t distance;
	const char *name;
} origins[] = {
	{ RTPROT_BOOT, 0, "manual" }, { RTPROT_STATIC, 1, "static" }, { RTPROT_BGP, 20, "bgp" },
	{ RTPROT_OSPF, 110, "ospf" }, { RTPROT_ISIS, 115, "isis" },   { RTPROT_RIP, 120, "rip" },
};
static const struct origin other_origin = { .distance = 110, .name = "other" };

static struct nlmsghdr *begin_route(struct linux_kernel *self, uint16_t type, uint16_t flags,
				    const struct ip_prefix *prefix, uint8_t route_type)
{
	struct rtmsg header = {
		.rtm_family = netlink_family(&prefix->address),
		.rtm_dst_len = prefix->length,
		.rtm_table = RT_TABLE_MAIN,
		.rtm_protocol = NETLINK_OUR_PROTOCOL,
		.rtm_type = route_type,
	};
	struct nlmsghdr *message =
		netlink_begin(self->netlink, type, flags, &header, sizeof(header));

	netlink_put_address(message, RTA_DST, &prefix->address);
	mnl_attr_put_u32(message, RTA_PRIORITY, OUR_METRIC);
	return message;
}

static void put_gateway(struct nlmsghdr *message, const struct ip_address *gateway, uint8_t family)
{
	struct {
		sa_family_t family;
		uint8_t bytes[16];
	} via = { netlink_family(gateway), { 0 } };

	if (gateway->family == family) {
		netlink_put_address(message, RTA_GATEWAY, gateway);
	} else {
		memcpy(via.bytes, gateway->bytes, sizeof(via.bytes));
		mnl_attr_put(message, RTA_VIA, sizeof(via.family) + ip_size(gateway), &via);
	}
}

static void put_paths(struct nlmsghdr *message, const struct kernel_route *route)
{
	struct nlattr *list = mnl_attr_nest_start(message, RTA_MULTIPATH);

	for (const struct path *path = route->paths; path < route->paths + route->path_count;
	     path++) {
		struct rtnexthop *hop = mnl_nlmsg_put_extra_header(message, sizeof(*hop));

		hop->rtnh_ifindex = path->device;
		hop->rtnh_flags = RTNH_F_ONLINK;
		put_gateway(message, &path->address, route->prefix.address.family);
		hop->rtnh_len = (char *)mnl_nlmsg_get_payload_tail(message) - (char *)hop;
	}
	mnl_attr_nest_end(message, list);
}

static void put_route(struct kernel *kernel, const struct kernel_route *route)
{
	struct linux_kernel *self = linux_of(kernel);
	struct nlmsghdr *message =
		begin_route(self, RTM_NEWROUTE, NLM_F_CREATE | NLM_F_REPLACE, &route->prefix,
			    route->path_count ? RTN_UNICAST : RTN_BLACKHOLE);

	if (route->path_count > 0 && route->paths[0].address.family == IP_NONE)
		mnl_attr_put_u32(message, RTA_OIF, route->paths[0].device);
	else if (route->path_count > 0)
		put_paths(message, route);
	netlink_queue(self->netlink);
}

static void remove_route(struct kernel *kernel, const struct ip_prefix *prefix)
{
	struct linux_kernel *self = linux_of(kernel);

	begin_route(self, RTM_DELROUTE, 0, prefix, RTN_UNSPEC);
	netlink_queue(self->netlink);
}

/* After a listing the core rewrites all that is missing, so a clean flush then ends the fault. */
static void flush_routes(struct kernel *kernel)
{
	struct linux_kernel *self = linux_of(kernel);
	int error = netlink_flush(self->netlink);

	if (error)
		timer_start_within(&self->route_retry_timer, RETRY_DELAY);
	/* These two mean that a device has just failed, which the core is about to hear. */
	if (error && error != ENETDOWN && error != ENODEV)
		fault_raise(self->bus, "kernel-route", "main",
			    "Linux refuses a route, which the switch's own traffic may need: %s",
			    strerror(error));
	else if (self->routes_listed)
		fault_clear(self->bus, "kernel-route", "main");
	self->routes_listed = false;
}

static struct ip_address gateway_in(const struct nlattr *const *attributes)
{
	const struct nlattr *via = attributes[RTA_VIA];

	if (!via)
		return netlink_address(attributes[RTA_GATEWAY]);
	return ip_from_bytes(((const struct rtvia *)mnl_attr_get_payload(via))->rtvia_addr,
			     mnl_attr_get_payload_len(via) - sizeof(struct rtvia));
}

static size_t read_paths(const struct nlattr *const *attributes, struct path *paths)
{
	const struct nlattr *list = attributes[RTA_MULTIPATH];
	size_t count = 0;

	if (!list) {
		paths[0] = (struct path){ .device = netlink_number(attributes[RTA_OIF]),
					  .address = gateway_in(attributes) };
		return 1;
	}
	int left = mnl_attr_get_payload_len(list);

	for (const struct rtnexthop *hop = mnl_attr_get_payload(list);
	     left >= (int)sizeof(*hop) && RTNH_OK(hop, left) && count < PATHS_LIMIT;
	     left -= RTNH_ALIGN(hop->rtnh_len), hop = RTNH_NEXT(hop)) {
		const struct nlattr *inner[RTA_VIA + 1];

		netlink_index(RTNH_DATA(hop), hop->rtnh_len - sizeof(*hop), inner,
			      ARRAY_SIZE(inner));
		paths[count++] =
			(struct path){ .device = hop->rtnh_ifindex, .address = gateway_in(inner) };
	}
	return count;
}

static const struct origin *origin_of(uint8_t protocol)
{
	for (size_t i = 0; i < ARRAY_SIZE(origins); i++)
		if (origins[i].protocol == protocol)
			return &origins[i];
	return &other_origin;
}

/* Whether a program put the route in the main table, and it looks only at the destination. */
static bool is_plain(const struct rtmsg *header)
{
	return (header->rtm_family == AF_INET || header->rtm_family == AF_INET6) &&
	       header->rtm_table == RT_TABLE_MAIN && !header->rtm_src_len && !header->rtm_tos &&
	       header->rtm_protocol != RTPROT_KERNEL && !(header->rtm_flags & RTM_F_CLONED);
}

struct listing {
	kernel_route_visitor *visit;
	void *context;
};

static void list_route(void *context, const struct nlmsghdr *message)
{
	const struct listing *listing = context;
	const struct nlattr *attributes[RTA_ENCAP + 1];
	const struct rtmsg *header =
		netlink_parse(message, sizeof(*header), attributes, ARRAY_SIZE(attributes));
	struct path paths[PATHS_LIMIT];

	if (!header || !is_plain(header) || attributes[RTA_ENCAP])
		return;

	const struct origin *origin = origin_of(header->rtm_protocol);
	struct kernel_route route = {
		.prefix = { netlink_address(attributes[RTA_DST]), header->rtm_dst_len },
		.paths = paths,
		.path_count = header->rtm_type == RTN_UNICAST ? read_paths(attributes, paths) : 0,
		.ours = header->rtm_protocol == NETLINK_OUR_PROTOCOL,
		.origin = origin->name,
		.distance = origin->distance,
		.metric = netlink_number(attributes[RTA_PRIORITY]),
	};

	/* A default route comes without a destination. */
	route.prefix.address.family = header->rtm_family == AF_INET ? IP_V4 : IP_V6;
	listing->visit(listing->context, &route);
}

static bool list_routes(struct kernel *kernel, kernel_route_visitor *visit, void *context)
{
	struct linux_kernel *self = linux_of(kernel);
	struct listing listing = { visit, context };

	self->routes_listed = netlink_dump(self->netlink, RTM_GETROUTE, list_route, &listing);
	return self->routes_listed;
}

void linux_routes_notice(struct linux_kernel *self, const struct nlmsghdr *message)
{
	if (is_plain(mnl_nlmsg_get_payload(message)))
		forwarding_kernel_routes_changed(self->core);
}

static void retry(struct timer *timer)
{
	struct linux_kernel *self = CONTAINER_OF(timer, struct linux_kernel, route_retry_timer);

	forwarding_kernel_routes_changed(self->core);
}

void linux_routes_init(struct linux_kernel *self, struct clock *clock)
{
	self->kernel.put_route = put_route;
	self->kernel.remove_route = remove_route;
	self->kernel.flush_routes = flush_routes;
	self->kernel.list_routes = list_routes;
	timer_init(&self->route_retry_timer, clock, retry);
}
