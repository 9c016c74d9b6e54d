/*
 * isisd/core/update.h - taking in LSPs and SNPs (ISO 10589, 7.3.15).
 */
#pragma once

#include "isisd/core/adjacency.h"

/* The PDU has been authenticated, and `sender` is up at its level. */
enum isis_drop isis_update_receive(struct isis_adjacency *sender, const struct isis_pdu *pdu);
