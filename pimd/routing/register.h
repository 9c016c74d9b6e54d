/*
 * pimd/routing/register.h - telling the RP of a source (RFC 7761, 4.4), and anycast RP (RFC 4610).
 */
#pragma once

#include "pimd/routing/route.h"

void register_init(struct mroute *route);
/* Start or stop registering, as the route now calls for. */
void register_review(struct mroute *route);
/* The RP has changed. */
void register_reset(struct mroute *route);
void register_send_data(struct mroute *route, const struct datagram *data);

enum multicast_drop register_receive(struct pim_instance *instance, const struct datagram *datagram,
				     const struct pim_registration *message);
void register_receive_stop(struct pim_instance *instance, const struct pim_registration *message);
