"""Runs the benchmarks. Each is a module bench_NAME.py, as comparison.py describes."""

import argparse
import importlib
import os
import platform
import re
import sys
from pathlib import Path

import reflection
from comparison import compare
from harness import WEFT, run

NAMES = sorted(path.stem.removeprefix("bench_")
               for path in Path(__file__).parent.glob("bench_*.py"))


def describe_machine():
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    frr = run("/usr/lib/frr/zebra", "--version").stdout.split()[2]
    return (f"{run(WEFT, '--version').stdout.strip()} and FRR {frr} on Linux {platform.release()}, "
            f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}; "
            f"load {os.getloadavg()[0]:.1f} at the start.")


def main():
    parser = argparse.ArgumentParser(prog="run-benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help=f"some of {', '.join(NAMES)}; by default all")
    parser.add_argument("--rounds", type=int, help="runs of each side; by default 1 to 7")
    parser.add_argument("--backend", choices=["ebpf", "software"], default="ebpf")
    reflection.add_options(parser)
    options = parser.parse_args()
    reflection.take_options(options)
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"no benchmark is named {', '.join(unknown)}")
    if options.rounds is not None and options.rounds < 1:
        parser.error("--rounds must be 1 or more")
    print(describe_machine())
    met = [compare(importlib.import_module(f"bench_{name}"), options.rounds, options.backend)
           for name in options.names or NAMES]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
