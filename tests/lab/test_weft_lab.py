"""`weft lab` itself, as its users run it."""

import itertools
import os
import signal
import subprocess
import textwrap
from pathlib import Path

import pytest

from harness import Stream, Topology, WEFT, run, wait_until

numbers = itertools.count(1)

PAIR = """
    topology:
      nodes:
        a: {exec: [ip address add 192.0.2.1/24 dev eth1]}
        b: {exec: [ip address add 192.0.2.2/24 dev eth1]}
      links:
        - endpoints: ["a:eth1", "b:eth1"]
"""


class TopologyFile:
    def __init__(self, directory, text):
        self.name = f"file-{os.getpid()}-{next(numbers)}"
        self.path = directory / f"{self.name}.clab.yml"
        self.path.write_text(f"name: {self.name}{textwrap.dedent(text)}")
        self.record = Path("/run/weft-lab") / self.name

    def words(self, action, *rest):
        return [WEFT, "lab", action, "-t", self.path, *rest]

    def lab(self, action, *rest, **options):
        return run(*self.words(action, *rest), **options)

    def shell(self, node, script, **options):
        return self.lab("exec", node, "--", "sh", "-c", script, **options)


@pytest.fixture
def write(tmp_path):
    files = []
    yield lambda text: files.append(TopologyFile(tmp_path, text)) or files[-1]
    for file in files:
        run(WEFT, "lab", "down", "--name", file.name)


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/cmdline").read_bytes() != b""
    except OSError:
        return False


def test_up_status_exec_shell_down(write):
    file = write(PAIR)
    assert file.lab("status", check=False).returncode == 1
    assert "ready" in file.lab("up").stdout
    assert file.lab("status").stdout.count("running") == 2
    file.shell("a", "ping -c 1 192.0.2.2")
    assert file.shell("a", "exit 7", check=False).returncode == 7
    assert file.lab("exec", "a", "--", "no-such-program", check=False).returncode == 127
    assert "no node c" in file.shell("c", "true", check=False).stderr
    assert file.lab("shell", "b", input="hostname; echo $CLAB_INTFS").stdout == "b\n1\n"
    assert "already up" in file.lab("up", check=False).stderr
    file.shell("a", "ping -c 1 192.0.2.2")
    run(WEFT, "lab", "down", cwd=file.path.parent)
    assert not file.record.exists()
    file.lab("down")


def test_a_node_has_no_way_out_and_its_own_run(write):
    file = write(PAIR)
    file.lab("up")
    assert file.shell("a", "ls /sys/class/net").stdout.split() == ["eth1", "lo"]
    assert file.shell("a", "ip route show default; ip -6 route show default").stdout == ""
    assert file.shell("a", "touch /run/mine; ls -A /run").stdout == "mine\n"
    assert file.shell("b", "ls -A /run").stdout == ""


def test_labs_from_one_file_run_side_by_side(write):
    file, twin = write(PAIR), write(PAIR)
    file.lab("up")
    file.lab("up", "--name", twin.name)
    file.lab("down")
    twin.shell("a", "ping -c 1 192.0.2.2")


def test_binds_leave_the_machine_untouched(write, tmp_path):
    unique = f"weft-test-{os.getpid()}"
    (tmp_path / "data").mkdir()
    (tmp_path / "data/note").write_text("old")
    file = write(f"""
        topology:
          nodes:
            a:
              binds:
                - data/note:/etc/{unique}/deep/note
                - data:/{unique}:ro
                - data/note:/run/{unique}
    """)
    file.lab("up")
    assert file.shell("a", f"cat /{unique}/note /run/{unique}; id -un").stdout == "oldoldroot\n"
    assert file.shell("a", f"echo > /{unique}/note", check=False).returncode != 0
    file.shell("a", f"printf new > /etc/{unique}/deep/note")
    assert not Path("/etc", unique).exists() and not Path("/", unique).exists()
    file.lab("down")
    assert (tmp_path / "data/note").read_text() == "new"


def test_settings_and_extended_links_apply(write):
    file = write("""
        topology:
          defaults:
            env: {COLOUR: red, SIZE: "${SIZE:-small}"}
            sysctls: {net.ipv4.ip_default_ttl: 33}
          nodes:
            a: {env: {COLOUR: blue}, cmd: sleep 60}
            b:
            lan: {kind: bridge}
          links:
            - type: veth
              mtu: 2000
              endpoints:
                - {node: a, interface: up, mac: "02:00:00:00:00:aa", ipv6: "2001:db8::a/64"}
                - {node: lan, interface: eth1}
            - endpoints: [{node: b, interface: eth1, ipv6: "2001:db8::b/64"}, "lan:eth2"]
    """)
    file.lab("up")
    facts = "echo $COLOUR $SIZE; cd /sys/class/net/up; " \
        "cat /proc/sys/net/ipv4/ip_default_ttl address mtu"
    assert file.shell("a", facts).stdout.split() == \
        ["blue", "small", "33", "02:00:00:00:00:aa", "2000"]
    wait_until(lambda: file.shell("b", "ping -c 1 -W 1 2001:db8::a"))
    assert " sleep[" in file.lab("status").stdout


def test_down_ends_processes_that_hide(write):
    file = write(PAIR)
    file.lab("up")
    script = "trap '' TERM; setsid unshare --net --mount --uts sleep 60 >/dev/null 2>&1 & echo $!"
    pid = int(file.shell("a", script).stdout)
    os.kill(int((file.record / "a/keeper").read_text()), signal.SIGKILL)
    wait_until(lambda: "stopped" in file.lab("status", check=False).stdout)
    file.path.write_text(f"name: {file.name}\ntopology: broken\n")
    assert is_alive(pid)
    file.lab("down")
    assert not is_alive(pid)


def lingering(tmp_path, last_command):
    """A lab that notes the ID of a process in it, and then runs a command on line 7."""
    return f"""
        topology:
          nodes:
            a:
              exec:
                - sh -c 'sleep 60 & echo $! > {tmp_path}/pid'
                - {last_command}
    """


def test_a_failed_up_leaves_nothing(write, tmp_path):
    file = write(lingering(tmp_path, "ip link set eth9 up"))
    result = file.lab("up", check=False)
    assert result.returncode == 1
    assert f"{file.path}:7: error: ip failed on a" in result.stderr and "eth9" in result.stderr
    assert not file.record.exists() and not is_alive(int((tmp_path / "pid").read_text()))


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_up_leaves_nothing(write, tmp_path, how):
    file = write(lingering(tmp_path, "sleep 60"))
    up = subprocess.Popen(file.words("up"))
    pid = int(wait_until(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text()))
    up.send_signal(how)
    assert up.wait() != 0
    if how == signal.SIGKILL:
        file.lab("down")
    assert not file.record.exists() and not is_alive(pid)


def test_a_bad_file_makes_nothing(write):
    file = write(PAIR.replace("b:eth1", "c:eth1") + "    mgmt: {}\n")
    result = file.lab("up", check=False)
    assert result.returncode == 1 and not file.record.exists()
    assert f"{file.path}:7: error: no node is named 'c'" in result.stderr
    assert f"{file.path}:8: ignored: 'mgmt'" in result.stderr


def test_a_bad_switch_configuration_names_its_file(write, tmp_path):
    (tmp_path / "leaf.conf").write_text("hostname leaf\nvlan 99999\n")
    file = write("""
        topology:
          nodes:
            leaf: {image: weft, binds: ["leaf.conf:/etc/weft/weft.conf"]}
    """)
    errors = file.lab("up", check=False).stderr
    assert "weft.conf:2: error" in errors and str(tmp_path / "leaf.conf") in errors
    assert not file.record.exists()


def test_a_public_frr_lab_comes_up_and_routes(start_lab, corpus):
    lab = start_lab(corpus / "clab/evpn-clos/setup.clab.yml")
    assert [switch.name for switch in lab.switches] == ["leaf01", "leaf02", "spine01", "spine02"]
    wait_until(lambda: lab.leaf01.ping("172.29.1.4", source="172.29.1.3"))


def test_a_public_lab_that_cannot_run_says_what_it_lacks(corpus):
    path = corpus / "clab/isis-watcher/isis01.clab.yml"
    errors = run(WEFT, "lab", "up", "-t", path, check=False).stderr
    assert "network-mode" in errors and "watcher1.isis.log" in errors and "mgmt-net" in errors


def test_streams_and_captures_see_loss_and_duplicates(start_lab):
    """Other tests trust these counts, so here they are made to be other than zero."""
    topology = Topology()
    topology.host("a", "192.0.2.1/24")
    topology.host("b", "192.0.2.2/24")
    topology.link("a:eth1", "b:eth1")
    topology.splice("a:eth1", "wire")
    lab = start_lab(topology)
    with Stream(lab.a, lab.b) as clean:
        pass
    assert clean.sent > 0 and (clean.lost, clean.duplicates, clean.longest_gap) == (0, 0, 0)
    with Stream(lab.a, lab.b) as broken:
        lab.wire.cut()
        assert not lab.a.ping(lab.b, timeout=0.2)
        lab.wire.mend()
        lab.wire.run("tc qdisc add dev eth1 ingress")
        lab.wire.run("tc filter add dev eth1 ingress u32 match u8 0 0 "
                     "action mirred egress mirror dev eth2")
    assert broken.lost > 0 and broken.longest_gap > 0.1 and broken.duplicates > 0
    with lab.a.capture("eth1") as capture:
        lab.a.send_frames("eth1", bytes.fromhex("ffffffffffff 020000000001 0806 0001 0800 0604"))
        assert wait_until(capture.malformed)
