"""How fast a listener's reports become trees across the fabric, in the example lab of tenant
multicast. Each takes IGMP at one leaf, a type 7 route by the reflector, and PIM at another leaf.
"""

import ipaddress
import socket
import statistics
import struct
import time

from comparison import Figure
from harness import SOURCE, Lab, wait_until
from multicast import GroupStream, mroute

ROUNDS = 3
SIDES = ("weft",)
JOINS, TREES, RECORDS_IN_A_REPORT = 9, 32000, 100
ALLOW_NEW_SOURCES, SO_TIMESTAMP, ETH_P_IP = 5, 29, 0x0800
RATE = 4000

JOIN = Figure("From a report to a running stream from another leaf", "ms", most=50)
BUILD = Figure(f"{TREES:,} (S,G) trees across the fabric", "s", most=5)


def report(groups, source):
    records = b"".join(struct.pack("!BBH", ALLOW_NEW_SOURCES, 0, 1) + socket.inet_aton(group)
                       + socket.inet_aton(source) for group in groups)
    body = struct.pack("!HH", 0, len(groups)) + records
    total = 0x2200 + sum(struct.unpack(f"!{len(body) // 2}H", body))
    return struct.pack("!HH", 0x2200, -total % 0xffff) + body


def send_reports(host, messages):
    with host.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_IGMP) as raw:
        raw.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(host.address))
        began = time.time()
        for message in messages:
            raw.sendto(message, ("224.0.0.22", 0))
            time.sleep(0.001)
    return began


def time_join(lab, group):
    """The stream has a listener at its own leaf, and so far none at any other."""
    with GroupStream(lab.s1, lab.r3, group, lab.s1.address, rate=RATE), \
            lab.r2.socket(socket.AF_PACKET, socket.SOCK_DGRAM) as link:
        link.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMP, 1)
        link.settimeout(10)
        link.bind(("eth1", ETH_P_IP))
        began = send_reports(lab.r2, [report([group], lab.s1.address)])
        while True:
            packet, ((_, _, stamp),), _, _ = link.recvmsg(20, 64)
            seconds, microseconds = struct.unpack("@ll", stamp)
            if packet[16:20] == socket.inet_aton(group):
                return seconds + microseconds / 1e6 - began


def installed(leaf):
    return next(table["used"] for table in leaf.show("forwarding tables")["tables"]
                if table["name"] == "mroute")


def time_build(lab):
    groups = [str(ipaddress.ip_address("232.2.0.0") + number) for number in range(TREES)]
    messages = [report(groups[first:first + RECORDS_IN_A_REPORT], lab.s1.address)
                for first in range(0, TREES, RECORDS_IN_A_REPORT)]
    wanted = {leaf: installed(leaf) + TREES for leaf in (lab.leaf1, lab.leaf2)}
    began = send_reports(lab.r2, messages)
    wait_until(lambda: all(installed(leaf) >= count for leaf, count in wanted.items()))
    return time.time() - began


def measure(_, backend):
    with Lab(SOURCE / "etc/labs/tenant-multicast/tenant-multicast.clab.yml", backend) as lab:
        wait_until(lambda: mroute(lab.leaf2, "239.10.1.1", "10.0.1.1")["on_source_tree"]
                   and lab.s1.ping(lab.r2))
        joins = [time_join(lab, f"232.1.0.{number}") for number in range(JOINS)]
        return {JOIN: statistics.median(joins) * 1e3, BUILD: time_build(lab)}
