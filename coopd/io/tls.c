#include "coopd/io/tls.h"

#include <bsd/sys/queue.h>
#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>
#include <event2/listener.h>
#include <openssl/err.h>
#include <unistd.h>

#include "coopd/io/credentials.h"
#include "lib/coop_role.h"
#include "lib/fault.h"
#include "lib/inet_socket.h"
#include "lib/log.h"

#define UNSENT_LIMIT (256U << 10)
#define READ_SIZE    (64U << 10)
/* Callers that have not yet proved who they are. A new one displaces the oldest. */
#define STRANGER_LIMIT	  512
#define STRANGER_PATIENCE SECONDS(5)
#define REVIEW_INTERVAL	  SECONDS(5)

struct tls_socket {
	TAILQ_ENTRY(tls_socket) link;
	struct coop_tls *tls;
	struct bufferevent *stream;
	struct ip_address peer;
	struct coop_session *session; /* NULL for a stranger. */
	bool authenticated;
	struct timer patience;
};

TAILQ_HEAD(tls_sockets, tls_socket);

struct coop_tls {
	struct loop *loop;
	struct bus *bus;
	struct coop *coop;
	const Weft__Config *config;
	struct coop_credentials *credentials;
	struct evconnlistener *listener;
	struct ip_address listening;
	struct tls_sockets sockets;
	struct tls_sockets strangers;
	size_t stranger_count;
	struct timer review;
};

static void unlink_socket(struct tls_socket *socket)
{
	struct coop_tls *tls = socket->tls;

	TAILQ_REMOVE(socket->session ? &tls->sockets : &tls->strangers, socket, link);
	tls->stranger_count -= !socket->session;
	timer_stop(&socket->patience);
}

static void close_socket(void *handle)
{
	struct tls_socket *socket = handle;
	struct evbuffer *unsent = bufferevent_get_output(socket->stream);

	/* A goodbye is written as far as the kernel takes it at once. */
	if (socket->authenticated && evbuffer_get_length(unsent) > 0)
		SSL_write(bufferevent_openssl_get_ssl(socket->stream), evbuffer_pullup(unsent, -1),
			  evbuffer_get_length(unsent));
	unlink_socket(socket);
	bufferevent_free(socket->stream);
	free(socket);
}

static void fail(struct tls_socket *socket, const char *reason)
{
	if (socket->session) {
		bufferevent_disable(socket->stream, EV_READ | EV_WRITE);
		coop_closed(socket->session, reason);
		return;
	}
	log_debug("stranger-refused", "%s: %s", ip_format(&socket->peer).text, reason);
	coop_count_stranger(socket->tls->coop);
	close_socket(socket);
}

static void lose_patience(struct timer *timer)
{
	fail(CONTAINER_OF(timer, struct tls_socket, patience), "the handshake takes too long");
}

static bool is_vouched_for(const struct tls_socket *socket)
{
	return coop_credentials_vouch(socket->tls->credentials,
				      bufferevent_openssl_get_ssl(socket->stream));
}

static void shook_hands(struct tls_socket *socket)
{
	if (!is_vouched_for(socket)) {
		fail(socket, "the peer has no key and no certificate of ours");
		return;
	}
	if (!socket->session) {
		struct coop_session *session =
			coop_accept(socket->tls->coop, socket, &socket->peer);

		if (!session) {
			close_socket(socket);
			return;
		}
		unlink_socket(socket);
		socket->session = session;
		TAILQ_INSERT_TAIL(&socket->tls->sockets, socket, link);
	}
	socket->authenticated = true;
	coop_connected(socket->session);
}

static void on_event(struct bufferevent *stream, short events, void *context)
{
	char reason[96] = "closed by the peer";
	int system_error = errno;
	unsigned long error;

	if (events & BEV_EVENT_CONNECTED) {
		shook_hands(context);
		return;
	}
	if (events & BEV_EVENT_ERROR && system_error)
		snprintf(reason, sizeof(reason), "%s", strerror(system_error));
	while ((error = bufferevent_get_openssl_error(stream)))
		if (ERR_GET_LIB(error) == ERR_LIB_SSL)
			snprintf(reason, sizeof(reason), "TLS, so check the keys: %s",
				 coop_tls_error(error));
	fail(context, reason);
}

static void on_readable(struct bufferevent *stream, void *context)
{
	struct tls_socket *socket = context;
	uint8_t bytes[READ_SIZE];
	size_t size;

	while (socket->authenticated && (size = bufferevent_read(stream, bytes, sizeof(bytes))) > 0)
		coop_received(socket->session, bytes, size);
}

static void on_drained(struct bufferevent *stream UNUSED, void *context)
{
	struct tls_socket *socket = context;

	if (socket->authenticated)
		coop_writable(socket->session);
}

static size_t send_bytes(void *handle, const void *bytes, size_t size)
{
	struct tls_socket *socket = handle;

	if (evbuffer_get_length(bufferevent_get_output(socket->stream)) >= UNSENT_LIMIT)
		return 0;
	return bufferevent_write(socket->stream, bytes, size) == 0 ? size : 0;
}

static struct tls_socket *socket_new(struct coop_tls *tls, int descriptor,
				     const struct ip_address *peer,
				     enum bufferevent_ssl_state state)
{
	struct tls_socket *socket = NEW(struct tls_socket);

	socket_tune_session(descriptor);
	socket->tls = tls;
	socket->peer = *peer;
	socket->stream = must_allocate(bufferevent_openssl_socket_new(
		loop_base(tls->loop), descriptor, coop_credentials_begin(tls->credentials, peer),
		state, BEV_OPT_CLOSE_ON_FREE | BEV_OPT_DEFER_CALLBACKS));
	timer_init(&socket->patience, loop_clock(tls->loop), lose_patience);
	bufferevent_setcb(socket->stream, on_readable, on_drained, on_event, socket);
	bufferevent_enable(socket->stream, EV_READ | EV_WRITE);
	return socket;
}

static void *dial(void *context, struct coop_session *session, const struct ip_address *source,
		  const struct ip_address *destination)
{
	struct coop_tls *tls = context;
	union socket_address local = socket_address_make(source, 0, 0);
	union socket_address remote = socket_address_make(destination, COOP_PORT, 0);
	int descriptor =
		socket(remote.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (descriptor < 0)
		return NULL;
	if (bind(descriptor, &local.any, sizeof(local)) < 0 ||
	    (connect(descriptor, &remote.any, sizeof(remote)) < 0 && errno != EINPROGRESS)) {
		socket_abandon(descriptor);
		return NULL;
	}

	struct tls_socket *socket =
		socket_new(tls, descriptor, destination, BUFFEREVENT_SSL_CONNECTING);

	socket->session = session;
	TAILQ_INSERT_TAIL(&tls->sockets, socket, link);
	return socket;
}

static void on_call(struct evconnlistener *listener UNUSED, evutil_socket_t descriptor,
		    struct sockaddr *address, int size UNUSED, void *context)
{
	struct coop_tls *tls = context;
	struct ip_address peer = socket_address_ip((union socket_address *)address);
	struct tls_socket *socket = socket_new(tls, descriptor, &peer, BUFFEREVENT_SSL_ACCEPTING);

	if (tls->stranger_count++ == STRANGER_LIMIT)
		fail(TAILQ_FIRST(&tls->strangers), "too many handshakes are under way");
	TAILQ_INSERT_TAIL(&tls->strangers, socket, link);
	timer_start(&socket->patience, STRANGER_PATIENCE);
}

/* Out of descriptors, accept() would fail in a busy loop. The next review listens again. */
static void on_call_failed(struct evconnlistener *listener, void *context UNUSED)
{
	log_warning("accept-failed", "%s", strerror(errno));
	evconnlistener_disable(listener);
}

static struct evconnlistener *listen_on(struct coop_tls *tls, const struct ip_address *address)
{
	union socket_address local = socket_address_make(address, COOP_PORT, 0);
	int descriptor = socket(local.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (descriptor < 0)
		return NULL;
	socket_prefer(descriptor, SOL_SOCKET, SO_REUSEADDR, 1);
	/* fwdd may not have given Linux the address yet. */
	socket_prefer(descriptor, IPPROTO_IP, IP_FREEBIND, 1);
	if (bind(descriptor, &local.any, sizeof(local)) < 0 || listen(descriptor, SOMAXCONN) < 0) {
		socket_abandon(descriptor);
		return NULL;
	}
	return must_allocate(evconnlistener_new(loop_base(tls->loop), on_call, tls,
						LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, 0,
						descriptor));
}

static void stop_listening(struct coop_tls *tls)
{
	if (tls->listener)
		evconnlistener_free(tls->listener);
	tls->listener = NULL;
	while (!TAILQ_EMPTY(&tls->strangers))
		close_socket(TAILQ_FIRST(&tls->strangers));
}

static void review_listener(struct coop_tls *tls)
{
	struct coop_identity identity = coop_identity_of(tls->config);

	if (identity.role != COOP_ORACLE || !ip_equal(&identity.address, &tls->listening))
		stop_listening(tls);
	tls->listening = identity.address;
	if (identity.role == COOP_ORACLE && !tls->listener)
		tls->listener = listen_on(tls, &identity.address);
	if (identity.role == COOP_ORACLE && !tls->listener)
		fault_raise(tls->bus, "coop-listen", "coop", "cannot listen on port %d: %s",
			    COOP_PORT, strerror(errno));
	else
		fault_clear(tls->bus, "coop-listen", "coop");
	if (tls->listener) {
		evconnlistener_set_error_cb(tls->listener, on_call_failed);
		evconnlistener_enable(tls->listener);
	}
}

static void review(struct timer *timer)
{
	struct coop_tls *tls = CONTAINER_OF(timer, struct coop_tls, review);
	struct tls_socket *socket;

	coop_credentials_load(tls->credentials, tls->config);
	TAILQ_FOREACH(socket, &tls->sockets, link)
		if (socket->authenticated && !is_vouched_for(socket))
			fail(socket, "its key or our certificate has been replaced");
	review_listener(tls);
	timer_start(timer, REVIEW_INTERVAL);
}

void coop_tls_configure(struct coop_tls *tls, struct coop *coop, const Weft__Config *config)
{
	tls->coop = coop;
	tls->config = config;
	review(&tls->review);
}

struct coop_transport coop_tls_transport(struct coop_tls *tls)
{
	return (struct coop_transport){ dial, send_bytes, close_socket, tls };
}

struct coop_tls *coop_tls_new(struct loop *loop, struct bus *bus)
{
	struct coop_tls *tls = NEW(struct coop_tls);

	tls->loop = loop;
	tls->bus = bus;
	tls->credentials = coop_credentials_new(loop_clock(loop), bus);
	TAILQ_INIT(&tls->sockets);
	TAILQ_INIT(&tls->strangers);
	timer_init(&tls->review, loop_clock(loop), review);
	return tls;
}

void coop_tls_free(struct coop_tls *tls)
{
	stop_listening(tls);
	timer_stop(&tls->review);
	coop_credentials_free(tls->credentials);
	free(tls);
}
