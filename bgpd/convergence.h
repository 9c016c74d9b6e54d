/*
 * bgpd/convergence.h - when what bgpd publishes and advertises is complete.
 *
 * After a restart, our previous run's objects keep traffic flowing until bus_converged(). So that
 * call waits until every neighbour has sent all its routes and every table has digested them.
 * So does our End-of-RIB, on which the neighbours drop what they have kept for us (RFC 4724).
 * Routes pass between VRFs, so all speakers converge together.
 */
#pragma once

struct bgp;

void convergence_init(struct bgp *bgp);
/* There is a configuration, so the wait for its neighbours can begin. */
void bgp_begin_convergence(struct bgp *bgp);
/* Something has happened that may complete what we publish. */
void bgp_check_convergence(struct bgp *bgp);
/* fwdd has told us what there is to originate. For the default VRF's speaker. */
void bgp_synchronized(struct bgp *bgp);
