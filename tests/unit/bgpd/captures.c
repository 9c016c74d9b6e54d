/*
 * tests/unit/bgpd/captures.c - the decoders read real routers' messages as tshark does.
 */
#include <pcap/dlt.h>

#include "bgpd/stream.h"
#include "bgpd/wire/as_path.h"
#include "bgpd/wire/community.h"
#include "bgpd/wire/evpn.h"
#include "bgpd/wire/open.h"
#include "bgpd/wire/update.h"
#include "tests/support/capture.h"
#include "tests/support/test.h"

#define FLOW_LIMIT 16

/* The counts of OPEN, UPDATE, NOTIFICATION, KEEPALIVE and ROUTE-REFRESH are tshark's. */
static const struct capture {
	const char *name;
	size_t counts[BGP_MESSAGE_TYPE_END - 1];
	/* Of its sessions, which a capture that lacks the OPENs cannot tell. */
	struct bgp_dialect dialect;
	const char *excerpt; /* Of what is read from it. */
} captures[] = {
	{ "bgp-4byte-as-mixed-chdlc.pcap",
	  { 0, 2, 0, 2, 0 },
	  { true, true },
	  "path 655361 2621441\npath 2 2621441\n" },
	{ "bgp-4byte-as.pcap",
	  { 8, 10, 1, 16, 0 },
	  { false, true },
	  "path 200 1 222222 333333 4294967290\n" },
	{ "bgp-add-path.pcap", { 2, 4, 0, 4, 2 }, { false, false }, "path 64511\n" },
	{ "bgp-enhanced-refresh.pcapng", { 0, 5, 0, 0, 3 }, { false, true }, "path 174 65001\n" },
	{ "bgp-evpn-type2-encap.pcap",
	  { 0, 1, 0, 0, 0 },
	  { false, false },
	  "RT:65000:101 ENCAP:8 via 4.4.4.4 rd 4.4.4.4:4 "
	  "[2]:[0]:[0]:[48]:[0206.0a0e.faf3]:[0]:[0.0.0.0]/216 label 101\n" },
	{ "bgp-evpn-type2-vxlan-srlinux.pcapng",
	  { 0, 2, 0, 8, 0 },
	  { false, false },
	  "RT:100:111 ENCAP:8 via 10.0.0.2 rd 10.0.0.2:111 "
	  "[2]:[0]:[0]:[48]:[00c1.ab00.0002]:[0]:[0.0.0.0]/216 label 1\n" },
	{ "bgp-evpn-type3-srlinux.pcapng",
	  { 0, 2, 0, 1, 1 },
	  { false, false },
	  "tunnel 6 10.0.0.1 label 1 RT:100:111 ENCAP:8 via 10.0.0.1 rd 10.0.0.1:111 "
	  "[3]:[0]:[32]:[10.0.0.1]/88" },
	{ "bgp-extended-nexthop.pcap",
	  { 1, 45, 0, 1, 0 },
	  { false, true },
	  "open AS 64969 id 10.215.182.152 hold 180\n" },
	{ "bgp-gr-hard-reset.pcap",
	  { 2, 0, 1, 0, 0 },
	  { false, true },
	  "notification 0609 hard reset\n" },
	{ "bgp-ibgp-adjacency.pcap", { 2, 14, 0, 8, 0 }, { true, false }, "path 65100 65200\n" },
	{ "bgp-linklocal-nexthop.pcap",
	  { 0, 1, 0, 0, 0 },
	  { true, true },
	  "path 1\nvia dead:beef::1\n" },
	{ "bgp-mp-ipv6.pcap", { 4, 4, 0, 16, 0 }, { true, true }, "path 65002\n" },
	{ "bgp-open-evpn.pcap",
	  { 1, 0, 0, 0, 0 },
	  { false, false },
	  "open AS 65000 id 2.2.2.2 hold 90 evpn\n" },
	{ "bgp-open-many-capabilities.pcapng",
	  { 1, 9, 0, 2, 0 },
	  { false, true },
	  "open AS 65002 id 192.168.10.17 hold 180\n" },
};

struct reading {
	const struct capture *capture;
	struct arena arena;
	struct text transcript;
	size_t counts[BGP_MESSAGE_TYPE_END - 1];
	struct flow {
		uint64_t name; /* The ports, and the end of the source address. */
		struct stream stream;
	} flows[FLOW_LIMIT];
};

static void read_open(struct text *out, struct cursor body)
{
	struct bgp_open open;

	ck_assert_int_eq(bgp_open_decode(body, &open).code, BGP_NO_ERROR);

	struct ip_address router_id = ip_from_number(open.router_id);

	text_printf(out, "open AS %u id %s hold %u%s\n", open.as_number, ip_format(&router_id).text,
		    open.hold_seconds, bgp_open_has_family(&open, BGP_L2VPN_EVPN) ? " evpn" : "");
}

static void read_evpn(struct text *out, const struct bgp_update *update)
{
	const struct update_routes *announced = &update->announced[UPDATE_MULTIPROTOCOL];
	struct pmsi_tunnel tunnel =
		pmsi_tunnel_decode(update->attributes.values[ATTRIBUTE_PMSI_TUNNEL]);
	struct cursor communities = update->attributes.values[ATTRIBUTE_EXTENDED_COMMUNITIES];
	struct nlri nlri;

	if (tunnel.type)
		text_printf(out, "tunnel %u %s label %u ", tunnel.type,
			    ip_format(&tunnel.endpoint).text, tunnel.label);
	while (communities.left > 0)
		text_printf(out, "%s ", community_format(cursor_uint(&communities, 8)).text);
	for (struct cursor routes = announced->routes; routes.left > 0;) {
		ck_assert_int_eq(evpn_codec.decode(&routes, &nlri), NLRI_GOOD);

		struct evpn_route route = evpn_route_read(nlri_key(&nlri), nlri_data(&nlri));

		text_printf(out, "via %s rd %s ", ip_format(&announced->next_hop).text,
			    distinguisher_format(route.distinguisher).text);
		evpn_route_print(out, &route);
		text_printf(out, " label %u\n", route.label);
	}
}

static void read_update(struct reading *reading, struct cursor body)
{
	struct text *out = &reading->transcript;
	struct bgp_dialect dialect = reading->capture->dialect;
	struct bgp_update update;
	struct attribute_verdict verdict =
		bgp_update_decode(body, dialect, &reading->arena, &update);

	/* One capture has sessions of both widths. */
	if (verdict.malformed && strcmp(reading->capture->name, "bgp-4byte-as.pcap") == 0) {
		dialect.narrow_as = true;
		verdict = bgp_update_decode(body, dialect, &reading->arena, &update);
	}
	ck_assert_msg(!verdict.error.code && !verdict.malformed && !verdict.discarded,
		      "%s: %x %s %s", reading->capture->name, verdict.error.code,
		      verdict.malformed ?: "", verdict.discarded ?: "");
	text_append(out, "path ");
	as_path_print(out, update.attributes.values[ATTRIBUTE_AS_PATH]);
	text_append(out, "\n");
	if (update.announced[UPDATE_MULTIPROTOCOL].family == BGP_L2VPN_EVPN)
		read_evpn(out, &update);
	else if (update.announced[UPDATE_MULTIPROTOCOL].next_hop.family)
		text_printf(out, "via %s\n",
			    ip_format(&update.announced[UPDATE_MULTIPROTOCOL].next_hop).text);
}

static void read_segment(struct reading *reading, uint64_t name, struct cursor bytes)
{
	struct flow *flow = reading->flows;
	struct stream_message message;

	while (flow->name && flow->name != name)
		ck_assert(++flow < reading->flows + FLOW_LIMIT);
	flow->name = name;
	while (stream_next(&flow->stream, &bytes, &message)) {
		uint16_t code = bgp_notification_decode(message.body).code;

		ck_assert_int_eq(message.error.code, BGP_NO_ERROR);
		reading->counts[message.type - 1]++;
		if (message.type == BGP_OPEN)
			read_open(&reading->transcript, message.body);
		else if (message.type == BGP_UPDATE)
			read_update(reading, message.body);
		else if (message.type == BGP_NOTIFICATION)
			text_printf(&reading->transcript, "notification %04x %s\n", code,
				    bgp_error_name(code));
	}
}

/* The TCP segment in a frame, or a failed cursor. */
static struct cursor find_segment(int link_type, struct cursor frame, uint32_t *source)
{
	cursor_take(&frame, link_type == DLT_EN10MB ? 12 : link_type == DLT_LINUX_SLL ? 14 : 2);

	uint16_t ethertype = cursor_uint(&frame, 2);

	if (ethertype == 0x8100)
		ethertype = (uint16_t)cursor_uint(&frame, 4);

	bool is_ipv4 = ethertype == 0x0800;
	struct cursor header = cursor_take(&frame, is_ipv4 ? 20 : 40);

	cursor_take(&header, is_ipv4 ? 2 : 4);

	size_t size = cursor_uint(&header, 2) - (is_ipv4 ? 20 : 0);

	cursor_take(&header, is_ipv4 ? 5 : 0);
	if (cursor_uint(&header, 1) != 6 || (!is_ipv4 && ethertype != 0x86dd))
		cursor_fail(&frame);
	cursor_take(&header, is_ipv4 ? 2 : 13);
	*source = cursor_uint(&header, 4);
	return cursor_take(&frame, size);
}

static void read_frame(void *context, int link_type, struct cursor frame)
{
	uint32_t source;
	struct cursor segment = find_segment(link_type, frame, &source);
	uint64_t ports = cursor_uint(&segment, 4);

	cursor_take(&segment, 8);
	cursor_take(&segment, (cursor_uint(&segment, 1) >> 4) * 4 - 13);
	if (segment.left > 0 && (ports >> 16 == BGP_PORT || (uint16_t)ports == BGP_PORT))
		read_segment(context, ports << 32 | source, segment);
}

CORPUS_TEST(every_message_of_every_capture_decodes)
{
	for (const struct capture *capture = captures; capture < captures + ARRAY_SIZE(captures);
	     capture++) {
		struct reading *reading = NEW(struct reading);

		reading->capture = capture;
		capture_read(capture->name, read_frame, reading);
		for (size_t i = 0; i < ARRAY_SIZE(capture->counts); i++)
			ck_assert_msg(reading->counts[i] == capture->counts[i],
				      "%s: %zu of type %zu", capture->name, reading->counts[i],
				      i + 1);
		ck_assert_msg(strstr(text_string(&reading->transcript), capture->excerpt),
			      "%s:\n%.2000s", capture->name, text_string(&reading->transcript));
		for (size_t i = 0; i < FLOW_LIMIT; i++)
			stream_trim(&reading->flows[i].stream);
		text_free(&reading->transcript);
		arena_free(&reading->arena);
		free(reading);
	}
}
