/*
 * weft/lab/guest/init.c - a guest's first process. The initrd has mounted the node's files as /.
 */
#include <fcntl.h>
#include <libmnl/libmnl.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <linux/major.h>

#include "lib/file.h"
#include "weft/lab/guest/devices.h"
#include "weft/lab/guest/frame.h"
#include "weft/lab/guest/guest.h"
#include "weft/lab/report.h"

#define PORTS_FILE_LIMIT 65536
#define TUN_MINOR	 200
#define MODPROBE	 "/run/modprobe"

struct init {
	int listener;
	int machine; /* A connection that tells it of our ports. */
	struct mnl_socket *devices;
};

static bool write_file(const char *path, const char *content)
{
	int descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0755);
	bool written = descriptor >= 0 && dprintf(descriptor, "%s", content) > 0;

	if (descriptor >= 0)
		close(descriptor);
	return written || fail_errno("cannot write %s", path);
}

/* /run is our own, because a Unix socket cannot be made among the machine's files. */
static bool mount_file_systems(void)
{
	static const char *const mounts[][2] = {
		{ "proc", "/proc" },	  { "sysfs", "/sys" },	   { "devtmpfs", "/dev" },
		{ "devpts", "/dev/pts" }, { "tmpfs", "/dev/shm" }, { "tmpfs", "/run" },
	};
	int shared = open_tree(AT_FDCWD, GUEST_SHARED, OPEN_TREE_CLONE | OPEN_TREE_CLOEXEC);

	for (size_t i = 0; i < ARRAY_SIZE(mounts); i++) {
		mkdir(mounts[i][1], 0755);
		if (mount(mounts[i][0], mounts[i][1], mounts[i][0], 0, NULL) < 0)
			return fail_errno("cannot mount %s", mounts[i][1]);
	}
	if (mkdir(GUEST_SHARED, 0755) < 0 || symlink("/proc/self/fd", "/dev/fd") < 0 ||
	    move_mount(shared, "", AT_FDCWD, GUEST_SHARED, MOVE_MOUNT_F_EMPTY_PATH) < 0)
		return fail_errno("cannot mount " GUEST_SHARED);
	/* Opening it is what loads its module. */
	if (mkdir("/dev/net", 0755) < 0 ||
	    mknod("/dev/net/tun", S_IFCHR | 0666, makedev(MISC_MAJOR, TUN_MINOR)) < 0)
		return fail_errno("cannot make /dev/net/tun");
	return write_file(MODPROBE, "#!/bin/sh\nexec /sbin/modprobe -C /dev/null -d " GUEST_KERNEL
				    " \"$@\"\n") &&
	       write_file("/proc/sys/kernel/modprobe", MODPROBE);
}

/* eth0 is the service link. It moves to a namespace that only our sockets are in. */
static bool set_up_network(struct init *init)
{
	struct text ports = { 0 };
	int home = open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC);
	int hidden =
		unshare(CLONE_NEWNET) == 0 ? open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC) : -1;

	text_printf(&ports, "link set eth0 netns /proc/1/fd/%d\nlink set lo up\n", hidden);
	bool done = setns(home, CLONE_NEWNET) == 0 &&
		    file_read(GUEST_SHARED "/ports", PORTS_FILE_LIMIT, &ports) &&
		    devices_run_batch("ip", text_string(&ports)) &&
		    (init->devices = devices_watch()) && setns(hidden, CLONE_NEWNET) == 0 &&
		    devices_run_batch("ip", "address add " GUEST_INNER_ADDRESS "/30 dev eth0\n"
					    "link set eth0 up\n") &&
		    (init->listener = frame_listen(GUEST_INNER_ADDRESS)) >= 0 &&
		    (init->machine = frame_connect(GUEST_OUTER_ADDRESS)) >= 0 &&
		    setns(home, CLONE_NEWNET) == 0;

	text_free(&ports);
	return done || fail_errno("cannot set up the guest's network");
}

static void tell_machine(void *context, const char *name, unsigned flags)
{
	const struct init *init = context;

	frame_send_string(init->machine, flags & IFF_UP ? FRAME_PORT_UP : FRAME_PORT_DOWN, name);
}

static void accept_client(const struct init *init)
{
	int connection = accept4(init->listener, NULL, NULL, SOCK_CLOEXEC);

	if (connection < 0)
		return;
	if (fork() == 0) {
		setsid();
		guest_session(connection);
		_exit(EXIT_SUCCESS);
	}
	close(connection);
}

int guest_init(void)
{
	struct init init;

	if (getpid() != 1) {
		fail("only a guest's kernel runs this");
		return EXIT_FAILURE;
	}
	setenv("PATH", "/usr/sbin:/usr/bin", true);
	if (!mount_file_systems() || !set_up_network(&init))
		return EXIT_FAILURE;
	signal(SIGCHLD, SIG_IGN); /* Sessions and orphans need no waiting for. */
	for (;;) {
		struct pollfd watched[] = { { init.listener, POLLIN, 0 },
					    { mnl_socket_get_fd(init.devices), POLLIN, 0 } };

		poll(watched, ARRAY_SIZE(watched), -1);
		if (watched[0].revents)
			accept_client(&init);
		if (watched[1].revents)
			devices_hear(init.devices, tell_machine, &init);
	}
}
