#include "bgpd/session/prefix_limit.h"

#include "lib/log.h"

/* RFC 4486, section 4: the family and the limit. */
#define CEASE_DATA_SIZE 7

static struct bgp_error keep_down(struct neighbor *neighbor, size_t family)
{
	const struct prefix_limit *limit = &neighbor->settings.session.limits[family];
	struct bgp *bgp = neighbor->bgp;
	struct writer data =
		writer_over(arena_allocate(&bgp->scratch, CEASE_DATA_SIZE), CEASE_DATA_SIZE);

	neighbor->over_limit = true;
	if (limit->pardon_minutes > 0)
		timer_start(&neighbor->pardon, 60 * SECONDS(limit->pardon_minutes));
	writer_uint(&data, 3, bgp->tables[family].family->codec->family);
	writer_uint(&data, 4, limit->most);
	return (struct bgp_error){ BGP_CEASE_PREFIX_LIMIT, cursor_over(data.start, data.length) };
}

struct bgp_error prefix_limit_check(struct neighbor *neighbor)
{
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		const struct prefix_limit *limit = &neighbor->settings.session.limits[i];
		struct peering *peering = &neighbor->peerings[i];

		if (limit->most == 0 || !peering->table)
			continue;

		/* Stale paths do not count, since their replacements may have other keys. */
		uint64_t count = peering->source->path_count;
		bool is_near = 100 * count > (uint64_t)limit->warning_percent * limit->most;

		if (count > limit->most && !limit->warns_only)
			return keep_down(neighbor, i);
		if (is_near && !peering->warned)
			log_warning("prefix-limit", "%s: %zu %s routes, with a limit of %u",
				    neighbor_name(neighbor).text, peering->source->path_count,
				    peering->table->family->name, limit->most);
		peering->warned = is_near;
	}
	return BGP_ERROR(BGP_NO_ERROR);
}
