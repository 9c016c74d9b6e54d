/*
 * IGMP and MLD on the wire. What is expected of a capture is what tshark reads in it.
 */
#include "pimd/wire/membership.h"

#include "lib/random.h"
#include "lib/text.h"
#include "tests/support/capture.h"
#include "tests/support/test.h"

#define VXLAN_HEADERS 50

static void describe_sources(struct text *out, struct cursor sources, enum ip_family family)
{
	while (sources.left > 0) {
		struct ip_address source = ip_read(&sources, family);

		text_printf(out, " from %s", ip_format(&source).text);
	}
}

static void describe(struct text *out, struct membership_message message)
{
	const struct membership_query *query = &message.query;
	enum ip_family family = message.sender.family;

	text_printf(out, "%s v%u", ip_format(&message.sender).text,
		    membership_version_number(family, message.version));
	if (message.kind == MEMBERSHIP_QUERY) {
		text_printf(out, " query [%s] %ld ms every %ld s", ip_format(&query->group).text,
			    (long)(query->response_time / MILLISECONDS(1)),
			    (long)(query->interval / SECONDS(1)));
		describe_sources(out, query->sources, family);
	}
	for (struct group_record record; membership_next_record(&message, &record);) {
		text_printf(out, " %u:%s", record.type, ip_format(&record.group).text);
		describe_sources(out, record.sources, family);
	}
	text_append(out, "\n");
}

struct reading {
	size_t skip;
	size_t messages;
	struct text text;
};

static void read_frame(void *context, int link_type UNUSED, struct cursor frame)
{
	struct reading *reading = context;
	struct membership_message message;
	struct datagram datagram;

	cursor_take(&frame, reading->skip);
	if (datagram_decode(frame, &datagram) || membership_decode(&datagram, &message))
		return;
	reading->messages++;
	describe(&reading->text, message);
}

CORPUS_TEST(real_messages_decode)
{
	static const struct {
		const char *file;
		size_t skip, messages;
		const char *lines[3];
	} captures[] = {
		{ "igmpv2.pcap",
		  0,
		  18,
		  { "192.168.1.2 v2 query [] 10000 ms", "192.168.11.201 v2 3:225.1.1.3\n",
		    "query [225.1.1.3] 1000 ms" } },
		/* Another 11 were captured before their IP checksums were filled in. */
		{ "igmpv3-multihost.pcap",
		  0,
		  68,
		  { "1:232.2.3.2 from 192.168.224.100 2:224.0.0.251\n",
		    "6:232.2.3.2 from 192.168.224.200\n",
		    "v3 query [232.2.3.2] 1000 ms every 60 s from 192.168.224.200\n" } },
		{ "igmpv3-queries.pcap",
		  0,
		  6,
		  { "192.2.0.2 v3 query [] 3072000 ms every 125 s\n" } },
		{ "mld-query-report.pcap",
		  0,
		  4,
		  { "d4e8 v2 query [] 10000 ms every 60 s\n",
		    "e546 v2 2:ff02::db8:1122:3344 2:ff02::1:ffcc:e546" } },
		{ "ipv6-nd-mld.pcap", 0, 8, { "fe80::20c:29ff:fe0e:4c67 v1 2:ff02::" } },
		{ "vxlan-igmpv2.pcap", VXLAN_HEADERS, 3, { "192.168.9.80 v2 2:224.0.0.251\n" } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(captures); i++) {
		struct reading reading = { .skip = captures[i].skip };

		capture_read(captures[i].file, read_frame, &reading);
		ck_assert_msg(reading.messages == captures[i].messages, "%s has %zu",
			      captures[i].file, reading.messages);
		for (size_t j = 0; j < 3 && captures[i].lines[j]; j++)
			ck_assert_msg(strstr(text_string(&reading.text), captures[i].lines[j]),
				      "no %s in %s", captures[i].lines[j], captures[i].file);
		text_free(&reading.text);
	}
}

static struct cursor encode_query(uint8_t *bytes, const char *sender, microseconds interval)
{
	struct writer out = writer_over(bytes, MEMBERSHIP_QUERY_LIMIT);
	struct membership_message message = {
		.version = IGMP_V3_MLD_V2,
		.query = { .response_time = SECONDS(25), .interval = interval },
	};

	ck_assert(ip_parse(sender, &message.sender));
	membership_encode_query(&out, &(struct mac_address){ { 2 } }, &message);
	ck_assert(!out.failed);
	return cursor_over(bytes, out.length);
}

static enum multicast_drop decode(struct cursor frame, struct membership_message *message)
{
	struct datagram datagram;

	return datagram_decode(frame, &datagram) ?: membership_decode(&datagram, message);
}

TEST_LOOP(a_time_is_rounded_up_to_its_code, 2)
{
	for (int seconds = 1; seconds <= 18000; seconds += 1 + seconds / 20) {
		uint8_t bytes[MEMBERSHIP_QUERY_LIMIT];
		struct membership_message message;

		ck_assert(
			!decode(encode_query(bytes, _i ? "fe80::1" : "10.0.0.1", SECONDS(seconds)),
				&message));
		ck_assert_int_ge(message.query.interval, SECONDS(seconds));
		ck_assert_int_le(message.query.interval, SECONDS(seconds) * 17 / 16);
	}
}

TEST(bad_queries_are_dropped_by_name)
{
	uint8_t bytes[MEMBERSHIP_QUERY_LIMIT];
	struct membership_message message;

	ck_assert_int_eq(decode(encode_query(bytes, "2001:db8::1", 0), &message),
			 MULTICAST_DROP_QUERY);
	struct cursor frame = encode_query(bytes, "10.0.0.1", 0);

	for (size_t size = 0; size < frame.left; size++)
		ck_assert_int_eq(decode(cursor_over(bytes, size), &message),
				 MULTICAST_DROP_IP_HEADER);
	bytes[frame.left - 1] ^= 1;
	ck_assert_int_eq(decode(frame, &message), MULTICAST_DROP_CHECKSUM);
}

TEST(an_accepted_report_holds_only_groups)
{
	static const uint8_t likely[] = { 0, 0, 0, 0, 1, 1, 2, 239 };
	struct random dice = { 1 };
	size_t records = 0;

	for (int i = 0; i < 50000; i++) {
		uint8_t bytes[40] = { 0x22 };
		struct datagram datagram = { .source.family = IP_V4, .protocol = IPPROTO_IGMP };
		struct membership_message message;

		for (size_t j = 1; j < sizeof(bytes); j++)
			bytes[j] = likely[random_below(&dice, sizeof(likely))];
		datagram.payload = cursor_over(bytes, random_below(&dice, sizeof(bytes)));
		if (membership_decode(&datagram, &message))
			continue;
		for (struct group_record record; membership_next_record(&message, &record);
		     records++)
			ck_assert(ip_is_multicast(&record.group) && !record.sources.failed);
	}
	ck_assert_uint_gt(records, 0);
}
