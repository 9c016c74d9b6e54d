"""Two spines, two leaves and two hosts: start-up, memory and forwarding."""

import time

import memory
import traffic
from comparison import Figure
from harness import Lab, evpn_fabric, wait_for_fabric

ROUNDS = 7
TRAFFIC_SECONDS = 2

FRAME_RATE = Figure("64-byte frames through leaf, spine and leaf", "kpps", least_ratio=1)
TCP_RATE = Figure("One TCP stream on that path", "Gbit/s", least_ratio=0.9)
FIRST_PING = Figure("From nothing to the first ping", "s", most_ratio=0.5)
IDLE_MEMORY = Figure("An idle leaf's processes (PSS)", "MB", most_ratio=1)
WITH_MAPS = Figure("The same with its eBPF maps", "MB")


def measure(kind, backend):
    topology = evpn_fabric(spines=[kind] * 2, leaves=[kind] * 2)
    # With ARP's usual retry, the time to the first ping would be a whole number of seconds.
    topology["h1"].commands.append("ip ntable change name arp_cache dev eth1 retrans 20")
    started = time.monotonic()
    with Lab(topology, backend) as lab:
        while not lab.h1.ping("192.168.10.2", timeout=0.02):
            assert time.monotonic() < started + 60, "the fabric does not forward"
        first_ping = time.monotonic() - started
        wait_for_fabric(lab)
        time.sleep(2)  # Every session comes up, and every host's address is announced.
        idle = memory.proportional_set_size(lab.leaf1)
        maps = memory.bpf_maps(lab.leaf1)
        return {
            FRAME_RATE: traffic.frames_per_second(lab.h1, lab.h2, TRAFFIC_SECONDS) / 1e3,
            TCP_RATE: traffic.tcp_bits_per_second(lab.h1, lab.h2, TRAFFIC_SECONDS) / 1e9,
            FIRST_PING: first_ping,
            IDLE_MEMORY: idle,
            WITH_MAPS: idle + maps,
        }
