/*
 * config/command.h - how a command is declared.
 *
 * One row gives a command's syntax, help, completion, `no` form, the fields that it sets, how it
 * prints, and its line in doc/commands.md. To add a command, add a field to proto/config/ and a
 * row to its area in config/commands/, then run `make update-reference`. The property tests find
 * the row by themselves. A new area also needs its lines in config/areas.c.
 *
 *     { .in = "global" },
 *     { "router isis @isis <tag:name>", "Run IS-IS", .enters = "isis", .prompt = "config-router" },
 *     { .in = "isis" },
 *     { "is-type {level-1 =is_type:LEVEL_1|level-2 =is_type:LEVEL_2}", "Choose the levels" },
 *     { .in = "port loopback" },
 *     { "isis metric @isis <metric:1-16777214> [passive =passive]", "Set the cost" },
 *
 * A syntax is made of:
 *
 *     word            A keyword. Users may shorten it, and type it in any case.
 *     <field:type>    An argument, stored in that field of the mode's message. A repeated field
 *                     collects a sorted set of values, and prints a line for each. The types are
 *                     in config/types/; numbers are `1-4094`, `1-4094+` if a list such as
 *                     10,20-29 repeats the command for each, and `set:1-4094` for a NumberSet.
 *     =field          Set a bool. Also =field:false, =field:42, =field:ENUM_VALUE, and =field:$
 *                     for the preceding argument again.
 *     @field          The rest of the row is about this inner message. If it is repeated, its
 *                     first field is the key that picks the entry; with @field/3, the first three.
 *     {a|b}  [a|b]    One of these; at most one of these. They nest, but hold no @.
 *     [a|b]*          Any of these, in any order. Only in the mode "exec".
 *     ...             Any further words. Only for rows that are skipped.
 *
 * A row owns the fields that it names. A line replaces them all, so options that can be given
 * apart need rows of their own. `no` clears them, needs no values but keys, and removes a block
 * whole. The row prints when its fields are set. Write something that is on by default as its
 * `no` form: "no ip redirects =redirects:false".
 *
 * In the mode "exec", names are those of an operation's arguments instead of fields. The
 * operation is named after the keywords outside brackets; those inside are arguments too.
 */
#pragma once

#include "config/finding.h"
#include "proto/config/config.pb-c.h"

struct match;
struct validation;

/* Tables of these end with an empty row. */
struct command {
	const char *syntax;
	const char *help;

	/* A row with only this is a heading: the modes, parted by spaces, of the rows below it. */
	const char *in;
	/* The mode that this row opens, which it thereby declares, and that mode's prompt. */
	const char *enters;
	const char *prompt;
	/* A field of FeatureConfig. The row turns it on; turning it off removes what the row set.
	 */
	const char *feature;
	/* Further fields of the mode's message, parted by spaces, that the line clears. */
	const char *clears;
	const char *clears_within; /* The same, of the block that it enters. */
	/* A list beside the row's last one, and keyed alike, from which `no` removes the entry too.
	 */
	const char *also_removes;
	/* Another way to say what other rows say, so never printed. */
	bool is_alias;
	/* For the rare alias that cannot be declared: change `target`, the mode's message. It has
	 * no `no` form. */
	void (*apply)(ProtobufCMessage *target, const struct match *match);

	/* LINE_IGNORED or LINE_UNSUPPORTED for a row that is skipped. Its help says why. */
	enum line_class class;

	/* For "exec" rows: who runs it, and the operation's name if the keywords are not. */
	const char *owner;
	const char *operation;
};

/*
 * The rest of a skipped row. The block that it enters lists the words that belong to it, each with
 * INSIDE, or borrows the mode of a block that is applied. An applied row beats a skipped one.
 */
#define IGNORED(why)	 why, .class = LINE_IGNORED
#define UNSUPPORTED(why) why, .class = LINE_UNSUPPORTED
#define INSIDE		 UNSUPPORTED("")

/* One subject of the language. Only the title and the commands are required. */
struct area {
	const char *title; /* Its heading in the manual. */
	const struct command *commands;
	/* Spell out shorthand, such as templates, for validate() and the daemons. */
	void (*resolve)(Weft__Config *config);
	/* See config/validation.h. */
	void (*validate)(struct validation *validation, const Weft__Config *config);
	/* The daemon that serves the area, and when it must run: always, if that is NULL. */
	const char *daemon;
	bool (*needs_daemon)(const Weft__Config *config);
};

/* In the order of printing. Ends with NULL. */
extern const struct area *const config_areas[];
/* Run every area's resolve(). */
void areas_resolve(Weft__Config *config);
