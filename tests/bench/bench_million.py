"""A leaf with `hardware profile large` holds a million remote endpoints."""

import time

import memory
from bench_endpoints import QUIET_SECONDS, VLANS, VRFS, install, weft_has
from comparison import Figure
from harness import Lab, wait_until
from tenant_leaf import call_leaf, leaf_topology

ROUNDS = 1
SIDES = ("weft",)
ENDPOINTS = 1_000_000


def measure(kind, backend):
    with Lab(leaf_topology(kind, VLANS, VRFS, "large"), backend) as lab, \
            wait_until(lambda: call_leaf(lab.feeder)) as session:
        seconds = install(lab, session, weft_has, ENDPOINTS)
        time.sleep(QUIET_SECONDS)
        maps = memory.bpf_maps(lab.leaf)
        return {
            Figure(f"{ENDPOINTS:,} endpoints: until installed", "s"): seconds,
            Figure("The leaf's processes (PSS) and eBPF maps", "MB", most=600):
                memory.proportional_set_size(lab.leaf) + maps,
            **{Figure(f"Of that, {program}", "MB"): memory.proportional_set_size(lab.leaf, program)
               for program in ("bgpd", "fwdd")},
            Figure("Of that, the maps", "MB"): maps,
        }
