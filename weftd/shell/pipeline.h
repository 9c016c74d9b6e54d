/*
 * weftd/shell/pipeline.h - the `| include PATTERN` stages at the end of a command.
 *
 * The first bar ends the command. After that, a bar starts a stage only if a space comes before
 * it, so `| include up|down` is one pattern. Quotes around a pattern protect its spaces and bars.
 */
#pragma once

#include "config/complete.h"
#include "proto/shell.pb-c.h"

#define PIPELINE_STAGE_LIMIT 16

struct pipeline {
	const char *command;
	bool json;
	Weft__ShellFilter **filters;
	size_t n_filters;
};

/* The line without its stages. */
const char *pipeline_command(struct arena *arena, const char *line);
/* False with a finding. */
bool pipeline_parse(struct arena *arena, const char *line, struct pipeline *pipeline,
		    struct findings *findings);
/* As config_complete(), for a line that has a bar. */
struct completions pipeline_complete(struct arena *arena, const char *line);
