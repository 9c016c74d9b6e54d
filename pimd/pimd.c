#include "pimd/pimd.h"

struct pimd *pimd_new(const struct pimd_setup *setup)
{
	struct pimd *pimd = NEW(struct pimd);

	pimd->snooping = snooping_new(setup);
	return pimd;
}

void pimd_configure(struct pimd *pimd, const Weft__Config *config)
{
	snooping_configure(pimd->snooping, config);
}

void pimd_free(struct pimd *pimd)
{
	snooping_free(pimd->snooping);
	free(pimd);
}
