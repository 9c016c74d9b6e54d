"""Runs one benchmark on both sides by turns, and prints medians and ratios as a table.

A benchmark is a module with ROUNDS and with measure(kind, backend). That builds a fresh lab in
which `kind` is "frr" or "weft", and returns a value for each of its Figures. One that FRR
cannot take part in sets SIDES, and one that compares with another program names it in PEER.
"""

import statistics
import sys
from collections import defaultdict
from dataclasses import dataclass
from math import inf


@dataclass(frozen=True)
class Figure:
    title: str
    unit: str
    least_ratio: float = None  # Targets for Weft's median over the peer's.
    most_ratio: float = None
    most: float = None  # A target for Weft's median itself.

    def judge(self, value, ratio):
        """The target in words, and whether it is met."""
        if self.least_ratio is not None:
            return f"ratio ≥ {self.least_ratio:.2g}", ratio >= self.least_ratio
        if self.most_ratio is not None:
            return f"ratio ≤ {self.most_ratio:.2g}", ratio <= self.most_ratio
        if self.most is not None:
            return f"≤ {self.most:g} {self.unit}", value <= self.most
        return "", True


def number(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def summary(values, unit):
    if len(values) == 1:
        return f"{number(values[0])} {unit}"
    low, middle, high = map(number, (min(values), statistics.median(values), max(values)))
    return f"{middle} {unit} ({low} to {high})"


def print_row(figure, samples, peer):
    theirs, ours = (statistics.median(samples[side] or [0]) for side in (peer, "weft"))
    ratio = ours / theirs if theirs else inf
    target, met = figure.judge(ours, ratio)
    cells = [figure.title, *(summary(samples[side], figure.unit) if samples[side] else ""
                             for side in (peer, "weft")),
             number(ratio) if theirs else "",
             target and f"{target}: {'met' if met else 'missed'}"]
    print(f"| {' | '.join(cells)} |", flush=True)
    return met


def compare(benchmark, rounds, backend):
    """Returns whether every target is met."""
    rounds = rounds or benchmark.ROUNDS
    peer = getattr(benchmark, "PEER", "FRR")
    sides = getattr(benchmark, "SIDES", (peer.lower(), "weft"))
    samples = defaultdict(lambda: defaultdict(list))
    for turn in range(rounds):
        for side in reversed(sides) if turn % 2 else sides:  # Neither side always goes first.
            values = benchmark.measure(side, backend)
            for figure, value in values.items():
                samples[figure][side].append(value)
            progress = ", ".join(f"{number(value)} {each.unit}" for each, value in values.items())
            print(f"  {turn + 1}/{rounds} {side}: {progress}", file=sys.stderr)
    print(f"\n| Median (range) of {rounds} | {peer} | Weft, {backend} | Ratio | Target |")
    print("|---|---|---|---|---|")
    return all([print_row(figure, values, peer.lower()) for figure, values in samples.items()])
