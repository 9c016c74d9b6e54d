/*
 * weft/lab/topology_links.c - a topology's links, in the brief form and the extended one.
 */
#include <linux/if_ether.h>
#include <net/if.h>
#include <string.h>

#include "lib/random.h"
#include "weft/lab/topology_parts.h"

#define DEFAULT_MTU   9500 /* As containerlab's. */
#define LOCAL_UNICAST 0x02 /* As the first byte of a MAC. */

static bool device_name_is_valid(const char *name)
{
	return *name && *name != '.' && strlen(name) < IFNAMSIZ && !strpbrk(name, "/:% \t\n") &&
	       strcmp(name, "lo") != 0;
}

static bool same_port(const struct endpoint *left, const struct endpoint *right)
{
	return left->node && left->node == right->node && strcmp(left->device, right->device) == 0;
}

static void read_prefix(struct document *document, const struct value *value, enum ip_family family,
			struct ip_prefix *prefix)
{
	const char *text = value_text(document, value);

	if (text && (!prefix_parse(text, prefix) || prefix->address.family != family))
		document_error(document, value, "'%s' is not an IPv%d ADDRESS/LENGTH", text,
			       family);
}

/* Returns the name of the node. */
static const char *read_extended_end(struct document *document, struct value *value,
				     struct endpoint *end)
{
	const char *node = value_text(document, value_member(document, value, "node"));
	const char *mac = value_text(document, value_member(document, value, "mac"));

	end->device = value_text(document, value_member(document, value, "interface"));
	if (mac && !(mac_parse(mac, &end->mac) && mac_is_unicast(&end->mac)))
		document_error(document, value, "'%s' is not a unicast MAC address", mac);
	read_prefix(document, value_member(document, value, "ipv4"), IP_V4, &end->ipv4);
	read_prefix(document, value_member(document, value, "ipv6"), IP_V6, &end->ipv6);
	document_ignore_rest(document, value);
	return node;
}

/* Returns the name of the node. */
static const char *read_brief_end(struct document *document, const struct value *value,
				  struct endpoint *end)
{
	char *rest = arena_string(document->arena, value_text(document, value) ?: "");
	const char *node = strsep(&rest, ":");

	end->device = rest;
	return node;
}

/* Its name goes into commands for ip, and its MAC must be known on both sides of the guest. */
static void prepare_guest_port(struct document *document, const struct value *at,
			       struct endpoint *end)
{
	uint64_t chance = random_seed();

	if (!topology_name_is_valid(end->device))
		document_error(document, at,
			       "a guest's port is named with letters, digits and ._-");
	if (end->node->port_count == TOPOLOGY_GUEST_PORT_LIMIT + 1)
		document_error(document, at, "a guest has at most %d ports",
			       TOPOLOGY_GUEST_PORT_LIMIT);
	if (!mac_is_unicast(&end->mac)) {
		memcpy(&end->mac, &chance, sizeof(end->mac));
		end->mac.bytes[0] = LOCAL_UNICAST;
	}
}

static void read_end(struct topology *topology, struct document *document, struct value *value,
		     struct endpoint *end)
{
	const char *name = value->shape == VALUE_MAP ? read_extended_end(document, value, end)
						     : read_brief_end(document, value, end);

	if (!name || !end->device) {
		document_error(document, value, "an endpoint needs a node and an interface");
		return;
	}
	struct node *node = topology_find_node(topology, name);

	if (!node) {
		document_error(document, value, "no node is named '%s'; links stay inside the lab",
			       name);
		return;
	}
	if (!device_name_is_valid(end->device))
		document_error(document, value, "Linux cannot name a port '%s'", end->device);
	end->node = node;
	node->port_count++;
	if (node->is_guest)
		prepare_guest_port(document, value, end);
	VECTOR_FOR_EACH(other, &topology->links)
		if (same_port(end, &other->ends[0]) || same_port(end, &other->ends[1]))
			document_error(document, value, "%s:%s is already linked on line %u", name,
				       end->device, other->line);
}

static unsigned read_mtu(struct document *document, const struct value *value)
{
	const char *text = value_text(document, value);
	uint64_t mtu = DEFAULT_MTU;

	if (text && (!number_parse(text, ETH_MAX_MTU, &mtu) || mtu < ETH_MIN_MTU))
		document_error(document, value, "an MTU is from %d to %u", ETH_MIN_MTU,
			       ETH_MAX_MTU);
	return mtu;
}

static void read_link(struct topology *topology, struct document *document, struct value *value)
{
	const char *type = value_text(document, value_member(document, value, "type")) ?: "veth";
	struct value *first = value_items(document, value_member(document, value, "endpoints"));
	struct link link = { .line = value->line };

	if (strcmp(type, "veth") != 0) {
		document_error(document, value, "link type '%s' is unsupported; only veth is",
			       type);
		return;
	}
	if (!first || !first->next || first->next->next) {
		document_error(document, value, "a link needs two 'endpoints'");
		return;
	}
	link.mtu = read_mtu(document, value_member(document, value, "mtu"));
	read_end(topology, document, first, &link.ends[0]);
	read_end(topology, document, first->next, &link.ends[1]);
	if (same_port(&link.ends[0], &link.ends[1]))
		document_error(document, value, "both ends are the same port");
	document_ignore_rest(document, value);
	VECTOR_APPEND(&topology->links, link);
}

void topology_read_links(struct topology *topology, struct document *document,
			 const struct value *section)
{
	const struct value *links = value_member(document, section, "links");

	for (struct value *item = value_items(document, links); item; item = item->next)
		read_link(topology, document, item);
}
