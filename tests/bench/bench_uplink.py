"""The traffic that is lost when one of a leaf's two uplinks goes down."""

import time

import traffic
from comparison import Figure
from harness import Lab, evpn_fabric, wait_for_fabric

ROUNDS = 5
QUIET_SECONDS = 3  # Both sides back off after a change, so each failure follows a calm.

FAR = Figure("Gap when the receiving leaf's uplink goes down", "ms", most_ratio=0.25)
NEAR = Figure("Gap when the sending leaf's uplink goes down", "ms")


def gap(lab, leaf):
    def fail():
        leaf.link_down(f"eth{traffic.busiest_spine(lab)}")

    wait_for_fabric(lab)
    time.sleep(QUIET_SECONDS)
    seconds = traffic.gap([(lab.h1, lab.h2)], fail, watch_seconds=1.5)
    leaf.link_up("eth1")
    leaf.link_up("eth2")
    return seconds * 1e3


def measure(kind, backend):
    with Lab(evpn_fabric(spines=[kind] * 2, leaves=[kind] * 2), backend) as lab:
        return {FAR: gap(lab, lab.leaf2), NEAR: gap(lab, lab.leaf1)}
