#include "lib/lasting_memory.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/support/test.h"

#define GROWN (1 << 20)

static const char *last_bytes(const struct lasting_memory *memory)
{
	return (char *)memory->bytes + memory->size - sizeof("last");
}

TEST(a_successor_finds_all_that_was_written_and_a_fresh_start_nothing)
{
	char directory[] = "/tmp/weft-memory-XXXXXX";
	struct lasting_memory *first = lasting_memory_open(mkdtemp(directory), "m", 100, false);

	strcpy(first->bytes, "first");
	ck_assert(first->grow(first, GROWN));
	ck_assert_str_eq(last_bytes(first), "");
	strcpy((char *)last_bytes(first), "last");

	struct lasting_memory *successor = lasting_memory_open(directory, "m", 100, true);

	ck_assert_uint_eq(successor->size, GROWN);
	ck_assert_str_eq(successor->bytes, "first");
	ck_assert_str_eq(last_bytes(successor), "last");

	struct lasting_memory *fresh = lasting_memory_open(directory, "m", 100, false);

	ck_assert_uint_eq(fresh->size, 100);
	ck_assert_str_eq(fresh->bytes, "");
	lasting_memory_remove(first);
	lasting_memory_remove(successor);
	lasting_memory_remove(fresh);
	ck_assert_int_eq(rmdir(directory), 0);
	ck_assert_ptr_null(lasting_memory_open(directory, "m", 100, true));
}
