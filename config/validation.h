/*
 * config/validation.h - for the rules in config/rules/, which judge a whole configuration.
 *
 * A rule refuses contradictions, and combinations that Weft does not support. It lets pass what is
 * only incomplete, such as a name that is not defined, since the next line typed may supply it.
 *
 * A rule blames a message's field, or with NULL the message itself. That finds the line of a
 * file, which is then left out, with its block if it has one.
 */
#pragma once

#include "config/finding.h"
#include "proto/config/config.pb-c.h"

struct validation;

void validation_error(struct validation *validation, const ProtobufCMessage *message,
		      const char *field, const char *format, ...) PRINTF_LIKE(4, 5);
void validation_unsupported(struct validation *validation, const ProtobufCMessage *message,
			    const char *field, const char *format, ...) PRINTF_LIKE(4, 5);

/*
 * For what must be unique, such as a VNI. Records that `owner` has this value of this kind.
 * Returns the owner that claimed it earlier, or NULL.
 */
const void *validation_claim(struct validation *validation, const char *kind, const void *value,
			     size_t size, const void *owner);

/*
 * The field names something that is not configured, so it has no effect. This refuses nothing, and
 * is reported only for a whole file.
 */
void validation_dormant(struct validation *validation, const ProtobufCMessage *message,
			const char *field, const char *format, ...) PRINTF_LIKE(4, 5);

struct origins;

/* For config_load(): run every area's rules, with line numbers. The configuration is resolved. */
void validation_run(const Weft__Config *config, const struct origins *origins,
		    struct findings *findings);
