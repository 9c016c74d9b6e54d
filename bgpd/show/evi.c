/*
 * bgpd/show/evi.c - each VNI's distinguisher and targets, with the automatic ones worked out.
 */
#include <inttypes.h>

#include "bgpd/show/show.h"
#include "bgpd/vrf/vrf.h"
#include "bgpd/wire/community.h"

typedef Weft__ShowBgpEvi__Vni vni_row;

static void describe_targets(struct arena *arena, const struct target_list *imports,
			     const struct target_list *exports, vni_row *row)
{
	VECTOR_FOR_EACH(target, imports)
		MESSAGE_APPEND(arena, row, import_targets,
			       arena_string(arena, target_format(*target).text));
	VECTOR_FOR_EACH(target, exports)
		MESSAGE_APPEND(arena, row, export_targets,
			       arena_string(arena, target_format(*target).text));
}

static vni_row *describe(struct arena *arena, const struct vni *vni)
{
	vni_row *row = message_new(arena, &weft__show_bgp_evi__vni__descriptor);

	row->vni = vni->number;
	row->up = vni->origin.source != NULL;
	if (row->up)
		row->rd = arena_string(arena, distinguisher_format(vni->origin.distinguisher).text);
	row->vtep = show_address(arena, vni->vtep);
	row->local_macs = vni->local_macs.count;
	row->local_addresses = vni->local_addresses.count;
	row->vrf = arena_string(arena, vni->vrf.text);
	describe_targets(arena, &vni->settings.imports, &vni->settings.exports, row);
	return row;
}

static struct target_list merge(const struct target_list *left, const struct target_list *right)
{
	struct target_list both = { 0 };

	target_list_add(&both, left->items, left->count);
	target_list_add(&both, right->items, right->count);
	target_list_tidy(&both);
	return both;
}

static vni_row *describe_tenant(struct arena *arena, const struct tenant *vrf)
{
	vni_row *row = message_new(arena, &weft__show_bgp_evi__vni__descriptor);
	const struct vni *tunnel = tenant_tunnel(vrf);
	const struct tenant_family_settings *ipv4 = tenant_family(vrf, IP_V4);
	const struct tenant_family_settings *ipv6 = tenant_family(vrf, IP_V6);
	struct target_list imports = merge(&ipv4->imports.evpn, &ipv6->imports.evpn);
	struct target_list exports = merge(&ipv4->exports.evpn, &ipv6->exports.evpn);

	row->vni = vrf->settings.vni;
	row->l3 = true;
	row->vrf = arena_string(arena, vrf->name.text);
	row->up = tunnel && vrf->settings.distinguisher != 0;
	if (row->up) {
		row->rd =
			arena_string(arena, distinguisher_format(vrf->settings.distinguisher).text);
		row->vtep = show_address(arena, tunnel->vtep);
		row->router_mac = arena_string(arena, mac_format(&tunnel->router_mac).text);
	}
	describe_targets(arena, &imports, &exports, row);
	VECTOR_FREE(&imports);
	VECTOR_FREE(&exports);
	return row;
}

static int compare_rows(const void *left, const void *right)
{
	return COMPARE((*(const vni_row *const *)left)->vni, (*(const vni_row *const *)right)->vni);
}

const ProtobufCMessage *show_evi(struct operation_run *run)
{
	const struct bgp *bgp = run->subject;
	const struct evpn *evpn = bgp->tables[FAMILY_EVPN].rib.family;
	Weft__ShowBgpEvi *result = message_new(run->arena, &weft__show_bgp_evi__descriptor);

	HASH_FOR_EACH(struct vni, vni, &evpn->vnis)
		if (vni->settings.configured)
			MESSAGE_APPEND(run->arena, result, vnis, describe(run->arena, vni));
	VECTOR_FOR_EACH(vrf, &bgp->vrfs->sorted)
		if ((*vrf)->settings.vni != 0)
			MESSAGE_APPEND(run->arena, result, vnis, describe_tenant(run->arena, *vrf));
	vector_sort(result->vnis, result->n_vnis, sizeof(*result->vnis), compare_rows);
	return &result->base;
}

static void print_targets(struct text *out, const char *label, char *const *targets, size_t count)
{
	text_printf(out, "  %-20s:", label);
	for (size_t i = 0; i < count; i++)
		text_printf(out, " %s", targets[i]);
	text_append(out, "\n");
}

void print_evi(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowBgpEvi *result = part;

	for (size_t i = 0; i < result->n_vnis; i++) {
		const vni_row *row = result->vnis[i];

		text_printf(out, "L%cVNI %u is %s\n", row->l3 ? '3' : '2', row->vni,
			    row->up ? "up" : "down");
		if (row->up)
			text_printf(out, "  %-20s: %s\n  %-20s: %s\n", "RD", row->rd, "VTEP",
				    row->vtep);
		if (row->vrf[0])
			text_printf(out, "  %-20s: %s\n", "VRF", row->vrf);
		if (row->router_mac[0])
			text_printf(out, "  %-20s: %s\n", "Router MAC", row->router_mac);
		if (!row->l3)
			text_printf(out, "  %-20s: %" PRIu64 "\n  %-20s: %" PRIu64 "\n",
				    "Local MACs", row->local_macs, "Local addresses",
				    row->local_addresses);
		print_targets(out, "Import RT list", row->import_targets, row->n_import_targets);
		print_targets(out, "Export RT list", row->export_targets, row->n_export_targets);
	}
}
