/*
 * tests/support/test.h - check's tests, without a list to keep.
 *
 *     TEST(short_read_fails) { ck_assert(...); }
 *
 * Each file is a test case, named after it: CK_RUN_CASE=cursor runs only cursor.c.
 * WEFT_TEST_LOG=1 turns the log on.
 */
#pragma once

#include <check.h>
#include <stdbool.h>

/* Runs the body `count` times, with _i from 0: once for each seed, or each row of a table. */
#define TEST_LOOP(name, count)                                         \
	static const TTest *name;                                      \
	__attribute__((constructor)) static void register_##name(void) \
	{                                                              \
		test_register(__FILE__, name, count, false);           \
	}                                                              \
	START_TEST(name)
#define TEST(name) TEST_LOOP(name, 1)

/* A test that reads the public corpus. Where that is absent, it is reported as skipped. */
#define CORPUS_TEST(name)                                              \
	static const TTest *name;                                      \
	__attribute__((constructor)) static void register_##name(void) \
	{                                                              \
		test_register(__FILE__, name, 1, true);                \
	}                                                              \
	START_TEST(name)

void test_register(const char *file, const TTest *test, int count, bool needs_corpus);
/* For a constructor that finds that it cannot register a test here. */
void test_skip(const TTest *test, const char *reason);
/* A path below $WEFT_CORPUS, valid until the next call. */
const char *corpus_path(const char *relative);
