/*
 * pimd/main.c - the multicast daemon. What it says and hears on a link passes through fwdd.
 */
#include <errno.h>
#include <unistd.h>

#include "lib/file.h"
#include "lib/log.h"
#include "pimd/io/tcp.h"
#include "pimd/io/unicast.h"
#include "pimd/pimd.h"

#define CHECKPOINT_LIMIT (64U << 20)

struct program {
	char *checkpoint_paths[PIMD_PARTS];
	struct unicast_sockets unicast;
	struct msdp_sockets tcp;
	struct pimd *core;
};

/* A successor can do without a checkpoint, whereas an old one could mislead it. */
static void save(void *context, enum pimd_part part, struct cursor checkpoint)
{
	const struct program *program = context;
	const char *path = program->checkpoint_paths[part];

	if (checkpoint.left > 0 && file_replace(path, checkpoint.at, checkpoint.left))
		return;
	if (checkpoint.left > 0)
		log_warning("checkpoint-failed", "cannot write %s: %s", path, strerror(errno));
	unlink(path);
}

static void listen_in_vrf(void *context, const char *vrf, enum ip_family family, bool wanted)
{
	unicast_listen(&((struct program *)context)->unicast, vrf, family, wanted);
}

static bool send_in_vrf(void *context, const char *vrf, const struct datagram *datagram)
{
	return unicast_send(&((struct program *)context)->unicast, vrf, datagram);
}

static void *start(struct daemon *daemon)
{
	static const char *const names[] = { [PIMD_SNOOPING] = "snooping", [PIMD_ROUTING] = "pim" };
	struct program *program = NEW(struct program);
	struct pimd_host host = { save,
				  listen_in_vrf,
				  send_in_vrf,
				  program,
				  msdp_sockets_transport(&program->tcp),
				  .restarted = daemon->restarted };
	struct text checkpoints[PIMD_PARTS] = { 0 };

	for (size_t part = 0; part < PIMD_PARTS; part++) {
		program->checkpoint_paths[part] =
			xasprintf("%s/%s.checkpoint", daemon->run_directory, names[part]);
		if (daemon->restarted && file_read(program->checkpoint_paths[part],
						   CHECKPOINT_LIMIT, &checkpoints[part]))
			host.checkpoints[part] =
				cursor_over(checkpoints[part].bytes, checkpoints[part].length);
	}
	program->core = pimd_new(
		(struct pimd_setup){ daemon->clock, daemon->bus, random_seed(), .host = host });
	program->unicast = (struct unicast_sockets){ daemon, .router = program->core->router };
	program->tcp = (struct msdp_sockets){ daemon, .msdp = program->core->msdp };
	for (size_t part = 0; part < PIMD_PARTS; part++)
		text_free(&checkpoints[part]);
	daemon_add_operations(daemon, snooping_operations, program->core->snooping);
	daemon_add_operations(daemon, pim_operations, program->core->router);
	daemon_add_operations(daemon, msdp_operations, program->core->msdp);
	return program;
}

static void configure(void *context, const Weft__Config *config)
{
	const struct program *program = context;

	pimd_configure(program->core, config);
}

static void stop(void *context)
{
	struct program *program = context;

	pim_router_leave(program->core->router);
	pimd_free(program->core);
	for (size_t part = 0; part < PIMD_PARTS; part++) {
		unlink(program->checkpoint_paths[part]);
		free(program->checkpoint_paths[part]);
	}
	free(program);
}

int main(int argc, char **argv)
{
	static const struct daemon_class class = {
		.name = "pimd",
		.start = start,
		.configure = configure,
		.stop = stop,
	};

	return daemon_main(&class, argc, argv);
}
