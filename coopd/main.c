/*
 * coopd/main.c - the endpoint directory, tied to TLS and to a file that outlives a crash.
 */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "coopd/directory.h"
#include "coopd/io/tls.h"
#include "lib/daemon.h"
#include "lib/file.h"
#include "lib/log.h"

struct coopd {
	char *roster_path;
	bool must_recall;
	struct coop_tls *tls;
	struct coop *coop;
};

static void save_roster(void *path, const struct ip_address *leaves, size_t count)
{
	if (!file_replace(path, leaves, count * sizeof(*leaves)))
		log_warning("roster-failed", "cannot write %s: %s", (char *)path, strerror(errno));
}

static void recall_roster(struct coopd *coopd)
{
	struct text contents = { 0 };

	if (file_read(coopd->roster_path, COOP_LEAF_LIMIT * sizeof(struct ip_address), &contents)) {
		const struct ip_address *leaves = (const void *)contents.bytes;

		for (size_t i = 0; i < contents.length / sizeof(*leaves); i++)
			if (ip_is_unicast(&leaves[i]))
				coop_await_leaf(coopd->coop, &leaves[i]);
	}
	text_free(&contents);
}

static void *start(struct daemon *daemon)
{
	struct coopd *coopd = NEW(struct coopd);

	daemon_ask_for_descriptors();
	coopd->roster_path = xasprintf("%s/coopd.leaves", daemon->run_directory);
	coopd->must_recall = daemon->restarted;
	coopd->tls = coop_tls_new(daemon->loop, daemon->bus);
	coopd->coop = coop_new(daemon->clock, daemon->bus, coop_tls_transport(coopd->tls),
			       (struct coop_roster){ save_roster, coopd->roster_path });
	daemon_add_operations(daemon, coop_operations, coopd->coop);
	return coopd;
}

static void configure(void *context, const Weft__Config *config)
{
	struct coopd *coopd = context;

	coop_configure(coopd->coop, config);
	coop_tls_configure(coopd->tls, coopd->coop, config);
	if (coopd->must_recall)
		recall_roster(coopd);
	coopd->must_recall = false;
}

static void stop(void *context)
{
	struct coopd *coopd = context;

	coop_say_goodbye(coopd->coop);
	coop_free(coopd->coop);
	coop_tls_free(coopd->tls);
	unlink(coopd->roster_path);
	free(coopd->roster_path);
	free(coopd);
}

int main(int argc, char **argv)
{
	static const struct daemon_class class = {
		.name = "coopd",
		.start = start,
		.configure = configure,
		.stop = stop,
	};

	return daemon_main(&class, argc, argv);
}
