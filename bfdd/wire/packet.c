#include "bfdd/wire/packet.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include "lib/memory.h"

#define BFD_VERSION	  1
#define HEADER_SIZE	  24
#define LENGTH_OFFSET	  3
#define KEYED_SHA1	  4
#define SHA1_SECTION_SIZE 28
#define SIGNED_SIZE	  (HEADER_SIZE + SHA1_SECTION_SIZE)
#define DIGEST_OFFSET	  (SIGNED_SIZE - BFD_SHA1_SIZE)

static enum bfd_drop check_fields(const struct bfd_packet *packet)
{
	if (packet->multiplier == 0)
		return BFD_DROP_MULTIPLIER;
	if (packet->flags & BFD_MULTIPOINT)
		return BFD_DROP_MULTIPOINT;
	if (packet->my_discriminator == 0)
		return BFD_DROP_MY_DISCRIMINATOR;
	if (packet->your_discriminator == 0 && packet->state > BFD_DOWN)
		return BFD_DROP_YOUR_DISCRIMINATOR;
	return BFD_ACCEPTED;
}

enum bfd_drop bfd_packet_decode(struct cursor bytes, struct bfd_packet *packet)
{
	size_t size = bytes.left;
	uint8_t version_and_diagnostic = cursor_uint(&bytes, 1);
	uint8_t state_and_flags = cursor_uint(&bytes, 1);

	*packet = (struct bfd_packet){ .diagnostic = version_and_diagnostic & 0x1f,
				       .state = state_and_flags >> 6,
				       .flags = state_and_flags & 0x3f };
	packet->multiplier = cursor_uint(&bytes, 1);
	size_t length = cursor_uint(&bytes, 1);

	packet->my_discriminator = cursor_uint(&bytes, 4);
	packet->your_discriminator = cursor_uint(&bytes, 4);
	packet->desired_transmit = cursor_uint(&bytes, 4);
	packet->required_receive = cursor_uint(&bytes, 4);
	packet->required_echo = cursor_uint(&bytes, 4);

	/* An authentication section has at least its type and its length. */
	size_t least = packet->flags & BFD_AUTHENTICATED ? HEADER_SIZE + 2 : HEADER_SIZE;

	if (bytes.failed || length < least || length > size)
		return BFD_DROP_LENGTH;
	if (version_and_diagnostic >> 5 != BFD_VERSION)
		return BFD_DROP_VERSION;
	return check_fields(packet);
}

/* Section 6.7.4: the hash of the whole packet, with the secret standing in for the digest. */
static void compute_digest(const uint8_t *packet, const struct bfd_key *key, uint8_t *digest)
{
	uint8_t keyed[SIGNED_SIZE];

	memcpy(keyed, packet, DIGEST_OFFSET);
	memcpy(keyed + DIGEST_OFFSET, key->secret, BFD_SHA1_SIZE);
	SHA1(keyed, sizeof(keyed), digest);
}

enum bfd_drop bfd_packet_authenticate(struct cursor bytes, const struct bfd_key *key,
				      struct bfd_packet *packet)
{
	uint8_t received[BFD_SHA1_SIZE], expected[BFD_SHA1_SIZE];

	if (key->in_use != ((packet->flags & BFD_AUTHENTICATED) != 0))
		return BFD_DROP_AUTHENTICATION_TYPE;
	if (!key->in_use)
		return BFD_ACCEPTED;

	struct cursor header = cursor_take(&bytes, HEADER_SIZE);
	uint8_t type = cursor_uint(&bytes, 1);
	uint8_t section_size = cursor_uint(&bytes, 1);
	uint8_t key_id = cursor_uint(&bytes, 1);

	cursor_take(&bytes, 1);
	packet->sequence = cursor_uint(&bytes, 4);
	cursor_copy(&bytes, received, sizeof(received));
	if (type != KEYED_SHA1)
		return BFD_DROP_AUTHENTICATION_TYPE;
	if (bytes.failed || section_size != SHA1_SECTION_SIZE ||
	    header.at[LENGTH_OFFSET] != SIGNED_SIZE)
		return BFD_DROP_LENGTH;
	compute_digest(header.at, key, expected);
	if (key_id != key->id || CRYPTO_memcmp(received, expected, sizeof(expected)) != 0)
		return BFD_DROP_AUTHENTICATION_KEY;
	return BFD_ACCEPTED;
}

static void sign(struct writer *out, uint32_t sequence, const struct bfd_key *key)
{
	writer_uint(out, 1, KEYED_SHA1);
	writer_uint(out, 1, SHA1_SECTION_SIZE);
	writer_uint(out, 1, key->id);
	writer_zeros(out, 1);
	writer_uint(out, 4, sequence);
	uint8_t *digest = writer_claim(out, BFD_SHA1_SIZE);

	if (digest)
		compute_digest(out->start, key, digest);
}

void bfd_packet_encode(struct writer *out, const struct bfd_packet *packet,
		       const struct bfd_key *key)
{
	uint8_t flags = packet->flags | (key->in_use ? BFD_AUTHENTICATED : 0);

	writer_uint(out, 1, BFD_VERSION << 5 | packet->diagnostic);
	writer_uint(out, 1, packet->state << 6 | flags);
	writer_uint(out, 1, packet->multiplier);
	writer_uint(out, 1, key->in_use ? SIGNED_SIZE : HEADER_SIZE);
	writer_uint(out, 4, packet->my_discriminator);
	writer_uint(out, 4, packet->your_discriminator);
	writer_uint(out, 4, packet->desired_transmit);
	writer_uint(out, 4, packet->required_receive);
	writer_uint(out, 4, packet->required_echo);
	if (key->in_use)
		sign(out, packet->sequence, key);
}

const char *bfd_state_name(enum bfd_state state)
{
	static const char *const names[BFD_STATE_COUNT] = { "AdminDown", "Down", "Init", "Up" };

	return names[state];
}

const char *bfd_diagnostic_name(unsigned int diagnostic)
{
	static const char *const names[] = {
		"No Diagnostic",
		"Control Detection Time Expired",
		"Echo Function Failed",
		"Neighbor Signaled Session Down",
		"Forwarding Plane Reset",
		"Path Down",
		"Concatenated Path Down",
		"Administratively Down",
		"Reverse Concatenated Path Down",
	};

	return diagnostic < ARRAY_SIZE(names) ? names[diagnostic] : "Unknown";
}
