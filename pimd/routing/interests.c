/*
 * pimd/routing/interests.c - the listeners and sources that other daemons declare.
 */
#include "lib/snooping.h"
#include "pimd/routing/router.h"

bool interest_is_sound(const struct pim_instance *instance, const struct interest *interest)
{
	const struct ip_address *group = &interest->key.group, *source = &interest->key.source;

	if (group->family != instance->family || !ip_is_multicast(group) || snooping_exempts(group))
		return false;
	return source->family ? source->family == group->family && ip_is_unicast(source)
			      : interest->interface.text[0];
}

/* False if it is not this instance's, or makes no sense. */
static bool read_interest(const struct pim_instance *instance,
			  const Weft__MulticastInterest__Key *key, struct interest *interest)
{
	*interest = (struct interest){ { ip_from_field(key->group), ip_from_field(key->source) },
				       interface_name_of(key->interface) };
	return strcmp(key->vrf, instance->vrf.text) == 0 && interest_is_sound(instance, interest);
}

/* One that found no room was not counted, so the count stops at zero. */
void interest_count(struct pim_instance *instance, const struct interest *interest, bool adds)
{
	struct mroute *route =
		adds ? route_need(instance, &interest->key) : route_find(instance, &interest->key);

	if (!route)
		return;
	uint16_t *total =
		interest->interface.text[0]
			? &branch_need(route, pim_attachment(instance, interest->interface.text))
				   ->interests
			: &route->originators;

	*total += adds ? 1 : -(*total > 0);
	route_touch(route);
}

void interests_follow(struct pim_router *router, const struct bus_change *change)
{
	const Weft__MulticastInterest__Key *key = change->object->multicast_interest->key;
	struct pim_instance *instance =
		instance_find(router, key->vrf, ip_from_field(key->group).family);
	struct interest interest;

	if (instance && !(change->before && change->after) &&
	    read_interest(instance, key, &interest))
		interest_count(instance, &interest, change->after);
}

struct recollection {
	const struct pim_instance *instance;
	VECTOR(struct interest) interests;
};

static void recall(void *context, const struct bus_change *change)
{
	struct recollection *recollection = context;
	struct interest interest;

	if (read_interest(recollection->instance, change->object->multicast_interest->key,
			  &interest))
		VECTOR_APPEND(&recollection->interests, interest);
}

void interests_recall(struct pim_instance *instance)
{
	struct recollection recollection = { .instance = instance };

	bus_visit(instance->router->setup.bus, BUS_KIND(MULTICAST_INTEREST), recall, &recollection);
	VECTOR_FOR_EACH(interest, &recollection.interests)
		interest_count(instance, interest, true);
	VECTOR_FREE(&recollection.interests);
}
