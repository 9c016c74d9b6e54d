/*
 * tests/unit/bgpd/rules.c - configurations that BGP could not honour are refused.
 */
#include "config/config.h"
#include "tests/support/test.h"

#define WIDE_TARGETS \
	"router bgp 4200000001\naddress-family l2vpn evpn\nauto-route-target four-byte\n"
#define MEMBER(vni) "interface nve1\nhost-reachability protocol bgp\nmember vni " #vni "\n"

static const struct {
	const char *lines;
	const char *error; /* NULL if there is none. */
} cases[] = {
	{ WIDE_TARGETS MEMBER(65535), NULL },
	{ WIDE_TARGETS MEMBER(70000), "VNI 70000 does not fit" },
	{ MEMBER(70000) WIDE_TARGETS, "VNI 70000 does not fit" },
	{ WIDE_TARGETS MEMBER(70000) "evpn\nvni 70000 l2\nroute-target both 1:1\n", NULL },
	{ "router bgp 4200000001\n" MEMBER(70000), NULL },
	{ "router bgp 1\nneighbor 10.0.0.1 remote-as 2\naddress-family l2vpn evpn\n"
	  "route-reflector-client\n",
	  "cannot be a reflector client" },
	{ "router bgp 1\nneighbor 10.0.0.1 remote-as 2\naddress-family ipv6 unicast\n"
	  "route-reflector-client\n",
	  "cannot be a reflector client" },
	{ "router bgp 1\nneighbor 10.0.0.1 remote-as 1\nlocal-as 3\n", "for external neighbours" },
	{ "router bgp 1\nneighbor 10.0.0.1 remote-as 2\npassword 3 9125d59c18a9b015\n",
	  "enter the password again as \"password 0 SECRET\"" },
	{ "router bgp 1\nneighbor 10.0.0.1 remote-as 2\nebgp-multihop 2\nttl-security hops 2\n",
	  "cannot have both" },
	{ "router bgp 1\nneighbor fe80::1 remote-as 2\n", "name its port instead" },
	{ "router bgp 1\ntimers bgp 10 10\n", "longer than the keepalive interval" },
	{ WIDE_TARGETS "vrf context RED\nvni 70000 l3\n", "VNI 70000 does not fit" },
	{ "router bgp 1\nvrf RED\nneighbor 10.0.0.1 remote-as 2\naddress-family l2vpn evpn\n",
	  "EVPN runs only in the default VRF" },
	{ "router bgp 1\nvrf RED\nneighbor 10.0.0.1 remote-as 2\nbfd\n",
	  "only in the default VRF" },
	{ "router bgp 1\nvrf RED\nneighbor 10.0.0.1 remote-as 1\nlocal-as 3\n",
	  "for external neighbours" },
	{ "router bgp 1\nvrf RED\ntimers bgp 10 10\n", "longer than the keepalive interval" },
	{ "router bgp 1\naddress-family ipv4 unicast\nredistribute hmm route-map M\n",
	  "only a tenant's hosts" },
	{ "route-map M\nset ip next-hop 224.0.0.1\n", "cannot be a next hop" },
	{ "ip community-list standard L permit 1:1\nip community-list expanded L permit 1\n",
	  "both standard and expanded" },
	{ "ip community-list standard L permit 1:1 2:2 3:3 4:4 no-export\n", NULL },
	{ "ip community-list standard L permit 65536:1\n", "65536:1" },
	{ "ip large-community-list standard L permit 1:2\n", "1:2" },
	{ "ip as-path access-list L permit \"^42001000[1-9]{2}$\"\n", NULL },
	{ "ip as-path access-list L permit (1\n", "(1" },
	{ "ip as-path access-list L permit (1)_\\1\n", "(1)_" },
	{ "ip as-path access-list L permit (1{999}){999}\n", "{999}" },
};

static void check(const char *lines, const char *error)
{
	char *text = xasprintf("feature bgp\nfeature nv overlay\nnv overlay evpn\n%s", lines);
	struct findings findings = { 0 };
	struct text printed = { 0 };

	config_free(config_load(text, strlen(text), &findings, NULL));
	findings_print(&findings, "file", LINE_UNSUPPORTED, &printed);
	ck_assert_msg(error ? strstr(text_string(&printed), error) != NULL : printed.length == 0,
		      "%s", text_string(&printed));
	text_free(&printed);
	findings_free(&findings);
	free(text);
}

TEST_LOOP(contradictions_are_refused, ARRAY_SIZE(cases))
{
	check(cases[_i].lines, cases[_i].error);
}

TEST(export_targets_are_limited)
{
	struct text lines = { 0 };

	text_append(&lines, "router bgp 1\nevpn\nvni 1 l2\n");
	for (int i = 1; i <= 256; i++)
		text_printf(&lines, "route-target export 1:%d\n", i);
	check(text_string(&lines), NULL);
	text_append(&lines, "route-target export 2:1\n");
	check(text_string(&lines), "more than 256 route targets");
	text_free(&lines);
}
