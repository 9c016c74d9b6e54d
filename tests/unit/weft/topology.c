/*
 * tests/unit/weft/topology.c - reading containerlab's topology files.
 */
#include "weft/lab/topology.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/support/test.h"

/* What follows it is on line 4. */
#define NODES "name: lab\ntopology:\n  nodes:\n"
#define LINKS NODES "    { a: , b: }\n  links:\n"

struct loaded {
	bool succeeded;
	struct topology topology;
	struct text findings;
};

static struct loaded load(const char *content)
{
	struct loaded loaded = { 0 };
	int file = memfd_create("topology", 0);

	ck_assert_int_eq(dprintf(file, "%s", content), strlen(content));
	loaded.succeeded = topology_load(
		&loaded.topology, arena_printf(&loaded.topology.arena, "/proc/self/fd/%d", file),
		&loaded.findings);
	close(file);
	return loaded;
}

static void unload(struct loaded *loaded)
{
	topology_free(&loaded->topology);
	text_free(&loaded->findings);
}

static void assert_found(const struct loaded *loaded, const char *finding)
{
	ck_assert_msg(strstr(text_string(&loaded->findings), finding), "no '%s' in:\n%s", finding,
		      text_string(&loaded->findings));
}

static const char *const mistakes[][2] = {
	{ "", ":1: error: the file is empty" },
	{ "name: a\n  b: c\n", ":2: error: not YAML" },
	{ "- a\n", ":1: error: expected a map, found a list" },
	{ "topology: { nodes: { a: } }", ":1: error: the lab needs a 'name'" },
	{ "\nname: ../up\n", ":2: error: a name is" },
	{ "name: lab\n", "error: the lab needs 'topology: nodes:'" },
	{ "name: &loop [ *loop ]\n", "error: more than 32 levels" },
	{ NODES "    a/b:\n", ":4: error: a name is" },
	{ NODES "    a:\n    a:\n", ":5: error: 'a' is already given on line 4" },
	{ NODES "    a: { exec: true }", ":4: error: expected a list" },
	{ NODES "    a: { exec: [\"sh -c 'x\"] }", ":4: error: a quote is left open" },
	{ NODES "    a: { binds: [/dev/null] }", ":4: error: a bind is SOURCE:/TARGET" },
	{ NODES "    a: { binds: ['/absent:/x'] }", ":4: error: cannot bind /absent" },
	{ NODES "    a: { sysctls: { vm.swappiness: 1 } }", ":4: error: vm.swappiness would" },
	{ NODES "    a: { network-mode: host }", ":4: error: network-mode 'host'" },
	{ LINKS "  - endpoints: ['a:1']", ":6: error: a link needs two" },
	{ LINKS "  - endpoints: [a, 'b:1']", ":6: error: an endpoint needs a node and an" },
	{ LINKS "  - endpoints: ['a:1', 'host:1']", ":6: error: no node is named 'host'" },
	{ LINKS "  - endpoints: ['a:1', 'a:1']", ":6: error: both ends are the same port" },
	{ LINKS "  - endpoints: ['a:Ethernet1/1', 'b:1']", ":6: error: Linux cannot name a port" },
	{ LINKS "  - endpoints: ['a:1', 'b:1']\n  - endpoints: ['a:2', 'b:1']",
	  ":7: error: b:1 is already linked on line 6" },
	{ LINKS "  - { endpoints: ['a:1', 'b:1'], mtu: 67 }", ":6: error: an MTU is from 68" },
	{ LINKS "  - { type: macvlan }", ":6: error: link type 'macvlan' is unsupported" },
	{ LINKS "  - endpoints: ['a:1', { node: b, interface: x, mac: '01:00:00:00:00:01' }]",
	  "is not a unicast MAC address" },
	{ LINKS "  - endpoints: ['a:1', { node: b, interface: x, ipv4: '::1/64' }]",
	  "is not an IPv4 ADDRESS/LENGTH" },
};

TEST_LOOP(a_mistake_names_its_line, ARRAY_SIZE(mistakes))
{
	struct loaded loaded = load(mistakes[_i][0]);

	ck_assert(!loaded.succeeded);
	assert_found(&loaded, mistakes[_i][1]);
	unload(&loaded);
}

TEST(settings_are_inherited)
{
	struct loaded loaded = load("name: lab\n"
				    "topology:\n"
				    "  defaults: { kind: linux, image: alpine, exec: [first] }\n"
				    "  kinds: { linux: { image: 'weft:1', exec: [second] } }\n"
				    "  groups: { old: { image: frrouting/frr } }\n"
				    "  nodes:\n"
				    "    a: &a { exec: [third], binds: ['/dev/null:/x:ro'] }\n"
				    "    b: { group: old, exec: [], <<: *a }\n"
				    "    c: { group: old, image: weft/frr/busybox:frr }\n");
	const struct node *nodes = loaded.topology.nodes.items;

	ck_assert_str_eq(text_string(&loaded.findings), "");
	ck_assert_ptr_eq(nodes[0].role, &role_weft);
	ck_assert_ptr_eq(nodes[1].role, &role_frr);
	ck_assert_ptr_eq(nodes[2].role, &role_host);
	ck_assert_int_eq(nodes[0].commands.count, 3);
	ck_assert_str_eq(nodes[0].commands.items[0].words[0], "first");
	ck_assert_str_eq(nodes[0].commands.items[2].words[0], "third");
	ck_assert_int_eq(nodes[1].commands.count, 2);
	ck_assert(nodes[1].binds.items[0].read_only);
	unload(&loaded);
}

TEST(an_unknown_key_is_reported_once)
{
	struct loaded loaded = load(NODES "    { a: , b: }\n  defaults: { memory: 1G }\n");
	const char *findings = text_string(&loaded.findings);

	ck_assert(loaded.succeeded);
	assert_found(&loaded, ":5: ignored: 'memory' has no effect");
	ck_assert_ptr_eq(strchr(findings, '\n'), strrchr(findings, '\n'));
	unload(&loaded);
}

CORPUS_TEST(public_topologies_load)
{
	static const struct {
		const char *path;
		size_t nodes, links;
	} labs[] = {
		{ "clab/evpn-clos/setup.clab.yml", 6, 6 },
		{ "clab/evpn-dc/vxlan-dc.clab.yml", 9, 10 },
		{ "clab/evpn-star/vxlan-evpn.clab.yml", 7, 6 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(labs); i++) {
		struct loaded loaded = { 0 };

		ck_assert(topology_load(&loaded.topology, corpus_path(labs[i].path),
					&loaded.findings));
		ck_assert_int_eq(loaded.topology.nodes.count, labs[i].nodes);
		ck_assert_int_eq(loaded.topology.links.count, labs[i].links);
		ck_assert_ptr_eq(loaded.topology.nodes.items[0].role, &role_frr);
		unload(&loaded);
	}
}
