#include "tests/support/test.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "lib/log.h"

/* Generous: it is there to end a hang, and sanitizers on a busy machine are slow. */
#define TIMEOUT_SECONDS 300

static Suite *suite;
static TCase *current_case;
static const char *current_file;
static int skipped;

const char *corpus_path(const char *relative)
{
	static char path[PATH_MAX];
	const char *corpus = getenv("WEFT_CORPUS");

	snprintf(path, sizeof(path), "%s/%s", corpus ? corpus : "../shared/real", relative);
	return path;
}

static void start_case(const char *file)
{
	/* check keeps the pointer, so the name must last. */
	static char names[256][64];
	static size_t count;
	const char *base = basename(file);
	char *name = names[count++ % ARRAY_SIZE(names)];

	snprintf(name, sizeof(names[0]), "%.*s", (int)strcspn(base, "."), base);
	if (!suite)
		suite = suite_create("weft");
	current_file = file;
	current_case = tcase_create(name);
	tcase_set_timeout(current_case, TIMEOUT_SECONDS);
	suite_add_tcase(suite, current_case);
}

void test_register(const char *file, const TTest *test, int count, bool needs_corpus)
{
	if (!current_file || strcmp(file, current_file) != 0)
		start_case(file);
	if (needs_corpus && access(corpus_path(""), R_OK) != 0)
		test_skip(test, "there is no corpus at $WEFT_CORPUS");
	else
		tcase_add_loop_test(current_case, test, 0, count);
}

void test_skip(const TTest *test, const char *reason)
{
	printf("SKIPPED %s: %s\n", test->name, reason);
	skipped++;
}

int main(void)
{
	SRunner *runner = srunner_create(suite);

	if (getenv("WEFT_TEST_LOG"))
		log_open("test", LEVEL_DEBUG);
	fflush(stdout);
	srunner_run_all(runner, CK_ENV);

	int failed = srunner_ntests_failed(runner);

	printf("%d passed, %d failed, %d skipped\n", srunner_ntests_run(runner) - failed, failed,
	       skipped);
	srunner_free(runner);
	return failed > 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
