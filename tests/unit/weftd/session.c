#include "weftd/session.h"

#include <stdio.h>
#include <string.h>

#include "tests/support/test.h"

static Weft__Config *load(const char *text)
{
	struct findings findings = { 0 };
	Weft__Config *config = config_load(text, strlen(text), &findings, NULL);

	ck_assert(config && !findings.list.count);
	return config;
}

static enum line_class type(struct session *session, struct mode_stack *modes, const char *line)
{
	struct findings findings = { 0 };
	enum line_class class = session_add_line(session, modes, line, &findings);

	findings_free(&findings);
	return class;
}

TEST(lines_are_replayed_on_what_runs_at_the_commit)
{
	Weft__Config *at_first = load("vlan 10\n name same\n");
	Weft__Config *later = load("vlan 10\n name other\nvlan 30\n");
	struct sessions *sessions = sessions_new();
	struct mode_stack *modes = mode_stack_new();
	struct text refusal = { 0 };
	struct session *session = session_open(sessions, "one", at_first, &refusal);

	ck_assert_int_eq(type(session, modes, "vlan 10"), LINE_APPLIED);
	ck_assert_int_eq(type(session, modes, "name same"), LINE_APPLIED);
	ck_assert_int_eq(type(session, modes, "vlan 5000"), LINE_ERROR);
	ck_assert_int_eq(type(session, modes, "vlan 20"), LINE_APPLIED);

	Weft__Config *result = session_replay(session, later, &refusal);

	ck_assert_uint_eq(result->n_vlans, 3);
	ck_assert_str_eq(result->vlans[0]->name, "same");
	config_free(result);
	config_free(later);
	config_free(at_first);
	mode_stack_free(modes);
	sessions_free(sessions);
}

TEST(sessions_are_limited_and_open_to_one_shell)
{
	struct sessions *sessions = sessions_new();
	Weft__Config *running = config_new();
	struct text refusal = { 0 };
	char name[16];

	ck_assert(!session_open(sessions, "a/b", running, &refusal));
	for (int i = 0; i < SESSION_LIMIT; i++) {
		snprintf(name, sizeof(name), "s%d", i);
		ck_assert(session_open(sessions, name, running, &refusal));
	}
	ck_assert(!session_open(sessions, "one-more", running, &refusal));
	ck_assert(!session_open(sessions, "s0", running, &refusal));
	session_find(sessions, "s0")->is_open = false;
	ck_assert(session_open(sessions, "s0", running, &refusal));
	text_free(&refusal);
	config_free(running);
	sessions_free(sessions);
}
