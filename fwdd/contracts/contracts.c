/*
 * fwdd/contracts/contracts.c - replace the zones that have changed, and keep their rules' counters.
 */
#include "fwdd/contracts/contracts.h"

#include <string.h>

#include "lib/fault.h"

/* Far longer than any packet takes. */
#define RETIREMENT_DELAY MILLISECONDS(100)

typedef VECTOR(struct zone_member) member_vector;

static void hold_rules(struct forwarding *core, struct zone *zone)
{
	struct contracts *contracts = &core->contracts;

	VECTOR_FOR_EACH(rule, &zone->rules) {
		struct rule_record *record = hash_find(&contracts->records, &rule->identity);

		if (!record) {
			record = NEW(struct rule_record);
			record->identity = rule->identity;
			record->id = id_take(&contracts->rule_ids);
			hash_insert(&contracts->records, record);
			tables_set(core->tables, TABLE_COUNTER, &record->id, &record->cleared);
		}
		record->users++;
		rule->id = record->id;
	}
}

static void release_zone(struct forwarding *core, struct zone *zone)
{
	struct contracts *contracts = &core->contracts;

	VECTOR_FOR_EACH(rule, &zone->rules) {
		struct rule_record *record = hash_find(&contracts->records, &rule->identity);

		if (--record->users > 0)
			continue;
		tables_delete(core->tables, TABLE_COUNTER, &record->id);
		id_return(&contracts->rule_ids, &record->id);
		hash_remove(&contracts->records, record);
		free(record);
	}
	if (zone->entry.id)
		zone_erase(zone, core->tables);
	id_return(&contracts->zone_ids, &zone->entry.id);
	zone_free(zone);
}

static void erase_retired(struct timer *timer)
{
	struct forwarding *core = CONTAINER_OF(timer, struct forwarding, contracts.retirement);

	VECTOR_FOR_EACH(zone, &core->contracts.retired)
		release_zone(core, *zone);
	VECTOR_FREE(&core->contracts.retired);
}

static int compare_zone(const void *name, const void *zone)
{
	return strcmp(name, (*(struct zone *const *)zone)->vrf.text);
}

static struct zone *find_zone(const zone_list *zones, const char *vrf)
{
	struct zone **found = zones->count ? bsearch(vrf, zones->items, zones->count,
						     sizeof(*zones->items), compare_zone)
					   : NULL;

	return found ? *found : NULL;
}

const struct zone *zone_of_vrf(const struct forwarding *core, const char *vrf)
{
	return find_zone(&core->contracts.zones, vrf);
}

/* An entry without an EPG says that the VRF is enforced. It comes first. */
static int compare_members(const void *left_member, const void *right_member)
{
	const struct zone_member *left = left_member, *right = right_member;

	if (strcmp(left->vrf, right->vrf) != 0 || !left->epg || !right->epg)
		return strcmp(left->vrf, right->vrf)
			       ?: COMPARE(left->epg != NULL, right->epg != NULL);
	return strcmp(left->tenant->name, right->tenant->name)
		       ?: strcmp(left->epg->name, right->epg->name);
}

/* The EPGs that have no VRF share a zone without rules: a half-written tenant is closed. */
static member_vector list_members(const Weft__Config *config)
{
	member_vector members = { 0 };

	for (size_t i = 0; i < config->n_tenants; i++) {
		const Weft__TenantConfig *tenant = config->tenants[i];

		for (size_t j = 0; j < tenant->n_vrfs; j++)
			if (tenant_enforces(tenant, tenant->vrfs[j]))
				VECTOR_APPEND(&members, (struct zone_member){ tenant->vrfs[j]->name,
									      tenant, NULL });
		for (size_t j = 0; j < tenant->n_epgs; j++) {
			const char *vrf = epg_vrf(config, tenant, tenant->epgs[j]) ?: "";

			if (!vrf[0] || tenant->shutdown)
				VECTOR_APPEND(&members, (struct zone_member){ vrf, tenant, NULL });
			VECTOR_APPEND(&members,
				      (struct zone_member){ vrf, tenant, tenant->epgs[j] });
		}
	}
	VECTOR_SORT(&members, compare_members);
	return members;
}

/* NULL if no frame could enter it. */
static struct zone *compile_zone(const struct forwarding *core, const char *name,
				 struct zone_members members)
{
	struct zone_source source = { core->config, &core->ports, NULL, members };
	struct zone *zone = NEW(struct zone);

	if (name[0] && vrf_find(core->config, name))
		source.vrf = vrf_named(&core->vrfs, name);
	zone->vrf = vrf_name(name);
	zone_compile_rules(zone, &source);
	zone_compile_classes(zone, &source);
	if (zone->keys.count > 0)
		return zone;
	zone_free(zone);
	return NULL;
}

static zone_list compile_zones(const struct forwarding *core)
{
	member_vector members = list_members(core->config);
	zone_list zones = { 0 };

	for (size_t first = 0, epgs, end; first < members.count; first = end) {
		const struct zone_member *items = members.items;

		for (epgs = end = first;
		     end < members.count && !strcmp(items[first].vrf, items[end].vrf); end++)
			epgs += !items[end].epg;

		struct zone *zone =
			epgs > first
				? compile_zone(core, items[first].vrf,
					       (struct zone_members){ items + epgs, end - epgs })
				: NULL;

		if (zone)
			VECTOR_APPEND(&zones, zone);
	}
	VECTOR_FREE(&members);
	return zones;
}

/* Have what names a class announced again. */
static void mark_classes(struct forwarding *core, const struct zone *zone)
{
	struct vrf *vrf = zone->vrf.text[0] ? vrf_named(&core->vrfs, zone->vrf.text) : NULL;
	struct learnt_mac *learnt;

	if (vrf)
		vrf->redistribution_changed = true;
	VECTOR_FOR_EACH(key, &zone->keys)
		if (*key < VLAN_LIMIT)
			RB_FOREACH(learnt, learnt_macs, &core->bridge.vlans[*key].macs)
				bridge_mark_mac(&core->bridge, *key, &learnt->mac);
}

/* A zone that has not changed takes over the old one's number, and with it the entries. */
static void install_zone(struct forwarding *core, struct zone *zone, struct zone *old)
{
	hold_rules(core, zone);
	if (old && zones_are_alike(zone, old)) {
		zone->entry.id = old->entry.id;
		old->entry.id = 0;
		return;
	}
	zone->entry.id = id_take(&core->contracts.zone_ids);
	zone_write(zone, core->tables);
	mark_classes(core, zone);
}

static void report_overflow(struct forwarding *core)
{
	VECTOR_FOR_EACH(zone, &core->contracts.zones) {
		if ((*zone)->overflows) {
			fault_raise(core->bus, "too-many-rules", "contracts",
				    "VRF %s would need over %u rules, so it passes nothing",
				    (*zone)->vrf.text, RULE_LIMIT);
			return;
		}
	}
	fault_clear(core->bus, "too-many-rules", "contracts");
}

void contracts_cover(struct forwarding *core)
{
	struct contracts *contracts = &core->contracts;
	zone_list old = contracts->zones;

	if (!old.count && !core->config->n_tenants)
		return;
	contracts->zones = compile_zones(core);
	VECTOR_FOR_EACH(zone, &contracts->zones)
		install_zone(core, *zone, find_zone(&old, (*zone)->vrf.text));
	VECTOR_FOR_EACH(zone, &contracts->zones)
		VECTOR_FOR_EACH(key, &(*zone)->keys)
			tables_set(core->tables, TABLE_ZONE, key, &(*zone)->entry);
	/* These were replaced a whole compilation ago. */
	erase_retired(&contracts->retirement);
	VECTOR_FOR_EACH(zone, &old)
		if ((*zone)->entry.id)
			mark_classes(core, *zone);
	contracts->retired = old;
	contracts->has_stale_keys = true;
	timer_start(&contracts->retirement, RETIREMENT_DELAY);
	report_overflow(core);
}

void contracts_uncover(struct forwarding *core)
{
	if (!core->contracts.has_stale_keys)
		return;
	core->contracts.has_stale_keys = false;
	VECTOR_FOR_EACH(zone, &core->contracts.retired) {
		VECTOR_FOR_EACH(key, &(*zone)->keys) {
			const struct zone_entry *entry = tables_find(core->tables, TABLE_ZONE, key);

			if (entry && entry->id == (*zone)->entry.id)
				tables_delete(core->tables, TABLE_ZONE, key);
		}
	}
}

struct counter_entry rule_counter(const struct forwarding *core, const struct zone_rule *rule)
{
	const struct rule_record *record = hash_find(&core->contracts.records, &rule->identity);
	struct counter_entry counter = tables_read_counter(core->tables, rule->id);

	counter.packets -= MIN(counter.packets, record->cleared.packets);
	counter.bytes -= MIN(counter.bytes, record->cleared.bytes);
	return counter;
}

void contracts_clear_counters(struct forwarding *core)
{
	HASH_FOR_EACH(struct rule_record, record, &core->contracts.records)
		record->cleared = tables_read_counter(core->tables, record->id);
}

void contracts_init(struct forwarding *core)
{
	struct contracts *contracts = &core->contracts;

	contracts->zone_ids.next = contracts->rule_ids.next = 1;
	contracts->records = HASH_TABLE(struct rule_record, node, identity);
	timer_init(&contracts->retirement, core->clock, erase_retired);
}

void contracts_free(struct forwarding *core)
{
	struct contracts *contracts = &core->contracts;

	timer_stop(&contracts->retirement);
	VECTOR_FOR_EACH(zone, &contracts->zones)
		zone_free(*zone);
	VECTOR_FOR_EACH(zone, &contracts->retired)
		zone_free(*zone);
	HASH_FOR_EACH(struct rule_record, record, &contracts->records) {
		hash_remove(&contracts->records, record);
		free(record);
	}
	VECTOR_FREE(&contracts->zones);
	VECTOR_FREE(&contracts->retired);
	VECTOR_FREE(&contracts->zone_ids.returned);
	VECTOR_FREE(&contracts->rule_ids.returned);
}
