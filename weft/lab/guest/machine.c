/*
 * weft/lab/guest/machine.c - QEMU, and the cables from a node's links to the guest's ports.
 *
 * Device 0 is the service link, and device N is the Nth port. A cable is a pair of TC redirects,
 * which unlike a bridge pass every frame. It carries the state of the link too: a lost carrier
 * goes in through QEMU's monitor, and a port that is shut inside is shut outside.
 */
#include <fcntl.h>
#include <inttypes.h>
#include <libmnl/libmnl.h>
#include <linux/if.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/pidfd.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "weft/lab/guest/devices.h"
#include "weft/lab/guest/frame.h"
#include "weft/lab/guest/guest.h"
#include "weft/lab/node.h"
#include "weft/lab/report.h"
#include "weft/lab/words.h"

/*
 * All that follows "quiet" saves time on an emulated processor. The initialisers left out parse
 * the kernel's type information, set up tracing, or look for a PCI bus that is not there.
 */
#define KERNEL_ARGUMENTS                                                                      \
	"bonding.max_bonds=0 dummy.numdummies=0 "                                             \
	"console=ttyS0 reboot=t panic=-1 quiet mitigations=off cryptomgr.notests audit=0 "    \
	"lsm=capability init_on_alloc=0 randomize_kstack_offset=off no_timer_check "          \
	"tsc=reliable rcupdate.rcu_expedited=1 nowatchdog norandmaps rodata=off "             \
	"initcall_blacklist=kfunc_init,bpf_rstat_kfunc_init,bpf_key_sig_kfuncs_init,"         \
	"bpf_prog_test_run_init,bpf_tcp_ca_kfunc_init,cubictcp_register,tracer_init_tracefs," \
	"trace_eval_init,init_kprobe_trace,ftrace_check_for_weak_functions,"                  \
	"load_system_certificate_list,pci_arch_init"

#define SHARE "security_model=passthrough,multidevs=remap"
#define QEMU_COMMAND                                                                              \
	GUEST_QEMU " -nodefaults -no-user-config -no-reboot -display none -serial stdio "         \
		   "-machine microvm,acpi=on,rtc=on -accel tcg -cpu qemu64,+rdrand,+arat -m 512 " \
		   "-global virtio-mmio.force-legacy=false "                                      \
		   "-kernel " GUEST_KERNEL "/vmlinux -initrd " GUEST_KERNEL "/initrd "            \
		   "-fsdev local,id=root,path=/," SHARE " -fsdev local,id=usr,path=/usr," SHARE   \
		   " -device virtio-9p-device,fsdev=root,mount_tag=root"                          \
		   " -device virtio-9p-device,fsdev=usr,mount_tag=usr"

#define TIMING_MILLISECONDS  20
#define UNINTERRUPTED_CYCLES 50000

struct machine {
	char **ports;
	int port_count;
	int monitor;
	bool shut[TOPOLOGY_GUEST_PORT_LIMIT];
};

static bool lay_cables(const struct machine *machine)
{
	struct text devices = { 0 }, redirects = { 0 };

	for (int number = 0; number <= machine->port_count; number++)
		text_printf(&devices,
			    "tuntap add " GUEST_DEVICE_STEM "%d mode tap\n"
			    "link set " GUEST_DEVICE_STEM "%d mtu 65521 up\n",
			    number, number);
	text_append(&devices,
		    "address add " GUEST_OUTER_ADDRESS "/30 dev " GUEST_DEVICE_STEM "0\n");
	for (int port = 0; port < machine->port_count; port++) {
		char tap[32];
		const char *ends[] = { machine->ports[port], tap };

		snprintf(tap, sizeof(tap), GUEST_DEVICE_STEM "%d", port + 1);
		for (int side = 0; side < 2; side++)
			text_printf(&redirects,
				    "qdisc add dev %s ingress\n"
				    "filter add dev %s ingress u32 match u32 0 0 "
				    "action mirred egress redirect dev %s\n",
				    ends[side], ends[side], ends[!side]);
	}
	bool laid = devices_run_batch("ip", text_string(&devices)) &&
		    devices_run_batch("tc", text_string(&redirects));

	text_free(&devices);
	text_free(&redirects);
	return laid;
}

/* The guest shares our cycle counter. On a busy machine it would fail to time that by itself. */
static uint64_t cycles_per_millisecond(void)
{
#ifdef __x86_64__
	uint64_t cycles[2], nanoseconds[2];
	struct timespec now;

	for (int sample = 0; sample < 2; sample++) {
		poll(NULL, 0, sample * TIMING_MILLISECONDS);
		do {
			cycles[sample] = __builtin_ia32_rdtsc();
			clock_gettime(CLOCK_MONOTONIC, &now);
		} while (__builtin_ia32_rdtsc() - cycles[sample] > UNINTERRUPTED_CYCLES);
		nanoseconds[sample] = now.tv_sec * 1000000000ULL + now.tv_nsec;
	}
	return (cycles[1] - cycles[0]) * 1000000 / (nanoseconds[1] - nanoseconds[0]);
#else
	return 0;
#endif
}

/* With no virtio header, segments and checksums are finished on the cable, as on a real one. */
static _Noreturn void become_qemu(const struct machine *machine, const char *kernel_arguments,
				  int monitor)
{
	struct text command = { 0 };
	struct arena arena = { 0 };

	text_printf(&command, QEMU_COMMAND " -chardev socket,id=monitor,fd=%d -mon monitor",
		    dup(monitor));
	for (int number = 0; number <= machine->port_count; number++)
		text_printf(
			&command,
			" -netdev tap,id=tap%d,ifname=" GUEST_DEVICE_STEM "%d,vnet_hdr=off,"
			"script=no,downscript=no -device virtio-net-device,id=port%d,"
			"netdev=tap%d,speed=10000,duplex=full,ctrl_rx=off,ctrl_vlan=off,ctrl_rx_extra=off",
			number, number, number, number);
	text_printf(&command, " -append '" KERNEL_ARGUMENTS " tsc_early_khz=%" PRIu64 " %s'",
		    cycles_per_millisecond(), kernel_arguments);
	_exit(node_replace_process((const char **)words_split(&arena, text_string(&command))));
}

/* Returns a descriptor of the process, or -1. */
static int start_qemu(struct machine *machine, const char *kernel_arguments)
{
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0)
		return -1;
	pid_t child = fork();

	if (child == 0)
		become_qemu(machine, kernel_arguments, ends[1]);
	close(ends[1]);
	machine->monitor = ends[0];
	return pidfd_open(child, 0);
}

static int find_port(const struct machine *machine, const char *name)
{
	for (int port = 0; port < machine->port_count; port++)
		if (strcmp(machine->ports[port], name) == 0)
			return port;
	return -1;
}

static void pass_carrier_in(void *context, const char *name, unsigned flags)
{
	const struct machine *machine = context;
	int port = find_port(machine, name);

	if (port >= 0)
		dprintf(machine->monitor, "set_link port%d %s\n", port + 1,
			flags & IFF_LOWER_UP ? "on" : "off");
}

static bool pass_state_out(struct machine *machine, int connection)
{
	struct guest_frame frame;

	if (!frame_receive(connection, &frame))
		return false;
	int port = find_port(machine, frame.bytes);
	bool shut = frame.type == FRAME_PORT_DOWN;

	if (port >= 0 && machine->shut[port] != shut) {
		char *line = xasprintf("link set dev %s %s\n", frame.bytes, shut ? "down" : "up");

		machine->shut[port] = shut;
		devices_run_batch("ip", line);
		free(line);
	}
	return true;
}

static void serve(struct machine *machine, int qemu, int listener, struct mnl_socket *devices)
{
	enum { QEMU, MONITOR, DEVICES, LISTENER, INIT };
	struct pollfd watched[] = {
		[QEMU] = { qemu, POLLIN, 0 },
		[MONITOR] = { machine->monitor, POLLIN, 0 },
		[DEVICES] = { mnl_socket_get_fd(devices), POLLIN, 0 },
		[LISTENER] = { listener, POLLIN, 0 },
		[INIT] = { -1, POLLIN, 0 },
	};
	char echo[4096];

	while (poll(watched, ARRAY_SIZE(watched), -1) > 0 && !watched[QEMU].revents) {
		if (watched[MONITOR].revents && read(machine->monitor, echo, sizeof(echo)) <= 0)
			return;
		if (watched[DEVICES].revents)
			devices_hear(devices, pass_carrier_in, machine);
		if (watched[INIT].revents && !pass_state_out(machine, watched[INIT].fd))
			watched[INIT].fd = -1;
		if (watched[LISTENER].revents) {
			watched[INIT].fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC);
			watched[LISTENER].fd = -1;
			close(creat(GUEST_SHARED "/ready", 0600));
		}
	}
}

int guest_machine(const char *kernel_arguments, char **ports)
{
	struct machine machine = { .ports = ports };
	struct mnl_socket *devices = devices_watch();

	while (ports[machine.port_count] && machine.port_count < TOPOLOGY_GUEST_PORT_LIMIT)
		machine.port_count++;
	if (!lay_cables(&machine))
		return EXIT_FAILURE;
	int listener = frame_listen(GUEST_OUTER_ADDRESS);
	int qemu = devices && listener >= 0 ? start_qemu(&machine, kernel_arguments) : -1;

	if (qemu < 0) {
		fail_errno("cannot start QEMU");
		return EXIT_FAILURE;
	}
	serve(&machine, qemu, listener, devices);
	unlink(GUEST_SHARED "/ready");
	devices_run_batch("ip", "address add " GUEST_INNER_ADDRESS " dev lo\n");
	fail("the guest has stopped");
	return EXIT_FAILURE;
}
