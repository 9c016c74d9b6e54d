/*
 * fwdd/main.c - the forwarding daemon: the core joined to Linux, the datapath and weftd.
 */
#include <errno.h>
#include <string.h>

#include "fwdd/forwarding.h"
#include "fwdd/linux/linux.h"
#include "fwdd/show/datapath.h"
#include "lib/daemon.h"
#include "lib/log.h"

#define FIRST_CHECKPOINT_SIZE 4096

struct fwdd {
	struct lasting_memory *endpoint_memory; /* Forwarding can do without it. */
	struct kernel *kernel;
	struct forwarding *core;
	struct data_plane plane;
};

static int port_error(void *context, uint32_t port)
{
	const struct data_plane *plane = context;

	return datapath_port_error(plane->datapath, port);
}

static void ports_complete(void *context)
{
	const struct data_plane *plane = context;

	datapath_remove_leftovers(plane->datapath);
}

static void inject(void *context, uint32_t domain, const struct audience *audience,
		   const struct frame *frame)
{
	const struct data_plane *plane = context;

	datapath_inject(plane->datapath, domain, audience, frame);
}

static void originate(void *context, const struct departure *departure, const struct frame *frame)
{
	const struct data_plane *plane = context;

	datapath_originate(plane->datapath, departure, frame);
}

static void stop(void *context)
{
	struct fwdd *fwdd = context;

	if (fwdd->plane.datapath) {
		forwarding_leave_kernel(fwdd->core);
		datapath_remove_leftovers(fwdd->plane.datapath);
		datapath_close(fwdd->plane.datapath);
	}
	forwarding_free(fwdd->core);
	lasting_memory_remove(fwdd->endpoint_memory);
	tables_free(fwdd->plane.tables);
	linux_close(fwdd->kernel);
	free(fwdd);
}

static struct fwdd *assemble(struct daemon *daemon, struct kernel *kernel, enum backend backend)
{
	struct fwdd *fwdd = NEW(struct fwdd);

	fwdd->kernel = kernel;
	fwdd->endpoint_memory = lasting_memory_open(daemon->run_directory, "endpoints.checkpoint",
						    FIRST_CHECKPOINT_SIZE, daemon->restarted);
	fwdd->plane.tables = tables_new(&default_table_profile);
	fwdd->core = forwarding_new(&(struct forwarding_setup){
		.clock = daemon->clock,
		.bus = daemon->bus,
		.kernel = kernel,
		.tables = fwdd->plane.tables,
		.backend = { port_error, ports_complete, inject, originate, &fwdd->plane },
		.endpoint_memory = fwdd->endpoint_memory,
		.restarted = daemon->restarted,
	});

	struct pipeline_events events = forwarding_events(fwdd->core);

	fwdd->plane.datapath = datapath_open(daemon->loop, fwdd->plane.tables, backend, &events);
	if (!fwdd->plane.datapath) {
		stop(fwdd);
		return NULL;
	}
	linux_report_to(kernel, fwdd->core);
	daemon_add_operations(daemon, forwarding_operations, fwdd->core);
	daemon_add_operations(daemon, data_plane_operations, &fwdd->plane);
	return fwdd;
}

static void *start(struct daemon *daemon)
{
	const char *name = daemon_option(daemon, "--backend") ?: "auto";
	enum backend backend;

	if (!backend_parse(name, &backend)) {
		log_error("backend-unknown", "there is no back end named %s", name);
		return NULL;
	}

	struct kernel *kernel = linux_open(daemon->loop, daemon->bus, daemon->run_directory);

	if (!kernel) {
		log_error("netlink-failed", "%s", strerror(errno));
		return NULL;
	}
	return assemble(daemon, kernel, backend);
}

static void configure(void *context, const Weft__Config *config)
{
	const struct fwdd *fwdd = context;

	forwarding_configure(fwdd->core, config);
}

int main(int argc, char **argv)
{
	static const struct daemon_class fwdd = {
		.name = "fwdd",
		.is_hub = true,
		.start = start,
		.configure = configure,
		.stop = stop,
	};

	return daemon_main(&fwdd, argc, argv);
}
