"""A leaf starts with 4,000 VLANs, each with a VNI and a gateway, in 1,000 VRFs with a VNI each."""

import time

import memory
from comparison import Figure
from harness import Lab, wait_until
from tenant_leaf import UPDATE, call_leaf, leaf_topology, read_message, routes_in

ROUNDS = 3
SIDES = ("weft",)
VLANS = 4000
VRFS = 1000

TIME = Figure(f"{VLANS:,} VNIs in {VRFS:,} VRFs: from the start until all are announced", "s",
              most=5)
MEMORY = Figure("The leaf's processes then (PSS)", "MB")


def measure(kind, backend):
    topology = leaf_topology(kind, VLANS, VRFS)
    started = time.monotonic()
    with Lab(topology, backend) as lab, wait_until(lambda: call_leaf(lab.feeder)) as session:
        awaited = 2 * VLANS  # Each has a type 3 route, and a type 5 for its subnet.
        while awaited > 0:
            kind, body = read_message(session)
            awaited -= routes_in(body) if kind == UPDATE else 0
        seconds = time.monotonic() - started
        assert sum(vni["up"] for vni in lab.leaf.show("nve vni")["vnis"]) == VLANS + VRFS
        assert lab.leaf.show("faults")["faults"] == []
        return {TIME: seconds, MEMORY: memory.proportional_set_size(lab.leaf)}
