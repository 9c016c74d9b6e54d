/*
 * isisd - IS-IS. See doc/isis.md and doc/fabricpath.md.
 */
#include <errno.h>

#include "isisd/io.h"
#include "lib/daemon.h"
#include "lib/log.h"
#include "lib/random.h"

struct isisd {
	struct isis *isis;
	struct isis_io *io;
};

static void *start(struct daemon *daemon)
{
	struct isis_io *io = isis_io_new(daemon->run_directory, daemon_option(daemon, "--config"));

	if (!io) {
		log_error("start-failed", "cannot open a packet socket: %s", strerror(errno));
		return NULL;
	}
	struct isisd *isisd = NEW(struct isisd);

	isisd->io = io;
	isisd->isis = isis_new(&(struct isis_host){ .clock = daemon->clock,
						    .bus = daemon->bus,
						    .seed = random_seed(),
						    .restarted = daemon->restarted,
						    .memory = isis_io_recall(io),
						    .send = isis_io_send,
						    .listen = isis_io_listen,
						    .remember = isis_io_remember,
						    .context = io });
	isis_io_connect(io, daemon->loop, isisd->isis);
	daemon_add_operations(daemon, isis_operations, isisd->isis);
	daemon_add_operations(daemon, isis_fabricpath_operations, isisd->isis);
	return isisd;
}

static void configure(void *context, const Weft__Config *config)
{
	struct isisd *isisd = context;

	isis_configure(isisd->isis, config);
}

static void stop(void *context)
{
	struct isisd *isisd = context;

	isis_free(isisd->isis);
	isis_io_free(isisd->io);
	free(isisd);
}

int main(int argc, char **argv)
{
	static const struct daemon_class class = {
		.name = "isisd", .start = start, .configure = configure, .stop = stop
	};

	return daemon_main(&class, argc, argv);
}
