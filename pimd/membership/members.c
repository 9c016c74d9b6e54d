#include "lib/message.h"
#include "lib/snooping.h"
#include "pimd/membership/lan.h"

static int membership_compare(const struct membership *left, const struct membership *right)
{
	int order = ip_compare(&left->key.group, &right->key.group);

	if (order == 0)
		order = ip_compare(&left->key.source, &right->key.source);
	return order ? order : interface_name_compare(left->key.port.text, right->key.port.text);
}

RB_GENERATE(memberships, membership, link, membership_compare)

static struct membership *find_member(struct lan *lan, const struct membership_key *key)
{
	return RB_FIND(memberships, &lan->members, &(struct membership){ .key = *key });
}

struct membership *memberships_from(struct lan *lan, const struct membership_key *key)
{
	return RB_NFIND(memberships, &lan->members, &(struct membership){ .key = *key });
}

bool membership_matches(const struct membership *member, const struct membership_key *key)
{
	return member && ip_equal(&member->key.group, &key->group) &&
	       ip_equal(&member->key.source, &key->source);
}

/* Forget the reports, and with them the membership unless it is configured. */
static void unlearn(struct membership *member)
{
	struct lan *lan = member->lan;

	timer_stop(&member->timer);
	member->in_doubt = false;
	member->queries_left = 0;
	if (member->configured)
		return;
	RB_REMOVE(memberships, &lan->members, member);
	lan->shared->count--;
	lan->class->group_changed(lan, &member->key);
	free(member);
}

static void timer_fired(struct timer *timer)
{
	struct membership *member = CONTAINER_OF(timer, struct membership, timer);
	const struct membership_key *key = &member->key;
	struct membership_query query = {
		.group = key->group,
		.sources = cursor_over(key->source.bytes, ip_size(&key->source)),
		.response_time = SECONDS(member->lan->config->last_member_seconds),
	};

	if (member->queries_left == 0) {
		unlearn(member);
		return;
	}
	member->queries_left--;
	election_query_port(member->lan, key->port.text, query);
	timer_start(timer, query.response_time + (member->queries_left ? 0 : LAN_SETTLING_TIME));
}

static struct membership *add_member(struct lan *lan, const struct membership_key *key)
{
	struct membership *member = NEW(struct membership);

	member->lan = lan;
	member->key = *key;
	timer_init(&member->timer, lan->clock, timer_fired);
	RB_INSERT(memberships, &lan->members, member);
	lan->shared->count++;
	lan->class->group_changed(lan, key);
	return member;
}

static bool join(struct lan *lan, const struct membership_key *key,
		 const struct membership_message *report)
{
	struct membership *member = find_member(lan, key);

	if (lan->class->permits && !lan->class->permits(lan, key))
		return true;
	if (!member && lan->shared->count >= MEMBERSHIP_LIMIT)
		return false;
	if (!member)
		member = add_member(lan, key);
	member->in_doubt = false;
	member->queries_left = 0;
	member->version = report->version;
	member->reporter = report->sender;
	timer_start(&member->timer, election_membership_interval(lan));
	if (report->version == IGMP_V1)
		member->version_1_until = member->timer.deadline;
	return true;
}

/* A host has left, but the port may have others. This may free the membership. */
static void doubt(struct membership *member)
{
	if (!member || member->in_doubt || !timer_running(&member->timer))
		return;
	struct querier querier = election_settings(member->lan);

	if (querier.version == IGMP_V1 || clock_now(member->timer.clock) < member->version_1_until)
		return;
	if (member->lan->config->fast_leave) {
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
		struct ip_address source = ip_read(&sources, wanted->family);

		if (ip_equal(&source, wanted))
			return true;
	}
	return false;
}

static void doubt_unlisted(struct lan *lan, const char *port, const struct group_record *record)
{
	struct membership *member =
		memberships_from(lan, &(struct membership_key){ .group = record->group });

	for (struct membership *next; member && ip_equal(&member->key.group, &record->group);
	     member = next) {
		next = RB_NEXT(memberships, &lan->members, member);
		if (strcmp(member->key.port.text, port) == 0 &&
		    !lists_source(record->sources, &member->key.source))
			doubt(member);
	}
}

/* RFC 5790, sections 5.3 and 5.4. */
static bool hear_record(struct lan *lan, const char *port, struct group_record record,
			const struct membership_message *report)
{
	struct membership_key key = { .group = record.group, .port = interface_name_of(port) };
	bool fits = true;

	if (record.type == RECORD_IS_EXCLUDE || record.type == RECORD_TO_EXCLUDE)
		return join(lan, &key, report);
	if (record.type == RECORD_TO_INCLUDE)
		doubt_unlisted(lan, port, &record);
	while (record.sources.left > 0) {
		key.source = ip_read(&record.sources, lan->family);
		if (record.type == RECORD_BLOCK)
			doubt(find_member(lan, &key));
		else if (ip_is_unicast(&key.source))
			fits &= join(lan, &key, report);
	}
	return fits;
}

bool memberships_hear(struct lan *lan, const char *port, struct membership_message report)
{
	struct group_record record;
	bool fits = true;

	if (report.version == IGMP_V1)
		lan_note_version_1(lan);
	while (membership_next_record(&report, &record))
		if (record.type >= RECORD_IS_INCLUDE && record.type <= RECORD_BLOCK &&
		    !snooping_exempts(&record.group))
			fits &= hear_record(lan, port, record, &report);
	return fits;
}

void memberships_forget(struct lan *lan, const char *port)
{
	struct membership *member, *next;

	RB_FOREACH_SAFE(member, memberships, &lan->members, next)
		if (!port || strcmp(member->key.port.text, port) == 0)
			unlearn(member);
}

void memberships_configure(struct lan *lan)
{
	struct membership *member, *next;

	RB_FOREACH(member, memberships, &lan->members)
		member->configured = false;
	for (size_t i = 0; i < lan->config->n_static_groups; i++) {
		const Weft__MembershipConfig__StaticGroup *entry = lan->config->static_groups[i];
		const char *port = lan->class->static_port(lan, entry->interface);

		if (!port)
			continue;
		struct membership_key key = { ip_from_field(entry->group),
					      ip_from_field(entry->source),
					      interface_name_of(port) };

		member = find_member(lan, &key) ?: add_member(lan, &key);
		member->configured = true;
	}
	RB_FOREACH_SAFE(member, memberships, &lan->members, next)
		if (!timer_running(&member->timer))
			unlearn(member);
}

void memberships_free(struct lan *lan)
{
	struct membership *member, *next;

	RB_FOREACH_SAFE(member, memberships, &lan->members, next) {
		member->configured = false;
		unlearn(member);
	}
}
