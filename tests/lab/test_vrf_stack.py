"""The switch's own traffic in a VRF: ping, traceroute and TCP, in etc/labs/vrf-ping."""

import random
import re
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import SOURCE, wait_until
from harness.nodes import call_in_network

NEIGHBOR = ["10.1.1.2", "fd00:1::2"]
FAR = ["10.9.9.2", "fd00:9::2"]
LOOPBACK = ["10.255.0.1", "fd00:ff::1"]
FAMILIES = [socket.AF_INET, socket.AF_INET6]
VRFS = {"red": "red", "blue": "blue", "default": "plain"}  # With the neighbour in each.
on_one_backend = pytest.mark.parametrize("backend", ["ebpf"], indirect=True)


@pytest.fixture(scope="module")
def lab(start_shared_lab, backend):
    return start_shared_lab(SOURCE / "etc/labs/vrf-ping/vrf-ping.clab.yml", backend)


def namespaces(lab):
    return {path.name[1:]: path for path in lab.leaf.path("/run/weft/vrf").glob("@*")}


def reaches(lab, address, vrf, options=""):
    return lab.leaf.try_cli(f"ping {address} count 1 vrf {vrf} {options}").returncode == 0


def echoes_heard(node):
    counters = node.run("nstat -asz IcmpInEchos Icmp6InEchos").splitlines()[1:]
    return sum(int(line.split()[1]) for line in counters)


def test_the_first_ping_makes_the_namespace_and_is_answered(lab):
    assert namespaces(lab) == {}
    assert " 0% packet loss" in lab.leaf.cli("ping 10.1.1.2 count 1 timeout 30 vrf red")
    assert namespaces(lab).keys() == {"red"}


@pytest.mark.parametrize("vrf", VRFS)
def test_a_ping_stays_in_its_vrf(lab, vrf):
    before = {name: echoes_heard(lab[name]) for name in VRFS.values()}
    for address in NEIGHBOR:
        wait_until(lambda: reaches(lab, address, vrf, "packet-size 3000"))
    assert [name for name in before if echoes_heard(lab[name]) > before[name]] == [VRFS[vrf]]


@pytest.mark.parametrize("family", [0, 1])
def test_traceroute_lists_the_routers_and_starts_from_the_loopback(lab, family):
    with lab.far.capture("eth1", "udp") as capture:
        output = lab.leaf.cli(f"traceroute {FAR[family]} vrf red")
        assert re.findall(r"^ *\d+[ *]+(\S+)", output, re.MULTILINE) == \
            [NEIGHBOR[family], FAR[family]]
        sources = wait_until(lambda: capture.fields("udp", ["ip.src", "ipv6.src"][family]))
    assert set(sources) == {(LOOPBACK[family],)}


def test_a_missing_route_and_a_missing_vrf_are_told(lab):
    for address in FAR:
        assert "nreachable" in lab.leaf.try_cli(f"ping {address} count 1 vrf blue").stdout
    assert "No such VRF" in lab.leaf.try_cli("ping 10.1.1.2 vrf ../green").stderr
    assert namespaces(lab).keys() <= {"red", "blue"}


def test_linux_takes_the_default_vrfs_routes_through_an_svi(lab):
    lab.plain.run("ip address add 10.7.7.7/32 dev lo")
    lab.leaf.configure("ip route 10.7.0.0/16 10.1.1.2")
    wait_until(lambda: lab.leaf.ping("10.7.7.7"))


def exchange(sender, receiver):
    data = random.Random(1).randbytes(1 << 19)
    with ThreadPoolExecutor(1) as thread:
        sending = thread.submit(sender.sendall, data)
        whole = receiver.makefile("rb").read(len(data)) == data
        sending.result()
    assert whole


def connect_to_red(lab, family):
    server = call_in_network(namespaces(lab)["red"],
                             lambda: socket.socket(FAMILIES[family], socket.SOCK_STREAM))
    outside = lab.far.socket(FAMILIES[family], socket.SOCK_STREAM)
    with server:
        server.listen()
        outside.settimeout(60)
        outside.connect((LOOPBACK[family], server.getsockname()[1]))
        inside = server.accept()[0]
    inside.settimeout(60)
    return inside, outside


def test_tcp_connections_outlive_fwdd(lab):
    pairs = [connect_to_red(lab, family) for family in (0, 1)]
    for inside, outside in pairs:
        exchange(inside, outside)
    lab.leaf.crash("fwdd")
    for inside, outside in pairs:
        with inside, outside:
            exchange(outside, inside)
            exchange(inside, outside)
    assert "No faults" in lab.leaf.cli("show faults")


@on_one_backend
def test_the_stack_follows_the_addresses(lab):
    lab.leaf.configure("interface loopback1", "ip address 10.255.0.2/32")
    wait_until(lambda: reaches(lab, "10.9.9.2", "red", "source 10.255.0.2"))
    assert "Cannot assign" in lab.leaf.try_cli("ping 10.9.9.2 vrf red source 10.255.0.1").stdout


@on_one_backend
def test_a_stack_that_linux_refuses_is_a_fault_until_it_can_be_mended(lab):
    def in_red(command):
        lab.leaf.run(f"nsenter --net=/run/weft/vrf/@red {command}")

    in_red("sysctl net.ipv6.conf.weft-links.disable_ipv6=1")
    lab.leaf.configure("interface loopback1", "ipv6 address fd00:ff::2/128")
    wait_until(lambda: re.search("vrf-stack +red", lab.leaf.cli("show faults")))
    assert reaches(lab, NEIGHBOR[0], "red", "timeout 30")
    in_red("sysctl net.ipv6.conf.weft-links.disable_ipv6=0")
    wait_until(lambda: "No faults" in lab.leaf.cli("show faults"))
    wait_until(lambda: reaches(lab, NEIGHBOR[1], "red"))


@on_one_backend
def test_a_deleted_device_is_made_again(lab):
    lab.leaf.run("nsenter --net=/run/weft/vrf/@red ip link delete weft-links")
    for address in NEIGHBOR:
        wait_until(lambda: reaches(lab, address, "red"))


def test_a_namespace_goes_with_its_vrf_and_all_go_with_the_switch(lab):
    if lab.backend == "software":  # It takes 5 s, and no back end has a part in it.
        lab.leaf.configure("no vrf context blue")
        wait_until(lambda: namespaces(lab).keys() == {"red"})
    lab.leaf.stop()
    assert namespaces(lab) == {}
    assert "weft-links" not in lab.leaf.run("ip link")
