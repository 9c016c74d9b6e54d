#include "config/rules/route.h"

#include "lib/interface.h"
#include "lib/message.h"

static void validate_next_hop(struct validation *validation, const Weft__Config *config,
			      const ProtobufCMessage *line, const char *interface,
			      ProtobufCBinaryData next_hop)
{
	struct ip_address address = ip_from_field(next_hop);
	const Weft__InterfaceConfig *port = interface ? interface_find(config, interface) : NULL;

	if (address.family != IP_NONE && !ip_is_unicast(&address))
		validation_error(validation, line, NULL, "%s cannot be a next hop",
				 ip_format(&address).text);
	else if (!interface && ip_is_link_local(&address))
		validation_error(validation, line, NULL,
				 "%s is link-local, so the route must name its port first",
				 ip_format(&address).text);
	else if (interface && !(port && interface_is_routed(port)))
		validation_dormant(validation, line, NULL, "%s is not a routed port", interface);
}

static void validate_leak(struct validation *validation, const Weft__Config *config,
			  const Weft__StaticRouteConfig *route, bool is_tenants)
{
	const Weft__InterfaceConfig *interface =
		route->interface ? interface_find(config, route->interface) : NULL;

	if (interface && interface_is_routed(interface) && (interface->vrf != NULL) != is_tenants)
		validation_dormant(
			validation, &route->base, NULL,
			"no route leads between a tenant and the default VRF, as %s would",
			interface->name);
}

static void validate_family(struct validation *validation, const Weft__Config *config,
			    bool is_tenants, Weft__StaticRouteConfig *const *routes,
			    size_t route_count, Weft__StaticBfdConfig *const *sessions,
			    size_t session_count)
{
	for (size_t i = 0; i < route_count; i++) {
		validate_leak(validation, config, routes[i], is_tenants);
		validate_next_hop(validation, config, &routes[i]->base, routes[i]->interface,
				  routes[i]->next_hop);
	}
	for (size_t i = 0; i < session_count; i++)
		validate_next_hop(validation, config, &sessions[i]->base, sessions[i]->interface,
				  sessions[i]->next_hop);
}

void route_validate(struct validation *validation, const Weft__Config *config)
{
	validate_family(validation, config, false, config->ipv4_routes, config->n_ipv4_routes,
			config->ipv4_route_bfd, config->n_ipv4_route_bfd);
	validate_family(validation, config, false, config->ipv6_routes, config->n_ipv6_routes,
			config->ipv6_route_bfd, config->n_ipv6_route_bfd);
	for (size_t i = 0; i < config->n_vrfs; i++) {
		const Weft__VrfConfig *vrf = config->vrfs[i];

		validate_family(validation, config, true, vrf->ipv4_routes, vrf->n_ipv4_routes,
				NULL, 0);
		validate_family(validation, config, true, vrf->ipv6_routes, vrf->n_ipv6_routes,
				NULL, 0);
	}
}
