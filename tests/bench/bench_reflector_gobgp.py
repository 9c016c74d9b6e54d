"""Reflecting MAC/IP routes beside GoBGP, at a size that it finishes."""

from reflection import Load, Reflector, cycle, sizes

ROUNDS = 1
PEER = "GoBGP"


def measure(kind, backend):
    with Reflector(kind, Load(min(sizes.clients), sizes.gobgp_routes), backend) as reflector:
        return cycle(reflector)
