/*
 * bgpd/main.c - the BGP daemon: the speaker joined to TCP and to weftd.
 */
#include <errno.h>
#include <string.h>

#include "bgpd/io/tcp.h"
#include "lib/daemon.h"
#include "lib/log.h"
#include "lib/random.h"

struct bgpd {
	struct bgp_io *io;
	struct bgp *bgp;
};

static void *start(struct daemon *daemon)
{
	struct bgp_io *io = bgp_io_new(daemon->loop, daemon->run_directory, NULL);

	if (!io) {
		log_error("listen-failed", "TCP port %d: %s", BGP_PORT, strerror(errno));
		return NULL;
	}

	struct bgpd *bgpd = NEW(struct bgpd);

	bgpd->io = io;
	bgpd->bgp = bgp_new(daemon->clock, daemon->bus, random_seed(), bgp_io_transport(io));
	if (daemon->restarted)
		bgp_note_restart(bgpd->bgp);
	bgp_io_serve(io, bgpd->bgp);
	daemon_add_operations(daemon, bgp_operations, bgpd->bgp);
	return bgpd;
}

static void configure(void *context, const Weft__Config *config)
{
	struct bgpd *bgpd = context;

	bgp_configure(bgpd->bgp, config);
}

static void stop(void *context)
{
	struct bgpd *bgpd = context;

	bgp_free(bgpd->bgp);
	bgp_io_free(bgpd->io);
	free(bgpd);
}

int main(int argc, char **argv)
{
	static const struct daemon_class bgpd = {
		.name = "bgpd",
		.start = start,
		.configure = configure,
		.stop = stop,
	};

	return daemon_main(&bgpd, argc, argv);
}
