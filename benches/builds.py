"""Compares two builds of tourbound in one run, which takes them in turns on each instance."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any

from harness import Harness, main, print_header, print_row, read_csv

Result = dict[str, Any]

LARGE_TSPLIB = ("rd400", "pcb442", "att532", "gr666", "dsj1000", "pr1002")


def in_turns(harness: Harness, problem: str, files: Iterable[Path], *options: object) -> list[list[Result]]:
    """The results of the baseline, and those of the build."""
    if harness.baseline is None:
        raise SystemExit("name the other build with --baseline")
    builds = [replace(harness, binary=harness.baseline), harness]
    results: list[list[Result]] = [[], []]
    for file in files:
        for build, own in zip(builds, results, strict=True):
            own.append(build.call("solve", problem, file, "--quiet", *options))
    return results


def compare(name: str, results: Sequence[list[Result]], figure: Callable[[list[Result]], float]) -> None:
    print_row(name, *(f"{figure(own):.4g}" for own in results))


def mean_gap(results: list[Result]) -> float:
    return mean(float(result["gap_percent"]) for result in results)


def fleets(harness: Harness) -> None:
    known = {row["instance"]: int(row["upper"]) for row in read_csv(harness.data / "best-known/carp.csv")}

    def rate(results: list[Result]) -> float:
        return geometric_mean(one["statistics"]["heuristic_iterations"] / one["seconds"] for one in results)

    def excess(results: list[Result]) -> float:
        return mean(100 * (float(one["objective"]) / known[one["instance"]] - 1) for one in results)

    print_header("`carp --method heuristic`", "baseline", "build")
    for name in ("egl", "egl-large"):
        files = sorted(harness.data.glob(f"carp/{name}/*"))
        options = ("--method", "heuristic", "--threads", 1, "--time-limit", harness.seconds)
        results = in_turns(harness, "carp", files, *options)
        compare(f"`{name}`: iterations a second", results, rate)
        compare(f"`{name}`: % above the best known", results, excess)


def proofs(harness: Harness) -> None:
    small = [file for file in sorted(harness.data.glob("rpp-small/*")) if file.name != "R6NoRPP"]
    sets: list[tuple[str, str, list[Path], list[object]]] = [
        ("val", "carp", sorted(harness.data.glob("carp/val/*")), []),
        ("ctp", "ctp", sorted(harness.data.glob("ctp/ctp*")), []),
        ("rpp-small", "rpp", small, []),
        ("rpp-small", "ccpp", small, ["--alpha", 2]),
    ]
    print_header("proofs", "baseline", "build")
    for name, problem, files, options in sets:
        results = in_turns(harness, problem, files, *options, "--time-limit", harness.seconds)
        title = f"`{problem}` on `{name}`"
        compare(f"{title}: proved", results, lambda own: sum(one["status"] == "optimal" for one in own))
        compare(
            f"{title}: geometric mean, s", results, lambda own: geometric_mean(one["wall"] for one in own)
        )


def tours(harness: Harness) -> None:
    large = [
        file for file in sorted(harness.data.glob("ctp/ctp*")) if len(file.name.split("_")[0]) > len("ctp99")
    ]
    cities = [harness.data / "tsplib" / f"{name}.tsp" for name in LARGE_TSPLIB]
    print_header("time to a proof", "baseline", "build")
    for problem, files in (("tsp", cities), ("ctp", large)):
        results = in_turns(harness, problem, files, "--time-limit", harness.seconds)
        compare(f"`{problem}`: proved", results, lambda own: sum(one["status"] == "optimal" for one in own))
        compare(f"`{problem}`: seconds in all", results, lambda own: sum(one["wall"] for one in own))


def postmen(harness: Harness) -> None:
    files = sorted(harness.data.glob("rpp-ur500/*"))
    print_header("`ccpp` on UR500", "baseline", "build")
    for alpha in (1, 2, 3):
        results = in_turns(harness, "ccpp", files, "--alpha", alpha, "--time-limit", harness.seconds)
        compare(f"α = {alpha}: mean gap, %", results, mean_gap)


if __name__ == "__main__":
    main(__doc__, [fleets, proofs, tours, postmen])
