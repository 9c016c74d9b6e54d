"""BFD against FRR's bfdd, on a link and across a router, and with a key against BIRD."""

import socket

import pytest

from harness import Topology, holds_for, wait_until

FRR_TIMERS = "  receive-interval 400\n  transmit-interval 400\n  detect-multiplier 5"
SINGLE_HOP = {"10.0.0.2", "2001:db8::2", "fe80::2"}
MULTIHOP = {"10.2.0.2", "2001:db8:2::2"}
KEYED = "10.3.0.2"

SWITCH = """
    bfd interval 300 min_rx 300 multiplier 5
    bfd multihop interval 500 min_rx 500 multiplier 5
    bfd slow-timer 1000
    interface Ethernet1/1
      ip address 10.0.0.1/24
      ipv6 address 2001:db8::1/64
    interface Ethernet1/2
      ip address 10.1.0.1/24
      ipv6 address 2001:db8:1::1/64
    interface Ethernet1/3
      ip address 10.3.0.1/24
      bfd authentication keyed-sha1 key-id 7 key example-only
    ip route 10.2.0.0/24 10.1.0.9
    ipv6 route 2001:db8:2::/64 2001:db8:1::9
    ip route 192.0.2.1/32 Ethernet1/1 10.0.0.2
    ip route 192.0.2.2/32 10.2.0.2
    ip route static bfd Ethernet1/1 10.0.0.2
    ip route static bfd Ethernet1/3 10.3.0.2
    ip route static bfd 10.2.0.2 source 10.1.0.1
    ipv6 route static bfd Ethernet1/1 2001:db8::2
    ipv6 route static bfd Ethernet1/1 fe80::2
    ipv6 route static bfd 2001:db8:2::2 source 2001:db8:1::1
"""

BIRD = """
router id 10.3.0.2;
protocol device {}
protocol bfd {
    interface "eth1" {
        interval 400 ms;
        multiplier 5;
        authentication keyed sha1;
        password "example-only" { id 7; };
    };
    neighbor 10.3.0.1;
}
"""


def sessions(switch):
    return {session["address"]: session for session in switch.show("bfd neighbors")["sessions"]}


def with_verdict(switch, verdict):
    return {address for address, session in sessions(switch).items()
            if session["verdict"] == verdict}


def frr_states(lab):
    return [peer["status"] for peer in lab.frr.show("bfd peers")]


def static_routes(lab):
    return {route["prefix"] for route in lab.s1.show("ip route")["routes"]
            if route["usable"] and route["prefix"].startswith("192.0.2.")}


def wait_until_settled(lab):
    """All are up, and past the poll sequences that take them to their configured pace."""
    def settled():
        return all(session["verdict"] == "up" and session["detection_time_ms"] <= 2500
                   for session in sessions(lab.s1).values())

    wait_until(lambda: len(sessions(lab.s1)) == 6 and settled() and frr_states(lab) == ["up"] * 5)


def add_addresses(device, *addresses):
    return [f"ip address add {address} dev {device}{' nodad' * (':' in address)}"
            for address in addresses]


@pytest.fixture(scope="module")
def shared_lab(start_shared_lab):
    topology = Topology()
    topology.weft("s1", SWITCH)
    topology.frr("frr", daemons=["bfdd"], commands=[
        *add_addresses("eth1", "10.0.0.2/24", "2001:db8::2/64", "fe80::2/64"),
        *add_addresses("eth2", "10.2.0.2/24", "2001:db8:2::2/64"),
        "ip route add 10.1.0.0/24 via 10.2.0.9",
        "ip route add 2001:db8:1::/64 via 2001:db8:2::9"])
    topology.host("router", "10.1.0.9/24", "2001:db8:1::9/64", commands=[
        *add_addresses("eth2", "10.2.0.9/24", "2001:db8:2::9/64"),
        "sysctl -qw net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1"])
    topology.host("bird", f"{KEYED}/24")
    topology.link("s1:eth1", "frr:eth1")
    topology.link("s1:eth2", "router:eth1")
    topology.link("router:eth2", "frr:eth2")
    topology.link("s1:eth3", "bird:eth1")
    topology.splice("s1:eth1", "wire")
    lab = start_shared_lab(topology)

    (lab.directory / "bird.conf").write_text(BIRD)
    lab.bird.spawn(["bird", "-f", "-c", lab.directory / "bird.conf",
                    "-s", lab.directory / "bird.socket"])
    link_local = wait_until(lambda: sessions(lab.s1)["fe80::2"]["local_address"])
    lab.frr.configure("bfd", *(f"peer {peer}\n{FRR_TIMERS}\nexit" for peer in (
        "10.0.0.1 interface eth1",
        "2001:db8::1 local-address 2001:db8::2 interface eth1",
        f"{link_local} local-address fe80::2 interface eth1",
        "10.1.0.1 multihop local-address 10.2.0.2",
        "2001:db8:1::1 multihop local-address 2001:db8:2::2")))
    return lab


@pytest.fixture
def lab(shared_lab):
    wait_until_settled(shared_lab)
    return shared_lab


def test_both_ends_agree_on_each_session(lab):
    ours = {session["local"]["discriminator"]: session for session in sessions(lab.s1).values()}
    for peer in lab.frr.show("bfd peers"):
        session = ours[peer["remote-id"]]
        assert session["remote"]["discriminator"] == peer["id"]
        assert session["multihop"] == peer["multihop"]
        assert peer["remote-receive-interval"] == (500 if peer["multihop"] else 300)
        assert session["transmit_interval_ms"] == (500 if peer["multihop"] else 400)
    assert sessions(lab.s1)[KEYED]["authenticated"]

    heading, row = lab.s1.cli("show bfd neighbors dest-ip 10.0.0.2").splitlines()
    shown = dict(zip(heading.split(), row.split(), strict=True))
    assert [shown[name] for name in ("OurAddr", "State", "Int", "Vrf", "Type")] == \
        ["10.0.0.1", "Up", "Eth1/1", "default", "SH"]


def test_tshark_reads_our_packets(lab):
    def sent():
        return {address: session["sent"] for address, session in sessions(lab.s1).items()}

    with lab.s1.capture("any", "udp", direction="out") as capture:
        before = sent()
        wait_until(lambda: all(count > before[address] + 1 for address, count in sent().items()))
    assert not capture.malformed()
    flows = {tuple(filter(None, fields)) for fields in capture.fields(
        "bfd", "ip.dst", "ipv6.dst", "ip.ttl", "ipv6.hlim", "udp.srcport", "udp.dstport")}
    assert sorted((address, ttl, port) for address, ttl, _, port in flows) == sorted(
        (address, "255", "4784" if address in MULTIHOP else "3784")
        for address in {*SINGLE_HOP, *MULTIHOP, KEYED})
    assert len({source for _, _, source, _ in flows if int(source) >= 49152}) == 6


def test_new_timers_take_effect_without_a_flap(lab):
    def frr_hears(interval):
        peer = lab.frr.show("bfd peer 10.0.0.1 interface eth1")
        return peer["remote-transmit-interval"] == interval

    lab.s1.cli("clear bfd statistics")
    lab.s1.configure("interface Ethernet1/1", "bfd ipv4 interval 700 min_rx 300 multiplier 5")
    wait_until(lambda: frr_hears(700)
               and sessions(lab.s1)["10.0.0.2"]["transmit_interval_ms"] == 700)
    lab.s1.configure("interface Ethernet1/1", "no bfd ipv4 interval")
    wait_until(lambda: frr_hears(300))
    assert sessions(lab.s1)["10.0.0.2"]["failures"] == 0


def test_silent_loss_takes_static_routes_away(lab):
    assert static_routes(lab) == {"192.0.2.1/32", "192.0.2.2/32"}
    lab.wire.cut()
    wait_until(lambda: with_verdict(lab.s1, "failed") == SINGLE_HOP
               and static_routes(lab) == {"192.0.2.2/32"})
    lab.router.run("sysctl -qw net.ipv4.ip_forward=0 net.ipv6.conf.all.forwarding=0")
    wait_until(lambda: with_verdict(lab.s1, "up") == {KEYED} and not static_routes(lab))

    lab.wire.mend()
    lab.router.run("sysctl -qw net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1")
    wait_until(lambda: len(static_routes(lab)) == 2)


def test_a_neighbor_that_shuts_bfd_down_keeps_its_routes(lab):
    lab.s1.cli("clear bfd statistics")
    lab.frr.configure("bfd", "peer 10.0.0.1 interface eth1", "shutdown")
    wait_until(lambda: with_verdict(lab.s1, "unknown") == {"10.0.0.2"})
    assert len(static_routes(lab)) == 2 and sessions(lab.s1)["10.0.0.2"]["failures"] == 0
    lab.frr.configure("bfd", "peer 10.0.0.1 interface eth1", "no shutdown")


def test_a_packet_that_crossed_a_router_is_not_single_hop(lab):
    def dropped():
        drops = lab.s1.show("bfd statistics")["drops"]
        return {drop["reason"]: drop["packets"] for drop in drops if drop["packets"]}

    down = bytes.fromhex("20400318 00000001 00000000 000f4240 000f4240 00000000")
    lab.s1.cli("clear bfd statistics")
    for family, level, option, address in (
            (socket.AF_INET, socket.IPPROTO_IP, socket.IP_TTL, "10.1.0.1"),
            (socket.AF_INET6, socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS, "2001:db8:1::1")):
        with lab.frr.socket(family) as sender:
            sender.setsockopt(level, option, 255)
            sender.sendto(down, (address, 3784))
            sender.sendto(down[:10], (address, 4784))
    wait_until(lambda: dropped() == {"ttl-not-255": 2, "bad-length": 2})


def test_neighbors_do_not_notice_a_killed_bfdd(lab):
    def downs():
        return [peer["session-down"] for peer in lab.frr.show("bfd peers counters")]

    before = downs()
    lab.s1.crash("bfdd")
    wait_until(lambda: sessions(lab.s1))
    holds_for(3, lambda: len(with_verdict(lab.s1, "up")) == 6)
    assert downs() == before
    assert all(session["received"] > 0 for session in sessions(lab.s1).values())
