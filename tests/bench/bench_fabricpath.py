"""FabricPath beside the kernel's bridge and VXLAN, on two spines, two leaves and two hosts."""

import bench_fabric
import traffic
from comparison import Figure
from harness import (Lab, evpn_fabric, fabricpath_fabric, wait_for_fabric, wait_for_fabricpath,
                     wait_until)

ROUNDS = 5

FRAME_RATE = Figure("64-byte frames: FabricPath beside the kernel's VXLAN", "kpps", least_ratio=1)
TCP_RATE = Figure("One TCP stream, likewise", "Gbit/s", least_ratio=0.9)


def measure(kind, backend):
    if kind == "weft":
        topology, wait = fabricpath_fabric(), wait_for_fabricpath
    else:
        topology, wait = evpn_fabric(spines=[kind] * 2, leaves=[kind] * 2), wait_for_fabric
    seconds = bench_fabric.TRAFFIC_SECONDS
    with Lab(topology, backend) as lab:
        wait(lab)
        wait_until(lambda: lab.h1.ping(lab.h2))
        return {
            FRAME_RATE: traffic.frames_per_second(lab.h1, lab.h2, seconds) / 1e3,
            TCP_RATE: traffic.tcp_bits_per_second(lab.h1, lab.h2, seconds) / 1e9,
        }
