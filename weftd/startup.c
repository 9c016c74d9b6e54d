#include "weftd/startup.h"

#include <errno.h>
#include <string.h>

#include "lib/fault.h"
#include "lib/log.h"
#include "weftd/store.h"
#include "weftd/trial.h"

#define LINES_SKIPPED "lines-skipped"

struct startup {
	struct weftd *weftd;
	struct text skipped;
	bool file_has_skipped_lines;
};

struct load {
	struct change change;
	struct startup *startup;
	struct findings findings;
	struct line_counts counts;
	startup_loaded *loaded;
	void *context;
};

struct startup *startup_new(struct weftd *weftd)
{
	struct startup *startup = NEW(struct startup);

	startup->weftd = weftd;
	return startup;
}

void startup_free(struct startup *startup)
{
	text_free(&startup->skipped);
	free(startup);
}

Weft__Config *startup_parse(const struct options *options, struct findings *findings,
			    struct line_counts *counts, struct text *refusal)
{
	struct text contents = { 0 };
	Weft__Config *config = NULL;

	if (store_read_startup(options, &contents))
		config = config_load(text_string(&contents), contents.length, findings, counts);
	else if (errno == EFBIG)
		findings_add(findings, LINE_ERROR, "the file is larger than the limit of %zu MB",
			     CONFIG_FILE_LIMIT >> 20);
	else
		findings_add(findings, LINE_ERROR, "%s", strerror(errno));
	text_free(&contents);
	if (config && (options->lenient || !findings_refuse(findings)))
		return config;
	findings_print(findings, options->config_path, LINE_UNSUPPORTED, refusal);
	config_free(config);
	return NULL;
}

static Weft__Config *propose(struct change *change, UNUSED const Weft__Config *running,
			     struct text *refusal)
{
	struct load *load = CONTAINER_OF(change, struct load, change);
	struct weftd *weftd = load->startup->weftd;

	if (trial_forbids_changes(weftd->trial, refusal))
		return NULL;
	return startup_parse(&weftd->options, &load->findings, &load->counts, refusal);
}

static void remember_skipped_lines(struct startup *startup, const struct load *load)
{
	const struct findings *findings = &load->findings;
	const char *path = startup->weftd->options.config_path;

	text_free(&startup->skipped);
	findings_print(findings, path, LINE_IGNORED, &startup->skipped);
	/* A finding alone does not tell: a line that names something absent has one, but is kept.
	 */
	startup->file_has_skipped_lines =
		load->counts.of[LINE_IGNORED] || findings_refuse(findings);
	if (findings_refuse(findings))
		fault_raise(startup->weftd->bus, LINES_SKIPPED, path,
			    "%zu wrong and %zu unsupported; see show startup-config errors",
			    findings->counts[LINE_ERROR], findings->counts[LINE_UNSUPPORTED]);
	else
		fault_clear(startup->weftd->bus, LINES_SKIPPED, path);
}

static void finished(struct change *change, const char *refusal)
{
	struct load *load = CONTAINER_OF(change, struct load, change);

	if (!refusal)
		remember_skipped_lines(load->startup, load);
	load->loaded(load->context, refusal);
	findings_free(&load->findings);
	free(load);
}

void startup_load(struct startup *startup, startup_loaded *loaded, void *context)
{
	struct load *load = NEW(struct load);

	*load = (struct load){ .change = { .propose = propose, .finished = finished },
			       .startup = startup,
			       .loaded = loaded,
			       .context = context };
	supervisor_submit(startup->weftd->supervisor, &load->change);
}

const char *startup_skipped_lines(const struct startup *startup)
{
	return text_string(&startup->skipped);
}

static void keep_original(const struct options *options, struct text *remarks)
{
	text_append(remarks, "Lines that were ignored or skipped are not saved. ");
	if (store_keep_original(options))
		text_printf(remarks, "The old file is kept as %s.original\n", options->config_path);
	else
		text_printf(remarks, "The old file cannot be kept: %s\n", strerror(errno));
}

bool startup_save(struct startup *startup, struct text *remarks)
{
	struct weftd *weftd = startup->weftd;
	const char *path = weftd->options.config_path;
	struct text contents = { 0 };

	if (trial_forbids_changes(weftd->trial, remarks))
		return false;
	if (startup->file_has_skipped_lines)
		keep_original(&weftd->options, remarks);
	store_format(supervisor_running(weftd->supervisor),
		     clock_wall_time(loop_clock(weftd->loop)), &contents);

	bool saved = store_write_startup(&weftd->options, &contents);

	if (saved) {
		startup->file_has_skipped_lines = false;
		fault_clear(weftd->bus, LINES_SKIPPED, path);
		log_info("config-saved", "to %s", path);
	} else {
		text_printf(remarks, "%% Cannot save to %s: %s\n", path, strerror(errno));
	}
	text_free(&contents);
	return saved;
}
