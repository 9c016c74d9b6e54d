/*
 * MSDP on the wire. What is expected of the capture is what tshark reads in it.
 */
#include "pimd/wire/msdp.h"

#include "pimd/wire/datagram.h"
#include "tests/support/capture.h"
#include "tests/support/hex.h"
#include "tests/support/test.h"

static void read_segment(void *context, int link_type UNUSED, struct cursor frame)
{
	size_t *readings = context;
	struct msdp_announcement announcement;
	struct msdp_entry entry;
	struct datagram datagram;

	ck_assert(datagram_decode_data(frame, &datagram));
	cursor_take(&datagram.payload,
		    (size_t)(datagram.payload.at[12] >> 4) * 4); /* TCP's header. */
	struct cursor whole = datagram.payload;
	enum msdp_reading reading = msdp_read(&datagram.payload, &announcement);
	uint8_t bytes[MSDP_ANNOUNCEMENT_SIZE];
	struct writer out = writer_over(bytes, sizeof(bytes));

	readings[reading]++;
	if (reading == MSDP_OTHER)
		msdp_write_keepalive(&out);
	if (reading == MSDP_ANNOUNCEMENT) {
		ck_assert(msdp_next_entry(&announcement, &entry));
		ck_assert_str_eq(ip_format(&announcement.rendezvous_point).text, "2.2.2.2");
		ck_assert_str_eq(ip_format(&entry.source).text, "172.16.40.10");
		ck_assert_str_eq(ip_format(&entry.group).text, "239.123.123.123");
		msdp_write_announcement(&out, &announcement.rendezvous_point, &entry, 1);
		bytes[10] = whole.at[10]; /* Reserved, but this router repeats the prefix length
					     there. */
	}
	ck_assert(out.length == whole.left &&
		  (!out.length || memcmp(bytes, whole.at, out.length) == 0));
}

CORPUS_TEST(real_msdp_decodes_and_encodes_again)
{
	size_t readings[MSDP_OTHER + 1] = { 0 };

	capture_read("msdp-excerpt.pcap", read_segment, readings);
	ck_assert_uint_eq(readings[MSDP_ANNOUNCEMENT], 4);
	ck_assert_uint_eq(readings[MSDP_OTHER], 4);
}

TEST(a_stream_is_read_only_as_far_as_it_is_sound)
{
	static const struct {
		const char *hex;
		enum msdp_reading reading;
	} cases[] = {
		{ "04 00", MSDP_INCOMPLETE },
		{ "01 0014 01 02020202", MSDP_INCOMPLETE },
		{ "04 0002", MSDP_MALFORMED },
		{ "01 ffff", MSDP_MALFORMED },
		{ "01 0008 01 02020202", MSDP_MALFORMED },
		{ "01 0008 00 e0000001", MSDP_MALFORMED },
		{ "07 0004 00", MSDP_OTHER },
		{ "01 0016 01 02020202 00000020 ef010101 0a000001 4500", MSDP_ANNOUNCEMENT },
	};
	struct arena arena = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct cursor stream = hex_parse(&arena, cases[i].hex);

		ck_assert_msg(msdp_read(&stream, &(struct msdp_announcement){ 0 }) ==
				      cases[i].reading,
			      "%s", cases[i].hex);
	}
	arena_free(&arena);
}
