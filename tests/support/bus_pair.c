#include "tests/support/bus_pair.h"

#include <assert.h>

#include "lib/ipc/bus_link.h"

struct bus_pair {
	struct bus_link *at_hub;
	struct bus_link *at_client;
};

static void carry(struct bus_link *from, struct bus_link *to)
{
	struct arena arena = { 0 };

	for (const Weft__Batch *batch; (batch = bus_link_pull(from, &arena)); arena_reset(&arena)) {
		bool well_formed = bus_link_receive(to, batch);

		assert(well_formed);
	}
	arena_free(&arena);
}

static void hub_ready(void *context)
{
	const struct bus_pair *pair = context;

	carry(pair->at_hub, pair->at_client);
}

static void client_ready(void *context)
{
	const struct bus_pair *pair = context;

	carry(pair->at_client, pair->at_hub);
}

struct bus_pair *bus_pair_new(struct clock *clock UNUSED, struct bus *hub, struct bus *client)
{
	struct bus_pair *pair = NEW(struct bus_pair);
	Weft__Hello from_hub = bus_link_hello(hub, BUS_HUB);
	Weft__Hello from_client = bus_link_hello(client, BUS_CLIENT);

	pair->at_hub =
		bus_link_new(hub, BUS_HUB, &from_client, (struct bus_transport){ hub_ready, pair });
	pair->at_client = bus_link_new(client, BUS_CLIENT, &from_hub,
				       (struct bus_transport){ client_ready, pair });
	assert(pair->at_hub && pair->at_client);
	return pair;
}

void bus_pair_free(struct bus_pair *pair)
{
	bus_link_free(pair->at_hub);
	bus_link_free(pair->at_client);
	free(pair);
}
