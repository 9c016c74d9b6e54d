#include "weftd/session.h"

#include <string.h>

#include "config/secret.h"
#include "weftd/store.h"

struct sessions *sessions_new(void)
{
	struct sessions *sessions = NEW(struct sessions);

	TAILQ_INIT(sessions);
	return sessions;
}

void sessions_free(struct sessions *sessions)
{
	while (!TAILQ_EMPTY(sessions))
		session_discard(sessions, TAILQ_FIRST(sessions));
	free(sessions);
}

struct session *session_find(const struct sessions *sessions, const char *name)
{
	struct session *session;

	TAILQ_FOREACH(session, sessions, link)
		if (strcmp(session->name, name) == 0)
			break;
	return session;
}

static struct session *session_create(struct sessions *sessions, const char *name,
				      const Weft__Config *running, struct text *refusal)
{
	struct session *session;
	size_t count = 0;

	TAILQ_FOREACH(session, sessions, link)
		count++;
	if (count >= SESSION_LIMIT) {
		text_printf(refusal, "%% The limit is %d sessions; commit or abort one\n",
			    SESSION_LIMIT);
		return NULL;
	}
	if (!store_name_is_valid(name)) {
		text_append(refusal, "% A session's name has " STORE_NAME_RULE "\n");
		return NULL;
	}
	session = NEW(struct session);
	*session = (struct session){ .name = xstrdup(name), .draft = config_copy(running) };
	TAILQ_INSERT_TAIL(sessions, session, link);
	return session;
}

struct session *session_open(struct sessions *sessions, const char *name,
			     const Weft__Config *running, struct text *refusal)
{
	struct session *session = session_find(sessions, name);

	if (session && session->is_open) {
		text_printf(refusal, "%% Session %s is open in another shell\n", name);
		return NULL;
	}
	if (!session)
		session = session_create(sessions, name, running, refusal);
	if (session)
		session->is_open = true;
	return session;
}

void session_discard(struct sessions *sessions, struct session *session)
{
	TAILQ_REMOVE(sessions, session, link);
	VECTOR_FOR_EACH(line, &session->lines) {
		mode_stack_free(line->modes);
		free(line->text);
	}
	VECTOR_FREE(&session->lines);
	config_free(session->draft);
	free(session->name);
	free(session);
}

enum line_class session_add_line(struct session *session, struct mode_stack *modes,
				 const char *line, struct findings *findings)
{
	if (session->lines.count >= SESSION_LINE_LIMIT || session->bytes >= CONFIG_FILE_LIMIT) {
		findings_add(findings, LINE_ERROR, "A session holds at most %d lines and %zu MB",
			     SESSION_LINE_LIMIT, CONFIG_FILE_LIMIT >> 20);
		return LINE_ERROR;
	}

	struct mode_stack *typed_in = mode_stack_copy(modes);
	Weft__Config *draft = config_copy(session->draft);
	enum line_class class = config_apply_line(draft, modes, line, findings);

	if (class != LINE_APPLIED) {
		mode_stack_free(typed_in);
		config_free(draft);
		return class;
	}
	config_free(session->draft);
	session->draft = draft;
	session->bytes += strlen(line);
	VECTOR_APPEND(&session->lines, (struct session_line){ typed_in, xstrdup(line) });
	return class;
}

static bool replay_line(const struct session_line *line, Weft__Config *config, struct text *refusal)
{
	struct mode_stack *modes = mode_stack_copy(line->modes);
	struct findings findings = { 0 };
	bool applied = config_apply_line(config, modes, line->text, &findings) == LINE_APPLIED;

	if (!applied) {
		text_append(refusal, "% This line no longer fits the running configuration:\n");
		config_mask_secrets(line->text, refusal);
		text_append(refusal, "\n");
		findings_print_typed(&findings, 0, refusal);
	}
	findings_free(&findings);
	mode_stack_free(modes);
	return applied;
}

Weft__Config *session_replay(const struct session *session, const Weft__Config *running,
			     struct text *refusal)
{
	Weft__Config *config = config_copy(running);

	VECTOR_FOR_EACH(line, &session->lines) {
		if (!replay_line(line, config, refusal)) {
			config_free(config);
			return NULL;
		}
	}
	return config;
}
