#include "pimd/show/show.h"

enum ip_family show_family(const struct operation_run *run)
{
	return strstr(run->request->name, "ipv6") ? IP_V6 : IP_V4;
}

static bool selects_all(const struct operation_run *run)
{
	const char *name = operation_argument(run, "vrf");

	return name && strcmp(name, "all") == 0;
}

struct pim_instance *show_instance_from(struct operation_run *run, const char *vrf)
{
	struct pim_router *router = run->subject;
	const char *name = operation_argument(run, "vrf") ?: "default";
	struct pim_instance start = { .vrf = vrf_name(vrf), .family = show_family(run) };
	struct pim_instance *instance =
		selects_all(run)
			? RB_NFIND(pim_instances, &router->instances, &start)
			: instance_find(router, strcmp(name, "default") ? name : "", start.family);

	if (instance && instance->family == start.family)
		return instance;
	if (!instance_find(router, "", start.family))
		operation_fail(run, "\"feature %s\" is not configured",
			       start.family == IP_V6 ? "pim6" : "pim");
	else if (!selects_all(run))
		operation_fail(run, "there is no VRF %s", name);
	return NULL;
}

struct pim_instance *show_next_instance(const struct operation_run *run,
					struct pim_instance *instance)
{
	struct pim_instance *next =
		selects_all(run) ? RB_NEXT(pim_instances, NULL, instance) : NULL;

	return next && next->family == instance->family ? next : NULL;
}

const ProtobufCMessage *
show_by_vrf(struct operation_run *run, const ProtobufCMessageDescriptor *type,
	    void (*add)(struct arena *arena, void *result, struct pim_instance *instance))
{
	struct vrf_name *position = run->state;
	struct pim_instance *instance = show_instance_from(run, position->text);

	if (!instance)
		return NULL;
	void *result = message_new(run->arena, type);

	add(run->arena, result, instance);
	instance = show_next_instance(run, instance);
	run->more = instance;
	if (instance)
		*position = instance->vrf;
	return result;
}

char *show_vrf(struct arena *arena, const struct pim_instance *instance)
{
	return arena_string(arena, instance->vrf.text[0] ? instance->vrf.text : "default");
}

char *show_address(struct arena *arena, const struct ip_address *address)
{
	return arena_string(arena, ip_format(address).text);
}

char *show_source(struct arena *arena, const struct ip_address *source)
{
	return source->family ? show_address(arena, source) : "*";
}

char *show_mode(enum group_mode mode)
{
	static char *const names[] = { [MODE_SPARSE] = "sparse",
				       [MODE_SOURCE_SPECIFIC] = "ssm",
				       [MODE_BIDIRECTIONAL] = "bidir" };

	return names[mode];
}

uint64_t show_seconds_left(const struct timer *timer)
{
	return (timer_remaining(timer) + SECONDS(1) - 1) / SECONDS(1);
}

uint64_t show_seconds_since(const struct pim_instance *instance, microseconds since)
{
	return (clock_now(instance->router->setup.clock) - since) / SECONDS(1);
}

void print_vrf_heading(struct text *out, const char **current, const char *vrf, const char *title,
		       const char *columns)
{
	if (strcmp(*current, vrf) != 0)
		text_printf(out, "%s%s for VRF \"%s\"\n%s", **current ? "\n" : "", title, vrf,
			    columns);
	*current = vrf;
}

/* clang-format off */
#define BY_VRF .state_size = sizeof(struct vrf_name)
#define OPERATIONS(ip, membership)                                                              \
	{ "show " ip " mroute", build_mroutes, print_mroutes,                                   \
	  .state_size = sizeof(struct mroutes_position) },                                      \
	{ "show " membership " groups", build_routed_groups, print_routed_groups,               \
	  .state_size = sizeof(struct groups_position) },                                       \
	{ "show " ip " pim neighbor", build_pim_neighbors, print_pim_neighbors, BY_VRF },       \
	{ "show " ip " pim interface", build_pim_interfaces, print_pim_interfaces, BY_VRF },    \
	{ "show " ip " pim df", build_forwarders, print_forwarders, BY_VRF },                   \
	{ "show " ip " pim rp", build_ranges, print_ranges, BY_VRF },                           \
	{ "show " ip " pim statistics", build_pim_statistics, print_pim_statistics, BY_VRF },   \
	{ "clear " ip " pim statistics", .build = clear_pim_statistics }
/* clang-format on */

const struct operation pim_operations[] = {
	OPERATIONS("ip", "ip igmp"),
	OPERATIONS("ipv6", "ipv6 mld"),
	{ "show fabric multicast", build_fabric_tenants, print_fabric_tenants, 0, NULL },
	{ "show fabric multicast ipv4 mroute", build_fabric_trees, print_fabric_trees,
	  sizeof(struct mroutes_position), NULL },
	{ "show fabric multicast ipv4 sa-ad-route", build_fabric_trees, print_fabric_sources,
	  sizeof(struct mroutes_position), NULL },
	{ "show fabric multicast ipv6 mroute", build_fabric_trees, print_fabric_trees,
	  sizeof(struct mroutes_position), NULL },
	{ "show fabric multicast ipv6 sa-ad-route", build_fabric_trees, print_fabric_sources,
	  sizeof(struct mroutes_position), NULL },
	{ 0 },
};
