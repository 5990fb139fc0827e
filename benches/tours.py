"""The tables of docs/benchmarks.md for ctp, tsp and csp."""

import json
import re
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any

from harness import THREADS, Harness, main, print_header, print_row


def order(file: Path) -> int:
    found = re.search(r"DIMENSION\s*:\s*(\d+)", file.read_text())
    return int(found[1]) if found else 0


def files(harness: Harness, pattern: str, smallest: int = 0, largest: int = 10**9) -> list[Path]:
    matching = (file for file in harness.data.glob(pattern) if smallest <= order(file) <= largest)
    return sorted(matching, key=lambda file: (order(file), file.name))


def groups(harness: Harness) -> dict[str, list[Path]]:
    return {"small": files(harness, "ctp/ctp*", largest=60), "large": files(harness, "ctp/ctp*", smallest=61)}


def is_proved(result: dict[str, Any]) -> bool:
    return bool(result["objective"] == result["lower_bound"])


def peer(harness: Harness) -> None:
    """tourbound and CP-SAT, one after the other on each covering tour."""
    script = [sys.executable, str(Path(__file__).with_name("cpsat.py"))]
    for name, group in (groups(harness) | {"open": files(harness, "ctp/open*")}).items():
        print_header(name, "cost", "bound", "seconds", "CP-SAT's cost", "bound", "seconds")
        pairs = []
        for file in group:
            ours = harness.solve("ctp", file)
            reduced = json.dumps(harness.call("reduce", "ctp", file))
            command = [*script, str(file), str(harness.seconds), str(THREADS)]
            theirs = json.loads(subprocess.check_output(command, input=reduced, text=True))
            if ours["objective"] < theirs["lower_bound"] or ours["lower_bound"] > (
                theirs["objective"] or 1e18
            ):
                raise SystemExit(f"{file}: the two solvers contradict each other")
            pairs.append((ours, theirs))
            cells = [ours["objective"], ours["lower_bound"], f"{ours['wall']:.2f}"]
            print_row(
                file.stem, *cells, theirs["objective"], theirs["lower_bound"], f"{theirs['seconds']:.2f}"
            )
        ratios = [theirs["seconds"] / ours["wall"] for ours, theirs in pairs if is_proved(theirs)]
        print(f"\nproved: {sum(is_proved(ours) for ours, _ in pairs)} of {len(pairs)}; CP-SAT {len(ratios)}")
        print(f"our longest run: {max(ours['wall'] for ours, _ in pairs):.3f} s")
        print(f"our peak memory: {max(ours['megabytes'] for ours, _ in pairs):.0f} MB")
        if ratios:
            print(f"speed-up where CP-SAT proves, geometric mean: {geometric_mean(ratios):.1f}")


def salesmen(harness: Harness) -> None:
    without_fixed_edges = [f for f in files(harness, "tsplib/*.tsp") if "FIXED_EDGES" not in f.read_text()]
    harness.bench("tsp-to-200", "tsp", [file for file in without_fixed_edges if order(file) <= 200])
    harness.bench("tsp-larger", "tsp", [file for file in without_fixed_edges if order(file) > 200])
    planar = [file for file in files(harness, "tsplib/*.tsp", largest=100) if "EUC_2D" in file.read_text()]
    for nearest in (7, 9, 11):
        harness.bench(f"csp-{nearest}", "csp", planar, "--nearest", nearest)


def heuristics(harness: Harness) -> None:
    """Each heuristic for 5 s, against the optima that `auto` proves."""
    for name, group in groups(harness).items():
        methods = ("--methods", "heuristic,grasp1,grasp2")
        rows = harness.bench(f"heuristics-{name}", "ctp", group, *methods, seconds=5)
        optima = {file.stem: harness.solve("ctp", file)["lower_bound"] for file in group}
        print_header(name, "optimal", "mean % above the optimum")
        for method in ("heuristic", "grasp1", "grasp2"):
            runs = [row for row in rows if row["method"] == method]
            excess = [100 * (int(row["objective"]) / optima[row["instance"]] - 1) for row in runs]
            print_row(method, excess.count(0), f"{mean(excess):.3f}")


def reductions(harness: Harness) -> None:
    """Means over the instances, as in Table 1 of the paper, and the effect on the flow model."""
    print_header("group", "fewer vertices", "more to visit", "fewer to cover", "fewer optional")
    for name, group in groups(harness).items():
        reports = [harness.call("reduce", "ctp", file) for file in group]
        cells = []
        for kinds in (["must_visit", "optional", "must_cover"], ["must_visit"], ["must_cover"], ["optional"]):
            sizes = [[sum(r[when][kind] for kind in kinds) for when in ("before", "after")] for r in reports]
            cells.append(f"{mean(100 * abs(after / before - 1) for before, after in sizes if before):.2f}%")
        print_row(name, *cells)
    small = files(harness, "ctp/ctp*", largest=35)
    harness.bench("flow", "ctp", small, "--methods", "flow", seconds=5)
    harness.bench("flow-unreduced", "ctp", small, "--methods", "flow", "--no-reduce", seconds=5)


if __name__ == "__main__":
    main(__doc__, [peer, salesmen, heuristics, reductions])
