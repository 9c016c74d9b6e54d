/*
 * isisd/fabricpath/interest.h - what our GM-LSPs ask for: VLANs, groups, and all IP multicast.
 */
#pragma once

#include "isisd/fabricpath/domain.h"

void fabricpath_advertise_interest(const struct fabricpath_domain *domain,
				   struct isis_content *content);
