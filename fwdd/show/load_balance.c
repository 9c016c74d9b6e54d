/*
 * fwdd/show/load_balance.c - show fabricpath load-balance: the hashes that are in force.
 */
#include "fwdd/show/show.h"

static Weft__ShowLoadBalance__Hash *describe_hash(struct arena *arena,
						  const Weft__FabricpathHashConfig *config)
{
	static char *const ends[] = {
		[HASH_SYMMETRIC] = "symmetric",
		[HASH_SOURCE] = "source",
		[HASH_DESTINATION] = "destination",
		[HASH_BOTH] = "source-destination",
		[HASH_XOR] = "xor",
	};
	Weft__ShowLoadBalance__Hash *hash =
		message_new(arena, &weft__show_load_balance__hash__descriptor);
	struct hash_recipe recipe = hash_recipe_of(config, 0);

	hash->ends = ends[recipe.ends];
	if (recipe.addresses && recipe.ports)
		hash->layers = "mixed";
	else
		hash->layers = recipe.ports ? "layer-4" : "layer-3";
	hash->include_vlan = recipe.vlan;
	hash->automatic_rotation = !config || !config->has_rotate_amount;
	hash->rotate_amount = recipe.rotation;
	return hash;
}

const ProtobufCMessage *build_load_balance(struct operation_run *run)
{
	const Weft__FabricpathConfig *config = settled_core(run)->config->fabricpath;
	Weft__ShowLoadBalance *result =
		message_new(run->arena, &weft__show_load_balance__descriptor);

	result->unicast = describe_hash(run->arena, config ? config->unicast_hash : NULL);
	result->multicast = describe_hash(run->arena, config ? config->multicast_hash : NULL);
	return &result->base;
}

static void print_hash(struct text *out, const char *title, const Weft__ShowLoadBalance__Hash *hash)
{
	text_printf(
		out,
		"%s load-balancing configuration:\n  L3/L4 Preference: %s\n  Hash Control: %s\n",
		title, hash->layers, hash->ends);
	if (hash->automatic_rotation)
		text_append(out, "  Rotate amount: by system ID\n");
	else
		text_printf(out, "  Rotate amount: %u\n", hash->rotate_amount);
	text_printf(out, "  Use VLAN: %s\n", hash->include_vlan ? "TRUE" : "FALSE");
}

void print_load_balance(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowLoadBalance *result = part;

	print_hash(out, "ECMP", result->unicast);
	print_hash(out, "Ftag", result->multicast);
}
