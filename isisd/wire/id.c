#include "isisd/wire/id.h"

#include <stdio.h>
#include <string.h>

static bool has_area(const struct isis_areas *areas, const struct isis_area *area)
{
	for (size_t i = 0; i < areas->count; i++)
		if (areas->items[i].size == area->size &&
		    memcmp(areas->items[i].bytes, area->bytes, area->size) == 0)
			return true;
	return false;
}

bool isis_areas_overlap(const struct isis_areas *left, const struct isis_areas *right)
{
	for (size_t i = 0; i < left->count; i++)
		if (has_area(right, &left->items[i]))
			return true;
	return false;
}

struct isis_id_text isis_system_format(isis_system_id system)
{
	struct isis_id_text out;

	snprintf(out.text, sizeof(out.text), "%04x.%04x.%04x", (uint16_t)(system >> 32),
		 (uint16_t)(system >> 16), (uint16_t)system);
	return out;
}

struct isis_id_text isis_lsp_id_format(isis_lsp_id id)
{
	struct isis_id_text out = isis_system_format(isis_lsp_system(id));
	size_t length = strlen(out.text);

	snprintf(out.text + length, sizeof(out.text) - length, ".%02x-%02x",
		 isis_node_pseudonode(isis_lsp_node(id)), isis_lsp_number(id));
	return out;
}

struct isis_id_text isis_area_format(const struct isis_area *area)
{
	struct isis_id_text out = { "" };
	size_t length = 0;

	for (size_t i = 0; i < area->size; i++)
		length += snprintf(out.text + length, sizeof(out.text) - length, "%s%02x",
				   i % 2 == 1 ? "." : "", area->bytes[i]);
	return out;
}
