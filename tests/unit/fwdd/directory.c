/*
 * A COOP leaf's reports, and the timers and limits of its caches.
 */
#include "tests/unit/fwdd/rig.h"

#include "fwdd/directory/directory.h"

static struct rig *start(void)
{
	struct rig *rig = rig_new(leaf_config);

	rig_configure(rig,
		      "coop\n source-interface loopback0\n oracle 10.0.0.1\n"
		      "interface nve1\n member vni 10010\n  no ingress-replication protocol bgp\n"
		      " host-reachability protocol coop\n");
	return rig;
}

static struct directory_key key_of(uint32_t host)
{
	struct directory_key key;
	struct mac_key mac = host_key(10, host);

	ck_assert(directory_key_make(10010, mac_to_field(&mac.mac), &key));
	return key;
}

static struct directory_entry *entry_of(struct rig *rig, uint32_t host)
{
	struct directory_key key = key_of(host);

	return tables_find(rig->tables, TABLE_DIRECTORY, &key);
}

static void hear_remote(struct rig *rig, uint32_t host)
{
	struct directory_key key = key_of(host);
	struct ip_address vtep = ip("10.0.1.2");

	cache_hear(rig->core, &key,
		   &(struct directory_entry){ table_address_from_ip(&vtep), .class = 200 });
}

static void tell_moved(struct rig *rig, uint32_t host)
{
	struct directory_key key = key_of(host);
	struct ip_address vtep = ip("10.0.1.3");
	Weft__EndpointKey name = directory_key_field(&key);
	Weft__MovedEndpoint moved = WEFT__MOVED_ENDPOINT__INIT;

	moved.key = &name;
	moved.vtep = ip_to_field(&vtep);
	rig_declare(rig, COOPD, &moved.base, true);
	rig_declare(rig, COOPD, &moved.base, false);
}

TEST(a_remote_endpoint_ages_300_seconds_after_its_last_packet)
{
	struct rig *rig = start();

	hear_remote(rig, 1);
	hear_remote(rig, 2);
	clock_advance(rig->clock, SECONDS(200));
	entry_of(rig, 2)->hit = true;
	clock_advance(rig->clock, SECONDS(99));
	ck_assert(entry_of(rig, 1));
	clock_advance(rig->clock, SECONDS(16));
	ck_assert(!entry_of(rig, 1));
	clock_advance(rig->clock, SECONDS(184));
	ck_assert(entry_of(rig, 2));
	clock_advance(rig->clock, SECONDS(31));
	ck_assert(!entry_of(rig, 2));
	rig_free(rig);
}

TEST(a_bounce_entry_lasts_630_seconds_or_until_the_endpoint_is_back)
{
	struct rig *rig = start();

	for (uint32_t host = 1; host <= 2; host++) {
		rig_hear(rig, 10, host, "eth3");
		assert_holds(objects_text(rig, BUS_KIND(LOCAL_ENDPOINT)), "10010");
		tell_moved(rig, host);
		ck_assert_str_eq(objects_text(rig, BUS_KIND(LOCAL_ENDPOINT)), "");
		ck_assert_str_eq(way_to_host(rig, 10, host), "none");
	}
	assert_holds(rig_show(rig, "show endpoint remote"), " RB ");
	rig_hear(rig, 10, 2, "eth3");
	ck_assert(!entry_of(rig, 2));
	clock_advance(rig->clock, SECONDS(629));
	ck_assert(entry_of(rig, 1)->bounces);
	clock_advance(rig->clock, SECONDS(16));
	ck_assert(!entry_of(rig, 1));
	rig_free(rig);
}

TEST(the_caches_keep_to_their_limits_and_timers)
{
	struct rig *rig = start();

	rig_configure(rig, "coop\n endpoint remote-limit 3\n endpoint local-limit 2\n"
			   " endpoint remote-age 20\n");
	for (uint32_t host = 1; host <= 4; host++) {
		hear_remote(rig, host);
		rig_hear(rig, 10, 100 + host, "eth3");
	}
	ck_assert(!entry_of(rig, 1) && entry_of(rig, 2) && entry_of(rig, 4));
	ck_assert_uint_eq(tables_usage(rig->tables, TABLE_MAC).used, 2);
	assert_holds(objects_text(rig, BUS_KIND(FAULT)), "learning-stopped");
	clock_advance(rig->clock, SECONDS(21));
	ck_assert_uint_eq(tables_usage(rig->tables, TABLE_DIRECTORY).used, 0);
	rig_free(rig);
}

TEST(a_new_configuration_voids_learnt_classes_and_leaving_the_fabric_all)
{
	struct rig *rig = start();

	hear_remote(rig, 1);
	rig_hear(rig, 10, 2, "eth3");
	ck_assert_uint_eq(entry_of(rig, 1)->class, 200);
	rig_configure(rig, "vlan 30");
	ck_assert_uint_eq(entry_of(rig, 1)->class, 0);
	rig_configure(rig, "no feature coop");
	ck_assert(!entry_of(rig, 1));
	ck_assert_uint_eq(tables_usage(rig->tables, TABLE_SCOPE).used, 0);
	ck_assert_str_eq(objects_text(rig, BUS_KIND(LOCAL_ENDPOINT)), "");
	rig_free(rig);
}
