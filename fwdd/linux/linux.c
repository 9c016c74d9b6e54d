/*
 * fwdd/linux/linux.c - the socket on which Linux tells of changes.
 */
#include "fwdd/linux/private.h"

#include <arpa/inet.h>
#include <errno.h>
#include <linux/filter.h>

#include "lib/log.h"

#define NOTICE_GROUPS                                                           \
	(RTMGRP_LINK | RTMGRP_NEIGH | RTMGRP_IPV4_IFADDR | RTMGRP_IPV6_IFADDR | \
	 RTMGRP_IPV4_ROUTE | RTMGRP_IPV6_ROUTE | 1U << (RTNLGRP_NEXTHOP - 1))
#define NOTICE_LIMIT	 (32 << 10)
#define NOTICES_PER_TURN 256
#define RELOAD_RETRY	 MILLISECONDS(10)

static void dispatch(struct linux_kernel *self, const struct nlmsghdr *message)
{
	switch (message->nlmsg_type) {
	case RTM_NEWLINK:
	case RTM_DELLINK:
		devices_link_notice(self, message);
		break;
	case RTM_NEWADDR:
	case RTM_DELADDR:
		devices_address_notice(self, message);
		break;
	case RTM_NEWNEIGH:
	case RTM_DELNEIGH:
		linux_neighbors_notice(self, message);
		break;
	case RTM_NEWROUTE:
	case RTM_DELROUTE:
		linux_routes_notice(self, message);
		break;
	case RTM_NEWNEXTHOP:
	case RTM_DELNEXTHOP:
		forwarding_kernel_routes_changed(self->core);
		break;
	}
}

static void reload(struct timer *timer)
{
	struct linux_kernel *self = CONTAINER_OF(timer, struct linux_kernel, reload_timer);
	int descriptor = mnl_socket_get_fd(self->notices);

	/* What waits here is older than what the dumps will say, and its sequel may be lost. */
	while (recv(descriptor, NULL, 0, MSG_TRUNC) >= 0 || errno == ENOBUFS)
		continue;
	if (!devices_reload(self) || !linux_neighbors_reload(self))
		timer_start(timer, RELOAD_RETRY);
	plans_enforce(self);
	forwarding_devices_changed(self->core);
	forwarding_kernel_routes_changed(self->core);
}

static void read_notices(UNUSED int descriptor, UNUSED short events, void *context)
{
	struct linux_kernel *self = context;
	_Alignas(struct nlmsghdr) char buffer[NOTICE_LIMIT];

	for (int i = 0; i < NOTICES_PER_TURN; i++) {
		int size = mnl_socket_recvfrom(self->notices, buffer, sizeof(buffer));

		if (size < 0 && errno == EAGAIN)
			break;
		if (size < 0) {
			log_info("netlink-overrun", "notices were lost; reading everything again");
			reload(&self->reload_timer);
			return;
		}
		for (const struct nlmsghdr *message = (struct nlmsghdr *)buffer;
		     mnl_nlmsg_ok(message, size); message = mnl_nlmsg_next(message, &size))
			dispatch(self, message);
	}
	plans_enforce(self);
}

/* Notices of the routes that we write ourselves tell us nothing, and would flood the socket. */
static bool filter_own_routes(struct linux_kernel *self)
{
	struct sock_filter steps[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_pid)),
		BPF_JUMP(BPF_JMP | BPF_JEQ, htonl(netlink_port(self->netlink)), 0, 4),
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_type)),
		BPF_JUMP(BPF_JMP | BPF_JEQ, htons(RTM_NEWROUTE), 1, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ, htons(RTM_DELROUTE), 0, 1),
		BPF_STMT(BPF_RET, 0),
		BPF_STMT(BPF_RET, UINT32_MAX),
	};
	struct sock_fprog program = { .len = ARRAY_SIZE(steps), .filter = steps };

	return setsockopt(mnl_socket_get_fd(self->notices), SOL_SOCKET, SO_ATTACH_FILTER, &program,
			  sizeof(program)) == 0;
}

static bool open_sockets(struct linux_kernel *self)
{
	self->netlink = netlink_new();
	if (!self->netlink)
		return false;
	self->notices = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
	return self->notices && filter_own_routes(self) &&
	       mnl_socket_bind(self->notices, NOTICE_GROUPS, MNL_SOCKET_AUTOPID) == 0;
}

struct kernel *linux_open(struct loop *loop, struct bus *bus, const char *run_directory)
{
	struct linux_kernel *self = NEW(struct linux_kernel);

	self->bus = bus;
	timer_init(&self->reload_timer, loop_clock(loop), reload);
	devices_init(self);
	plans_init(self);
	linux_neighbors_init(self);
	linux_routes_init(self, loop_clock(loop));
	linux_stacks_init(self, loop, run_directory);
	if (!open_sockets(self)) {
		int error = errno;

		linux_close(&self->kernel);
		errno = error;
		return NULL;
	}
	self->settings =
		settings_open(self->netlink, mnl_socket_get_fd(self->notices), bus, run_directory);
	self->notices_event =
		loop_watch(loop, mnl_socket_get_fd(self->notices), read_notices, self);
	return &self->kernel;
}

void linux_report_to(struct kernel *kernel, struct forwarding *core)
{
	struct linux_kernel *self = linux_of(kernel);

	self->core = core;
	reload(&self->reload_timer);
}

void linux_close(struct kernel *kernel)
{
	struct linux_kernel *self = linux_of(kernel);

	timer_stop(&self->reload_timer);
	timer_stop(&self->route_retry_timer);
	if (self->notices_event)
		event_free(self->notices_event);
	if (self->notices)
		mnl_socket_close(self->notices);
	linux_stacks_free(self);
	linux_neighbors_free(self);
	devices_free(self);
	settings_close(self->settings);
	netlink_free(self->netlink);
	free(self);
}
