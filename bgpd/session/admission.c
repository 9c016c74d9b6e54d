#include "bgpd/session/admission.h"

#include <errno.h>

#include "lib/fault.h"
#include "lib/log.h"

void admission_add_range(struct bgp *bgp, const Weft__BgpNeighborConfig *entry,
			 const struct neighbor_settings *settings)
{
	struct neighbor_range *range = NEW(struct neighbor_range);

	range->prefix = prefix_from_field(entry->range);
	range->settings = *settings;
	range->description = xstrdup(entry->description ? entry->description : "");
	range->limit = entry->peer_limit;
	VECTOR_APPEND(&bgp->ranges, range);
}

void admission_clear_ranges(struct bgp *bgp)
{
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		neighbor->range = NULL;
	VECTOR_FOR_EACH(range, &bgp->ranges) {
		free((*range)->description);
		free(*range);
	}
	VECTOR_FREE(&bgp->ranges);
}

struct neighbor_range *admission_find_range(const struct bgp *bgp, const struct ip_address *address)
{
	struct neighbor_range *narrowest = NULL;

	VECTOR_FOR_EACH(range, &bgp->ranges)
		if (prefix_contains(&(*range)->prefix, address) &&
		    (!narrowest || (*range)->prefix.length > narrowest->prefix.length))
			narrowest = *range;
	return narrowest;
}

void admission_require_keys(struct bgp *bgp)
{
	VECTOR(struct bgp_key) keys = { 0 };

	VECTOR_FOR_EACH(range, &bgp->ranges) {
		struct bgp_key key = { (*range)->prefix,
				       (*range)->settings.session.protection.key };

		if (key.secret.size > 0)
			VECTOR_APPEND(&keys, key);
	}
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors) {
		struct bgp_key key = { prefix_of_host(&neighbor->address),
				       neighbor->settings.session.protection.key };

		if (key.secret.size > 0 && !neighbor->range && neighbor->address.family != IP_NONE)
			VECTOR_APPEND(&keys, key);
	}
	if (bgp->transport.require_keys(bgp->transport.context, keys.items, keys.count))
		fault_clear(bgp->bus, "password-refused", speaker_subject(bgp));
	else
		fault_raise(bgp->bus, "password-refused", speaker_subject(bgp),
			    "Linux refuses a TCP-MD5 key (%s), so that neighbor stays down",
			    strerror(errno));
	VECTOR_FREE(&keys);
}

static struct neighbor *admit_from_range(struct bgp *bgp, const struct ip_address *address)
{
	struct neighbor_range *range = admission_find_range(bgp, address);

	if (!range || range->members >= range->limit)
		return NULL;

	struct neighbor *neighbor =
		neighbor_new(bgp, &(struct neighbor_key){ .address = *address });

	neighbor->range = range;
	range->members++;
	neighbor->settings = range->settings;
	neighbor_describe(neighbor, range->description);
	/* This starts the timer that forgets it, should the call be refused after all. */
	neighbor_became_reachable(neighbor);
	return neighbor;
}

static struct neighbor *identify(struct bgp *bgp, const struct bgp_endpoint *caller)
{
	if (caller->ifindex != 0)
		return unnumbered_identify(bgp, caller);

	struct neighbor *neighbor = neighbor_find(bgp, &caller->address);

	return neighbor ? neighbor : admit_from_range(bgp, &caller->address);
}

static struct bgp_connection *answer(struct neighbor *neighbor, void *socket)
{
	const struct bgp_transport *transport = &neighbor->bgp->transport;

	if (transport->protect(socket, &neighbor->settings.session.protection))
		return connection_answer(neighbor, socket);
	if (!neighbor->session)
		neighbor_note_error(neighbor, STATE_CONNECT,
				    "its call was unsigned, or from too far");
	return NULL;
}

struct bgp_connection *bgp_accept(struct bgp *bgp, void *socket, const struct bgp_endpoint *remote)
{
	struct neighbor *neighbor = identify(bgp, remote);
	struct bgp_connection *connection = NULL;

	if (neighbor && !neighbor_obstacle(neighbor))
		connection = answer(neighbor, socket);
	if (!connection) {
		log_debug("connection-refused", "from %s", ip_format(&remote->address).text);
		bgp->refused_connections++;
	}
	return connection;
}
