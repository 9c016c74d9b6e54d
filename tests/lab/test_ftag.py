"""Floods and multicast along the FTAG trees of the example COOP fabric.

The tests share a lab, and the last three each leave it with a link or a root fewer.
"""

import contextlib
import re
import socket

import pytest

from harness import SOURCE, Stream, wait_until
from multicast import GroupStream, aim

LEAF1 = "10.0.1.1"
GROUPS = [f"225.0.113.{160 + tree}" for tree in range(4)]  # Of VNI 10010.
FLOWS = 64
TENANT = """
    tenant shop
      vrf blue enforced
      filter stream
        entry udp
        entry igmp
      contract watch
        subject all
          filter stream
          action permit
      epg channels
        class-id 300
        match multicast-group 239.2.0.0/16
        provide watch
      epg viewers
        class-id 100
        match vlan 10
        consume watch"""


class BroadcastStream(Stream):
    def __init__(self, sender, receiver):
        super().__init__(sender, receiver, "10.1.10.255", rate=800, flows=16)
        for each in self._sources:
            each.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)


def trees(switch):
    return {tree["ftag"]: (tree["root"], tree["state"],
                           [branch["interface"] for branch in tree["branches"] if branch["vteps"]])
            for tree in switch.show("isis ftag")["trees"]}


def outer_destinations(recording):
    """Without tshark, which is too slow to poll with. 58 bytes of headers follow each."""
    return sorted({socket.inet_ntoa(match[1])
                   for match in re.finditer(b"(.{4}).{58}flood", recording, re.DOTALL)})


def flood(lab, node="leaf1", devices=("eth1", "eth2"), direction="out"):
    """Broadcast a datagram in each of many flows. Returns the outer destinations on each device."""
    with contextlib.ExitStack() as stack:
        captures = [stack.enter_context(lab[node].capture(device, "udp port 4789", direction))
                    for device in devices]
        source, sink = (stack.enter_context(host.socket()) for host in (lab.client, lab.spare))
        source.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        sink.bind(("", 5000 + FLOWS))
        sink.settimeout(30)
        for port in range(5000, 5001 + FLOWS):
            source.sendto(b"flood", ("10.1.10.255", port))
        sink.recv(1)
        wait_until(lambda: sum(each.path.read_bytes().count(b"flood") for each in captures) > FLOWS)
    return [outer_destinations(capture.path.read_bytes()) for capture in captures]


@contextlib.contextmanager
def streams(lab):
    with BroadcastStream(lab.client, lab.peer) as one, \
            BroadcastStream(lab.client, lab.spare) as other:
        yield one, other


def assert_exactly_once(*each):
    assert [(stream.lost, stream.duplicates) for stream in each] == [(0, 0)] * len(each)


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    lab = start_shared_lab(SOURCE / "etc/labs/coop/coop.clab.yml")
    for leaf in lab.leaf1, lab.leaf2, lab.leaf3:
        wait_until(lambda: sum(peer["up"] for peer in leaf.show("nve peers")["peers"]) == 3)
    wait_until(lambda: flood(lab) == [GROUPS[0::2], GROUPS[1::2]])
    return lab


def test_a_flood_leaves_once_and_reaches_each_leaf_once(lab):
    assert trees(lab.leaf1) == {
        tree: (f"spine{spine}", "active", [f"Ethernet1/{spine}"])
        for tree, spine in enumerate([1, 2, 1, 2])}
    with lab.leaf1.capture("eth1", "udp port 4789", "out") as sent, \
            lab.leaf3.capture("eth1", "udp port 4789", "in") as arrived, streams(lab) as both, \
            GroupStream(lab.client, lab.spare, "239.1.1.1") as group, \
            GroupStream(lab.peer, lab.client, "ff0e::1:1") as group6:
        assert flood(lab) == [GROUPS[0::2], GROUPS[1::2]]
    assert_exactly_once(*both, group, group6)
    for capture, ttl in (sent, 64), (arrived, 63):
        assert set(capture.fields("ip.dst == 10.1.10.255", "eth.dst", "ip.src", "ip.dst", "ip.ttl",
                                  "ip.checksum.status", "vxlan.vni",
                                  preferences=["ip.check_checksum:TRUE"])) == {
            (f"01:00:5e:00:71:a{tree},ff:ff:ff:ff:ff:ff", f"{LEAF1},10.1.10.11",
             f"{GROUPS[tree]},10.1.10.255", f"{ttl},64", "1,1", "10010") for tree in (0, 2)}


def test_contracts_judge_the_sender_first_and_each_port_last(lab):
    group, leaves = "239.2.2.2", (lab.leaf1, lab.leaf2, lab.leaf3)
    for leaf in leaves:
        leaf.configure(TENANT)
    lab.leaf3.configure("tenant shop", "epg guests", "class-id 150", "match interface Ethernet1/11")
    with lab.spare.capture("eth1", f"dst host {group}", "in") as guest, \
            lab.leaf3.capture("any", "udp port 4789") as fabric, lab.spare.socket() as source:
        aim(source, lab.spare, group).sendto(b"forbidden", (group, 4000))
        with GroupStream(lab.client, lab.peer, group) as stream:
            pass
    assert_exactly_once(stream)
    ((addresses, tag),) = set(fabric.fields(f"udp && ip.dst == {group}", "ip.dst", "vxlan.gbp"))
    assert addresses.split(",")[0] in GROUPS and tag == "100"
    assert guest.count("udp") == 0
    for leaf in leaves:
        leaf.configure("no tenant shop")


def test_a_leaf_without_a_direct_link_is_reached_through_another(lab):
    with lab.leaf1.capture("eth1", "isis") as lsps, streams(lab) as both:
        lab.leaf3.link_down("eth1")
        wait_until(lambda: trees(lab.leaf3)[0] == ("spine1", "active", ["Ethernet1/2"]))
    assert [stream.duplicates for stream in both] == [0, 0]
    assert lsps.count("isis.lsp.clv.type == 250") > 0 and lsps.malformed() == []
    wait_until(lambda: flood(lab, "leaf3", ["eth2"], "in") == [GROUPS])
    with streams(lab) as both:
        pass
    assert_exactly_once(*both)


def test_floods_avoid_the_trees_of_a_root_that_is_gone(lab):
    with streams(lab) as both:
        for device in "eth1", "eth2":
            lab.spine1.link_down(device)
        wait_until(lambda: trees(lab.leaf3)[0] == ("spine1", "root-gone", []))
    assert [stream.duplicates for stream in both] == [0, 0]
    wait_until(lambda: flood(lab, devices=["eth2"]) == [GROUPS[1::2]])
    with streams(lab) as both:
        lab.spine2.crash("isisd")
        wait_until(lambda: trees(lab.spine2)[1][1] == "active")
    assert_exactly_once(*both)


def test_with_no_root_a_copy_goes_to_each_vtep(lab):
    lab.spine2.configure("router isis FABRIC", "no ftag root")
    wait_until(lambda: 1 not in trees(lab.leaf1))
    assert flood(lab, devices=["eth2"]) == [["10.0.1.2", "10.0.1.3"]]
    with streams(lab) as both:
        lab.spine2.configure("router isis FABRIC", "ftag root 3")
        wait_until(lambda: flood(lab, devices=["eth2"]) == [[GROUPS[3]]])
    assert_exactly_once(*both)
