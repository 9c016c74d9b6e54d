/*
 * fwdd/gateway/advertise.c - what a link tells its hosts unasked (RFC 4861, section 6.2).
 *
 * When it comes up or changes, it announces its addresses, and advertises itself three times in
 * quick succession. Each anycast gateway speaks to its own ports only, so a host hears one router.
 */
#include "fwdd/gateway/gateway.h"

#include "fwdd/gateway/wire/advertisement.h"
#include "fwdd/software/flood.h"

#define INITIAL_COUNT	   3
#define INITIAL_INTERVAL   SECONDS(16)
#define LIFETIME_INTERVALS 3
#define SMALLEST_IPV6_MTU  1280

struct advertiser {
	struct hash_node node;
	uint16_t domain;
	struct forwarding *core;
	struct timer timer;
	uint32_t fingerprint; /* Of all that it has to say. */
	unsigned int rounds;  /* Since that changed. */
	bool is_anycast;
	/* As whom it has advertised. Without a source, it has not. */
	struct advertisement farewell;
};

static void tell_hosts(const struct advertiser *advertiser, const struct writer *writer)
{
	struct forwarding *core = advertiser->core;
	struct audience audience = whole_audience();
	struct frame frame = frame_of(writer);

	audience.beyond = false;
	if (!advertiser->is_anycast)
		send_in_domain(core, advertiser->domain, 0, &frame);
	else if (core->backend.inject)
		core->backend.inject(core->backend.context, advertiser->domain, &audience, &frame);
}

static void announce_address(const struct advertiser *advertiser, const struct link *link,
			     const struct ip_address *address)
{
	struct frame_buffer buffer;
	struct writer writer = writer_over(&buffer, sizeof(buffer));
	struct discovery message = { .from = link->mac,
				     .to = broadcast_mac,
				     .is_question = address->family == IP_V4,
				     .sender = *address,
				     .sender_mac = link->mac,
				     .router = true,
				     .overrides = true };

	if (message.is_question)
		message.target = *address;
	discovery_encode(&writer, &message);
	tell_hosts(advertiser, &writer);
}

static bool advertises(const struct link *link)
{
	return link && link->link_local.family && !gateway_settings(link)->suppress_advertisements;
}

static void encode_for_link(struct writer *writer, const struct link *link,
			    const struct mac_address *to)
{
	const Weft__GatewayConfig *settings = gateway_settings(link);
	struct advertisement advertisement = {
		.mac = link->mac,
		.source = link->link_local,
		.lifetime_seconds = settings->has_router_lifetime_seconds
					    ? settings->router_lifetime_seconds
					    : settings->advertisement_seconds * LIFETIME_INTERVALS,
		.managed = settings->managed,
		.other_configuration = settings->other_configuration,
		.autonomous = !settings->no_autoconfiguration,
		.mtu = link->config->mtu >= SMALLEST_IPV6_MTU ? link->config->mtu : 0,
		.prefixes = link->addresses.items,
		.prefix_count = link->addresses.count,
	};

	advertisement_encode(writer, &advertisement, to);
}

static void advertise(struct advertiser *advertiser, const struct link *link)
{
	struct frame_buffer buffer;
	struct writer writer = writer_over(&buffer, sizeof(buffer));
	microseconds interval = SECONDS(gateway_settings(link)->advertisement_seconds);

	encode_for_link(&writer, link, NULL);
	tell_hosts(advertiser, &writer);
	gateway_count(advertiser->core, COUNT_ADVERTISED);
	advertiser->farewell =
		(struct advertisement){ .mac = link->mac, .source = link->link_local };
	if (advertiser->rounds < INITIAL_COUNT)
		interval = MIN(interval, INITIAL_INTERVAL);
	timer_start(&advertiser->timer, random_jitter(&advertiser->core->gateway.jitter, interval));
}

/* A lifetime of zero tells the hosts to stop using the router. */
static void say_farewell(struct advertiser *advertiser)
{
	struct frame_buffer buffer;
	struct writer writer = writer_over(&buffer, sizeof(buffer));

	advertisement_encode(&writer, &advertiser->farewell, NULL);
	tell_hosts(advertiser, &writer);
	advertiser->farewell = (struct advertisement){ 0 };
}

static void free_advertiser(struct advertiser *advertiser)
{
	timer_stop(&advertiser->timer);
	hash_remove(&advertiser->core->gateway.advertisers, advertiser);
	free(advertiser);
}

static void speak(struct timer *timer)
{
	struct advertiser *advertiser = CONTAINER_OF(timer, struct advertiser, timer);
	const struct link *link = link_of_domain(&advertiser->core->links, advertiser->domain);
	const struct ip_address *known_as = &advertiser->farewell.source;

	if (known_as->family && !(advertises(link) && ip_equal(known_as, &link->link_local)))
		say_farewell(advertiser);
	if (!link) {
		free_advertiser(advertiser);
		return;
	}
	advertiser->is_anycast = link->config->anycast_gateway;
	if (advertiser->rounds++ == 0)
		VECTOR_FOR_EACH(own, &link->addresses)
			announce_address(advertiser, link, &own->address);
	if (advertises(link))
		advertise(advertiser, link);
}

static uint32_t fingerprint_of(const struct link *link)
{
	struct frame_buffer buffer;
	struct writer writer = writer_over(&buffer, sizeof(buffer));

	if (advertises(link))
		encode_for_link(&writer, link, NULL);
	writer_uint(&writer, 4, gateway_settings(link)->advertisement_seconds);
	writer_bytes(&writer, &link->mac, sizeof(link->mac));
	writer_bytes(&writer, link->addresses.items,
		     link->addresses.count * sizeof(*link->addresses.items));
	return hash_bytes(buffer.bytes, writer.length, link->generation);
}

static void review_link(struct forwarding *core, const struct link *link)
{
	struct advertiser *advertiser = hash_find(&core->gateway.advertisers, &link->domain);
	uint32_t fingerprint = fingerprint_of(link);

	if (!advertiser) {
		advertiser = NEW(struct advertiser);
		advertiser->domain = link->domain;
		advertiser->core = core;
		timer_init(&advertiser->timer, core->clock, speak);
		hash_insert(&core->gateway.advertisers, advertiser);
	} else if (advertiser->fingerprint == fingerprint) {
		return;
	}
	advertiser->fingerprint = fingerprint;
	advertiser->rounds = 0;
	timer_start(&advertiser->timer, 0);
}

void advertisers_review(struct forwarding *core)
{
	if (!core->gateway.jitter.state)
		memcpy(&core->gateway.jitter, &core->links.system_mac, sizeof(struct mac_address));
	HASH_FOR_EACH(struct advertiser, advertiser, &core->gateway.advertisers)
		if (!routing_link(core, advertiser->domain))
			timer_start(&advertiser->timer, 0);
	VECTOR_FOR_EACH(link, &core->links.all)
		if (link_routes(*link) && (*link)->domain)
			review_link(core, *link);
}

void advertisers_solicited(struct forwarding *core, const struct upcall *upcall,
			   const struct host_datagram *datagram)
{
	const struct link *link = arrival_link(core, upcall);
	struct frame_buffer buffer;
	struct writer writer = writer_over(&buffer, sizeof(buffer));

	if (!advertises(link) || !link_serves(link, upcall))
		return;
	encode_for_link(&writer, link, &datagram->from);

	struct frame frame = frame_of(&writer);

	gateway_count(core, COUNT_ADVERTISED);
	send_in_domain(core, upcall->domain, upcall->source, &frame);
}

void advertisers_init(struct forwarding *core)
{
	core->gateway.advertisers = HASH_TABLE(struct advertiser, node, domain);
}

void advertisers_free(struct forwarding *core)
{
	HASH_FOR_EACH(struct advertiser, advertiser, &core->gateway.advertisers)
		free_advertiser(advertiser);
}
