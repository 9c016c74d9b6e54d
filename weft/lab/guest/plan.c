/*
 * weft/lab/guest/plan.c - from a node of the topology to a running guest.
 */
#include <netinet/ether.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "weft/lab/guest/guest.h"
#include "weft/lab/node.h"
#include "weft/lab/report.h"

#define SHARED "run/" GUEST_SHARED_NAME

/* Commands for ip. The guest's kernel has named the Nth port ethN, which another may want. */
struct ports_plan {
	struct text clear_names;
	struct text set_up;
	VECTOR(const char *) names;
};

static void plan_address(struct text *out, const struct ip_prefix *prefix, const char *device)
{
	if (prefix->address.family != IP_NONE)
		text_printf(out, "address add %s dev %s%s\n", prefix_format(prefix).text, device,
			    prefix->address.family == IP_V6 ? " nodad" : "");
}

/* The port takes the MAC of its link's end, so the outside's /sys tells the truth about it. */
static void plan_port(struct ports_plan *plan, const struct endpoint *end, unsigned mtu)
{
	VECTOR_APPEND(&plan->names, end->device);
	size_t number = plan->names.count;

	text_printf(&plan->clear_names, "link set eth%zu name " GUEST_DEVICE_STEM "%zu\n", number,
		    number);
	text_printf(&plan->set_up,
		    "link set " GUEST_DEVICE_STEM "%zu name %s address %s mtu %u up\n", number,
		    end->device, ether_ntoa((const struct ether_addr *)&end->mac), mtu);
	plan_address(&plan->set_up, &end->ipv4, end->device);
	plan_address(&plan->set_up, &end->ipv6, end->device);
}

static void plan_ports(struct ports_plan *plan, const struct topology *topology,
		       const struct node *node)
{
	VECTOR_FOR_EACH(link, &topology->links)
		for (int side = 0; side < 2; side++)
			if (link->ends[side].node == node)
				plan_port(plan, &link->ends[side], link->mtu);
	text_append(&plan->clear_names, text_string(&plan->set_up));
}

static void plan_kernel(struct text *arguments, const struct node *node)
{
	text_printf(arguments, "hostname=%s sysctl.net.ipv4.ip_forward=%d", node->name,
		    node->role->linux_forwards);
	VECTOR_FOR_EACH(sysctl, &node->sysctls)
		text_printf(arguments, " sysctl.%s=\"%s\"", sysctl->name, sysctl->value);
}

/* The initrd looks for the first process at a fixed path. */
static bool share_files(struct place place, const struct text *ports)
{
	char self[PATH_MAX] = "";

	if (mkdir(record_path(place, SHARED).text, 0755) < 0 ||
	    readlink("/proc/self/exe", self, sizeof(self) - 1) < 0 ||
	    symlink(self, record_path(place, SHARED "/weft").text) < 0)
		return fail_errno("cannot fill %s", record_path(place, SHARED).text);
	return record_write(place, SHARED "/ports", ports);
}

pid_t guest_start(const struct topology *topology, const struct node *node)
{
	const char *words[TOPOLOGY_GUEST_PORT_LIMIT + 5] = { "weft", GUEST_SUBCOMMAND, "machine" };
	struct place place = { topology->name, node->name };
	struct ports_plan plan = { 0 };
	struct text arguments = { 0 };

	plan_ports(&plan, topology, node);
	plan_kernel(&arguments, node);
	words[3] = text_string(&arguments);
	for (size_t i = 0; i < plan.names.count; i++)
		words[4 + i] = plan.names.items[i];
	pid_t machine =
		share_files(place, &plan.clear_names) ? node_spawn(place, NODE_OUTSIDE, words) : -1;

	text_free(&arguments);
	text_free(&plan.clear_names);
	text_free(&plan.set_up);
	VECTOR_FREE(&plan.names);
	return machine;
}

bool guest_is_here(void)
{
	return access(GUEST_SHARED "/ports", F_OK) == 0;
}

bool guest_has_stopped(struct place place)
{
	return access(record_path(place, SHARED).text, F_OK) == 0 &&
	       access(record_path(place, SHARED "/ready").text, F_OK) < 0;
}

/* FRR's script and vtysh, which are slow under emulation, stay outside and reach in. */
static int start_frr_daemon(char **words)
{
	char *path = xasprintf("/run/frr/%s.vty", basename(words[0]));
	int status = guest_execute((const char *const *)words);

	if (status == 0 && access(path, F_OK) < 0 && !guest_forward_socket(path))
		status = EXIT_FAILURE;
	free(path);
	return status;
}

int guest_main(int argc, char **argv)
{
	if (argc == 2 && strcmp(argv[1], "inside") == 0)
		return guest_init();
	if (argc > 2 && guest_is_here() && strcmp(argv[1], "machine") == 0)
		return guest_machine(argv[2], argv + 3);
	if (argc > 2 && guest_is_here() && strcmp(argv[1], "frr-daemon") == 0)
		return start_frr_daemon(argv + 2);
	fail("'weft " GUEST_SUBCOMMAND "' is for weft lab's own use");
	return EXIT_FAILURE;
}
