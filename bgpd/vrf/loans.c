#include "bgpd/vrf/loans.h"

#include "bgpd/wire/unicast.h"

/* The sources of borrowed paths count as one speaker, so that their paths replace each other. */
#define LENDER_SPEAKER UINT32_MAX

struct importer {
	struct tenant *vrf;
	enum ip_family family;
	bool takes_evpn;
};

struct target_importers {
	struct hash_node node;
	uint64_t target;
	VECTOR(struct importer) importers;
};

struct copy {
	struct tenant *vrf; /* NULL once it has been replaced, or its VRF has gone. */
	uint32_t path_id;
};

struct account {
	struct hash_node node;
	const void *origin;
	size_t count;
	struct copy copies[];
};

struct loans {
	struct hash_table targets;
	struct hash_table accounts;
	struct bgp_source *internal;
	struct bgp_source *external;

	/* For the loans being declared. */
	struct tenant_list takers;
	VECTOR(struct copy) copies;
	struct account *old;
	size_t old_position;
	struct arena scratch;
};

static struct bgp_source *new_lender(enum source_kind kind)
{
	return source_new(
		(struct bgp_source){ .kind = kind, .speaker = LENDER_SPEAKER, .lends = true });
}

struct loans *loans_new(void)
{
	struct loans *loans = NEW(struct loans);

	loans->targets = HASH_TABLE(struct target_importers, node, target);
	loans->accounts = HASH_TABLE(struct account, node, origin);
	loans->internal = new_lender(SOURCE_INTERNAL);
	loans->external = new_lender(SOURCE_EXTERNAL);
	return loans;
}

static void forget_targets(struct loans *loans)
{
	HASH_FOR_EACH(struct target_importers, entry, &loans->targets) {
		hash_remove(&loans->targets, entry);
		VECTOR_FREE(&entry->importers);
		free(entry);
	}
}

void loans_free(struct loans *loans)
{
	forget_targets(loans);
	HASH_FOR_EACH(struct account, account, &loans->accounts) {
		hash_remove(&loans->accounts, account);
		free(account);
	}
	source_release(loans->internal);
	source_release(loans->external);
	VECTOR_FREE(&loans->takers);
	VECTOR_FREE(&loans->copies);
	arena_free(&loans->scratch);
	free(loans);
}

static void add_importer(struct loans *loans, struct tenant *vrf, enum ip_family family)
{
	const struct tenant_border *imports = &tenant_family(vrf, family)->imports;

	VECTOR_FOR_EACH(target, &imports->local) {
		struct target_importers *entry = hash_find(&loans->targets, target);

		if (!entry) {
			entry = NEW(struct target_importers);
			entry->target = *target;
			hash_insert(&loans->targets, entry);
		}
		VECTOR_APPEND(
			&entry->importers,
			(struct importer){ vrf, family, target_list_has(&imports->evpn, *target) });
	}
}

void loans_follow_settings(struct tenants *vrfs)
{
	struct loans *loans = vrfs->loans;

	forget_targets(loans);
	VECTOR_FOR_EACH(vrf, &vrfs->sorted) {
		add_importer(loans, *vrf, IP_V4);
		add_importer(loans, *vrf, IP_V6);
	}
	HASH_FOR_EACH(struct account, account, &loans->accounts)
		for (size_t i = 0; i < account->count; i++)
			if (account->copies[i].vrf && !account->copies[i].vrf->listed)
				account->copies[i].vrf = NULL;
}

bool loans_exist(const struct loans *loans)
{
	return loans->targets.count > 0 || loans->accounts.count > 0;
}

static bool others_import(const struct tenant *lender, enum ip_family family)
{
	const struct tenant_border *exports = &tenant_family(lender, family)->exports;

	VECTOR_FOR_EACH(target, &exports->local) {
		const struct target_importers *entry =
			hash_find(&lender->all->loans->targets, target);

		for (size_t i = 0; entry && i < entry->importers.count; i++)
			if (entry->importers.items[i].vrf != lender)
				return true;
	}
	return exports->has_map; /* It may set any target. */
}

bool loans_are_sought(const struct tenant *lender)
{
	return others_import(lender, IP_V4) || others_import(lender, IP_V6);
}

/* List each VRF that imports one of the route's targets, once. */
static void find_takers(struct tenants *vrfs, const struct loan *offer)
{
	struct loans *loans = vrfs->loans;
	struct cursor list = attributes_find(offer->route.packed, ATTRIBUTE_EXTENDED_COMMUNITIES);
	uint64_t visit = ++vrfs->serial;

	loans->takers.count = 0;
	while (list.left > 0) {
		uint64_t community = cursor_uint(&list, 8);
		const struct target_importers *entry = hash_find(&loans->targets, &community);

		for (size_t i = 0; entry && i < entry->importers.count; i++) {
			const struct importer *importer = &entry->importers.items[i];
			struct tenant *vrf = importer->vrf;

			if (vrf->visit == visit || vrf == offer->lender ||
			    importer->family != offer->route.addresses ||
			    (!offer->lender && !importer->takes_evpn))
				continue;
			vrf->visit = visit;
			VECTOR_APPEND(&loans->takers, vrf);
		}
	}
}

static enum import_outcome judge(const struct tenant *vrf, const struct loan *offer,
				 struct route_map_verdict *verdict)
{
	const struct tenant_border *imports = &tenant_family(vrf, offer->route.addresses)->imports;
	const struct vni *tunnel = tenant_tunnel(vrf);

	if (tunnel && ip_equal(&tunnel->vtep, &offer->provenance.vtep))
		return IMPORT_OWN_VTEP;
	*verdict = route_map_match(imports->map, &offer->route.common);
	return imports->has_map && !verdict->permits ? IMPORT_DENIED : IMPORT_ACCEPTED;
}

enum import_outcome loans_judge(struct tenants *vrfs, const struct loan *offer)
{
	enum import_outcome outcome = IMPORT_NO_TARGET;
	struct route_map_verdict verdict;

	find_takers(vrfs, offer);
	for (size_t i = 0; i < vrfs->loans->takers.count && outcome != IMPORT_ACCEPTED; i++)
		outcome = judge(vrfs->loans->takers.items[i], offer, &verdict);
	return outcome;
}

/* Mostly zero, which lets the copies of many routes share their attributes. */
static uint32_t unused_path_id(const struct rib *rib, struct cursor key)
{
	const struct destination *destination = rib_find(rib, key);
	uint32_t highest = 0;
	bool zero_is_used = false;

	for (const struct path *path = destination ? destination->paths : NULL; path;
	     path = path->next) {
		if (!path->set->source->lends)
			continue;
		highest = MAX(highest, path->set->path_id);
		zero_is_used |= path->set->path_id == 0;
	}
	return zero_is_used ? highest + 1 : 0;
}

/* Takers mostly come in the order that they did before, so the search goes on where it ended. */
static uint32_t choose_path_id(struct loans *loans, const struct tenant *vrf, const struct rib *rib,
			       struct cursor key)
{
	for (size_t i = 0; loans->old && i < loans->old->count; i++) {
		struct copy *copy = &loans->old->copies[loans->old_position++ % loans->old->count];

		if (copy->vrf == vrf) {
			copy->vrf = NULL;
			return copy->path_id;
		}
	}
	return unused_path_id(rib, key);
}

static struct attribute_values make_copy(struct loans *loans, const struct tenant *vrf,
					 const struct loan *offer, struct route_map_verdict verdict)
{
	struct bgp_route route = offer->route;
	struct bgp_attributes attributes;

	attributes_unpack(route.packed, &attributes);
	bgp_route_change(&route, tenant_family(vrf, route.addresses)->imports.map, verdict,
			 &attributes, &loans->scratch);
	attributes_leave_fabric(&attributes, false, &loans->scratch);
	return (struct attribute_values){
		.source = route.source_kind == SOURCE_INTERNAL ? loans->internal : loans->external,
		.next_hop = offer->route.next_hop,
		.data = provenance_pack(&loans->scratch, &offer->provenance, offer->leaked),
		.packed = attributes_pack(&attributes, &loans->scratch),
		.marks = { .tag = route.common.tag, .weight = route.weight },
		.tracked = offer->tracked,
	};
}

static void lend(struct loans *loans, struct tenant *vrf, struct cursor key,
		 const struct loan *offer)
{
	struct rib *rib = tenant_unicast(vrf, offer->route.addresses)->rib;
	struct route_map_verdict verdict;

	if (judge(vrf, offer, &verdict) != IMPORT_ACCEPTED)
		return;

	struct attribute_values values = make_copy(loans, vrf, offer, verdict);
	struct next_hop *gateway = NULL;

	if (values.packed.left > UINT16_MAX)
		return;
	if (offer->provenance.kind == PROVENANCE_GATEWAY)
		values.tracked = gateway =
			next_hop_hold(&vrf->speaker->next_hops, &values.next_hop);
	values.path_id = choose_path_id(loans, vrf, rib, key);
	rib_announce_values(rib, key, &values);
	next_hop_release(gateway);
	VECTOR_APPEND(&loans->copies, (struct copy){ vrf, values.path_id });
}

static void close_account(struct loans *loans, struct account *account,
			  const struct ip_prefix *prefix, struct cursor key)
{
	for (size_t i = 0; i < account->count; i++) {
		const struct copy *copy = &account->copies[i];
		struct rib *rib =
			copy->vrf ? tenant_unicast(copy->vrf, prefix->address.family)->rib : NULL;

		if (rib)
			rib_withdraw_path(rib, index_key_of(&rib->destinations, key),
					  loans->internal, copy->path_id);
	}
	hash_remove(&loans->accounts, account);
	free(account);
}

static void open_account(struct loans *loans, const void *origin)
{
	size_t size = loans->copies.count * sizeof(struct copy);
	struct account *account = xcalloc(1, sizeof(*account) + size);

	account->origin = origin;
	account->count = loans->copies.count;
	memcpy(account->copies, loans->copies.items, size);
	hash_insert(&loans->accounts, account);
}

void loans_declare(struct tenants *vrfs, const void *origin, const struct ip_prefix *prefix,
		   const struct loan *offers, size_t count)
{
	struct loans *loans = vrfs->loans;
	struct nlri nlri = unicast_route(prefix);

	loans->old = hash_find(&loans->accounts, &origin);
	loans->old_position = 0;
	loans->copies.count = 0;
	for (size_t i = 0; i < count; i++) {
		find_takers(vrfs, &offers[i]);
		VECTOR_FOR_EACH(vrf, &loans->takers) {
			lend(loans, *vrf, nlri_key(&nlri), &offers[i]);
			arena_reset(&loans->scratch);
		}
	}
	if (loans->old)
		close_account(loans, loans->old, prefix, nlri_key(&nlri));
	if (loans->copies.count > 0)
		open_account(loans, origin);
}

void loans_list_borrowers(struct tenants *vrfs, const void *origin, struct tenant_list *list)
{
	const struct account *account = hash_find(&vrfs->loans->accounts, &origin);
	uint64_t visit = ++vrfs->serial;

	for (size_t i = 0; account && i < account->count; i++) {
		struct tenant *vrf = account->copies[i].vrf;

		if (!vrf || vrf->visit == visit)
			continue;
		vrf->visit = visit;
		VECTOR_APPEND(list, vrf);
	}
}
