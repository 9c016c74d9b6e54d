/*
 * config/engine/grammar.h - the rows of config/commands/, compiled.
 *
 * The grammar is built on first use and never changes. A row that is wrong ends the program with
 * a message that quotes it, so any test finds it.
 */
#pragma once

#include "config/command.h"
#include "config/engine/field.h"

enum element_kind {
	ELEMENT_KEYWORD,
	ELEMENT_ARGUMENT, /* <field:type> */
	ELEMENT_CONSTANT, /* =field */
	ELEMENT_ECHO,	  /* =field:$ */
	ELEMENT_SCOPE,	  /* @field */
	ELEMENT_CHOICE,
	ELEMENT_AGAIN, /* The * after a choice. */
	ELEMENT_REST,  /* ... */
};

/* A syntax is a graph without cycles. Each alternative of a choice leads on to its `next`. */
struct element {
	enum element_kind kind;
	const struct element *next;
	const char *name;	       /* The keyword, or the field's name. */
	const field_descriptor *field; /* NULL where nothing is stored: exec and skipped rows. */
	const struct element *scope;   /* The last @ before this element, or NULL. */
	bool is_key;
	bool is_in_choice;

	struct argument argument;
	struct value constant;
	size_t key_count; /* Of a scope; 0 if its field is not repeated. */
	VECTOR(const struct element *) alternatives;
	bool is_optional;
	const struct element *repeats; /* The choice before a *. */
};

/* One row in one mode. */
struct rule {
	const struct command *command;
	const struct area *area;
	const struct mode *mode;
	const struct mode *enters;
	const field_descriptor *feature;
	const struct element *first;
	VECTOR(struct element *) elements; /* All of them, as written. */
	const struct element *inner_scope; /* The last @, or NULL. */
	bool starts_with_no;
};

struct mode {
	const char *name;
	const char *prompt;
	const ProtobufCMessageDescriptor *type; /* NULL if no applied row enters it. */
	const struct rule *opener;		/* The first row that enters it. */
	VECTOR(struct rule *) rules;
};

struct grammar {
	VECTOR(struct mode *) modes;
	const struct mode *global;
	const struct mode *exec;
	struct arena arena;
};

const struct grammar *grammar_get(void);

bool rule_is_applied(const struct rule *rule);
/* Does it print, and so stand for what it sets? */
bool rule_is_canonical(const struct rule *rule);
