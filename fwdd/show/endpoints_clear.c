/*
 * fwdd/show/endpoints_clear.c - the clear commands for endpoints. What is static stays.
 */
#include "fwdd/directory/directory.h"
#include "fwdd/show/endpoint_walk.h"

static struct binding *binding_of_view(struct forwarding *core, const struct endpoint_view *view)
{
	struct binding *binding = binding_find(
		&core->endpoints, &(struct binding_key){ view->domain, view->address, 0 });

	return binding && mac_equal(&binding->pair.mac, &view->mac) ? binding : NULL;
}

static struct learnt_mac *mac_of_view(struct forwarding *core, const struct endpoint_view *view)
{
	if (view->address.family)
		return NULL;
	return bridge_find_mac(&core->bridge, &(struct mac_name){ view->domain, view->mac });
}

static void forget(struct operation_run *run, const struct endpoint_view *view,
		   UNUSED void *context)
{
	struct forwarding *core = run->subject;
	struct binding *binding = binding_of_view(core, view);
	struct learnt_mac *learnt = mac_of_view(core, view);

	if (binding && binding->origin != ORIGIN_STATIC)
		binding_forget(&core->endpoints, binding);
	if (learnt && !learnt->is_static)
		bridge_forget_mac(&core->bridge, learnt);
	if (view->cached)
		cache_forget(core, view->cached);
}

static const ProtobufCMessage *clear(struct operation_run *run, struct endpoint_filter filter,
				     endpoint_visitor *visit)
{
	filter.without_claims = true;
	endpoint_walk(run, &filter, visit, NULL);
	settle(run->subject);
	return NULL;
}

const ProtobufCMessage *clear_endpoints(struct operation_run *run)
{
	return clear(run, endpoint_filter_of(run), forget);
}

/* What was held back is forgotten, so it moves only if it is still there to speak. */
static void release(struct operation_run *run, const struct endpoint_view *view,
		    UNUSED void *context)
{
	struct binding *binding = binding_of_view(run->subject, view);

	if (binding && binding->state != BINDING_HELD)
		binding_set_duplicate(run->subject, binding, NULL);
	else
		forget(run, view, NULL);
}

const ProtobufCMessage *clear_duplicates(struct operation_run *run)
{
	struct endpoint_filter filter = endpoint_filter_of(run);

	filter.duplicate = true;
	return clear(run, filter, release);
}

static void forget_if_on_link(struct operation_run *run, const struct endpoint_view *view,
			      void *context)
{
	if (view->link)
		forget(run, view, context);
}

const ProtobufCMessage *clear_ipv4_neighbors(struct operation_run *run)
{
	return clear(run, neighbor_filter_of(run, IP_V4), forget_if_on_link);
}

const ProtobufCMessage *clear_ipv6_neighbors(struct operation_run *run)
{
	return clear(run, neighbor_filter_of(run, IP_V6), forget_if_on_link);
}

static void forget_if_suppressed(struct operation_run *run, const struct endpoint_view *view,
				 void *context)
{
	if (suppresses_discovery(run->subject, view->domain))
		forget(run, view, context);
}

static const ProtobufCMessage *clear_suppression(struct operation_run *run, enum ip_family family)
{
	struct endpoint_filter filter = endpoint_filter_of(run);

	filter.family = family;
	return clear(run, filter, forget_if_suppressed);
}

const ProtobufCMessage *clear_ipv4_suppression(struct operation_run *run)
{
	return clear_suppression(run, IP_V4);
}

const ProtobufCMessage *clear_ipv6_suppression(struct operation_run *run)
{
	return clear_suppression(run, IP_V6);
}
