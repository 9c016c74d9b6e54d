/*
 * weftd/weftd.h - the parts of weftd that the shell's commands act on.
 */
#pragma once

#include "weftd/supervisor.h"

struct weftd {
	struct options options;
	struct loop *loop;
	struct bus *bus;
	struct children *children;
	struct logbook *logbook;
	struct supervisor *supervisor;
	struct startup *startup;
	struct sessions *sessions;
	struct trial *trial;
	microseconds started_at;
};
