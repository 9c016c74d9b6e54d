"""Labs for tests and benchmarks, built with `weft lab`. doc/labs.md shows how to use them."""

from .fabric import evpn_fabric, wait_for_fabric
from .fabricpath import CoreWatch, Hop, fabricpath_fabric, wait_for_fabricpath
from .lab import Lab, Topology
from .programs import PREFIX, SOURCE, WEFT, WEFTSH, run
from .stream import Stream
from .waiting import holds_for, wait_until

__all__ = [
    "CoreWatch", "Hop", "fabricpath_fabric", "wait_for_fabricpath",
    "Lab", "PREFIX", "SOURCE", "Stream", "Topology", "WEFT", "WEFTSH",
    "evpn_fabric", "holds_for", "run", "wait_for_fabric", "wait_until",
]
