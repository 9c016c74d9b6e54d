/*
 * config/types/type.h - the kinds of argument that commands take.
 *
 * A type reads every spelling that people use, and writes one. To add one, put a row in the table
 * of the file that suits it.
 */
#pragma once

#include "lib/message.h"
#include "lib/text.h"

/* The most that one list or range may stand for. */
#define VALUES_LIMIT 4096

/* What a field holds: a number, or the bytes of a string, of `bytes`, or of a packed message. */
struct value {
	uint64_t number;
	const void *bytes; /* A string's are followed by a zero. */
	size_t size;
};

/* What one argument stood for. */
struct values {
	struct arena *arena;
	struct value *items;
	size_t count;
};

/* A type as one row uses it. */
struct argument {
	const struct value_type *type;
	uint64_t minimum;
	uint64_t maximum;
	bool is_list;
};

/* Tables of these end with a row that has no name. */
struct value_type {
	const char *name;
	const char *placeholder; /* What `?` and the manual show. */
	const char *help;
	const char *examples[3]; /* Canonical and distinct. The tests build their lines of these. */
	/* `text` is one or more words, parted by single spaces. */
	bool (*parse)(const struct argument *argument, const char *text, struct values *values);
	/* False if the value is not one of this type's. */
	bool (*format)(const struct argument *argument, const struct value *value,
		       struct text *out);
	unsigned int extra_words; /* How many it may span after the first. */
	unsigned int fixed_words; /* If it always spans several, how many. */
	unsigned int variant;	  /* For types that share their functions. */
	bool is_run;		  /* Its extra words are further items, so any number may follow. */
	bool is_rest_of_line;
	bool is_secret;
	bool is_interface;
};

extern const struct value_type address_types[];
extern const struct value_type filter_types[];
extern const struct value_type interface_types[];
extern const struct value_type key_types[];
extern const struct value_type policy_types[];
extern const struct value_type routing_types[];
extern const struct value_type several_types[];
extern const struct value_type string_types[];
/* Those tables, and then NULL. */
extern const struct value_type *const value_type_tables[];
extern const struct value_type number_type;
extern const struct value_type number_set_type;

/* Read what follows the colon in <field:type>. */
bool argument_declare(struct argument *argument, const char *declaration);
const char *argument_placeholder(struct arena *arena, const struct argument *argument);
bool argument_format(const struct argument *argument, const struct value *value, struct text *out);

/* These copy the value. They are false past VALUES_LIMIT. */
bool values_add_number(struct values *values, uint64_t number);
bool values_add_bytes(struct values *values, const void *bytes, size_t size);
bool values_add_message(struct values *values, const ProtobufCMessage *message);

/* For parsers: each consumes what it names from *text, or returns false and consumes nothing. */
bool scan_number(const char **text, uint64_t maximum, uint64_t *number);
/* The character, with any spaces around it. */
bool scan_mark(const char **text, char mark);
