/*
 * pimd/routing/assert.h - choosing one of the routers that forward onto a link (RFC 7761, 4.6).
 */
#pragma once

#include "pimd/routing/route.h"

void assert_init(struct branch *branch);
void assert_receive(struct pim_interface *interface, const struct pim_assert *message);
/* The source's packet has come in by an interface that it should go out of. */
void assert_hear_data(struct mroute *route, struct pim_interface *interface);
/* A router that joins us has not seen that we lost. */
void assert_hear_join(struct branch *branch);
/* End those that no longer hold. `old_way` is the interface that led upstream until now. */
void asserts_review(struct mroute *route, const struct pim_interface *old_way);
void asserts_forget_winner(struct pim_interface *interface, const struct ip_address *winner);
