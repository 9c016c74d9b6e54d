#include "config/rules/forwarding.h"

void forwarding_validate(struct validation *validation, const Weft__Config *config)
{
	for (size_t i = 0; i < config->n_vlans; i++) {
		const Weft__VlanConfig *vlan = config->vlans[i], *other;

		if (!vlan->has_vni)
			continue;
		other = validation_claim(validation, "vni", &vlan->vni, sizeof(vlan->vni), vlan);
		if (other)
			validation_error(validation, &vlan->base, "vni",
					 "VLAN %u and VLAN %u both have VNI %u", other->id,
					 vlan->id, vlan->vni);
	}
}
