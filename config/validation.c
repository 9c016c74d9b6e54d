/*
 * config/validation.c - running the areas' rules.
 */
#include "config/validation.h"

#include <string.h>

#include "config/command.h"
#include "config/config.h"
#include "config/engine/origins.h"

struct claim {
	struct hash_node node;
	const char *kind;
	const void *value;
	size_t size;
	const void *owner;
};

struct validation {
	const struct origins *origins; /* NULL unless a file is being loaded. */
	struct findings *findings;
	struct hash_table claims;
	struct arena arena;
};

PRINTF_LIKE(5, 0)
static void report(struct validation *validation, enum line_class class,
		   const ProtobufCMessage *message, const char *name, const char *format,
		   va_list arguments)
{
	const field_descriptor *field = NULL;
	struct text text = { 0 };
	struct finding *finding;

	if (name)
		field = protobuf_c_message_descriptor_get_field_by_name(message->descriptor, name);
	text_vprintf(&text, format, arguments);
	finding = findings_add(validation->findings, class, "%s", text_string(&text));
	if (validation->origins)
		finding->line = origins_find(validation->origins, message, field);
	text_free(&text);
}

void validation_error(struct validation *validation, const ProtobufCMessage *message,
		      const char *field, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	report(validation, LINE_ERROR, message, field, format, arguments);
	va_end(arguments);
}

void validation_unsupported(struct validation *validation, const ProtobufCMessage *message,
			    const char *field, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	report(validation, LINE_UNSUPPORTED, message, field, format, arguments);
	va_end(arguments);
}

void validation_dormant(struct validation *validation, const ProtobufCMessage *message,
			const char *field, const char *format, ...)
{
	va_list arguments;

	if (!validation->origins)
		return;
	va_start(arguments, format);
	report(validation, LINE_IGNORED, message, field, format, arguments);
	va_end(arguments);
}

const void *validation_claim(struct validation *validation, const char *kind, const void *value,
			     size_t size, const void *owner)
{
	uint32_t hash = hash_bytes(value, size, 0);
	struct claim *claim;

	for (struct hash_node *node = hash_chain(&validation->claims, hash); node;
	     node = node->next) {
		claim = CONTAINER_OF(node, struct claim, node);
		if (claim->size == size && !memcmp(claim->value, value, size) &&
		    !strcmp(claim->kind, kind))
			return claim->owner;
	}
	claim = ARENA_NEW(&validation->arena, struct claim);
	*claim = (struct claim){
		.kind = kind,
		.value = arena_copy(&validation->arena, value, size),
		.size = size,
		.owner = owner,
	};
	hash_insert_hashed(&validation->claims, claim, hash);
	return NULL;
}

void validation_run(const Weft__Config *config, const struct origins *origins,
		    struct findings *findings)
{
	struct validation validation = {
		.origins = origins,
		.findings = findings,
		.claims = HASH_TABLE(struct claim, node, size),
	};

	for (const struct area *const *area = config_areas; *area; area++)
		if ((*area)->validate)
			(*area)->validate(&validation, config);
	hash_clear(&validation.claims);
	arena_free(&validation.arena);
}

bool config_validate(const Weft__Config *config, struct findings *findings)
{
	size_t before = findings->counts[LINE_ERROR] + findings->counts[LINE_UNSUPPORTED];
	Weft__Config *resolved = config_resolve(config);

	validation_run(resolved, NULL, findings);
	config_free(resolved);
	return findings->counts[LINE_ERROR] + findings->counts[LINE_UNSUPPORTED] == before;
}
