"""How the time of `weft check` grows with a file. FRR has no counterpart.

A leaf has 4,000 VLANs with their VNIs and 128 trunks. A second file has ten times those lines;
since VLANs end at 4,094, it makes them up with further VNIs.
"""

import resource
import subprocess

from comparison import Figure
from harness import WEFT

ROUNDS = 7
SIDES = ("weft",)
CHECK = Figure("`weft check` of 4,000 VLANs with VNIs and 128 trunks", "ms", most=1000)
GROWTH = Figure("Ten times the lines, over that time", "times", most=13)


def leaf(vlans, vnis, ports):
    lines = []
    for vlan in range(1, vlans + 1):
        lines += [f"vlan {vlan}", f"  vn-segment {10000 + vlan}"]
    for port in range(1, ports + 1):
        lines += [f"interface Ethernet1/{port}", "  switchport mode trunk",
                  f"  switchport trunk allowed vlan 1-{vlans}", "  no shutdown"]
    lines.append("interface nve1")
    for vni in range(10001, 10001 + vnis):
        lines += [f"  member vni {vni}", "    ingress-replication protocol bgp"]
    lines.append("evpn")
    for vni in range(10001, 10001 + vnis):
        lines += [f"  vni {vni} l2", "    rd auto", "    route-target both auto"]
    return lines


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def processor_seconds(lines):
    before = children_seconds()
    subprocess.run([WEFT, "check", "-"], input="\n".join(lines), text=True, check=True)
    return children_seconds() - before


def measure(kind, backend):
    seconds = processor_seconds(leaf(4000, 4000, 128))
    return {CHECK: seconds * 1e3, GROWTH: processor_seconds(leaf(4000, 54400, 1280)) / seconds}
