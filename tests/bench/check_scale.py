"""How the time of `weft check` grows with a file: python3 check_scale.py PATH_OF_WEFT

A leaf has a tenth of, and then all of, 4,000 VLANs with their VNIs and 128 trunks. The last file
has ten times those lines again; since VLANs end at 4,094, it makes them up with further VNIs.
"""

import resource
import statistics
import subprocess
import sys

ROUNDS = 9
SIZES = [(400, 400, 13), (4000, 4000, 128), (4000, 54400, 1280)]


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


def processor_seconds(weft, lines):
    before = children_seconds()
    subprocess.run([weft, "check", "-"], input="\n".join(lines), text=True, check=True)
    return children_seconds() - before


def main(weft):
    print(f"| VLANs | VNIs | Ports | Lines | Processor time, median of {ROUNDS} |")
    print("|---|---|---|---|---|")
    for size in SIZES:
        lines = leaf(*size)
        seconds = statistics.median(processor_seconds(weft, lines) for _ in range(ROUNDS))
        print("| {:,} | {:,} | {:,} | {:,} | {:,.0f} ms |".format(*size, len(lines), seconds * 1e3))


if __name__ == "__main__":
    main(sys.argv[1])
