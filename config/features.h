/*
 * config/features.h - the features that the language can turn on, as its rows name them.
 */
#pragma once

#include <stdbool.h>

#include "proto/config/config.pb-c.h"

/* `command` is the line that turns it on, and is valid during the call. */
typedef void feature_visitor(void *context, const char *command, bool enabled);

void config_visit_features(const Weft__Config *config, feature_visitor *visit, void *context);
