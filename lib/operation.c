#include "lib/operation.h"

#include <string.h>

#include "lib/json.h"

struct progress {
	struct operation_run run;
	const struct operation *operation;
	struct arena request_arena;
	/* Used in turn, so that the previous part outlives the building of the next. */
	struct arena part_arenas[2];
	size_t parts;
	const ProtobufCMessage *previous;
	struct json_stream json;
};

const char *operation_argument(const struct operation_run *run, const char *name)
{
	for (size_t i = 0; i < run->request->n_arguments; i++)
		if (strcmp(run->request->arguments[i]->name, name) == 0)
			return run->request->arguments[i]->value;
	return NULL;
}

const ProtobufCMessage *operation_fail(struct operation_run *run, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	text_vprintf(&run->error, format, arguments);
	va_end(arguments);
	return NULL;
}

const struct operation *operation_find(const struct operation *table, const char *name)
{
	for (; table->name; table++)
		if (strcmp(table->name, name) == 0)
			return table;
	return NULL;
}

struct operation_run *operation_start(const struct operation *operation, void *subject,
				      const Weft__Operation *request)
{
	struct progress *progress = NEW(struct progress);

	progress->operation = operation;
	progress->run.subject = subject;
	progress->run.state = arena_allocate(&progress->request_arena, operation->state_size);
	progress->run.request = message_copy(&progress->request_arena, &request->base);
	return &progress->run;
}

static void render(struct progress *progress, const ProtobufCMessage *part, struct text *out)
{
	if (!progress->run.request->json) {
		if (progress->operation->print)
			progress->operation->print(out, part, progress->previous);
		return;
	}
	json_write_part(out, &progress->json, part, !progress->run.more);
	if (!progress->run.more)
		text_append(out, "\n");
}

bool operation_step(struct operation_run *run, struct text *out)
{
	struct progress *progress = CONTAINER_OF(run, struct progress, run);

	run->arena = &progress->part_arenas[progress->parts % 2];
	arena_reset(run->arena);
	run->more = false;

	const ProtobufCMessage *part = progress->operation->build(run);

	if (part) {
		render(progress, part, out);
		progress->previous = part;
		progress->parts++;
		return run->more;
	}
	if (run->more && run->error.length == 0)
		return true;
	/* A reader of JSON gets a whole document even when there was nothing, or nothing more. */
	if (run->request->json && run->error.length == 0)
		text_append(out, progress->json.opened ? "]}\n" : "{}\n");
	return false;
}

void operation_end(struct operation_run *run)
{
	struct progress *progress = CONTAINER_OF(run, struct progress, run);

	if (progress->operation->release)
		progress->operation->release(run->state);
	text_free(&run->error);
	arena_free(&progress->request_arena);
	arena_free(&progress->part_arenas[0]);
	arena_free(&progress->part_arenas[1]);
	free(progress);
}
