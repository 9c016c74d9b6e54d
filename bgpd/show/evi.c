/*
 * bgpd/show/evi.c - each VNI's distinguisher and targets, with the automatic ones worked out.
 */
#include <inttypes.h>

#include "bgpd/evpn/evpn.h"
#include "bgpd/show/show.h"
#include "bgpd/speaker.h"
#include "bgpd/wire/community.h"

typedef Weft__ShowBgpEvi__Vni vni_row;

static vni_row *describe(struct arena *arena, const struct vni *vni)
{
	vni_row *row = message_new(arena, &weft__show_bgp_evi__vni__descriptor);

	row->vni = vni->number;
	row->up = vni->origin.source != NULL;
	if (row->up)
		row->rd = arena_string(arena, distinguisher_format(vni->origin.distinguisher).text);
	row->vtep = show_address(arena, vni->vtep);
	row->local_macs = vni->local_macs.count;
	VECTOR_FOR_EACH(target, &vni->settings.imports)
		MESSAGE_APPEND(arena, row, import_targets,
			       arena_string(arena, target_format(*target).text));
	VECTOR_FOR_EACH(target, &vni->settings.exports)
		MESSAGE_APPEND(arena, row, export_targets,
			       arena_string(arena, target_format(*target).text));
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

		text_printf(out, "L2VNI %u is %s\n", row->vni, row->up ? "up" : "down");
		if (row->up)
			text_printf(out, "  %-20s: %s\n  %-20s: %s\n", "RD", row->rd, "VTEP",
				    row->vtep);
		text_printf(out, "  %-20s: %" PRIu64 "\n", "Local MACs", row->local_macs);
		print_targets(out, "Import RT list", row->import_targets, row->n_import_targets);
		print_targets(out, "Export RT list", row->export_targets, row->n_export_targets);
	}
}
