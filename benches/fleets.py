"""The tables of docs/benchmarks.md for carp and ocarp."""

from pathlib import Path
from statistics import mean

from harness import Harness, main, print_header, print_row, read_csv


def files(harness: Harness, *sets: str) -> list[Path]:
    return [file for name in sets for file in sorted(harness.data.glob(f"carp/{name}/*"))]


def beside_hgs(harness: Harness, name: str, seconds: float) -> None:
    known = {row["instance"]: row for row in read_csv(harness.data / "best-known/carp.csv")}
    options = ("--methods", "heuristic")
    rows = harness.bench(
        f"heuristic-{name}", "carp", files(harness, name), *options, seconds=seconds, threads=1
    )
    pairs = [(row, known[row["instance"]]) for row in rows]
    ours = mean(int(row["objective"]) / int(best["upper"]) for row, best in pairs)
    theirs = mean(int(best["hgs_carp"]) / int(best["upper"]) for _, best in pairs)
    print_header("above the best known", "ours", "HGS-CARP")
    print_row(name, f"{100 * (ours - 1):.2f}%", f"{100 * (theirs - 1):.2f}%")


def egl(harness: Harness) -> None:
    beside_hgs(harness, "egl", 10)


def egl_large(harness: Harness) -> None:
    beside_hgs(harness, "egl-large", 30)


def small(harness: Harness) -> None:
    instances = files(harness, "gdb", "kshs", "val")
    harness.bench("heuristic-small", "carp", instances, "--methods", "heuristic", seconds=10)


def published(harness: Harness) -> None:
    three = [harness.data / f"carp/{name}.dat" for name in ("gdb/gdb10", "val/val1A", "egl/egl-s1-A")]
    for problem, methods in (("carp", "path-scanning,genetic,ps-efficiency"), ("ocarp", "hga")):
        options = [
            "--methods",
            f"{methods},heuristic",
            *(("--extra-vehicles", 0) if problem == "ocarp" else ()),
        ]
        rows = harness.bench(f"published-{problem}", problem, three, *options, seconds=5)
        print_header("instance", "method", "cost")
        for row in rows:
            print_row(row["instance"], row["method"], row["objective"])


def proofs(harness: Harness) -> None:
    for name in ("gdb", "kshs", "val"):
        harness.bench(f"carp-{name}", "carp", files(harness, name))


def bounds(harness: Harness, name: str, instances: list[Path]) -> None:
    rows = harness.bench(f"carp-{name}", "carp", instances)
    for whose, column in (("our", "lower_bound"), ("the table's", "known_lower")):
        ratios = [int(row["known_upper"]) / int(row[column]) for row in rows if row[column]]
        if ratios:
            print(f"The best known is {100 * (mean(ratios) - 1):.2f}% above {whose} bound on {len(ratios)}.")


def egl_bounds(harness: Harness) -> None:
    bounds(harness, "egl", files(harness, "egl"))


def egl_large_bounds(harness: Harness) -> None:
    bounds(harness, "egl-large", files(harness, "egl-large"))


def bmcv(harness: Harness) -> None:
    bounds(harness, "bmcv", [file for file in files(harness, "bmcv") if file.name[0] in "CD"])


def tightest_fleets(harness: Harness) -> None:
    harness.bench("ocarp-egl-0", "ocarp", files(harness, "egl"), "--extra-vehicles", 0)


def open_routes(harness: Harness) -> None:
    for name in ("gdb", "val", "egl"):
        for extra in (0, 1, 2):
            harness.bench(f"ocarp-{name}-{extra}", "ocarp", files(harness, name), "--extra-vehicles", extra)


def city(harness: Harness) -> None:
    result = harness.solve("carp", harness.data / "carp/beijing/Beijing-10.txt")
    print_header("instance", "cost", "bound", "MB")
    print_row(result["instance"], result["objective"], result["lower_bound"], f"{result['megabytes']:.0f}")


def solutions(harness: Harness) -> None:
    """Checks the routes of other solvers."""
    instances = {file.stem: file for file in harness.data.glob("carp/*/*")}
    print_header("solver", "files", "accepted", "with the cost that they claim")
    for solver in ("hma", "hgs"):
        routes = sorted(harness.data.glob(f"solutions/{solver}/*"))
        verdicts = [harness.call("check", "carp", instances[file.stem], file) for file in routes]
        counts = (sum(verdict[key] for verdict in verdicts) for key in ("feasible", "claim_matches"))
        print_row(solver, len(routes), *counts)


if __name__ == "__main__":
    heuristics = [egl, egl_large, small, published, solutions]
    main(
        __doc__, [*heuristics, proofs, bmcv, egl_bounds, egl_large_bounds, tightest_fleets, open_routes, city]
    )
