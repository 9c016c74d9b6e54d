#include "coopd/io/credentials.h"

#include <openssl/err.h>
#include <openssl/x509v3.h>
#include <sys/stat.h>

#include "lib/fault.h"
#include "lib/hash.h"
#include "lib/key_chain.h"
#include "lib/vector.h"

#define DERIVATION_SALT	  "weft coop 1"
#define DERIVATION_ROUNDS 20000
#define SECRET_SIZE	  32
#define IDENTITY_SIZE	  16
/* A shared key is tied to one hash, so there is one suite. */
#define SUITE	   "TLS_AES_128_GCM_SHA256"
#define SUITE_CODE ((const unsigned char[]){ 0x13, 0x01 })

/* OpenSSL takes a shared key only if it has the same label as the connection. */
static const unsigned char label[] = "coop";

struct shared_key {
	struct key_secret typed;
	uint8_t secret[SECRET_SIZE];
	char identity[2 * IDENTITY_SIZE + 1]; /* In hexadecimal. Sent in clear, to name the key. */
	bool accepted;
	bool sent;
};

struct coop_credentials {
	struct clock *clock;
	struct bus *bus;
	VECTOR(struct shared_key) keys;
	SSL_CTX *context;
	uint32_t files_hash; /* Of the files' names and times, when they were read. */
	bool has_certificate;
};

static struct coop_credentials *credentials_of(const SSL *connection)
{
	return SSL_CTX_get_app_data(SSL_get_SSL_CTX(connection));
}

static SSL_SESSION *session_of(SSL *connection, const struct shared_key *key)
{
	SSL_SESSION *session = must_allocate(SSL_SESSION_new());

	SSL_SESSION_set1_master_key(session, key->secret, sizeof(key->secret));
	SSL_SESSION_set_cipher(session, SSL_CIPHER_find(connection, SUITE_CODE));
	SSL_SESSION_set1_id_context(session, label, sizeof(label));
	SSL_SESSION_set_protocol_version(session, TLS1_3_VERSION);
	/* For coop_credentials_vouch(). The handshake overwrites the key, but keeps this. */
	SSL_SESSION_set1_ticket_appdata(session, key->identity, strlen(key->identity));
	return session;
}

static int offer_key(SSL *connection, const EVP_MD *hash UNUSED, const unsigned char **identity,
		     size_t *size, SSL_SESSION **session)
{
	*session = NULL;
	VECTOR_FOR_EACH(key, &credentials_of(connection)->keys) {
		if (key->sent) {
			*identity = (const unsigned char *)key->identity;
			*size = strlen(key->identity);
			*session = session_of(connection, key);
		}
	}
	return 1;
}

static const struct shared_key *key_named(const struct coop_credentials *credentials,
					  const void *identity, size_t size)
{
	VECTOR_FOR_EACH(key, &credentials->keys)
		if (size == strlen(key->identity) &&
		    CRYPTO_memcmp(identity, key->identity, size) == 0)
			return key;
	return NULL;
}

static int find_key(SSL *connection, const unsigned char *identity, size_t size,
		    SSL_SESSION **session)
{
	const struct shared_key *key = key_named(credentials_of(connection), identity, size);

	*session = key && key->accepted ? session_of(connection, key) : NULL;
	return 1;
}

/* An encrypted key file is an error, not a reason to prompt on the terminal. */
static int no_passphrase(char *buffer UNUSED, int size UNUSED, int writing UNUSED,
			 void *context UNUSED)
{
	return -1;
}

static SSL_CTX *context_new(struct coop_credentials *credentials)
{
	SSL_CTX *context = must_allocate(SSL_CTX_new(TLS_method()));

	SSL_CTX_set_app_data(context, credentials);
	SSL_CTX_set_min_proto_version(context, TLS1_3_VERSION);
	SSL_CTX_set_ciphersuites(context, SUITE);
	/* With no authority loaded, no certificate verifies, and only a shared key gets in. */
	SSL_CTX_set_verify(context, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, NULL);
	SSL_CTX_set_session_id_context(context, label, sizeof(label));
	SSL_CTX_set_num_tickets(context, 0);
	SSL_CTX_set_options(context, SSL_OP_NO_TICKET | SSL_OP_IGNORE_UNEXPECTED_EOF);
	SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
	SSL_CTX_set_mode(context, SSL_MODE_RELEASE_BUFFERS);
	SSL_CTX_set_psk_use_session_callback(context, offer_key);
	SSL_CTX_set_psk_find_session_callback(context, find_key);
	SSL_CTX_set_default_passwd_cb(context, no_passphrase);
	return context;
}

/* The file that could not be used, or NULL. */
static const char *read_files(SSL_CTX *context, const Weft__CoopConfig__Certificate *files)
{
	if (!SSL_CTX_use_certificate_chain_file(context, files->certificate_file))
		return files->certificate_file;
	if (!SSL_CTX_use_PrivateKey_file(context, files->key_file, SSL_FILETYPE_PEM) ||
	    !SSL_CTX_check_private_key(context))
		return files->key_file;
	if (!SSL_CTX_load_verify_file(context, files->authority_file))
		return files->authority_file;
	return NULL;
}

static uint32_t hash_file(const char *path, uint32_t seed)
{
	struct stat status = { 0 };

	stat(path, &status);
	return hash_bytes(path, strlen(path),
			  hash_bytes(&status.st_ctim, sizeof(status.st_ctim), seed));
}

static void load_certificate(struct coop_credentials *credentials,
			     const Weft__CoopConfig__Certificate *files)
{
	uint32_t hash =
		files ? hash_file(files->certificate_file,
				  hash_file(files->key_file, hash_file(files->authority_file, 0)))
		      : 0;

	if (credentials->context && hash == credentials->files_hash)
		return;
	credentials->files_hash = hash;
	SSL_CTX_free(credentials->context);
	credentials->context = context_new(credentials);

	const char *bad_file = files ? read_files(credentials->context, files) : NULL;

	credentials->has_certificate = files && !bad_file;
	if (bad_file)
		fault_raise(credentials->bus, "coop-certificate", "coop", "cannot use %s: %s",
			    bad_file, coop_tls_error(ERR_peek_error()));
	else
		fault_clear(credentials->bus, "coop-certificate", "coop");
	ERR_clear_error();
}

const char *coop_tls_error(unsigned long error)
{
	const char *reason = ERR_reason_error_string(error);

	if (ERR_SYSTEM_ERROR(error))
		return strerror(ERR_GET_REASON(error));
	return reason ? reason : "a TLS error";
}

/* Deriving is slow on purpose, against guessing, so each key is derived once. */
static struct shared_key *key_for(struct coop_credentials *credentials, struct key_secret typed)
{
	struct shared_key fresh = { .typed = typed };
	uint8_t derived[SECRET_SIZE + IDENTITY_SIZE];

	VECTOR_FOR_EACH(key, &credentials->keys)
		if (key->typed.size == typed.size &&
		    memcmp(key->typed.bytes, typed.bytes, typed.size) == 0)
			return key;
	if (!PKCS5_PBKDF2_HMAC((const char *)typed.bytes, typed.size,
			       (const unsigned char *)DERIVATION_SALT, strlen(DERIVATION_SALT),
			       DERIVATION_ROUNDS, EVP_sha256(), sizeof(derived), derived))
		abort(); /* It fails only for want of memory. */
	memcpy(fresh.secret, derived, SECRET_SIZE);
	for (size_t i = 0; i < IDENTITY_SIZE; i++)
		snprintf(&fresh.identity[2 * i], 3, "%02x", derived[SECRET_SIZE + i]);
	VECTOR_APPEND(&credentials->keys, fresh);
	return &credentials->keys.items[credentials->keys.count - 1];
}

static void forget_unused_keys(struct coop_credentials *credentials)
{
	size_t kept = 0;

	VECTOR_FOR_EACH(key, &credentials->keys)
		if (key->accepted || key->sent)
			credentials->keys.items[kept++] = *key;
	credentials->keys.count = kept;
}

static void load_keys(struct coop_credentials *credentials, const Weft__Config *config)
{
	const Weft__CoopConfig *coop = config->coop;
	const Weft__KeyChainConfig *chain =
		coop && coop->key_chain ? key_chain_find(config, coop->key_chain) : NULL;
	microseconds now = clock_wall_time(credentials->clock);
	const Weft__KeyConfig *sent = key_chain_send_key(chain, now);
	struct key_secret plain;

	VECTOR_FOR_EACH(key, &credentials->keys)
		key->accepted = key->sent = false;
	for (size_t i = 0; chain && i < chain->n_keys; i++)
		if (key_is_accepted(chain->keys[i], now))
			key_for(credentials, key_secret(chain->keys[i]))->accepted = true;
	if (sent)
		key_for(credentials, key_secret(sent))->sent = true;
	if (coop && coop->key && type_7_decode(coop->key, &plain)) {
		struct shared_key *key = key_for(credentials, plain);

		key->accepted = true;
		key->sent |= !sent;
	}
	forget_unused_keys(credentials);
}

void coop_credentials_load(struct coop_credentials *credentials, const Weft__Config *config)
{
	load_keys(credentials, config);
	load_certificate(credentials, config->coop ? config->coop->certificate : NULL);
	if (config->coop && credentials->keys.count == 0 && !credentials->has_certificate)
		fault_raise(credentials->bus, "coop-no-credentials", "coop",
			    "COOP has no key in force and no certificate, so it talks to nobody");
	else
		fault_clear(credentials->bus, "coop-no-credentials", "coop");
}

SSL *coop_credentials_begin(struct coop_credentials *credentials, const struct ip_address *peer)
{
	SSL *connection = must_allocate(SSL_new(credentials->context));

	X509_VERIFY_PARAM_set1_ip(SSL_get0_param(connection), peer->bytes, ip_size(peer));
	return connection;
}

bool coop_credentials_vouch(const struct coop_credentials *credentials, SSL *connection)
{
	void *identity = NULL;
	size_t size = 0;

	/* OpenSSL counts a handshake with a shared key as a resumption. */
	if (SSL_session_reused(connection)) {
		SSL_SESSION_get0_ticket_appdata(SSL_get_session(connection), &identity, &size);
		return key_named(credentials, identity, size);
	}
	return credentials->has_certificate &&
	       SSL_get_SSL_CTX(connection) == credentials->context &&
	       SSL_get0_peer_certificate(connection) &&
	       SSL_get_verify_result(connection) == X509_V_OK;
}

struct coop_credentials *coop_credentials_new(struct clock *clock, struct bus *bus)
{
	return xmemdup(&(struct coop_credentials){ .clock = clock, .bus = bus },
		       sizeof(struct coop_credentials));
}

void coop_credentials_free(struct coop_credentials *credentials)
{
	SSL_CTX_free(credentials->context);
	VECTOR_FREE(&credentials->keys);
	free(credentials);
}
