/*
 * config/engine/feature.h - keeping `feature` lines and their commands in step.
 *
 * A command turns its feature on, so a fragment of a file loads and order does not matter. As on
 * NX-OS, turning a feature off removes its commands.
 */
#pragma once

#include "config/engine/match.h"

/* Call this after a line has been stored. */
void feature_follow_line(Weft__Config *config, const struct match *match);
