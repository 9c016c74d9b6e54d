"""The traffic that is lost when a link keeps its carrier but drops everything."""

import time

import traffic
from comparison import Figure
from harness import Lab, evpn_fabric, wait_for_fabric, wait_until

ROUNDS = 5
QUIET_SECONDS = 3

GAP = Figure("Gap on a silent loss, with BFD at 50 ms × 3", "ms", most=200)

BFD = {
    "weft": """
        feature bfd
        interface Ethernet1/{port}
          bfd interval 50 min_rx 50 multiplier 3
          isis bfd""",
    "frr": """
        bfd
         profile FAST
          receive-interval 50
          transmit-interval 50
          detect-multiplier 3
        interface eth{port}
         isis bfd
         isis bfd profile FAST""",
}


def sessions_up(switch, kind):
    if kind == "frr":
        return sum(peer["status"] == "up" for peer in switch.show("bfd peers"))
    return sum(each["verdict"] == "up" for each in switch.show("bfd neighbors")["sessions"])


def measure(kind, backend):
    topology = evpn_fabric(spines=[kind] * 2, leaves=[kind] * 2)
    for name in ("spine1", "spine2", "leaf1", "leaf2"):
        for port in (1, 2):
            topology[name].add_config(BFD[kind].format(port=port))
    for spine in (1, 2):
        topology.splice(f"leaf2:eth{spine}", f"wire{spine}")
    with Lab(topology, backend) as lab:
        wait_for_fabric(lab)
        wait_until(lambda: all(sessions_up(switch, kind) == 2 for switch in lab.switches))
        time.sleep(QUIET_SECONDS)
        seconds = traffic.gap([(lab.h1, lab.h2)], watch_seconds=2,
                              event=lambda: lab[f"wire{traffic.busiest_spine(lab)}"].cut())
        return {GAP: seconds * 1e3}
