"""The gateway and the endpoint table with Linux hosts, on each back end. leaf3 is FRR.

    VLAN 10  h1, h2, h3 at their leaves; client at leaf1; roamer at leaf1 or leaf2
    VLAN 20  server at leaf2, which runs dnsmasq
    VLAN 30  p1 and p2 at their leaves, with no gateway
"""

import socket
import struct

import pytest

from harness import SOURCE, Stream, evpn_fabric, holds_for, wait_for_fabric, wait_until

ANYCAST_MAC = "00:00:22:22:33:33"
ROAMER_MAC = "02:00:00:00:0a:99"
CLIENT_MAC = "02:00:00:00:0a:68"
FAMILIES = pytest.mark.parametrize("ipv6", [False, True], ids=["ipv4", "ipv6"])
# Without it, a host's own chatter would make it known.
QUIET = {"net.ipv6.conf.default.accept_ra": 0, "net.ipv6.conf.default.accept_dad": 0}

LEAF = """
    fabric forwarding anycast-gateway-mac 0000.2222.3333
    l2rib dup-host-mac-detection 100 180
    ip dhcp relay information option vpn
    ip dhcp relay source-interface loopback1
    ipv6 dhcp relay source-interface loopback1
    vlan 20
      vn-segment 10020
    vlan 30
      vn-segment 10030
    vrf context blue
      vni 50001 l3
      rd auto
      address-family ipv4 unicast
        route-target both auto evpn
      address-family ipv6 unicast
        route-target both auto evpn
    interface nve1
      global ingress-replication protocol bgp
      global suppress-arp
      member vni 10020
      member vni 10030
      member vni 50001 associate-vrf
    interface loopback1
      vrf member blue
      ip address 10.255.0.{leaf}/32
      ipv6 address fd00:ff::{leaf}/128
    interface Vlan10
      vrf member blue
      ip address 192.168.10.254/24
      ipv6 address fd00:10::254/64
      fabric forwarding mode anycast-gateway
      ip dhcp relay address 192.168.20.67
      ipv6 dhcp relay address fd00:20::67
    interface Vlan20
      vrf member blue
      ip address 192.168.20.254/24
      ipv6 address fd00:20::254/64
      fabric forwarding mode anycast-gateway
    interface Ethernet1/12-13
      switchport access vlan 10
    interface Ethernet1/14
      switchport access vlan 20
    interface Ethernet1/15
      switchport access vlan 30
    route-map ALL permit 10
    router bgp 65000
      vrf blue
        address-family ipv4 unicast
          redistribute direct route-map ALL
        address-family ipv6 unicast
          redistribute direct route-map ALL"""


def address(vlan, number, ipv6=False):
    return f"fd00:{vlan}::{number}" if ipv6 else f"192.168.{vlan}.{number}"


def addresses(vlan, number):
    return f"{address(vlan, number)}/24", f"{address(vlan, number, True)}/64"


def default_routes(vlan, device="eth1"):
    return [f"ip route replace default via {address(vlan, 254, ipv6)} dev {device}"
            for ipv6 in (False, True)]


def build_topology():
    topology = evpn_fabric(leaves=["weft", "weft", "frr"])
    topology.host("server", *addresses(20, 67), commands=default_routes(20), sysctls=QUIET)
    topology.host("client", mac=CLIENT_MAC,
                  sysctls={"net.ipv6.conf.default.accept_dad": 0,
                           "net.ipv6.conf.default.router_solicitation_interval": 1})
    topology.host("roamer", sysctls={**QUIET, "net.ipv6.conf.default.addr_gen_mode": 1})
    topology["roamer"].commands.append("ip link set eth2 arp off")
    topology.link("server:eth1", "leaf2:eth14")
    topology.link("client:eth1", "leaf1:eth13")
    for leaf in (1, 2):
        topology[f"leaf{leaf}"].add_config(LEAF.format(leaf=leaf))
        topology[f"h{leaf}"].commands += default_routes(10)
        topology[f"h{leaf}"].settings["sysctls"] = QUIET
        topology.host(f"p{leaf}", *addresses(30, leaf))
        topology.link(f"p{leaf}:eth1", f"leaf{leaf}:eth15")
        topology.link(f"roamer:eth{leaf}", f"leaf{leaf}:eth12")
        topology.macs[f"roamer:eth{leaf}"] = ROAMER_MAC
    return topology


@pytest.fixture(scope="module")
def lab(backend, start_shared_lab):
    lab = wait_for_fabric(start_shared_lab(build_topology(), backend))
    wait_until(lambda: lab.server.ping("10.255.0.1", timeout=0.3)
               and lab.server.ping("fd00:ff::1", timeout=0.3))
    return lab


def endpoint(leaf, ip):
    (row,) = leaf.show(f"endpoint ip {ip}")["endpoints"]
    return row


def count(leaf, name, table="endpoint"):
    return next(row["count"] for row in leaf.show(f"{table} statistics")["counters"]
                if row["name"] == name)


def neighbor_mac(host, ip):
    (entry,) = host.ip(f"neighbor show {ip}")
    return entry["lladdr"]


@FAMILIES
def test_the_gateway_answers_and_reports_errors_at_a_limited_rate(lab, ipv6):
    gateway, server = address(10, 254, ipv6), address(20, 67, ipv6)
    for host in (lab.h1, lab.h2):
        host.run("ip neighbor flush dev eth1")
        assert host.ping(gateway, size=1400, timeout=10)
        assert neighbor_mac(host, gateway) == ANYCAST_MAC
    assert lab.h1.ping("fe80::200:22ff:fe22:3333%eth1", timeout=10)
    assert lab.h1.ping(server, timeout=10)
    expired = lab.h1.attempt(f"ping -n -c 1 -W 10 -t 1 {server}").stdout
    assert f"From {gateway} " in expired and "exceeded" in expired

    def expiries():
        return next(row["count"] for row in lab.leaf1.show("forwarding drops")["drops"]
                    if row["reason"] == "ttl-expired")

    before = expiries()
    family, level, option = (socket.AF_INET6, socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS) \
        if ipv6 else (socket.AF_INET, socket.IPPROTO_IP, socket.IP_TTL)
    with lab.h1.capture("eth1", "icmp or icmp6", "in") as capture, lab.h1.socket(family) as sender:
        sender.setsockopt(level, option, 1)
        for _ in range(150):
            sender.sendto(b"late", (server, 9))
        wait_until(lambda: expiries() == before + 150)
    times = [float(time) for (time,) in
             capture.fields("icmp.type == 11 || icmpv6.type == 3", "frame.time_relative")]
    assert 0 < len(times) <= 55 + 100 * (times[-1] - times[0])


@FAMILIES
@pytest.mark.parametrize("leaf", [1, 2], ids=["far", "near"])
def test_the_first_packet_to_a_silent_host_arrives(lab, leaf, ipv6):
    silent, host = address(10, 40 + leaf, ipv6), lab[f"h{leaf}"]
    family = socket.AF_INET6 if ipv6 else socket.AF_INET
    host.run(f"ip address add {silent} dev eth1{' nodad preferred_lft 0' * ipv6}")
    assert lab.leaf2.show(f"endpoint ip {silent}")["endpoints"] == []
    with host.socket(family) as receiver, lab.server.socket(family) as sender:
        receiver.settimeout(30)
        receiver.bind((silent, 7000))
        sender.sendto(b"only once", (silent, 7000))
        assert receiver.recv(100) == b"only once"
    assert endpoint(lab.leaf2, silent)["vtep"] == ("10.0.1.1" if leaf == 1 else "")


@FAMILIES
def test_a_host_is_learnt_from_its_routed_traffic(lab, ipv6):
    source = address(10, 45, ipv6)
    lab.h1.run(f"ip address add {source} dev eth1{' nodad preferred_lft 0' * ipv6}")
    lab.h1.run(f"ip neighbor replace {address(10, 254, ipv6)} lladdr {ANYCAST_MAC} dev eth1")
    with lab.h1.socket(socket.AF_INET6 if ipv6 else socket.AF_INET) as sender, \
            lab.server.socket(sender.family) as sink:
        sink.bind(("", 7000))
        sender.bind((source, 0))
        sender.sendto(b"no reply", (address(20, 67, ipv6), 7000))
        wait_until(lambda: lab.leaf2.show(f"endpoint ip {source}")["endpoints"])
    lab.h1.run(f"ip neighbor del {address(10, 254, ipv6)} dev eth1")


def test_linux_takes_its_address_and_router_from_the_advertisement(lab):
    with lab.leaf1.capture("eth13", "icmp6") as capture:
        lab.client.link_down("eth1")
        lab.client.link_up("eth1")
        wait_until(lambda: "fd00:10::ff:fe00:a68/64" in lab.client.run("ip -6 address"))
        wait_until(lambda: lab.client.ping("fd00:20::67", timeout=0.3))
    assert lab.client.ip("-6 route show default")[0]["gateway"] == "fe80::200:22ff:fe22:3333"
    assert capture.malformed() == []


@pytest.mark.parametrize("vlan, asker, target", [(10, "h1", "h2"), (30, "p1", "p2")],
                         ids=["gateway", "bridged"])
def test_a_known_host_is_resolved_with_nothing_flooded(lab, vlan, asker, target):
    asker, target = lab[asker], lab[target]
    both = [address(vlan, 2), address(vlan, 2, True)]
    for ip in both:
        wait_until(lambda: asker.ping(ip, timeout=0.3))
        wait_until(lambda: lab.leaf1.show(f"endpoint ip {ip}")["endpoints"])
    with lab.leaf1.capture("eth1", "udp port 4789", "out") as underlay:
        asker.run("ip neighbor flush dev eth1")
        for ip in both:
            assert asker.ping(ip, timeout=10)
            assert neighbor_mac(asker, ip) == target.mac()
        seen = wait_until(lambda: underlay.fields(
            f"icmpv6.type == 128 || (eth.dst.ig == 1 && (arp.dst.proto_ipv4 == {both[0]} "
            f"|| icmpv6.nd.ns.target_address == {both[1]}))", "icmpv6.type"))
    assert set(seen) == {("128",)}, "a question was flooded before the last ping"
    assert both[0] in lab.leaf1.cli(f"show ip arp suppression-cache remote vlan {vlan}")


def test_frr_takes_our_addresses(lab):
    for ipv6 in (False, True):
        ip = address(10, 1, ipv6)
        assert lab.h3.ping(ip, timeout=10)
        wait_until(lambda: lab.leaf3.show("evpn arp-cache vni 10010")[ip]["mac"] == lab.h1.mac())


# The simulator has the software path's probes.
@pytest.mark.parametrize("backend", ["ebpf"], indirect=True)
def test_linux_answers_probes_and_ages_out_when_it_stops(lab):
    hosts = {lab.h2: 10, lab.p2: 30}
    watched = [address(vlan, 46, ipv6) for vlan in hosts.values() for ipv6 in (False, True)]

    def known():
        return [row["address"] for row in lab.leaf1.show("endpoint")["endpoints"]
                if row["address"] in watched]

    for host, vlan in hosts.items():
        for each in addresses(vlan, 46):
            host.run(f"ip address add {each} dev eth1{' nodad preferred_lft 0' * (':' in each)}")
            wait_until(lambda: lab["h1" if vlan == 10 else "p1"].ping(each.split("/")[0]))
    lab.leaf2.configure("ip arp timeout 2", "ipv6 nd timeout 2")
    with lab.leaf2.capture("eth15", "arp or icmp6") as capture:
        wait_until(lambda: sorted(known()) == sorted(watched))
        holds_for(2.2, lambda: len(known()) == len(watched))
    assert capture.count(f"arp.src.proto_ipv4 == 0.0.0.0 && arp.dst.proto_ipv4 == {watched[2]} "
                         f"|| icmpv6.nd.ns.target_address == {watched[3]}") >= 2
    assert capture.malformed() == []
    for host, vlan in hosts.items():
        for each in addresses(vlan, 46):
            host.run(f"ip address del {each} dev eth1")
    wait_until(lambda: known() == [])
    lab.leaf2.configure("no ip arp timeout", "no ipv6 nd timeout")


def reverse_arp(mac):
    """What a hypervisor sends for a machine that has arrived. It names no address."""
    mac = bytes.fromhex(mac.replace(":", ""))
    return b"\xff" * 6 + mac + struct.pack("!HHHBBH", 0x8035, 1, 0x0800, 6, 4, 3) \
        + (mac + bytes(4)) * 2


def test_routed_traffic_follows_a_mac_that_moves(lab):
    both = [address(10, 99), address(10, 99, True)]
    for each in addresses(10, 99):
        lab.roamer.run(f"ip address add {each} dev eth1{' nodad' * (':' in each)}")
    with Stream(lab.server, lab.roamer, both[0]) as one, \
            Stream(lab.server, lab.roamer, both[1]) as other:
        # From now on it says only what the test sends, so gleaning finds nothing.
        lab.roamer.run("ip link set eth1 arp off")
        lab.roamer.run(["nft", "add table inet mute; add chain inet mute output "
                        "{ type filter hook output priority 0; policy drop; }"])
        for leaf in (2, 1, 2):
            before = lab.roamer.counter(f"eth{leaf}", "rx_packets")
            lab.roamer.send_frames(f"eth{leaf}", reverse_arp(ROAMER_MAC))
            for ip in both:
                wait_until(lambda: endpoint(lab[f"leaf{3 - leaf}"], ip)["vtep"] == f"10.0.1.{leaf}")
            one.wait_until_flowing()
            other.wait_until_flowing()
            wait_until(lambda: lab.roamer.counter(f"eth{leaf}", "rx_packets") > before + 200)
    assert one.duplicates == other.duplicates == 0


CLIENT_SCRIPT = """#!/bin/sh
echo "$reason $new_ip_address$new_ip6_address $new_routers $new_dhcp_server_identifier" >> "$0.log"
"""


@pytest.fixture(scope="module")
def dnsmasq(lab):
    lab.server.spawn([
        "/usr/sbin/dnsmasq", "--no-daemon", "--conf-file=/dev/null", "--port=0", "--no-ping",
        "--leasefile-ro", "--interface=eth1", "--dhcp-option=option:router,192.168.10.254",
        "--dhcp-range=192.168.10.100,192.168.10.100,255.255.255.0",
        "--dhcp-range=fd00:10::100,fd00:10::100,64"])
    wait_until(lambda: len(lab.server.run("ss -Hlun sport 67 or sport 547").splitlines()) == 2)


@FAMILIES
def test_dhclient_gets_a_lease_from_dnsmasq_at_another_leaf(lab, dnsmasq, ipv6):
    script = lab.directory / f"dhclient{ipv6}"
    script.write_text(CLIENT_SCRIPT)
    script.chmod(0o755)
    (log := script.with_suffix(".log")).touch()
    script.with_suffix(".conf").write_text("initial-delay 0;\n")
    leased = address(10, 100, ipv6)
    wait_until(lambda: "fe80::" in lab.client.run("ip -6 address show dev eth1"))
    with lab.server.capture("eth1", "udp", "in") as capture:
        client = lab.client.spawn([
            "/usr/sbin/dhclient", "-6" if ipv6 else "-4", "-d", "--no-pid", "-sf", script,
            "-cf", script.with_suffix(".conf"), "-lf", script.with_suffix(".leases"), "eth1"])
        wait_until(lambda: f"BOUND{'6' * ipv6} {leased} " in log.read_text())
        client.terminate()
    assert capture.malformed() == []
    if ipv6:
        assert set(capture.fields("dhcpv6", "ipv6.src", "dhcpv6.linkaddr")) \
            == {("fd00:ff::1", "fd00:10::254")}
    else:
        assert f"{leased} 192.168.10.254 192.168.10.254\n" in log.read_text()
        assert set(capture.fields("dhcp", "dhcp.ip.relay",
                                  "dhcp.option.agent_information_option.link_selection")) \
            == {("10.255.0.1", "192.168.10.254")}
    # The script has given the client no address, so only the lease can have taught it.
    wait_until(lambda: lab.leaf2.show(f"endpoint ip {leased}")["endpoints"][0]["mac"]
               == "0200.0000.0a68")
    assert count(lab.leaf1, "to-client" + "-v6" * ipv6, "ip dhcp relay") >= 2


@pytest.mark.parametrize("daemon", ["bgpd", "fwdd"])
def test_a_silent_host_is_routed_to_through_a_crash(lab, daemon):
    target = address(10, 1)
    with Stream(lab.server, lab.h1, target) as stream:
        lab.h1.run("ip link set eth1 arp off")  # So that gleaning cannot cover for a lost entry.
        lab.leaf1.crash(daemon)
        wait_until(lambda: lab.leaf1.show("bgp l2vpn evpn summary")["converged"])
        wait_until(lambda: lab.leaf1.show(f"endpoint ip {target}")["endpoints"])
        wait_until(lambda: lab.leaf1.show("forwarding drops")[lab.backend]["forwarded"] > 20)
    lab.h1.run("ip link set eth1 arp on")
    assert stream.duplicates == 0, stream
    assert stream.lost == 0 or (daemon, lab.backend) == ("fwdd", "software"), stream
    assert lab.h1.ping(address(20, 67, True), timeout=10)


def test_the_example_lab_routes_between_its_vlans(start_lab):
    lab = start_lab(SOURCE / "etc/labs/endpoints/endpoints.clab.yml")
    wait_until(lambda: lab.h1.ping(lab.server, timeout=0.3))
    wait_until(lambda: lab.h1.ping(lab.server.address6, timeout=0.3))
