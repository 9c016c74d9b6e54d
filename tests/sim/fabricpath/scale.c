/*
 * tests/sim/fabricpath/scale.c - 500 switches start at once, split and merge.
 *
 * Flooding costs the square of the size, so the fabric is sparse: a ring of 20 with 24 on each.
 */
#include "isisd/fabricpath/wire/capability.h"
#include "tests/sim/fabricpath/walk.h"

#define SWITCHES 500
#define RING	 20

/* The ring's first wires are its own. Cutting two of them parts these halves. */
static bool is_west(unsigned int number)
{
	return (number - 1) % RING < RING / 2;
}

static struct domain *build(void)
{
	struct domain *domain = domain_new(1);

	for (unsigned int number = 1; number <= RING; number++)
		fabricpath_link(domain, number, number % RING + 1);
	for (unsigned int number = RING + 1; number <= SWITCHES; number++)
		fabricpath_link(domain, number, (number - 1) % RING + 1);
	for (unsigned int number = 1; number <= SWITCHES; number++)
		station_configure(domain->stations[number],
				  "no vlan 10\nfabricpath domain default\n"
				  " spf-interval 1000 700 100\n lsp-gen-interval 1000 100 100");
	return domain;
}

static void set_halves_joined(struct domain *domain, bool joined)
{
	domain_set_carrier(domain, domain->wires.items[RING / 2 - 1], joined);
	domain_set_carrier(domain, domain->wires.items[RING - 1], joined);
}

static void assert_one_fabric(struct domain *domain)
{
	unsigned int holders[FABRICPATH_LAST_SWITCH_ID + 1] = { 0 };
	struct walk *walk = walk_new(domain);

	for (unsigned int number = 1; number <= SWITCHES; number++) {
		uint32_t id = station_switch_id(domain->stations[number]);

		if (id == 0 || holders[id])
			ck_abort_msg("s%u has switch ID %u, as s%u has", number, id, holders[id]);
		holders[id] = number;
		if (walk_unicast(walk, SWITCHES + 1 - number, 0, id) != number)
			ck_abort_msg("s%u cannot be reached", number);
	}
	walk_free(walk);
}

TEST(five_hundred_switches_start_split_and_merge)
{
	struct domain *domain = build();
	unsigned int moved = 0;
	uint32_t ids[SWITCHES + 1];

	/* So many draw some thirty equal IDs by themselves. */
	fabricpath_start(domain);
	assert_one_fabric(domain);
	set_halves_joined(domain, false);
	domain_run(domain, SECONDS(2));
	for (unsigned int number = 1; number <= SWITCHES; number++)
		ids[number] = station_switch_id(domain->stations[number]);
	ASSERT_SWITCH_ROUTE(domain, 1, 0, ids[RING], "none");

	/* While they are apart, ten in the west take the IDs of ten in the east. */
	for (unsigned int number = 1; number <= RING / 2; number++)
		station_configure(domain->stations[RING + number], "fabricpath switch-id %u",
				  ids[RING + RING / 2 + number]);
	domain_run(domain, SECONDS(12));
	set_halves_joined(domain, true);
	domain_run(domain, SECONDS(26));
	assert_one_fabric(domain);
	for (unsigned int number = 1; number <= SWITCHES; number++)
		moved += !is_west(number) &&
			 station_switch_id(domain->stations[number]) != ids[number];
	ck_assert_uint_eq(moved, RING / 2);
	domain_free(domain);
}
