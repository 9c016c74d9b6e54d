#include "weft/lab/guest/devices.h"

#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "weft/lab/report.h"

struct hearer {
	device_changed *changed;
	void *context;
};

struct mnl_socket *devices_watch(void)
{
	struct mnl_socket *watch = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC);

	if (!watch || mnl_socket_bind(watch, RTMGRP_LINK, MNL_SOCKET_AUTOPID) == 0)
		return watch;
	mnl_socket_close(watch);
	return NULL;
}

static int hear_message(const struct nlmsghdr *message, void *data)
{
	const struct ifinfomsg *device = mnl_nlmsg_get_payload(message);
	const struct hearer *hearer = data;
	const struct nlattr *attribute;

	mnl_attr_for_each(attribute, message, sizeof(*device)) {
		if (message->nlmsg_type == RTM_NEWLINK &&
		    mnl_attr_get_type(attribute) == IFLA_IFNAME)
			hearer->changed(hearer->context, mnl_attr_get_str(attribute),
					device->ifi_flags);
	}
	return MNL_CB_OK;
}

void devices_hear(struct mnl_socket *watch, device_changed *changed, void *context)
{
	_Alignas(struct nlmsghdr) char bytes[32768];
	ssize_t size = mnl_socket_recvfrom(watch, bytes, sizeof(bytes));

	if (size > 0)
		mnl_cb_run(bytes, size, 0, 0, hear_message, &(struct hearer){ changed, context });
}

bool devices_run_batch(const char *program, const char *lines)
{
	const char *words[] = { program, "-batch", "-", NULL };
	int input = memfd_create("batch", MFD_CLOEXEC);
	posix_spawn_file_actions_t actions;
	int status = -1;
	pid_t child;

	if (input < 0)
		return fail_errno("cannot run %s", program);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
	if (pwrite(input, lines, strlen(lines), 0) >= 0 &&
	    posix_spawnp(&child, program, &actions, NULL, (char **)words, environ) == 0)
		waitpid(child, &status, 0);
	posix_spawn_file_actions_destroy(&actions);
	close(input);
	return status == 0 || fail("%s failed on:\n%s", program, lines);
}
