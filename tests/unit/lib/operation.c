#include "lib/operation.h"

#include "lib/json.h"
#include "proto/config/interface.pb-c.h"
#include "proto/ipc.pb-c.h"
#include "tests/support/test.h"

/* Three parts with one row each, except the second, which is empty. */
static const ProtobufCMessage *build_in_parts(struct operation_run *run)
{
	Weft__Operation *part = message_new(run->arena, &weft__operation__descriptor);
	Weft__Operation__Argument *row =
		message_new(run->arena, &weft__operation__argument__descriptor);
	int *number = run->state;

	if (operation_argument(run, "refuse"))
		return operation_fail(run, "no %s", "such thing");
	row->name = arena_printf(run->arena, "%d", ++*number);
	if (*number != 2)
		MESSAGE_APPEND(run->arena, part, arguments, row);
	run->more = *number < 3;
	return &part->base;
}

static void print_part(struct text *out, const void *part, const void *previous)
{
	const Weft__Operation *now = part, *before = previous;

	text_printf(out, "%s%zu;", before ? "" : "heading;", now->n_arguments);
}

static const struct operation table[] = {
	{ "show parts", build_in_parts, print_part, .state_size = sizeof(int) },
	{ 0 },
};

static void expect_output(const Weft__Operation *request, const char *output, const char *error)
{
	struct operation_run *run =
		operation_start(operation_find(table, "show parts"), NULL, request);
	struct text out = { 0 };

	while (operation_step(run, &out))
		;
	ck_assert_str_eq(text_string(&out), output);
	ck_assert_str_eq(text_string(&run->error), error);
	operation_end(run);
	text_free(&out);
}

TEST(headings_are_printed_once)
{
	expect_output(&(Weft__Operation)WEFT__OPERATION__INIT, "heading;1;0;1;", "");
}

TEST(a_refusal_has_no_output)
{
	Weft__Operation__Argument refuse = WEFT__OPERATION__ARGUMENT__INIT, *arguments = &refuse;
	Weft__Operation request = WEFT__OPERATION__INIT;

	refuse.name = "refuse";
	request.arguments = &arguments;
	request.n_arguments = 1;
	request.json = true;
	expect_output(&request, "", "no such thing");
}

TEST(parts_join_into_one_json_document)
{
	Weft__Prefix prefix = WEFT__PREFIX__INIT;
	Weft__Batch empty = WEFT__BATCH__INIT;
	Weft__NumberRange range = WEFT__NUMBER_RANGE__INIT, *ranges = &range;
	Weft__NumberSet part = WEFT__NUMBER_SET__INIT;
	struct json_stream stream = { 0 };
	struct text out = { 0 };

	part.ranges = &ranges;
	for (range.first = 1; range.first <= 3; range.first++) {
		part.n_ranges = range.first != 2;
		json_write_part(&out, &stream, &part.base, range.first == 3);
	}
	ck_assert_str_eq(text_string(&out),
			 "{\"ranges\":[\n{\"first\":1,\"last\":0},\n{\"first\":3,\"last\":0}]}");

	text_truncate(&out, 0);
	prefix.address = (ProtobufCBinaryData){ 2, (uint8_t *)"\x0a\xff" };
	json_write_message(&out, &prefix.base);
	json_write_message(&out, &empty.base);
	ck_assert_str_eq(text_string(&out),
			 "{\"address\":\"0aff\",\"length\":0}"
			 "{\"changes\":[],\"end_of_snapshot\":false,\"goodbye\":false,"
			 "\"events\":[]}");
	text_free(&out);
}

TEST(text_stays_text_in_json)
{
	struct text out = { 0 };

	json_write_string(&out, "\"\\\n\xc3\xa9\xff");
	ck_assert_str_eq(text_string(&out), "\"\\\"\\\\\\u000a\xc3\xa9\\ufffd\"");
	text_free(&out);
}
