"""Changes that apply whole or not at all, on a fabric whose traffic must not notice them."""

import json
import re
import signal
import subprocess

import pytest

from harness import Stream, evpn_fabric, holds_for, wait_for_fabric, wait_until

SECOND_VNI = ["vlan 20", "vn-segment 10020", "interface nve1", "member vni 10020",
              "ingress-replication protocol bgp", "evpn", "vni 10020 l2", "rd auto"]


@pytest.fixture(scope="module")
def lab(start_shared_lab, backend):
    lab = wait_for_fabric(start_shared_lab(evpn_fabric(), backend))
    lab.leaf1.cli("checkpoint start", "write memory")
    return lab


@pytest.fixture
def leaf(lab):
    before = lab.leaf1.cli("show running-config")
    yield lab.leaf1
    lab.leaf1.cli("rollback running-config checkpoint start", "write memory")
    assert lab.leaf1.cli("show running-config") == before


def running(switch):
    return switch.cli("show running-config")


def changed_lines(diff):
    return [re.sub(r"^(.) *", r"\1", line) for line in diff.splitlines() if line[0] in "+-"]


def test_what_a_change_does_not_touch_never_notices(lab, leaf, tmp_path):
    def vnis():
        return set(re.findall(r"\b100\d0\b", json.dumps(leaf.show("nve vni"))))

    original = running(leaf)
    other = tmp_path / "other.cfg"
    other.write_text(original + "\n".join(SECOND_VNI).replace("20", "30"))
    daemons = leaf.processes()
    with lab.spine1.capture("eth1", "tcp port 179 or isis") as wire, \
            Stream(lab.h1, lab.h2) as there, Stream(lab.h2, lab.h1) as back:
        leaf.cli("configure session more", *SECOND_VNI, "commit")
        assert vnis() == {"10010", "10020"}
        leaf.configure("interface loopback1", "ip address 10.9.9.9/32", "ip router isis CORE",
                       "interface Ethernet1/1", "description uplink",
                       "router bgp 65000", "neighbor 10.9.9.1", "remote-as 65000")
        wait_until(lambda: lab.leaf2.ip("route show 10.9.9.9"))
        leaf.cli(f"configure replace {other}")
        assert vnis() == {"10010", "10030"}
        wait_until(lambda: not lab.leaf2.ip("route show 10.9.9.9"))
        leaf.kill("weftd", signal.SIGHUP)
        wait_until(lambda: running(leaf) == original)
        leaf.cli("configure session trial", *SECOND_VNI, "commit confirmed 1")
        wait_until(lambda: "commit-undone" in leaf.cli("show logging last 3"))
        assert vnis() == {"10010"}
    assert (there.lost, there.duplicates, back.lost, back.duplicates) == (0, 0, 0, 0)
    assert leaf.processes() == daemons
    assert wire.count("bgp.type == 2") > 0 and wire.count("bgp.type == 1 || bgp.type == 3") == 0
    assert wire.count("isis.hello.adjacency_state != 0") == 0


def test_a_session_applies_only_when_committed(leaf):
    leaf.cli("configure session s", "vlan 20", "name twenty", "end")
    assert "vlan 20" not in running(leaf)
    assert leaf.show("configuration session")["sessions"] == [
        {"name": "s", "lines": 2, "open": False}]
    assert changed_lines(leaf.cli("configure session s", "show diff")) == \
        ["+vlan 20", "+name twenty"]
    assert leaf.try_cli("configure session s", "rollback running checkpoint start").returncode == 1
    leaf.cli("configure session s", "abort")
    assert "vlan 20" not in running(leaf) and not leaf.show("configuration session")["sessions"]


def test_a_session_is_judged_as_a_whole(leaf):
    assert leaf.try_cli("conf t", "vlan 20", "vn-segment 10010").returncode == 1
    for last in ("verify", "commit"):
        result = leaf.try_cli("configure session s", "vlan 30", "vn-segment 10010", last)
        assert result.returncode == 1 and "10010" in result.stderr
    assert "vlan 30" not in running(leaf)
    leaf.cli("configure session s", "vlan 10", "no vn-segment", "verify", "commit")
    assert "vlan 30\n  vn-segment 10010\n" in running(leaf)


def test_a_replacement_with_a_bad_line_changes_nothing(leaf, tmp_path):
    before = running(leaf)
    (tmp_path / "bad.cfg").write_text("hostname other\nvlan 5000\n")
    result = leaf.try_cli(f"configure replace {tmp_path}/bad.cfg")
    assert result.returncode == 1 and "bad.cfg:2: error" in result.stderr
    assert leaf.try_cli(f"configure replace {tmp_path}/absent").returncode == 1
    assert running(leaf) == before


def test_a_commit_on_trial_holds_others_off_until_confirmed_or_undone(leaf):
    leaf.cli("configure session s", "vlan 20", "commit confirmed 600")
    assert "vlan 20" in running(leaf) and leaf.show("configuration session")["unconfirmed"] == "s"
    for commands in (["conf t", "vlan 30"], ["write memory"], ["configure replace startup"]):
        assert "awaits confirmation" in leaf.try_cli(*commands).stderr
    leaf.cli("abort")
    assert "vlan 20" not in running(leaf)
    leaf.cli("configure session s", "vlan 20", "commit confirmed 2", "commit")
    holds_for(2.5, lambda: "vlan 20" in running(leaf), interval=0.5)
    assert leaf.try_cli("commit").returncode == 1


def test_shells_at_once_lose_nothing_of_each_other(leaf):
    leaf.cli("configure session early", "vlan 99", "end")
    shells = [leaf.spawn("weftsh", stdin=subprocess.PIPE) for _ in range(4)]
    for first, shell in enumerate(shells, 100):
        shell.stdin.write("conf t\n" + "".join(f"vlan {vlan}\nname v{vlan}\n"
                                               for vlan in range(first, 200, 4)))
        shell.stdin.close()
    assert [shell.wait() for shell in shells] == [0] * 4
    leaf.cli("configure session early", "commit")
    config = running(leaf)
    assert "vlan 99\n" in config
    assert all(f"vlan {vlan}\n  name v{vlan}\n" in config for vlan in range(100, 200))


def test_checkpoints_are_files_that_outlive_the_switch(lab, leaf):
    leaf.configure("vlan 20", "checkpoint more", "no vlan 20")
    assert "it exists" in leaf.try_cli("checkpoint more").stderr
    file = leaf.path("/etc/weft/weft.conf.checkpoints/more")
    assert file.stat().st_mode & 0o077 == 0 and file.read_text() == leaf.cli("show checkpoint more")
    leaf.stop()
    leaf.start()
    assert changed_lines(leaf.cli("show diff rollback-patch checkpoint more")) == ["+vlan 20"]
    leaf.cli("rollback running-config checkpoint more", "no checkpoint more")
    assert "vlan 20" in running(leaf)
    assert [row["name"] for row in leaf.show("checkpoint")["checkpoints"]] == ["start"]
    wait_for_fabric(lab)
