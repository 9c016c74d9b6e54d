#include "isisd/core/hello.h"

#include "isisd/core/lan.h"
#include "isisd/core/point_to_point.h"

#define FIRST_GAP	     MILLISECONDS(50)
#define GOODBYE_HOLD_SECONDS 1
/* A DIS greets this much more often, since the whole LAN depends on it (ISO 10589, 8.4.4). */
#define DIS_HASTE 3
/* A handshake that takes longer than this is stuck. */
#define HANDSHAKE_PATIENCE SECONDS(1)

static const struct isis_backoff prompt_backoff = { .step = MILLISECONDS(5),
						    .longest = SECONDS(1) };

/* The levels whose settings make a hello each. */
static unsigned int hello_levels(const struct isis_circuit *circuit)
{
	unsigned int levels = circuit->settings.levels;

	return circuit->settings.point_to_point ? ISIS_LEVEL_BIT(isis_lowest_level(levels))
						: levels;
}

static bool all_up(const struct isis_circuit *circuit)
{
	struct isis_adjacency *adjacency;

	TAILQ_FOREACH(adjacency, &circuit->adjacencies, link)
		if (adjacency->state != ISIS_UP)
			return false;
	return !TAILQ_EMPTY(&circuit->adjacencies);
}

static size_t padded_size(const struct isis_circuit_settings *settings)
{
	return MIN(settings->pdu_size, settings->padding_limit ?: ISIS_PDU_LIMIT);
}

static bool pads(const struct isis_circuit *circuit)
{
	return circuit->settings.padding == ISIS_PAD_ALWAYS ||
	       (circuit->settings.padding == ISIS_PAD_UNTIL_UP && !all_up(circuit));
}

static struct isis_pdu hello_header(struct isis_circuit *circuit, enum isis_level level,
				    uint16_t hold_seconds)
{
	const struct isis_circuit_settings *settings = &circuit->settings;

	return (struct isis_pdu){
		.kind = settings->point_to_point ? ISIS_P2P_HELLO : ISIS_LAN_HELLO,
		.scope = (enum isis_scope)level,
		.source = circuit->instance->system,
		.hello = { .levels = settings->levels,
			   .hold_seconds = hold_seconds,
			   .circuit = settings->id & 0xff,
			   .priority = settings->at[level].priority,
			   .lan = isis_lan_id(circuit, level) },
	};
}

static void send_hello(struct isis_circuit *circuit, enum isis_level level, uint16_t hold_seconds)
{
	const struct isis_circuit_settings *settings = &circuit->settings;
	struct isis_instance *instance = circuit->instance;
	struct isis_pdu header = hello_header(circuit, level, hold_seconds);
	struct isis_hello hello = { .areas = instance->settings.areas,
				    .restart = isis_restart_signal(circuit, level) };
	struct isis_draft draft;

	if (settings->point_to_point)
		hello.three_way = isis_point_to_point_handshake(circuit);
	isis_draft_begin(&draft, &header, &settings->at[level].authentication, instance->clock,
			 padded_size(settings));
	isis_hello_encode(&draft.out, &hello);
	instance->user->write_hello(circuit, &draft.out);
	if (!settings->point_to_point)
		isis_lan_write_neighbors(circuit, level, &draft.out);
	if (pads(circuit))
		isis_tlv_pad(&draft.out, draft.out.capacity);
	isis_circuit_send_draft(circuit, level, &draft);
}

/*
 * Tell a neighbour why it hears nothing. A short hello would form the adjacency that padding is
 * there to prevent, so this one has circuit type 0, which ISO 10589 has every receiver ignore.
 */
static void send_mtu_notice(struct isis_circuit *circuit, enum isis_level level)
{
	const struct isis_circuit_settings *settings = &circuit->settings;
	struct isis_pdu header = hello_header(circuit, level, settings->at[level].hold_seconds);
	struct isis_hello hello = { .areas = circuit->instance->settings.areas,
				    .buffer_size = MIN(settings->pdu_size, ISIS_PDU_LIMIT) };
	struct isis_draft draft;

	header.hello.levels = 0;
	isis_draft_begin(&draft, &header, &settings->at[level].authentication,
			 circuit->instance->clock, settings->pdu_size);
	isis_hello_encode(&draft.out, &hello);
	isis_circuit_send_draft(circuit, level, &draft);
}

static void send_hellos(struct timer *timer)
{
	struct isis_circuit *circuit = CONTAINER_OF(timer, struct isis_circuit, hello_timer);
	microseconds interval = TIME_NEVER;

	if (circuit->restart.listening)
		return;
	ISIS_FOR_EACH_LEVEL(level, hello_levels(circuit)) {
		const struct isis_circuit_level_settings *settings = &circuit->settings.at[level];

		/* The holding time stays whole, so that a DIS can restart as calmly as any other.
		 */
		send_hello(circuit, level, settings->hold_seconds);
		interval = MIN(interval,
			       settings->hello_interval /
				       (isis_circuit_is_dis(circuit, level) ? DIS_HASTE : 1));
	}
	if (!all_up(circuit) && circuit->hello_gap < interval) {
		interval = circuit->hello_gap;
		circuit->hello_gap *= 2;
	}
	timer_start(timer, random_jitter(&circuit->instance->random, interval));
}

static void send_prompt_hellos(struct isis_throttle *throttle)
{
	struct isis_circuit *circuit = CONTAINER_OF(throttle, struct isis_circuit, prompt_hello);

	circuit->hello_gap = FIRST_GAP;
	send_hellos(&circuit->hello_timer);
}

void isis_hello_init(struct isis_circuit *circuit)
{
	timer_init(&circuit->hello_timer, circuit->instance->clock, send_hellos);
	isis_throttle_init(&circuit->prompt_hello, circuit->instance->clock, send_prompt_hellos);
	circuit->prompt_hello.backoff = prompt_backoff;
}

void isis_hello_send_soon(struct isis_circuit *circuit)
{
	isis_throttle_request(&circuit->prompt_hello);
}

void isis_hello_say_goodbye(struct isis_circuit *circuit)
{
	ISIS_FOR_EACH_LEVEL(level, hello_levels(circuit))
		send_hello(circuit, level, GOODBYE_HOLD_SECONDS);
}

void isis_hello_stop(struct isis_circuit *circuit)
{
	timer_stop(&circuit->hello_timer);
	isis_throttle_cancel(&circuit->prompt_hello);
}

static enum isis_drop refuse_own_id(struct isis_circuit *circuit, const struct mac_address *sender)
{
	struct isis_circuit *other;

	TAILQ_FOREACH(other, &circuit->instance->circuits, link)
		if (mac_equal(&other->settings.mac, sender))
			return ISIS_DROP_LOOPED;
	isis_instance_report_duplicate(circuit->instance, "it is a neighbour");
	return ISIS_DROP_DUPLICATE_ID;
}

/* Whether the hello can be believed at all. One that cannot leaves any adjacency alone. */
static enum isis_drop check_sender(struct isis_circuit *circuit, struct isis_greeting *greeting)
{
	const struct isis_pdu *pdu = greeting->pdu;

	if (circuit->settings.point_to_point != (pdu->kind == ISIS_P2P_HELLO))
		return ISIS_DROP_NETWORK_TYPE;
	enum isis_level level = isis_circuit_hello_level(circuit, isis_scope_level(pdu->scope));
	enum isis_drop drop = isis_authenticate(&circuit->settings.at[level].authentication,
						circuit->instance->clock, pdu);

	if (drop)
		return drop;
	if (!isis_hello_decode(pdu->tlvs, &greeting->hello) || pdu->hello.hold_seconds == 0)
		return ISIS_DROP_MALFORMED;
	if (pdu->source == circuit->instance->system)
		return refuse_own_id(circuit, &greeting->sender);
	return ISIS_ACCEPTED;
}

/* Whether we can be adjacent to the sender, and at which levels. */
static enum isis_drop check_agreement(struct isis_circuit *circuit, struct isis_greeting *greeting)
{
	const struct isis_pdu *pdu = greeting->pdu;

	greeting->levels = circuit->settings.levels & pdu->hello.levels;
	if (pdu->kind == ISIS_LAN_HELLO)
		greeting->levels &= ISIS_LEVEL_BIT(isis_scope_level(pdu->scope));
	if (!greeting->levels)
		return ISIS_DROP_LEVEL;
	if (!isis_areas_overlap(&greeting->hello.areas, &circuit->instance->settings.areas))
		greeting->levels &= ~ISIS_LEVEL_BIT(ISIS_LEVEL_1);
	if (!greeting->levels)
		return ISIS_DROP_AREA;
	if (pdu->whole.left > circuit->settings.pdu_size)
		return ISIS_DROP_MTU;
	return circuit->instance->user->check_hello(circuit, pdu->tlvs);
}

static enum isis_drop process_hello(struct isis_circuit *circuit, struct isis_greeting *greeting)
{
	enum isis_drop drop = check_sender(circuit, greeting);

	if (drop)
		return drop;
	if (!greeting->pdu->hello.levels)
		return greeting->hello.buffer_size > circuit->settings.pdu_size ? ISIS_DROP_MTU
										: ISIS_DROP_LEVEL;
	struct isis_adjacency *adjacency = isis_adjacency_find(
		circuit, isis_scope_level(greeting->pdu->scope), &greeting->sender);

	drop = check_agreement(circuit, greeting);
	if (adjacency && (drop || adjacency->system != greeting->pdu->source ||
			  adjacency->levels != greeting->levels)) {
		isis_adjacency_remove(adjacency, drop ? isis_drop_meaning(drop)
						      : "its identity or levels changed");
		adjacency = NULL;
	}
	if (drop)
		return drop;
	return circuit->settings.point_to_point
		       ? isis_point_to_point_receive(circuit, adjacency, greeting)
		       : isis_lan_receive(circuit, adjacency, greeting);
}

/* The link drops our padded hellos, so all that we see is a neighbour that never hears us. */
static bool stuck_on_mtu(const struct isis_adjacency *adjacency,
			 const struct isis_greeting *greeting)
{
	const struct isis_circuit *circuit = adjacency->circuit;

	return adjacency->state == ISIS_INITIALIZING && pads(circuit) && greeting->hello.padded &&
	       greeting->pdu->whole.left + 1 < padded_size(&circuit->settings) &&
	       clock_now(circuit->instance->clock) - adjacency->changed_at > HANDSHAKE_PATIENCE;
}

static bool is_adjacent(const struct isis_circuit *circuit, const struct mac_address *sender)
{
	struct isis_adjacency *adjacency;

	TAILQ_FOREACH(adjacency, &circuit->adjacencies, link)
		if (adjacency->state == ISIS_UP && mac_equal(&adjacency->mac, sender))
			return true;
	return false;
}

enum isis_drop isis_hello_receive(struct isis_circuit *circuit, const struct mac_address *sender,
				  const struct isis_pdu *pdu)
{
	struct isis_greeting greeting = { .pdu = pdu, .sender = *sender };
	enum isis_drop drop = process_hello(circuit, &greeting);
	const struct isis_adjacency *adjacency =
		isis_adjacency_find(circuit, isis_scope_level(pdu->scope), sender);
	/* On a LAN it is usual for a neighbour to be adjacent at only one of its levels. */
	bool harmless = !drop || drop == ISIS_DROP_LEVEL || drop == ISIS_DROP_AREA;

	if (harmless && is_adjacent(circuit, sender)) {
		if (mac_equal(&circuit->refusal.sender, sender))
			circuit->refusal = (struct isis_refusal){ 0 };
	} else if (drop) {
		isis_circuit_refuse(circuit, sender, drop);
	} else if (adjacency && stuck_on_mtu(adjacency, &greeting)) {
		isis_circuit_refuse(circuit, sender, ISIS_DROP_MTU);
		send_mtu_notice(circuit,
				isis_circuit_hello_level(circuit, isis_scope_level(pdu->scope)));
	}
	return drop;
}
