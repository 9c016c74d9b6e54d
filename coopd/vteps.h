/*
 * coopd/vteps.h - the fabric's VTEPs, from which alone fwdd accepts VXLAN.
 */
#pragma once

#include "coopd/instance.h"

bool coop_members_are_valid(const Weft__CoopMembers *members);
/* Our own is left out. */
void coop_publish_vtep(struct coop *coop, const struct ip_address *address);
