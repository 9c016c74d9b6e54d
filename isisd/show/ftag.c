/*
 * isisd/show/ftag.c - `show isis ftag`, which reads the trees back as they were published.
 */
#include "isisd/ip/ftag.h"
#include "isisd/show/show.h"

struct listing {
	struct arena *arena;
	const struct isis_process *process;
	Weft__IsisFtag *result;
};

static Weft__IsisFtag__Branch *build_branch(const struct listing *listing,
					    const Weft__FtagTree__Branch *branch)
{
	Weft__IsisFtag__Branch *row = ISIS_RESULT(listing->arena, ftag__branch);

	row->interface = arena_string(listing->arena, branch->interface);
	row->neighbor = isis_show_node(listing->arena, listing->process, branch->neighbor);
	row->toward_root = branch->toward_root;
	row->vteps = branch->n_vteps;
	return row;
}

static void add_tree(void *context, const struct bus_change *change)
{
	static const char *const states[] = {
		[WEFT__FTAG_TREE__STATE__ROOT_GONE] = "root-gone",
		[WEFT__FTAG_TREE__STATE__ROOT_OVERLOADED] = "root-overloaded",
		[WEFT__FTAG_TREE__STATE__ACTIVE] = "active",
	};
	const struct listing *listing = context;
	const Weft__FtagTree *tree = change->object->ftag_tree;
	Weft__IsisFtag__Tree *row = ISIS_RESULT(listing->arena, ftag__tree);

	row->process = arena_string(listing->arena, tree->key->process);
	row->ftag = tree->key->number;
	row->state = (char *)states[tree->state];
	row->root = isis_show_hostname(listing->arena, listing->process, tree->root);
	row->root_system_id = arena_string(listing->arena, isis_system_format(tree->root).text);
	row->level = tree->level;
	for (size_t i = 0; i < tree->n_branches; i++)
		MESSAGE_APPEND(listing->arena, row, branches,
			       build_branch(listing, tree->branches[i]));
	MESSAGE_APPEND(listing->arena, listing->result, trees, row);
}

const ProtobufCMessage *isis_build_ftag(struct operation_run *run)
{
	const struct isis *isis = run->subject;
	struct listing listing = { .arena = run->arena, .result = ISIS_RESULT(run->arena, ftag) };
	Weft__FtagTree__Key key = WEFT__FTAG_TREE__KEY__INIT;
	Weft__FtagTree wanted = WEFT__FTAG_TREE__INIT;

	wanted.key = &key;
	VECTOR_FOR_EACH(process, &isis->processes) {
		listing.process = *process;
		key.process = (char *)(*process)->instance.name;
		for (key.number = 0; key.number < FTAG_TREE_LIMIT; key.number++)
			bus_visit_key(isis->host.bus, &wanted.base, add_tree, &listing);
	}
	return &listing.result->base;
}

void isis_print_ftag(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__IsisFtag *result = part;

	if (result->n_trees == 0)
		text_append(out, "No FTAG tree has a root\n");
	for (size_t i = 0; i < result->n_trees; i++) {
		const Weft__IsisFtag__Tree *tree = result->trees[i];

		isis_print_heading(out, tree->process, i ? result->trees[i - 1]->process : NULL);
		text_printf(out, "FTAG %u, root %s, level %u, %s\n", tree->ftag, tree->root,
			    tree->level, tree->state);
		for (size_t j = 0; j < tree->n_branches; j++) {
			const Weft__IsisFtag__Branch *branch = tree->branches[j];

			text_printf(out, "  %-16s %-20s %-7s VTEPs: %u\n", branch->interface,
				    branch->neighbor, branch->toward_root ? "parent" : "child",
				    branch->vteps);
		}
	}
}
