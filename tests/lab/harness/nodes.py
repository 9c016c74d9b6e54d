"""What every node of a lab can do, and the nodes that are not switches."""

import ctypes
import json
import os
import re
import shlex
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .capture import Capture
from .programs import WEFT, run
from .waiting import wait_until

CLONE_NEWNET = 0x40000000
LOG_LINES_SHOWN = 40


def call_in_network(path, function):
    """Call a function in the network namespace that a file stands for."""
    def enter_and_call():
        with open(path) as namespace:
            if ctypes.CDLL(None, use_errno=True).setns(namespace.fileno(), CLONE_NEWNET):
                raise OSError(ctypes.get_errno(), f"cannot enter {path}")
        return function()

    with ThreadPoolExecutor(1) as thread:  # Only that thread changes its namespace.
        return thread.submit(enter_and_call).result()


class Node:
    SETTINGS = {}  # Its keys in a topology file.

    def __init__(self, lab, name):
        self.lab = lab
        self.name = name
        self.record = lab.record / name
        self.keeper = int((self.record / "keeper").read_text())
        self.is_guest = (self.record / "run/guest").exists()

    def __repr__(self):
        return self.name

    def words(self, command):
        """The command line that runs `command`, a string or a list, in this node."""
        words = shlex.split(command) if isinstance(command, str) else map(str, command)
        return [str(WEFT), "lab", "exec", "--name", self.lab.name, self.name, "--", *words]

    def attempt(self, command, **options):
        """Run a command that may fail, and return its CompletedProcess."""
        return run(*self.words(command), check=False, **options)

    def run(self, command, **options):
        """Run a command that must succeed, and return its output. No shell is involved."""
        return run(*self.words(command), **options).stdout

    def spawn(self, command, **options):
        """Start a command, which ends with the lab at the latest. It writes to the node's log."""
        with open(self.record / "log", "a") as log:
            options = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log, **options}
            self.lab.children.append(subprocess.Popen(self.words(command), text=True, **options))
        return self.lab.children[-1]

    def call(self, function):
        """Call a function in this node's network, and return its result."""
        assert not self.is_guest, f"only commands reach the network of the guest {self.name}"
        return call_in_network(f"/proc/{self.keeper}/ns/net", function)

    def socket(self, family=socket.AF_INET, kind=socket.SOCK_DGRAM, protocol=0):
        """A socket in this node's network, for the test itself to use and to close."""
        return self.call(lambda: socket.socket(family, kind, protocol))

    def path(self, path):
        """Where the test finds a file of this node, such as /etc/weft/weft.conf."""
        return Path(f"/proc/{self.keeper}/root{path}")

    def log(self):
        return (self.record / "log").read_text(errors="replace")

    def ip(self, arguments):
        """The result of `ip -json ARGUMENTS`."""
        return json.loads(self.run(f"ip -json {arguments}") or "[]")

    def mac(self, device="eth1"):
        return self.path(f"/sys/class/net/{device}/address").read_text().strip()

    def counter(self, device, name):
        """One of Linux's counters for a device, such as rx_packets."""
        return int(self.path(f"/sys/class/net/{device}/statistics/{name}").read_text())

    def link_down(self, device):
        self.run(f"ip link set {device} down")

    def link_up(self, device):
        self.run(f"ip link set {device} up")

    def ping(self, target, size=56, source=None, timeout=1):
        """Whether one unfragmented echo to an address, or to a host, is answered."""
        options = f"-I {source}" if source else ""
        address = getattr(target, "address", target)
        return self.attempt(f"ping -nq -c 1 -M do -W {timeout} -s {size} {options} {address}") \
            .returncode == 0

    def send_frames(self, device, *frames):
        """Send Ethernet frames, given as bytes or as scapy packets."""
        with self.socket(socket.AF_PACKET, socket.SOCK_RAW) as raw:
            raw.bind((device, 0))
            for frame in frames:
                raw.send(bytes(frame))

    def capture(self, device, expression="", direction="inout"):
        """Start capturing what matches a tcpdump expression. Best used in a `with`."""
        return Capture(self, device, expression, direction)

    def processes(self):
        """The names of this node's processes, by ID."""
        if self.is_guest:
            rows = self.run("ps -N --ppid 2 -o pid=,comm=").splitlines()
            return {int(pid): name for pid, name in (row.split(maxsplit=1) for row in rows)}
        table = run(WEFT, "lab", "status", "--name", self.lab.name, check=False).stdout
        row = re.search(rf"^{re.escape(self.name)} .*", table.split("\n", 2)[2], re.MULTILINE)[0]
        return {int(pid): name for name, pid in re.findall(r"(\S+)\[(\d+)\]", row)}

    def pid(self, program):
        """The ID of a program's process in this node, or None."""
        return min((pid for pid, name in self.processes().items() if name == program),
                   default=None)

    def kill(self, program, how=signal.SIGKILL):
        """Signal a program, wait for its end if the signal is fatal, and return its ID."""
        pid = self.pid(program)
        assert pid, f"{program} is not running on {self.name}"
        if self.is_guest:
            self.run(["sh", "-c", f"kill -{int(how)} {pid}"])
        else:
            os.kill(pid, how)
        if how in (signal.SIGKILL, signal.SIGTERM):
            wait_until(lambda: pid not in self.processes(), f"{program} to end", interval=0.005)
        return pid

    def diagnostics(self):
        """What to show of this node when a test fails."""
        tail = self.log().splitlines(keepends=True)[-LOG_LINES_SHOWN:]
        return "".join(tail) + self.attempt("ip -brief address").stdout


class Host(Node):
    SETTINGS = {"image": "host"}

    def _address(self, family):
        (device,) = self.ip(f"{family} address show dev eth1")
        return next(entry["local"] for entry in device["addr_info"] if entry["scope"] == "global")

    @property
    def address(self):
        return self._address("-4")

    @property
    def address6(self):
        return self._address("-6")


class Bridge(Node):
    SETTINGS = {"kind": "bridge"}

    def cut(self, device="eth1"):
        """Lose all frames to and from a port, whose carrier stays."""
        self.run(f"ip link set {device} nomaster")

    def mend(self, device="eth1"):
        self.run(f"ip link set {device} master br0")
