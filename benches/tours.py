"""The tables of docs/benchmarks.md for ctp, tsp and csp."""

import re
from pathlib import Path
from statistics import mean

from harness import Harness, main, print_header, print_row


def order(file: Path) -> int:
    found = re.search(r"DIMENSION\s*:\s*(\d+)", file.read_text())
    return int(found[1]) if found else 0


def files(harness: Harness, pattern: str, smallest: int = 0, largest: int = 10**9) -> list[Path]:
    matching = (file for file in harness.data.glob(pattern) if smallest <= order(file) <= largest)
    return sorted(matching, key=lambda file: (order(file), file.name))


def groups(harness: Harness) -> dict[str, list[Path]]:
    return {"small": files(harness, "ctp/ctp*", largest=60), "large": files(harness, "ctp/ctp*", smallest=61)}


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
    main(__doc__, [salesmen, heuristics, reductions])
