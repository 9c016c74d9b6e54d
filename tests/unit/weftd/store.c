/*
 * A limit on the size of files stands in for a kill, or a full disk, at a chosen byte.
 */
#include "weftd/store.h"

#include <errno.h>
#include <ftw.h>
#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/file.h"
#include "tests/support/test.h"

#define OLD	 "!Saved first\nhostname old\nvlan 10\n"
#define NEW_TEXT "!Saved again\nhostname newer\nvlan 20\nvlan 30\n"

static const struct options options = { .config_path = "weft.conf", .run_directory = "." };
static const struct text new_text = { .bytes = NEW_TEXT, .length = sizeof(NEW_TEXT) - 1 };
static char directory[] = "/tmp/weft-store-XXXXXX";

static void put(const char *path, const char *text)
{
	ck_assert(file_replace(path, text, strlen(text)));
}

static void enter_directory(void)
{
	strcpy(strchr(directory, '\0') - 6, "XXXXXX");
	ck_assert(mkdtemp(directory) && chdir(directory) == 0);
	put(options.config_path, OLD);
}

static int remove_entry(const char *path, UNUSED const struct stat *status, UNUSED int type,
			UNUSED struct FTW *place)
{
	return remove(path);
}

static void leave_directory(void)
{
	ck_assert_int_eq(nftw(directory, remove_entry, 4, FTW_DEPTH | FTW_PHYS), 0);
}

static void expect_startup(const char *expected)
{
	struct text contents = { 0 };

	ck_assert(store_read_startup(&options, &contents));
	ck_assert_str_eq(text_string(&contents), expected);
	text_free(&contents);
}

static bool save(void)
{
	return store_write_startup(&options, &new_text);
}

static bool overwrite(void)
{
	return file_overwrite(options.config_path, new_text.bytes, new_text.length);
}

static void die(UNUSED int number)
{
	raise(SIGKILL);
}

/* The wait status of a process that can write only so far into any file. */
static int cut_short(bool (*write_file)(void), size_t bytes, sighandler_t at_the_limit)
{
	int status = 0;
	pid_t child = fork();

	if (child == 0) {
		signal(SIGXFSZ, at_the_limit);
		setrlimit(RLIMIT_FSIZE, &(struct rlimit){ bytes, bytes });
		_exit(!write_file());
	}
	waitpid(child, &status, 0);
	return status;
}

TEST(a_kill_or_a_full_disk_at_any_byte_leaves_the_old_file)
{
	enter_directory();
	for (size_t bytes = 0; bytes < new_text.length; bytes++) {
		ck_assert(WIFSIGNALED(cut_short(save, bytes, die)));
		expect_startup(OLD);
		ck_assert_int_eq(WEXITSTATUS(cut_short(save, bytes, SIG_IGN)), 1);
		expect_startup(OLD);
		ck_assert_int_eq(WEXITSTATUS(cut_short(overwrite, bytes, SIG_IGN)), 1);
		expect_startup(OLD);
	}
	ck_assert(save());
	expect_startup(NEW_TEXT);
	leave_directory();
}

TEST(a_file_torn_at_any_byte_is_completed_from_the_journal)
{
	const char *longer = OLD "vlan 11\nvlan 12\nvlan 13\n";

	enter_directory();
	for (size_t bytes = 0; bytes <= new_text.length; bytes++) {
		char *torn = xasprintf("%.*s%s", (int)bytes, NEW_TEXT, longer + bytes);
		/* Until the first line is whole, only that comment has changed. */
		const char *expected = bytes >= strcspn(NEW_TEXT, "\n") ? NEW_TEXT : torn;

		put("weft.conf.journal", NEW_TEXT);
		put(options.config_path, torn);
		expect_startup(expected);
		ck_assert_int_eq(access("weft.conf.journal", F_OK), -1);
		expect_startup(expected);
		free(torn);
	}
	leave_directory();
}

TEST(saving_follows_a_link_and_makes_the_file_private)
{
	struct stat status;

	enter_directory();
	ck_assert(rename("weft.conf", "real") == 0 && symlink("real", "weft.conf") == 0);
	ck_assert_int_eq(chmod("real", 0644), 0);
	ck_assert(save());
	ck_assert(lstat("weft.conf", &status) == 0 && S_ISLNK(status.st_mode));
	ck_assert(stat("real", &status) == 0 && (status.st_mode & ALLPERMS) == 0600);
	expect_startup(NEW_TEXT);
	leave_directory();
}

TEST(checkpoints_stay_in_their_directory_and_within_their_limit)
{
	static const char *const bad_names[] = { "", ".", "..", "../weft.conf", "a/b", ".a", "a~" };
	struct text contents = { 0 };
	char name[16];

	enter_directory();
	for (int i = 0; i < CHECKPOINT_LIMIT; i++) {
		snprintf(name, sizeof(name), "c%d", i);
		ck_assert(store_write_checkpoint(&options, name, &new_text));
	}
	ck_assert(!store_write_checkpoint(&options, "more", &new_text) && errno == EMLINK);
	ck_assert(store_remove_checkpoint(&options, "c1"));
	ck_assert(!store_write_checkpoint(&options, "c0", &new_text) && errno == EEXIST);
	for (size_t i = 0; i < ARRAY_SIZE(bad_names); i++) {
		ck_assert(!store_write_checkpoint(&options, bad_names[i], &new_text));
		ck_assert(!store_read_checkpoint(&options, bad_names[i], &contents));
		ck_assert(!store_remove_checkpoint(&options, bad_names[i]));
	}
	expect_startup(OLD);
	leave_directory();
}

/* Each release adds a file that it has saved to saved/, and none is ever changed. */
TEST(what_any_release_saved_still_loads)
{
	char *pattern = xasprintf("%s/tests/unit/weftd/saved/*.conf", getenv("WEFT_SOURCE") ?: ".");
	glob_t files;

	ck_assert_int_eq(glob(pattern, 0, NULL, &files), 0);
	for (size_t i = 0; i < files.gl_pathc; i++) {
		struct findings findings = { 0 };
		struct text contents = { 0 };

		ck_assert(file_read(files.gl_pathv[i], CONFIG_FILE_LIMIT, &contents));

		Weft__Config *config =
			config_load(contents.bytes, contents.length, &findings, NULL);

		ck_assert_msg(config && !findings.list.count, "%s", files.gl_pathv[i]);
		ck_assert_str_eq(config->hostname, "leaf1");
		config_free(config);
		text_free(&contents);
	}
	globfree(&files);
	free(pattern);
}
