/*
 * weftd/shell/show_lists.h - showing the AS-path and community lists.
 */
#pragma once

#include "lib/operation.h"

/* The operation's name tells the kind of list. Its subject is the shell. */
const ProtobufCMessage *show_attribute_lists(struct operation_run *run);
void print_attribute_lists(struct text *out, const void *part, const void *previous);

/* Bytes of the configuration, as an argument of this type prints them. */
char *format_config_bytes(struct arena *arena, const char *type, const ProtobufCBinaryData *bytes);
