"""What fwdd puts into Linux, how it follows Linux's changes, and what it leaves behind."""

import os
import signal

import pytest

from harness import Topology, holds_for, wait_until
from harness.fabric import paths

CONFIG = """
    interface loopback0
      ip address 10.0.0.1/32
    interface Ethernet1/1
      mtu 9000
      ip address 10.1.1.1/24
      ip address 10.1.9.1/24 secondary
      ipv6 address fd00:1::1/64
    interface Ethernet1/2
      switchport access vlan 1
    interface Ethernet1/5
      ip address 10.1.5.1/24
    ip route 9.0.0.0/8 10.1.1.2
    ipv6 route fd00:9::/32 fd00:1::2"""


@pytest.fixture
def lab(start_lab):
    topology = Topology()
    topology.weft("s1", CONFIG)
    topology.host("h1", "10.1.1.2/24", "9.9.9.9/32")
    topology.host("h2")
    topology.link("h1:eth1", "s1:eth1")
    topology.link("h2:eth1", "s1:eth2")
    lab = start_lab(topology)
    wait_until(lambda: lab.s1.ping("9.9.9.9"))
    return lab


def addresses(node, device):
    return {entry["local"] for link in node.ip(f"address show dev {device}")
            for entry in link["addr_info"] if entry["scope"] == "global"}


def snapshot(node):
    """All that fwdd might change."""
    links = {link["ifname"]: (link["mtu"], "UP" in link["flags"], addresses(node, link["ifname"]))
             for link in node.ip("link")}
    settings = node.run(["sysctl", "-ar", r"conf\.(eth|lo|all)"])
    hooks = [node.run(f"tc filter show dev {name} ingress") for name in links]
    return links, settings, hooks, node.ip("route"), node.ip("-6 route show proto 87")


def interface(switch, name):
    return next(row for row in switch.show("interface brief")["interfaces"] if row["name"] == name)


def faults(switch):
    return [fault["code"] for fault in switch.show("faults")["faults"]]


def test_a_stop_restores_linux_even_after_a_kill(lab):
    switch = lab.s1
    switch.stop()
    switch.link_down("eth1")
    switch.run("ip link set eth1 mtu 1400")
    switch.run("ip address add 10.7.7.7/32 dev lo")
    before = snapshot(switch)
    assert addresses(switch, "lo") == {"10.7.7.7"}

    switch.start()
    wait_until(lambda: switch.ping("9.9.9.9") and switch.ip("-6 route show fd00:9::/32"))
    assert snapshot(switch)[0]["eth1"] == (9000, True, {"10.1.1.1", "10.1.9.1", "fd00:1::1"})
    switch.crash("fwdd")
    wait_until(lambda: interface(switch, "Ethernet1/1")["up"])
    switch.stop()
    assert snapshot(switch) == before


def test_a_stop_restores_linux_when_fwdd_dies_at_that_moment(lab):
    switch = lab.s1
    switch.stop()
    before = snapshot(switch)
    switch.start()
    wait_until(lambda: switch.ping("9.9.9.9"))
    fwdd = switch.kill("fwdd", signal.SIGSTOP)
    os.kill(switch.pid("weftd"), signal.SIGTERM)
    wait_until(lambda: not switch.path("/run/weft/weftd.sock").exists())
    os.kill(fwdd, signal.SIGKILL)
    wait_until(lambda: not switch.pid("weftd"))
    assert snapshot(switch) == before
    assert os.listdir(switch.path("/run/weft")) == []


def test_a_new_start_sweeps_what_a_killed_switch_left(lab):
    switch = lab.s1
    switch.kill("weftd", signal.SIGSTOP)
    os.kill(switch.pid("fwdd"), signal.SIGKILL)
    switch.kill("weftd")
    assert paths(switch, "9.0.0.0/8") == {"eth1"}
    switch.path("/etc/weft/weft.conf").write_text("interface eth1\n ip address 10.1.1.3/24\n")
    switch.start()
    wait_until(lambda: addresses(switch, "eth1") == {"10.1.1.3"} and switch.ping("10.1.1.2"))
    wait_until(lambda: not paths(switch, "9.0.0.0/8"))
    assert addresses(switch, "lo") == set()
    assert snapshot(switch)[0]["eth1"][0] == 1500


def test_a_device_appears_is_renamed_and_vanishes(lab):
    switch = lab.s1
    assert interface(switch, "Ethernet1/5")["reason"] == "No such device"
    switch.run("ip link add new type veth peer name other")
    switch.link_up("other")
    switch.run("ip link set new name eth5")
    wait_until(lambda: interface(switch, "Ethernet1/5")["up"] and addresses(switch, "eth5"))

    switch.link_down("eth5")
    holds_for(0.3, lambda: "UP" not in switch.ip("link show eth5")[0]["flags"])
    switch.run("ip link set eth5 name gone")
    wait_until(lambda: not addresses(switch, "gone"))
    switch.run("ip link set gone name eth5")
    wait_until(lambda: interface(switch, "Ethernet1/5")["up"])
    switch.run("ip link delete eth5")
    wait_until(lambda: interface(switch, "Ethernet1/5")["reason"] == "No such device")
    assert faults(switch) == []


def test_lost_notices_and_lost_state_are_made_good(lab):
    switch = lab.s1
    fwdd = switch.kill("fwdd", signal.SIGSTOP)
    flood = "".join(f"route add blackhole 172.16.{n >> 8}.{n & 255}/32\n" for n in range(3000))
    switch.run("ip -batch -", input=flood + """
        link add eth5 type veth peer name other
        link delete eth2
        address flush dev eth1
        """.replace("    ", ""))
    os.kill(fwdd, signal.SIGCONT)
    wait_until(lambda: addresses(switch, "eth5") and switch.ping("9.9.9.9"))
    assert "netlink-overrun" in switch.log()
    assert interface(switch, "Ethernet1/2")["reason"] == "No such device"

    switch.run("ip route delete 9.0.0.0/8")
    wait_until(lambda: paths(switch, "9.0.0.0/8") == {"eth1"})


def test_what_linux_refuses_is_a_fault_until_it_is_mended(lab):
    switch = lab.s1
    switch.configure("interface Ethernet1/1", "mtu 1000")  # Too small for IPv6.
    wait_until(lambda: faults(switch) == ["device-address"])
    switch.link_down("eth1")
    switch.run("ip link set eth1 name gone")
    wait_until(lambda: faults(switch) == [])
    switch.run("ip link set gone name eth1")
    wait_until(lambda: faults(switch) == ["device-address"])
    switch.configure("interface Ethernet1/1", "mtu 1500")
    wait_until(lambda: faults(switch) == [] and switch.ip("-6 route show fd00:9::/32"))
