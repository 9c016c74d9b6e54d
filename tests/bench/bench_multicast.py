"""A router copies a stream to several ports, beside a Linux bridge that floods it to as many."""

import socket
import struct
import time

import traffic
from comparison import Figure
from harness import Lab, Topology, wait_until
from multicast import join

ROUNDS = 5
PEER = "Bridge"
RECEIVERS = 4
TRAFFIC_SECONDS = 2
TREES = 32_000
SOURCES_PER_REPORT = 320
GROUP, GROUP_MAC = "232.0.0.1", "01:00:5e:00:00:01"
ALLOW_NEW_SOURCES = 5

FRAME_RATE = Figure(f"64-byte frames, to each of {RECEIVERS} receivers", "kpps", least_ratio=1)
JOIN = Figure("From a host's join to its first datagram", "ms", most=50)
BUILD = Figure(f"{TREES:,} (S,G) routes built on one router", "s", most=5)


def star(kind):
    """h0 is the source. Its subnet has room for many more."""
    topology = Topology()
    if kind == "weft":
        topology.weft("hub", "feature pim")
    else:
        topology.host("hub", commands=[
            "ip link add br0 up type bridge mcast_snooping 0",
            "sysctl -qew net.bridge.bridge-nf-call-iptables=0",  # It would slow the peer.
            *(f"ip link set eth{n + 1} master br0" for n in range(RECEIVERS + 1))])
    for n in range(RECEIVERS + 1):
        topology.host(f"h{n}", f"10.{n}.0.10/16", commands=[f"ip route add default via 10.{n}.0.1"])
        topology.link(f"h{n}:eth1", f"hub:eth{n + 1}")
        if kind == "weft":
            topology["hub"].add_config(f"""
                interface Ethernet1/{n + 1}
                  no switchport
                  ip address 10.{n}.0.1/16
                  ip pim sparse-mode
                  ip igmp version 3""")
    return topology


def frame_rate(lab):
    """At the slowest receiver's port. No socket reads them, which would be the bottleneck."""
    receivers = [lab[f"h{n + 1}"] for n in range(RECEIVERS)]

    def send(seconds, rate):
        before = [host.counter("eth1", "rx_packets") for host in receivers]
        lab.h0.run([traffic.program(), "send", "eth1", lab.h0.mac(), GROUP_MAC, lab.h0.address,
                    GROUP, seconds, rate])
        return min(host.counter("eth1", "rx_packets") - count
                   for host, count in zip(receivers, before))

    members = [join(host, GROUP, lab.h0.address) for host in receivers]
    wait_until(lambda: send(1, 1000) > 900, timeout=60)
    rate = send(TRAFFIC_SECONDS, 0) / TRAFFIC_SECONDS
    for member in members:
        member.close()
    return rate


def join_seconds(lab):
    source = lab.h0.spawn([traffic.program(), "send", "eth1", lab.h0.mac(), "01:00:5e:00:00:02",
                           lab.h0.address, "232.0.0.2", 30, 16000])
    with lab.h1.socket(socket.AF_INET) as sink:
        sink.bind(("232.0.0.2", 9009))
        sink.settimeout(10)
        time.sleep(0.5)
        started = time.monotonic()
        join(lab.h1, "232.0.0.2", lab.h0.address, sink).recv(100)
        seconds = time.monotonic() - started
    source.terminate()
    source.wait()
    return seconds


def report(number):
    """An IGMPv3 report. A host's kernel would not hold so many memberships."""
    body = struct.pack("!2xHBxH4B", 1, ALLOW_NEW_SOURCES, SOURCES_PER_REPORT, 232, 1, 0, number)
    body += b"".join(struct.pack("!2BH", 10, 0, 256 + n) for n in range(SOURCES_PER_REPORT))
    total = 0x2200 + sum(struct.unpack(f"!{len(body) // 2}H", body))
    return struct.pack("!HH", 0x2200, -total % 0xffff) + body


def build_seconds(lab):
    def routes():
        return next(table["used"] for table in lab.hub.show("forwarding tables")["tables"]
                    if table["name"] == "mroute")

    reports = [report(number) for number in range(TREES // SOURCES_PER_REPORT)]
    with lab.h1.call(lambda: socket.socket(socket.AF_INET, socket.SOCK_RAW,
                                           socket.IPPROTO_IGMP)) as raw:
        raw.setsockopt(socket.IPPROTO_IP, socket.IP_OPTIONS, b"\x94\x04\0\0")  # Router alert.
        started = time.monotonic()
        for each in reports:
            raw.sendto(each, ("224.0.0.22", 0))
            time.sleep(0.002)
        wait_until(lambda: routes() >= TREES, timeout=30, interval=0.05)
    return time.monotonic() - started


def measure(kind, backend):
    with Lab(star(kind), backend) as lab:
        figures = {FRAME_RATE: frame_rate(lab) / 1e3}
        if kind == "weft":
            figures |= {JOIN: join_seconds(lab) * 1e3, BUILD: build_seconds(lab)}
        return figures
