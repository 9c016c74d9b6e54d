"""weftd as a supervisor: starting, restarting and stopping daemons, and committing to all."""

import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from harness import PREFIX, Topology, run, wait_until

BASE = """\
hostname s1
feature isis
feature bgp
interface loopback0
  ip address 10.0.0.1/32
"""


class HandStarted:
    """A switch that the test starts itself, in a node that runs nothing else."""

    def __init__(self, node, directory):
        self.node = node
        self.tree = PREFIX
        self.config = directory / "weft.conf"
        self.run_directory = directory / "run/deeper"
        self.log = directory / "log"
        self.processes = []

    def use_mock_bgpd(self):
        self.tree = shutil.copytree(PREFIX, self.config.with_name("moved"))
        shutil.copy(Path(__file__).with_name("mock_daemon.py"), self.tree / "libexec/weft/bgpd")

    def command(self, *options):
        return [self.tree / "bin/weft", "start", "--config", self.config,
                "--run-dir", self.run_directory, "--backend", "software", *options]

    def start(self, config, *options):
        self.config.write_text(config)
        with self.log.open("a") as log:
            self.processes.append(self.node.spawn(self.command(*options), stderr=log))
        wait_until(lambda: self.cli("show version"))
        self.pid = int((self.run_directory / "weftd.pid").read_text())

    def stop(self):
        os.kill(self.pid, signal.SIGTERM)
        return self.processes[-1].wait(60)

    def try_cli(self, *commands, check=False):
        options = [word for command in commands for word in ("-c", command)]
        return run(PREFIX / "bin/weftsh", "--run-dir", self.run_directory, *options, check=check)

    def cli(self, *commands):
        return self.try_cli(*commands, check=True).stdout

    def daemons(self):
        rows = re.findall(r"^(\w+) +(\d+) +running", self.cli("show processes"), re.MULTILINE)
        return {name: int(pid) for name, pid in rows}

    def mock_log(self):
        return (self.run_directory / "mock.log").read_text().splitlines()

    def addresses(self):
        return re.findall(r"inet (10\.\S+)", self.node.run("ip address"))


@pytest.fixture(scope="module")
def node(start_shared_lab):
    topology = Topology()
    topology.host("box")
    return start_shared_lab(topology).box


@pytest.fixture
def switch(node, tmp_path):
    switch = HandStarted(node, tmp_path)
    yield switch
    if switch.processes and switch.processes[-1].poll() is None:
        assert switch.stop() == 0
    print(switch.log.read_text() if switch.log.exists() else "")


def test_a_bad_file_is_named_and_changes_nothing(switch):
    switch.config.write_text(BASE + "vlan 5000\nrouter ospf 1\n")
    result = switch.node.attempt(switch.command())
    assert result.returncode == 1
    assert f"{switch.config}:6: error: " in result.stderr
    assert f"{switch.config}:7: unsupported: " in result.stderr
    assert "daemon-started" not in result.stderr
    assert switch.addresses() == [] and list(switch.run_directory.iterdir()) == []


def test_a_missing_or_oversized_file_and_bad_options_are_refused(switch):
    assert "No such file" in switch.node.attempt(switch.command()).stderr
    with switch.config.open("w") as file:
        file.truncate((64 << 20) + 1)
    assert "limit of 64 MB" in switch.node.attempt(switch.command()).stderr
    for options in (["--backend", "asic"], ["--config"], ["--colour"], ["word"]):
        result = switch.node.attempt(switch.command(*options))
        assert result.returncode == 2 and f"'{options[-1]}'" in result.stderr
    assert "none is running there" in switch.try_cli("show version").stderr


def test_a_lenient_start_lists_what_it_skipped_and_saving_keeps_the_original(switch):
    config = BASE + "router ospf 1\n  router-id 1.1.1.1\nvlan 5000\nvlan 7\n"
    switch.start(config, "--lenient")
    errors = switch.cli("show startup-config errors")
    assert ":6: unsupported: " in errors and ":8: error: " in errors
    assert "vlan 7" in switch.cli("show running-config")
    assert "lines-skipped" in switch.cli("show faults")
    switch.cli("write memory")
    assert "ospf" not in switch.config.read_text()
    switch.cli("conf t", "interface nve1", "source-interface loopback9", "write memory",
               "configure replace startup-config", "configure session s", "verify", "write memory")
    assert switch.config.with_name("weft.conf.original").read_text() == config


def test_daemons_run_only_while_they_are_needed(switch):
    switch.start("hostname s1\n")
    assert list(switch.daemons()) == ["fwdd"]
    assert "isisd is not running" in switch.try_cli("show isis adjacency").stderr
    switch.cli("configure terminal", "feature isis", "show isis adjacency")
    pid = switch.daemons()["isisd"]
    switch.cli("configure terminal", "no feature isis")
    assert list(switch.daemons()) == ["fwdd"] and not Path(f"/proc/{pid}").exists()


def test_stopping_ends_fwdd_last_and_leaves_nothing(switch):
    switch.start(BASE)
    assert switch.addresses() == ["10.0.0.1/32"]
    second = switch.node.attempt(switch.command())
    assert second.returncode == 1 and "another switch is running there" in second.stderr
    assert switch.stop() == 0
    stopped = re.findall(r"daemon-stopped: (\w+) exited with status 0", switch.log.read_text())
    assert sorted(stopped[:2]) == ["bgpd", "isisd"] and stopped[2:] == ["fwdd"]
    assert switch.addresses() == [] and list(switch.run_directory.iterdir()) == []


def test_a_switch_starts_again_straight_after_weftd_is_killed(switch):
    switch.start(BASE)
    old = switch.daemons()
    os.kill(switch.pid, signal.SIGKILL)
    switch.processes[-1].wait()
    switch.start(BASE)
    assert not set(old.values()) & set(switch.node.processes())
    assert switch.addresses() == ["10.0.0.1/32"]


def test_a_daemon_that_dies_comes_back_with_the_running_configuration(switch):
    switch.use_mock_bgpd()
    switch.start(BASE)
    switch.cli("configure terminal", "vlan 2", "name mark-1")
    os.kill(switch.daemons()["bgpd"], signal.SIGKILL)
    wait_until(lambda: switch.mock_log()[-2:] == ["started --restarted", "applied mark-1"])
    assert switch.mock_log()[0] == "started"
    assert "daemon-died: bgpd was ended by SIGKILL" in switch.cli("show logging")


def test_a_crash_loop_is_a_fault_and_does_not_block_its_cure(switch):
    switch.use_mock_bgpd()
    switch.start(BASE)
    switch.cli("configure terminal", "vlan 2", "name crash-loop")
    wait_until(lambda: re.search(r"crash-loop +bgpd: .*status 3", switch.cli("show faults")))
    wait_until(lambda: re.search(r"bgpd +0 +waiting", switch.cli("show processes")))
    wait_until(lambda: switch.cli("configure terminal", "vlan 2", "name mark-2") == "")
    wait_until(lambda: switch.mock_log()[-1] == "applied mark-2")
    switch.cli("configure terminal", "no feature bgp")
    assert "crash-loop" not in switch.cli("show faults")


@pytest.mark.parametrize("word, reason", [("refuse-me", "not that"), ("die-now", "stopped")])
def test_what_one_daemon_refuses_no_daemon_applies(switch, word, reason):
    switch.use_mock_bgpd()
    switch.start(BASE)
    before = switch.cli("show running-config")
    result = switch.try_cli("configure session change", "interface loopback1",
                            "ip address 10.0.0.2/32", "vlan 2", f"name {word}", "commit")
    assert result.returncode == 1 and re.search(f"Refused by bgpd: .*{reason}", result.stderr)
    assert switch.cli("show running-config") == before and switch.addresses() == ["10.0.0.1/32"]
    switch.cli("configure session change", "vlan 2", "name mark-3", "commit")
    assert sorted(switch.addresses()) == ["10.0.0.1/32", "10.0.0.2/32"]
    wait_until(lambda: switch.mock_log()[-1] == "applied mark-3")


def test_a_refusal_after_a_restart_or_of_an_undo_is_a_fault_until_it_ends(switch):
    switch.use_mock_bgpd()
    switch.start(BASE)
    refusing = switch.run_directory / "refuse"
    refusing.touch()
    os.kill(switch.daemons()["bgpd"], signal.SIGKILL)
    wait_until(lambda: re.search("configuration-refused +bgpd: .*not that",
                                 switch.cli("show faults")))
    refusing.unlink()
    switch.cli("configure session trial", "vlan 2", "commit confirmed 600")
    assert "configuration-refused" not in switch.cli("show faults")

    refusing.touch()
    assert "not that" in switch.try_cli("abort").stderr
    assert "undo-refused" in switch.cli("show faults")
    assert "vlan 2" in switch.cli("show running-config")
    refusing.unlink()
    wait_until(lambda: "undo-refused" not in switch.cli("show faults"), "weftd to try again")
    assert "vlan 2" not in switch.cli("show running-config")


def test_a_switch_whose_log_is_not_read_goes_on(switch):
    switch.config.write_text(BASE)
    switch.processes.append(switch.node.spawn(switch.command(), stderr=subprocess.PIPE))
    wait_until(lambda: switch.cli("show version"))
    switch.pid = int((switch.run_directory / "weftd.pid").read_text())
    switch.config.write_text(BASE + "vlan 5000\n" * 2000)  # Its refusal overfills the pipe.
    os.kill(switch.pid, signal.SIGHUP)
    wait_until(lambda: "reload-refused" in switch.cli("show faults"))
    os.kill(switch.daemons()["isisd"], signal.SIGKILL)
    wait_until(lambda: re.search(r"isisd .* running +\S+ +1 ", switch.cli("show processes")))


def test_a_start_that_a_daemon_refuses_or_cannot_join_fails(switch):
    switch.use_mock_bgpd()
    switch.config.write_text(BASE + "vlan 2\n  name refuse-me\n")
    result = switch.node.attempt(switch.command())
    assert result.returncode == 1 and "Refused by bgpd: not that" in result.stderr
    (switch.tree / "libexec/weft/bgpd").unlink()
    result = switch.node.attempt(switch.command())
    assert result.returncode == 1 and f"Cannot run {switch.tree}/libexec/weft/bgpd" in result.stderr
    assert switch.addresses() == []


def test_a_reader_that_vanishes_ends_its_operation_in_the_daemon(switch):
    switch.use_mock_bgpd()
    switch.start(BASE)
    show = f"weftsh --run-dir {switch.run_directory} -c 'show bgp l2vpn evpn'"
    assert switch.node.run(["sh", "-c", f"{show} | head -n 2"]) == "row\nrow\n"
    wait_until(lambda: switch.mock_log()[-1] == "cancelled")
    reader = switch.node.spawn(show, stdout=subprocess.PIPE)
    assert reader.stdout.readline() == "row\n"
    switch.node.kill("weftsh")
    wait_until(lambda: switch.mock_log().count("cancelled") == 2)


def test_sighup_applies_a_good_file_and_makes_a_fault_of_a_bad_one(switch):
    switch.start(BASE)
    daemons = switch.daemons()
    switch.config.write_text(BASE + "vlan 7\nvlan 5000\n")
    os.kill(switch.pid, signal.SIGHUP)
    wait_until(lambda: re.search("reload-refused .*:7: error", switch.cli("show faults")))
    assert "vlan 7" not in switch.cli("show running-config")
    switch.config.write_text(BASE + "vlan 7\n")
    os.kill(switch.pid, signal.SIGHUP)
    wait_until(lambda: "reload-refused" not in switch.cli("show faults"))
    assert "vlan 7" in switch.cli("show running-config") and switch.daemons() == daemons


def test_saving_to_a_full_disk_keeps_the_old_file(switch):
    disk = switch.config.with_name("disk")
    disk.mkdir()
    switch.node.run(f"mount -t tmpfs -o size=8k small {disk}")
    switch.node.path(disk / "filler").write_bytes(bytes(4096))
    switch.config = switch.node.path(disk / "weft.conf")
    switch.start(BASE, "--config", disk / "weft.conf")
    result = switch.try_cli("configure terminal", "vlan 7", "write memory")
    assert result.returncode == 1 and "No space left on device" in result.stderr
    assert switch.config.read_text() == BASE
    switch.node.path(disk / "filler").unlink()
    switch.cli("write memory")
    assert "vlan 7" in switch.config.read_text()
    assert os.listdir(switch.config.parent) == ["weft.conf"]
