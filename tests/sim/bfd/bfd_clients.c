/*
 * tests/sim/bfd/bfd_clients.c - whose sessions they are, whom they listen to, and restarts.
 */
#include <stdio.h>

#include "tests/sim/bfd/pair.h"
#include "tests/support/bus_pair.h"
#include "tests/support/test.h"

#define WITH_KEY(key)                              \
	"interface Ethernet1/1\n  no switchport\n" \
	"  bfd authentication keyed-sha1 key-id 5 " key

static enum verdict verdict_at(struct speaker *speaker)
{
	return speaker_verdict(speaker, FIRST_PORT, speaker->number == 1 ? "10.0.0.2" : "10.0.0.1");
}

static void assert_shows(struct speaker *speaker, const char *command, const char *expected)
{
	const char *shown = speaker_run(speaker, command);

	ck_assert_msg(strstr(shown, expected), "no \"%s\" in:\n%.2000s", expected, shown);
}

static void assert_undisturbed(struct bfd_pair *pair)
{
	clock_advance(pair->clock, SECONDS(10));
	ck_assert_int_eq(pair->one.verdict_changes, 0);
	ck_assert_int_eq(pair->two.verdict_changes, 0);
}

TEST(one_address_on_two_links_is_two_sessions)
{
	struct bfd_pair *pair = bfd_pair_new(1, "feature bfd");

	for (int i = 0; i < 2; i++) {
		ask_for_session(pair->one.client, i ? SECOND_PORT : FIRST_PORT, "fe80::2", true);
		ask_for_session(pair->two.client, i ? SECOND_PORT : FIRST_PORT, "fe80::1", true);
	}
	clock_advance(pair->clock, SECONDS(1));
	pair->cables[1]->cut = true;
	clock_advance(pair->clock, SECONDS(1));
	ck_assert_int_eq(speaker_verdict(&pair->one, FIRST_PORT, "fe80::2"), VERDICT_UP);
	ck_assert_int_eq(speaker_verdict(&pair->one, SECOND_PORT, "fe80::2"), VERDICT_FAILED);
	bfd_pair_free(pair);
}

TEST(clients_share_a_session_and_the_last_ends_it_without_a_failure)
{
	struct bfd_pair *pair = bfd_pair_up(1, "feature bfd");

	ask_for_session(pair->one.hub, FIRST_PORT, "10.0.0.2", true);
	clock_advance(pair->clock, 0);
	assert_shows(&pair->one, "show bfd neighbors details", "protocols: isisd fwdd\n");
	ask_for_session(pair->one.client, FIRST_PORT, "10.0.0.2", false);
	assert_undisturbed(pair);

	/* The first AdminDown is lost. */
	pair->one.is_mute = true;
	ask_for_session(pair->one.hub, FIRST_PORT, "10.0.0.2", false);
	clock_advance(pair->clock, MILLISECONDS(1));
	pair->one.is_mute = false;
	ck_assert_int_eq(verdict_at(&pair->one), NO_VERDICT);
	clock_advance(pair->clock, SECONDS(60));
	ck_assert_int_eq(verdict_at(&pair->two), VERDICT_UNKNOWN);
	ck_assert_int_eq(pair->two.failures, 0);
	assert_shows(&pair->one, "show bfd statistics", "Sessions: 0,");
	bfd_pair_free(pair);
}

TEST(a_request_that_returns_revives_its_session)
{
	struct bfd_pair *pair = bfd_pair_up(1, "feature bfd");

	ask_for_session(pair->one.client, FIRST_PORT, "10.0.0.2", false);
	clock_advance(pair->clock, MILLISECONDS(20));
	ask_for_session(pair->one.client, FIRST_PORT, "10.0.0.2", true);
	clock_advance(pair->clock, SECONDS(1));
	ck_assert_int_eq(verdict_at(&pair->one), VERDICT_UP);
	ck_assert_int_eq(pair->one.failures + pair->two.failures, 0);
	bfd_pair_free(pair);
}

TEST(giving_up_a_failed_session_does_not_hide_the_failure)
{
	struct bfd_pair *pair = bfd_pair_up(1, "feature bfd");

	pair->two.is_mute = true;
	clock_advance(pair->clock, SECONDS(1));
	ask_for_session(pair->one.client, FIRST_PORT, "10.0.0.2", false);
	clock_advance(pair->clock, SECONDS(10));
	ck_assert_int_eq(verdict_at(&pair->two), VERDICT_FAILED);
	bfd_pair_free(pair);
}

TEST(loss_of_carrier_fails_a_session_at_once)
{
	struct bfd_pair *pair = bfd_pair_up(1, "feature bfd");

	speaker_set_carrier(&pair->one, 0, false);
	clock_advance(pair->clock, 0);
	ck_assert_int_eq(verdict_at(&pair->one), VERDICT_FAILED);
	clock_advance(pair->clock, SECONDS(10));
	ck_assert_uint_eq(pair->one.sent.count, 0);
	assert_shows(&pair->one, "show bfd neighbors details",
		     "Not sending: the interface is down");
	speaker_set_carrier(&pair->one, 0, true);
	clock_advance(pair->clock, MILLISECONDS(1));
	ck_assert_int_eq(verdict_at(&pair->one), VERDICT_UP);
	bfd_pair_free(pair);
}

TEST(stopping_is_no_failure)
{
	struct bfd_pair *pair = bfd_pair_up(1, "feature bfd");

	bfd_say_goodbye(pair->one.bfd);
	speaker_kill(&pair->one);
	clock_advance(pair->clock, SECONDS(60));
	ck_assert_int_eq(verdict_at(&pair->two), VERDICT_UNKNOWN);
	ck_assert_int_eq(pair->two.failures, 0);
	bfd_pair_free(pair);
}

TEST_LOOP(a_prompt_restart_is_invisible, 20)
{
	struct bfd_pair *pair = bfd_pair_up(_i, _i % 2 ? WITH_KEY("key secret") : "feature bfd");

	speaker_kill(&pair->one);
	clock_advance(pair->clock, MILLISECONDS(95));
	speaker_start(&pair->one);
	assert_undisturbed(pair);
	assert_shows(&pair->one, "show bfd neighbors details",
		     "Dropped: 0\nRegistered protocols: isisd");

	/* The successor watches as keenly. */
	pair->cables[0]->cut = true;
	clock_advance(pair->clock, MILLISECONDS(150));
	ck_assert_int_eq(verdict_at(&pair->one), VERDICT_FAILED);
	bfd_pair_free(pair);
}

TEST_LOOP(a_late_restart_is_a_failure_only_to_the_neighbor, 2)
{
	struct bfd_pair *pair = bfd_pair_up(1, _i ? WITH_KEY("key secret") : "feature bfd");

	speaker_kill(&pair->one);
	clock_advance(pair->clock, SECONDS(30));
	speaker_start(&pair->one);
	clock_advance(pair->clock, MILLISECONDS(5));
	ck_assert_int_eq(verdict_at(&pair->two), VERDICT_UP);
	ck_assert_int_eq(pair->one.failures, 0);
	ck_assert_int_eq(pair->two.failures, 1);
	bfd_pair_free(pair);
}

TEST(a_path_that_fails_during_a_restart_is_reported)
{
	struct bfd_pair *pair = bfd_pair_up(1, "feature bfd");

	speaker_kill(&pair->one);
	pair->cables[0]->cut = true;
	speaker_start(&pair->one);
	clock_advance(pair->clock, MILLISECONDS(150));
	ck_assert_int_eq(verdict_at(&pair->one), VERDICT_FAILED);

	speaker_kill(&pair->one);
	speaker_start(&pair->one);
	clock_advance(pair->clock, SECONDS(10));
	ck_assert_int_eq(pair->one.verdict_changes, 1);
	bfd_pair_free(pair);
}

TEST(a_session_given_up_during_a_restart_ends)
{
	struct bfd_pair *pair = bfd_pair_up(1, "feature bfd");

	speaker_kill(&pair->one);
	ask_for_session(pair->one.client, FIRST_PORT, "10.0.0.2", false);
	clock_advance(pair->clock, MILLISECONDS(10));
	speaker_start(&pair->one);
	clock_advance(pair->clock, SECONDS(1));
	ck_assert_int_eq(verdict_at(&pair->one), NO_VERDICT);
	ck_assert_int_eq(pair->two.failures, 0);
	assert_shows(&pair->one, "show bfd statistics", "Sessions: 0,");
	bfd_pair_free(pair);
}

TEST(a_damaged_record_starts_afresh)
{
	struct bfd_pair *pair = bfd_pair_up(1, "feature bfd");

	speaker_kill(&pair->one);
	pair->one.checkpoint->records[0].variables.state = 99;
	pair->one.checkpoint->extent = UINT32_MAX;
	speaker_start(&pair->one);
	clock_advance(pair->clock, SECONDS(3));
	ck_assert_int_eq(pair->one.sent.items[0].packet.state, BFD_DOWN);
	ck_assert_int_eq(verdict_at(&pair->one), VERDICT_UP);
	bfd_pair_free(pair);
}

TEST(a_session_outlives_the_death_of_its_client)
{
	struct bfd_pair *pair = bfd_pair_up(1, "feature bfd");
	struct speaker *one = &pair->one;

	bus_pair_free(one->client_link);
	bus_free(one->client);
	assert_undisturbed(pair);
	one->client = bus_new(pair->clock, "isisd");
	one->client_link = bus_pair_new(pair->clock, one->hub, one->client);
	assert_undisturbed(pair);
	ask_for_session(one->client, FIRST_PORT, "10.0.0.2", true);
	bus_converged(one->client);
	assert_undisturbed(pair);
	bfd_pair_free(pair);
}

static const struct {
	const char *config, *reason;
} other_keys[] = {
	{ WITH_KEY("key another"), "(last: authentication-key)" },
	{ "feature bfd", "(last: authentication-type)" },
};

TEST_LOOP(keys_must_agree, ARRAY_SIZE(other_keys))
{
	struct bfd_pair *pair = bfd_pair_up(1, WITH_KEY("key abc"));

	speaker_configure(&pair->two, WITH_KEY("hex-key 616263"));
	assert_undisturbed(pair);
	speaker_configure(&pair->two, other_keys[_i].config);
	clock_advance(pair->clock, SECONDS(10));
	ck_assert_int_eq(verdict_at(&pair->one), VERDICT_FAILED);
	assert_shows(&pair->one, "show bfd neighbors details", other_keys[_i].reason);
	bfd_pair_free(pair);
}

static const struct {
	unsigned int ttl;
	uint32_t ifindex;
	bool multihop;
	uint32_t discriminator_error;
	const char *key, *reason;
} strays[] = {
	{ 254, 1, false, 0, "abc", "ttl-not-255" },
	{ 255, 2, false, 0, "abc", "wrong-path" },
	{ 255, 1, true, 0, "abc", "wrong-path" },
	{ 255, 1, false, BFD_SESSION_LIMIT, "abc", "no-session" },
	{ 255, 1, false, 0, "abd", "authentication-key" },
	{ 255, 1, false, 0, "abc", "authentication-sequence" },
};

TEST_LOOP(a_stray_down_is_counted_and_changes_nothing, ARRAY_SIZE(strays))
{
	struct bfd_pair *pair = bfd_pair_up(1, WITH_KEY("key abc"));
	const struct bfd_record *record = &pair->one.checkpoint->records[0];
	struct bfd_packet packet = record->variables.heard;
	struct bfd_path path = { record->path.local, record->path.peer, strays[_i].multihop,
				 strays[_i].ifindex };
	struct bfd_key key = { .in_use = true, .id = 5 };
	uint8_t buffer[BFD_PACKET_LIMIT];
	struct writer out = writer_over(buffer, sizeof(buffer));
	char row[64];

	packet.state = BFD_DOWN;
	packet.sequence--;
	packet.your_discriminator += strays[_i].discriminator_error;
	memcpy(key.secret, strays[_i].key, 3);
	bfd_packet_encode(&out, &packet, &key);
	speaker_run(&pair->one, "clear bfd statistics");
	bfd_receive(pair->one.bfd, &path, strays[_i].ttl, cursor_over(buffer, out.length));
	assert_undisturbed(pair);
	snprintf(row, sizeof(row), "\"reason\":\"%s\",\"packets\":1}", strays[_i].reason);
	assert_shows(&pair->one, "show bfd statistics json", row);
	bfd_pair_free(pair);
}

static void append_code(void *codes, const struct bus_change *change)
{
	text_append(codes, change->object->fault->key->code);
}

static void assert_faults(struct bfd_pair *pair, const char *expected)
{
	struct text codes = { 0 };

	clock_advance(pair->clock, MILLISECONDS(1));
	bus_visit(pair->one.bus, BUS_KIND(FAULT), append_code, &codes);
	ck_assert_str_eq(text_string(&codes), expected);
	text_free(&codes);
}

TEST_LOOP(a_senseless_request_is_a_fault_while_it_lasts, 2)
{
	struct bfd_pair *pair = bfd_pair_new(1, "feature bfd");
	const char *address = _i ? "fe80::2" : "224.0.0.5";

	ask_for_session(pair->one.client, MULTIHOP, address, true);
	assert_faults(pair, "bfd-request-refused");
	ask_for_session(pair->one.client, MULTIHOP, address, false);
	assert_faults(pair, "");
	ck_assert_uint_eq(pair->one.sent.count, 0);
	bfd_pair_free(pair);
}

TEST(requests_over_the_limit_wait_for_room)
{
	struct bfd_pair *pair = bfd_pair_new(1, "feature bfd");
	size_t rows = 0;

	for (uint32_t i = 0; i <= BFD_SESSION_LIMIT; i++) {
		struct ip_address peer = ip_from_number(0x0a000100 + i);

		ask_for_session(pair->one.client, FIRST_PORT, ip_format(&peer).text, true);
	}
	assert_faults(pair, "bfd-session-limit");
	ask_for_session(pair->one.client, FIRST_PORT, "10.0.1.0", false);
	assert_faults(pair, "");
	ck_assert_int_eq(speaker_verdict(&pair->one, FIRST_PORT, "10.0.9.0"), VERDICT_UNKNOWN);
	for (const char *at = speaker_run(&pair->one, "show bfd neighbors"); *at; at++)
		rows += *at == '\n';
	ck_assert_uint_eq(rows, 1 + BFD_SESSION_LIMIT);
	bfd_pair_free(pair);
}
