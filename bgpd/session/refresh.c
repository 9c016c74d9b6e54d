#include "bgpd/session/refresh.h"

bool refresh_request(struct neighbor *neighbor, size_t family)
{
	const struct peering *peering = &neighbor->peerings[family];

	if (!peering->table || !neighbor->session->open.route_refresh)
		return false;
	stream_send_refresh(&neighbor->session->stream, peering->table->family->codec->family,
			    REFRESH_REQUEST);
	return true;
}

void refresh_send_routes(struct neighbor *neighbor, size_t family)
{
	struct peering *peering = &neighbor->peerings[family];

	if (neighbor->session->open.enhanced_refresh)
		advertiser_refresh(&peering->table->advertiser, &peering->feed);
	else
		advertiser_rewind(&peering->table->advertiser, &peering->feed);
}

struct bgp_error refresh_receive(struct neighbor *neighbor, struct cursor body)
{
	const struct bgp_open *open = &neighbor->session->open;
	struct bgp_refresh refresh;
	struct bgp_error error = bgp_refresh_decode(body, &refresh);
	struct peering *peering = neighbor_peering(neighbor, refresh.family);

	if (refresh.family == BGP_TARGET_MEMBERSHIP && refresh.kind == REFRESH_REQUEST)
		constraint_repeat(neighbor);
	if (error.code || !peering)
		return error;

	size_t family = peering - neighbor->peerings;
	/* Until End-of-RIB, whatever is stale belongs to a graceful restart. */
	bool heeds_markers =
		open->enhanced_refresh && (peering->complete || !open->marks_end_of_rib);

	if (refresh.kind == REFRESH_REQUEST)
		refresh_send_routes(neighbor, family);
	else if (refresh.kind == REFRESH_BEGIN && heeds_markers)
		stale_refresh_began(neighbor, family);
	else if (refresh.kind == REFRESH_END && heeds_markers)
		stale_drop(&neighbor->stale[family]);
	return error;
}
