#include "weftd/store.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "lib/file.h"
#include "lib/log.h"
#include "lib/message.h"

#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_."

struct path {
	char text[PATH_MAX + STORE_NAME_LIMIT];
};

struct time_text {
	char text[32];
};

static struct time_text time_format(time_t seconds)
{
	struct time_text result = { "" };
	struct tm parts;

	if (gmtime_r(&seconds, &parts))
		strftime(result.text, sizeof(result.text), "%FT%T", &parts);
	return result;
}

/* One that is too long for the buffer is still too long for the kernel when cut short. */
static struct path path_join(const char *start, const char *end)
{
	struct path path;

	if (snprintf(path.text, sizeof(path.text), "%s%s", start, end) < 0)
		path.text[0] = '\0';
	return path;
}

void store_format(const Weft__Config *config, microseconds wall_time, struct text *out)
{
	text_printf(out, "!Saved at %s.%06dZ by " PACKAGE_STRING "\n",
		    time_format(wall_time / SECONDS(1)).text, (int)(wall_time % SECONDS(1)));
	config_print(config, out);
}

/* A container's /etc may be read-only around the one file that is mounted there. */
static struct path journal_path(const struct options *options)
{
	char *directory = xstrdup(options->config_path);
	char *slash = strrchr(directory, '/');

	if (slash)
		slash[1] = '\0';

	bool writable = access(slash ? directory : ".", W_OK) == 0;

	free(directory);
	return writable ? path_join(options->config_path, ".journal")
			: path_join(options->run_directory, "/startup.journal");
}

/*
 * A torn file starts with the journal's first line. Any other was never touched, or has been
 * replaced by its owner since.
 */
static void replay_journal(const struct options *options, struct text *contents)
{
	struct path path = journal_path(options);
	struct text journal = { 0 };

	if (file_read(path.text, CONFIG_FILE_LIMIT, &journal)) {
		size_t first_line = strcspn(text_string(&journal), "\n") + 1;
		bool torn = strncmp(text_string(contents), text_string(&journal), first_line) == 0;

		if (torn) {
			log_warning("save-resumed", "completing an interrupted save of %s",
				    options->config_path);
			text_truncate(contents, 0);
			text_append_bytes(contents, journal.bytes, journal.length);
		}
		if (!torn || file_overwrite(options->config_path, journal.bytes, journal.length))
			unlink(path.text);
	}
	text_free(&journal);
}

bool store_read_startup(const struct options *options, struct text *contents)
{
	if (!file_read(options->config_path, CONFIG_FILE_LIMIT, contents))
		return false;
	replay_journal(options, contents);
	return true;
}

bool store_write_startup(const struct options *options, const struct text *contents)
{
	if (file_replace(options->config_path, contents->bytes, contents->length))
		return true;
	if (errno != EBUSY && errno != EROFS && errno != EACCES)
		return false;

	struct path journal = journal_path(options);

	/* After a failure the journal stays: reading decides whether the file needs it. */
	return file_replace(journal.text, contents->bytes, contents->length) &&
	       file_overwrite(options->config_path, contents->bytes, contents->length) &&
	       unlink(journal.text) == 0;
}

bool store_keep_original(const struct options *options)
{
	struct text contents = { 0 };
	bool kept = store_read_startup(options, &contents) &&
		    file_replace(path_join(options->config_path, ".original").text, contents.bytes,
				 contents.length);

	text_free(&contents);
	return kept;
}

bool store_name_is_valid(const char *name)
{
	size_t length = strspn(name, NAME_CHARACTERS);

	return length > 0 && length <= STORE_NAME_LIMIT && !name[length] && name[0] != '.';
}

static struct path checkpoint_directory(const struct options *options)
{
	return path_join(options->config_path, ".checkpoints/");
}

static bool find_checkpoint(const struct options *options, const char *name, struct path *path)
{
	*path = path_join(checkpoint_directory(options).text, name);
	errno = EINVAL;
	return store_name_is_valid(name);
}

bool store_read_checkpoint(const struct options *options, const char *name, struct text *contents)
{
	struct path path;

	return find_checkpoint(options, name, &path) &&
	       file_read(path.text, CONFIG_FILE_LIMIT, contents);
}

bool store_write_checkpoint(const struct options *options, const char *name,
			    const struct text *contents)
{
	struct arena arena = { 0 };
	size_t count = store_list_checkpoints(options, &arena)->n_checkpoints;
	struct path path;

	arena_free(&arena);
	if (!find_checkpoint(options, name, &path))
		return false;
	if (access(path.text, F_OK) == 0 || count >= CHECKPOINT_LIMIT) {
		errno = count >= CHECKPOINT_LIMIT ? EMLINK : EEXIST;
		return false;
	}
	if (mkdir(checkpoint_directory(options).text, 0700) < 0 && errno != EEXIST)
		return false;
	return file_replace(path.text, contents->bytes, contents->length);
}

bool store_remove_checkpoint(const struct options *options, const char *name)
{
	struct path path;

	return find_checkpoint(options, name, &path) && unlink(path.text) == 0;
}

Weft__ShowCheckpoints *store_list_checkpoints(const struct options *options, struct arena *arena)
{
	Weft__ShowCheckpoints *list = message_new(arena, &weft__show_checkpoints__descriptor);
	struct dirent **entries = NULL;
	int count = scandir(checkpoint_directory(options).text, &entries, NULL, versionsort);

	for (int i = 0; i < count; i++) {
		struct stat status;
		struct path path;

		if (find_checkpoint(options, entries[i]->d_name, &path) &&
		    stat(path.text, &status) == 0) {
			Weft__ShowCheckpoints__Checkpoint *row =
				message_new(arena, &weft__show_checkpoints__checkpoint__descriptor);

			row->name = arena_string(arena, entries[i]->d_name);
			row->created =
				arena_printf(arena, "%sZ", time_format(status.st_mtime).text);
			row->bytes = status.st_size;
			MESSAGE_APPEND(arena, list, checkpoints, row);
		}
		free(entries[i]);
	}
	free(entries);
	return list;
}
