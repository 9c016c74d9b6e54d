"""The example lab of tenant routed multicast, with Linux hosts, and tshark reading its routes."""

import contextlib

import pytest

from harness import Lab, wait_until
from harness.programs import SOURCE
from multicast import HOP_LIMIT, GroupStream, hop_limits, is_spared, join, mroute, mvpn_routes

VRF, DEFAULT_TREE = "Tenant1", "239.10.1.1"
VTEPS = ("leaf1", "leaf2", "border")


def address(host, group):
    return host.address6 if ":" in group else host.address


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    lab = start_shared_lab(SOURCE / "etc/labs/tenant-multicast/tenant-multicast.clab.yml")
    wait_until(lambda: all(mroute(lab[name], DEFAULT_TREE, f"10.0.1.{there}")["on_source_tree"]
                           for name in VTEPS for there in (1, 2, 3)))
    wait_until(lambda: lab.far.ping(lab.r2) and lab.r3.ping(lab.r2.address6))
    return lab


def test_each_vtep_knows_the_others(lab):
    lab.leaf1.configure("ip multicast overlay-spt-only")
    assert "ip multicast overlay-spt-only" in lab.leaf1.cli("show running-config")
    assert "Default tree: 239.10.1.1\n  Peers: 10.0.1.2 10.0.1.3" in \
        lab.leaf1.cli(f"show fabric multicast vrf {VRF}")
    assert "10.0.1.3" in lab.spine.cli("show bgp ipv6 mvpn summary")


@pytest.mark.parametrize("group", ["226.1.1.100", "ff05::100"])
def test_the_walk_with_the_rp_on_every_vtep(lab, group):
    source = address(lab.s1, group)
    with GroupStream(lab.s1, lab.r1, group) as same_subnet, \
            GroupStream(lab.s1, lab.r2, group) as other_subnet, \
            GroupStream(lab.s1, lab.r3, group) as same_leaf:
        assert [mvpn_routes(lab[name], group) for name in VTEPS] == \
            [({5}, {7}), ({7}, {5}), (set(), {5})]
        first, last = (mroute(leaf, group, source, VRF) for leaf in (lab.leaf1, lab.leaf2))
        assert (first["incoming_interface"], set(first["to"])) == ("Vlan10", {"Vlan20", "nve1"})
        assert (last["incoming_interface"], last["rpf_neighbor"], last["to"]) == \
            ("nve1", "10.0.1.1", ["Vlan10", "Vlan20"])
        assert hop_limits(lab.r1, group, same_subnet) == {HOP_LIMIT - 2}
        assert hop_limits(lab.r2, group, other_subnet) == {HOP_LIMIT - 2}
        assert hop_limits(lab.r3, group, same_leaf) == {HOP_LIMIT - 1}
        with lab.leaf1.capture("eth1", "udp port 4789", "out") as capture:
            same_subnet.wait_until_flowing()
    for stream in (same_subnet, other_subnet, same_leaf):
        assert stream.lost == stream.duplicates == 0
    inner = f"{'ipv6' if ':' in group else 'ip'}.dst == {group}"
    assert {(outer.split(",")[0], vni) for outer, vni in
            capture.fields(inner, "ip.dst", "vxlan.vni")} == {(DEFAULT_TREE, "50001")}
    wait_until(lambda: not mroute(lab.leaf1, group, source, VRF)["to"])


@pytest.mark.parametrize("group", ["232.1.1.1", "ff3e::8000:1"])
def test_a_source_specific_stream_outlives_bgpd(lab, group):
    with GroupStream(lab.s1, lab.r2, group, address(lab.s1, group), size=1400) as stream:
        assert mvpn_routes(lab.leaf1, group) == (set(), {7})
        (lab.leaf1 if ":" in group else lab.leaf2).crash("bgpd")
        wait_until(lambda: mvpn_routes(lab.leaf1, group) == (set(), {7}))
    assert stream.lost == stream.duplicates == 0


def test_a_link_s_own_groups_are_bridged(lab):
    with GroupStream(lab.s1, lab.r1, "224.0.0.200") as stream:
        assert hop_limits(lab.r1, "224.0.0.200", stream) == {HOP_LIMIT}
        assert is_spared(lab.r2, "224.0.0.200", stream)
    assert stream.lost == stream.duplicates == 0


def test_a_busy_stream_moves_to_a_data_tree_and_spares_the_border(lab):
    group = "226.1.1.8"
    before = lab.border.counter("eth1", "rx_bytes")
    with GroupStream(lab.s1, lab.r2, group, rate=400, size=1400) as stream:
        wait_until(lambda: lab.border.counter("eth1", "rx_bytes") > before + 20 * 1400)
        wait_until(lambda: any(
            tree["group"] == group and tree["tunnels"] == [tree["data_group"]]
            for tree in lab.leaf1.show(f"fabric multicast ipv4 mroute vrf {VRF}")["trees"]))
        with lab.border.capture("eth1", "udp port 4789 and greater 1400") as capture:
            stream.wait_until_flowing()
        assert capture.count("udp") == 0
    assert stream.lost == stream.duplicates == 0


def test_msdp_joins_the_rps_inside_to_one_outside(lab):
    lab.outside.configure("ip pim rp-address 172.16.0.1 group-list 226.2.0.0/16", "feature msdp",
                          "ip msdp reconnect-interval 1",
                          "ip msdp peer 172.16.1.2 connect-source Ethernet1/1")
    lab.border.configure("feature msdp", "ip pim evpn-border-leaf", f"vrf context {VRF}",
                         "ip msdp originator-id loopback251", "ip msdp reconnect-interval 1",
                         "ip msdp peer 172.16.1.1 connect-source Ethernet1/2")
    with GroupStream(lab.s1, lab.far, "226.2.0.1") as outward, \
            GroupStream(lab.far, lab.r1, "226.2.0.2") as inward:
        assert mvpn_routes(lab.border, "226.2.0.1") == ({7}, {5})
        assert mvpn_routes(lab.border, "226.2.0.2") == ({5}, {7})
    assert outward.lost == outward.duplicates == inward.lost == inward.duplicates == 0


ROUTE, TUNNEL = "bgp.mcast_vpn_nlri_", "bgp.update.path_attribute.pmsi."
TARGET_FIELDS = {f"bgp.ext_com.value_{part}" for part in ("as2", "an4", "IP4", "an2")}
TUNNEL_FIELDS = {TUNNEL + name for name in ("tunnel.flags", "tunnel.type", "ingress_rep_ip",
                                            "pimsm.sender_address", "pimsm.pmulticast_group")}


def announcements(capture):
    """Each MVPN route as tshark reads it: "its fields | its targets | its tunnel"."""
    found = set()
    for fields in capture.messages("bgp.update.path_attribute.mp_reach_nlri.safi == 5", "bgp"):
        routes = []
        for name, value in fields:
            if name == ROUTE + "route_type":
                routes.append([])
            if name.startswith(ROUTE) and not name.endswith("length"):
                routes[-1].append(value.replace(":", "") if name.endswith(("rd", "key")) else value)
        attributes = [" ".join(value for name, value in fields if name in wanted)
                      for wanted in (TARGET_FIELDS, TUNNEL_FIELDS)]
        found |= {" | ".join([" ".join(route), *attributes]).strip(" |") for route in routes}
    return found


def test_ingress_replication_reaches_only_leaves_that_ask_and_tshark_reads_every_route(lab):
    with contextlib.ExitStack() as stack:
        capture = stack.enter_context(lab.spine.capture("any", "tcp port 179", "in"))
        lab.leaf1.cli("clear bgp all * soft out")
        for name in VTEPS:
            lab[name].configure("interface nve1", "member vni 50001 associate-vrf",
                                "no mcast-group")
        streams = [stack.enter_context(GroupStream(lab.s1, lab.r1, group))
                   for group in ("226.1.1.4", "ff05::4")]
        stack.enter_context(join(lab.r2, "227.1.1.4"))
        with lab.border.capture("eth1", "udp port 4789") as unwanted:
            assert hop_limits(lab.r1, "ff05::4", streams[1]) == {HOP_LIMIT - 2}
        wait_until(lambda: mvpn_routes(lab.border, "227.1.1.4") == ({3}, {4, 6}))
    assert [(stream.lost, stream.duplicates) for stream in streams] == [(0, 0)] * 2
    assert unwanted.count("vxlan.vni == 50001") == 0

    # The distinguishers of leaf1's VRF and VLAN 10, and of the border's VRF.
    vrf, vlan, border = "00010a0001014e21", "00010a0001018009", "00010a0001034e21"
    assert announcements(capture) >= {
        f"1 {vrf} 10.0.1.1 | 65501 50001 | 0 4 10.0.1.1 {DEFAULT_TREE}",
        f"1 {vrf} 10.0.1.1 | 65501 50001 | 0 6 10.0.1.1",
        f"3 {vrf} 10.10.10.100 226.1.1.4 10.0.1.1 | 65501 50001 | 1 6 10.0.1.1",
        f"3 {border} 227.1.1.4 10.0.1.3 | 65501 50001 | 1 6 10.0.1.3",
        f"4 0316{vrf}200a0a0a6420e20101040a000101 10.0.1.2 | 10.0.1.1 0 | 0 6 10.0.1.2",
        f"5 {vrf} 10.10.10.100 226.1.1.4 | 65501 50001",
        f"5 {vrf} fd00:10::100 ff05::4 | 65501 50001",
        f"6 {border} 65501 172.16.0.1 227.1.1.4 | 10.0.1.3 20001",
        f"7 {vlan} 65501 10.10.10.100 226.1.1.4 | 10.0.1.1 20001",
        f"7 {vlan} 65501 fd00:10::100 ff05::4 | 10.0.1.1 20001"}
    # tshark does not know RFC 6515, by which an IPv6 route may have an IPv4 next hop.
    errors = capture.fields("_ws.malformed || _ws.expert.severity == error", "_ws.expert.message")
    assert {error for (row,) in errors for error in row.split(",")} <= \
        {"Unknown Next Hop length (4 bytes)"}
    marks = capture.messages("bgp.evpn.nlri.rt == 5", "bgp")
    assert any(("bgp.ext_com.stype_tr_IP4", "0x0b") in fields
               and ("bgp.ext_com.stype_tr_as2", "0x09") in fields for fields in marks)


def test_vteps_on_ipv6_route_it_and_tshark_reads_their_addresses():
    group = "ff05::6"
    with Lab(SOURCE / "etc/labs/evpn-ipv6/evpn-ipv6.clab.yml") as lab, \
            lab.leaf1.capture("eth1", "tcp port 179") as capture:
        for leaf, peer in [(lab.leaf1, "fd00:1::2"), (lab.leaf2, "fd00:1::1")]:
            leaf.configure(
                "feature pim6", "feature ngmvpn", "interface Ethernet1/12", "ipv6 pim sparse-mode",
                "vrf context red", "address-family ipv6 unicast", "route-target both auto mvpn",
                "router bgp 65000", f"neighbor {peer}", "address-family ipv6 mvpn",
                "send-community extended")
        with GroupStream(lab.r1, lab.r2, group) as stream:
            pass
        capture.stop()
        assert stream.lost == stream.duplicates == 0 and not capture.malformed()
        routes = {route.split(" | ")[0] for route in announcements(capture)}
    vrf, source = "00010a0001014e21", "fd00:21::2"
    assert routes >= {f"1 {vrf} fd00:1::1", f"3 {vrf} {source} {group} fd00:1::1",
                      f"5 {vrf} {source} {group}"}
    assert any(route.startswith(f"4 033a{vrf}") and route.endswith(" fd00:1::2")
               for route in routes)
