"""IPv4 and IPv6 routes between us, FRR, BIRD, GoBGP and ExaBGP.

Peer N has 10.9.N.2 and fd00:9:N::2 on our port N, and advertises 172.16.N.0/24 and
2001:db8:N::/48. FRR, BIRD and ExaBGP are in AS 6500N. GoBGP is our client.

    FRR, GoBGP  Both families over IPv4
    BIRD        Both over IPv6, with IPv6 next hops for IPv4 routes
    ExaBGP      IPv4 alone, and only two-byte AS numbers
"""

import pytest

from harness import Topology, wait_until
from harness.speakers import birdc, start_bird, start_exabgp, start_gobgp

AS = 4200000001
NUMBERS = {"frr": 1, "bird": 2, "gobgp": 3, "exabgp": 4}

SWITCH = f"""
    feature bgp
    ip route 172.17.1.0/24 null0
    ip route 172.17.2.0/24 null0 tag 666
    ipv6 route 2001:db8:17::/48 null0
    route-map STATIC deny 10
      match tag 666
    route-map STATIC permit 20
      set community 65000:17
      set large-community {AS}:1:7
      set metric 40
    router bgp {AS}
      router-id 10.0.0.1
      address-family ipv4 unicast
        redistribute static route-map STATIC
        aggregate-address 172.16.0.0/16 as-set
      address-family ipv6 unicast
        network 2001:db8:17::/48
      template peer BOTH
        address-family ipv4 unicast
          send-community both
        address-family ipv6 unicast
          send-community both
      template peer-policy CLIENT
        route-reflector-client
        next-hop-self
      neighbor 10.9.1.2
        inherit peer BOTH
        remote-as 65001
      neighbor fd00:9:2::2
        inherit peer BOTH
        remote-as 65002
      neighbor 10.9.3.2
        inherit peer BOTH
        remote-as {AS}
        address-family ipv4 unicast
          inherit peer-policy CLIENT 10
      neighbor 10.9.4.2
        remote-as 65004
        local-as 65000 no-prepend
        address-family ipv4 unicast
"""

FRR = f"""
    frr defaults datacenter
    interface lo
     ip address 172.16.1.1/24
     ipv6 address 2001:db8:1::1/48
    interface eth1
     ip address 10.9.1.2/24
     ipv6 address fd00:9:1::2/64
    route-map GLOBAL permit 10
     set ipv6 next-hop global fd00:9:1::2
    router bgp 65001
     no bgp network import-check
     coalesce-time 0
     neighbor 10.9.1.1 remote-as {AS}
     neighbor 10.9.1.1 timers connect 1
     address-family ipv4 unicast
      network 172.16.1.0/24
     address-family ipv6 unicast
      neighbor 10.9.1.1 activate
      neighbor 10.9.1.1 route-map GLOBAL out
      network 2001:db8:1::/48
"""

BIRD = f"""
protocol kernel {{ ipv4 {{ export where source = RTS_BGP; }}; }}
protocol kernel {{ ipv6 {{ export where source = RTS_BGP; }}; }}
protocol static {{ ipv4; route 172.16.2.0/24 blackhole; }}
protocol static {{ ipv6; route 2001:db8:2::/48 blackhole; }}
protocol bgp {{
    local fd00:9:2::2 as 65002;
    neighbor fd00:9:2::1 as {AS};
    connect delay time 1;
    ipv4 {{ import all; export all; extended next hop; }};
    ipv6 {{ import all; export all; }};
}}
"""

GOBGP = {
    "config": {"neighbor-address": "10.9.3.1", "peer-as": AS},
    "afi-safis": [{"config": {"afi-safi-name": f"ipv{version}-unicast"}} for version in "46"],
}

EXABGP = """
neighbor 10.9.4.1 {
    router-id 10.9.4.2; local-address 10.9.4.2; local-as 65004; peer-as 65000;
    capability { asn4 disable; }
    family { ipv4 unicast; }
    RECORD
    static {
        route 172.16.4.0/24 next-hop self med 7 community [ 65004:1 ] large-community [ 4:5:6 ];
        route 172.18.0.0/24 next-hop self community [ no-export ];
    }
}
"""


def make_topology():
    topology = Topology()
    topology.weft("s1", SWITCH)
    topology.frr("frr", FRR, sysctls={"net.ipv6.conf.all.forwarding": 1})
    for name, number in NUMBERS.items():
        topology["s1"].add_config(f"""
            interface Ethernet1/{number}
              ip address 10.9.{number}.1/24
              ipv6 address fd00:9:{number}::1/64""")
        if name != "frr":
            topology.host(name, f"10.9.{number}.2/24", f"fd00:9:{number}::2/64")
        topology.link(f"s1:eth{number}", f"{name}:eth1")
    topology["bird"].commands += ["ip address add 172.16.2.1/32 dev lo",
                                  "ip address add 2001:db8:2::1/128 dev lo"]
    return topology


def start_peers(lab):
    start_bird(lab.bird, BIRD)
    start_gobgp(lab.gobgp, AS, [GOBGP])
    lab.exabgp_heard = start_exabgp(lab.exabgp, EXABGP)
    wait_until(lambda: lab.gobgp.run("gobgp global rib add 172.16.3.0/24 local-pref 150") == "")
    lab.gobgp.run("gobgp global rib -a ipv6 add 2001:db8:3::/48 nexthop fd00:9:3::2")


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    lab = start_shared_lab(make_topology())
    start_peers(lab)
    return lab


def our_path(lab, prefix):
    return lab.s1.show(f"bgp ipv{6 if ':' in prefix else 4} unicast {prefix}")["routes"][0]


def frr_path(lab, prefix):
    paths = lab.frr.show(f"bgp ipv{6 if ':' in prefix else 4} unicast {prefix}").get("paths")
    return paths[0] if paths else {}


def bird_route(lab, prefix):
    return birdc(lab.bird, f"show route all where net = {prefix}")


def gobgp_row(lab, prefix):
    return lab.gobgp.run(f"gobgp global rib -a ipv{6 if ':' in prefix else 4} {prefix}")


def exabgp_attributes(lab, prefix):
    """Of the last UPDATE that announced the prefix."""
    return [update["attribute"] for update in lab.exabgp_heard()
            if prefix in str(update.get("announce"))][-1]


@pytest.mark.parametrize("prefix, next_hop, as_path", [
    ("172.16.1.0/24", "10.9.1.2", "65001"),
    ("2001:db8:1::/48", "fd00:9:1::2", "65001"),
    ("172.16.2.0/24", "fd00:9:2::2", "65002"),
    ("2001:db8:2::/48", "fd00:9:2::2", "65002"),
    ("172.16.3.0/24", "10.9.3.2", ""),
    ("2001:db8:3::/48", "fd00:9:3::2", ""),
    ("172.16.4.0/24", "10.9.4.2", "65004"),
])
def test_we_install_their_routes(lab, prefix, next_hop, as_path):
    wait_until(lambda: our_path(lab, prefix)["best"])
    path = our_path(lab, prefix)
    assert (path["next_hop"], path["as_path"]) == (next_hop, as_path)
    table = f"{'ipv6' if ':' in prefix else 'ip'} route {prefix}"
    wait_until(lambda: [hop["address"] for hop in lab.s1.show(table)["routes"][0]["next_hops"]
                        if hop["active"]] == [next_hop])


def test_we_read_their_attributes(lab):
    path = wait_until(lambda: our_path(lab, "172.16.4.0/24"))
    assert (path["metric"], path["communities"], path["large_communities"]) == \
        (7, ["65004:1"], ["4:5:6"])
    assert wait_until(lambda: our_path(lab, "172.16.3.0/24"))["local_preference"] == 150


def test_frr_reads_our_routes(lab):
    path = wait_until(lambda: frr_path(lab, "172.17.1.0/24"))
    assert (path["aspath"]["string"], path["metric"], path["origin"]) == \
        (str(AS), 40, "incomplete")
    assert (path["community"]["string"], path["largeCommunity"]["string"]) == \
        ("65000:17", f"{AS}:1:7")
    assert wait_until(lambda: frr_path(lab, "2001:db8:17::/48"))["nexthops"][0]["ip"] == \
        "fd00:9:1::1"
    wait_until(lambda: frr_path(lab, "172.16.4.0/24"))
    wait_until(lambda: our_path(lab, "172.18.0.0/24"))
    assert not frr_path(lab, "172.18.0.0/24") and not frr_path(lab, "172.17.2.0/24")


def test_bird_reads_our_routes_with_ipv6_next_hops(lab):
    wait_until(lambda: "via fd00:9:2::1" in bird_route(lab, "172.16.1.0/24"))
    assert f"BGP.as_path: {AS} 65001" in bird_route(lab, "172.16.1.0/24")
    wait_until(lambda: "via fd00:9:2::1" in bird_route(lab, "2001:db8:17::/48"))


def test_gobgp_reads_our_routes_and_our_aggregate(lab):
    wait_until(lambda: " 10.9.3.1 " in gobgp_row(lab, "172.16.2.0/24"))
    wait_until(lambda: " fd00:9:1::2 " in gobgp_row(lab, "2001:db8:1::/48"))
    wait_until(lambda: "{65001,65002,65004}" in gobgp_row(lab, "172.16.0.0/16"))
    assert f"Aggregate: {{AS: {AS}, Address: 10.0.0.1}}" in gobgp_row(lab, "172.16.0.0/16")


def test_exabgp_reads_four_byte_paths_in_two_byte_form(lab):
    attributes = wait_until(lambda: exabgp_attributes(lab, "172.16.1.0/24"))
    assert attributes["as-path"] == [65000, AS, 65001]


@pytest.mark.parametrize("source, target", [("172.16.1.1", "172.16.2.1"),
                                            ("2001:db8:1::1", "2001:db8:2::1")])
def test_we_forward_between_frr_and_bird(lab, source, target):
    wait_until(lambda: lab.frr.ping(target, source=source))


def test_a_policy_change_reaches_them_without_a_reset_and_tshark_finds_no_fault(lab):
    def resets():
        return lab.frr.show("bgp neighbors 10.9.1.1")["10.9.1.1"]["connectionsDropped"]

    wait_until(lambda: frr_path(lab, "172.16.2.0/24") and frr_path(lab, "2001:db8:2::/48"))
    before = resets()
    with lab.frr.capture("eth1", "tcp port 179") as capture:
        lab.s1.configure(f"""
            ip as-path access-list BIRD permit "^65002$"
            route-map OUT deny 10
              match as-path BIRD
            route-map OUT permit 20
              set as-path prepend {AS} {AS}
              set community 65000:1 no-export additive
            router bgp {AS}
              neighbor 10.9.1.2
                address-family ipv4 unicast
                  route-map OUT out
                  default-originate
                address-family ipv6 unicast
                  route-map OUT out""")
        wait_until(lambda: not frr_path(lab, "172.16.2.0/24") and frr_path(lab, "0.0.0.0/0"))
        wait_until(lambda: not frr_path(lab, "2001:db8:2::/48"))
        wait_until(lambda: frr_path(lab, "172.17.1.0/24")["aspath"]["length"] == 3)
        assert "community 65000:1 no-export additive" in lab.s1.cli("show route-map OUT")
        assert lab.s1.show("ip as-path-access-list")["lists"][0]["entries"] == \
            [{"sequence": 5, "action": "permit", "values": "", "pattern": "^65002$"}]
        lab.s1.configure("no route-map OUT deny 10")
        wait_until(lambda: frr_path(lab, "172.16.2.0/24"))
        wait_until(lambda: capture.count("bgp.withdrawn_prefix == 172.16.2.0"))
    assert capture.malformed() == []
    assert resets() == before
