"""The example lab of PIM, with Linux hosts as sources and listeners."""

import signal

import pytest

from harness import wait_until
from harness.programs import SOURCE
from multicast import HOP_LIMIT, GroupStream, aim, family_of, is_spared, join, mroute

TO_FIRST, TO_RP, TO_LAST, TO_HOST = "Ethernet1/1", "Ethernet1/2", "Ethernet1/3", "Ethernet1/11"


def address(host, group):
    return host.address6 if ":" in group else host.address


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    lab = start_shared_lab(SOURCE / "etc/labs/pim/pim.clab.yml")
    for ip in ("ip", "ipv6"):
        wait_until(lambda: all(len(switch.show(f"{ip} pim neighbor")["neighbors"]) == 2
                               for switch in lab.switches))
    wait_until(lambda: lab.h1.ping(lab.h3.address) and lab.h1.ping(lab.h3.address6)
               and lab.h1.ping(lab.h2.address6) and lab.h3.ping(lab.h2.address6))
    return lab


@pytest.mark.parametrize("group, size", [("239.0.0.1", 1472), ("ff05::101", 1452)])
def test_a_first_datagram_of_full_size_arrives_by_a_register(lab, group, size):
    family = family_of(group)
    with join(lab.h3, group) as sink, aim(lab.h1.socket(family), lab.h1, group) as source, \
            lab.rp.capture("eth1") as capture:
        sink.bind(("", 5000))
        sink.settimeout(30)
        wait_until(lambda: mroute(lab.rp, group)["to"] == [TO_LAST])
        source.sendto(b"x" * size, (group, 5000))
        assert sink.recv(2000) == b"x" * size
        wait_until(lambda: mroute(lab.first, group, address(lab.h1, group))["to"])
    assert {("1", "1"), ("3", "1")} <= set(capture.fields("pim", "pim.type", "pim.cksum.status"))
    assert not capture.malformed()


@pytest.mark.parametrize("group", ["239.0.0.2", "ff05::102"])
def test_a_stream_moves_to_the_source_tree_and_ends_with_its_listener(lab, group):
    source = address(lab.h1, group)
    with GroupStream(lab.h1, lab.h3, group) as stream:
        wait_until(lambda: mroute(lab.first, group, source)["to"] == [TO_LAST]
                   and not mroute(lab.first, group, source)["registering"])
        assert mroute(lab.last, group, source)["incoming_interface"] == TO_FIRST
        assert is_spared(lab.rp, group, stream) and is_spared(lab.h2, group, stream)
        with lab.h3.capture("eth1", f"udp and dst host {group}") as capture:
            stream.wait_until_flowing()
    assert stream.lost == stream.duplicates == 0
    assert set(capture.fields("udp", "ipv6.hlim" if ":" in group else "ip.ttl", "eth.src")) == \
        {(str(HOP_LIMIT - 2), lab.last.mac("eth11"))}
    wait_until(lambda: not mroute(lab.first, group, source)["to"])


def test_a_source_specific_stream_follows_a_failed_link_and_a_moved_source(lab):
    group, source = "232.0.0.1", "192.168.9.9"
    for host in (lab.h1, lab.h2):
        host.run(f"ip address add {source}/32 dev lo")
    route = f"ip route {source}/32"
    lab.first.configure(f"{route} {TO_HOST}")
    lab.last.configure(f"{route} 10.0.0.1")
    lab.rp.configure(f"{route} 10.0.0.1")
    with GroupStream(lab.h1, lab.h3, group, source, sender_address=source) as stream:
        lab.first.link_down("eth3")
        wait_until(lambda: mroute(lab.last, group, source)["incoming_interface"] == TO_RP)
        stream.wait_until_flowing()
        lab.first.link_up("eth3")
        wait_until(lambda: mroute(lab.last, group, source)["incoming_interface"] == TO_FIRST)
    assert stream.duplicates == 0
    with join(lab.h3, group, source):
        wait_until(lambda: mroute(lab.first, group, source)["to"] == [TO_LAST])
        lab.rp.configure(f"no {route} 10.0.0.1", f"{route} {TO_HOST}")
        lab.last.configure(f"no {route} 10.0.0.1", f"{route} 10.0.0.2")
        with GroupStream(lab.h2, lab.h3, group, source, sender_address=source) as stream:
            assert not [route for route in lab.first.show(f"ip mroute {group}")["routes"]
                        if route["outgoing"]]
    assert stream.lost == stream.duplicates == 0


def has_saved(switch, group):
    checkpoint = switch.path("/run/weft/pim.checkpoint")
    return checkpoint.exists() and bytes(group) in checkpoint.read_bytes()


def test_killing_every_pimd_loses_nothing(lab):
    with GroupStream(lab.h1, lab.h3, "239.0.0.3") as stream:
        source = lab.h1.address
        wait_until(lambda: mroute(lab.last, "239.0.0.3", source)["on_source_tree"])
        wait_until(lambda: all(has_saved(switch, [239, 0, 0, 3]) for switch in lab.switches))
        for switch in lab.switches:
            switch.crash("pimd")
        wait_until(lambda: mroute(lab.last, "239.0.0.3", source)["joined"]
                   and mroute(lab.first, "239.0.0.3", source)["joined"])
    assert stream.lost == stream.duplicates == 0


@pytest.mark.parametrize("group", ["232.0.0.4", "ff3e::8000:4"])
def test_ebpf_copies_a_stream_to_two_ports_while_fwdd_is_stopped(lab, group):
    source = address(lab.h1, group)
    with GroupStream(lab.h1, lab.h3, group, source) as stream, join(lab.h2, group, source):
        wait_until(lambda: len(mroute(lab.first, group, source)["to"]) == 2)
        if lab.first.show("forwarding tables")["backend"] != "ebpf":
            pytest.skip("the back end is software")
        wait_until(lambda: not is_spared(lab.h2, group, stream))
        lab.first.kill("fwdd", signal.SIGSTOP)
        try:
            stream.wait_until_flowing()
            assert not is_spared(lab.h2, group, stream)
        finally:
            lab.first.kill("fwdd", signal.SIGCONT)
    assert stream.lost == stream.duplicates == 0


def test_msdp_sessions_come_up_from_either_end_and_after_a_clear(lab):
    def states():
        return [peer["state"] for peer in lab.rp.show("ip msdp summary")["peers"]]

    for switch, peers in [(lab.last, [2]), (lab.rp, [1, 3]), (lab.first, [2])]:
        switch.configure("ip msdp reconnect-interval 1",
                         *(f"ip msdp peer 10.0.0.{n} connect-source loopback0" for n in peers))
    wait_until(lambda: states() == ["established"] * 2)
    lab.rp.cli("clear ip msdp peer 10.0.0.1")
    wait_until(lambda: lab.first.show("ip msdp summary")["peers"][0]["last_reset"]
               and states() == ["established"] * 2)


def test_bfd_watches_a_neighbor_and_a_goodbye_ends_it(lab):
    for switch in (lab.first, lab.rp):
        switch.configure("feature bfd", "bfd interval 500 min_rx 500 multiplier 10", "ip pim bfd")
    wait_until(lambda: lab.first.show("ip pim neighbor")["neighbors"][0]["bfd"] == "up")
    assert "ALLMULTI" in lab.rp.ip("link show eth1")[0]["flags"]
    lab.rp.configure("no feature pim", "no feature pim6")
    wait_until(lambda: len(lab.last.show("ip pim neighbor")["neighbors"]) == 1
               and not lab.rp.pid("pimd"), timeout=30)
    wait_until(lambda: "ALLMULTI" not in lab.rp.ip("link show eth1")[0]["flags"])
