/*
 * bgpd/show/vrfs.c - running a command in the VRF that it names, or in each in turn.
 */
#include "bgpd/show/show.h"
#include "bgpd/vrf/vrf.h"

/* The first VRF whose name comes after this one. */
static const struct tenant *vrf_after(const struct tenants *vrfs, const char *name)
{
	size_t low = 0, high = vrfs->sorted.count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (strcmp(vrfs->sorted.items[middle]->name.text, name) <= 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low < vrfs->sorted.count ? vrfs->sorted.items[low] : NULL;
}

static struct bgp *find_speaker(struct bgp *bgp, const char *name)
{
	if (!name || name[0] == '\0' || strcmp(name, "default") == 0)
		return bgp;

	const struct tenant *vrf =
		strlen(name) <= VRF_NAME_LIMIT ? tenants_find(bgp->vrfs, name) : NULL;

	return vrf ? vrf->speaker : NULL;
}

static const ProtobufCMessage *build_for(struct operation_run *run, struct bgp *speaker,
					 show_builder *build)
{
	struct bgp *bgp = run->subject;

	run->subject = speaker;

	const ProtobufCMessage *part = build(run);

	run->subject = bgp;
	return part;
}

/* Every result ends with its rows. */
static bool has_rows(const ProtobufCMessage *part)
{
	const ProtobufCMessageDescriptor *type = part->descriptor;

	return *(const size_t *)((const char *)part +
				 type->fields[type->n_fields - 1].quantifier_offset) > 0;
}

/* Tenants with nothing to show are left out. The command fails only if it does in every VRF. */
static const ProtobufCMessage *build_in_each(struct operation_run *run, show_builder *build)
{
	struct bgp *bgp = run->subject;
	struct show_state *state = run->state;
	struct bgp *speaker = find_speaker(bgp, state->vrf.text);
	const ProtobufCMessage *part = speaker ? build_for(run, speaker, build) : NULL;
	const struct tenant *next = vrf_after(bgp->vrfs, state->vrf.text);

	state->has_succeeded |= speaker && run->error.length == 0;
	if (next || state->has_succeeded)
		text_truncate(&run->error, 0);
	if (next && !run->more) {
		ordered_walk_free(&state->walk);
		state->walk = (struct ordered_walk){ 0 };
		state->vrf = next->name;
		run->more = true;
	}
	return part && (speaker == bgp || has_rows(part)) ? part : NULL;
}

const ProtobufCMessage *show_in_vrfs(struct operation_run *run, show_builder *build)
{
	const char *name = operation_argument(run, "vrf");

	if (name && strcmp(name, "all") == 0)
		return build_in_each(run, build);

	struct bgp *speaker = find_speaker(run->subject, name);

	return speaker ? build_for(run, speaker, build)
		       : operation_fail(run, "BGP has no VRF %s", name);
}

char *show_vrf_name(struct arena *arena, const struct bgp *speaker)
{
	return arena_string(arena, speaker->parent ? speaker->vrf.text : "default");
}
