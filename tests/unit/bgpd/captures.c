/*
 * tests/unit/bgpd/captures.c - the decoders read real routers' messages as tshark does.
 */
#include <inttypes.h>
#include <pcap/dlt.h>
#include <regex.h>
#include <stdio.h>

#include "bgpd/stream.h"
#include "bgpd/wire/as_path.h"
#include "bgpd/wire/community.h"
#include "bgpd/wire/evpn.h"
#include "bgpd/wire/open.h"
#include "bgpd/wire/unicast.h"
#include "bgpd/wire/update.h"
#include "tests/support/capture.h"
#include "tests/support/test.h"

#define FLOW_LIMIT 16
#define BMP_PORT   1790

/* What is compared, by tshark's names. Each has a list of values, over the whole capture. */
/* clang-format off */
#define PATH(name) "update.path_attribute." name
static const char *const fields[] = {
	"type", "open.myas", "open.holdtime", "open.identifier", "cap.4as",
	"cap.gr.timers.restart_time", "notify.major_error", "notify.minor_error_cease",
	"route_refresh.afi", "route_refresh.safi", "route_refresh.subtype",
	PATH("origin"), PATH("as_path_segment.as2"), PATH("as_path_segment.as4"), PATH("next_hop"),
	PATH("multi_exit_disc"), PATH("local_pref"), PATH("originator_id"),
	"path_attribute.cluster_id", "large_communities.ga", "ext_com.value_as2",
	"ext_com.value_an4", PATH("pmsi.ingress_rep_ip"),
	PATH("mp_reach_nlri.afi"), PATH("mp_reach_nlri.safi"), PATH("mp_unreach_nlri.safi"),
	PATH("mp_reach_nlri.next_hop.ipv4"), PATH("mp_reach_nlri.next_hop.ipv6"),
	PATH("mp_reach_nlri.next_hop.ipv6.link_local"), "withdrawn_prefix", "nlri_prefix",
	"nlri_path_id", "mp_reach_nlri_ipv6_prefix", "prefix_length", "evpn.nlri.rt",
	"evpn.nlri.rd", "evpn.nlri.etag", "evpn.nlri.mac_addr", "evpn.nlri.ip.addr",
};
/* clang-format on */

/* We merge AS4_PATH into the path, and carry no VPN routes. The excerpts stand in for the first. */
#define AS4_PATH "as_path_segment"
#define VPN	 "next_hop.ipv|prefix_length"

static const struct capture {
	const char *name;
	/* Of its sessions, which a capture that lacks the OPENs cannot tell. */
	struct bgp_dialect dialect;
	bool has_path_ids;
	const char *unread;  /* A pattern for the fields that we do not keep as they are. */
	const char *excerpt; /* Of what is read from it. */
} captures[] = {
	{ "bgp-4byte-as-mixed-chdlc.pcap",
	  { true, true },
	  .unread = AS4_PATH,
	  .excerpt = "path 655361 2621441\npath 2 2621441\n" },
	{ "bgp-4byte-as.pcap",
	  { false, true },
	  .unread = AS4_PATH,
	  .excerpt = "path 200 1 222222 333333 4294967290\n" },
	{ "bgp-add-path.pcap", { false, false }, .has_path_ids = true },
	{ "bgp-enhanced-refresh.pcapng", .dialect = { false, true } },
	{ "bgp-evpn-type2-encap.pcap",
	  { false, false },
	  .excerpt = "RT:65000:101 ENCAP:8 via 4.4.4.4 rd 4.4.4.4:4 "
		     "[2]:[0]:[0]:[48]:[0206.0a0e.faf3]:[0]:[0.0.0.0]/216 label 101\n" },
	{ "bgp-evpn-type2-vxlan-srlinux.pcapng",
	  { false, false },
	  .excerpt = "RT:100:111 ENCAP:8 via 10.0.0.2 rd 10.0.0.2:111 "
		     "[2]:[0]:[0]:[48]:[00c1.ab00.0002]:[0]:[0.0.0.0]/216 label 1\n" },
	{ "bgp-evpn-type3-srlinux.pcapng",
	  { false, false },
	  .excerpt = "tunnel 6 10.0.0.1 label 1 RT:100:111 ENCAP:8 via 10.0.0.1 rd 10.0.0.1:111 "
		     "[3]:[0]:[32]:[10.0.0.1]/88" },
	{ "bgp-extended-nexthop.pcap", { false, true }, .unread = VPN },
	{ "bgp-gr-hard-reset.pcap", .dialect = { false, true } },
	{ "bgp-ibgp-adjacency.pcap", .dialect = { true, false } },
	{ "bgp-linklocal-nexthop.pcap", .dialect = { true, true } },
	{ "bgp-mp-ipv6.pcap", .dialect = { true, true } },
	{ "bgp-open-evpn.pcap", .dialect = { false, false } },
	{ "bgp-open-many-capabilities.pcapng", .dialect = { false, true } },
	{ "bmp-evpn-type1.pcap",
	  { false, true },
	  .unread = VPN "|^(type|open|cap|notify)|_ipv6_prefix" },
};

struct reading {
	const struct capture *capture;
	struct arena arena;
	struct text transcript;
	struct text values[ARRAY_SIZE(fields)];
	struct flow {
		uint64_t name; /* The ports, and the end of the source address. */
		struct stream stream;
		struct text monitored; /* What is unread of a stream of BMP. */
	} flows[FLOW_LIMIT];
};

static void note(struct reading *reading, const char *field, const char *value)
{
	size_t index = 0;

	while (strcmp(fields[index], field) != 0)
		index++;
	text_printf(&reading->values[index], "%s,", value);
}

static void note_number(struct reading *reading, const char *field, uint32_t number)
{
	note(reading, field, arena_printf(&reading->arena, "%u", number));
}

static void note_address(struct reading *reading, const char *field, struct ip_address address)
{
	if (address.family != IP_NONE)
		note(reading, field, ip_format(&address).text);
}

static void read_open(struct reading *reading, struct cursor body)
{
	struct bgp_open open;

	ck_assert_int_eq(bgp_open_decode(body, &open).code, BGP_NO_ERROR);
	note_number(reading, "open.myas", as_number_narrow(open.as_number));
	note_number(reading, "open.holdtime", open.hold_seconds);
	note_address(reading, "open.identifier", ip_from_number(open.router_id));
	if (open.four_byte_as)
		note_number(reading, "cap.4as", open.as_number);
	if (open.marks_end_of_rib)
		note_number(reading, "cap.gr.timers.restart_time", open.restart_seconds);
}

static void read_lists(struct reading *reading, const struct bgp_attributes *attributes)
{
	const char *as_field = reading->capture->dialect.narrow_as ? PATH("as_path_segment.as2")
								   : PATH("as_path_segment.as4");

	for (struct cursor list = attributes->values[ATTRIBUTE_AS_PATH]; list.left > 0;)
		for (size_t count = cursor_uint(&list, 2) & 0xff; count > 0; count--)
			note_number(reading, as_field, cursor_uint(&list, 4));
	for (struct cursor list = attributes->values[ATTRIBUTE_CLUSTER_LIST]; list.left > 0;)
		note_address(reading, "path_attribute.cluster_id",
			     ip_from_number(cursor_uint(&list, 4)));
	for (struct cursor list = attributes->values[ATTRIBUTE_LARGE_COMMUNITIES]; list.left > 0;
	     cursor_take(&list, 8))
		note_number(reading, "large_communities.ga", cursor_uint(&list, 4));
	for (struct cursor list = attributes->values[ATTRIBUTE_EXTENDED_COMMUNITIES];
	     list.left > 0;) {
		uint64_t community = cursor_uint(&list, 8);

		if (community >> 56 != 0)
			continue;
		note_number(reading, "ext_com.value_as2", (uint16_t)(community >> 32));
		note_number(reading, "ext_com.value_an4", community);
	}
}

static void read_attributes(struct reading *reading, const struct bgp_attributes *attributes)
{
	static const char *const numbers[] = {
		[ATTRIBUTE_ORIGIN] = PATH("origin"),
		[ATTRIBUTE_MED] = PATH("multi_exit_disc"),
		[ATTRIBUTE_LOCAL_PREFERENCE] = PATH("local_pref"),
	};
	struct cursor originator = attributes->values[ATTRIBUTE_ORIGINATOR];

	for (size_t code = 0; code < ARRAY_SIZE(numbers); code++)
		if (numbers[code] && attribute_present(attributes, code))
			note_number(reading, numbers[code], attribute_number(attributes, code, 0));
	note_address(reading, PATH("originator_id"), ip_from_bytes(originator.at, originator.left));
	note_address(reading, PATH("pmsi.ingress_rep_ip"),
		     pmsi_tunnel_decode(attributes->values[ATTRIBUTE_PMSI_TUNNEL]).endpoint);
	read_lists(reading, attributes);
}

static void read_prefixes(struct reading *reading, const char *field,
			  const struct update_routes *place)
{
	const struct nlri_codec *codec =
		place->family == BGP_IPV4_UNICAST ? &ipv4_unicast_codec : &ipv6_unicast_codec;
	struct nlri nlri;

	for (struct cursor routes = place->routes;
	     routes.left > 0 && place->family == codec->family;) {
		if (reading->capture->has_path_ids)
			note_number(reading, "nlri_path_id", cursor_uint(&routes, PATH_ID_SIZE));
		ck_assert_int_eq(codec->decode(&routes, &nlri), NLRI_GOOD);

		struct ip_prefix prefix = unicast_key_prefix(nlri_key(&nlri));

		note_address(reading, field, prefix.address);
		note_number(reading, "prefix_length", prefix.length);
	}
}

static void note_evpn_route(struct reading *reading, const struct evpn_route *route)
{
	const uint8_t *mac = (const uint8_t *)&route->mac;

	note_number(reading, "evpn.nlri.rt", route->type);
	note(reading, "evpn.nlri.rd",
	     arena_printf(&reading->arena, "%016" PRIx64, route->distinguisher));
	note_number(reading, "evpn.nlri.etag", route->tag);
	note_address(reading, "evpn.nlri.ip.addr", route->address);
	if (route->type == EVPN_MAC_IP)
		note(reading, "evpn.nlri.mac_addr",
		     arena_printf(&reading->arena, "%02x:%02x:%02x:%02x:%02x:%02x", mac[0], mac[1],
				  mac[2], mac[3], mac[4], mac[5]));
}

static void read_evpn(struct reading *reading, const struct bgp_update *update)
{
	struct text *out = &reading->transcript;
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

		note_evpn_route(reading, &route);
		text_printf(out, "via %s rd %s ", ip_format(&announced->next_hop).text,
			    distinguisher_format(route.distinguisher).text);
		evpn_route_print(out, &route);
		text_printf(out, " label %u\n", route.label);
	}
}

static void read_routes(struct reading *reading, const struct bgp_update *update)
{
	const struct update_routes *reached = &update->announced[UPDATE_MULTIPROTOCOL];
	uint32_t unreached = update->withdrawn[UPDATE_MULTIPROTOCOL].family;

	note_address(reading, PATH("next_hop"), update->announced[UPDATE_CLASSIC].next_hop);
	read_prefixes(reading, "withdrawn_prefix", &update->withdrawn[UPDATE_CLASSIC]);
	read_prefixes(reading, "nlri_prefix", &update->announced[UPDATE_CLASSIC]);
	if (unreached)
		note_number(reading, PATH("mp_unreach_nlri.safi"), unreached & 0xff);
	if (!reached->family)
		return;
	note_number(reading, PATH("mp_reach_nlri.afi"), reached->family >> 8);
	note_number(reading, PATH("mp_reach_nlri.safi"), reached->family & 0xff);
	note_address(reading,
		     reached->next_hop.family == IP_V4 ? PATH("mp_reach_nlri.next_hop.ipv4")
						       : PATH("mp_reach_nlri.next_hop.ipv6"),
		     reached->next_hop);
	note_address(reading, PATH("mp_reach_nlri.next_hop.ipv6.link_local"), reached->link_local);
	read_prefixes(reading, "mp_reach_nlri_ipv6_prefix", reached);
	if (reached->family == BGP_L2VPN_EVPN)
		read_evpn(reading, update);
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
	read_attributes(reading, &update.attributes);
	read_routes(reading, &update);
}

static void read_message(struct reading *reading, const struct stream_message *message)
{
	uint16_t code = bgp_notification_decode(message->body).code;
	struct bgp_refresh refresh;

	ck_assert_int_eq(message->error.code, BGP_NO_ERROR);
	note_number(reading, "type", message->type);
	if (message->type == BGP_OPEN) {
		read_open(reading, message->body);
	} else if (message->type == BGP_UPDATE) {
		read_update(reading, message->body);
	} else if (message->type == BGP_NOTIFICATION) {
		note_number(reading, "notify.major_error", code >> 8);
		note_number(reading, "notify.minor_error_cease", code & 0xff);
	} else if (message->type == BGP_ROUTE_REFRESH) {
		ck_assert_int_eq(bgp_refresh_decode(message->body, &refresh).code, BGP_NO_ERROR);
		note_number(reading, "route_refresh.afi", refresh.family >> 8);
		note_number(reading, "route_refresh.safi", refresh.family & 0xff);
		note_number(reading, "route_refresh.subtype", refresh.kind);
	}
}

static struct flow *find_flow(struct reading *reading, uint64_t name)
{
	struct flow *flow = reading->flows;

	while (flow->name && flow->name != name)
		ck_assert(++flow < reading->flows + FLOW_LIMIT);
	flow->name = name;
	return flow;
}

static void read_segment(struct reading *reading, struct flow *flow, struct cursor bytes)
{
	struct stream_message message;

	while (stream_next(&flow->stream, &bytes, &message))
		read_message(reading, &message);
}

/* RFC 7854: a message of type 0 is a header for the neighbour, and then its UPDATE. */
static void read_monitored(struct reading *reading, struct flow *flow, struct cursor bytes)
{
	text_append_bytes(&flow->monitored, bytes.at, bytes.left);
	for (;;) {
		struct cursor rest = cursor_over(flow->monitored.bytes, flow->monitored.length);
		struct cursor message = cursor_take(&rest, (uint32_t)cursor_uint(&rest, 5) - 5);

		if (rest.failed)
			return;
		if (cursor_uint(&message, 1) == 0 && !cursor_take(&message, 42).failed)
			read_segment(reading, flow, message);
		memmove(flow->monitored.bytes, rest.at, rest.left);
		text_truncate(&flow->monitored, rest.left);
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
	if (segment.left > 0 && (uint16_t)ports == BMP_PORT)
		read_monitored(context, find_flow(context, ports << 32 | source), segment);
	if (segment.left > 0 && (ports >> 16 == BGP_PORT || (uint16_t)ports == BGP_PORT))
		read_segment(context, find_flow(context, ports << 32 | source), segment);
}

static void ask_tshark(const char *name, struct text values[ARRAY_SIZE(fields)])
{
	struct text command = { 0 };
	char *line = NULL;

	text_printf(
		&command,
		"tshark -n -d tcp.port==%d,bmp -Y bgp -T fields 2>/dev/null -r \"$WEFT_CAPTURE\"",
		BMP_PORT);
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		text_printf(&command, " -e bgp.%s", fields[i]);
	setenv("WEFT_CAPTURE", corpus_path(name), true);

	FILE *output = popen(text_string(&command), "r"); /* NOLINT(cert-env33-c) */

	for (size_t size = 0; getline(&line, &size, output) > 0;) {
		char *rest = line;

		for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
			const char *column = strsep(&rest, "\t\n");

			if (column[0] != '\0')
				text_printf(&values[i], "%s,", column);
		}
	}
	ck_assert_msg(pclose(output) == 0, "failed: %s", text_string(&command));
	free(line);
	text_free(&command);
}

/* Returns how many fields had values. */
static size_t compare_with_tshark(struct reading *reading)
{
	const struct capture *capture = reading->capture;
	struct text theirs[ARRAY_SIZE(fields)] = { 0 };
	size_t compared = 0;
	regex_t unread;

	ck_assert_int_eq(regcomp(&unread, capture->unread ?: "^$", REG_EXTENDED), 0);
	ask_tshark(arena_printf(&reading->arena, "captures/%s", capture->name), theirs);
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		const char *ours = text_string(&reading->values[i]);

		if (regexec(&unread, fields[i], 0, NULL, 0) != 0) {
			ck_assert_msg(strcmp(ours, text_string(&theirs[i])) == 0,
				      "%s, %s:\n%.500s\n%.500s", capture->name, fields[i], ours,
				      text_string(&theirs[i]));
			compared += theirs[i].length > 0;
		}
		text_free(&reading->values[i]);
		text_free(&theirs[i]);
	}
	regfree(&unread);
	return compared;
}

CORPUS_TEST(every_capture_decodes_to_what_tshark_reads)
{
	for (const struct capture *capture = captures; capture < captures + ARRAY_SIZE(captures);
	     capture++) {
		struct reading *reading = NEW(struct reading);

		reading->capture = capture;
		capture_read(capture->name, read_frame, reading);
		ck_assert_uint_ge(compare_with_tshark(reading), 3);
		ck_assert_msg(strstr(text_string(&reading->transcript), capture->excerpt ?: ""),
			      "%s:\n%.2000s", capture->name, text_string(&reading->transcript));
		for (size_t i = 0; i < FLOW_LIMIT; i++) {
			stream_trim(&reading->flows[i].stream);
			text_free(&reading->flows[i].monitored);
		}
		text_free(&reading->transcript);
		arena_free(&reading->arena);
		free(reading);
	}
}
