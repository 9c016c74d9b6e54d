/*
 * isisd/ip/ftag.h - FTAG trees, along which a COOP fabric floods.
 *
 * A tree's root is configured, so a tree is out of use for as long as its root is gone. It holds
 * only systems that say they take part, since no other would pass its packets on.
 */
#pragma once

#include "isisd/ip/process.h"

#define FTAG_TREE_LIMIT 12

bool ftag_takes_part(const struct isis_process *process);
/* Add our TLV, if we take part. */
void ftag_advertise(const struct isis_process *process, enum isis_level level, struct writer *out);
/* Work out the trees afresh, and publish them. */
void ftag_decide(const struct isis_process *process);
void ftag_withdraw(const struct isis_process *process);
