/*
 * isisd/ip/advertise.h - what a process says in its own LSPs.
 */
#pragma once

#include "isisd/ip/process.h"

/* For struct isis_user. */
void isis_advertise(struct isis_database *database, struct isis_content *content);
