/*
 * Random tenants and frames. The compiled rules must say what a plain reading of the contracts
 * says.
 */
#include <netinet/in.h>

#include "lib/random.h"
#include "tests/unit/fwdd/zoned.h"

#define EPGS	    4
#define FILTERS	    4
#define CONTRACTS   3
#define SUBJECTS    2
#define ENTRY_LIMIT 24
#define SYN	    0x02
#define RST	    0x04
#define ACK	    0x10

struct range {
	uint16_t first, last;
};

struct entry {
	uint8_t protocol; /* 0 for all of IP. */
	struct range source, destination;
	uint8_t flags;
	bool established, fragments;
	uint8_t family;
};

struct model {
	struct {
		size_t count;
		struct entry entries[ENTRY_LIMIT];
	} filters[FILTERS];
	struct subject {
		int filter, except_consumer; /* -1 for none. */
		bool denies, one_way, labelled;
	} subjects[CONTRACTS][SUBJECTS];
	struct epg {
		/* Bit 0 for a line without a label, and bit 1 for one with. */
		uint8_t provides[CONTRACTS], consumes[CONTRACTS];
		bool isolated, has_taboo;
	} epgs[EPGS];
};

struct probe {
	int from, to;
	uint8_t protocol, flags, family;
	uint16_t source, destination;
	bool is_later_fragment, is_request;
};

static const uint8_t protocols[] = { IPPROTO_TCP, IPPROTO_TCP,	IPPROTO_UDP,
				     IPPROTO_UDP, IPPROTO_ICMP, 47 };
static const uint8_t flag_sets[] = { SYN, SYN | ACK, ACK, RST };

#define PICK(random, list) (list)[random_below(random, ARRAY_SIZE(list))]

static bool one_in(struct random *random, int count)
{
	return random_below(random, count) == 0;
}

/* Of every width that the classifier treats apart. */
static struct range draw_range(struct random *random, bool any)
{
	static const int widths[] = { 1, 1, 1, 3, 4, 5, 70, 1024, 1025 };
	uint16_t first = 1000 + random_below(random, 200);

	return any ? (struct range){ 0, UINT16_MAX }
		   : (struct range){ first, first + PICK(random, widths) - 1 };
}

static struct entry draw_entry(struct random *random, struct text *out)
{
	struct entry entry = { .protocol = one_in(random, 40) ? 0 : PICK(random, protocols),
			       .fragments = one_in(random, 10) };
	bool has_ports = !entry.fragments &&
			 (entry.protocol == IPPROTO_TCP || entry.protocol == IPPROTO_UDP);

	entry.source = draw_range(random, !has_ports || !one_in(random, 4));
	entry.destination = draw_range(random, !has_ports || one_in(random, 20));
	if (!has_ports)
		text_printf(out, entry.protocol ? "  entry protocol %u" : "  entry ip%.0u",
			    entry.protocol);
	else
		text_printf(out, "  entry %s", entry.protocol == IPPROTO_TCP ? "tcp" : "udp");
	if (entry.source.first)
		text_printf(out, " source-port %u-%u", entry.source.first, entry.source.last);
	if (entry.destination.first)
		text_printf(out, " destination-port %u-%u", entry.destination.first,
			    entry.destination.last);
	if (has_ports && entry.protocol == IPPROTO_TCP && one_in(random, 4)) {
		entry.established = one_in(random, 2);
		entry.flags = entry.established ? 0 : SYN;
		text_append(out, entry.established ? " established" : " flags syn");
	}
	entry.family = one_in(random, 4) ? 4 + 2 * one_in(random, 2) : 0;
	text_printf(out, "%s%s%.0u\n", entry.fragments ? " fragments" : "",
		    entry.family ? " only-ipv" : "", entry.family);
	return entry;
}

static void draw_contract(struct random *random, struct subject *subjects, int number,
			  struct text *out)
{
	text_printf(out, " contract c%d\n", number);
	for (int i = 0; i < SUBJECTS; i++) {
		struct subject *subject = &subjects[i];

		subject->filter = random_below(random, FILTERS);
		subject->except_consumer = one_in(random, 4) ? (int)random_below(random, EPGS) : -1;
		subject->denies = one_in(random, 5);
		subject->one_way = one_in(random, 5);
		subject->labelled = one_in(random, 4);
		text_printf(out, "  subject s%d\n   filter f%d\n   action %s\n%s%s", i,
			    subject->filter, subject->denies ? "deny" : "permit",
			    subject->one_way ? "   one-way\n" : "",
			    subject->labelled ? "   label gold\n" : "");
		if (subject->except_consumer >= 0)
			text_printf(out, "   except consumer epg e%d\n", subject->except_consumer);
	}
}

static uint8_t draw_relation(struct random *random, const char *verb, int contract,
			     struct text *out)
{
	uint8_t lines = random_below(random, 4);

	for (int labelled = 0; labelled < 2; labelled++)
		if (lines >> labelled & 1)
			text_printf(out, "  %s c%d%s\n", verb, contract,
				    labelled ? " label gold" : "");
	return lines;
}

static void draw_epg(struct random *random, struct epg *epg, int number, struct text *out)
{
	epg->isolated = one_in(random, 2);
	epg->has_taboo = one_in(random, 5);
	text_printf(out,
		    " epg e%d\n  class-id %d\n  match subnet 10.10.0.%d/31\n"
		    "  match subnet 2001:db8:10::%x/127\n%s%s",
		    number, 100 + number, 100 + 2 * number, 100 + 2 * number,
		    epg->isolated ? "  isolation\n" : "",
		    epg->has_taboo ? "  protected-by t\n" : "");
	for (int i = 0; i < CONTRACTS; i++) {
		epg->provides[i] = draw_relation(random, "provide", i, out);
		epg->consumes[i] = draw_relation(random, "consume", i, out);
	}
}

/* The filters and the first contract are common's. */
static void draw_model(struct random *random, struct model *model, struct text *out)
{
	text_append(out, "tenant common\n");
	for (int i = 0; i < FILTERS; i++) {
		text_printf(out, " filter f%d\n", i);
		model->filters[i].count =
			1 + random_below(random, one_in(random, 2) ? 2 : ENTRY_LIMIT);
		for (size_t j = 0; j < model->filters[i].count; j++)
			model->filters[i].entries[j] = draw_entry(random, out);
	}
	for (int i = 0; i < CONTRACTS; i++) {
		text_append(
			out,
			i == 1 ? "tenant shop\n vrf blue enforced\n taboo-contract t\n  filter f0\n"
			       : "");
		draw_contract(random, model->subjects[i], i, out);
	}
	for (int i = 0; i < EPGS; i++)
		draw_epg(random, &model->epgs[i], i, out);
}

static bool within(struct range range, uint16_t port)
{
	return port >= range.first && port <= range.last;
}

static bool entry_matches(const struct entry *entry, const struct probe *probe, bool reversed)
{
	bool opens = probe->protocol == IPPROTO_TCP
			     ? !(probe->flags & (ACK | RST))
			     : probe->protocol == IPPROTO_ICMP && probe->is_request;

	if ((entry->protocol && entry->protocol != probe->protocol) ||
	    (entry->family && entry->family != probe->family))
		return false;
	if (probe->is_later_fragment)
		return !entry->source.first && !entry->destination.first && !entry->flags &&
		       !entry->established;
	if (entry->fragments || ((reversed || entry->established) && opens))
		return false;
	if (reversed)
		return within(entry->source, probe->destination) &&
		       within(entry->destination, probe->source);
	return within(entry->source, probe->source) &&
	       within(entry->destination, probe->destination) &&
	       (probe->flags & entry->flags) == entry->flags;
}

static bool filter_matches(const struct model *model, int filter, const struct probe *probe,
			   bool reversed)
{
	for (size_t i = 0; i < model->filters[filter].count; i++)
		if (entry_matches(&model->filters[filter].entries[i], probe, reversed))
			return true;
	return false;
}

static bool subject_applies(const struct model *model, int contract, const struct subject *subject,
			    const struct probe *probe, bool reversed)
{
	int consumer = reversed ? probe->to : probe->from,
	    provider = reversed ? probe->from : probe->to;
	uint8_t shared =
		model->epgs[consumer].consumes[contract] & model->epgs[provider].provides[contract];

	return shared >> subject->labelled && subject->except_consumer != consumer &&
	       !(reversed && subject->one_way) &&
	       filter_matches(model, subject->filter, probe, reversed);
}

static bool model_permits(const struct model *model, const struct probe *probe)
{
	bool permitted = false;

	if (probe->from == probe->to && !model->epgs[probe->to].isolated)
		return true;
	if (probe->from != probe->to && model->epgs[probe->to].has_taboo &&
	    filter_matches(model, 0, probe, false))
		return false;
	for (int i = 0; i < CONTRACTS * SUBJECTS; i++) {
		const struct subject *subject = &model->subjects[i / SUBJECTS][i % SUBJECTS];

		if (!subject_applies(model, i / SUBJECTS, subject, probe, false) &&
		    !subject_applies(model, i / SUBJECTS, subject, probe, true))
			continue;
		if (subject->denies)
			return false;
		permitted = true;
	}
	return permitted;
}

static uint16_t draw_port(struct random *random)
{
	static const int spans[] = { 220, 220, 1300, 60000 };

	return 990 + random_below(random, PICK(random, spans));
}

static struct probe draw_probe(struct random *random)
{
	struct probe probe = { 0 };

	probe.from = random_below(random, EPGS);
	probe.to = random_below(random, EPGS);
	probe.protocol = PICK(random, protocols);
	probe.flags = PICK(random, flag_sets);
	probe.family = 4 + 2 * one_in(random, 2);
	probe.source = draw_port(random);
	probe.destination = draw_port(random);
	probe.is_later_fragment = probe.family == 4 && one_in(random, 8);
	probe.is_request = one_in(random, 2);
	return probe;
}

static struct test_frame frame_of(struct arena *arena, const struct probe *probe)
{
	bool ipv6 = probe->family == 6, icmp = probe->protocol == IPPROTO_ICMP;
	int from = 100 + 2 * probe->from, to = 101 + 2 * probe->to;
	uint8_t icmp_type = ipv6 ? 129 - probe->is_request : 8 * probe->is_request;
	struct test_frame frame = FRAME(
		MAC(B), MAC(A),
		.source = arena_printf(arena, ipv6 ? "2001:db8:10::%x" : "10.10.0.%d", from),
		.destination = arena_printf(arena, ipv6 ? "2001:db8:10::%x" : "10.10.0.%d", to),
		.protocol = icmp && ipv6 ? IPPROTO_ICMPV6 : probe->protocol,
		.fragment = probe->is_later_fragment ? 100 : 0,
		.source_port = icmp ? icmp_type << 8 : probe->source,
		.destination_port = probe->destination);

	return probe->protocol == IPPROTO_TCP ? with_flags(frame, probe->flags) : frame;
}

/* One switch takes each policy in turn, so what an old one leaves behind would show. */
TEST_LOOP(the_rules_say_what_the_contracts_say, 6)
{
	struct random random = { _i };
	struct rig *rig = zoned_new("");
	size_t routes = tables_usage(rig->tables, TABLE_ROUTE).used;
	int permitted = 0, denied = 0;

	for (int round = 0; round < 5; round++) {
		struct model model;
		struct text text = { 0 };

		draw_model(&random, &model, &text);
		rig_replace(rig, zoned_config(rig, text_string(&text)));
		for (int step = 0; step < 1000; step++) {
			struct probe probe = draw_probe(&random);
			struct fate fate =
				zoned_receive(rig, ACCESS, frame_of(&rig->arena, &probe));
			bool permits = model_permits(&model, &probe);

			if (fate.ports != (permits ? ON(TRUNK) : 0) || fate.denied == permits)
				ck_abort_msg(
					"round %d: protocol %u from e%d:%u to e%d:%u should%s pass",
					round, probe.protocol, probe.from, probe.source, probe.to,
					probe.destination, permits ? "" : " not");
			*(permits ? &permitted : &denied) += probe.from != probe.to;
		}
		text_free(&text);
	}
	ck_assert(permitted > 300 && denied > 300);
	rig_replace(rig, zoned_config(rig, ""));
	clock_advance(rig->clock, SECONDS(1));
	for (enum table_id table = TABLE_ZONE; table <= TABLE_COUNTER; table++)
		ck_assert_uint_eq(tables_usage(rig->tables, table).used, 0);
	ck_assert_uint_eq(tables_usage(rig->tables, TABLE_ROUTE).used, routes);
	rig_free(rig);
}
END_TEST
