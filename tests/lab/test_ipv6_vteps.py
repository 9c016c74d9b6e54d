"""EVPN between VTEPs on IPv6: Weft with Weft, and with Linux's device, for which GoBGP speaks."""

import itertools
import random

import pytest

from harness import SOURCE, Topology, wait_until
from harness.speakers import start_gobgp
from harness.stream import transfer

EXAMPLE = SOURCE / "etc/labs/evpn-ipv6"
H1, LINUX = "02:00:00:00:0a:01", "02:00:00:00:0a:02"
FAR_HOST = ["192.168.10.2", "fd00:10::2"]
ROUTED_HOST = ["192.168.22.2", "fd00:22::2"]
CHECKSUMS = ["udp.check_checksum:TRUE"]
PATH = "rd 10.0.1.2:10 rt 65000:10010 encap vxlan nexthop fd00:1::2"


@pytest.fixture(scope="module")
def example(start_shared_lab, backend):
    lab = start_shared_lab(EXAMPLE / "evpn-ipv6.clab.yml", backend)
    for sender, address in itertools.chain(itertools.product([lab.h1], FAR_HOST),
                                           itertools.product([lab.r1], ROUTED_HOST)):
        wait_until(lambda: sender.ping(address, timeout=0.3))
    wait_until(lambda: all(leaf.show("mac address-table count")["remote"] for leaf in lab.switches))
    return lab


def test_the_example_bridges_and_routes_tcp_on_the_chosen_path(example):
    data = random.Random(1).randbytes(4 << 20)
    before = example.leaf1.show("forwarding drops")[example.backend]
    for sender, receiver, addresses in [(example.h1, example.h2, FAR_HOST),
                                        (example.r1, example.r2, ROUTED_HOST)]:
        for address in addresses:
            whole = transfer(sender, receiver, address, data) == data
            assert whole, f"to {address}"
    after = example.leaf1.show("forwarding drops")[example.backend]
    assert after["forwarded"] - before["forwarded"] > 200
    assert after["handed_over"] - before["handed_over"] < 100


def test_a_routed_packets_checksum_allows_for_its_new_ttl(example):
    example.leaf1.configure("interface nve1", "ipv6 udp-checksum")
    example.leaf1.show("nve vni")  # fwdd answers once its tables are settled.
    with example.leaf1.capture("eth1", "udp port 4789", "out") as capture:
        assert all(example.r1.ping(address, timeout=10) for address in ROUTED_HOST)
        statuses = capture.wait_for(2, "vxlan.vni == 50001", "udp.checksum.status",
                                    preferences=CHECKSUMS)
    assert set(statuses) == {("1",)}


@pytest.fixture(scope="module")
def lab(start_shared_lab, backend):
    """The example's leaf1, with checksums, and Linux in the place of leaf2 and h2."""
    topology = Topology()
    topology.weft("leaf1", (EXAMPLE / "leaf1.conf").read_text().replace("no ipv6 udp-checksum", ""))
    router_id = "10.0.1.2/32"
    topology.host("linux", router_id, "fd00:9::2/64", commands=[
        "ip address add fd00:1::2/128 dev lo nodad",
        "ip route add fd00:1::1/128 via fd00:9::1",
        f"ip link add vxlan0 address {LINUX} up type vxlan id 10010 local fd00:1::2 dstport 4789 "
        "nolearning",
        "bridge fdb append 00:00:00:00:00:00 dev vxlan0 dst fd00:1::1",
        "ip address add 192.168.10.2/24 dev vxlan0",
        "ip address add fd00:10::2/64 dev vxlan0 nodad"])
    topology.host("h1", "192.168.10.1/24", "fd00:10::1/64", mac=H1)
    topology.link("leaf1:eth1", "linux:eth1", 1570)
    topology.link("h1:eth1", "leaf1:eth11")
    for plan in topology.nodes.values():
        plan.settings["sysctls"] = {"net.ipv6.conf.default.accept_dad": 0}
    lab = start_shared_lab(topology, backend)
    start_gobgp(lab.linux, 65000, [{
        "config": {"neighbor-address": "fd00:1::1", "peer-as": 65000},
        "transport": {"config": {"local-address": "fd00:1::2"}},
        "timers": {"config": {"connect-retry": 1, "idle-hold-time-after-reset": 1}},
        "afi-safis": [{"config": {"afi-safi-name": "l2vpn-evpn"}}]}])
    wait_until(lambda: route_of(lab, "[type:multicast]"), "the session")
    gobgp(lab, f"add multicast fd00:1::2 etag 0 {PATH} pmsi ingress-repl 10010 fd00:1::2")
    gobgp(lab, f"add macadv {LINUX} 0.0.0.0 etag 0 label 10010 {PATH}")
    wait_until(lambda: lab.leaf1.show(f"mac address-table address {LINUX}")["macs"])
    for address in FAR_HOST:
        wait_until(lambda: lab.h1.ping(address, timeout=0.3))
    return lab


def gobgp(lab, words=""):
    return lab.linux.run(f"gobgp global rib -a evpn {words}")


def route_of(lab, text):
    return next((line for line in gobgp(lab).splitlines() if text in line), "")


def test_both_ends_read_types_2_and_3(lab):
    assert " fd00:1::1 " in wait_until(lambda: route_of(lab, f"mac:{H1}"))
    assert "tunnel-id: fd00:1::1" in route_of(lab, "[etag:0][ip:fd00:1::1]")
    assert lab.leaf1.show(f"mac address-table address {LINUX}")["macs"][0]["vtep"] == "fd00:1::2"
    assert lab.leaf1.show("nve vni")["vnis"][0]["flood_peers"] == ["fd00:1::2"]


def test_tshark_finds_full_sized_packets_and_their_checksums_sound(lab):
    """With no offload, the port finishes what the sender has left undone, as a real one would."""
    lab.leaf1.run("ethtool -K eth1 tx off")
    with lab.linux.capture("eth1", "udp port 4789", "in") as capture:
        assert lab.h1.ping(FAR_HOST[0], size=1472, timeout=10)
        assert lab.h1.ping(FAR_HOST[1], size=1452, timeout=10)
        for address in FAR_HOST:
            assert transfer(lab.h1, lab.linux, address, b"odd" * 9999) == b"odd" * 9999
        packets = capture.wait_for(41, "vxlan", "ipv6.src", "vxlan.vni", "udp.checksum.status",
                                   preferences=CHECKSUMS)
    assert capture.malformed() == []
    assert {(source.split(",")[0], *rest) for source, *rest in packets} == \
        {("fd00:1::1", "10010", "1")}
    assert "Udp6InCsumErrors" not in lab.linux.run("nstat -as")


def test_routes_wait_for_the_vteps_address_and_follow_it(lab):
    lab.leaf1.configure("interface loopback1", "interface nve1", "source-interface loopback1")
    wait_until(lambda: not route_of(lab, "10.0.1.1:"))
    lab.leaf1.configure("interface loopback1", "ipv6 address fd00:1::11/128")
    assert " fd00:1::11 " in wait_until(lambda: route_of(lab, "[etag:0][ip:fd00:1::11]"))
    assert " fd00:1::11 " in wait_until(lambda: route_of(lab, f"mac:{H1}"))
