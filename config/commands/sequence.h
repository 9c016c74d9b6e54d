/*
 * config/commands/sequence.h - entries of a numbered list that are typed without their number.
 *
 * These are the apply() of rows whose first @ leads to a list with a `name`, and whose second leads
 * to its `entries`, which have a `sequence`.
 */
#pragma once

#include "config/command.h"

#define SEQUENCE " @entries seq <sequence:1-4294967294>"
#define ACTION	 " {permit =deny:false|deny =deny}"

/* Add the entry after the last, unless the list has it already. */
void sequence_append(ProtobufCMessage *config, const struct match *match);
/* Remove the entry, whatever its number. */
void sequence_remove(ProtobufCMessage *config, const struct match *match);
