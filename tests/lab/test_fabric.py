"""Whole EVPN fabrics, on each back end: leaf3 is FRR, and the spines are ours or FRR."""

import itertools
import random
import socket

import pytest

from harness import Stream, evpn_fabric, wait_for_fabric, wait_until
from harness.fabric import paths
from harness.stream import transfer

ROAMER_ADDRESS = "192.168.10.99"
ROAMER_MAC = "02:00:00:00:0a:99"
JUMBO_MTU = 9000


def add_roamer(topology):
    """A host with a link to each leaf, of which it uses one at a time."""
    topology.host("roamer", sysctls={"net.ipv4.conf.all.arp_ignore": 1,
                                     "net.ipv6.conf.default.disable_ipv6": 1})
    for leaf in (1, 2, 3):
        topology.link(f"roamer:eth{leaf}", f"leaf{leaf}:eth12", JUMBO_MTU)
        topology["roamer"].commands.append(f"ip link set eth{leaf} down address {ROAMER_MAC}")
    for leaf in ("leaf1", "leaf2"):
        topology[leaf].add_config("l2rib dup-host-mac-detection 100 180")
        topology[leaf].add_config("interface Ethernet1/12\n  switchport access vlan 10")
    topology["leaf3"].commands.append("ip link set eth12 master br10")


@pytest.fixture(scope="module", params=["weft-spines", "frr-spines"])
def shared_fabric(request, backend, start_shared_lab):
    spine = request.param.split("-")[0]
    topology = evpn_fabric([spine, spine], ["weft", "weft", "frr"], host_mtu=JUMBO_MTU)
    add_roamer(topology)
    lab = start_shared_lab(topology, backend)
    yield lab
    lab.close()


@pytest.fixture
def lab(shared_fabric):
    """The fabric at rest, whatever the test before did to it."""
    return wait_for_fabric(shared_fabric)


def host_pairs(lab):
    return itertools.permutations([lab.h1, lab.h2, lab.h3], 2)


def test_the_tables_show_why_hosts_reach_each_other(lab):
    leaf = lab.leaf1
    assert leaf.show("forwarding tables")["backend"] == lab.backend
    assert {(row["hostname"], row["state"]) for row in leaf.show("isis adjacency")["adjacencies"]} \
        == {("spine1", "up"), ("spine2", "up")}
    wait_until(lambda: [row["state"] for row in leaf.show("bgp l2vpn evpn summary")["neighbors"]]
               == ["established"] * 2)
    assert [row["address"] for row in leaf.show("nve peers")["peers"]] == ["10.0.1.2", "10.0.1.3"]
    wait_until(lambda: location(leaf, "0200.0000.0a02") == "10.0.1.2")
    wait_until(lambda: location(leaf, "0200.0000.0a03") == "10.0.1.3")
    assert location(leaf, "0200.0000.0a01") == "Ethernet1/11"
    wait_until(lambda: lab.leaf3.show("evpn mac vni 10010")["macs"]["02:00:00:00:0a:01"]
               ["remoteVtep"] == "10.0.1.1")
    for switch in lab.weft_switches:
        assert switch.show("faults")["faults"] == []


def location(leaf, mac):
    """The VTEP behind which a MAC lies, or else its port."""
    rows = {row["mac"]: row for row in leaf.show("mac address-table")["macs"]}
    return rows[mac]["vtep"] or rows[mac]["interface"]


@pytest.mark.parametrize("offloads", ["off", "on"])
def test_tcp_udp_and_jumbo_frames_arrive_whole(lab, offloads):
    data = random.Random(1).randbytes(2 << 20)
    for host in (lab.h1, lab.h2, lab.h3):
        host.run(f"ethtool -K eth1 tx {offloads} tso {offloads} gso {offloads}")
    for sender, receiver in host_pairs(lab):
        assert sender.ping(receiver, size=JUMBO_MTU - 28, timeout=10)
        for address in (receiver.address, receiver.address6):
            assert transfer(sender, receiver, address, data) == data
        with Stream(sender, receiver, size=1400, flows=4) as stream:
            pass
        assert (stream.lost, stream.duplicates) == (0, 0)


@pytest.mark.parametrize("sender", ["h1", "h3"])
def test_a_broadcast_reaches_each_other_host_once(lab, sender):
    frames = [b"\xff" * 6 + bytes.fromhex(lab[sender].mac().replace(":", "") + "88b5")
              + bytes([number]) * 46 for number in range(20)]
    listeners = {name: lab[name].socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(0x88b5))
                 for name in ("h1", "h2", "h3")}
    lab[sender].send_frames("eth1", *frames)
    for name, listener in sorted(listeners.items(), key=lambda item: item[0] == sender):
        with listener:
            listener.settimeout(10)
            if name != sender:
                assert sorted(listener.recv(100) for _ in frames) == frames
            listener.settimeout(0.1)
            with pytest.raises(TimeoutError):
                listener.recv(100)


def test_flows_spread_over_both_spines(lab):
    with lab.leaf1.capture("eth1", "udp port 4789", "out") as one, \
            lab.leaf1.capture("eth2", "udp port 4789", "out") as other:
        with Stream(lab.h1, lab.h2, flows=32, rate=4000):
            pass
    flows = [set(capture.fields("udp.length == 72", "udp.srcport")) for capture in (one, other)]
    assert flows[0] and flows[1] and not flows[0] & flows[1]


@pytest.mark.parametrize("silently", [False, True], ids=["link-down", "link-stays-up"])
def test_traffic_follows_a_host_that_moves(lab, silently):
    roamer = lab.roamer
    for step, leaf in enumerate([1, 2, 3, 1]):
        roamer.run(f"ip address flush to {ROAMER_ADDRESS}")
        if not (step and silently):  # Otherwise the old leaf must hear of the move from BGP.
            roamer.run("sh -c 'for n in 1 2 3; do ip link set eth$n down; done'")
        roamer.run(f"ip address add {ROAMER_ADDRESS}/24 dev eth{leaf}")
        roamer.link_up(f"eth{leaf}")
        wait_until(lambda: roamer.ping(lab[f"h{leaf}"], timeout=0.3))
        for number in (1, 2):
            expected = "Ethernet1/12" if number == leaf else f"10.0.1.{leaf}"
            wait_until(lambda: location(lab[f"leaf{number}"], "0200.0000.0a99") == expected)
        for host in (lab.h1, lab.h2, lab.h3):
            wait_until(lambda: host.ping(ROAMER_ADDRESS, timeout=0.3))


@pytest.mark.parametrize("leaf", ["leaf1", "leaf2"], ids=["near", "far"])
def test_traffic_goes_round_a_failed_uplink(lab, leaf):
    with Stream(lab.h1, lab.h2, flows=16) as stream:
        lab[leaf].link_down("eth1")
        wait_until(lambda: paths(lab.leaf1, "10.0.1.2") == {"eth2"})
        stream.wait_until_flowing(5)
        lab[leaf].link_up("eth1")
        wait_until(lambda: paths(lab.leaf1, "10.0.1.2") == {"eth1", "eth2"})
    # No hold timer is involved: the shortest here is ten seconds.
    assert stream.duplicates == 0 and stream.longest_gap < 5


@pytest.mark.parametrize("daemon", ["isisd", "bgpd", "fwdd"])
def test_the_fabric_recovers_when_a_daemon_dies(lab, daemon):
    with Stream(lab.h1, lab.h3) as stream:
        lab.leaf1.crash(daemon)
        wait_for_fabric(lab)
    assert stream.duplicates == 0


def test_tshark_finds_nothing_malformed_in_what_we_send(lab):
    expected = {"isis.hello", "isis.lsp", "isis.csnp", "isis.psnp", "bgp-type-1",
                "evpn-type-2", "evpn-type-3", "vxlan"}
    lab.spine2.link_down("eth1")  # Everything must take the captured link.
    with lab.leaf1.capture("eth1", direction="out") as from_leaf, \
            lab.leaf1.capture("eth1", direction="in") as from_spine:
        lab.leaf1.stop()
        lab.leaf1.start()
        wait_until(lambda: lab.h1.ping(lab.h3, timeout=0.3))
        lab.spine2.link_up("eth1")
        wait_for_fabric(lab)
        wait_until(lambda: expected <= kinds_in(from_leaf), f"the leaf to send {expected}")
    assert from_leaf.malformed() == []
    if lab.spine1 in lab.weft_switches:
        assert {"isis.lsp", "evpn-type-2", "evpn-type-3"} <= kinds_in(from_spine)
        assert from_spine.malformed() == []


def kinds_in(capture):
    kinds = set()
    for layers, types, routes in capture.fields("eth", "frame.protocols", "bgp.type",
                                                "bgp.evpn.nlri.rt"):
        kinds |= set(layers.split(":"))
        kinds |= {f"bgp-type-{each}" for each in types.split(",")}
        kinds |= {f"evpn-type-{each}" for each in routes.split(",")}
    return kinds


def test_unnumbered_links_among_both_makes(start_lab, backend):
    topology = evpn_fabric(["weft", "frr"], ["weft", "frr"], unnumbered=True)
    lab = wait_for_fabric(start_lab(topology, backend))
    with Stream(lab.h1, lab.h2, flows=16) as stream:
        pass
    assert stream.duplicates == 0
