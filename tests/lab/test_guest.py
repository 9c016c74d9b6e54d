"""Guests: nodes with Debian's kernel under QEMU."""

import os
import signal
import subprocess

import pexpect
import pytest

from harness import SOURCE, WEFT, Topology, run, wait_until
from multicast import GroupStream


@pytest.fixture(scope="module")
def lab(start_shared_lab):
    """Two guests joined by two links, and a host on a port with an unusual name."""
    topology = Topology()
    topology.host("one", guest=True, env={"COLOUR": "deep red"},
                  sysctls={"net.ipv4.ip_default_ttl": 77})
    topology.weft("two", "hostname inside", guest=True)
    topology.host("h1", "10.0.0.2/24", "fd00::2/64")
    topology.link("one:eth2", "two:eth1")
    topology.link("one:swp7", "h1:eth1", mtu=9000)
    topology.link("one:eth1", "two:eth2")
    topology.macs["one:swp7"] = "02:00:00:00:00:07"
    topology["one"].commands += ["ip address add 10.0.0.1/24 dev swp7",
                                 "ip address add fd00::1/64 dev swp7 nodad"]
    return start_shared_lab(topology, "software")


def test_a_guest_has_its_own_kernel_and_only_its_ports(lab):
    assert lab.one.run("cat /proc/sys/kernel/random/boot_id") != \
        lab.h1.run("cat /proc/sys/kernel/random/boot_id")
    assert lab.one.run("cat /proc/sys/kernel/hostname /proc/sys/net/ipv4/ip_default_ttl") == \
        "one\n77\n"
    devices = {device["ifname"]: device for device in lab.one.ip("link")}
    assert devices.keys() == {"lo", "eth1", "eth2", "swp7"}
    assert devices["swp7"]["address"] == "02:00:00:00:00:07"
    assert devices["eth1"]["address"] == lab.one.mac("eth1")


def test_links_carry_frames_of_their_mtu(lab):
    wait_until(lambda: lab.h1.ping("10.0.0.1", size=8972))
    wait_until(lambda: lab.h1.ping("fd00::1", size=8952))


def test_exec_passes_words_variables_streams_and_status(lab, tmp_path):
    script = 'echo "$COLOUR" "${#0}" "$PWD"; echo oops >&2; exit 7'
    result = lab.one.attempt(["sh", "-c", script, "x" * 10000], cwd=tmp_path)
    assert (result.returncode, result.stdout, result.stderr) == \
        (7, f"deep red 10000 {tmp_path}\n", "oops\n")
    assert lab.one.attempt("no-such-program").returncode == 127


def test_exec_moves_more_than_any_buffer_both_ways_at_once(lab):
    text = os.urandom(1000000).hex()
    assert lab.one.run("cat", input=text) == text
    assert lab.one.run("head -c 5", input=text) == text[:5]


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_a_command_ends_with_its_client(lab, how):
    client = lab.one.spawn(["sh", "-c", "echo; exec sleep 600"], stdout=subprocess.PIPE)
    client.stdout.readline()
    wait_until(lambda: lab.one.pid("sleep"))
    client.send_signal(how)
    client.communicate()
    wait_until(lambda: not lab.one.pid("sleep"))


def test_a_terminal_gets_a_terminal(lab):
    program, *arguments = lab.one.words("stty size")
    assert pexpect.spawn(program, arguments, dimensions=(31, 99)).read().strip() == b"31 99"


def test_weft_runs_in_a_guest(lab):
    assert "hostname inside" in lab.two.cli("show running-config")


def has_carrier(node, device):
    return "LOWER_UP" in node.ip(f"link show {device}")[0]["flags"]


def test_the_state_of_a_link_crosses_both_ways(lab):
    for near, far in [((lab.h1, "eth1"), (lab.one, "swp7")), ((lab.one, "swp7"), (lab.h1, "eth1"))]:
        near[0].link_down(near[1])
        wait_until(lambda: not has_carrier(*far))
        near[0].link_up(near[1])
        wait_until(lambda: has_carrier(*far) and has_carrier(*near))


def test_two_guests_agree_on_a_bond_by_lacp(lab):
    for number, guest in enumerate([lab.one, lab.two], 1):
        guest.run("ip -batch -", input=f"""
            link add bond0 up type bond mode 802.3ad lacp_rate fast miimon 100
            link set eth1 down
            link set eth2 down
            link set eth1 master bond0
            link set eth2 master bond0
            address add 10.1.0.{number}/24 dev bond0""")
    wait_until(lambda: "Number of ports: 2" in lab.one.run("cat /proc/net/bonding/bond0"))
    wait_until(lambda: lab.one.ping("10.1.0.2"))


def test_a_guest_that_has_stopped_says_so(lab):
    lab.one.attempt(["sh", "-c", "echo b >/proc/sysrq-trigger"])
    wait_until(lambda: "stopped" in run(WEFT, "lab", "status", "--name", lab.name,
                                        check=False).stdout)
    assert "the guest is not running" in lab.one.attempt("true").stderr


def test_the_example_routes_unicast_and_multicast_in_a_vrf(start_lab):
    lab = start_lab(SOURCE / "etc/labs/guest/guest.clab.yml")
    wait_until(lambda: lab.h1.ping("10.0.2.2"))
    assert "10.0.2.0/24" in lab.router.show("ip route vrf red")
    wait_until(lambda: "eth2" in lab.router.show("ip pim vrf red interface"))
    with GroupStream(lab.h1, lab.h2, "239.1.1.1") as stream:
        pass
    assert (stream.lost, stream.duplicates) == (0, 0)


def test_too_many_ports_are_refused(tmp_path):
    topology = Topology()
    topology.host("one", guest=True)
    topology.host("two")
    for port in range(21):
        topology.link(f"one:eth{port}", f"two:eth{port}")
    result = run(WEFT, "lab", "up", "-t", topology.write(tmp_path, "refused"), check=False)
    assert result.returncode == 1 and "a guest has at most 20 ports" in result.stderr
