/*
 * fwdd/directory/proxy.c - an oracle's copy of the directory, its anycast address, and gleans.
 */
#include "fwdd/directory/directory.h"
#include "fwdd/endpoints/endpoints.h"

/* Each of the RECENT_GLEANS slots starts one glean in this time, which limits a scan's cost. */
#define GLEAN_INTERVAL MILLISECONDS(250)

typedef Weft__ProxySlice__Entry slice_entry;

static int compare_entries(const slice_entry *left, const slice_entry *right)
{
	return COMPARE(left->vni, right->vni)		      ?:
	       COMPARE(left->address.len, right->address.len) ?:
	       memcmp(left->address.data, right->address.data, left->address.len);
}

/* A key that no frame can have, such as a group MAC, does no harm and voids no other entry. */
const char *proxy_check_slice(const Weft__Object *object)
{
	const Weft__ProxySlice *slice = object->proxy_slice;

	for (size_t i = 0; i < slice->n_entries; i++) {
		const slice_entry *entry = slice->entries[i];

		if (entry->address.len == 0 || entry->class_id > UINT16_MAX)
			return "an address is missing, or a class is out of range";
		if (i > 0 && compare_entries(slice->entries[i - 1], entry) >= 0)
			return "the entries are out of order";
	}
	return NULL;
}

static void write_entry(struct forwarding *core, const slice_entry *entry, bool is_present)
{
	struct ip_address vtep = ip_from_field(entry->vtep);
	struct directory_key key;

	if (!directory_key_make(entry->vni, entry->address, &key))
		return;
	/* A switch that has just become a leaf has its own entries in the table. */
	if (hash_find(&core->directory.remotes, &key))
		return;
	if (is_present)
		tables_set(core->tables, TABLE_DIRECTORY, &key,
			   &(struct directory_entry){ table_address_from_ip(&vtep),
						      .class = entry->class_id });
	else
		tables_delete(core->tables, TABLE_DIRECTORY, &key);
}

/* A leaf that denies by an endpoint's old class would draw no answer to learn the new one from. */
static void recall_class(struct forwarding *core, const slice_entry *old)
{
	Weft__Glean glean = WEFT__GLEAN__INIT;

	glean.vni = old->vni;
	glean.address = old->address;
	glean.of_class = true;
	if (old->class_id && core->directory.is_ready)
		bus_send(core->bus, &glean.base);
}

static void remove_entry(struct forwarding *core, const slice_entry *entry)
{
	write_entry(core, entry, false);
	recall_class(core, entry);
}

void proxy_take_slice(struct forwarding *core, const struct bus_change *change)
{
	static const Weft__ProxySlice empty = WEFT__PROXY_SLICE__INIT;
	const Weft__ProxySlice *old = change->before ? change->before->proxy_slice : &empty;
	const Weft__ProxySlice *new = change->after ? change->after->proxy_slice : &empty;
	size_t next = 0;

	for (size_t i = 0; i < new->n_entries; i++) {
		const slice_entry *entry = new->entries[i];

		while (next < old->n_entries && compare_entries(old->entries[next], entry) < 0)
			remove_entry(core, old->entries[next++]);

		bool was_there =
			next < old->n_entries && compare_entries(old->entries[next], entry) == 0;

		if (!was_there || !message_equal(&old->entries[next]->base, &entry->base))
			write_entry(core, entry, true);
		if (was_there && old->entries[next]->class_id != entry->class_id)
			recall_class(core, old->entries[next]);
		next += was_there;
	}
	while (next < old->n_entries)
		remove_entry(core, old->entries[next++]);
}

void proxy_take_ready(struct forwarding *core, const struct bus_change *change)
{
	core->directory.is_ready = change->after;
	core->changes |= CHANGED_DEVICES;
}

static bool linux_has(const struct kernel *kernel, const struct ip_address *wanted)
{
	const struct device *device;

	TAILQ_FOREACH(device, &kernel->devices, link)
		VECTOR_FOR_EACH(address, &device->addresses)
			if (ip_equal(&address->prefix.address, wanted))
				return true;
	return false;
}

/* As an address of the loopback, it is announced by whatever announces that. */
void proxy_choose_address(struct forwarding *core)
{
	const struct directory *directory = &core->directory;
	bool was_ready = core->recovering && linux_has(core->kernel, &directory->address);

	core->ports.extra = (struct extra_address){ 0 };
	if (directory->role == COOP_ORACLE && (directory->is_ready || was_ready))
		core->ports.extra = (struct extra_address){ directory->config->source_interface,
							    directory->address };
}

bool is_proxy_address(const struct forwarding *core, const struct ip_address *address)
{
	return core->directory.role == COOP_ORACLE && ip_equal(address, &core->directory.address);
}

void proxy_glean(struct forwarding *core, const struct directory_key *key)
{
	microseconds *last =
		&core->directory.gleaned_at[hash_bytes(key, sizeof(*key), 0) % RECENT_GLEANS];
	microseconds now = clock_now(core->clock);
	Weft__EndpointKey field = directory_key_field(key);
	Weft__Glean glean = WEFT__GLEAN__INIT;

	if (*last && now - *last < GLEAN_INTERVAL)
		return;
	*last = now;
	glean.vni = field.vni;
	glean.address = field.address;
	bus_send(core->bus, &glean.base);
}

static void ask_hosts(struct forwarding *core, const struct directory_key *key)
{
	const struct vrf *vrf = directory_vrf(core, key->vni);
	struct ip_address address = table_address_to_ip(&key->address);

	if (!vrf || address.family == IP_NONE)
		return;

	const struct address_entry *subnet =
		tables_match_route(core->tables, &(struct host_key){ vrf->id, key->address });

	if (subnet && subnet->domain && !is_private(subnet->domain))
		search_glean(core, &(struct binding_key){ subnet->domain, address, 0 });
}

void directory_take_glean(struct forwarding *core, const struct bus_change *change)
{
	const Weft__Glean *glean = change->object->glean;
	struct directory_key key;

	if (is_coop_leaf(core) && directory_key_make(glean->vni, glean->address, &key))
		(glean->of_class ? cache_forget_class : ask_hosts)(core, &key);
}
