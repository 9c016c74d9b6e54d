"""The packet walks of Cisco's FabricPath white paper, in the example lab of its network."""

import shutil
import socket
import struct

import pytest

from harness import CoreWatch, Hop, SOURCE, holds_for, wait_for_fabricpath, wait_until
from multicast import join

SPINES, EDGES = (10, 20, 30, 40), (100, 200, 300)
A, B = bytes.fromhex("00000000000a"), bytes.fromhex("00000000000b")
BROADCAST, UNKNOWN_UNICAST = "ff:ff:ff:ff:ff:ff", "01:0f:ff:c1:01:c0"
AT_A, AT_B = "100.0.13", "300.0.29"
GROUP, GROUP_MAC = "239.17.17.17", "01:00:5e:11:11:11"
MARK = b"a packet walk"
SHORT_DELAYS = "fabricpath timers allocate-delay 1\nfabricpath timers linkup-delay 1\n"


@pytest.fixture(scope="module")
def lab(start_shared_lab, tmp_path_factory):
    files = shutil.copytree(SOURCE / "etc/labs/fabricpath", tmp_path_factory.mktemp("lab") / "etc",
                            copy_function=shutil.copyfile)
    for config in files.glob("*.conf"):  # The simulator holds the default delays to their 15 s.
        config.write_text(config.read_text() + SHORT_DELAYS)
    lab = start_shared_lab(files / "fabricpath.clab.yml", "ebpf")
    for host in lab.hosts:  # IPv6 would speak of its own accord, and multicast teaches.
        host.run("sysctl -w net.ipv6.conf.eth1.disable_ipv6=1")
    wait_for_fabricpath(lab, roots=(10, 40))
    return lab


def device(toward):
    return f"eth{str(toward)[0]}"


def tree_links(lab, ftag):
    """For each switch, its neighbours on a tree. They must all tell of the same tree."""
    links = {}
    for number in SPINES + EDGES:
        tree = lab[f"s{number}"].show("fabricpath multicast trees")["trees"][ftag - 1]
        others = EDGES if number in SPINES else SPINES
        links[number] = [others[int(branch["interface"][-1]) - 1] for branch in tree["branches"]]
    assert all(number in links[other] for number in links for other in links[number])
    assert sum(map(len, links.values())) == 2 * (len(links) - 1)
    return links


def down_the_tree(links, at, came_from=None, ttl=32):
    for other in links[at]:
        if other != came_from:
            yield f"s{at}", device(other), ttl
            yield from down_the_tree(links, other, at, ttl - 1)


def watch(lab, send, count):
    with CoreWatch(lab, MARK) as seen:
        send()
        wait_until(lambda: len(seen) >= count)
        holds_for(0.2, lambda: len(seen) == count, "the other links stay silent")
    return seen.hops()


def assert_floods(lab, host, frame, first_switch, destination, source):
    hops = watch(lab, lambda: host.send_frames("eth1", frame), count=6)
    ftag = hops[0].ftag
    expected = down_the_tree(tree_links(lab, ftag), first_switch)
    assert hops == sorted(Hop(switch, port, destination, source, ftag, ttl, 10)
                          for switch, port, ttl in expected)


def arp(destination, source, operation):
    """For addresses that no host has, so that the test alone speaks."""
    return (destination + source + struct.pack("!3H2BH", 0x0806, 1, 0x0800, 6, 4, operation)
            + source + bytes([192, 0, 2, 1]) + bytes(6) + bytes([192, 0, 2, 2]) + MARK + bytes(5))


def datagram(destination, source, port):
    ip = struct.pack("!2HI2BH2I", 0x4500, 46, 0, 64, 17, 0, 0xc0000201, 0xc0000202)
    udp = struct.pack("!4H", port, 9, 26, 0)
    return destination + source + b"\x08\x00" + ip + udp + MARK + bytes(5)


def assert_learnt(lab, **expected):
    def learnt():
        tables = {switch.name: {row["mac"][-1]: row["interface"]
                                for row in switch.show("mac address-table")["macs"]}
                  for switch in lab.weft_switches}
        assert {name: table for name, table in tables.items() if table} == expected
        return True

    wait_until(learnt, timeout=10)


def test_routes_and_trees(lab):
    (route,) = lab.s100.show("fabricpath route topology 0 switchid 300")["routes"]
    assert route["interfaces"] == [f"Ethernet1/{port}" for port in (1, 2, 3, 4)]
    assert lab.s100.cli("show fabricpath route topology 0 switchid 300").count("[115/40]") == 4
    assert lab.s30.cli("show fabricpath route topology 0 switchid 300").count("[115/20]") == 1
    for ftag, root in ((1, 10), (2, 40)):
        links = tree_links(lab, ftag)
        assert links[root] == list(EDGES)
        assert all(len(links[spine]) == 1 for spine in SPINES if spine != root)


def test_a_request_a_reply_and_data(lab):
    for switch in lab.weft_switches:
        switch.cli("clear mac address-table dynamic")

    assert_floods(lab, lab.a, arp(b"\xff" * 6, A, 1), 100, BROADCAST, AT_A)
    assert_learnt(lab, s100={"a": "Ethernet1/13"})

    assert_floods(lab, lab.b, arp(A, B, 2), 300, UNKNOWN_UNICAST, AT_B)
    assert_learnt(lab, s100={"a": "Ethernet1/13", "b": AT_B}, s300={"b": "Ethernet1/29"})

    flows = [datagram(B, A, port) for port in range(1000, 1064)]
    hops = watch(lab, lambda: lab.a.send_frames("eth1", *flows), count=2 * len(flows))
    assert set(hops) == {hop for spine in SPINES for hop in (
        Hop("s100", device(spine), AT_B, AT_A, 1, 32, 10),
        Hop(f"s{spine}", device(300), AT_B, AT_A, 1, 31, 10))}
    assert_learnt(lab, s100={"a": "Ethernet1/13", "b": AT_B},
                  s300={"a": AT_A, "b": "Ethernet1/29"})
    assert "F      F    300.0.29\n" in lab.s100.cli("show mac address-table dynamic")


def wait_for_branches(lab, group, ports):
    """At both roots, each on its own tree."""
    def branches(root, ftag):
        routes = root.show(f"fabricpath mroute vlan 10 ftag {ftag}")["routes"]
        return [port for route in routes if route["group"] == group for port in route["interfaces"]]

    wait_until(lambda: branches(lab.s20, 1) == branches(lab.s40, 2) == ports, f"{group} on {ports}")


def send_general_query(router):
    """In version 2, and to be answered within a second."""
    with router.socket(kind=socket.SOCK_RAW, protocol=socket.IPPROTO_IGMP) as raw:
        raw.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"eth1")
        raw.setsockopt(socket.IPPROTO_IP, socket.IP_OPTIONS, bytes.fromhex("94040000"))
        raw.sendto(bytes.fromhex("110aeef500000000"), ("224.0.0.1", 0))


def send_flows(host, count=32):
    for port in range(2000, 2000 + count):
        with host.socket() as sender:
            sender.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"eth1")
            sender.bind(("", port))
            sender.sendto(MARK, (GROUP, 5000))


def test_a_group_takes_only_the_links_to_its_receiver(lab):
    """B sends, A listens, and D is the multicast router. The roots are S20 and S40."""
    lab.s10.configure("fabricpath domain default", "no root-priority")
    lab.s20.configure("fabricpath domain default", "root-priority 255")
    wait_for_fabricpath(lab, roots=(20, 40))
    spf_runs = lab.s200.show("fabricpath isis")["spf_runs"]

    with join(lab.a, GROUP) as receiver:
        receiver.bind((GROUP, 5000))
        receiver.settimeout(10)
        send_general_query(lab.d)
        wait_for_branches(lab, "ipv4-routers", ["Ethernet1/3"])
        wait_for_branches(lab, GROUP, ["Ethernet1/1", "Ethernet1/3"])
        wait_for_fabricpath(lab, roots=(20, 40))
        assert GROUP in lab.s100.cli("show ip igmp snooping groups")
        with lab.c.capture("eth1", "udp") as at_c, lab.d.capture("eth1", "udp") as at_router:
            hops = watch(lab, lambda: send_flows(lab.b), count=64)
            wait_until(lambda: at_router.count("udp") == 32)
        assert [receiver.recv(100) for _ in range(32)] == [MARK] * 32
    assert at_c.count("udp") == 0
    assert set(hops) == {hop for ftag, root in ((1, 20), (2, 40)) for hop in (
        Hop("s300", device(root), GROUP_MAC, AT_B, ftag, 32, 10),
        Hop(f"s{root}", device(100), GROUP_MAC, AT_B, ftag, 31, 10))}
    assert AT_B in lab.s20.cli("show mac address-table"), "multicast teaches even a spine"

    wait_for_branches(lab, GROUP, [])
    wait_for_fabricpath(lab, roots=(20, 40))
    assert watch(lab, lambda: send_flows(lab.b), count=0) == []
    assert lab.s200.show("fabricpath isis")["spf_runs"] == spf_runs
