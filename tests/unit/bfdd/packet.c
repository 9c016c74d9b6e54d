/*
 * tests/unit/bfdd/packet.c - the control packet, against real routers' and against damage.
 */
#include "bfdd/wire/packet.h"
#include "lib/vector.h"
#include "tests/support/capture.h"
#include "tests/support/test.h"

#define ECHO_PORT 3785

typedef VECTOR(struct bfd_packet) packet_vector;

/* Each control packet must also encode to the bytes that it came from. */
static void decode_frame(void *context, int link_type UNUSED, struct cursor frame)
{
	uint8_t buffer[BFD_PACKET_LIMIT];
	struct writer out = writer_over(buffer, sizeof(buffer));
	struct bfd_packet packet;

	cursor_take(&frame, 12);
	if (cursor_uint(&frame, 2) == 0x8100)
		cursor_take(&frame, 4);
	cursor_take(&frame, 20 + 2);
	if (cursor_uint(&frame, 2) == ECHO_PORT)
		return;
	cursor_take(&frame, 4);
	ck_assert_int_eq(bfd_packet_decode(frame, &packet), BFD_ACCEPTED);
	bfd_packet_encode(&out, &packet, &(struct bfd_key){ 0 });
	ck_assert_mem_eq(buffer, frame.at, out.length);
	VECTOR_APPEND((packet_vector *)context, packet);
}

/* The values are tshark's. */
static const struct {
	const char *name;
	size_t count, index;
	struct bfd_packet packet;
} captures[] = {
	{ "bfd-lag.pcap",
	  5,
	  0,
	  { 0, BFD_DOWN, BFD_POLL, 3, 0x0de60837, 0, 1000000, 300000, 300000, 0 } },
	{ "bfd-multihop.pcap",
	  40,
	  1,
	  { 0, BFD_UP, 0, 3, 0x89860b19, 0x457f7451, 400000, 400000, 400000, 0 } },
	{ "bfd-single-hop-echo.pcap",
	  5,
	  1,
	  { 0, BFD_INIT, 0, 3, 1, 1, 1000000, 1000000, 500000, 0 } },
};

CORPUS_TEST(real_routers_packets_decode)
{
	for (size_t i = 0; i < ARRAY_SIZE(captures); i++) {
		packet_vector packets = { 0 };

		capture_read(captures[i].name, decode_frame, &packets);
		ck_assert_uint_eq(packets.count, captures[i].count);
		ck_assert_mem_eq(&packets.items[captures[i].index], &captures[i].packet,
				 sizeof(struct bfd_packet));
		VECTOR_FREE(&packets);
	}
}

static const uint8_t plain[24] = { 0x20, 0xc0, 3, 24, 0, 0, 0, 1, 0, 0, 0, 2 };

static const struct {
	size_t offset;
	uint8_t value;
	enum bfd_drop reason;
} damages[] = {
	{ 0, 0x3f, BFD_ACCEPTED },	     { 0, 0x00, BFD_DROP_VERSION },
	{ 0, 0x40, BFD_DROP_VERSION },	     { 1, 0xc1, BFD_DROP_MULTIPOINT },
	{ 1, 0xc4, BFD_DROP_LENGTH },	     { 2, 0, BFD_DROP_MULTIPLIER },
	{ 3, 23, BFD_DROP_LENGTH },	     { 3, 25, BFD_DROP_LENGTH },
	{ 7, 0, BFD_DROP_MY_DISCRIMINATOR }, { 11, 0, BFD_DROP_YOUR_DISCRIMINATOR },
};

TEST_LOOP(each_flaw_has_its_reason, ARRAY_SIZE(damages))
{
	uint8_t bytes[sizeof(plain)];
	struct bfd_packet packet;

	memcpy(bytes, plain, sizeof(bytes));
	bytes[damages[_i].offset] = damages[_i].value;
	ck_assert_int_eq(bfd_packet_decode(cursor_over(bytes, sizeof(bytes)), &packet),
			 damages[_i].reason);
}

static bool is_authentic(const uint8_t *bytes, size_t size, const struct bfd_key *key)
{
	struct bfd_packet packet;

	return !bfd_packet_decode(cursor_over(bytes, size), &packet) &&
	       !bfd_packet_authenticate(cursor_over(bytes, size), key, &packet);
}

TEST(a_signed_packet_survives_no_cut_and_no_flipped_bit)
{
	struct bfd_key key = { true, 7, "secret" };
	struct bfd_packet packet;
	uint8_t bytes[BFD_PACKET_LIMIT];
	struct writer out = writer_over(bytes, sizeof(bytes));

	bfd_packet_decode(cursor_over(plain, sizeof(plain)), &packet);
	bfd_packet_encode(&out, &packet, &key);
	ck_assert(is_authentic(bytes, out.length, &key));
	for (size_t size = 0; size < out.length; size++)
		ck_assert(!is_authentic(bytes, size, &key));
	for (size_t bit = 0; bit < 8 * out.length; bit++) {
		bytes[bit / 8] ^= 1 << bit % 8;
		ck_assert(!is_authentic(bytes, out.length, &key));
		bytes[bit / 8] ^= 1 << bit % 8;
	}
}
