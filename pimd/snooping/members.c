#include "lib/snooping.h"
#include "pimd/snooping/instance.h"

static int membership_compare(const struct membership *left, const struct membership *right)
{
	int order = ip_compare(&left->key.group, &right->key.group);

	if (order == 0)
		order = ip_compare(&left->key.source, &right->key.source);
	return order ? order : interface_name_compare(left->key.port.text, right->key.port.text);
}

RB_GENERATE(memberships, membership, link, membership_compare)

static struct membership *find_member(struct snooped_vlan *vlan, const struct membership_key *key)
{
	return RB_FIND(memberships, &vlan->members, &(struct membership){ .key = *key });
}

struct membership *memberships_from(struct snooped_vlan *vlan, const struct membership_key *key)
{
	return RB_NFIND(memberships, &vlan->members, &(struct membership){ .key = *key });
}

bool membership_matches(const struct membership *member, const struct membership_key *key)
{
	return member && ip_equal(&member->key.group, &key->group) &&
	       ip_equal(&member->key.source, &key->source);
}

/* Declare the ports of a group and source. Returns the membership that follows them. */
static struct membership *publish_group(struct snooped_vlan *vlan, struct membership_key key)
{
	Weft__SnoopedGroup__Key name = WEFT__SNOOPED_GROUP__KEY__INIT;
	Weft__SnoopedGroup object = WEFT__SNOOPED_GROUP__INIT;
	struct arena arena = { 0 };

	key.port = interface_name_of("");
	struct membership *member = memberships_from(vlan, &key);

	name.vlan = vlan->id;
	name.group = ip_to_field(&key.group);
	name.source = ip_to_field(&key.source);
	object.key = &name;
	for (; membership_matches(member, &key);
	     member = RB_NEXT(memberships, &vlan->members, member))
		MESSAGE_APPEND(&arena, &object, interfaces, member->key.port.text);
	if (!vlan->snooping->resuming)
		(object.n_interfaces ? bus_publish : bus_withdraw)(vlan->snooping->setup.bus,
								   &object.base);
	arena_free(&arena);
	return member;
}

void memberships_publish_all(struct snooped_vlan *vlan)
{
	for (struct membership *member = RB_MIN(memberships, &vlan->members); member;)
		member = publish_group(vlan, member->key);
}

/* Forget the reports, and with them the membership unless it is configured. */
static void unlearn(struct membership *member)
{
	struct snooped_vlan *vlan = member->vlan;

	timer_stop(&member->timer);
	member->in_doubt = false;
	member->queries_left = 0;
	if (member->configured)
		return;
	RB_REMOVE(memberships, &vlan->members, member);
	vlan->snooping->membership_count--;
	publish_group(vlan, member->key);
	free(member);
}

static void timer_fired(struct timer *timer)
{
	struct membership *member = CONTAINER_OF(timer, struct membership, timer);
	const struct membership_key *key = &member->key;
	struct membership_query query = {
		.group = key->group,
		.sources = cursor_over(key->source.bytes, ip_size(&key->source)),
		.response_time = SECONDS(member->vlan->config->last_member_seconds),
	};

	if (member->queries_left == 0) {
		unlearn(member);
		return;
	}
	member->queries_left--;
	election_query_port(member->vlan, key->port.text, query);
	timer_start(timer,
		    query.response_time + (member->queries_left ? 0 : SNOOPED_SETTLING_TIME));
}

static struct membership *add_member(struct snooped_vlan *vlan, const struct membership_key *key)
{
	struct membership *member = NEW(struct membership);

	member->vlan = vlan;
	member->key = *key;
	timer_init(&member->timer, vlan->snooping->setup.clock, timer_fired);
	RB_INSERT(memberships, &vlan->members, member);
	vlan->snooping->membership_count++;
	publish_group(vlan, *key);
	return member;
}

static bool join(struct snooped_vlan *vlan, const struct membership_key *key,
		 const struct membership_message *report)
{
	struct membership *member = find_member(vlan, key);

	if (!member && vlan->snooping->membership_count >= SNOOPING_MEMBERSHIP_LIMIT)
		return false;
	if (!member)
		member = add_member(vlan, key);
	member->in_doubt = false;
	member->queries_left = 0;
	member->version = report->version;
	member->reporter = report->sender;
	timer_start(&member->timer, election_membership_interval(vlan));
	if (report->version == IGMP_V1)
		member->version_1_until = member->timer.deadline;
	return true;
}

/* A host has left, but the port may have others. This may free the membership. */
static void doubt(struct membership *member)
{
	if (!member || member->in_doubt || !timer_running(&member->timer))
		return;
	struct querier querier = election_settings(member->vlan);

	if (querier.version == IGMP_V1 || clock_now(member->timer.clock) < member->version_1_until)
		return;
	if (member->vlan->config->fast_leave) {
		unlearn(member);
		return;
	}
	member->in_doubt = true;
	member->queries_left = querier.robustness;
	timer_start(&member->timer, 0);
}

static bool lists_source(struct cursor sources, const struct ip_address *wanted)
{
	while (sources.left > 0 && wanted->family) {
		struct ip_address source = datagram_read_address(&sources, wanted->family);

		if (ip_equal(&source, wanted))
			return true;
	}
	return false;
}

static void doubt_unlisted(struct snooped_vlan *vlan, const char *port,
			   const struct group_record *record)
{
	struct membership *member =
		memberships_from(vlan, &(struct membership_key){ .group = record->group });

	for (struct membership *next; member && ip_equal(&member->key.group, &record->group);
	     member = next) {
		next = RB_NEXT(memberships, &vlan->members, member);
		if (strcmp(member->key.port.text, port) == 0 &&
		    !lists_source(record->sources, &member->key.source))
			doubt(member);
	}
}

/* RFC 5790, sections 5.3 and 5.4. */
static bool hear_record(struct snooped_vlan *vlan, const char *port, struct group_record record,
			const struct membership_message *report)
{
	struct membership_key key = { .group = record.group, .port = interface_name_of(port) };
	bool fits = true;

	if (record.type == RECORD_IS_EXCLUDE || record.type == RECORD_TO_EXCLUDE)
		return join(vlan, &key, report);
	if (record.type == RECORD_TO_INCLUDE)
		doubt_unlisted(vlan, port, &record);
	while (record.sources.left > 0) {
		key.source = datagram_read_address(&record.sources, vlan->family);
		if (record.type == RECORD_BLOCK)
			doubt(find_member(vlan, &key));
		else if (ip_is_unicast(&key.source))
			fits &= join(vlan, &key, report);
	}
	return fits;
}

bool memberships_hear(struct snooped_vlan *vlan, const char *port, struct membership_message report)
{
	struct group_record record;
	bool fits = true;

	while (membership_next_record(&report, &record))
		if (record.type >= RECORD_IS_INCLUDE && record.type <= RECORD_BLOCK &&
		    !snooping_exempts(&record.group))
			fits &= hear_record(vlan, port, record, &report);
	return fits;
}

void memberships_forget(struct snooped_vlan *vlan, const char *port)
{
	struct membership *member, *next;

	RB_FOREACH_SAFE(member, memberships, &vlan->members, next)
		if (!port || strcmp(member->key.port.text, port) == 0)
			unlearn(member);
}

void memberships_configure(struct snooped_vlan *vlan)
{
	struct membership *member, *next;

	RB_FOREACH(member, memberships, &vlan->members)
		member->configured = false;
	for (size_t i = 0; i < vlan->config->n_static_groups; i++) {
		const Weft__SnoopingConfig__StaticGroup *entry = vlan->config->static_groups[i];
		struct membership_key key = { ip_from_field(entry->group),
					      ip_from_field(entry->source),
					      interface_name_of(entry->interface) };

		if (!interface_bridges(interface_find(vlan->snooping->config, entry->interface),
				       vlan->id))
			continue;
		member = find_member(vlan, &key) ?: add_member(vlan, &key);
		member->configured = true;
	}
	RB_FOREACH_SAFE(member, memberships, &vlan->members, next)
		if (!timer_running(&member->timer))
			unlearn(member);
}

void memberships_free(struct snooped_vlan *vlan)
{
	struct membership *member, *next;

	RB_FOREACH_SAFE(member, memberships, &vlan->members, next) {
		member->configured = false;
		unlearn(member);
	}
}
