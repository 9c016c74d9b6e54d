#include "coopd/vteps.h"

bool coop_members_are_valid(const Weft__CoopMembers *members)
{
	for (size_t i = 0; i < members->n_leaves; i++) {
		struct ip_address address = ip_from_field(members->leaves[i]->address);
		struct ip_address vtep = ip_from_field(members->leaves[i]->vtep);

		if (!ip_is_unicast(&address) || !ip_is_unicast(&vtep))
			return false;
	}
	return members->n_leaves <= COOP_LEAF_LIMIT;
}

void coop_publish_vtep(struct coop *coop, const struct ip_address *address)
{
	Weft__FabricVtep__Key key = WEFT__FABRIC_VTEP__KEY__INIT;
	Weft__FabricVtep vtep = WEFT__FABRIC_VTEP__INIT;

	key.address = ip_to_field(address);
	vtep.key = &key;
	if (!ip_equal(address, &coop->identity.vtep))
		bus_publish(coop->bus, &vtep.base);
}
