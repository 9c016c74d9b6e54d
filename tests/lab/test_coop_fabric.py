"""The example COOP fabric: the spine proxy, learning from packets, gleans, moves and failures.

The tests share a lab, and the last ones change it for good.
"""

import contextlib
import copy
import os
import socket

import pytest

from harness import SOURCE, Stream, wait_until
from harness.stream import transfer

PROXY = "10.0.0.100"
LEAF1, LEAF2, LEAF3 = "10.0.1.1", "10.0.1.2", "10.0.1.3"
CLIENT, PEER, SERVER = "10.1.10.11", "10.1.10.12", "10.1.20.12"
ETH_P_ALL = 3
PCAP_HEADER_SIZE = 24
BROADCAST, GATEWAY_MAC = "ff:ff:ff:ff:ff:ff", "02:00:00:00:00:aa"
OUTSIDE = "198.51.100.7"
BGP_SESSION = "remote-as 65000\nupdate-source loopback0\naddress-family l2vpn evpn\n" \
    "send-community extended"
TARGETS = [("peer", PEER), ("peer", "fd00:10::12"), ("server", SERVER), ("server", "fd00:20::12")]


def frame(source, destination, ethertype, payload=b""):
    header = f"{destination}{source}{ethertype:04x}".replace(":", "")
    return bytes.fromhex(header) + payload.ljust(46, b"\0")


def proxy_paths(leaf):
    """By how many spines the leaf reaches the proxy address."""
    return leaf.cli(f"show ip route {PROXY}/32").count("*via")


@pytest.fixture(scope="module")
def lab(start_shared_lab, backend):
    lab = start_shared_lab(SOURCE / "etc/labs/coop/coop.clab.yml", backend)
    # Its first question for a silent host only starts a glean.
    lab.client.run("sysctl -w net.ipv4.neigh.eth1.retrans_time_ms=200 "
                   "net.ipv6.neigh.eth1.retrans_time_ms=200")
    for leaf in lab.leaf1, lab.leaf2, lab.leaf3:
        wait_until(lambda: proxy_paths(leaf) == 2 and
                   sum(peer["up"] for peer in leaf.show("nve peers")["peers"]) == 3)
    return lab


@contextlib.contextmanager
def uplinks(leaf, direction):
    """Yields a function like Capture.wait_for(), for the VXLAN of both uplinks in one tshark."""
    with leaf.capture("eth1", "udp port 4789", direction) as one, \
            leaf.capture("eth2", "udp port 4789", direction) as other:
        both = copy.copy(one)
        both.path = one.path.with_suffix(".both")

        def read(count, *query):
            first, second = one.path.read_bytes(), other.path.read_bytes()
            both.path.write_bytes(first + second[PCAP_HEADER_SIZE if first else 0:])
            rows = both.fields(*query)
            assert len(rows) >= count, rows
            return rows

        yield lambda *arguments: wait_until(lambda: read(*arguments))


def remotes(leaf):
    return {row["address"] or row["mac"]: row for row in leaf.show("endpoint remote")["endpoints"]}


def vteps_of(spine, address):
    return [row["vtep"] for row in spine.show(f"coop database address {address}")["claims"]]


def dropped(switch, reason):
    return next(row["count"] for row in switch.show("forwarding drops")["drops"]
                if row["reason"] == reason)


def handed_over(lab):
    paths = (switch.show("forwarding drops").get("ebpf") for switch in lab.weft_switches)
    return sum(path["handed_over"] for path in paths if path)


def test_a_miss_is_dropped_and_a_silent_host_is_gleaned(lab):
    assert vteps_of(lab.spine1, SERVER) == []
    with lab.spare.capture("eth1", "arp") as elsewhere:
        for _, address in TARGETS:
            wait_until(lambda: lab.client.ping(address, timeout=0.2))
    assert dropped(lab.spine1, "proxy-miss") + dropped(lab.spine2, "proxy-miss") > 0
    for spine in lab.spine1, lab.spine2:
        assert vteps_of(spine, SERVER) == vteps_of(spine, "fd00:20::12") == [LEAF2]
    # The gateway asked on every leaf, but the client's own question went to no bystander.
    assert {sender for (sender,) in elsewhere.fields("arp", "arp.src.proto_ipv4")} == {"10.1.10.1"}
    assert not {CLIENT, SERVER} & set(remotes(lab.leaf3))


def test_the_first_packet_goes_by_the_proxy_and_the_next_direct(lab):
    vnis = {PEER: "10010", SERVER: "50001"}
    fields = "icmp.type == 8", "data.len", "ip.src", "ip.dst", "vxlan.vni"

    def expected(first):
        return [(size, f"{LEAF1},{CLIENT}", f"{vtep},{target}", vni)
                for size, vtep in [("192", LEAF2), ("92", first)] for target, vni in vnis.items()]

    def observe():
        with uplinks(lab.leaf1, "out") as sent, uplinks(lab.leaf2, "in") as arrived:
            lab.leaf1.cli("clear endpoint remote")
            for target in vnis:
                assert lab.client.ping(target, size=100) and lab.client.ping(target, size=200)
            assert sorted(sent(4, *fields)) == expected(PROXY)
            return arrived(4, *fields)

    # A host that speaks unasked just after the clearing teaches leaf1 too soon.
    assert sorted(wait_until(observe)) == expected(LEAF2)


def test_streams_lose_nothing_and_ebpf_proxies_them(lab):
    for host, address in TARGETS:
        data = os.urandom(1 << 20)
        assert transfer(lab.client, lab[host], address, data) == data
    # Nothing comes back, so leaf1 never learns where these go.
    lab.leaf1.cli("clear endpoint remote")
    before = handed_over(lab)
    with contextlib.ExitStack() as stack:
        streams = [stack.enter_context(Stream(lab.client, lab[host], address))
                   for host, address in TARGETS]
    assert [(stream.lost, stream.duplicates) for stream in streams] == [(0, 0)] * len(TARGETS)
    assert SERVER not in remotes(lab.leaf1)
    assert handed_over(lab) - before < min(stream.sent for stream in streams) / 2


def test_each_vlan_chooses_what_floods(lab):
    mac = lab.client.mac()
    lost_frame = frame(mac, "02:00:00:00:99:99", 0x88b6)
    request = bytes.fromhex("0001080006040001" + mac.replace(":", ""))
    question = frame(mac, BROADCAST, 0x0806,
                     request + socket.inet_aton(CLIENT) + bytes(6) + socket.inet_aton(PEER))
    marker = frame(mac, BROADCAST, 0x88b5)

    def heard(host, last):
        """How often the host got the lost frame, and the question, before the last ones."""
        with host.socket(socket.AF_PACKET, socket.SOCK_RAW) as raw:
            raw.bind(("eth1", ETH_P_ALL))
            raw.settimeout(30)
            lab.client.send_frames("eth1", lost_frame, question, marker)
            frames = []
            while not set(last) <= set(frames):
                frames.append(raw.recv(2048))
        return frames.count(lost_frame), frames.count(question)

    assert heard(lab.peer, [question, marker]) == (0, 1)
    assert heard(lab.spare, [marker]) == (0, 0)
    lab.leaf1.configure("interface nve1", "member vni 10010", "unknown-unicast flood", "arp flood")
    for host in lab.peer, lab.spare:
        assert heard(host, [lost_frame, question, marker]) == (1, 1)
    lab.leaf1.configure("interface nve1", "member vni 10010", "no unknown-unicast", "no arp")


def test_vxlan_from_a_vtep_that_no_oracle_named_is_dropped(lab):
    packet = bytes.fromhex("0800000000271a00") + frame("02:00:00:00:66:66", lab.peer.mac(), 0x88b6)
    for sender, address, switches in [(lab.spine1, LEAF2, [lab.leaf2]),
                                      (lab.leaf1, PROXY, [lab.spine1, lab.spine2])]:
        before = sum(dropped(switch, "unknown-vtep") for switch in switches)
        with sender.socket() as stranger:
            stranger.setsockopt(socket.IPPROTO_IP, socket.IP_TRANSPARENT, 1)
            stranger.bind(("10.0.1.66", 0))
            stranger.sendto(packet, (address, 4789))
        wait_until(lambda: sum(dropped(each, "unknown-vtep") for each in switches) == before + 1)


def test_proxy_arp_answers_at_once_for_a_host_of_another_leaf(lab):
    lab.leaf1.configure("tenant shop", "vrf blue enforced", "epg guests", "class-id 100",
                        "match vlan 10", "isolation proxy-arp")
    lab.leaf1.cli("clear endpoint remote")
    lab.client.run("ip neighbor flush dev eth1")
    with lab.peer.capture("eth1", "arp or (icmp6 and ip6[40] == 135)", "in") as questions:
        for address in PEER, "fd00:10::12":
            lab.client.ping(address, timeout=0.1)
            wait_until(
                lambda: lab.client.ip(f"neighbor show {address}")[0]["lladdr"] == GATEWAY_MAC)
    assert questions.count(f"eth.src == {lab.client.mac()}") == 0
    lab.leaf1.configure("no tenant shop")
    lab.client.run("ip neighbor flush dev eth1")


def test_ebpf_proxies_and_delivers_through_the_death_of_every_fwdd(lab):
    if lab.backend != "ebpf":
        pytest.skip("the software path dies with fwdd")
    assert lab.client.ping(PEER)
    lab.leaf1.cli("clear endpoint remote")
    claims = lab.spine1.show("coop database vni 10020")["claims"]
    with Stream(lab.client, lab.peer, PEER) as bridged, \
            Stream(lab.client, lab.server, SERVER) as routed:
        for switch in lab.spine1, lab.spine2, lab.leaf2, lab.leaf1:
            switch.crash("fwdd")
        wait_until(lambda: CLIENT in remotes(lab.leaf2))
    assert [(stream.lost, stream.duplicates) for stream in (bridged, routed)] == [(0, 0)] * 2
    assert lab.spine1.show("coop database vni 10020")["claims"] == claims


def test_restarting_every_coopd_loses_no_proxied_packet(lab):
    lab.leaf1.cli("clear endpoint remote")
    with Stream(lab.client, lab.server, SERVER) as stream:
        for switch in lab.weft_switches:
            switch.crash("coopd")
        for spine in lab.spine1, lab.spine2:
            wait_until(lambda: not spine.show("coop oracles")["waiting_for"])
            assert vteps_of(spine, SERVER) == [LEAF2]
    assert (stream.lost, stream.duplicates) == (0, 0)


def test_an_oracle_announces_the_proxy_address_only_while_in_sync(lab):
    lab.spine2.configure("no feature coop")
    wait_until(lambda: proxy_paths(lab.leaf1) == 1)
    with Stream(lab.client, lab.server, SERVER) as stream:
        lab.spine2.configure("coop", "source-interface loopback0", "oracle 10.0.0.1",
                             "oracle 10.0.0.2", f"proxy-address {PROXY}")
        assert "a session" in lab.spine2.show("coop oracles")["waiting_for"]
        assert PROXY not in lab.spine2.run("ip address")
        lab.spine2.configure("coop", "authentication-key example-only-secret")
        wait_until(lambda: proxy_paths(lab.leaf1) == 2)
    assert (stream.lost, stream.duplicates) == (0, 0)


def test_the_old_leaf_bounces_the_traffic_of_a_host_that_moved(lab):
    assert lab.client.ping(SERVER)
    assert remotes(lab.leaf1)[SERVER]["vtep"] == LEAF2
    mac = lab.server.mac()
    lab.leaf3.configure("interface Ethernet1/11", "switchport access vlan 20")
    lab.server.run("ip address flush dev eth1")
    lab.server.run("sysctl -w net.ipv6.conf.eth1.disable_ipv6=1")
    lab.spare.run("ip address flush dev eth1")
    lab.spare.run(f"ip link set eth1 address {mac}")
    lab.spare.run(f"ip address add {SERVER}/24 dev eth1")
    lab.spare.run("ip route add default via 10.1.20.1")
    # As a hypervisor announces a move: by the MAC alone.
    lab.spare.send_frames("eth1", frame(mac, BROADCAST, 0x8035))
    wait_until(lambda: remotes(lab.leaf2)[SERVER]["bounces"])

    with lab.spare.socket() as sink, lab.client.socket() as source, \
            uplinks(lab.leaf3, "in") as arrived:
        sink.bind((SERVER, 4000))
        sink.settimeout(30)
        for number in range(20):
            source.sendto(bytes([number]), (SERVER, 4000))
        assert sorted(sink.recv(1)[0] for _ in range(20)) == list(range(20))
        assert remotes(lab.leaf1)[SERVER]["vtep"] == LEAF2
        assert arrived(20, "udp.dstport == 4000", "ip.src", "ip.ttl") == [
            (f"{LEAF1},{CLIENT}", "61,63")] * 20
    assert lab.client.ping(SERVER)
    assert remotes(lab.leaf1)[SERVER]["vtep"] == LEAF3
    wait_until(lambda: vteps_of(lab.spine1, SERVER) == [LEAF3])


def make_server_outside(lab):
    """It becomes a router behind leaf2, which gives BGP the route to OUTSIDE."""
    lab.server.run("ip link set eth1 address 02:00:00:00:77:77")
    lab.server.run("ip address add 192.0.2.2/30 dev eth1")
    lab.server.run(f"ip address add {OUTSIDE}/32 dev lo")
    lab.server.run("ip route add default via 192.0.2.1")
    lab.leaf2.configure("""
        interface Ethernet1/12
          no switchport
          vrf member blue
          ip address 192.0.2.1/30
        vrf context blue
          ip route 198.51.100.0/24 192.0.2.2
        route-map ALL permit 10
        router bgp 65000
          vrf blue
            address-family ipv4 unicast
              redistribute static route-map ALL""")


def test_outside_routes_come_by_bgp_through_the_spines(lab):
    for spine in lab.spine1, lab.spine2:
        spine.configure("nv overlay evpn", "router bgp 65000", "neighbor 10.0.1.0/24", BGP_SESSION,
                        "route-reflector-client")
    for leaf in lab.leaf1, lab.leaf2:
        leaf.configure("nv overlay evpn", "router bgp 65000", "neighbor 10.0.0.1", BGP_SESSION,
                       "exit", "exit", "neighbor 10.0.0.2", BGP_SESSION)
    make_server_outside(lab)
    wait_until(lambda: lab.client.ping(OUTSIDE, timeout=0.2))
    with Stream(lab.client, lab.server, OUTSIDE) as stream:
        pass
    assert (stream.lost, stream.duplicates) == (0, 0)
    assert OUTSIDE not in remotes(lab.leaf1)
    assert CLIENT in remotes(lab.leaf2)


def test_an_oracle_proxies_in_software_what_its_table_cannot_hold(lab):
    macs = [f"02:00:00:55:{number >> 8:02x}:{number & 255:02x}" for number in range(1200)]
    batches = [macs[first:first + 100] for first in range(0, len(macs), 100)]
    spines = lab.spine1, lab.spine2
    for spine in spines:
        spine.configure("hardware profile small")
    here = lab.peer.mac()
    for batch in batches:
        lab.peer.send_frames("eth1", *(frame(mac, here, 0x88b6) for mac in batch))
        wait_until(lambda: all(spine.show(f"coop database mac {batch[-1]}")["claims"]
                               for spine in spines))
    for spine in spines:
        wait_until(lambda: "table-full" in spine.cli("show faults"))
    source = lab.client.mac()
    with lab.peer.socket(socket.AF_PACKET, socket.SOCK_RAW) as raw:
        raw.bind(("eth1", 0x88b7))
        raw.settimeout(30)
        for batch in batches:
            frames = [frame(source, mac, 0x88b7) for mac in batch]
            lab.client.send_frames("eth1", *frames)
            assert {raw.recv(2048) for _ in frames} == set(frames)
