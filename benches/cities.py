"""The tables of docs/benchmarks.md for cities, beside a split walk and, with --baseline, another build."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from math import inf
from pathlib import Path

from harness import Harness, main, print_header, print_row, read_csv

DEPOT = "1656684533"
CAPACITY = 23283
LOADS = ("--demand", "length", "--capacity", CAPACITY)
FIRST_SECONDS = 5


class SplitWalk:
    """The simplest baseline: the best two-way walk through all streets, cut into the best routes."""

    def __init__(self, harness: Harness, file: Path) -> None:
        harness.out.mkdir(parents=True, exist_ok=True)
        sheet = harness.out / "walk.csv"
        harness.solve("cpp", file, "--largest-component", "--ignore-one-way", "--depot", DEPOT, "-o", sheet)
        steps = read_csv(sheet)
        costs = [float(step["cost"]) for step in steps]
        demands = [cost * (step["service"] == "yes") for step, cost in zip(steps, costs, strict=True)]
        distances = from_depot(steps)
        # Each of these has an entry for the start, and one for the end of each step.
        self.lengths = list(accumulate(costs, initial=0.0))
        self.loads = list(accumulate(demands, initial=0.0))
        self.ways = [0.0] + [distances[step["to"]] for step in steps]

    def cheapest(self) -> float:
        """The cost of routes from the depot that keep the capacity."""
        best = [0.0]
        earliest = 0
        for end in range(1, len(self.loads)):
            while self.loads[end] - self.loads[earliest] > CAPACITY:
                earliest += 1
            starts = (best[at] + self.ways[at] - self.lengths[at] for at in range(earliest, end))
            best.append(min(starts) + self.lengths[end] + self.ways[end])
        return best[-1]

    def longest(self, vehicles: int) -> float:
        """The longest of so many routes from the depot, by bisection."""
        too_short, enough = 0.0, self.lengths[-1]
        while enough - too_short > 0.01:
            middle = (too_short + enough) / 2
            too_short, enough = (too_short, middle) if self.routes(middle) <= vehicles else (middle, enough)
        return enough

    def routes(self, limit: float) -> float:
        """How many routes it takes if each goes on while it keeps the limit."""
        count, start = 1, 0
        for end in range(1, len(self.lengths)):
            if self.ways[start] + self.lengths[end] - self.lengths[start] + self.ways[end] > limit:
                if start == end - 1:
                    return inf
                count, start = count + 1, end - 1
        return count


def from_depot(steps: Sequence[dict[str, str]]) -> dict[str, float]:
    """The distances along the streets of a walk, by Dijkstra's algorithm."""
    exits = defaultdict(list)
    for step in steps:
        exits[step["from"]].append((float(step["cost"]), step["to"]))
        exits[step["to"]].append((float(step["cost"]), step["from"]))
    distances: dict[str, float] = {}
    heap = [(0.0, DEPOT)]
    while heap:
        distance, vertex = heapq.heappop(heap)
        if vertex not in distances:
            distances[vertex] = distance
            for cost, other in exits[vertex]:
                heapq.heappush(heap, (distance + cost, other))
    return distances


def header(harness: Harness) -> None:
    other = ["the baseline's gap %"] if harness.baseline else []
    print_header("", "split walk", f"cost at {FIRST_SECONDS} s", "cost", "bound", "gap %", "MB", *other)


def measure(
    harness: Harness, name: str, split: float | None, problem: str, file: Path, *options: object
) -> None:
    first = replace(harness, seconds=FIRST_SECONDS).solve(problem, file, *options)["objective"]
    result = harness.solve(problem, file, *options)
    cells = [
        f"{cost:,.0f}" if cost else "" for cost in (split, first, result["objective"], result["lower_bound"])
    ]
    cells += [f"{result['gap_percent']:.2f}", f"{result['megabytes']:.0f}"]
    if harness.baseline:
        cells.append(
            f"{replace(harness, binary=harness.baseline).solve(problem, file, *options)['gap_percent']:.2f}"
        )
    print_row(name, *cells)


def campo_grande(harness: Harness, rules: Sequence[str], walk: SplitWalk | None) -> None:
    file = harness.data / "osm" / "campo-grande.osm.gz"
    depot = ("--depot", DEPOT)
    runs: list[tuple[str, float | None, str, Sequence[object]]] = [
        ("`carp`", walk.cheapest() if walk else None, "carp", (*depot, *LOADS)),
        (
            "`ocarp --extra-vehicles 1`",
            walk.lengths[-1] if walk else None,
            "ocarp",
            (*LOADS, "--extra-vehicles", 1),
        ),
        ("`rnc --vehicles 4`", walk.longest(4) if walk else None, "rnc", (*depot, "--vehicles", 4)),
        ("`rnc --vehicles 40`", walk.longest(40) if walk else None, "rnc", (*depot, "--vehicles", 40)),
        ("`ccpp --radius 300`", None, "ccpp", (*depot, "--radius", 300)),
    ]
    header(harness)
    for name, split, problem, options in runs:
        measure(harness, name, split, problem, file, "--largest-component", *rules, *options)


def two_way(harness: Harness) -> None:
    campo_grande(
        harness, ["--ignore-one-way"], SplitWalk(harness, harness.data / "osm" / "campo-grande.osm.gz")
    )


def with_rules(harness: Harness) -> None:
    campo_grande(harness, [], None)


def others(harness: Harness) -> None:
    header(harness)
    for file in sorted(harness.data.glob("carp/kw/*")):
        measure(harness, f"`carp`, {file.stem}", None, "carp", file)
    measure(harness, "`carp`, generated", None, "carp", harness.generate("carp", 90_000), "--capacity", 1000)
    measure(harness, "`ccpp`, generated", None, "ccpp", harness.generate("ccpp", 31_500), "--alpha", 2)


if __name__ == "__main__":
    main(__doc__, [two_way, with_rules, others])
