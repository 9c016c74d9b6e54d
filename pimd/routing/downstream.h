/*
 * pimd/routing/downstream.h - other routers' joins and prunes (RFC 7761, sections 4.5.1 to 4.5.3).
 */
#pragma once

#include "pimd/routing/route.h"

void downstream_init(struct branch *branch);
void downstream_receive(struct pim_interface *interface, struct pim_join_prune message);
