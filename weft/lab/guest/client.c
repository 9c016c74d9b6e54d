/*
 * weft/lab/guest/client.c - a process outside that stands for a command, or a socket, inside.
 */
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <termios.h>
#include <unistd.h>

#include "weft/lab/guest/frame.h"
#include "weft/lab/guest/guest.h"
#include "weft/lab/report.h"

#define PROBE_LIMIT 120

static int take_signals(void)
{
	static const int passed_on[] = { SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2 };
	sigset_t set;

	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(passed_on); i++)
		sigaddset(&set, passed_on[i]);
	sigprocmask(SIG_BLOCK, &set, NULL);
	return signalfd(-1, &set, SFD_CLOEXEC);
}

static void pass_signal_on(int connection, int signals)
{
	struct signalfd_siginfo caught;

	if (read(signals, &caught, sizeof(caught)) == sizeof(caught))
		frame_send(connection, FRAME_SIGNAL, &(uint8_t){ caught.ssi_signo }, 1);
}

/* A guest that stops says no goodbye. The machine then refuses these probes in its name. */
static void keep_probing(int connection)
{
	setsockopt(connection, IPPROTO_TCP, TCP_KEEPIDLE, &(int){ 1 }, sizeof(int));
	setsockopt(connection, IPPROTO_TCP, TCP_KEEPINTVL, &(int){ 1 }, sizeof(int));
	setsockopt(connection, IPPROTO_TCP, TCP_KEEPCNT, &(int){ PROBE_LIMIT }, sizeof(int));
	setsockopt(connection, SOL_SOCKET, SO_KEEPALIVE, &(int){ 1 }, sizeof(int));
}

/* Returns the command's status, or -1 if the guest went away. */
static int relay(int connection)
{
	struct guest_frame frame;
	int signals = take_signals();
	int input = STDIN_FILENO;

	keep_probing(connection);
	for (;;) {
		/* Input waits for room, or we could block while the command waits to be heard. */
		bool has_room = poll(&(struct pollfd){ connection, POLLOUT, 0 }, 1, 0) > 0;
		struct pollfd watched[] = { { connection, POLLIN | (has_room ? 0 : POLLOUT), 0 },
					    { has_room ? input : -1, POLLIN, 0 },
					    { signals, POLLIN, 0 } };

		poll(watched, ARRAY_SIZE(watched), -1);
		if (watched[2].revents)
			pass_signal_on(connection, signals);
		if (watched[1].revents && !frame_send_from(connection, FRAME_INPUT, input)) {
			frame_send_string(connection, FRAME_INPUT, "");
			input = -1;
		}
		if (!(watched[0].revents & ~POLLOUT))
			continue;
		if (!frame_receive(connection, &frame))
			return -1;
		if (frame.type == FRAME_EXIT)
			return (uint8_t)frame.bytes[0];
		frame_write_to(frame.type == FRAME_ERROR ? STDERR_FILENO : STDOUT_FILENO, &frame);
	}
}

static int relay_terminal(int connection)
{
	struct termios before, raw;

	tcgetattr(STDIN_FILENO, &before);
	raw = before;
	cfmakeraw(&raw);
	tcsetattr(STDIN_FILENO, TCSADRAIN, &raw);
	int status = relay(connection);

	tcsetattr(STDIN_FILENO, TCSADRAIN, &before);
	return status;
}

static void send_surroundings(int connection)
{
	char directory[PATH_MAX];

	for (char **variable = environ; *variable; variable++)
		frame_send_string(connection, FRAME_VARIABLE, *variable);
	if (getcwd(directory, sizeof(directory)))
		frame_send_string(connection, FRAME_DIRECTORY, directory);
}

int guest_execute(const char *const *words)
{
	int connection =
		access(GUEST_SHARED "/ready", F_OK) == 0 ? frame_connect(GUEST_INNER_ADDRESS) : -1;
	struct winsize size;
	bool on_terminal = isatty(STDIN_FILENO) && ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0;
	int status = -1;

	if (connection >= 0) {
		send_surroundings(connection);
		while (*words)
			frame_send_string(connection, FRAME_WORD, *words++);
		if (on_terminal)
			frame_send(connection, FRAME_TERMINAL, &size, sizeof(size));
		frame_send_string(connection, FRAME_RUN, "");
		status = on_terminal ? relay_terminal(connection) : relay(connection);
		close(connection);
	}
	if (status >= 0)
		return status;
	fail("the guest is not running");
	return EXIT_FAILURE;
}

static _Noreturn void forward_connections(int listener, const char *path)
{
	signal(SIGCHLD, SIG_IGN);
	for (int client; (client = accept(listener, NULL, NULL)) >= 0; close(client)) {
		if (fork() != 0)
			continue;
		int connection = frame_connect(GUEST_INNER_ADDRESS);

		dup2(client, STDIN_FILENO);
		dup2(client, STDOUT_FILENO);
		if (frame_send_string(connection, FRAME_CONNECT, path))
			relay(connection);
		break;
	}
	_exit(EXIT_SUCCESS);
}

bool guest_forward_socket(const char *path)
{
	struct sockaddr_un name = { .sun_family = AF_UNIX };
	int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

	strncpy(name.sun_path, path, sizeof(name.sun_path) - 1);
	if (listener < 0 || bind(listener, (struct sockaddr *)&name, sizeof(name)) < 0 ||
	    listen(listener, SOMAXCONN) < 0)
		return fail_errno("cannot listen on %s", path);
	pid_t child = fork();

	if (child == 0)
		forward_connections(listener, path);
	close(listener);
	return child > 0 || fail_errno("cannot fork");
}
