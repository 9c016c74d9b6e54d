"""FabricPath's data plane between real hosts, on each back end."""

import contextlib
import functools
import os
import socket
import threading

import pytest

from harness import (CoreWatch, Hop, Stream, fabricpath_fabric, holds_for, wait_for_fabricpath,
                     wait_until)

MARK = b"a watched frame"
EXPERIMENTAL = b"\x88\xb5"
BROADCAST = b"\xff" * 6

flows = functools.partial(Stream, flows=16, rate=3000)

# For what the software path does in both cases, or what no back end has a part in.
ebpf_only = pytest.mark.parametrize("backend", ["ebpf"], indirect=True, scope="module")


def add_router(topology):
    """spine1, which has no edge port, routes between `near` in VLAN 40 and `far` in VLAN 50."""
    for name in ("spine1", "spine2", "leaf1", "leaf2", "leaf3"):
        topology[name].add_config("vlan 40,50\n mode fabricpath")
    topology["spine1"].add_config("feature interface-vlan\nvrf context blue")
    for vlan, host, leaf in ((40, "near", "leaf1"), (50, "far", "leaf2")):
        topology[leaf].add_config(f"interface Ethernet1/14\n switchport access vlan {vlan}")
        topology.host(host, f"192.168.{vlan}.1/24", f"fd00:{vlan}::1/64")
        topology.link(f"{host}:eth1", f"{leaf}:eth14")
        topology["spine1"].add_config(f"""
            interface Vlan{vlan}
              vrf member blue
              ip address 192.168.{vlan}.254/24
              ipv6 address fd00:{vlan}::fe/64
              no shutdown""")
        topology[host].commands += [f"ip route add 192.168.0.0/16 via 192.168.{vlan}.254",
                                    f"ip route add fd00::/16 via fd00:{vlan}::fe"]


@pytest.fixture(scope="module")
def shared_lab(start_shared_lab, backend):
    """VLAN 20 is in topology 1, which only spine2 is in. VLAN 30 is classic."""
    topology = fabricpath_fabric(spines=2, leaves=3)
    for name, ports in (("leaf1", "2"), ("leaf2", "2"), ("spine2", "1-2")):
        topology[name].add_config(f"""
            vlan 20
              mode fabricpath
            vlan 30
            fabricpath topology 1
              member vlan 20
            interface Ethernet1/{ports}
              fabricpath topology-member 1""")
    for leaf in (1, 2):
        topology[f"leaf{leaf}"].add_config("interface Ethernet1/12\n switchport mode trunk")
        topology.host(f"trunk{leaf}", commands=["sysctl -w net.ipv6.conf.eth1.disable_ipv6=1"])
        topology.link(f"trunk{leaf}:eth1", f"leaf{leaf}:eth12")
    add_router(topology)
    return start_shared_lab(topology, backend)


@pytest.fixture
def lab(shared_lab):
    wait_for_fabricpath(shared_lab)
    wait_until(lambda: shared_lab.h1.ping(shared_lab.h2) and shared_lab.h2.ping(shared_lab.h1))
    return shared_lab


@contextlib.contextmanager
def configured(switch, *lines, undo=None):
    switch.configure(*lines)
    try:
        yield
    finally:
        switch.configure(*lines[:-1], undo or f"no {lines[-1]}")


def mac_of(host):
    return bytes.fromhex(host.mac().replace(":", ""))


def frame(destination, source, *vlans):
    tags = b"".join(b"\x81\x00" + vlan.to_bytes(2, "big") for vlan in vlans)
    return destination + source + tags + EXPERIMENTAL + MARK.ljust(46)


def place_of(switch, mac):
    rows = switch.show(f"mac address-table address {mac.hex(':')}")["macs"]
    return rows[0]["interface"] if rows else None


def drops(switch, reason):
    return next(row["count"] for row in switch.show("forwarding drops")["drops"]
                if row["reason"] == reason)


def watch(lab, host, frames, count):
    with CoreWatch(lab, MARK) as seen:
        host.send_frames("eth1", *frames)
        wait_until(lambda: len(seen) >= count, timeout=10)
        holds_for(0.2, lambda: len(seen) == count, "the other links stay silent")
    return seen.hops()


def transfer(sender, receiver, address):
    """Four megabytes must cross by TCP unharmed, with next to no retransmission."""
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    content = os.urandom(4 << 20)
    with receiver.socket(family, socket.SOCK_STREAM) as listener, \
            sender.socket(family, socket.SOCK_STREAM) as client:
        listener.bind((address, 0))
        listener.listen()
        client.settimeout(30)
        client.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 64 << 10)  # No queue overflows.
        client.connect(listener.getsockname())
        with listener.accept()[0] as server, server.makefile("rb") as stream:
            server.settimeout(30)
            writer = threading.Thread(target=client.sendall, args=(content,))
            writer.start()
            intact = stream.read(len(content)) == content
            writer.join()
        info = client.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, 104)
    assert intact
    assert int.from_bytes(info[100:], "little") < 300, "tcpi_total_retrans, of 2,900 segments"


def test_full_packets_cross_core_links_that_began_at_1500(lab):
    assert lab.h1.ping(lab.h2, size=1472)
    assert wait_until(lambda: lab.h1.ping(lab.h3.address6, size=1452))
    assert not any(switch.show("faults")["faults"] for switch in lab.weft_switches)


@ebpf_only
def test_a_core_port_that_is_too_small_has_a_fault(lab):
    with configured(lab.leaf3, "interface Ethernet1/11", "mtu 9000", undo="mtu 1500"):
        lab.leaf3.run("ip link set eth1 mtu 9000")
        wait_until(lambda: "need an MTU of 9020" in lab.leaf3.cli("show faults"))
        lab.leaf3.run("ip link set eth1 mtu 9520")
        wait_until(lambda: not lab.leaf3.show("faults")["faults"])


@pytest.mark.parametrize("plain_devices", [
    [], ["leaf1:eth1", "leaf1:eth2"], ["spine1:eth2", "spine2:eth2"], ["leaf2:eth11"],
], ids=["everywhere", "not-at-ingress", "not-in-transit", "not-at-egress"])
def test_tcp_with_offloads(lab, plain_devices):
    def set_offloads(state):
        for name, device in (each.split(":") for each in plain_devices):
            lab[name].run(f"ethtool -K {device} tx {state} tso {state}")

    set_offloads("off")
    try:
        transfer(lab.h1, lab.h2, lab.h2.address)
        transfer(lab.h1, lab.h2, lab.h2.address6)
    finally:
        set_offloads("on")


@ebpf_only
def test_unsegmented_tcp_survives_the_software_path_of_the_last_switch(lab):
    """Each time that leaf2 has forgotten its MACs, it hands frames to software."""
    done = threading.Event()

    def keep_clearing():
        while not done.is_set():
            lab.leaf2.cli("clear mac address-table dynamic")

    before = drops(lab.leaf2, "queue-full") + drops(lab.leaf2, "offload")
    clearer = threading.Thread(target=keep_clearing)
    clearer.start()
    try:
        for _ in range(5):
            transfer(lab.h1, lab.h2, lab.h2.address)
    finally:
        done.set()
        clearer.join()
    assert drops(lab.leaf2, "queue-full") + drops(lab.leaf2, "offload") == before


def test_known_unicast_takes_both_spines_and_stays_in_the_kernel(lab):
    def counts():
        return [switch.show("forwarding drops")[lab.backend] for switch in
                (lab.leaf1, lab.spine1, lab.spine2, lab.leaf2)]

    with Stream(lab.h1, lab.h2, flows=32, rate=4000) as stream:
        before = counts()
        stream.wait_until_flowing(datagrams=20)
        after = counts()
    assert (stream.lost, stream.duplicates) == (0, 0)
    for then, now in zip(before, after):
        assert now["forwarded"] - then["forwarded"] >= 60
        assert now["handed_over"] - then["handed_over"] < 20


def test_a_spine_routes_between_two_vlans(lab):
    with configured(lab.spine1, "fabricpath domain default", "vlan-pruning"):
        wait_for_fabricpath(lab)
        for address in ("192.168.50.1", "fd00:50::1"):
            wait_until(lambda: lab.near.ping(address))
            transfer(lab.near, lab.far, address)
    with CoreWatch(lab, MARK) as seen, lab.far.socket() as receiver, lab.near.socket() as sender:
        receiver.bind((lab.far.address, 0))
        receiver.settimeout(10)
        sender.sendto(MARK, receiver.getsockname())
        assert receiver.recv(100) == MARK
    assert seen.hops() == [Hop("leaf1", "eth1", "10.0.0", "100.0.14", 1, 32, 40),
                           Hop("spine1", "eth2", "200.0.14", "10.0.0", 1, 32, 50)]


@ebpf_only
def test_load_balance_options_take_effect(lab):
    def uplinks_used():
        with CoreWatch(lab, MARK) as seen, contextlib.ExitStack() as stack:
            target = (lab.h2.address, 9)
            stack.enter_context(lab.h2.socket()).bind(target)
            for _ in range(32):
                stack.enter_context(lab.h1.socket()).sendto(MARK, target)
            wait_until(lambda: len(seen) == 64)
        return len(seen.ports_used("leaf1"))

    for options, count in (("destination", 1), ("source layer-3", 1), ("xor layer-4", 2)):
        with configured(lab.leaf1, f"fabricpath load-balance unicast {options}"):
            assert uplinks_used() == count


def test_ttl_and_proxy_learning(lab):
    unicast = frame(mac_of(lab.h2), mac_of(lab.h1))
    with configured(lab.leaf1, "fabricpath proxy-learning"), \
            configured(lab.leaf1, "fabricpath ttl unicast 2"):
        hops = watch(lab, lab.h1, [unicast], count=2)
        assert [hop[2:] for hop in hops] == [("200.0.0", "100.0.0", 1, ttl, 10) for ttl in (2, 1)]
        assert lab.h1.ping(lab.h2) and place_of(lab.leaf2, mac_of(lab.h1)) == "100.0.0"
    with configured(lab.leaf1, "fabricpath ttl unicast 1"):
        lab.h1.send_frames("eth1", unicast)
        wait_until(lambda: drops(lab.spine1, "ttl-expired") + drops(lab.spine2, "ttl-expired"))


def test_each_vlan_keeps_to_its_topology(lab):
    one, other = mac_of(lab.trunk1), mac_of(lab.trunk2)
    with lab.trunk2.capture("eth1", direction="in") as arrivals:
        hops = watch(lab, lab.trunk1, [frame(BROADCAST, one, 30), frame(BROADCAST, one, 20)], 2)
        assert [(hop.switch, hop.device, hop.vlan) for hop in hops] == \
            [("leaf1", "eth2", 20), ("spine2", "eth2", 20)]
        assert hops[0].ftag in (3, 4)
        lab.trunk2.send_frames("eth1", frame(one, other, 20))
        wait_until(lambda: place_of(lab.leaf1, other) == "200.0.12")
        hops = watch(lab, lab.trunk1, [frame(other, one, 0xa000 | 20), frame(other, one, 20, 7)], 4)
        assert {(hop.switch, hop.device, hop.ftag) for hop in hops} == \
            {("leaf1", "eth2", 3), ("spine2", "eth2", 3)}
    assert sorted(arrivals.fields("vlan.etype == 0x88b5", "vlan.id", "vlan.priority")) == \
        [("20", "0"), ("20", "5"), ("20,7", "0,0")]


@ebpf_only
def test_a_flood_on_the_wrong_port_is_dropped(lab):
    """Tree 1 brings leaf1's frames to leaf2 by spine1."""
    header = BROADCAST + bytes.fromhex("02006400000b 8903 0060")
    flood = header + frame(BROADCAST, mac_of(lab.h1), 10)
    before = drops(lab.leaf2, "off-tree")
    with lab.h2.capture("eth1", "ether proto 0x88b5") as arrivals:
        lab.spine2.send_frames("eth2", flood)
        lab.spine1.send_frames("eth2", flood)
        wait_until(lambda: drops(lab.leaf2, "off-tree") > before and arrivals.count("eth"))
    assert arrivals.count("eth") == 1


@ebpf_only
def test_vlan_pruning_spares_a_switch_without_hosts(lab):
    def floods_to_leaf3():
        return any("Ethernet1/3" in route["interfaces"]
                   for ftag, root in ((1, lab.spine1), (2, lab.spine2))
                   for route in root.show("fabricpath mroute vlan 10")["routes"]
                   if (route["group"], route["ftag"]) == ("flood", ftag))

    with configured(lab.leaf3, "fabricpath domain default", "vlan-pruning"), \
            configured(lab.leaf3, "interface Ethernet1/11", "shutdown"), \
            contextlib.ExitStack() as stack:
        for spine in (lab.spine1, lab.spine2):
            stack.enter_context(configured(spine, "fabricpath domain default", "vlan-pruning"))
        wait_until(lambda: not floods_to_leaf3(), timeout=20)
        wait_for_fabricpath(lab)
        hops = watch(lab, lab.h1, [frame(BROADCAST, mac_of(lab.h1))], count=2)
    assert hops[1].device == "eth2"


@ebpf_only
def test_a_broadcast_tells_that_a_host_has_moved(lab):
    nomad = bytes.fromhex("020000000077")
    lab.h2.send_frames("eth1", frame(mac_of(lab.h1), nomad))
    wait_until(lambda: place_of(lab.leaf1, nomad) == "200.0.11")
    assert place_of(lab.leaf3, nomad) is None
    lab.h3.send_frames("eth1", frame(BROADCAST, nomad))
    wait_until(lambda: place_of(lab.leaf1, nomad) == place_of(lab.leaf2, nomad) == "300.0.11")


@ebpf_only
@pytest.mark.parametrize("leaf", ["leaf1", "leaf2"])
def test_traffic_leaves_a_failed_link_and_returns(lab, leaf):
    with flows(lab.h1, lab.h2) as failing:
        lab[leaf].link_down("eth1")
    assert failing.longest_gap < 2 and failing.duplicates == 0
    with flows(lab.h1, lab.h2) as returning:
        lab[leaf].link_up("eth1")
        wait_for_fabricpath(lab)
    # One end's fwdd may use the link before the other's has been scheduled to admit it.
    assert returning.longest_gap < 2 and returning.duplicates == 0


def crash_under_traffic(lab, switch, daemon):
    with flows(lab.h1, lab.h2) as there, flows(lab.h2, lab.h1) as back:
        switch.crash(daemon)
        wait_for_fabricpath(lab)
        wait_until(lambda: not switch.show("fabricpath isis")["restarting"])
    assert there.duplicates == back.duplicates == 0
    return there, back


@ebpf_only
@pytest.mark.parametrize("daemon", ["isisd", "fwdd"])
@pytest.mark.parametrize("switch", ["leaf2", "spine1"])
def test_a_daemon_dies_and_nothing_is_lost(lab, switch, daemon):
    assert [stream.lost for stream in crash_under_traffic(lab, lab[switch], daemon)] == [0, 0]


def test_forwarding_resumes_after_fwdd_dies(lab):
    assert all(stream.longest_gap < 5 for stream in crash_under_traffic(lab, lab.leaf1, "fwdd"))


def test_tcp_between_unlike_back_ends(lab):
    """It comes last, since it leaves both spines on the other back end."""
    for spine in (lab.spine1, lab.spine2):
        spine.stop()
        spine.start(backend="software" if lab.backend == "ebpf" else "ebpf")
    wait_for_fabricpath(lab)
    assert lab.spine1.show("forwarding tables")["backend"] != lab.backend
    transfer(lab.h1, lab.h2, lab.h2.address)
    transfer(lab.h2, lab.h1, lab.h1.address6)
