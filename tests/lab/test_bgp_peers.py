"""Our reflector and leaf with FRR and GoBGP, on one LAN, in a four-byte AS.

Node N has 10.9.0.N on the LAN. The two leaves' VTEPs are 10.0.1.N, and their hosts are hN.
"""

import pytest

from harness import Stream, Topology, wait_until
from harness.fabric import KERNEL_FORWARDING, WEFT_LEAF, kernel_vtep
from harness.speakers import start_gobgp

AS = 4200000001
OUTSIDE_AS = 65010
NUMBERS = {"reflector": 1, "leaf": 2, "frr": 3, "gobgp": 4, "outside": 5}
TARGET = "rt 23456:10010 encap vxlan"


def weft_config(number, neighbors, family_line=""):
    return f"""
feature bgp
nv overlay evpn
interface Ethernet1/1
  ip address 10.9.0.{number}/24
ip route 10.0.1.3/32 10.9.0.3
router bgp {AS}
  router-id 10.9.0.{number}
""" + "".join(f"""
  neighbor 10.9.0.{neighbor}
    remote-as {AS}
    address-family l2vpn evpn
      send-community both
      {family_line}""" for neighbor in neighbors)


def make_topology():
    topology = Topology()
    topology.bridge("lan")
    topology.weft("reflector", weft_config(1, [2, 3, 4], "route-reflector-client") + f"""
  neighbor 10.9.0.5
    remote-as {OUTSIDE_AS}
    address-family l2vpn evpn
      send-community extended
ip route 10.0.1.2/32 10.9.0.2""")
    topology.weft("leaf", weft_config(2, [1]) + "\ninterface loopback0\n  ip address 10.0.1.2/32")
    topology["leaf"].add_config(WEFT_LEAF)
    topology.frr("frr", f"""
        interface lo
         ip address 10.0.1.3/32
        interface eth1
         ip address 10.9.0.3/24
        ip route 10.0.1.2/32 10.9.0.2
        router bgp {AS}
         bgp router-id 10.9.0.3
         no bgp default ipv4-unicast
         coalesce-time 0
         neighbor 10.9.0.1 remote-as {AS}
         neighbor 10.9.0.1 timers connect 1
         address-family l2vpn evpn
          neighbor 10.9.0.1 activate
          advertise-all-vni""", kernel_vtep("10.0.1.3"), sysctls=dict(KERNEL_FORWARDING))
    for name in ("gobgp", "outside"):
        topology.host(name, f"10.9.0.{NUMBERS[name]}/24")
    for name, number in NUMBERS.items():
        topology.link(f"{name}:eth1", f"lan:eth{number}", 9216)
    for name in ("leaf", "frr"):
        number = NUMBERS[name]
        topology.host(f"h{number}", f"192.168.10.{number}/24", mac=f"02:00:00:00:0a:0{number}")
        topology.link(f"h{number}:eth1", f"{name}:eth11")
    return topology


REFLECTOR = {
    "config": {"neighbor-address": "10.9.0.1", "peer-as": AS},
    "timers": {"config": {"idle-hold-time-after-reset": 1}},
    "afi-safis": [{"config": {"afi-safi-name": "l2vpn-evpn"}}],
}


def gobgp(node, words):
    return node.run(f"gobgp global rib -a evpn {words}")


def gobgp_row(node, text):
    """The line of GoBGP's table that holds `text`, or an empty one."""
    return next((line for line in gobgp(node, "").splitlines() if text in line), "")


def sessions(switch):
    return {row["address"]: row for row in switch.show("bgp l2vpn evpn summary")["neighbors"]}


def best_routes(switch, **wanted):
    return [route for route in switch.show("bgp l2vpn evpn")["routes"]
            if route["best"] and wanted.items() <= route.items()]


def frr_mac(lab, mac):
    return lab.frr.show("evpn mac vni 10010").get("macs", {}).get(mac, {})


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    lab = start_shared_lab(make_topology())
    start_gobgp(lab.gobgp, AS, [REFLECTOR])
    start_gobgp(lab.outside, OUTSIDE_AS, [REFLECTOR])
    wait_until(lambda: all(row["capable"] for row in sessions(lab.reflector).values()),
               "every session")
    wait_until(lambda: lab.h2.ping(lab.h3), "the hosts to reach each other")
    return lab


def test_frr_and_we_import_each_others_automatic_targets(lab):
    wait_until(lambda: frr_mac(lab, "02:00:00:00:0a:02").get("remoteVtep") == "10.0.1.2")
    (route,) = wait_until(lambda: best_routes(lab.leaf, mac="0200.0000.0a03", ip=""))
    assert (route["import"], route["next_hop"], route["vni"]) == ("imported", "10.0.1.3", 10010)
    assert "RT:59905:10010" in route["extended_communities"]
    assert (route["originator"], route["cluster_list"]) == ("10.9.0.3", ["10.9.0.1"])


def test_gobgp_reads_our_routes(lab):
    row = wait_until(lambda: gobgp_row(lab.gobgp, "[rd:10.9.0.2:32777][etag:0][ip:10.0.1.2]"))
    for part in ("23456:10010", "VXLAN", "Originator: 10.9.0.2", "ClusterList: [10.9.0.1]",
                 "ingress-repl, label: 10010, tunnel-id: 10.0.1.2"):
        assert part in row
    row = wait_until(lambda: gobgp_row(lab.outside, "mac:02:00:00:00:0a:02"))
    assert row.split()[2:5] == ["[10010]", "10.0.1.2", str(AS)]
    assert "Originator" not in row and "LocalPref" not in row


def test_a_mac_ip_route_from_another_as_gives_its_mac(lab):
    route = "macadv 02:00:00:00:0b:01 192.168.10.50 etag 0 label 10010 rd 5:5"
    gobgp(lab.outside, f"add {route} {TARGET}")
    wait_until(lambda: "nve1(10.9.0.5)" in lab.leaf.cli("show mac address-table"))
    assert best_routes(lab.leaf, ip="192.168.10.50")[0]["as_path"] == str(OUTSIDE_AS)
    wait_until(lambda: frr_mac(lab, "02:00:00:00:0b:01").get("remoteVtep") == "10.9.0.5")
    gobgp(lab.outside, f"del {route}")
    wait_until(lambda: "0200.0000.0b01" not in lab.leaf.cli("show mac address-table"))
    wait_until(lambda: not frr_mac(lab, "02:00:00:00:0b:01"))


def test_other_route_types_pass_through_and_tshark_finds_no_fault(lab):
    routes = {
        "type:A-D": "a-d esi ARBITRARY 11:22:33:44:55:66:77:88:99 etag 7 label 10010 rd 4:4",
        "type:esi": "esi 10.9.0.4 esi ARBITRARY 11:22:33:44:55:66:77:88:99 rd 4:4",
        "prefix:172.16.0.0/24": "prefix 172.16.0.0/24 gw 0.0.0.0 etag 0 label 50001 rd 4:4",
        "prefix:2001:db8::/64": "prefix 2001:db8::/64 gw :: etag 0 label 50001 rd 4:4",
    }
    with lab.outside.capture("eth1", "tcp port 179") as capture:
        for shown, route in routes.items():
            gobgp(lab.gobgp, f"add {route} {TARGET}")
            sent = gobgp_row(lab.gobgp, shown)
            passed = wait_until(lambda: gobgp_row(lab.outside, shown))
            assert passed[:passed.index("10.9.0.4  ")].split() == \
                sent[:sent.index("0.0.0.0  ")].split()
            gobgp(lab.gobgp, f"del {route}")
            wait_until(lambda: not gobgp_row(lab.outside, shown))
        wait_until(lambda: capture.count("ip.src == 10.9.0.1 && bgp.type == 2") >= 2 * len(routes))
    assert capture.malformed() == []


def test_a_mac_moves_to_frr_and_back(lab):
    mac = "02:00:00:00:0c:01"
    frame = bytes.fromhex("ffffffffffff" + mac.replace(":", "") + "88b5") + bytes(46)

    def claims():
        return [(route["next_hop"], route["sequence"])
                for route in best_routes(lab.reflector, mac="0200.0000.0c01")]

    lab.h2.send_frames("eth1", frame)
    wait_until(lambda: frr_mac(lab, mac).get("type") == "remote")
    lab.h3.send_frames("eth1", frame)
    wait_until(lambda: claims() == [("10.0.1.3", 1)])
    lab.h2.send_frames("eth1", frame)
    wait_until(lambda: claims() == [("10.0.1.2", 2)])
    wait_until(lambda: frr_mac(lab, mac).get("remoteVtep") == "10.0.1.2")


def test_frr_gets_the_routes_again_when_it_asks(lab):
    before = sessions(lab.reflector)["10.9.0.3"]
    lab.frr.cli("clear bgp l2vpn evpn 10.9.0.1 soft in")
    wait_until(lambda: sessions(lab.reflector)["10.9.0.3"]["messages_sent"]
               >= before["messages_sent"] + 2)
    assert sessions(lab.reflector)["10.9.0.3"]["sessions_established"] == \
        before["sessions_established"]


def test_a_leaf_keeps_sending_while_its_bgpd_restarts(lab):
    with Stream(lab.h2, lab.h3) as stream:
        stream.wait_until_flowing()
        lab.leaf.crash("bgpd")
        wait_until(lambda: lab.leaf.show("bgp l2vpn evpn summary")["converged"])
        stream.wait_until_flowing()
    assert (stream.lost, stream.duplicates) == (0, 0)
    wait_until(lambda: lab.h3.ping(lab.h2))
