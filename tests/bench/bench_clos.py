"""A leaf takes in the IS-IS database of a Clos of 32 spines and 968 leaves, and routes by it.

The switch is leaf 1, and its one neighbour is spine 1. Every other leaf has a link to every
spine. Links are unnumbered; each switch announces a loopback, and each leaf a /24 as well.
"""

import contextlib
import functools
import socket
import struct
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import memory
from comparison import Figure
from harness import Lab, Topology, wait_until
from harness.fabric import Switch, add_frr_underlay, add_weft_underlay, paths
from harness.stream import SO_RCVBUFFORCE
from isis_neighbor import AREA_AND_IPV4, Neighbor, lsps, prefix_tlv, reach_tlvs, tlv

ROUNDS = 5
QUIET_SECONDS = 3
SPINES = range(1, 33)
LEAVES = range(2, 969)  # Besides the switch itself.
ROUTE_COUNT = len(SPINES) - 1 + 2 * len(LEAVES)

# With no delay FRR runs an SPF after each LSP, and logs each LSP that is missing from each run.
FRR_SPF_DELAYS = (50, 100, 200, 400, 800)
FRR_FOR_BULK = """
    no log file
    router isis CORE
     spf-delay-ietf init-delay {delay} short-delay {delay} long-delay {delay} \
holddown 0 time-to-learn 0"""

RTMGRP_IPV4_ROUTE = 0x40
RTM_NEWROUTE = 24

TIME = Figure("From a 1,000-switch database's first LSP to its last route", "ms", most_ratio=1 / 3)
MEMORY = Figure("The switch's processes then (PSS)", "MB", most_ratio=0.5)
ISISD_MEMORY = Figure("Its isisd alone", "MB")


def spine_id(number):
    return bytes.fromhex(f"0000 0000 {number:04}")


def leaf_id(number):
    return bytes.fromhex(f"0000 0001 {number:04}")


def identity(name, *prefixes):
    return [AREA_AND_IPV4, tlv(137, name.encode()), prefix_tlv(prefixes)]


def database():
    """All but the first fragment of spine 1, which comes with the adjacency."""
    to_leaves = reach_tlvs(map(leaf_id, LEAVES))
    to_spines = reach_tlvs(map(spine_id, SPINES))
    yield from lsps(spine_id(1), to_leaves, first_fragment=1)
    for spine in SPINES[1:]:
        yield from lsps(spine_id(spine), identity(f"spine{spine}", f"10.0.0.{spine}") + to_leaves)
    for leaf in LEAVES:
        high, low = divmod(leaf, 256)
        prefixes = f"10.200.{high}.{low}", f"172.{16 + high}.{low}.0/24"
        yield from lsps(leaf_id(leaf), identity(f"leaf{leaf}", *prefixes) + to_spines)


def await_routes(monitor):
    """Returns the time at which Linux's table holds them all."""
    destinations = set()
    while len(destinations) < ROUTE_COUNT:
        message = monitor.recv(8192)
        if struct.unpack_from("H", message, 4)[0] == RTM_NEWROUTE:
            destinations.add(message[40:44])  # RTA_DST follows the headers and RTA_TABLE.
    return time.monotonic()


def time_flood(switch, neighbor):
    pdus = list(database())
    with switch.socket(socket.AF_NETLINK, socket.SOCK_RAW) as monitor, \
            ThreadPoolExecutor(1) as thread:
        monitor.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 32 << 20)
        monitor.bind((0, RTMGRP_IPV4_ROUTE))
        monitor.settimeout(60)
        finished = thread.submit(await_routes, monitor)
        started = time.monotonic()
        neighbor.flood(pdus)
        return finished.result() - started


def take_in_database(kind, backend=None, spf_delay=None):
    topology = Topology()
    add = {"weft": add_weft_underlay, "frr": add_frr_underlay}[kind]
    add(topology, Switch(is_spine=False, number=1, peer_count=1, unnumbered=False))
    plan = topology["leaf1"]
    plan.config = plan.config.replace("mtu 9216", "mtu 1500")
    if kind == "frr":
        plan.add_config(FRR_FOR_BULK.format(delay=spf_delay))
    topology.host("spine1", "10.1.1.0/31")
    topology.link("leaf1:eth1", "spine1:eth1")
    with Lab(topology, backend) as lab, \
            contextlib.closing(Neighbor(lab.spine1, lab.leaf1, spine_id(1), "10.1.1.0")) as spine:
        spine.form_adjacency()
        spine.flood(lsps(spine_id(1), identity("spine1", "10.0.0.1") + reach_tlvs([leaf_id(1)])))
        wait_until(lambda: paths(lab.leaf1, "10.0.0.1"))
        time.sleep(QUIET_SECONDS)
        seconds = time_flood(lab.leaf1, spine)
        time.sleep(1)
        assert len(lab.leaf1.ip("route show via 10.1.1.0")) == ROUTE_COUNT + 1
        return {
            TIME: seconds * 1e3,
            MEMORY: memory.proportional_set_size(lab.leaf1),
            ISISD_MEMORY: memory.proportional_set_size(lab.leaf1, "isisd"),
        }


@functools.cache
def best_frr_delay():
    """Which is best depends on the machine's speed, so each is tried once."""
    delay = min(FRR_SPF_DELAYS, key=lambda each: take_in_database("frr", spf_delay=each)[TIME])
    print(f"  FRR does best with an SPF delay of {delay} ms", file=sys.stderr)
    return delay


def measure(kind, backend):
    return take_in_database(kind, backend, best_frr_delay() if kind == "frr" else None)
