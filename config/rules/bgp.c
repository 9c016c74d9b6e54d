#include "config/rules/bgp.h"

#include "config/engine/field.h"
#include "config/rules/bgp_session.h"
#include "lib/interface.h"
#include "lib/memory.h"

/* As on NX-OS. This also ends a circle of templates. */
#define INHERITANCE_LIMIT 7
/* These fill half of an UPDATE. */
#define EXPORT_TARGET_LIMIT 256

/* The settings of the template with this name, in that list of `bgp`; or NULL. */
static const void *find_template(const Weft__BgpConfig *bgp, const char *list, const char *name)
{
	const field_descriptor *field =
		protobuf_c_message_descriptor_get_field_by_name(bgp->base.descriptor, list);
	const ProtobufCMessage *template;
	size_t index;

	if (!name ||
	    !field_find_child(&bgp->base, field,
			      &(struct key){ { &(struct value){ .bytes = name } }, 1 }, &index))
		return NULL;
	template = field_child(&bgp->base, field, index);
	return field_child(
		template,
		protobuf_c_message_descriptor_get_field_by_name(template->descriptor, "settings"),
		0);
}

/* `budget` bounds the templates visited, since each may inherit many. */
static void inherit_policies(const Weft__BgpConfig *bgp, Weft__BgpNeighborConfig__Family *target,
			     const Weft__BgpNeighborConfig__Family *heir, unsigned int *budget)
{
	for (size_t i = 0; i < heir->n_inherited_policies && *budget; i++) {
		const Weft__BgpNeighborConfig__Family *policy =
			find_template(bgp, "policy_templates", heir->inherited_policies[i]->name);

		if (!policy)
			continue;
		(*budget)--;
		fields_inherit(&target->base, &policy->base);
		inherit_policies(bgp, target, policy, budget);
	}
}

/* Each family of a neighbour is a field of this type, so a new family needs nothing here. */
static void inherit_family_policies(const Weft__BgpConfig *bgp, Weft__BgpNeighborConfig *target,
				    const Weft__BgpNeighborConfig *heir)
{
	for (size_t i = 0; i < heir->base.descriptor->n_fields; i++) {
		const field_descriptor *field = &heir->base.descriptor->fields[i];
		unsigned int budget = INHERITANCE_LIMIT * INHERITANCE_LIMIT;

		if (field->descriptor == &weft__bgp_neighbor_config__family__descriptor &&
		    field_count(&heir->base, field))
			inherit_policies(bgp, (void *)field_child(&target->base, field, 0),
					 (void *)field_child(&heir->base, field, 0), &budget);
	}
}

/* What is nearer wins: the neighbour's own lines, its policy and session templates, its peer's. */
static void resolve_neighbor(const Weft__BgpConfig *bgp, Weft__BgpNeighborConfig *neighbor)
{
	const Weft__BgpNeighborConfig *heir = neighbor;

	for (unsigned int depth = 0; heir && depth < INHERITANCE_LIMIT; depth++) {
		const Weft__BgpNeighborConfig *session = heir;

		inherit_family_policies(bgp, neighbor, heir);
		for (unsigned int i = 0; session && i < INHERITANCE_LIMIT; i++) {
			session =
				find_template(bgp, "session_templates", session->inherited_session);
			if (session)
				fields_inherit(&neighbor->base, &session->base);
		}
		heir = find_template(bgp, "peer_templates", heir->inherited_peer);
		if (heir)
			fields_inherit(&neighbor->base, &heir->base);
	}
}

Weft__BgpConfig *bgp_scope(Weft__BgpConfig *bgp, size_t index)
{
	if (!bgp || index > bgp->n_vrfs)
		return NULL;
	return index == 0 ? bgp : bgp->vrfs[index - 1]->settings;
}

void bgp_resolve_templates(Weft__Config *config)
{
	for (size_t i = 0; config->bgp && i < config->bgp->n_vrfs; i++) {
		Weft__BgpConfig **settings = &config->bgp->vrfs[i]->settings;

		if (!*settings)
			weft__bgp_config__init(*settings = NEW(Weft__BgpConfig));
	}
	for (size_t index = 0; bgp_scope(config->bgp, index); index++) {
		Weft__BgpConfig *scope = bgp_scope(config->bgp, index);

		bgp_gather_neighbors(scope);
		for (size_t i = 0; i < scope->n_neighbors; i++)
			resolve_neighbor(config->bgp, scope->neighbors[i]);
	}
}

static void note_missing_template(struct validation *validation, const Weft__BgpConfig *bgp,
				  const ProtobufCMessage *heir, const char *field, const char *list,
				  const char *name)
{
	if (name && !find_template(bgp, list, name))
		validation_dormant(validation, heir, field, "the template %s is not configured",
				   name);
}

static void validate_references(struct validation *validation, const Weft__Config *config,
				const Weft__BgpNeighborConfig *neighbor, const char *name)
{
	note_missing_template(validation, config->bgp, &neighbor->base, "inherited_peer",
			      "peer_templates", neighbor->inherited_peer);
	note_missing_template(validation, config->bgp, &neighbor->base, "inherited_session",
			      "session_templates", neighbor->inherited_session);
	if (neighbor->update_source && !interface_find(config, neighbor->update_source))
		validation_dormant(validation, &neighbor->base, "update_source",
				   "neighbour %s is reached from %s, which is not configured", name,
				   neighbor->update_source);
}

static void validate_family(struct validation *validation, const Weft__BgpConfig *bgp,
			    const Weft__BgpNeighborConfig *neighbor,
			    const Weft__BgpNeighborConfig__Family *family, const char *name)
{
	if (!family)
		return;
	for (size_t i = 0; i < family->n_inherited_policies; i++)
		note_missing_template(validation, bgp, &family->base, NULL, "policy_templates",
				      family->inherited_policies[i]->name);
	if (family->reflector_client && neighbor->has_remote_as &&
	    neighbor->remote_as != bgp->as_number)
		validation_error(
			validation, &family->base, "reflector_client",
			"neighbour %s is in another AS, so it cannot be a reflector client", name);
}

static void validate_neighbor(struct validation *validation, const Weft__Config *config,
			      const Weft__BgpNeighborConfig *neighbor)
{
	struct address_text name = bgp_neighbor_label(neighbor);

	if (!neighbor->has_remote_as)
		validation_dormant(validation, &neighbor->base, NULL,
				   "neighbour %s has no \"remote-as\"", name.text);
	validate_family(validation, config->bgp, neighbor, neighbor->evpn, name.text);
	validate_family(validation, config->bgp, neighbor, neighbor->ipv4, name.text);
	validate_family(validation, config->bgp, neighbor, neighbor->ipv6, name.text);
	validate_family(validation, config->bgp, neighbor, neighbor->ipv4_mvpn, name.text);
	validate_family(validation, config->bgp, neighbor, neighbor->ipv6_mvpn, name.text);
	validate_references(validation, config, neighbor, name.text);
}

static bool exports_automatically(const Weft__EvpnConfig *evpn, uint32_t number)
{
	for (size_t i = 0; evpn && i < evpn->n_vnis; i++)
		if (evpn->vnis[i]->vni == number)
			return evpn->vnis[i]->export_auto || evpn->vnis[i]->n_export_targets == 0;
	return true;
}

/* A target that holds all of a four-byte AS has two bytes left for the VNI. */
static bool fits_auto_target(const Weft__BgpConfig *bgp, uint32_t vni)
{
	return vni <= UINT16_MAX || bgp->as_number <= UINT16_MAX || !bgp->evpn ||
	       bgp->evpn->auto_target != WEFT__BGP_CONFIG__AUTO_TARGET__FOUR_BYTE;
}

void bgp_validate_auto_target(struct validation *validation, const Weft__BgpConfig *bgp,
			      const ProtobufCMessage *owner, const char *field, uint32_t vni)
{
	if (!fits_auto_target(bgp, vni))
		validation_error(
			validation, owner, field,
			"VNI %u does not fit in a route target beside AS %u; give it a \"route-target export\", or choose another \"auto-route-target\"",
			vni, bgp->as_number);
}

static void validate_auto_targets(struct validation *validation, const Weft__Config *config)
{
	const Weft__InterfaceConfig *endpoint = interface_find(config, "nve1");
	const Weft__NveConfig *nve = endpoint ? endpoint->nve : NULL;

	for (size_t i = 0; nve && i < nve->n_members; i++) {
		uint32_t vni = nve->members[i]->vni;

		if (!fits_auto_target(config->bgp, vni) && exports_automatically(config->evpn, vni))
			bgp_validate_auto_target(validation, config->bgp, &nve->members[i]->base,
						 NULL, vni);
	}
}

static void validate_target_counts(struct validation *validation, const Weft__EvpnConfig *evpn)
{
	for (size_t i = 0; evpn && i < evpn->n_vnis; i++)
		if (evpn->vnis[i]->n_export_targets > EXPORT_TARGET_LIMIT)
			validation_error(validation, &evpn->vnis[i]->base, NULL,
					 "VNI %u exports more than %d route targets",
					 evpn->vnis[i]->vni, EXPORT_TARGET_LIMIT);
}

void bgp_validate(struct validation *validation, const Weft__Config *config)
{
	if (!config->bgp)
		return;
	for (size_t index = 0; bgp_scope(config->bgp, index); index++) {
		Weft__BgpConfig *scope = bgp_scope(config->bgp, index);
		struct ip_address router_id = ip_from_field(scope->router_id);

		if (scope->has_router_id && !ip_to_number(&router_id))
			validation_error(validation, &scope->base, "router_id",
					 "0.0.0.0 cannot be a BGP identifier");
		for (size_t i = 0; i < scope->n_neighbors; i++)
			validate_neighbor(validation, config, scope->neighbors[i]);
	}
	validate_auto_targets(validation, config);
	validate_target_counts(validation, config->evpn);
}
