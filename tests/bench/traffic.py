"""Traffic between two hosts of a lab, always counted at the receiver."""

import functools
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

from harness import run, wait_until

PROBE_RATE = 32000  # Each of 16 flows sends every half millisecond.
LONGEST_SECONDS = 60

workspace = tempfile.TemporaryDirectory(prefix="weft-bench-")


@functools.cache
def program(name="traffic"):
    path = Path(workspace.name, name)
    run("gcc", "-O2", "-Wall", "-Wextra", "-Werror", "-D_GNU_SOURCE", "-o", path,
        Path(__file__).with_name(f"{name}.c"))
    return path


def start(sender, receiver, seconds, rate, gateway_mac=None):
    """Returns the processes of the source and the sink, once every flow arrives."""
    sink = receiver.spawn([program(), "receive", LONGEST_SECONDS], stdout=subprocess.PIPE)
    assert sink.stdout.readline() == "listening\n", receiver.log()
    source = sender.spawn([program(), "send", "eth1", sender.mac(),
                           gateway_mac or receiver.mac(), sender.address, receiver.address,
                           seconds, rate])
    assert sink.stdout.readline() == "flowing\n", "some flows never arrived"
    return source, sink


def counts(sink):
    sink.terminate()
    return json.loads(sink.communicate()[0])


def frames_per_second(sender, receiver, seconds, gateway_mac=None):
    source, sink = start(sender, receiver, seconds, 0, gateway_mac)
    source.wait()
    result = counts(sink)
    return result["received"] / result["seconds"]


def tcp_bits_per_second(sender, receiver, seconds):
    server = receiver.spawn("iperf3 --server --one-off")
    wait_until(lambda: receiver.run("ss -Hltn sport 5201"))
    report = json.loads(sender.run(f"iperf3 --client {receiver.address} --time {seconds} --json"))
    server.wait()
    return report["end"]["sum_received"]["bits_per_second"]


def busiest_spine(lab):
    """The number of the spine through which leaf1 sends the most.

    Linux's VXLAN caches one route for each VTEP and processor, so all its flows take one spine,
    and a failure of the other would cost it nothing.
    """
    def received():
        return [spine.counter("eth1", "rx_packets") for spine in (lab.spine1, lab.spine2)]

    before = received()
    time.sleep(0.2)
    one, other = (now - then for now, then in zip(received(), before))
    assert max(one, other) > 100, "neither spine counts the traffic"
    return 1 if one >= other else 2


def gap(pairs, event, watch_seconds):
    """The longest that any flow is lost, in seconds, from an event until some time after it.

    Each pair is a sender and a receiver.
    """
    probes = [start(sender, receiver, LONGEST_SECONDS, PROBE_RATE) for sender, receiver in pairs]
    for source, _ in probes:
        os.sched_setaffinity(source.pid, [min(os.sched_getaffinity(0))])  # See busiest_spine().
    event()
    time.sleep(watch_seconds)
    results = [counts(sink) for _, sink in probes]
    for source, _ in probes:
        source.terminate()
        source.wait()
    assert all(result["silent_for"] < 0.5 for result in results), \
        f"traffic had not come back after {watch_seconds} s"
    return max(result["longest_gap"] for result in results)
