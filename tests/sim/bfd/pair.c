#include "tests/sim/bfd/pair.h"

#include <check.h>

#include "config/config.h"
#include "tests/support/bus_pair.h"
#include "tests/support/command.h"

struct frame {
	struct bfd_path path;
	size_t size;
	uint8_t bytes[BFD_PACKET_LIMIT];
};

static struct ip_address address_of(const char *text)
{
	struct ip_address address = { 0 };

	if (!ip_parse(text, &address))
		ck_abort_msg("%s is no address", text);
	return address;
}

static bool send_packet(void *context, size_t slot UNUSED, const struct bfd_path *path,
			struct cursor packet)
{
	struct speaker *speaker = context;
	struct frame frame = { .path = *path, .size = packet.left };
	struct sent_packet sent = { .time = clock_now(speaker->clock) };

	if (bfd_packet_decode(packet, &sent.packet) != BFD_ACCEPTED ||
	    (sent.packet.flags & BFD_POLL && sent.packet.flags & BFD_FINAL))
		ck_abort_msg("a malformed packet was sent");
	VECTOR_APPEND(&speaker->sent, sent);
	if (path->local.family == IP_NONE)
		frame.path.local = ip_from_number(0x0a000000 + speaker->number);
	memcpy(frame.bytes, packet.at, packet.left);
	if (!speaker->is_mute)
		wire_send(speaker->ports[path->multihop ? 0 : path->ifindex - 1].tap, &frame,
			  sizeof(frame));
	return true;
}

static void release(void *context UNUSED, size_t slot UNUSED)
{
}

static void receive(void *context, const uint8_t *bytes, size_t size)
{
	const struct speaker_port *port = context;
	struct frame frame;

	memcpy(&frame, bytes, size);
	struct bfd_path path = { frame.path.peer, frame.path.local, frame.path.multihop,
				 port->ifindex };

	if (port->speaker->bfd)
		bfd_receive(port->speaker->bfd, &path, path.multihop ? BFD_TTL - 3 : BFD_TTL,
			    cursor_over(frame.bytes, frame.size));
}

void speaker_hear(struct speaker *speaker, const struct bfd_packet *packet)
{
	struct bfd_path path = { address_of("10.0.0.1"), address_of("10.0.0.2"), .ifindex = 1 };
	uint8_t buffer[BFD_PACKET_LIMIT];
	struct writer out = writer_over(buffer, sizeof(buffer));

	bfd_packet_encode(&out, packet, &(struct bfd_key){ 0 });
	bfd_receive(speaker->bfd, &path, BFD_TTL, cursor_over(buffer, out.length));
}

void speaker_configure(struct speaker *speaker, const char *text)
{
	struct findings findings = { 0 };
	Weft__Config *old = speaker->config;

	speaker->config = config_load(text, strlen(text), &findings, NULL);
	ck_assert_msg(findings.list.count == 0, "%s", findings.list.items->text);
	if (speaker->bfd)
		bfd_configure(speaker->bfd, speaker->config);
	if (old)
		config_free(old);
}

void speaker_set_carrier(struct speaker *speaker, unsigned int cable, bool up)
{
	struct ip_prefix ipv4 = { ip_from_number(0x0a000000 + speaker->number), 16 };
	struct ip_address link_local = address_of(speaker->number == 1 ? "fe80::1" : "fe80::2");
	Weft__Prefix address = prefix_to_field(&ipv4);
	Weft__Interface__Key key = WEFT__INTERFACE__KEY__INIT;
	Weft__Interface interface = WEFT__INTERFACE__INIT;

	key.name = cable == 0 ? FIRST_PORT : SECOND_PORT;
	interface.key = &key;
	interface.ifindex = speaker->ports[cable].ifindex;
	interface.up = up;
	interface.n_addresses = 1;
	interface.addresses = (Weft__Prefix *[]){ &address };
	interface.link_local = ip_to_field(&link_local);
	bus_publish(speaker->hub, &interface.base);
}

void speaker_start(struct speaker *speaker)
{
	speaker->bus = bus_new(speaker->clock, "bfdd");
	speaker->bfd = bfd_new(speaker->clock, speaker->bus,
			       (struct bfd_io){ send_packet, release, speaker },
			       speaker->checkpoint, speaker->seed += 2);
	bfd_configure(speaker->bfd, speaker->config);
	speaker->link = bus_pair_new(speaker->clock, speaker->hub, speaker->bus);
}

void speaker_kill(struct speaker *speaker)
{
	bus_pair_free(speaker->link);
	bfd_free(speaker->bfd);
	bus_free(speaker->bus);
	speaker->bfd = NULL;
}

static void count_verdict(void *context, const struct bus_change *change)
{
	struct speaker *speaker = context;

	if (change->object->kind_case != WEFT__OBJECT__KIND_BFD_STATE)
		return;
	speaker->verdict_changes++;
	if (change->after && change->after->bfd_state->status == WEFT__BFD_STATE__STATUS__FAILED)
		speaker->failures++;
}

static void speaker_init(struct speaker *speaker, struct bfd_pair *pair, const char *config)
{
	speaker->clock = pair->clock;
	speaker->checkpoint = NEW(struct bfd_checkpoint);
	speaker->hub = bus_new(pair->clock, "fwdd");
	speaker->client = bus_new(pair->clock, "isisd");
	bus_subscribe(speaker->hub, (struct bus_subscriber){ BUS_KIND(BFD_STATE), count_verdict,
							     .context = speaker });
	speaker->client_link = bus_pair_new(pair->clock, speaker->hub, speaker->client);
	for (unsigned int i = 0; i < CABLE_COUNT; i++) {
		speaker->ports[i] = (struct speaker_port){
			speaker, i + 1, wire_attach(pair->cables[i], receive, &speaker->ports[i])
		};
		speaker_set_carrier(speaker, i, true);
	}
	bus_converged(speaker->hub);
	bus_converged(speaker->client);
	speaker_configure(speaker, config);
	speaker_start(speaker);
}

struct bfd_pair *bfd_pair_new(uint64_t seed, const char *config)
{
	struct bfd_pair *pair = NEW(struct bfd_pair);

	pair->clock = clock_new_virtual();
	for (unsigned int i = 0; i < CABLE_COUNT; i++)
		pair->cables[i] = wire_new(pair->clock, seed + i);
	pair->one = (struct speaker){ .number = 1, .seed = seed * 1000 };
	pair->two = (struct speaker){ .number = 2, .seed = seed * 1000 + 1 };
	speaker_init(&pair->one, pair, config);
	speaker_init(&pair->two, pair, config);
	return pair;
}

struct bfd_pair *bfd_pair_up(uint64_t seed, const char *config)
{
	struct bfd_pair *pair = bfd_pair_new(seed, config);

	ask_for_session(pair->one.client, FIRST_PORT, "10.0.0.2", true);
	ask_for_session(pair->two.client, FIRST_PORT, "10.0.0.1", true);
	clock_advance(pair->clock, SECONDS(3));
	ck_assert_int_eq(speaker_verdict(&pair->one, FIRST_PORT, "10.0.0.2"), VERDICT_UP);
	ck_assert_int_eq(speaker_verdict(&pair->two, FIRST_PORT, "10.0.0.1"), VERDICT_UP);
	pair->one.verdict_changes = pair->two.verdict_changes = 0;
	pair->one.sent.count = pair->two.sent.count = 0;
	return pair;
}

static void speaker_free(struct speaker *speaker)
{
	if (speaker->bfd)
		speaker_kill(speaker);
	bus_pair_free(speaker->client_link);
	bus_free(speaker->client);
	bus_free(speaker->hub);
	config_free(speaker->config);
	VECTOR_FREE(&speaker->sent);
	free(speaker->checkpoint);
}

void bfd_pair_free(struct bfd_pair *pair)
{
	speaker_free(&pair->one);
	speaker_free(&pair->two);
	for (unsigned int i = 0; i < CABLE_COUNT; i++)
		wire_free(pair->cables[i]);
	clock_free(pair->clock);
	free(pair);
}

void ask_for_session(struct bus *client, const char *interface, const char *address, bool wanted)
{
	struct ip_address peer = address_of(address);
	Weft__BfdKey key = WEFT__BFD_KEY__INIT;
	Weft__BfdRequest request = WEFT__BFD_REQUEST__INIT;

	key.interface = (char *)interface;
	key.address = ip_to_field(&peer);
	request.key = &key;
	(wanted ? bus_publish : bus_withdraw)(client, &request.base);
}

struct query {
	const char *interface;
	struct ip_address peer;
	enum verdict verdict;
};

static void answer(void *context, const struct bus_change *change)
{
	struct query *query = context;
	const Weft__BfdState *state = change->object->bfd_state;
	struct ip_address peer = ip_from_field(state->key->address);

	if (strcmp(state->key->interface, query->interface) == 0 && ip_equal(&peer, &query->peer))
		query->verdict = (enum verdict)state->status;
}

enum verdict speaker_verdict(struct speaker *speaker, const char *interface, const char *address)
{
	struct query query = { interface, address_of(address), NO_VERDICT };

	bus_visit(speaker->hub, BUS_KIND(BFD_STATE), answer, &query);
	return query.verdict;
}

const char *speaker_run(struct speaker *speaker, const char *line)
{
	return command_output(bfd_operations, speaker->bfd, line);
}
