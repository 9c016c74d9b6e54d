"""Each kind of session, and its guards, with FRR, BIRD, GoBGP and ExaBGP. We are AS 65000.

    port 1  FRR     AS 65001, unnumbered, with a password and BFD, through a wire that can be cut
    port 2  BIRD    Our client over IPv6, with a password, TTL security and add-path
    port 3  GoBGP   Our client from a range with a password, with route-target constraint
    port 4  ExaBGP  AS 65004, behind a router
"""

import os
import signal
import socket

import pytest

from harness import Stream, Topology, wait_until
from harness.speakers import birdc, start_bird, start_exabgp, start_gobgp

NAMES = {"frr": "Ethernet1/1", "bird": "fd00:9:2::2", "gobgp": "10.9.3.2", "exabgp": "10.9.5.2"}
NEAR_ONLY, SIGNED = "10.9.5.3", "10.9.5.4"  # Neighbours at further addresses of ExaBGP's host.

# BIRD's password is "secret", in type 7.
SWITCH = f"""
    feature bgp
    feature bfd
    nv overlay evpn
    bfd interval 200 min_rx 200 multiplier 10
    interface loopback0
      ip address 10.0.0.1/32
    interface Ethernet1/1
      ipv6 address use-link-local-only
    interface Ethernet1/2
      ip address 10.9.2.1/24
      ipv6 address fd00:9:2::1/64
    interface Ethernet1/3
      ip address 10.9.3.1/24
    interface Ethernet1/4
      ip address 10.9.4.1/24
    ip route 10.9.5.0/24 10.9.4.2
    router bgp 65000
      timers bestpath-limit 1
      address-family ipv4 unicast
        network 10.0.0.1/32
        network 10.9.2.0/24
        additional-paths send
        additional-paths receive
      template peer CLIENT
        remote-as 65000
        address-family ipv4 unicast
          route-reflector-client
          next-hop-self
          send-community
      neighbor Ethernet1/1
        remote-as external
        password 0 on-the-link
        bfd
        address-family ipv4 unicast
          send-community
        address-family l2vpn evpn
          send-community extended
      neighbor fd00:9:2::2
        inherit peer CLIENT
        password 7 04480E051D2458
        ttl-security hops 1
      neighbor 10.9.3.0/24
        inherit peer CLIENT
        password 0 of-the-range
        address-family ipv4 rt-filter
        address-family l2vpn evpn
          route-reflector-client
          send-community extended
      neighbor 10.9.5.2
        remote-as 65004
        ebgp-multihop 2
        address-family ipv4 unicast
          send-community
        address-family l2vpn evpn
      neighbor {NEAR_ONLY}
        remote-as 65004
        ttl-security hops 1
        transport connection-mode passive
        address-family ipv4 unicast
      neighbor {SIGNED}
        remote-as 65004
        ebgp-multihop 2
        password 0 unknown
        transport connection-mode passive
        address-family ipv4 unicast
"""

FRR = """
    frr defaults datacenter
    bfd
     profile PATIENT
      detect-multiplier 10
    interface lo
     ip address 172.16.1.1/32
    interface eth1
     no ipv6 nd suppress-ra
     ipv6 nd ra-interval 1
    router bgp 65001
     bgp graceful-restart
     bgp graceful-restart preserve-fw-state
     no bgp network import-check
     coalesce-time 0
     neighbor eth1 interface v6only remote-as external
     neighbor eth1 password on-the-link
     neighbor eth1 timers connect 1
     neighbor eth1 timers 10 100
     neighbor eth1 bfd profile PATIENT
     address-family ipv4 unicast
      network 172.16.1.1/32
      network 172.16.9.0/24
      neighbor eth1 addpath-tx-all-paths
"""

BIRD = """
    protocol kernel { ipv4 { export where source = RTS_BGP; }; graceful restart; }
    protocol static one { ipv4; route 172.16.2.0/24 blackhole; }
    protocol static two { ipv4; route 172.16.2.0/24 unreachable; }
    protocol direct { ipv4; }
    protocol bgp weft {
        local fd00:9:2::2 as 65000; neighbor fd00:9:2::1 as 65000; direct;
        password "secret"; ttl security; enable extended messages; graceful restart;
        connect delay time 1; error wait time 1, 1;
        ipv4 {
            import all; export where source = RTS_STATIC; add paths; next hop address 10.9.2.2;
        };
    }
"""

GOBGP = {
    "config": {"neighbor-address": "10.9.3.1", "peer-as": 65000, "auth-password": "of-the-range"},
    "timers": {"config": {"connect-retry": 1, "idle-hold-time-after-reset": 1}},
    "graceful-restart": {"config": {"enabled": True}},
    "afi-safis": [{"config": {"afi-safi-name": name}, "add-paths": {"config": {
        "receive": name == "ipv4-unicast"}}} for name in ("ipv4-unicast", "l2vpn-evpn", "rtc")],
}

# 172.16.6.0 has large communities of five bytes; 172.16.7.0 has an attribute that nobody knows.
EXABGP = """
    neighbor 10.9.4.1 {
        router-id 10.9.5.2; local-address 10.9.5.2; local-as 65004; peer-as 65000;
        family { ipv4 unicast; }
        RECORD
        static {
            route 172.16.9.0/24 next-hop self;
            route 172.16.5.0/24 next-hop self community [ 65535:0 ];
            route 172.16.6.0/24 next-hop self attribute [ 0x20 0xc0 0x0102030405 ];
            route 172.16.7.0/24 next-hop self attribute [ 0xf0 0xc0 0xbeef ];
        }
    }
"""


def make_topology():
    topology = Topology()
    topology.weft("s1", SWITCH)
    topology.frr("frr", FRR)
    topology.host("bird", "10.9.2.2/24", "fd00:9:2::2/64")
    topology.host("gobgp", "10.9.3.2/24")
    topology.host("router", "10.9.4.2/24", commands=["ip address add 10.9.5.1/24 dev eth2"],
                  sysctls={"net.ipv4.ip_forward": 1})
    topology.host("exabgp", "10.9.5.2/24", f"{NEAR_ONLY}/24", f"{SIGNED}/24",
                  commands=["ip route add 10.9.4.0/24 via 10.9.5.1"])
    for port, name in enumerate(["frr", "bird", "gobgp", "router"], 1):
        topology.link(f"s1:eth{port}", f"{name}:eth1")
    topology.link("router:eth2", "exabgp:eth1")
    topology.splice("frr:eth1", "wire")
    return topology


def session(lab, name):
    return lab.s1.show(f"bgp ipv4 unicast neighbors {NAMES.get(name, name)}")["neighbors"][0]


def wait_for_routes(lab, name):
    return wait_until(lambda: (row := session(lab, name))["end_of_rib_received"] and row)


def our_paths(lab, prefix):
    return [path for path in lab.s1.show(f"bgp ipv4 unicast {prefix}")["routes"] if path["valid"]]


def frr_paths(lab, prefix):
    return lab.frr.show(f"bgp ipv4 unicast {prefix}").get("paths", [])


def bird_paths(lab, prefix):
    return birdc(lab.bird, f"show route all where net = {prefix}")


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    lab = start_shared_lab(make_topology())
    lab.captures = [lab.s1.capture(f"eth{port}", "tcp port 179") for port in (1, 2, 3)]
    start_bird(lab.bird, BIRD)
    start_gobgp(lab.gobgp, 65000, [GOBGP])
    lab.exabgp_heard = start_exabgp(lab.exabgp, EXABGP)
    return lab


@pytest.mark.parametrize("name, capabilities", [
    ("frr", "enhanced-refresh extended-messages extended-next-hop restart-helper add-path-send "
            "add-path-receive"),
    ("bird", "enhanced-refresh extended-messages restart-helper add-path-send add-path-receive"),
    ("exabgp", "four-byte-as"),
])
def test_a_session_comes_up_with(lab, name, capabilities):
    assert set(capabilities.split()) <= set(wait_for_routes(lab, name)["capabilities"])


def test_ipv4_is_forwarded_over_the_unnumbered_link(lab):
    wait_until(lambda: lab.bird.ping("172.16.1.1", timeout=0.3))
    (path,) = our_paths(lab, "172.16.1.1/32")
    assert path["next_hop"].startswith("fe80::") and path["interface"] == "Ethernet1/1"


def test_both_paths_to_a_route_pass_each_way(lab):
    wait_until(lambda: len(our_paths(lab, "172.16.2.0/24")) == 2)
    wait_until(lambda: len(frr_paths(lab, "172.16.2.0/24")) == 2)
    wait_until(lambda: bird_paths(lab, "172.16.9.0/24").count("BGP.as_path") == 2)
    birdc(lab.bird, "disable two")
    wait_until(lambda: len(frr_paths(lab, "172.16.2.0/24")) == 1)


def test_an_unknown_attribute_passes_and_a_malformed_one_costs_only_its_route(lab):
    wait_until(lambda: "BGP.f0 [t]: be ef" in bird_paths(lab, "172.16.7.0/24"))
    row = wait_for_routes(lab, "exabgp")
    assert {"reason": "malformed-attribute", "count": 1} in row["rejected"]
    assert (row["prefixes_received"], row["sessions_established"]) == (3, 1)


def call_from(lab, address):
    """What the switch first says to a call from there: None if it does not answer at all."""
    with lab.exabgp.socket(kind=socket.SOCK_STREAM) as call:
        call.setsockopt(socket.IPPROTO_IP, socket.IP_TTL, 255)
        call.bind((address, 0))
        call.settimeout(0.3 if address == SIGNED else 30)
        if call.connect_ex(("10.9.4.1", 179)):
            return None
        return call.recv(16)


def test_a_call_from_too_far_or_unsigned_is_refused(lab):
    assert call_from(lab, SIGNED) is None
    assert call_from(lab, NEAR_ONLY) == b""
    assert "from too far" in session(lab, NEAR_ONLY)["last_error"]
    lab.s1.configure("router bgp 65000", f"neighbor {NEAR_ONLY}", "ttl-security hops 2")
    assert call_from(lab, NEAR_ONLY) == b"\xff" * 16


@pytest.mark.parametrize("name", ["frr", "bird"])
def test_a_soft_clear_brings_the_routes_again_between_markers(lab, name):
    capture = lab.captures[list(NAMES).index(name)]
    before = wait_for_routes(lab, name)
    lab.s1.cli(f"clear ip bgp {NAMES[name]} soft in")
    wait_until(lambda: session(lab, name)["messages_received"] >= before["messages_received"] + 3)
    wait_until(lambda: capture.count("bgp.route_refresh.subtype == 2") > 0)
    after = session(lab, name)
    assert after["stale_paths"] == 0
    assert all(after[key] == before[key] for key in ("prefixes_received", "sessions_established"))


def test_graceful_shutdown_is_heeded_both_ways(lab):
    assert wait_until(lambda: our_paths(lab, "172.16.5.0/24"))[0]["local_preference"] == 0
    lab.s1.configure("router bgp 65000", "graceful-shutdown activate")
    wait_until(lambda: frr_paths(lab, "10.0.0.1/32")[0]["locPrf"] == 0)
    wait_until(lambda: "BGP.local_pref: 0" in bird_paths(lab, "10.0.0.1/32"))
    wait_until(lambda: "[65535, 0]" in str(lab.exabgp_heard()))
    lab.s1.configure("router bgp 65000", "no graceful-shutdown activate")
    wait_until(lambda: "locPrf" not in frr_paths(lab, "10.0.0.1/32")[0])


def test_we_keep_birds_routes_while_it_restarts(lab):
    wait_for_routes(lab, "bird")
    birdc(lab.bird, "graceful restart")
    wait_until(lambda: session(lab, "bird")["stale_paths"] > 0 and not lab.bird.pid("bird"))
    assert our_paths(lab, "172.16.2.0/24")
    start_bird(lab.bird, BIRD, "-R")
    assert wait_for_routes(lab, "bird")["stale_paths"] == 0
    assert len(our_paths(lab, "172.16.2.0/24")) == 2


def test_bird_is_told_of_too_many_prefixes_and_returns_when_cleared(lab):
    limit = ["router bgp 65000", f"neighbor {NAMES['bird']}", "address-family ipv4 unicast"]
    lab.s1.configure(*limit, "maximum-prefix 1")
    wait_until(lambda: "Maximum number of prefixes reached" in lab.bird.log())
    assert session(lab, "bird")["prefix_limit_exceeded"]
    birdc(lab.bird, "disable two")
    lab.s1.cli(f"clear bgp all {NAMES['bird']}")
    assert wait_for_routes(lab, "bird")["prefixes_received"] == 1


def test_bfd_ends_the_session_when_the_link_falls_silent(lab):
    wait_until(lambda: lab.s1.show("bfd neighbors")["sessions"][0]["verdict"] == "up")
    lab.wire.cut()
    wait_until(lambda: "BFD down" in session(lab, "frr")["last_reset"])
    assert not our_paths(lab, "172.16.1.1/32")
    lab.wire.mend()
    wait_until(lambda: lab.bird.ping("172.16.1.1", timeout=0.3))


def test_gobgp_comes_from_the_range_and_takes_both_paths(lab):
    assert wait_for_routes(lab, "gobgp")["range"] == "10.9.3.0/24"
    wait_until(lambda: lab.gobgp.run("gobgp global rib 172.16.9.0/24").count("172.16.9.0") == 2)


def test_gobgp_gets_only_the_evpn_routes_of_its_targets(lab):
    def targets():
        (row,) = lab.s1.show("bgp l2vpn evpn neighbors 10.9.3.2")["neighbors"]
        return row["target_memberships"]

    def evpn_table():
        return lab.gobgp.run("gobgp global rib -a evpn")

    lab.s1.configure("""
        feature nv overlay
        feature vn-segment-vlan-based
        vlan 10
          vn-segment 10010
        vlan 20
          vn-segment 10020
        interface nve1
          no shutdown
          host-reachability protocol bgp
          source-interface loopback0
          member vni 10010
            ingress-replication protocol bgp
          member vni 10020
            ingress-replication protocol bgp""")
    wait_until(lambda: len(lab.s1.show("bgp l2vpn evpn")["routes"]) == 2)
    lab.gobgp.run("gobgp vrf add blue rd 3:3 rt both 65000:10020")
    wait_until(lambda: "65000:10020" in evpn_table())
    assert "65000:10010" not in evpn_table()
    assert targets() == 1
    # It sends us this only because we have asked for every target.
    lab.gobgp.run("gobgp global rib -a evpn add multicast 10.9.3.2 etag 0 rd 3:9 rt 7:7")
    wait_until(lambda: lab.s1.show("bgp l2vpn evpn rd 3:9")["routes"])
    lab.gobgp.run("gobgp vrf add red rd 3:4 rt both 65000:10010")
    wait_until(lambda: "65000:10010" in evpn_table())


def test_frr_and_bird_keep_our_routes_while_we_restart(lab):
    lab.s1.configure("router bgp 65000", "no timers bestpath-limit",
                     f"no neighbor {NEAR_ONLY}", f"no neighbor {SIGNED}", "no neighbor 10.9.3.0/24")
    with Stream(lab.bird, lab.frr, "172.16.1.1") as stream:
        lab.s1.kill("weftd", signal.SIGSTOP)
        try:
            os.kill(lab.s1.pid("bgpd"), signal.SIGKILL)
            wait_until(lambda: frr_paths(lab, "10.9.2.0/24")[0]["stale"])
            wait_until(lambda: "Neighbor graceful restart active"
                       in birdc(lab.bird, "show protocols all weft"))
            stream.wait_until_flowing()
        finally:
            lab.s1.kill("weftd", signal.SIGCONT)
        wait_until(lambda: lab.s1.show("ip bgp summary")["converged"])
        wait_until(lambda: "stale" not in frr_paths(lab, "10.9.2.0/24")[0])
    assert (stream.lost, stream.duplicates) == (0, 0)
    assert lab.bird.ping("172.16.1.1")


def test_the_sessions_were_signed_throughout(lab):
    for capture in lab.captures:
        signed = capture.fields("bgp", "tcp.options.md5.digest")
        assert signed and all(digest for (digest,) in signed)
