/*
 * bgpd/show/clear.c - `clear bgp`.
 */
#include "bgpd/session/refresh.h"
#include "bgpd/show/show.h"

/* FAMILY_COUNT stands for all. */
static enum family_index named_family(const struct operation_run *run)
{
	if (operation_argument(run, "all"))
		return FAMILY_COUNT;
	if (operation_argument(run, "evpn"))
		return FAMILY_EVPN;
	if (operation_argument(run, "mvpn"))
		return operation_argument(run, "ipv6") ? FAMILY_IPV6_MVPN : FAMILY_IPV4_MVPN;
	return operation_argument(run, "ipv6") ? FAMILY_IPV6 : FAMILY_IPV4;
}

static bool is_named(const struct operation_run *run, const struct neighbor *neighbor)
{
	const char *name = operation_argument(run, "neighbor");
	const char *as_number = operation_argument(run, "as_number");
	enum family_index family = named_family(run);
	uint64_t number;

	if (family != FAMILY_COUNT && !neighbor->settings.families[family].enabled)
		return false;
	if (as_number)
		return number_parse(as_number, UINT32_MAX, &number) &&
		       number == neighbor->settings.remote_as;
	return !name || strcmp(name, neighbor_name(neighbor).text) == 0;
}

/* A neighbour that cannot be asked needs no asking: every route of its is kept as it came. */
static void clear_softly(const struct operation_run *run, struct neighbor *neighbor)
{
	enum family_index named = named_family(run);

	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		if (!neighbor->peerings[i].table || (named != FAMILY_COUNT && named != i))
			continue;
		if (!operation_argument(run, "out"))
			refresh_request(neighbor, i);
		if (!operation_argument(run, "in"))
			refresh_send_routes(neighbor, i);
	}
}

const ProtobufCMessage *clear_neighbors(struct operation_run *run)
{
	const struct bgp *bgp = run->subject;
	bool found = false;

	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors) {
		if (!is_named(run, neighbor))
			continue;
		found = true;
		if (operation_argument(run, "soft"))
			clear_softly(run, neighbor);
		else
			neighbor_reset(neighbor, BGP_CEASE_RESET);
	}
	return found ? NULL : operation_fail(run, "there is no such BGP neighbor");
}
