"""Reflecting IPv4 routes beside BIRD."""

from reflection import Load, Reflector, cycle, sizes

ROUNDS = 3
PEER = "BIRD"


def measure(kind, backend):
    with Reflector(kind, Load(min(sizes.clients), max(sizes.routes), "ipv4"), backend) as reflector:
        return cycle(reflector)
