"""FabricPath's control plane on real switches that choose their own IDs.

         north                  The tests share the lab, and run in order.
        /     \\
    h1 - west   east - h2       west and east also route IP, on a link of their own.
        \\     /
         south - late - h3      The link to late is down at first.
"""

import functools

import pytest

from harness import Stream, Topology, wait_until
from multicast import GroupStream

SWITCH = """
    hostname {name}
    feature-set fabricpath
    fabricpath timers allocate-delay 1
    fabricpath timers transition-delay 1
    fabricpath timers linkup-delay 1
    key chain FABRIC
      key 1
        key-string example-only-secret
    vlan 10
      mode fabricpath
    interface Ethernet1/1-{ports}
      switchport mode fabricpath
      fabricpath isis authentication key-chain FABRIC
    fabricpath domain default
      authentication key-chain FABRIC
"""
ROUTER = """
    feature isis
    interface loopback0
      ip address 10.0.0.{number}/32
      ip router isis CORE
    interface Ethernet1/5
      no switchport
      medium p2p
      ip unnumbered loopback0
      ip router isis CORE
    router isis CORE
      net 49.0001.0000.0000.000{number}.00
"""
CONFLICT = "fabricpath-switch-id-conflict"
BOTH_WAYS = ["Ethernet1/1", "Ethernet1/2"]

flows = functools.partial(Stream, flows=16, rate=3000)


@pytest.fixture(scope="module")
def shared_lab(start_shared_lab):
    topology = Topology()
    for name, ports in (("west", 2), ("east", 2), ("north", 2), ("south", 3), ("late", 1)):
        topology.weft(name, SWITCH.format(name=name, ports=ports))
    for number, name in enumerate(("west", "east", "late"), 1):
        topology[name].add_config("interface Ethernet1/11\n switchport access vlan 10")
        topology.host(f"h{number}", f"192.168.10.{number}/24", f"fd00:10::{number}/64")
        topology.link(f"h{number}:eth1", f"{name}:eth11")
    for number, name in enumerate(("west", "east"), 1):
        topology[name].add_config(ROUTER.format(number=number))
        topology.link(f"{name}:eth1", f"north:eth{number}")
        topology.link(f"{name}:eth2", f"south:eth{number}")
    topology.link("west:eth5", "east:eth5")
    topology.link("south:eth3", "late:eth1")
    topology["late"].add_config("interface Ethernet1/1\n shutdown")
    return start_shared_lab(topology, "ebpf")


@pytest.fixture
def lab(shared_lab):
    wait_for_paths(shared_lab, BOTH_WAYS)
    wait_until(lambda: shared_lab.h1.ping(shared_lab.h2))
    return shared_lab


def id_of(switch):
    return switch.show("fabricpath switch-id")["switch_id"]


def paths(switch, other):
    routes = switch.show(f"fabricpath route switchid {id_of(other)}")["routes"]
    return routes[0]["interfaces"] if routes else []


def wait_for_paths(lab, ports):
    wait_until(lambda: paths(lab.west, lab.east) == paths(lab.east, lab.west) == ports)


def has_conflict(switch):
    return CONFLICT in switch.cli("show faults")


def test_ip_is_routed_beside_it(lab):
    wait_until(lambda: lab.west.ping("10.0.0.2", source="10.0.0.1"))
    assert "Ethernet1/5" in lab.west.cli("show isis adjacency")
    rows = lab.west.show("fabricpath isis adjacency")["adjacencies"]
    assert [(row["hostname"], row["interface"]) for row in rows] == \
        [("north", "Ethernet1/1"), ("south", "Ethernet1/2")]
    assert "[115/80]" in lab.west.cli(f"show fabricpath route switchid {id_of(lab.east)}")


def test_tshark_reads_the_pdus(lab):
    with lab.north.capture("eth1", "ether proto 0x22f4") as pdus:
        lab.west.cli("clear fabricpath isis adjacency Ethernet1/1")
        wait_for_paths(lab, BOTH_WAYS)
    nickname = "isis.lsp.rt_capable.nickname.nickname"
    lsps = pdus.fields('isis.lsp.hostname == "west"', "eth.dst", nickname, "isis.lsp.clv.type")
    destination, claimed, tlvs = lsps[-1]
    assert destination == "01:80:c2:00:00:41"
    assert {int(each, 0) for each in claimed.split(",")} == {id_of(lab.west)}
    assert {"10", "22", "144", "242"} <= set(tlvs.split(","))
    assert pdus.malformed() == []


def test_an_overloaded_switch_carries_nothing_and_is_still_reached(lab):
    with flows(lab.h1, lab.h2) as stream:
        lab.north.configure("fabricpath domain default", "set-overload-bit always")
        wait_for_paths(lab, ["Ethernet1/2"])
        before = lab.north.show("forwarding drops")["ebpf"]["forwarded"]
        stream.wait_until_flowing()
        assert lab.north.show("forwarding drops")["ebpf"]["forwarded"] == before
        assert paths(lab.west, lab.north) == ["Ethernet1/1"]
        roots = [tree["root_hostname"]
                 for tree in lab.west.show("fabricpath multicast trees")["trees"]]
        assert len(roots) == 2 and "north" not in roots
        lab.north.configure("fabricpath domain default", "no set-overload-bit always")
        wait_for_paths(lab, BOTH_WAYS)
    assert (stream.lost, stream.duplicates) == (0, 0)


def test_an_ipv6_group_is_pruned_and_outlasts_isisd(lab):
    group = "ff3e::17"

    def asks_for_all(lsp):
        return any(vlans["ipv6_router"] for vlans in lsp["contents"]["vlans"])

    lab.north.configure("vlan configuration 10", "ipv6 mld snooping query-max-response-time 1",
                        "ipv6 mld snooping querier fe80::1")
    with GroupStream(lab.h1, lab.h2, group) as stream:
        wait_until(lambda: not any(map(asks_for_all, lab.west.show(
            "fabricpath isis database mgroup detail")["lsps"])))
        for switch in (lab.east, lab.west):
            switch.crash("isisd")
            wait_until(lambda: not switch.show("fabricpath isis")["restarting"])
            stream.wait_until_flowing()
        routes = lab.west.show("fabricpath mroute")["routes"]
    assert [len(route["interfaces"]) for route in routes if route["group"] == group] == [1, 1]
    assert (stream.lost, stream.duplicates) == (0, 0)


def test_an_automatic_id_gives_way_in_a_merge_and_nothing_is_lost(lab):
    contested = id_of(lab.west)
    lab.late.configure(f"fabricpath switch-id {contested}")
    wait_until(lambda: id_of(lab.late) == contested)
    with flows(lab.h1, lab.h2) as there, flows(lab.h2, lab.h1) as back:
        lab.late.configure("interface Ethernet1/1", "no shutdown")
        wait_until(lambda: lab.h3.ping(lab.h1) and lab.h3.ping(lab.h2))
    assert id_of(lab.late) == contested != id_of(lab.west)
    assert [(each.lost, each.duplicates) for each in (there, back)] == [(0, 0)] * 2


def test_the_new_id_survives_a_reboot(lab):
    """With late silent, nothing but its memory keeps west from its first ID."""
    moved = id_of(lab.west)
    lab.late.configure("interface Ethernet1/1", "shutdown")
    lab.west.stop()
    lab.west.run("rm /run/weft/fabricpath.id")
    lab.west.start()
    assert wait_until(lambda: id_of(lab.west)) == moved
    lab.late.configure("interface Ethernet1/1", "no shutdown")
    wait_until(lambda: lab.h3.ping(lab.h1))


def test_equal_static_ids_suspend_both_until_mended(lab):
    lab.east.configure(f"fabricpath switch-id {id_of(lab.late)}")
    wait_until(lambda: has_conflict(lab.east) and has_conflict(lab.late))
    wait_until(lambda: lab.west.cli("show fabricpath conflict").count("Suspended") == 2)
    assert not lab.h1.ping(lab.h2, timeout=0.2) and not lab.h1.ping(lab.h3, timeout=0.2)
    assert paths(lab.west, lab.south) == ["Ethernet1/2"]
    lab.east.configure("no fabricpath switch-id")
    wait_until(lambda: lab.h1.ping(lab.h2) and lab.h1.ping(lab.h3))
    assert not has_conflict(lab.east) and not has_conflict(lab.late)


def test_a_wrong_key_keeps_a_switch_out(lab):
    lab.late.configure("key chain FABRIC", "key 1", "key-string another-example")
    lab.late.cli("clear fabricpath isis adjacency")
    wait_until(lambda: "authentication-failed" in lab.south.cli("show fabricpath isis adjacency"))
    wait_until(lambda: not lab.h3.ping(lab.h1, timeout=0.2))
