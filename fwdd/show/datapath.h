/*
 * fwdd/show/datapath.h - show forwarding tables, and show forwarding drops.
 */
#pragma once

#include "fwdd/datapath/datapath.h"
#include "lib/operation.h"

/* The subject of these operations. */
struct data_plane {
	struct tables *tables;
	struct datapath *datapath;
};

extern const struct operation data_plane_operations[];
