/*
 * weft/lab/topology_parts.h - the readers of a topology's two sections, for topology.c.
 */
#pragma once

#include "weft/lab/document.h"
#include "weft/lab/topology.h"

/* `section` is the value of the key "topology". Links come after the nodes that they join. */
void topology_read_nodes(struct topology *topology, struct document *document,
			 const struct value *section);
void topology_read_links(struct topology *topology, struct document *document,
			 const struct value *section);
