"""A `show` of a million routes, read slowly."""

import os
import re
import signal
import socket
import struct
import subprocess
from pathlib import Path

import pytest

from harness import Topology, holds_for, wait_until

ROUTES = 1_000_000
PER_UPDATE = 100
SHOW = "show bgp l2vpn evpn"
ROOM_KB = 4096  # The text of the table is over 100 MB.
OPEN, UPDATE, KEEPALIVE = 1, 2, 4
PEER = socket.inet_aton("10.1.1.2")


def message(kind, body=b""):
    return b"\xff" * 16 + struct.pack("!HB", 19 + len(body), kind) + body


def attribute(flags, kind, value):
    return struct.pack("!BBH", flags | 0x10, kind, len(value)) + value


def update(first):
    start = b"\x02\x21" + b"\x00\x01" + PEER + b"\x00\x01" + bytes(14) + b"\x30"
    routes = b"".join(start + (0x02 << 40 | number).to_bytes(6, "big") + b"\x00\x00\x27\x1a"
                      for number in range(first, first + PER_UPDATE))
    attributes = attribute(0x40, 1, b"\0") + attribute(0x40, 2, b"") \
        + attribute(0x40, 5, struct.pack("!I", 100)) \
        + attribute(0xc0, 16, struct.pack("!HHI", 2, 65000, 10010)) \
        + attribute(0x80, 14, b"\x00\x19\x46\x04" + PEER + b"\0" + routes)
    return message(UPDATE, struct.pack("!HH", 0, len(attributes)) + attributes)


@pytest.fixture(scope="module")
def switch(start_shared_lab):
    topology = Topology()
    topology.weft("s1", """
        feature bgp
        nv overlay evpn
        interface Ethernet1/1
          ip address 10.1.1.1/24
        router bgp 65000
          router-id 10.1.1.1
          address-family l2vpn evpn
            retain route-target all
          neighbor 10.1.1.2
            remote-as 65000
            address-family l2vpn evpn""")
    topology.host("peer", "10.1.1.2/24")
    topology.link("s1:eth1", "peer:eth1")
    lab = start_shared_lab(topology)
    wait_until(lambda: lab.peer.ping("10.1.1.1"))
    with lab.peer.socket(kind=socket.SOCK_STREAM) as session:
        session.connect(("10.1.1.1", 179))
        capabilities = b"\x02\x0c\x01\x04\x00\x19\x00\x46\x41\x04" + struct.pack("!I", 65000)
        session.sendall(message(OPEN, struct.pack("!BHH4sB", 4, 65000, 0, PEER, len(capabilities))
                                + capabilities) + message(KEEPALIVE))
        for first in range(0, ROUTES, PER_UPDATE):
            session.sendall(update(first))
        wait_until(lambda: routes_received(lab.s1) == ROUTES)
        lab.s1.session = session
        yield lab.s1


def routes_received(switch):
    return switch.show("bgp l2vpn evpn summary")["neighbors"][0]["prefixes_received"]


def peak_kb(pid):
    return int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1])


def start_reader(switch, command=SHOW):
    reader = switch.spawn(["weftsh", "-c", command], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert reader.stdout.read(1000)
    return reader


def test_a_reader_that_pauses_costs_no_memory_and_delays_nothing(switch):
    before = {pid: peak_kb(pid) for pid in map(switch.pid, ("weftd", "bgpd"))}
    reader = start_reader(switch, f"{SHOW} | include ]:")
    before[switch.pid("weftsh")] = peak_kb(switch.pid("weftsh"))
    switch.session.sendall(update(ROUTES))
    wait_until(lambda: routes_received(switch) == ROUTES + PER_UPDATE)
    switch.configure("vlan 7")
    holds_for(1, lambda: all(peak_kb(pid) < kb + ROOM_KB for pid, kb in before.items()))
    assert reader.poll() is None
    rows = sum(1 for _ in reader.stdout)
    assert reader.wait() == 0 and ROUTES - 20 < rows <= ROUTES + PER_UPDATE
    assert all(peak_kb(pid) < kb + ROOM_KB for pid, kb in list(before.items())[:2])


def test_an_answer_that_its_daemon_cannot_finish_is_a_failure(switch):
    reader = start_reader(switch)
    os.kill(switch.pid("bgpd"), signal.SIGKILL)
    errors = reader.communicate()[1]
    assert reader.returncode == 1 and "stopped before" in errors
