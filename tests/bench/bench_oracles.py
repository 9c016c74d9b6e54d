"""Two oracles take in a million endpoints from simulated leaves, and a third then catches up."""

import contextlib
import selectors
import struct
import tempfile
import threading
import time
from pathlib import Path

from comparison import Figure
from coop_leaf import Leaf, certificate_line, certify, messages, tls_context
from harness import Lab, Topology, wait_until
from memory import proportional_set_size

ROUNDS = 3
SIDES = ("weft",)
ENDPOINTS, TENANTS, LEAVES = 1_000_000, 64_000, 100
CLAIMS = 2 * ENDPOINTS  # A MAC and an IPv4 address each.
ORACLES = {f"oracle{number}": f"10.0.0.{number}" for number in (1, 2, 3)}
LEAF_ADDRESSES = [f"10.9.1.{number}" for number in range(1, LEAVES + 1)]

TAKING_IN = Figure("Two oracles take in 1,000,000 endpoints", "s", most=5)
MEMORY = Figure("An oracle's coopd, per endpoint", "bytes", most=200)
CATCHING_UP = Figure("A third oracle gets in sync", "s", most=5)


def claims_of(leaf):
    for endpoint in range(leaf, ENDPOINTS, LEAVES):
        tenant, mac = endpoint % TENANTS, struct.pack("!HI", 0x0200, endpoint)
        yield 100_000 + tenant, mac, b""
        yield 200_000 + tenant, struct.pack("!I", 0xc0a80001 + endpoint // TENANTS), mac


def coop_block(files, name, count):
    oracles = [f"oracle {address}" for address in list(ORACLES.values())[:count]]
    return "\n".join(["coop", "source-interface loopback0", "proxy-address 10.0.0.100",
                      certificate_line(files, name), *oracles])


def topology_of(files):
    topology = Topology()
    topology.bridge("wire")
    for number, (name, address) in enumerate(ORACLES.items(), 1):
        certify(files, name, [address], "authority")
        routes = [f"ip route 10.0.0.{other}/32 10.9.0.{other}"
                  for other in (1, 2, 3) if other != number]
        topology.weft(name, "\n".join([
            "interface loopback0", f" ip address {address}/32",
            "interface Ethernet1/1", f" ip address 10.9.0.{number}/16", *routes]))
        topology.link(f"{name}:eth1", f"wire:eth{number}")
    topology.host("leaves", *(f"{address}/16" for address in LEAF_ADDRESSES),
                  commands=[f"ip route add 10.0.0.{n} via 10.9.0.{n}" for n in (1, 2)])
    topology.link("leaves:eth1", "wire:eth4")
    return topology


def answer(session, unread):
    """Takes what has arrived, and answers the whole messages in it."""
    unread += session.stream.recv(1 << 16)
    replies = []
    while len(unread) >= (end := 4 + int.from_bytes(unread[:4], "big")):
        replies.append(session.reply_to(messages().CoopMessage.FromString(bytes(unread[4:end]))))
        del unread[:end]
    if reply := b"".join(replies):
        session.stream.sendall(reply)


def serve(node, leaves, context, finished):
    """One thread plays all leaves at once; 200 threads would spend their time taking turns."""
    with contextlib.ExitStack() as stack, selectors.DefaultSelector() as selector:
        for leaf in leaves:
            for name in "oracle1", "oracle2":
                session = stack.enter_context(leaf.connect(node, ORACLES[name], context))
                session.greet()
                selector.register(session.stream, selectors.EVENT_READ, (session, bytearray()))
        while not finished.is_set():
            for key, _ in selector.select(0.1):
                answer(*key.data)


@contextlib.contextmanager
def serving(node, leaves, context):
    finished = threading.Event()
    thread = threading.Thread(target=serve, args=(node, leaves, context, finished))
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()


def seconds_until(condition, start):
    wait_until(condition, timeout=120)
    return time.monotonic() - start


def holds_all(oracle):
    return oracle.show("coop oracles")["claims"] == CLAIMS


def is_in_sync(oracle):
    return holds_all(oracle) and not oracle.show("coop oracles")["waiting_for"]


def take_figures(lab, files, leaves):
    context = tls_context(files, "leaves")
    start = time.monotonic()
    with serving(lab.leaves, leaves, context):
        figures = {TAKING_IN: seconds_until(
            lambda: is_in_sync(lab.oracle1) and is_in_sync(lab.oracle2), start)}
        start = time.monotonic()
        lab.oracle3.configure(coop_block(files, "oracle3", 3))
        figures[CATCHING_UP] = seconds_until(lambda: is_in_sync(lab.oracle3), start)
        # By now the first two have also given fwdd everything.
        figures[MEMORY] = max(proportional_set_size(oracle, "coopd")
                              for oracle in (lab.oracle1, lab.oracle2)) * 1e6 / ENDPOINTS
    return figures


def measure(_, backend):
    leaves = [Leaf(address, claims_of(index)) for index, address in enumerate(LEAF_ADDRESSES)]
    with tempfile.TemporaryDirectory() as directory:
        files = Path(directory)
        certify(files, "authority")
        certify(files, "leaves", LEAF_ADDRESSES, "authority")
        with Lab(topology_of(files), backend) as lab:
            for name in "oracle1", "oracle2":
                lab[name].configure(coop_block(files, name, 3))
            wait_until(lambda: lab.leaves.ping("10.0.0.1") and lab.leaves.ping("10.0.0.2"))
            return take_figures(lab, files, leaves)
