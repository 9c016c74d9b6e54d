"""The memory that a node's processes take, in megabytes."""

import re
from pathlib import Path

MEGABYTE = 1e6


def proportional_set_size(node, program=None):
    """Of one program, or of all. Shared pages are divided among the processes that map them."""
    rollups = [Path(f"/proc/{pid}/smaps_rollup").read_text()
               for pid, name in node.processes().items() if program in (None, name)]
    return sum(int(re.search(r"^Pss:\s+(\d+)", text, re.MULTILINE)[1])
               for text in rollups) * 1024 / MEGABYTE


def peak_resident_size(node):
    """The sum of each process's own peak, with shared libraries counted in full every time."""
    return sum(int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1])
               for pid in node.processes()) * 1024 / MEGABYTE


def bpf_maps(node):
    """What the kernel holds for the node's eBPF maps, which no process is charged for."""
    sizes = {}
    for pid in node.processes():
        for path in Path(f"/proc/{pid}/fdinfo").iterdir():
            if found := re.search(r"memlock:\s+(\d+)\nmap_id:\s+(\d+)", path.read_text()):
                sizes[found[2]] = int(found[1])
    return sum(sizes.values()) / MEGABYTE
