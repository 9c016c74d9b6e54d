"""The traffic that is lost, in either direction, when a leaf's isisd is killed and restarted."""

import time

import traffic
from comparison import Figure
from harness import Lab, evpn_fabric, wait_for_fabric

ROUNDS = 3
QUIET_SECONDS = 3

AMONG_ITS_OWN = Figure("Gap when a leaf's isisd is killed, among its own kind", "ms", most=0)
BESIDE_FRR = Figure("The same when the spines are FRR", "ms")


def gap(spines, leaves, backend):
    with Lab(evpn_fabric([spines] * 2, [leaves] * 2), backend) as lab:
        wait_for_fabric(lab)
        time.sleep(QUIET_SECONDS)
        both_ways = [(lab.h1, lab.h2), (lab.h2, lab.h1)]
        return traffic.gap(both_ways, lambda: lab.leaf1.crash("isisd"), watch_seconds=6) * 1e3


def measure(kind, backend):
    own = gap(kind, kind, backend)
    return {AMONG_ITS_OWN: own, BESIDE_FRR: own if kind == "frr" else gap("frr", kind, backend)}
