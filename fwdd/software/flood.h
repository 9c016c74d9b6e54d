/*
 * fwdd/software/flood.h - the copies that are made of a frame that floods.
 */
#pragma once

#include "fwdd/pipeline/packet.h"
#include "fwdd/software/software.h"

/* It is given each copy with its fate settled, and may write the tables. */
typedef void copy_visitor(void *context, struct packet *copy, uint32_t destination);

struct audience whole_audience(void);
/* With `prunes`, the frame is IP multicast that goes only where its group is wanted. */
void flood_copies(const struct packet *packet, const struct audience *audience, bool prunes,
		  copy_visitor *visit, void *context);
