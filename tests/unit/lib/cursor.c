#include "lib/cursor.h"

#include "lib/writer.h"
#include "tests/support/test.h"

TEST(a_short_read_fails_for_good)
{
	struct cursor cursor = cursor_over("\x01\x02\x03", 3);

	ck_assert_uint_eq(cursor_uint(&cursor, 2), 0x0102);
	ck_assert_uint_eq(cursor_uint(&cursor, 2), 0);
	ck_assert_uint_eq(cursor_uint(&cursor, 1), 0);
	ck_assert(cursor.failed && !cursor_finished(&cursor));
}

TEST(an_inner_view_cannot_reach_past_its_length)
{
	struct cursor outer = cursor_over("\x01\xaa\xbb", 3);
	struct cursor inner = cursor_take(&outer, cursor_uint(&outer, 1));
	uint8_t copy[2] = { 1, 1 };

	cursor_copy(&inner, copy, sizeof(copy));
	ck_assert(inner.failed);
	ck_assert_mem_eq(copy, "\0\0", 2);
	ck_assert_uint_eq(cursor_uint(&outer, 1), 0xbb);
	ck_assert(cursor_finished(&outer));
}

TEST(a_length_field_counts_what_follows)
{
	uint8_t buffer[5];
	struct writer writer = writer_over(buffer, sizeof(buffer));
	struct length_field length = writer_open_length(&writer, 2);

	writer_uint(&writer, 3, 10000);
	writer_close_length(&writer, length);
	ck_assert(!writer.failed);
	ck_assert_mem_eq(buffer, "\x00\x03\x00\x27\x10", 5);
	writer_zeros(&writer, 1);
	ck_assert(writer.failed);
}

TEST(a_number_is_never_cut_short)
{
	uint8_t buffer[4];
	struct writer writer = writer_over(buffer, sizeof(buffer));

	writer_uint(&writer, 1, 256);
	ck_assert(writer.failed);
}
