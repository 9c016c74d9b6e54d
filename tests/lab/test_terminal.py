"""weftsh on a real terminal, typed at by pexpect and driven over SSH by Netmiko."""

import contextlib
import os
import re
import select
import socket
import threading

import netmiko
import paramiko
import pexpect
import pytest

from harness import WEFTSH, Topology

CONTROL_C, CONTROL_D, CONTROL_U, CONTROL_V, CONTROL_Z = "\x03\x04\x15\x16\x1a"
UP = "\x1b[A"


@pytest.fixture(scope="module")
def switch(start_shared_lab):
    topology = Topology()
    topology.weft("leaf1", "hostname leaf1\nvlan 100-199\ninterface Ethernet1/1\n mtu 1500")
    return start_shared_lab(topology).leaf1


def spawn_shell(switch, home):
    return pexpect.spawn(str(WEFTSH), ["--run-dir", str(switch.path("/run/weft"))], timeout=30,
                         env={"TERM": "vt100", "HOME": str(home)}, dimensions=(24, 80))


class Terminal:
    def __init__(self, switch, home):
        self.process = spawn_shell(switch, home)
        self.process.delaybeforesend = None
        self.press("", "leaf1# ")

    def press(self, keys, until):
        """Type, and return what appears before `until`."""
        self.process.send(keys.encode())
        self.process.expect_exact(until.encode())
        return self.process.before.decode().replace("\r", "")

    def leave(self, keys):
        self.process.send(keys)
        self.process.expect(pexpect.EOF)
        self.process.close()
        assert self.process.exitstatus == 0, self.process.before.decode()


@pytest.fixture
def terminal(switch, tmp_path):
    terminal = Terminal(switch, tmp_path)
    yield terminal
    terminal.process.close()


def test_the_prompt_follows_the_mode_and_the_hostname(terminal):
    for line, prompt in [
        ("", "leaf1# "), ("conf t", "leaf1(config)# "), ("int e1/1", "leaf1(config-if)# "),
        ("do sh ver", "leaf1(config-if)# "), ("exit", "leaf1(config)# "),
        ("hostname other", "other(config)# "), ("hostname leaf1", "leaf1(config)# "),
        ("vlan 100", "leaf1(config-vlan)# "), ("end", "leaf1# "),
        ("configure session s", "leaf1(config-s)# "), ("int e1/1", "leaf1(config-s-if)# "),
        ("abort", "leaf1# "),
    ]:
        assert "%" not in terminal.press(f"{line}\r", prompt)
    terminal.leave("exit\r")


def test_a_question_mark_describes_and_keeps_the_line(terminal):
    terminal.press("terminal length 0\r", "leaf1# ")
    assert re.search(r"version +Show the release", terminal.press("show ?", "leaf1# show "))
    assert "Keep the lines that match" in terminal.press("version | ?", "leaf1# show version | ")
    output = terminal.press(f"include namex{CONTROL_V}?:\r", "leaf1# ")
    assert "Device name: leaf1" in output and "Kernel" not in output


def test_tab_completes_or_lists(terminal):
    terminal.press("sh\t", "ow ")
    terminal.press("runn\t", "ing-config ")
    assert "configure  copy" in terminal.press(f"{CONTROL_U}co\t", "leaf1# co")
    assert "Device name" in terminal.press(f"{CONTROL_U}SH\tver\t| inc\tDevice\r", "\nleaf1# ")


def test_an_error_points_at_the_word_and_suggests_another(terminal):
    _, marker, verdict, hint, _ = terminal.press("show verison\r", "leaf1# ").split("\n")
    assert marker.index("^") == len("leaf1# show ")
    assert verdict == "% Invalid command at '^' marker." and "version" in hint


def test_the_pager_pauses_until_told_not_to(terminal):
    terminal.press("terminal length 10\r", "leaf1# ")
    assert terminal.press("show run | i ^vlan\r", "--More--").count("\nvlan 1") == 9
    assert terminal.press("\r", "--More--").split() == ["vlan", "109"]
    assert terminal.press(" ", "--More--").count("vlan") == 9
    assert "vlan" not in terminal.press("q", "leaf1# ")
    assert "More" not in terminal.press("show run | no-more\r", "leaf1# ")
    terminal.press("terminal length 0\r", "leaf1# ")
    assert terminal.press("show run\r", "leaf1# ").count("\nvlan 1") == 100


def test_control_c_ends_a_line_or_a_command_but_not_the_shell(terminal):
    terminal.press("show nonsense", "nonsense")
    assert "%" not in terminal.press(CONTROL_C, "leaf1# ")
    terminal.press("ping 127.0.0.1 count 1000\r", "icmp_seq=1 ")
    assert "packets transmitted" in terminal.press(CONTROL_C, "leaf1# ")
    assert "Device name" in terminal.press("show version\r", "leaf1# ")
    terminal.leave(CONTROL_D)


def test_history_outlives_the_shell_but_holds_no_secret(switch, terminal, tmp_path):
    terminal.press("conf t\r", "(config)# ")
    terminal.press("username admin password 0 hunter2\r", "(config)# ")
    terminal.press("int e1/1\r", "(config-if)# ")
    terminal.press("description café ✓\r", "(config-if)# ")
    terminal.press(f"shutdown{CONTROL_Z}", "leaf1# ")
    assert "shutdown" not in terminal.press("show run | i desc|shut\r", "leaf1# ")
    terminal.leave(CONTROL_D)
    history = tmp_path / ".weftsh_history"
    assert "hunter2" not in history.read_text() and history.stat().st_mode & 0o077 == 0
    again = Terminal(switch, tmp_path)
    assert "description café ✓" in again.press(f"{UP}\r", "leaf1# ")
    again.leave(CONTROL_D)


class Doorman(paramiko.ServerInterface):
    def check_auth_password(self, *_):
        return paramiko.AUTH_SUCCESSFUL

    def check_channel_request(self, *_):
        return paramiko.OPEN_SUCCEEDED

    def check_channel_pty_request(self, *_):
        return True

    def check_channel_shell_request(self, *_):
        return True


def serve_shell(listener, shell):
    """An SSH server for one login, whose shell is weftsh."""
    with paramiko.Transport(listener.accept()[0]) as transport, contextlib.suppress(OSError):
        transport.add_server_key(paramiko.ECDSAKey.generate())
        transport.start_server(server=Doorman())
        channel = transport.accept(60)
        while ready := select.select([channel, shell], [], [], 60)[0]:
            if shell in ready:
                channel.sendall(os.read(shell.fileno(), 4096))
            elif keys := channel.recv(4096):
                os.write(shell.fileno(), keys)
            else:
                break


def test_netmiko_drives_it_as_a_nexus(switch, tmp_path):
    description = "description " + " ".join(["long"] * 30)
    with switch.socket(kind=socket.SOCK_STREAM) as listener, spawn_shell(switch, tmp_path) as shell:
        listener.bind(("127.0.0.1", 22))
        listener.listen()
        threading.Thread(target=serve_shell, args=(listener, shell), daemon=True).start()
        device = switch.call(lambda: netmiko.ConnectHandler(
            device_type="cisco_nxos", host="127.0.0.1", username="test", password="test"))
        assert device.find_prompt() == "leaf1#"
        device.send_command("terminal width 511")  # As newer releases do by themselves.
        assert "NX-OS" in device.send_command("show version")
        assert description in device.send_config_set(["interface Ethernet1/1", description])
        assert not device.check_config_mode()
        assert device.send_command("show running-config") == \
            switch.cli("show running-config").rstrip("\n")
        assert "Copy complete" in device.save_config()
        device.disconnect()
    assert description in switch.path("/etc/weft/weft.conf").read_text()
