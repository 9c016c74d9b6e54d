/*
 * pimd/main.c - the multicast daemon. It has no sockets: its frames pass through fwdd.
 */
#include <errno.h>
#include <unistd.h>

#include "lib/daemon.h"
#include "lib/file.h"
#include "lib/log.h"
#include "lib/random.h"
#include "pimd/pimd.h"

#define CHECKPOINT_LIMIT (64U << 20)

struct program {
	char *checkpoint_path;
	struct pimd *core;
};

/* Without a checkpoint a successor floods, whereas an old one could mislead it. */
static void save(void *context, struct cursor checkpoint)
{
	const struct program *program = context;

	if (checkpoint.left > 0 &&
	    file_replace(program->checkpoint_path, checkpoint.at, checkpoint.left))
		return;
	if (checkpoint.left > 0)
		log_warning("checkpoint-failed", "cannot write %s: %s", program->checkpoint_path,
			    strerror(errno));
	unlink(program->checkpoint_path);
}

static void *start(struct daemon *daemon)
{
	struct program *program = NEW(struct program);
	struct text checkpoint = { 0 };

	program->checkpoint_path = xasprintf("%s/pimd.checkpoint", daemon->run_directory);
	if (daemon->restarted &&
	    !file_read(program->checkpoint_path, CHECKPOINT_LIMIT, &checkpoint))
		text_free(&checkpoint);
	program->core = pimd_new(&(struct pimd_setup){
		.clock = daemon->clock,
		.bus = daemon->bus,
		.seed = random_seed(),
		.save = save,
		.context = program,
		.checkpoint = cursor_over(checkpoint.bytes, checkpoint.length),
	});
	text_free(&checkpoint);
	daemon_add_operations(daemon, snooping_operations, program->core->snooping);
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

	pimd_free(program->core);
	unlink(program->checkpoint_path);
	free(program->checkpoint_path);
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
