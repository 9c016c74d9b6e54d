"""Edge ports that take VLAN tags, VXLAN and NVGRE, against Linux's own devices.

The tests share the example lab, and the last ones change it for good.
"""

import contextlib
import os
import socket
import struct

import pytest

from harness import SOURCE, Stream, wait_until
from harness.stream import transfer

LEAF1, LEAF2 = "10.0.1.1", "10.0.1.2"
GATEWAY, VXLAN_HOST, NVGRE_HOST = "192.168.99.1", "192.168.99.11", "192.168.99.12"
ADDRESSES = {"vxlan": ("10.1.10.11", "fd00:10::11"), "vm": ("10.1.20.11", "fd00:20::11"),
             "server": ("10.1.10.12", "fd00:10::12")}
TENANT, VM, SERVER = (addresses[0] for addresses in ADDRESSES.values())
MARKER = 0x88b5
SENDER, BROADCAST = "02:00:00:00:55:55", "ff:ff:ff:ff:ff:ff"


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    lab = start_shared_lab(SOURCE / "etc/labs/encapsulations/encapsulations.clab.yml")
    for one, other in ("vxlan", "server"), ("server", "vm"), ("vm", "vxlan"):
        for address in ADDRESSES[other]:
            wait_until(lambda: lab[one].ping(address, timeout=0.2))
    return lab


def drops(switch):
    return {row["reason"]: row["count"] for row in switch.show("forwarding drops")["drops"]}


def mappings(switch):
    return [(row["encapsulation"], row["id"], row["vlan"], row["fabric_vni"], row["state"])
            for row in switch.show("vlan mapping")["mappings"]]


def marked(word, tag=None, source=SENDER, destination=BROADCAST, size=46):
    addresses = bytes.fromhex(f"{destination}{source}".replace(":", ""))
    return addresses + (struct.pack("!HH", 0x8100, tag) if tag else b"") + \
        struct.pack("!H", MARKER) + word.encode().ljust(size)


def send_vxlan(lab, frame, vni=5010, first_word=0x08000000, source=VXLAN_HOST):
    with lab.vxlan.socket() as sender:
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_TRANSPARENT, 1)
        sender.bind((source, 0))
        sender.sendto(struct.pack("!II", first_word, vni << 8) + frame, (GATEWAY, 4789))


def send_gre(lab, frame, key, flags=0x2000):
    with lab.vxlan.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_GRE) as sender:
        sender.sendto(struct.pack("!HHI", flags, 0x6558, key) + frame, (GATEWAY, 0))


@contextlib.contextmanager
def only_the_last_reaches(host):
    """Of the marked frames that are sent inside it, one arrives: the one that says "last"."""
    with host.capture("eth1", "", "in") as capture:
        yield
        wait_until(lambda: b"last" in capture.path.read_bytes())
    assert capture.count(f"eth.type == {MARKER} || vlan") == 1


def test_each_is_normalised_to_the_fabrics_vxlan_and_back(lab):
    assert mappings(lab.leaf1) == [("vxlan", 5010, 10, 10010, "up"),
                                   ("nvgre", 6020, 20, 10020, "up")]
    with lab.leaf1.capture("eth11") as vxlan, lab.leaf1.capture("eth12") as nvgre, \
            lab.leaf2.capture("eth1") as fabric:
        assert lab.vxlan.ping(SERVER, size=1472) and lab.vm.ping(SERVER, size=1472)
        wait_until(lambda: [each.count("icmp") for each in (fabric, vxlan, nvgre)] == [4, 2, 2])
    assert vxlan.fields("icmp", "ip.src", "vxlan.vni") == [
        (f"{VXLAN_HOST},{TENANT}", "5010"), (f"{GATEWAY},{SERVER}", "5010")]
    assert nvgre.fields("icmp", "ip.src", "vlan.id", "gre.flags_and_version", "gre.key") == [
        (f"{NVGRE_HOST},{VM}", "99", "0x2000", "0x00178400"),
        (f"{GATEWAY},{SERVER}", "99", "0x2000", "0x00178400")]
    assert fabric.fields("icmp", "ip.src", "vxlan.vni") == [
        (f"{LEAF1},{TENANT}", "10010"), (f"{LEAF2},{SERVER}", "10010"),
        (f"{LEAF1},{VM}", "50001"), (f"{LEAF2},{SERVER}", "50001")]
    assert vxlan.malformed() == nvgre.malformed() == []
    (claim,) = lab.spine1.show(f"coop database address {VM}")["claims"]
    assert claim["vtep"] == LEAF1


@pytest.mark.parametrize("one, other", [("vxlan", "server"), ("vm", "server"), ("vxlan", "vm")])
def test_streams_and_tcp_cross_both_ways(lab, one, other):
    ways = [(lab[sender], lab[receiver], address)
            for sender, receiver in ((one, other), (other, one)) for address in ADDRESSES[receiver]]
    with contextlib.ExitStack() as stack:
        streams = [stack.enter_context(Stream(*way, rate=200, flows=1)) for way in ways]
    assert [(stream.lost, stream.duplicates) for stream in streams] == [(0, 0)] * len(ways)
    data = os.urandom(1 << 18)
    for way in ways:
        assert transfer(*way, data) == data


def test_what_the_port_does_not_map_is_dropped_and_counted(lab):
    before = drops(lab.leaf1)
    with only_the_last_reaches(lab.server):
        send_vxlan(lab, marked("the fabric's VNI"), vni=10010)
        send_gre(lab, marked("another port's subnet"), 6020 << 8)
        send_vxlan(lab, marked("another host"), source=NVGRE_HOST)
        send_vxlan(lab, marked("no VNI"), first_word=0)
        send_gre(lab, marked("a checksum for a key"), 6020 << 8, flags=0x8000)
        send_vxlan(lab, marked("in fragments", size=2000))
        send_vxlan(lab, marked("nested", tag=10))
        lab.vxlan.send_frames("eth1", marked("the VLAN's own tag", tag=10))
        send_vxlan(lab, marked("last"))
    after = drops(lab.leaf1)
    expected = {"unknown-vni": 2, "unknown-vtep": 1, "malformed": 2, "vxlan-fragment": 1,
                "nested-tag": 1, "unknown-vlan": 1}
    assert {reason: after[reason] - before.get(reason, 0) for reason in expected} == expected


def test_nvgre_may_have_any_flow_id(lab):
    lab.leaf1.configure("interface Ethernet1/11", "switchport trunk allowed vlan add 20",
                        "switchport nvgre mapping 7000 20")
    with only_the_last_reaches(lab.vm):
        send_gre(lab, marked("last"), 7000 << 8 | 0x5a)
    lab.leaf1.configure("interface Ethernet1/11", "switchport trunk allowed vlan remove 20",
                        "no switchport nvgre mapping 7000")


def test_contracts_hold_and_the_host_cannot_choose_its_class(lab):
    for leaf in lab.leaf1, lab.leaf2:
        leaf.configure("tenant shop", "vrf blue enforced",
                       "epg ten", "class-id 100", "match vlan 10", "exit",
                       "epg twenty", "class-id 200", "match vlan 20")
    assert not lab.vm.ping(SERVER, timeout=0.3) and not lab.vxlan.ping(VM, timeout=0.3)
    with lab.leaf2.capture("eth1", "", "in") as fabric, only_the_last_reaches(lab.server):
        send_vxlan(lab, marked("last"), first_word=0x88080000 | 200)
    assert fabric.fields(f"eth.type == {MARKER}", "vxlan.vni", "vxlan.gbp") == [("10010", "100")]
    for leaf in lab.leaf1, lab.leaf2:
        leaf.configure("no tenant shop")


def test_the_tunnels_run_over_ipv6(lab):
    for port in 11, 12:
        lab.leaf1.configure(f"interface Ethernet1/{port}",
                            f"switchport tunnel destination fd00:99::{port} vlan 99")
    mac = lab.vxlan.mac("tenant")
    lab.vxlan.run("ip -batch -", input=f"""
        address add fd00:99::11/64 dev eth1 nodad
        link delete tenant
        link add tenant up address {mac} type vxlan id 5010 remote fd00:99::1 dstport 4789
        address add {TENANT}/24 dev tenant
        route replace default via 10.1.10.1""")
    lab.nvgre.run("ip -batch -", input=f"""
        address add fd00:99::12/64 dev outer nodad
        link delete tunnel
        link add tunnel up master tenant type ip6gretap local fd00:99::12 remote fd00:99::1 \
            key {6020 << 8} encaplimit none""")
    wait_until(lambda: lab.vxlan.ping(SERVER, timeout=0.2) and lab.vm.ping(TENANT, timeout=0.2))


def test_a_tag_stands_for_a_vlan_and_a_label_can_go(lab):
    lab.leaf1.configure("interface Ethernet1/11", "no switchport vxlan mapping 5010",
                        "switchport vlan mapping 110 10",
                        "interface Ethernet1/12", "no switchport tunnel destination")
    assert mappings(lab.leaf1) == [("vlan", 110, 10, 10010, "up"),
                                   ("nvgre", 6020, 20, 10020, "no-tunnel")]
    assert not lab.vxlan.ping(SERVER, timeout=0.3) and not lab.vm.ping(SERVER, timeout=0.3)
    with only_the_last_reaches(lab.server):
        lab.vxlan.send_frames("eth1", marked("the VLAN's own tag", tag=10), marked("last", tag=110))
    with lab.vxlan.capture("eth1", "", "in") as capture:
        lab.server.send_frames("eth1", marked("back", source=lab.server.mac(), destination=SENDER))
        tags = wait_until(lambda: capture.fields(f"vlan.etype == {MARKER}", "vlan.id"))
    assert tags == [("110",)]
