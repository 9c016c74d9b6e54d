"""A leaf takes in remote MAC/IP routes and installs them, beside FRR with the kernel."""

import time

import memory
from comparison import Figure
from harness import Lab, wait_until
from tenant_leaf import call_leaf, dotted, endpoint, endpoint_updates, leaf_topology

ROUNDS = 3
ROUTES = 100_000
VLANS = 10
VRFS = 2
QUIET_SECONDS = 2
POLL_SECONDS = 0.05

BRIDGED = Figure(f"{ROUTES:,} remote MAC/IP routes installed, by leaves with no VRF", "s",
                 most_ratio=1 / 5)
ROUTED = Figure("The same while Weft alone has VRFs, and adds a host route for each", "s",
                most_ratio=1 / 5)
MEMORY = Figure("The leaf's processes then (PSS)", "MB")


def weft_has(leaf, count):
    """In the kernel's maps, since `used` leaves out what overflows."""
    used = {table["name"]: table["used"] for table in leaf.show("forwarding tables")["tables"]}
    if used["mac"] < count:
        return False
    if len(leaf.show("vrf")["vrfs"]) > 1:
        return used["host"] >= count + VLANS
    mac = endpoint(VLANS - 1, count // VLANS - 1)[0].to_bytes(6, "big").hex(":")
    return last_binding(count) in leaf.cli(f"show endpoint mac {mac}")


def last_binding(count):
    return dotted(endpoint(VLANS - 1, count // VLANS - 1)[1])


def frr_has(leaf, count):
    """By the last route alone, which is cheap to ask for, and can only flatter FRR."""
    command = f"ip neighbor get {last_binding(count)} dev br{VLANS - 1}"
    return leaf.attempt(command).returncode == 0


def install(lab, session, has, count):
    """Returns the seconds that it took."""
    updates = endpoint_updates(count, VLANS, VRFS)
    time.sleep(QUIET_SECONDS)
    started = time.monotonic()
    session.sendall(updates)
    wait_until(lambda: has(lab.leaf, count), timeout=600, interval=POLL_SECONDS)
    return time.monotonic() - started


def take_in(kind, backend, vrfs):
    """Returns seconds and megabytes."""
    with Lab(leaf_topology(kind, VLANS, vrfs), backend) as lab, \
            wait_until(lambda: call_leaf(lab.feeder)) as session:
        if kind == "frr":
            wait_until(lambda: lab.leaf.show("bgp l2vpn evpn vni")["numL2Vnis"] == VLANS)
        seconds = install(lab, session, weft_has if kind == "weft" else frr_has, ROUTES)
        size = memory.proportional_set_size(lab.leaf)
        if kind == "frr":
            wait_until(lambda: lab.leaf.run("ip -4 neighbor").count("extern_learn") == ROUTES)
            for program in ("bgpd", "zebra"):  # An orderly end would take seconds.
                lab.leaf.kill(program)
        return seconds, size


def measure(kind, backend):
    bridged = take_in(kind, backend, 0)
    routed = take_in(kind, backend, VRFS) if kind == "weft" else bridged
    return {BRIDGED: bridged[0], ROUTED: routed[0], MEMORY: routed[1]}
