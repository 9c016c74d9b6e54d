"""Reflecting MAC/IP routes among clients, beside FRR."""

from comparison import Figure
from reflection import Load, Reflector, cycle, sizes

ROUNDS = 3
TARGETS = {"speed": 1 / 5, "size": 1 / 6}
TARGETS_FROM = 1_000_000


def promptness(reflector):
    """In an announcement of its own, since the shells take processor time."""
    phase, shell_seconds = reflector.phase_with_shell()
    return {
        Figure(f"{reflector.load}: slowest `show`", "ms", most=500): shell_seconds * 1e3,
        Figure(f"{reflector.load}: longest silence to a client", "ms", most=1500):
            phase["longest_silence"] * 1e3,
    }


def measure(kind, backend):
    loads = [Load(clients, routes) for clients in sizes.clients for routes in sizes.routes]
    loads += [Load(min(sizes.clients), routes, per_update=1) for routes in sizes.routes]
    values = {}
    for load in loads:
        with Reflector(kind, load, backend) as reflector:
            values |= cycle(reflector, **TARGETS if load.routes >= TARGETS_FROM else {})
            if load == Load(max(sizes.clients), max(sizes.routes)):
                values |= promptness(reflector)
    return values
