#include "tests/unit/config/helpers.h"

#include <string.h>

#include "lib/file.h"

struct arena test_arena;

const char example_leaf[] = "hostname leaf1\n"
			    "feature isis\n"
			    "feature bgp\n"
			    "feature nv overlay\n"
			    "feature vn-segment-vlan-based\n"
			    "nv overlay evpn\n"
			    "vlan 10\n"
			    "  vn-segment 10010\n"
			    "interface loopback0\n"
			    "  ip address 10.0.1.1/32\n"
			    "  ip router isis CORE\n"
			    "interface Ethernet1/1\n"
			    "  description to spine 1\n"
			    "  no switchport\n"
			    "  mtu 9216\n"
			    "  ip address 10.1.1.1/31\n"
			    "  isis network point-to-point\n"
			    "  ip router isis CORE\n"
			    "  no shutdown\n"
			    "interface Ethernet1/11\n"
			    "  switchport\n"
			    "  switchport access vlan 10\n"
			    "interface nve1\n"
			    "  no shutdown\n"
			    "  host-reachability protocol bgp\n"
			    "  source-interface loopback0\n"
			    "  member vni 10010\n"
			    "    ingress-replication protocol bgp\n"
			    "router isis CORE\n"
			    "  net 49.0001.0000.0001.0001.00\n"
			    "  is-type level-2\n"
			    "router bgp 65000\n"
			    "  router-id 10.0.1.1\n"
			    "  neighbor 10.0.0.1\n"
			    "    remote-as 65000\n"
			    "    update-source loopback0\n"
			    "    address-family l2vpn evpn\n"
			    "      send-community extended\n"
			    "  address-family l2vpn evpn\n"
			    "    retain route-target all\n"
			    "evpn\n"
			    "  vni 10010 l2\n"
			    "    rd auto\n"
			    "    route-target both auto\n";

const char *keep(struct text *text)
{
	const char *kept = arena_string(&test_arena, text_string(text));

	text_free(text);
	return kept;
}

const char *printed(const Weft__Config *config)
{
	struct text text = { 0 };

	config_print(config, &text);
	return keep(&text);
}

struct outcome load_bytes(const void *bytes, size_t size)
{
	struct outcome outcome = { 0 };
	struct findings findings = { 0 };
	struct text report = { 0 };
	Weft__Config *config = config_load(bytes, size, &findings, &outcome.counts);

	findings_print(&findings, "f", LINE_IGNORED, &report);
	outcome.report = keep(&report);
	outcome.printed = config ? printed(config) : NULL;
	outcome.is_refused = findings_refuse(&findings);
	findings_free(&findings);
	config_free(config);
	return outcome;
}

struct outcome load_text(const char *text)
{
	return load_bytes(text, strlen(text));
}

const char *canonical(const char *text)
{
	struct outcome outcome = load_text(text);

	if (outcome.is_refused)
		ck_abort_msg("%.1000s\nin:\n%.2000s", outcome.report, text);
	return outcome.printed;
}

void type_lines(Weft__Config *config, struct mode_stack *modes, const char *lines)
{
	for (char *rest = arena_string(&test_arena, lines); rest;) {
		const char *line = strsep(&rest, "\n");
		struct findings findings = { 0 };

		if (config_apply_line(config, modes, line, &findings) != LINE_APPLIED)
			ck_abort_msg("%s\nin:\n%.2000s", findings.list.items[0].text, lines);
	}
}

Weft__Config *typed_config(const char *lines)
{
	Weft__Config *config = config_new();
	struct mode_stack *modes = mode_stack_new();

	type_lines(config, modes, lines);
	mode_stack_free(modes);
	return config;
}

const char *replace_all(const char *text, const char *old, const char *new)
{
	struct text result = { 0 };

	for (const char *found; (found = strstr(text, old)); text = found + strlen(old))
		text_printf(&result, "%.*s%s", (int)(found - text), text, new);
	text_append(&result, text);
	return keep(&result);
}

void assert_same(const char *actual, const char *expected, const char *context)
{
	size_t at = 0;

	if (!actual)
		ck_abort_msg("%.1000s\ngave no configuration", context);
	if (!strcmp(actual, expected))
		return;
	while (actual[at] == expected[at])
		at++;
	at -= MIN(at, 200);
	ck_abort_msg("%.1000s\n--- gave:\n%.600s\n--- not:\n%.600s", context, actual + at,
		     expected + at);
}

const char *read_text(const char *path)
{
	struct text text = { 0 };

	if (!file_read(path, CONFIG_FILE_LIMIT, &text))
		ck_abort_msg("cannot read %s", path);
	return keep(&text);
}
