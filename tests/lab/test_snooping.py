"""The example lab of snooping, with Linux's own IGMP and MLD at the hosts."""

import pytest

from harness import wait_until
from harness.programs import SOURCE
from multicast import GroupStream, is_spared, join

IGMP, MLD = "ip igmp snooping", "ipv6 mld snooping"


def prunes(lab):
    return all(switch.show(f"{start} vlan 10")["vlans"][0]["state"] == "pruning"
               for switch in lab.switches for start in (IGMP, MLD))


def listeners(switch, group):
    rows = switch.show(f"{MLD if ':' in group else IGMP} groups {group}")["groups"]
    return {(row["source"], row["version"], port["interface"])
            for row in rows for port in row["ports"]}


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    lab = start_shared_lab(SOURCE / "etc/labs/snooping/snooping.clab.yml")
    lab.h4.run("sysctl net.ipv4.conf.eth1.force_igmp_version=2"
               " net.ipv6.conf.eth1.force_mld_version=1")
    wait_until(lambda: prunes(lab))
    return lab


@pytest.mark.parametrize("group, newest", [("239.1.1.1", 3), ("ff05::1:1", 2)])
def test_a_stream_reaches_listeners_old_and_new_and_no_others(lab, group, newest):
    with GroupStream(lab.h1, lab.h3, group) as stream:
        assert is_spared(lab.h2, group, stream) and is_spared(lab.h4, group, stream)
        with GroupStream(lab.h1, lab.h4, group) as second:
            assert listeners(lab.right, group) == {("*", newest - 1, "Ethernet1/11"),
                                                   ("*", newest - 1, "Ethernet1/12")}
        wait_until(lambda: len(listeners(lab.right, group)) == 1)
        assert is_spared(lab.h4, group, stream)
    assert stream.lost == stream.duplicates == second.lost == second.duplicates == 0


def test_a_listener_gets_only_its_source(lab):
    group = "232.1.1.1"
    with join(lab.h2, group, lab.h4.address), \
            GroupStream(lab.h1, lab.h3, group, lab.h1.address) as stream:
        wait_until(lambda: listeners(lab.left, group) == {(lab.h4.address, 3, "Ethernet1/12")})
        assert is_spared(lab.h2, group, stream)


def test_tshark_reads_the_queries_that_cross_the_tunnel(lab):
    with lab.h3.capture("eth1", direction="in") as capture:
        wait_until(lambda: capture.count("igmp.maddr == 0.0.0.0"), interval=1)
        wait_until(lambda: capture.count("icmpv6.mld.multicast_address == ::"), interval=1)
    assert capture.fields("igmp.maddr == 0.0.0.0", "ip.src", "igmp.version", "igmp.max_resp",
                          "igmp.qqic", "igmp.checksum.status")[0] \
        == ("192.168.10.254", "3", "10", "4", "1")
    assert capture.fields("icmpv6.mld.multicast_address == ::", "ipv6.src", "icmpv6.mld.qqi",
                          "icmpv6.checksum.status")[0] == ("fe80::1", "4", "1")
    assert not capture.malformed()
    assert "nve1" in lab.right.cli(f"show {IGMP} querier")


def test_a_killed_pimd_loses_and_floods_nothing(lab):
    group = "239.2.2.2"
    with GroupStream(lab.h1, lab.h3, group) as stream, \
            lab.h4.capture("eth1", f"udp and dst host {group}") as bystander:
        lab.left.crash("pimd")
        lab.right.crash("pimd")
        wait_until(lambda: prunes(lab) and listeners(lab.right, group))
    assert stream.lost == stream.duplicates == bystander.count("udp") == 0


def test_without_snooping_pimd_ends_and_groups_flood(lab):
    group = "239.3.3.3"
    with GroupStream(lab.h1, lab.h3, group) as stream:
        lab.right.configure(f"no {IGMP} vxlan", f"no {MLD} vxlan")
        wait_until(lambda: not lab.right.pid("pimd"))
        assert not is_spared(lab.h4, group, stream)
    assert stream.lost == 0
