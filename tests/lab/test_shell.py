"""weftsh in scripts: options, standard input, pipes, files, and who may do what."""

import contextlib
import json
import re
import socket
import stat
from datetime import datetime, timezone

import pytest

from harness import Topology, wait_until

CONFIG = """
    hostname leaf1
    interface Ethernet1/1
      ip address 10.1.1.1/24
    interface Ethernet1/2
      description spare
"""
FILE = "/etc/weft/weft.conf"
WEFT_GROUP = 64123
NOBODY = 65534


@pytest.fixture(scope="module")
def lab(start_shared_lab, tmp_path_factory):
    groups = tmp_path_factory.mktemp("etc") / "group"
    groups.write_text(f"root:x:0:\nweft:x:{WEFT_GROUP}:\n")
    topology = Topology()
    topology.weft("leaf1", CONFIG, binds=[f"{groups}:/etc/group"])
    topology.host("h1", "10.1.1.2/24")
    topology.link("leaf1:eth1", "h1:eth1")
    lab = start_shared_lab(topology)
    lab.leaf1.cli("checkpoint start")
    return lab


@pytest.fixture
def switch(lab):
    yield lab.leaf1
    lab.leaf1.cli("rollback running-config checkpoint start", "write memory")


def test_options_run_in_order_and_stop_at_a_failure(switch):
    result = switch.try_cli("conf t", "vlan 7", "name seven", "vlann 8", "vlan 9")
    assert result.returncode == 1
    assert result.stderr.startswith("vlann 8\n^\n% Invalid command at '^' marker.\n")
    assert switch.cli("sh run vlan") == "vlan 7\n  name seven\n"
    switch.run(["weftsh", "-c", "configure\nvlan 7\nno name\nexit\nexit\nexit\nnonsense"])
    assert switch.cli("sh run vlan") == "vlan 7\n"


def test_standard_input_goes_on_after_a_failure_except_in_a_session(switch):
    script = "conf t\r\n! a comment\n\nvlan 5000\n name lost\nvlan 7\nend\nshow run vlan"
    result = switch.attempt("weftsh", input=script)
    assert (result.returncode, result.stdout) == (1, "vlan 7\n")
    result = switch.attempt("weftsh", input="configure session s\nvlan 8\nvlan 5000\ncommit\n")
    assert result.returncode == 1 and "vlan 8" not in switch.cli("show run")
    switch.cli("configure session s", "abort")


@pytest.mark.parametrize("line, words", [
    ("description " + "x" * 70000, "limit of 64 KB"),
    ("description a\0b", "% "),
    ("router ospf 1", "% Unsupported"),
], ids=["long", "null", "unsupported"])
def test_a_line_that_cannot_be_applied_changes_nothing(switch, line, words):
    before = switch.cli("show run")
    result = switch.attempt("weftsh", input=f"conf t\nint e1/2\n{line}\n")
    assert result.returncode == 1 and words in result.stderr
    assert switch.cli("show run") == before


def test_an_ignored_line_says_so_and_its_secret_is_not_logged(switch):
    result = switch.try_cli("conf t", "username admin password 0 hunter2", "vlan 7")
    assert result.returncode == 0 and "Ignored" in result.stderr
    assert "by user 0: vlan 7" in switch.cli("show logging")
    assert "hunter2" not in switch.log() + switch.cli("show logging") + result.stderr


def test_a_file_is_added_whole_or_not_at_all(switch, tmp_path):
    file = tmp_path / "two words.cfg"
    file.write_text("vlan 7\nvlan 5000\n")
    result = switch.attempt(["weftsh", "-f", file])
    assert result.returncode == 1 and f"{file}:2: error" in result.stderr
    assert switch.cli("show run vlan") == ""
    file.write_text("vlan 7\r\n", encoding="utf-16")
    assert switch.run(["weftsh", "-f", file, "-c", "show run | inc vlan|spare"]) == \
        "vlan 7\n  description spare\n"
    assert "limit of 64 MB" in switch.attempt("weftsh -f /dev/zero").stderr


def test_pipes(switch):
    assert switch.cli("show run | section net1/2") == "interface Ethernet1/2\n  description spare\n"
    assert switch.cli("show run interface e1/2") == switch.cli("show run | begin net1/2")
    assert switch.cli("show run | include ^interface | exclude 1/1 | count") == "1\n"
    assert json.loads(switch.cli("show interface brief | json")) == switch.show("interface brief")
    for command in ("show run | include (", "show run | sort", "write memory | json"):
        result = switch.try_cli(command)
        assert (result.returncode, result.stdout) == (1, "") and "% " in result.stderr
    switch.configure("int e1/2", "description a | include b")
    assert switch.configure("do show run | i desc") == "  description a | include b\n"


def test_hostname_clock_and_features(switch):
    name = switch.show("version")["hostname"]
    assert switch.cli("show hostname") == f"{name}\n"
    assert switch.show("hostname") == {"hostname": name}

    before = datetime.now(timezone.utc).replace(microsecond=0)
    text, result = switch.cli("show clock"), switch.show("clock")
    for shown in (datetime.strptime(text.replace("UTC", "Z"), "%H:%M:%S.%f %z %a %b %d %Y\n"),
                  datetime.fromisoformat(result["time"])):
        assert before <= shown <= datetime.now(timezone.utc)

    switch.configure("feature interface-vlan")
    assert "\ninterface-vlan         1         enabled\n" in switch.cli("show feature")
    switch.configure("no feature interface-vlan")
    features = switch.show("feature")["features"]
    assert {"name": "fabricpath", "command": "feature-set fabricpath", "enabled": False} in features
    assert not any(feature["enabled"] for feature in features)


def test_an_interface_counts_its_frames(switch):
    def counts():
        (port,) = switch.show("interface e1/1")["interfaces"]
        return port["received"]["bytes"], port["sent"]["bytes"]

    received, sent = counts()
    switch.send_frames("eth1", *[bytes.fromhex("020000000009 020000000008 88b5").ljust(1000)] * 50)
    assert counts()[0] - received < 50000 <= counts()[1] - sent
    assert re.search(r"^Ethernet1/1 is up\n.*10.1.1.1/24\n.*TX\n +\d+ output packets",
                     switch.cli("show interface Ethernet 1/1"), re.DOTALL)
    assert "Ethernet1/7 is not configured" in switch.try_cli("show interface e1/7").stderr


@pytest.mark.parametrize("what, member", [
    ("version", "uptime_seconds"), ("processes", "processes"), ("faults", "faults"),
    ("running-config", "lines"), ("running-config interface", "lines"),
    ("running-config diff", "lines"), ("startup-config", "lines"),
    ("startup-config errors", "lines"), ("logging last 3", "lines"),
    ("checkpoint", "checkpoints"), ("checkpoint start", "lines"),
    ("diff rollback-patch checkpoint start", "lines"), ("configuration session", "sessions"),
])
def test_every_show_of_weftd_has_both_forms(lab, what, member):
    text = lab.leaf1.cli(f"show {what}")
    value = lab.leaf1.show(what)[member]
    assert member != "lines" or value == text.splitlines()


def test_saving_rewrites_a_bind_mounted_file_in_place(switch):
    outside = switch.lab.directory / "leaf1.weft.conf"
    switch.configure("vlan 7")
    assert re.fullmatch(r"\+ ?vlan 7\n", switch.cli("show running-config diff"))
    assert switch.cli("copy running-config startup-config") == "Copy complete.\n"
    assert outside.read_text().split("\n", 1)[1] == switch.cli("show running-config")
    assert stat.S_IMODE(outside.stat().st_mode) == 0o600
    assert not switch.path(f"{FILE}.journal").exists()
    assert switch.try_cli("copy running-config strat").returncode == 1
    switch.configure("no vlan 7")
    switch.stop()
    switch.start()
    assert switch.cli("show run vlan") == "vlan 7\n"


def test_debug_and_the_log(switch):
    def debugging():
        return {row["name"] for row in switch.show("processes")["processes"] if row["debug"]}

    switch.cli("debug forwarding", "debug isis")
    assert debugging() == {"fwdd", "isisd"}
    assert "Choose one of: all, fwdd" in switch.try_cli("debug ospf").stderr
    switch.cli("no debug all", "clear logging")
    assert debugging() == set() and switch.cli("show logging") == ""
    switch.configure("vlan 7", "vlan 8")
    assert switch.cli("show logging last 1").endswith(" config-changed: by user 0: vlan 8\n")


def test_ping_starts_from_the_switch_wherever_the_shell_is(lab):
    elsewhere = ["unshare", "--net", "weftsh", "-c"]
    wait_until(lambda: lab.leaf1.cli("ping 10.1.1.2 count 1"))
    output = lab.leaf1.run([*elsewhere, "ping 10.1.1.2 count 2 packet-size 100 source 10.1.1.1"])
    assert "108 bytes from 10.1.1.2" in output and "2 received" in output
    assert lab.leaf1.try_cli("ping 10.1.1.2 count 1 packet-size 2000 df-bit").returncode == 1
    assert "% Invalid" in lab.leaf1.try_cli("ping -f").stderr


def test_only_group_weft_may_connect_and_it_opens_files_as_itself(switch):
    def as_nobody(groups, *commands):
        options = [word for command in commands for word in ("-c", command)]
        return switch.attempt(["setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", groups,
                               "/run/weftsh", *options])

    switch.run(["sh", "-c", 'cp "$(command -v weftsh)" /run/weftsh; mkdir -m 777 /run/open'])
    switch.path("/run/private.cfg").write_text("hostname private\n")
    switch.path("/run/private.cfg").chmod(0o600)
    member = f"--groups={WEFT_GROUP}"

    assert "member of group weft" in as_nobody("--clear-groups", "show version").stderr
    assert as_nobody(member, "conf t", "vlan 7", "copy run /run/open/mine").returncode == 0
    mine = switch.path("/run/open/mine").stat()
    assert (mine.st_uid, stat.S_IMODE(mine.st_mode)) == (NOBODY, 0o600)
    for command in ("configure replace /run/private.cfg", "copy /run/private.cfg running-config",
                    "copy running-config /run/private.cfg"):
        assert "Permission denied" in as_nobody(member, command).stderr
    for command in ("checkpoint", "show checkpoint", "no checkpoint",
                    "rollback running-config checkpoint"):
        assert "a name has" in as_nobody(member, f"{command} ../weft.conf").stderr
    assert switch.path("/run/private.cfg").read_text() == "hostname private\n"
    assert f"by user {NOBODY}: vlan 7" in switch.cli("show logging")


def test_shells_are_limited_and_nonsense_ends_only_its_own(lab):
    address = str(lab.leaf1.path("/run/weft/weftd.sock"))
    with contextlib.ExitStack() as stack:
        for _ in range(64):
            shell = stack.enter_context(socket.socket(socket.AF_UNIX))
            shell.connect(address)
        assert "The limit is 64 shells" in lab.leaf1.try_cli("show version").stderr
        shell.sendall(b"show version\n")
        wait_until(lambda: lab.leaf1.cli("show version"))
