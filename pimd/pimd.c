#include "pimd/pimd.h"

static void converged(void *owner)
{
	struct pimd *pimd = owner;

	if (++pimd->parts_converged == PIMD_PARTS)
		bus_converged(pimd->bus);
}

static void sent_in_vlan(void *owner, const char *svi, struct cursor frame)
{
	const struct pimd *pimd = owner;
	Weft__TrappedFrame trapped = WEFT__TRAPPED_FRAME__INIT;

	trapped.vlan = interface_vlan(svi);
	trapped.interface = (char *)svi;
	trapped.frame = (ProtobufCBinaryData){ frame.left, (uint8_t *)frame.at };
	snooping_receive(pimd->snooping, &trapped);
}

struct pimd *pimd_new(struct pimd_setup setup)
{
	struct pimd *pimd = NEW(struct pimd);

	setup.owner = pimd;
	setup.converged = converged;
	setup.sent_in_vlan = sent_in_vlan;
	pimd->bus = setup.bus;
	pimd->snooping = snooping_new(&setup);
	pimd->router = pim_router_new(&setup);
	pimd->msdp = msdp_new(pimd->router);
	return pimd;
}

void pimd_configure(struct pimd *pimd, const Weft__Config *config)
{
	snooping_configure(pimd->snooping, config);
	msdp_release_routes(pimd->msdp);
	pim_router_configure(pimd->router, config);
	msdp_configure(pimd->msdp);
}

void pimd_free(struct pimd *pimd)
{
	msdp_free(pimd->msdp);
	pim_router_free(pimd->router);
	snooping_free(pimd->snooping);
	free(pimd);
}
