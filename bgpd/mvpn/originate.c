/*
 * bgpd/mvpn/originate.c - this switch's own routes.
 *
 * Each tree has up to four. A VRF's membership is kept as a tree without a group.
 */
#include "bgpd/mvpn/mvpn.h"
#include "bgpd/unicast/provenance.h"
#include "bgpd/wire/evpn.h"
#include "bgpd/wire/unicast.h"
#include "lib/snooping.h"

struct tree_key {
	struct vrf_name vrf;
	struct ip_address group;
	struct ip_address source;
};

/* An OverlayTree's values. */
struct wishes {
	struct ip_address upstream;
	struct ip_address root;
	struct ip_address data_group;
	bool active;
	bool selective;
	uint64_t answered_distinguisher;
	struct ip_address answered_source;
	struct ip_address answered_vtep; /* None if it answers no route. */
};

enum slot { SLOT_JOIN, SLOT_ACTIVE, SLOT_TUNNEL, SLOT_LEAF, SLOT_COUNT };

struct tree {
	struct hash_node node;
	struct tree_key key;
	struct wishes wishes;
	uint32_t vni; /* Under which its routes are announced. */
	struct nlri *announced[SLOT_COUNT];
};

/* A route in the making. It has no type if none is called for. */
struct draft {
	struct mvpn *mvpn;
	const struct tenant *vrf;
	const struct vni *tunnel;
	const struct tree *tree;
	struct mvpn_route route;
	uint64_t target; /* In place of the VRF's export targets. */
	struct pmsi_tunnel pmsi;
};

static const struct attribute_set *path_by_vtep(const struct destination *destination,
						const struct ip_address *vtep)
{
	for (const struct path *path = destination ? destination->paths : NULL; path;
	     path = path->next) {
		struct provenance provenance = provenance_of(path->set);

		if (path_is_usable(path->set) && ip_equal(&provenance.vtep, vtep))
			return path->set;
	}
	return NULL;
}

/* The path by which fwdd has found the way to the tree's root. */
static const struct attribute_set *find_upstream_path(const struct draft *draft)
{
	const struct wishes *wishes = &draft->tree->wishes;
	const struct rib *rib = tenant_unicast(draft->vrf, draft->mvpn->addresses)->rib;
	const struct attribute_set *found = NULL;

	for (int length = 8 * (int)ip_size(&wishes->root); length >= 0 && !found; length--) {
		struct ip_prefix prefix =
			prefix_network(&(struct ip_prefix){ wishes->root, length });
		struct nlri nlri = unicast_route(&prefix);

		found = path_by_vtep(rib_find(rib, nlri_key(&nlri)), &wishes->upstream);
	}
	return found;
}

/* RFC 6514, section 11.1.3. A VTEP whose route has no marks routes no multicast. */
static void draft_join(struct draft *draft)
{
	const struct wishes *wishes = &draft->tree->wishes;
	const struct attribute_set *path =
		wishes->upstream.family ? find_upstream_path(draft) : NULL;

	if (!path)
		return;

	struct upstream_marks marks = communities_upstream(attribute_set_communities(path));

	if (marks.target)
		draft->route.type =
			draft->tree->key.source.family ? MVPN_SOURCE_JOIN : MVPN_SHARED_JOIN;
	draft->route.distinguisher = provenance_of(path).distinguisher;
	draft->route.source_as = marks.as_number ?: draft->vrf->all->bgp->identity.as_number;
	draft->route.source = wishes->root;
	draft->target = marks.target;
}

static void draft_active(struct draft *draft)
{
	if (draft->tree->wishes.active && draft->tree->key.source.family)
		draft->route.type = MVPN_ACTIVE;
}

static struct pmsi_tunnel tunnel_to(const struct draft *draft, const struct ip_address *group)
{
	struct pmsi_tunnel pmsi = { .type = PMSI_INGRESS_REPLICATION,
				    .label = draft->tunnel->number,
				    .endpoint = draft->tunnel->vtep };

	if (group->family == pmsi.endpoint.family) {
		pmsi.group = *group;
		pmsi.type = group_is_source_specific(draft->mvpn->underlay[group->family == IP_V6],
						     group)
				    ? PMSI_SOURCE_SPECIFIC
				    : PMSI_SPARSE;
	}
	return pmsi;
}

static void draft_tunnel(struct draft *draft)
{
	const struct wishes *wishes = &draft->tree->wishes;

	if (!draft->tree->key.group.family) {
		draft->route.type = MVPN_MEMBER;
		draft->pmsi = tunnel_to(draft, &draft->vrf->settings.default_group);
	} else if (wishes->selective) {
		draft->route.type = MVPN_SELECTIVE;
		draft->pmsi = tunnel_to(draft, &wishes->data_group);
		draft->pmsi.wants_leaves = !wishes->data_group.family;
	}
}

/* RFC 6514, section 9.2.3.4.1. No target can hold an IPv6 address, so there the VRF's serve. */
static void draft_leaf(struct draft *draft)
{
	const struct wishes *wishes = &draft->tree->wishes;

	if (!wishes->answered_vtep.family)
		return;
	draft->route.type = MVPN_LEAF;
	draft->route.answered_type = MVPN_SELECTIVE;
	draft->route.distinguisher = wishes->answered_distinguisher;
	draft->route.source = wishes->answered_source;
	draft->route.originator = wishes->answered_vtep;
	draft->route.leaf = draft->tunnel->vtep;
	draft->pmsi = tunnel_to(draft, &(struct ip_address){ 0 });
	if (wishes->answered_vtep.family == IP_V4)
		draft->target = target_of_address(ip_to_number(&wishes->answered_vtep), 0);
}

/* Two VRFs may make the same join, so each has a path of its own, numbered by its VNI. */
static void announce(const struct draft *draft, const struct nlri *nlri)
{
	struct mvpn *mvpn = draft->mvpn;
	const struct target_list *exports =
		&tenant_family(draft->vrf, mvpn->addresses)->exports.mvpn;
	struct bgp_attributes attributes = { 0 };
	uint8_t bytes[PMSI_SIZE_LIMIT];
	struct writer pmsi = writer_over(bytes, sizeof(bytes));

	attribute_put_origin(&attributes, ORIGIN_IGP);
	attribute_put(&attributes, ATTRIBUTE_AS_PATH, (struct cursor){ 0 });
	if (draft->target)
		attributes_add_extended(&attributes, &draft->target, 1, &mvpn->scratch);
	else
		attributes_add_extended(&attributes, exports->items, exports->count,
					&mvpn->scratch);
	if (draft->pmsi.type) {
		pmsi_tunnel_encode(&pmsi, &draft->pmsi);
		attribute_put(&attributes, ATTRIBUTE_PMSI_TUNNEL, cursor_over(bytes, pmsi.length));
		attributes_add_extended(&attributes, &(uint64_t){ COMMUNITY_VXLAN }, 1,
					&mvpn->scratch);
	}
	rib_announce_values(mvpn->rib, nlri_key(nlri),
			    &(struct attribute_values){
				    .source = mvpn->source,
				    .next_hop = draft->tunnel->vtep,
				    .packed = attributes_pack(&attributes, &mvpn->scratch),
				    .marks.weight = LOCAL_WEIGHT,
				    .path_id = draft->tunnel->number,
			    });
	arena_reset(&mvpn->scratch);
}

static void withdraw(struct mvpn *mvpn, struct tree *tree, enum slot slot)
{
	if (!tree->announced[slot])
		return;
	rib_withdraw_path(mvpn->rib,
			  index_key_of(&mvpn->rib->destinations, nlri_key(tree->announced[slot])),
			  mvpn->source, tree->vni);
	free(tree->announced[slot]);
	tree->announced[slot] = NULL;
}

static void make_route(struct draft draft, struct tree *tree, enum slot slot)
{
	static void (*const drafters[SLOT_COUNT])(
		struct draft * draft) = { draft_join, draft_active, draft_tunnel, draft_leaf };

	drafters[slot](&draft);
	if (!draft.route.type) {
		withdraw(draft.mvpn, tree, slot);
		return;
	}

	struct nlri nlri = mvpn_route_write(&draft.route);

	if (tree->announced[slot] && !bytes_equal(nlri_key(tree->announced[slot]), nlri_key(&nlri)))
		withdraw(draft.mvpn, tree, slot);
	if (!tree->announced[slot])
		tree->announced[slot] = xmemdup(&nlri, sizeof(nlri));
	announce(&draft, &nlri);
}

static void make_routes(struct mvpn *mvpn, struct tree *tree)
{
	const struct tenant *vrf = tenants_find(mvpn->vrfs, tree->key.vrf.text);
	const struct vni *tunnel = mvpn_tunnel(vrf, mvpn->addresses);

	for (enum slot slot = 0; slot < SLOT_COUNT; slot++)
		if (!tunnel || tunnel->number != tree->vni)
			withdraw(mvpn, tree, slot);
	tree->vni = tunnel ? tunnel->number : 0;
	for (enum slot slot = 0; tunnel && slot < SLOT_COUNT; slot++)
		make_route((struct draft){ mvpn, vrf, tunnel, tree,
					   .route = { .distinguisher = vrf->settings.distinguisher,
						      .source = tree->key.source,
						      .group = tree->key.group,
						      .originator = tunnel->vtep } },
			   tree, slot);
}

static struct tree *need_tree(struct mvpn *mvpn, struct tree_key key)
{
	struct tree *tree = hash_find(&mvpn->trees, &key);

	if (!tree) {
		tree = NEW(struct tree);
		tree->key = key;
		hash_insert(&mvpn->trees, tree);
	}
	return tree;
}

static void tree_free(struct mvpn *mvpn, struct tree *tree)
{
	for (enum slot slot = 0; slot < SLOT_COUNT; slot++)
		free(tree->announced[slot]);
	hash_remove(&mvpn->trees, tree);
	free(tree);
}

static struct wishes read_wishes(const Weft__OverlayTree *object, enum ip_family family)
{
	struct mvpn_route answered =
		mvpn_route_read(cursor_over(object->answered.data, object->answered.len));
	struct wishes wishes = { .root = ip_from_field(object->root),
				 .data_group = ip_from_field(object->data_group),
				 .active = object->active,
				 .selective = object->selective,
				 .answered_distinguisher = answered.distinguisher,
				 .answered_source = answered.source,
				 .answered_vtep = answered.originator };

	if (wishes.root.family == family)
		wishes.upstream = ip_from_field(object->upstream);
	return wishes;
}

void overlay_trees_take(struct mvpn *mvpn, const Weft__OverlayTree *object, bool exists)
{
	struct tree_key key = { vrf_name(object->key->vrf), ip_from_field(object->key->group),
				ip_from_field(object->key->source) };

	if (key.group.family != mvpn->addresses)
		return;

	struct tree *tree = need_tree(mvpn, key);

	tree->wishes = exists ? read_wishes(object, mvpn->addresses) : (struct wishes){ 0 };
	make_routes(mvpn, tree);
	if (!exists)
		tree_free(mvpn, tree);
}

void trees_review(struct mvpn *mvpn)
{
	for (size_t i = 0; mvpn->tenants_changed && i < mvpn->vrfs->sorted.count; i++)
		need_tree(mvpn, (struct tree_key){ .vrf = mvpn->vrfs->sorted.items[i]->name });
	HASH_FOR_EACH(struct tree, tree, &mvpn->trees) {
		make_routes(mvpn, tree);
		if (!tree->key.group.family && !tree->vni)
			tree_free(mvpn, tree);
	}
}

void overlay_trees_init(struct mvpn *mvpn)
{
	mvpn->trees = HASH_TABLE(struct tree, node, key);
}

void overlay_trees_free(struct mvpn *mvpn)
{
	HASH_FOR_EACH(struct tree, tree, &mvpn->trees)
		tree_free(mvpn, tree);
}
