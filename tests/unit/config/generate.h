/*
 * tests/unit/config/generate.h - seeded lines and files, made from the grammar itself.
 */
#pragma once

#include "config/engine/grammar.h"
#include "lib/random.h"

/* One way through the row's syntax, with its types' examples as arguments. */
const char *generate_line(struct random *random, const struct rule *rule);
/* The indented lines that open a mode. *depth is how many there are. */
const char *generate_path(struct random *random, const struct mode *mode, int *depth);
/* An indented file of applied lines. It may well contradict itself. */
const char *generate_file(struct random *random);
