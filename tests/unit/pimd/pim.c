/*
 * PIM on the wire. What is expected of a capture is what tshark reads in it.
 */
#include "pimd/wire/pim.h"

#include "lib/random.h"
#include "lib/text.h"
#include "tests/support/capture.h"
#include "tests/support/test.h"

struct reading {
	size_t types[PIM_TYPE_LIMIT];
	size_t unknown;
	struct text text;
};

/* Real routers' hellos have other options than ours. */
static void assert_encodes_alike(const struct datagram *datagram, struct pim_message message)
{
	uint8_t bytes[1500];
	struct writer out = writer_over(bytes, sizeof(bytes));
	struct pim_entry entries[8];
	size_t count = 0;

	if (message.type == PIM_JOIN_PRUNE) {
		while (count < ARRAY_SIZE(entries) &&
		       pim_next_entry(&message.join_prune, &entries[count]))
			count++;
		pim_encode_join_prune(&out, &message.join_prune.upstream,
				      message.join_prune.hold_time, entries, count);
	} else {
		pim_encode(&out, &message);
	}
	if (message.type == PIM_REGISTER)
		writer_bytes(&out, message.registration.data.packet.at,
			     message.registration.data.packet.left);
	pim_set_checksum(&out, &datagram->source, &datagram->destination);
	ck_assert_uint_eq(out.length, datagram->payload.left);
	ck_assert_mem_eq(bytes, datagram->payload.at, out.length);
}

static void describe(struct text *out, struct pim_message message)
{
	const struct pim_registration *registration = &message.registration;
	struct pim_entry entry;

	if (message.type == PIM_HELLO)
		text_printf(out, "hello %ld %u %u %d\n",
			    (long)(message.hello.hold_time / SECONDS(1)), message.hello.priority,
			    message.hello.generation, message.hello.bidirectional);
	if (message.type == PIM_REGISTER || message.type == PIM_REGISTER_STOP)
		text_printf(out, "%d (%s, %s)\n", message.type,
			    ip_format(&registration->source).text,
			    ip_format(&registration->group).text);
	if (message.type == PIM_ELECTION)
		text_printf(out, "step %d for %s [%u/%u]\n", message.election.step,
			    ip_format(&message.election.rendezvous_point).text,
			    message.election.sender.preference, message.election.sender.metric);
	while (message.type == PIM_JOIN_PRUNE && pim_next_entry(&message.join_prune, &entry))
		text_printf(out, "%s %s %d %s %s\n", ip_format(&message.join_prune.upstream).text,
			    entry.prunes ? "prune" : "join", entry.tree,
			    ip_format(&entry.source).text, ip_format(&entry.group).text);
}

static void read_frame(void *context, int link_type UNUSED, struct cursor frame)
{
	struct reading *reading = context;
	struct pim_message message;
	struct datagram datagram;

	if (!datagram_decode_data(frame, &datagram) || datagram.protocol != IPPROTO_PIM)
		return;
	enum multicast_drop drop = pim_decode(&datagram, &message);

	reading->unknown += drop == MULTICAST_DROP_UNKNOWN_TYPE;
	if (drop)
		return;
	reading->types[message.type]++;
	describe(&reading->text, message);
	if (message.type != PIM_HELLO)
		assert_encodes_alike(&datagram, message);
}

CORPUS_TEST(real_pim_decodes_and_encodes_again)
{
	static const struct {
		const char *file;
		size_t types[PIM_TYPE_LIMIT], unknown;
		const char *line;
	} captures[] = {
		{ "pim-hello.pcap", { 6 }, 0, "hello 105 1 1056521934 0\n" },
		{ "pim-hello-join-long.pcap", { 424, [PIM_JOIN_PRUNE] = 4 }, 0, " join " },
		{ "pim-sm-join-prune.pcap",
		  { 34, [PIM_JOIN_PRUNE] = 9 },
		  0,
		  "10.0.0.13 prune 0 1.1.1.1 239.123.123.123\n" },
		{ "pim-register.pcap",
		  { 0, 1, 1 },
		  0,
		  "1 (192.168.20.10, 239.1.2.3)\n2 (192.168.20.10, 239.1.2.3)\n" },
		{ "pim-bidir-excerpt.pcap",
		  { 15, [PIM_ELECTION] = 42 },
		  0,
		  "step 3 for 10.0.0.3 [100/10]\n" },
		/* There is no bootstrap router here. */
		{ "pim-bootstrap.pcap", { 0 }, 8, "" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(captures); i++) {
		struct reading reading = { 0 };

		capture_read(captures[i].file, read_frame, &reading);
		ck_assert_mem_eq(reading.types, captures[i].types, sizeof(reading.types));
		ck_assert_uint_eq(reading.unknown, captures[i].unknown);
		ck_assert_msg(strstr(text_string(&reading.text), captures[i].line), "in %s",
			      captures[i].file);
		text_free(&reading.text);
	}
}

static const struct ip_address sender = { IP_V4, { 10, 0, 0, 1 } };

static enum multicast_drop decode(struct writer *out, struct pim_message *message)
{
	struct datagram datagram = { sender, pim_all_routers(IP_V4), IPPROTO_PIM,
				     .payload = cursor_over(out->start, out->length) };

	pim_set_checksum(out, &datagram.source, &datagram.destination);
	return pim_decode(&datagram, message);
}

/* A join of the shared tree means nothing without the prunes that go with it. */
TEST(a_group_is_split_only_if_it_fills_a_message)
{
	struct pim_entry entries[30];
	uint8_t bytes[14 + 2 * 12 + 20 * 8];

	for (size_t i = 0; i < ARRAY_SIZE(entries); i++)
		entries[i] = (struct pim_entry){ { IP_V4, { 239, 0, 0, i >= 5 } },
						 { IP_V4, { 10, 1, 0, i } },
						 TREE_SOURCE,
						 i >= 20 };
	for (size_t done = 0, turn = 0; done < ARRAY_SIZE(entries); turn++) {
		struct writer out = writer_over(bytes, sizeof(bytes));
		size_t count = pim_encode_join_prune(&out, &sender, SECONDS(210), entries + done,
						     ARRAY_SIZE(entries) - done);
		struct pim_message message;

		ck_assert_uint_eq(count, ((size_t[]){ 5, 21, 4 })[turn]);
		ck_assert(!decode(&out, &message));
		for (struct pim_entry entry; pim_next_entry(&message.join_prune, &entry); done++)
			ck_assert_mem_eq(&entry, &entries[done], sizeof(entry));
	}
}

TEST(a_damaged_join_is_refused_whole_or_holds_only_sound_entries)
{
	struct pim_entry entries[] = {
		{ { IP_V4, { 239, 0, 0, 1 } }, sender, TREE_SHARED, false },
		{ { IP_V4, { 239, 0, 0, 1 } }, sender, TREE_SOURCE_ON_SHARED, true },
		{ { IP_V4, { 239, 0, 0, 2 } }, sender, TREE_SOURCE, false }
	};
	struct random dice = { 1 };
	size_t refused = 0;

	for (int i = 0; i < 20000; i++) {
		uint8_t bytes[100];
		struct writer out = writer_over(bytes, sizeof(bytes));
		struct pim_message message;

		pim_encode_join_prune(&out, &sender, SECONDS(210), entries, ARRAY_SIZE(entries));
		bytes[random_below(&dice, out.length)] = random_next(&dice) >> (i % 2 ? 60 : 56);
		out.length -= i % 5 ? 0 : random_below(&dice, out.length - 4);
		if (decode(&out, &message)) {
			refused++;
			continue;
		}
		for (struct pim_entry entry;
		     message.type == PIM_JOIN_PRUNE && pim_next_entry(&message.join_prune, &entry);)
			ck_assert(ip_is_multicast(&entry.group) && ip_is_unicast(&entry.source));
	}
	ck_assert(refused > 5000 && refused < 18000);
}
