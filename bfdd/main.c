/*
 * bfdd/main.c - BFD in a process of its own, so that no load elsewhere delays its packets.
 */
#include <errno.h>
#include <sched.h>
#include <sys/resource.h>

#include "bfdd/checkpoint.h"
#include "bfdd/io/sockets.h"
#include "lib/daemon.h"
#include "lib/lasting_memory.h"
#include "lib/log.h"
#include "lib/random.h"

struct bfdd {
	struct bfd_sockets *sockets;
	struct lasting_memory *checkpoint;
	struct bfd *bfd;
};

/* The lowest real-time priority: ahead of every ordinary process, behind the kernel's threads. */
static void ask_for_priority(void)
{
	struct sched_param priority = { .sched_priority = sched_get_priority_min(SCHED_RR) };

	if (sched_setscheduler(0, SCHED_RR, &priority) == 0)
		return;
	log_info("no-real-time", "real-time priority was refused (%s), so load can delay packets",
		 strerror(errno));
	setpriority(PRIO_PROCESS, 0, PRIO_MIN);
}

static void *start(struct daemon *daemon)
{
	ask_for_priority();
	daemon_ask_for_descriptors();
	struct bfdd bfdd = { .sockets = bfd_sockets_open(daemon->loop) };

	if (!bfdd.sockets)
		return NULL;
	bfdd.checkpoint = lasting_memory_open(daemon->run_directory, "bfdd.checkpoint",
					      sizeof(struct bfd_checkpoint), daemon->restarted);
	if (!bfdd.checkpoint) {
		bfd_sockets_close(bfdd.sockets);
		return NULL;
	}
	bfdd.bfd = bfd_new(daemon->clock, daemon->bus, bfd_sockets_io(bfdd.sockets),
			   bfdd.checkpoint->bytes, random_seed());
	bfd_sockets_deliver_to(bfdd.sockets, bfdd.bfd);
	daemon_add_operations(daemon, bfd_operations, bfdd.bfd);
	return xmemdup(&bfdd, sizeof(bfdd));
}

static void configure(void *context, const Weft__Config *config)
{
	struct bfdd *bfdd = context;

	bfd_configure(bfdd->bfd, config);
}

static void stop(void *context)
{
	struct bfdd *bfdd = context;

	bfd_say_goodbye(bfdd->bfd);
	bfd_free(bfdd->bfd);
	lasting_memory_remove(bfdd->checkpoint);
	bfd_sockets_close(bfdd->sockets);
	free(bfdd);
}

int main(int argc, char **argv)
{
	static const struct daemon_class class = {
		.name = "bfdd",
		.start = start,
		.configure = configure,
		.stop = stop,
	};

	return daemon_main(&class, argc, argv);
}
