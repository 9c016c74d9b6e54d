"""Tenant routes between us and FRR, as a leaf and as the outside router: etc/labs/border."""

import select
from contextlib import ExitStack

import pytest

from harness import SOURCE, Stream, wait_until

HOSTS = {
    "h1": ("10.1.1.10", "fd00:1:1::10"),
    "h2": ("10.1.2.10", "fd00:1:2::10"),
    "h3": ("10.1.1.30", "fd00:1:1::30"),
    "h4": ("10.1.4.10", "fd00:1:4::10"),
    "service": ("10.9.0.10", "fd00:9::10"),
    "server": ("198.51.100.10", "2001:db8:50::10"),
}
FRR_LOOPBACK = ("10.255.0.3", "fd00:255::3")
DEFAULT = ("0.0.0.0/0", "::/0")
LEAF_MAC, FRR_MAC = "02:00:0a:00:01:01", "02:00:0a:00:01:03"
families = pytest.mark.parametrize("family", [0, 1], ids=["ipv4", "ipv6"])


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    return start_shared_lab(SOURCE / "etc/labs/border/border.clab.yml")


def reach(host, address):
    wait_until(lambda: host.ping(address, timeout=0.5), f"{host} to reach {address}")


def host_prefix(name, family):
    return f"{HOSTS[name][family]}/{(32, 128)[family]}"


def our_path(switch, prefix, vrf="red"):
    paths = switch.show(f"bgp vrf {vrf} ipv{6 if ':' in prefix else 4} unicast {prefix}")["routes"]
    return paths[0] if paths else {}


def frr_next_hop(lab, prefix):
    """In the kernel's table, without the prefix that makes an IPv4 VTEP an IPv6 next hop."""
    routes = lab.frr.ip(f"-{6 if ':' in prefix else 4} route show vrf red {prefix}")
    return routes[0]["gateway"].removeprefix("::ffff:"), routes[0]["dev"]


def flows(lab, sender, receiver, family):
    reach(lab[sender], HOSTS[receiver][family])
    return Stream(lab[sender], lab[receiver], HOSTS[receiver][family], rate=300, flows=2)


@families
@pytest.mark.parametrize("ends", [
    "h1 h2",  # Symmetric IRB with FRR.
    "h2 h1",
    "h2 h4",
    "h4 h3",
    "h1 h3",  # Bridged.
    "h1 server",  # By the default route, from our leaf and from FRR's.
    "h2 server",
    "server h2",
    "service h1",  # Leaked through the fabric, on one leaf, and from a neighbour.
    "h4 service",
    "service server",
])
def test_hosts_lose_nothing(lab, ends, family):
    with flows(lab, *ends.split(), family) as stream:
        stream.wait_until_flowing(10)
    assert (stream.lost, stream.duplicates) == (0, 0)


@families
def test_each_leaf_makes_a_host_route_of_the_others_type_2(lab, family):
    reach(lab.h1, HOSTS["h2"][family])
    path = wait_until(lambda: our_path(lab.leaf, host_prefix("h2", family)))
    assert (path["next_hop"], path["l3_vni"], path["router_mac"]) == \
        ("10.0.1.3", 50001, "0200.0a00.0103")
    assert wait_until(lambda: frr_next_hop(lab, host_prefix("h1", family))) == \
        ("10.0.1.1", "br50001")
    wait_until(lambda: lab.frr.show("evpn rmac vni 50001")[LEAF_MAC]["vtepIp"] == "10.0.1.1")
    binding = lab.frr.show(f"evpn arp-cache vni 10011 ip {HOSTS['h1'][family]}")
    assert (binding["type"], binding["mac"]) == ("remote", lab.h1.mac())


@families
def test_each_leaf_routes_by_the_others_type_5(lab, family):
    reach(lab.h1, FRR_LOOPBACK[family])
    route = lab.leaf.show(f"bgp l2vpn evpn {FRR_LOOPBACK[family]}")["routes"][0]
    assert (route["route_type"], route["imported_to"]) == (5, ["red"])
    for prefix in DEFAULT[family], ("10.1.4.0/24", "fd00:1:4::/64")[family]:
        assert wait_until(lambda: frr_next_hop(lab, prefix)) == ("10.0.1.2", "br50001")


def test_both_directions_carry_the_l3_vni_and_the_router_macs(lab):
    reach(lab.h1, HOSTS["h2"][0])
    with lab.border.capture("eth2", "udp port 4789") as capture:
        reach(lab.h1, HOSTS["h2"][0])
        wait_until(lambda: {("8", FRR_MAC), ("0", LEAF_MAC)} <= {
            (kind, macs.split(",")[-1])
            for kind, macs in capture.fields("vxlan.vni == 50001", "icmp.type", "eth.dst")})


@families
def test_the_outside_router_gets_subnets_of_every_leaf_and_no_host(lab, family):
    def learned():
        routes = lab.outside.show(f"bgp ipv{(4, 6)[family]} unicast")["routes"]
        return {prefix for prefix, paths in routes.items() if paths[0]["path"] == "65000"}

    reach(lab.server, HOSTS["h1"][family])
    wait_until(lambda: our_path(lab.border, host_prefix("h1", family)))
    subnets = ({"10.1.1.0/24", "10.1.2.0/24", "10.1.4.0/24", "10.9.0.0/24", "192.0.2.0/30"},
               {"fd00:1:1::/64", "fd00:1:2::/64", "fd00:1:4::/64", "fd00:9::/64",
                "2001:db8:100::/64"})[family]
    wait_until(lambda: learned() == subnets)
    assert our_path(lab.leaf, DEFAULT[family])["as_path"] == "65100"
    assert our_path(lab.border, DEFAULT[family], "shared")["imported_from_vrf"] == "red"


def receivers(lab, address):
    """Which of h2 and h4 get any of 32 flows from h1."""
    with ExitStack() as sockets:
        sinks = {name: sockets.enter_context(lab[name].socket()) for name in ("h2", "h4")}
        for sink in sinks.values():
            sink.bind((address, 9000))
        for _ in range(32):
            sockets.enter_context(lab.h1.socket()).sendto(b"flow", (address, 9000))
        return {name for name, sink in sinks.items() if select.select([sink], [], [], 0.3)[0]}


def test_flows_share_two_leaves_and_follow_a_withdrawal_and_a_gateway(lab):
    def vteps():
        hops = lab.leaf.show("ip route 172.16.0.1/32 vrf red")["routes"][0]["next_hops"]
        return {hop["address"] for hop in hops}

    for host in lab.h2, lab.h4:
        host.run("ip address add 172.16.0.1/32 dev lo")
    in_red = "router bgp 65000\nvrf red\naddress-family ipv4 unicast"
    lab.leaf.configure(in_red, "maximum-paths ibgp 2")
    lab.border.configure("vrf context red\nip route 172.16.0.1/32 10.1.4.10",
                         in_red, "redistribute static route-map ALL")
    lab.frr.run("ip route add 172.16.0.1/32 via 10.1.2.10 vrf red")
    lab.frr.configure("router bgp 65000 vrf red\naddress-family ipv4 unicast\nredistribute kernel")
    wait_until(lambda: vteps() == {"10.0.1.2", "10.0.1.3"})
    wait_until(lambda: receivers(lab, "172.16.0.1") == {"h2", "h4"})

    lab.frr.run("ip route delete 172.16.0.1/32 vrf red")
    wait_until(lambda: vteps() == {"10.0.1.2"})
    wait_until(lambda: receivers(lab, "172.16.0.1") == {"h4"})

    lab.border.configure(in_red, "export-gateway-ip")
    wait_until(lambda: our_path(lab.leaf, "172.16.0.1/32")["gateway"] == "10.1.4.10")
    wait_until(lambda: receivers(lab, "172.16.0.1") == {"h4"})
    reach(lab.h1, HOSTS["server"][0])
    lab.border.configure(in_red, "no export-gateway-ip")


def test_the_border_forwards_while_its_bgpd_restarts_and_tshark_reads_its_routes(lab):
    with flows(lab, "h1", "server", 0) as out, flows(lab, "server", "h2", 1) as back, \
            flows(lab, "service", "server", 0) as leaked, \
            lab.border.capture("eth2", "tcp port 179") as capture:
        for stream in out, back, leaked:
            stream.wait_until_flowing()
        lab.border.crash("bgpd")
        wait_until(lambda: lab.border.show("bgp l2vpn evpn summary")["converged"])
        for stream in out, back, leaked:
            stream.wait_until_flowing(50)
        wait_until(lambda: capture.count("ip.src == 10.0.1.2 && bgp.evpn.nlri.rt == 5"))
    assert [(stream.lost, stream.duplicates) for stream in (out, back, leaked)] == [(0, 0)] * 3
    assert capture.malformed() == []


def test_the_default_route_leaves_the_fabric_with_the_outside_link(lab):
    reach(lab.h2, HOSTS["server"][0])
    lab.outside.link_down("eth1")
    wait_until(lambda: not our_path(lab.leaf, DEFAULT[0]))
    wait_until(lambda: not our_path(lab.border, DEFAULT[0], "shared"))
    wait_until(lambda: not lab.frr.ip(f"route show vrf red {DEFAULT[0]}"))
    lab.outside.link_up("eth1")
    reach(lab.h2, HOSTS["server"][0])
