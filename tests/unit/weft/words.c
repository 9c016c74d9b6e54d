/*
 * tests/unit/weft/words.c - commands and variables in topology files.
 */
#include "weft/lab/words.h"

#include "lib/text.h"
#include "tests/support/test.h"

static const struct {
	const char *command;
	const char *words; /* Each in brackets; NULL if the command is refused. */
} splits[] = {
	{ "", "" },
	{ "  a b\tc ", "[a][b][c]" },
	{ "sh -c 'echo \"a\" \\ > b'", "[sh][-c][echo \"a\" \\ > b]" },
	{ "a\"b c\"d '' e\\ f \"\\\"\"", "[ab cd][][e f][\"]" },
	{ "ls * $(id) \\", "[ls][*][$(id)][\\]" },
	{ "echo 'open", NULL },
};

TEST_LOOP(commands_split_into_words, ARRAY_SIZE(splits))
{
	struct arena arena = { 0 };
	struct text joined = { 0 };
	char **words = words_split(&arena, splits[_i].command);

	for (char **word = words; word && *word; word++)
		text_printf(&joined, "[%s]", *word);
	ck_assert_pstr_eq(words ? text_string(&joined) : NULL, splits[_i].words);
	text_free(&joined);
	arena_free(&arena);
}

static const char *const expansions[][2] = {
	{ "$SET/${SET}x", "yes/yesx" },
	{ "${SET:-no} ${UNSET:-a b} ${EMPTY:=c}", "yes a b c" },
	{ "$UNSET ${UNSET} [$EMPTY]", "$UNSET ${UNSET} []" },
	{ "$$SET $! ${SET ${SET%s} $", "$SET $! ${SET ${SET%s} $" },
};

TEST_LOOP(variables_expand, ARRAY_SIZE(expansions))
{
	struct arena arena = { 0 };

	setenv("SET", "yes", true);
	setenv("EMPTY", "", true);
	unsetenv("UNSET");
	ck_assert_str_eq(words_expand(&arena, expansions[_i][0]), expansions[_i][1]);
	arena_free(&arena);
}
