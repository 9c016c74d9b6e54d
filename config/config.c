/*
 * config/config.c - a configuration's life, and what the areas make of it.
 */
#include "config/config.h"

#include <string.h>

#include "config/command.h"
#include "config/engine/field.h"

Weft__Config *config_new(void)
{
	Weft__Config *config = NEW(Weft__Config);

	weft__config__init(config);
	return config;
}

Weft__Config *config_copy(const Weft__Config *config)
{
	Weft__Config *copy = config_new();

	fields_inherit(&copy->base, &config->base);
	return copy;
}

void config_free(Weft__Config *config)
{
	if (config)
		weft__config__free_unpacked(config, NULL);
}

Weft__Config *config_resolve(const Weft__Config *config)
{
	Weft__Config *resolved = config_copy(config);

	areas_resolve(resolved);
	return resolved;
}

void areas_resolve(Weft__Config *config)
{
	for (const struct area *const *area = config_areas; *area; area++)
		if ((*area)->resolve)
			(*area)->resolve(config);
}

bool config_needs_daemon(const Weft__Config *config, const char *daemon)
{
	for (const struct area *const *area = config_areas; *area; area++)
		if ((*area)->daemon && !strcmp((*area)->daemon, daemon) &&
		    (!(*area)->needs_daemon || (*area)->needs_daemon(config)))
			return true;
	return false;
}
