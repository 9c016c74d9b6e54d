/*
 * fwdd/linux/neighbors.c - the picture of the ARP and IPv6 neighbour tables.
 *
 * Linux speaks both protocols on routed ports, so they go on while fwdd is away. It sees none of
 * the traffic that we forward, so whenever a wanted entry lapses we say that it is in use. Linux
 * then probes at its own pace, and there is nothing to undo afterwards.
 */
#include "fwdd/linux/private.h"

#include <string.h>

#define STATES_WITH_MAC (NUD_REACHABLE | NUD_STALE | NUD_DELAY | NUD_PROBE | NUD_PERMANENT)
#define STATES_LAPSED	(NUD_STALE | NUD_FAILED)

struct linux_neighbor {
	struct hash_node node;
	struct path path;
	uint16_t state; /* NUD_NONE while Linux has no entry. */
	bool wanted;
	bool listed;
};

static struct linux_neighbor *find_or_add(struct linux_kernel *self, const struct path *path)
{
	struct linux_neighbor *neighbor = hash_find(&self->neighbors, path);

	if (!neighbor) {
		neighbor = NEW(struct linux_neighbor);
		neighbor->path = *path;
		hash_insert(&self->neighbors, neighbor);
	}
	return neighbor;
}

static void claim_use(struct linux_kernel *self, const struct path *path)
{
	struct ndmsg header = { .ndm_family = netlink_family(&path->address),
				.ndm_ifindex = path->device,
				.ndm_flags = NTF_USE };
	struct nlmsghdr *message =
		netlink_begin(self->netlink, RTM_NEWNEIGH, NLM_F_CREATE, &header, sizeof(header));

	netlink_put_address(message, NDA_DST, &path->address);
	/* It fails if the device has just gone, and then the wish is withdrawn as well. */
	netlink_call(self->netlink);
}

/* May free the neighbour. */
static void tend(struct linux_kernel *self, struct linux_neighbor *neighbor)
{
	if (neighbor->wanted) {
		if (neighbor->state == NUD_NONE || neighbor->state & STATES_LAPSED)
			claim_use(self, &neighbor->path);
	} else if (neighbor->state == NUD_NONE) {
		hash_remove(&self->neighbors, neighbor);
		free(neighbor);
	}
}

static void want_neighbor(struct kernel *kernel, const struct path *path, bool wanted)
{
	struct linux_kernel *self = linux_of(kernel);
	struct linux_neighbor *neighbor = find_or_add(self, path);

	neighbor->wanted = wanted;
	tend(self, neighbor);
}

static void solicit_neighbor(struct kernel *kernel, const struct path *path)
{
	struct linux_kernel *self = linux_of(kernel);
	const struct linux_neighbor *neighbor = hash_find(&self->neighbors, path);

	if (!neighbor || (!neighbor->wanted && neighbor->state & STATES_LAPSED))
		claim_use(self, path);
}

void linux_neighbors_notice(void *context, const struct nlmsghdr *message)
{
	struct linux_kernel *self = context;
	const struct nlattr *attributes[NDA_LLADDR + 1];
	const struct ndmsg *header =
		netlink_parse(message, sizeof(*header), attributes, ARRAY_SIZE(attributes));

	if (!header || (header->ndm_family != AF_INET && header->ndm_family != AF_INET6) ||
	    header->ndm_flags & NTF_PROXY)
		return;

	struct path path = { .device = header->ndm_ifindex,
			     .address = netlink_address(attributes[NDA_DST]) };
	struct linux_neighbor *neighbor = find_or_add(self, &path);
	const struct nlattr *mac = attributes[NDA_LLADDR];

	neighbor->state = message->nlmsg_type == RTM_DELNEIGH ? NUD_NONE : header->ndm_state;
	neighbor->listed = true;
	if (!(neighbor->state & STATES_WITH_MAC) ||
	    (mac && mnl_attr_get_payload_len(mac) != sizeof(struct mac_address)))
		mac = NULL;
	forwarding_neighbor_changed(self->core, &path, mac ? mnl_attr_get_payload(mac) : NULL);
	tend(self, neighbor);
}

struct listing {
	VECTOR(struct nlmsghdr *) messages;
};

static void keep_message(void *context, const struct nlmsghdr *message)
{
	struct listing *listing = context;

	VECTOR_APPEND(&listing->messages, xmemdup(message, message->nlmsg_len));
}

bool linux_neighbors_reload(struct linux_kernel *self)
{
	/* Acting on an entry makes requests, which must wait until the dump has ended. */
	struct listing listing = { 0 };
	bool whole = netlink_dump(self->netlink, RTM_GETNEIGH, keep_message, &listing);

	HASH_FOR_EACH(struct linux_neighbor, neighbor, &self->neighbors)
		neighbor->listed = false;
	VECTOR_FOR_EACH(message, &listing.messages) {
		linux_neighbors_notice(self, *message);
		free(*message);
	}
	VECTOR_FREE(&listing.messages);
	HASH_FOR_EACH(struct linux_neighbor, neighbor, &self->neighbors) {
		if (whole && !neighbor->listed) {
			neighbor->state = NUD_NONE;
			forwarding_neighbor_changed(self->core, &neighbor->path, NULL);
			tend(self, neighbor);
		}
	}
	return whole;
}

void linux_neighbors_init(struct linux_kernel *self)
{
	self->neighbors = HASH_TABLE(struct linux_neighbor, node, path);
	self->kernel.want_neighbor = want_neighbor;
	self->kernel.solicit_neighbor = solicit_neighbor;
}

void linux_neighbors_free(struct linux_kernel *self)
{
	HASH_FOR_EACH(struct linux_neighbor, neighbor, &self->neighbors) {
		hash_remove(&self->neighbors, neighbor);
		free(neighbor);
	}
}
