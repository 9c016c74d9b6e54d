/*
 * weft/lab/guest/session.c - inside a guest: one client's command, or its Unix socket.
 */
#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <string.h>
#include <sys/pidfd.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "weft/lab/guest/frame.h"
#include "weft/lab/guest/guest.h"
#include "weft/lab/node.h"

#define STATUS_SIGNALLED 128 /* As a shell reports it, with the signal's number added. */

struct session {
	int connection;
	VECTOR(const char *) words;
	struct winsize terminal;
	bool has_terminal;
	/* Each is -1 if there is none, or no more. */
	int process;
	int input;
	int outputs[2];
};

static const enum frame_type output_types[] = { FRAME_OUTPUT, FRAME_ERROR };

static _Noreturn void become_command(struct session *session)
{
	signal(SIGPIPE, SIG_DFL);
	VECTOR_APPEND(&session->words, NULL);
	_exit(node_replace_process(session->words.items));
}

static pid_t start_on_terminal(struct session *session)
{
	pid_t child = forkpty(&session->input, NULL, NULL, &session->terminal);

	if (child == 0)
		become_command(session);
	session->outputs[0] = dup(session->input);
	return child;
}

static pid_t start_on_pipes(struct session *session)
{
	int pipes[3][2];

	for (int stream = 0; stream < 3; stream++)
		if (pipe2(pipes[stream], O_CLOEXEC) < 0)
			return -1;
	pid_t child = fork();

	for (int stream = 0; stream < 3; stream++) {
		int its_end = pipes[stream][stream != STDIN_FILENO];

		if (child == 0)
			dup2(its_end, stream);
		close(its_end);
	}
	if (child == 0)
		become_command(session);
	session->input = pipes[STDIN_FILENO][1];
	session->outputs[0] = pipes[STDOUT_FILENO][0];
	session->outputs[1] = pipes[STDERR_FILENO][0];
	return child;
}

static bool start_command(struct session *session)
{
	pid_t child = session->has_terminal ? start_on_terminal(session) : start_on_pipes(session);

	session->process = pidfd_open(child, 0);
	return session->process >= 0;
}

static bool connect_socket(struct session *session, const char *path)
{
	struct sockaddr_un name = { .sun_family = AF_UNIX };

	memcpy(name.sun_path, path, strnlen(path, sizeof(name.sun_path) - 1));
	session->input = socket(AF_UNIX, SOCK_STREAM, 0);
	session->outputs[0] = dup(session->input);
	return connect(session->input, (struct sockaddr *)&name, sizeof(name)) == 0;
}

/* The strings are never freed: they end with the process. */
static bool take_request(struct session *session)
{
	struct guest_frame frame;
	struct text string = { 0 };

	clearenv();
	setenv("TZ", ":/etc/localtime", true); /* Or each use of the clock looks at that file. */
	while (frame_receive(session->connection, &frame)) {
		text_append(&string, frame.bytes);
		switch (frame.type) {
		case FRAME_PART:
			continue;
		case FRAME_WORD:
			VECTOR_APPEND(&session->words, xstrdup(text_string(&string)));
			break;
		case FRAME_VARIABLE:
			putenv(xstrdup(text_string(&string)));
			break;
		case FRAME_DIRECTORY:
			if (chdir(text_string(&string)) < 0 && chdir("/") < 0)
				return false;
			break;
		case FRAME_TERMINAL:
			memcpy(&session->terminal, frame.bytes, sizeof(session->terminal));
			session->has_terminal = true;
			break;
		case FRAME_CONNECT:
			return connect_socket(session, frame.bytes);
		default:
			return session->words.count && start_command(session);
		}
		text_truncate(&string, 0);
	}
	return false;
}

static void end_stream(int *descriptor)
{
	shutdown(*descriptor, SHUT_WR); /* If it is a socket. */
	close(*descriptor);
	*descriptor = -1;
}

/* False if the client has gone. */
static bool hear_client(struct session *session)
{
	struct guest_frame frame;

	if (!frame_receive(session->connection, &frame))
		return false;
	if (frame.type == FRAME_SIGNAL)
		pidfd_send_signal(session->process, frame.bytes[0], NULL, 0);
	else if (session->input >= 0 && (!frame.size || !frame_write_to(session->input, &frame)))
		end_stream(&session->input);
	return true;
}

/* Returns when the command has ended and all that it wrote is sent, or the client has gone. */
static void relay(struct session *session)
{
	while (session->process >= 0 || session->outputs[0] >= 0) {
		bool has_room = session->input < 0 ||
				poll(&(struct pollfd){ session->input, POLLOUT, 0 }, 1, 0) > 0;
		struct pollfd watched[] = {
			{ session->outputs[0], POLLIN, 0 },
			{ session->outputs[1], POLLIN, 0 },
			{ session->process, POLLIN, 0 },
			{ session->connection, has_room ? POLLIN : POLLRDHUP, 0 },
			{ has_room ? -1 : session->input, POLLOUT, 0 },
		};

		poll(watched, ARRAY_SIZE(watched), -1);
		/* Its last words may have come between the looks at its streams and at itself. */
		if (watched[2].revents && poll(watched, 2, 0) == 0)
			return;
		if (watched[3].revents && (!has_room || !hear_client(session)))
			return;
		for (size_t i = 0; i < ARRAY_SIZE(output_types); i++)
			if (watched[i].revents &&
			    !frame_send_from(session->connection, output_types[i], watched[i].fd))
				end_stream(&session->outputs[i]);
	}
}

/* What a command left in the background writes to the console, which is the node's log. */
static void log_the_rest(int output)
{
	char block[FRAME_LIMIT];
	ssize_t size;

	if (output < 0 || poll(&(struct pollfd){ output, 0, 0 }, 1, 0) > 0 || fork() != 0)
		return;
	while ((size = read(output, block, sizeof(block))) > 0 &&
	       write(STDOUT_FILENO, block, size) == size)
		continue;
	_exit(EXIT_SUCCESS);
}

void guest_session(int connection)
{
	struct session session = { connection, .process = -1, .input = -1, .outputs = { -1, -1 } };
	struct guest_frame unread;
	int status = 0;

	signal(SIGCHLD, SIG_DFL);
	signal(SIGPIPE, SIG_IGN);
	if (!take_request(&session))
		return;
	relay(&session);
	pidfd_send_signal(session.process, SIGKILL, NULL, 0);
	wait(&status);
	uint8_t code =
		WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SIGNALLED + WTERMSIG(status);

	frame_send(connection, FRAME_EXIT, &code, 1);
	/* To close with input unread would reset the connection, and lose what we have sent. */
	while (frame_receive(connection, &unread))
		continue;
	close(connection);
	log_the_rest(session.outputs[0]);
	log_the_rest(session.outputs[1]);
}
