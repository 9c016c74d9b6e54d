/*
 * tests/unit/config/typing.c - the language as a shell uses it: modes, errors, help and exec lines.
 */
#include <string.h>

#include "config/complete.h"
#include "config/exec.h"
#include "tests/unit/config/helpers.h"

/* Reachable until the test's process ends, so nothing need free them. */
static Weft__Config *config;
static struct mode_stack *modes;

static void start(const char *lines)
{
	config = config_new();
	modes = mode_stack_new();
	type_lines(config, modes, lines);
}

/* What a terminal shows below the line, after a prompt of two characters. */
static const char *answer(const char *line)
{
	struct findings findings = { 0 };
	struct text out = { 0 };

	config_apply_line(config, modes, line, &findings);
	findings_print_typed(&findings, 2, &out);
	findings_free(&findings);
	return keep(&out);
}

static const char *offers(const struct mode_stack *stack, const char *line)
{
	struct completions offered = config_complete(&test_arena, config, stack, line);
	struct text words = { 0 };

	for (size_t i = 0; i < offered.count; i++)
		text_printf(&words, "%s ", offered.items[i].word);
	return keep(&words);
}

TEST(the_prompt_follows_the_blocks)
{
	start("router bgp 1\nneighbor 10.0.0.1");
	ck_assert_str_eq(mode_stack_prompt(modes), "config-router-neighbor");
	ck_assert(mode_stack_exit(modes));
	ck_assert_str_eq(mode_stack_prompt(modes), "config-router");
	type_lines(config, modes, "int e1/1");
	ck_assert_str_eq(mode_stack_prompt(modes), "config-if");
	ck_assert(mode_stack_exit(modes));
	ck_assert_str_eq(mode_stack_prompt(modes), "config");
	ck_assert(!mode_stack_exit(modes));
}

TEST(an_error_points_at_its_word_and_keeps_the_mode)
{
	start("int e1/1");
	ck_assert_str_eq(answer("switchport mdoe trunk"),
			 "             ^\n"
			 "% Invalid command at '^' marker.\n"
			 "Did you mean \"switchport mode trunk\"?\n");
	ck_assert_str_eq(answer("mtu"), "      ^\n"
					"% Incomplete command at '^' marker.\n"
					"Expected <576-9216>\n");
	ck_assert_str_eq(answer("mtu 9000"), "");
	ck_assert_str_eq(printed(config), "interface Ethernet1/1\n  mtu 9000\n");
}

TEST(a_refused_block_holds_back_its_lines)
{
	start("int e1/1\nint e1/2");
	mode_stack_refuse_line(modes);
	assert_contains(answer("shutdown"), "it is part of \"int e1/2\", which was skipped");
	ck_assert_str_eq(answer("int e1/1"), "");
	assert_contains(answer("interface tunnel1"), "% Unsupported: ");
	assert_contains(answer("shutdown"), "% Unsupported: ");
	ck_assert_ptr_null(strstr(printed(config), "shutdown"));
}

TEST(a_stack_outlives_changes_by_another_shell)
{
	struct mode_stack *first, *other = mode_stack_new();

	start("vlan 20");
	first = modes;
	modes = mode_stack_copy(first);
	mode_stack_free(first);
	type_lines(config, other, "vlan 1-19\nno vlan 1-19");
	ck_assert_str_eq(answer("name mine"), "");
	ck_assert_str_eq(printed(config), "vlan 20\n  name mine\n");
	type_lines(config, other, "no vlan 20");
	assert_contains(answer("name again"), "its block has been removed");
	ck_assert_str_eq(printed(config), "");
	mode_stack_free(other);
}

TEST(completion_offers_keywords_placeholders_and_names)
{
	start("int lo3\nint e1/1");
	ck_assert_str_eq(offers(modes, "switchp"), "switchport ");
	ck_assert_str_eq(offers(modes, "sw mode t"), "trunk ");
	ck_assert_str_eq(offers(modes, "mtu "), "<576-9216> ");
	ck_assert_str_eq(offers(modes, "no mtu "), "<576-9216> <CR> ");
	ck_assert_str_eq(offers(modes, "ip unnumbered "), "loopback3 loopback<0-1023> ");
	ck_assert_str_eq(offers(modes, "hostn"), "hostname ");
	ck_assert_str_eq(offers(modes, "do sh isis adj"), "adjacency ");
	ck_assert_str_eq(offers(modes, "nonsense "), "");
	ck_assert_str_eq(offers(NULL, "show faults js"), "json ");
	assert_contains(offers(NULL, ""), "show ");
	assert_contains(offers(modes, "interface "), "Ethernet1/1 ");
}

TEST(an_exec_line_becomes_an_operation)
{
	struct findings findings = { 0 };
	struct exec_command command;

	ck_assert(exec_parse(&test_arena, "do SH isis dat det json", &command, &findings));
	ck_assert_str_eq(command.owner, "isisd");
	ck_assert_str_eq(command.operation->name, "show isis database");
	ck_assert_uint_eq(command.operation->n_arguments, 1);
	ck_assert_str_eq(command.operation->arguments[0]->name, "detail");
	ck_assert(command.operation->json);

	ck_assert(!exec_parse(&test_arena, "show isis adjcency", &command, &findings));
	ck_assert_uint_eq(findings.list.items[0].column, 11);
	findings_free(&findings);
}

TEST(exec_lines_are_told_from_configuration)
{
	start("int e1/1");
	ck_assert(exec_claims(modes, "exit"));
	ck_assert(exec_claims(modes, "sh ip route"));
	ck_assert(exec_claims(modes, "show nonsense"));
	ck_assert(exec_claims(modes, "do anything"));
	ck_assert(!exec_claims(modes, "shut"));
	ck_assert(!exec_claims(modes, "no sh"));
	ck_assert(!exec_claims(modes, "nonsense"));
	ck_assert(!exec_claims(modes, ""));
}

TEST(the_options_of_ping_come_in_any_order_and_once)
{
	struct findings findings = { 0 };
	struct exec_command command;

	ck_assert(exec_parse(&test_arena, "ping 10.0.0.1 source 10.0.0.2 df-bit count 7", &command,
			     &findings));
	ck_assert_uint_eq(command.operation->n_arguments, 6);
	ck_assert_str_eq(command.operation->arguments[5]->name, "packets");
	ck_assert(!exec_parse(&test_arena, "ping 10.0.0.1 count 1 df-bit count 2", &command,
			      &findings));
	findings_free(&findings);
}
