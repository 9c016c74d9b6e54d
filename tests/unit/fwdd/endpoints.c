/*
 * The endpoint table's limit, and claims to addresses from publishers that disagree or err.
 */
#include "tests/unit/fwdd/rig.h"

#include "fwdd/endpoints/endpoints.h"

#define ADDRESS "192.0.2.1"

static struct rig *suppressing_leaf(void)
{
	struct rig *rig = rig_new(leaf_config);

	rig_configure(rig, "interface nve1\n member vni 10010\n  suppress-arp");
	return rig;
}

static void claim_address(struct rig *rig, struct claim claim)
{
	Weft__RemoteMacIp__Key key = WEFT__REMOTE_MAC_IP__KEY__INIT;
	Weft__RemoteMacIp object = WEFT__REMOTE_MAC_IP__INIT;
	struct mac_address mac = host_key(10, claim.host).mac;
	struct ip_address address = ip(ADDRESS), vtep = ip(claim.vtep ?: ADDRESS);

	key.vni = claim.vni;
	key.address = ip_to_field(&address);
	object.key = &key;
	object.mac = mac_to_field(&mac);
	object.vtep = ip_to_field(&vtep);
	object.sequence = claim.sequence;
	rig_declare(rig, claim.publisher, &object.base, claim.vtep);
}

static const char *cache(struct rig *rig)
{
	return rig_show(rig, "show ip arp suppression-cache");
}

TEST(the_best_sound_claim_counts_and_a_withdrawal_takes_only_its_own)
{
	struct rig *rig = suppressing_leaf();

	claim_address(rig, (struct claim){ BGPD, 10010, 1, "10.0.1.2", .sequence = 1 });
	claim_address(rig, (struct claim){ ISISD, 10010, 2, "10.0.1.3", .sequence = 2 });
	assert_holds(cache(rig), "0200.0000.0002");
	assert_lacks(cache(rig), "0200.0000.0001");

	claim_address(rig, (struct claim){ ISISD, 10010, 2, "224.0.0.1", .sequence = 3 });
	assert_holds(objects_text(rig, BUS_KIND(FAULT)), "object-ignored");
	assert_holds(cache(rig), "0200.0000.0001");

	claim_address(rig, (struct claim){ ISISD, 10010, 1, .vtep = "10.0.1.3" });
	claim_address(rig, (struct claim){ BGPD, 10010, .host = 1 });
	assert_holds(cache(rig), "10.0.1.3");
	claim_address(rig, (struct claim){ ISISD, 10010, .host = 1 });
	assert_lacks(cache(rig), ADDRESS);
	ck_assert_uint_eq(rig->core->endpoints.claimed.segments.count, 0);
	rig_free(rig);
}

TEST(a_host_that_invents_addresses_meets_a_limit)
{
	struct rig *rig = suppressing_leaf();
	size_t limit = 4 * tables_usage(rig->tables, TABLE_HOST).capacity, learnt = 0;
	struct mac_address mac = host_key(10, 1).mac;

	rig_hear(rig, 10, 1, "eth3");
	for (uint32_t number = 0; number < limit + 10; number++)
		learnt += address_hear(rig->core,
				       &(struct binding_key){
					       10, ip_from_number(0x0b000000 + number), 0 },
				       &mac) != NULL;
	ck_assert_uint_eq(learnt, limit);
	assert_holds(objects_text(rig, BUS_KIND(FAULT)), "learning-stopped");
	rig_show(rig, "clear mac address-table dynamic");
	ck_assert_str_eq(objects_text(rig, BUS_KIND(FAULT) | BUS_KIND(LOCAL_MAC_IP)), "");
	rig_free(rig);
}
