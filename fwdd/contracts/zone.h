/*
 * fwdd/contracts/zone.h - an enforced VRF's policy, compiled from the configuration.
 *
 * Compiling is pure, and knows nothing of endpoints. The names in a zone point into the
 * configuration that it was compiled from, and are not read once that has been replaced.
 */
#pragma once

#include "fwdd/state/links.h"
#include "fwdd/tables/tables.h"
#include "lib/tenant.h"

/* For one VRF. Past it, the VRF has no rules but the default ones. */
#define RULE_LIMIT 250000

/* Of the rules that match, one of the first priority wins. */
enum rule_priority {
	PRIORITY_TABOO,
	PRIORITY_DENY,
	PRIORITY_REDIRECT,
	PRIORITY_PERMIT,
	PRIORITY_SERVICE, /* To and from the service of a redirect. */
	PRIORITY_INTRA_EPG,
	PRIORITY_DEFAULT,
};

/* An EPG. */
struct zone_member {
	const char *vrf; /* Empty if it has none. */
	const Weft__TenantConfig *tenant;
	const Weft__EpgConfig *epg;
};

struct zone_members {
	const struct zone_member *items;
	size_t count;
};

/* All but the filter are the contract's or the taboo's. They are empty for other rules. */
struct rule_names {
	const char *tenant;
	const char *contract;
	const char *subject;
	const char *filter;
};

struct zone_rule {
	uint16_t source;
	uint16_t destination;
	uint16_t priority; /* enum rule_priority */
	uint16_t reverse;
	struct rule_match match;
	struct rule_action action;
	/* A digest of all the other fields and of the VRF, by which the rule keeps its counter. */
	uint64_t identity;
	struct rule_names names;
	uint32_t id;
};

struct zone_class {
	uint16_t domain;
	uint16_t port;
	struct class_entry entry;
};

struct zone_prefix {
	struct ip_prefix prefix;
	uint16_t set; /* enum prefix_set */
	uint16_t class;
	uint16_t domain;
};

struct zone {
	struct vrf_name vrf;
	struct zone_entry entry;
	bool overflows;
	VECTOR(uint32_t) keys; /* In the zone table. */
	VECTOR(struct zone_class) classes;
	VECTOR(struct zone_prefix) prefixes;
	VECTOR(uint16_t) proxied;	/* The classes whose ARP and ND the gateway answers. */
	VECTOR(struct zone_rule) rules; /* By classes, and then by rank. */
};

/* What compiling reads. */
struct zone_source {
	const Weft__Config *config;
	const struct ports *ports;
	const struct vrf *vrf; /* NULL if this switch only bridges for it. */
	struct zone_members members;
};

/* 0 for an EPG that lets nothing through. */
static inline uint16_t member_class(const struct zone_member *member)
{
	return member->tenant->shutdown || !member->vrf[0] ? CLASS_NONE : member->epg->class_id;
}

/* rules.c */
/* All but the port to copy to. */
struct rule_action subject_action(const Weft__SubjectConfig *subject);
void zone_compile_rules(struct zone *zone, const struct zone_source *source);
/* classes.c. After the rules, which say who the services are. */
void zone_compile_classes(struct zone *zone, const struct zone_source *source);

/* entries.c: all that the zone has under its own number, which is not its keys or its counters. */
void zone_write(const struct zone *zone, struct tables *tables);
void zone_erase(const struct zone *zone, struct tables *tables);
/* Whether both would write the same. */
bool zones_are_alike(const struct zone *left, const struct zone *right);
void zone_free(struct zone *zone);
