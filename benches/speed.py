"""The tables of docs/benchmarks.md that span the problems: time, threads, size and limits."""

import json
import os
import re
import signal
import subprocess
import time
from statistics import geometric_mean
from typing import Any

from harness import Harness, main, print_header, print_row

PHASES = ("lp", "separation", "pricing", "branching", "heuristic", "mip")


def command(harness: Harness, line: str) -> list[str]:
    """`@pattern` is a file in the data folder, and `#N` a generated instance of N vertices."""
    problem, source, *options = line.split()
    if source.startswith("#"):
        return [problem, str(harness.generate(problem, int(source[1:]))), *options]
    return [problem, str(next(harness.data.glob(source[1:]))), *options]


def profiled(harness: Harness, line: str) -> tuple[dict[str, Any], dict[str, float]]:
    """The result, and the seconds in each phase."""
    words = [str(harness.binary), "solve", *command(harness, line), "--time-limit", str(harness.seconds)]
    run = subprocess.run(
        [*words, "--json"], env=os.environ | {"RUST_LOG": "info"}, capture_output=True, text=True, check=True
    )
    return json.loads(run.stdout), {
        phase: float(re.findall(rf"{phase} ([\d.]+)", run.stderr)[-1]) for phase in PHASES
    }


def profile(harness: Harness) -> None:
    """Shares of the time of both threads."""
    print_header("instance", *PHASES)
    for line in (
        "ctp @ctp/ctp700_420*",
        "tsp @tsplib/pcb442.tsp",
        "ccpp @rpp-ur500/UR545* --alpha 2",
        "carp @carp/egl/egl-e2-C*",
        "carp @carp/egl-large/egl-g1-B*",
        "ocarp @carp/egl/egl-e3-C*",
        "rnc #225",
    ):
        seconds = profiled(harness, line)[1].values()
        print_row(line, *(f"{100 * part / sum(seconds):.0f}%" for part in seconds))


def threads(harness: Harness) -> None:
    """Only proofs that take over 5 s on one thread count."""
    print_header("instance", "one thread", "two threads")
    ratios = []
    for line in (
        "ctp @ctp/open200*",
        "tsp @tsplib/gr666.tsp",
        "ccpp @rpp-ur500/UR552* --alpha 1",
        "ccpp @rpp-ur500/UR542* --alpha 3",
        "ccpp @rpp-ur500/UR547* --alpha 2",
        "carp @carp/egl/egl-e1-B*",
        "carp @carp/bmcv/C10*",
        "carp @carp/val/val7C*",
    ):
        limits = ("--time-limit", harness.seconds, "--quiet", "--threads")
        runs = [harness.call("solve", *command(harness, line), *limits, count) for count in (1, 2)]
        print_row(line, *(f"{run['seconds']:.1f}" + "+" * (run["status"] != "optimal") for run in runs))
        ratios += [runs[0]["seconds"] / runs[1]["seconds"]] if runs[0]["seconds"] > 5 else []
    print(f"\nspeed-up on {len(ratios)}, geometric mean: {geometric_mean(ratios):.2f}")


def sizes(harness: Harness) -> None:
    """In the heuristic's own time. Without districts, a fleet's iteration is a step for each task."""
    print_header("problem", "vertices", "iterations a second", "at ten times the size", "share")
    for problem, orders, options, counts_steps in (
        ("tsp", (100, 1000), "", False),
        ("tsp", (1000, 10_000), "", False),
        ("ctp", (1000, 10_000), "", False),
        ("ccpp", (200, 2000), "--alpha 2", False),
        ("ccpp", (3000, 30_000), "--alpha 2", False),
        ("carp", (140, 1400), "", True),
        ("carp", (2000, 20_000), "", False),
        ("rnc", (100, 1024), "", True),
    ):
        rates = []
        for order in orders:
            run, seconds = profiled(harness, f"{problem} #{order} {options} --method heuristic --threads 1")
            steps = (
                harness.call("inspect", harness.generate(problem, order))["required_edges"]
                if counts_steps
                else 1
            )
            if not seconds["heuristic"]:
                raise SystemExit(f"{problem} on {order} vertices needs more --seconds to get started")
            rates.append(steps * run["statistics"]["heuristic_iterations"] / seconds["heuristic"])
        print_row(problem, orders[0], *(f"{rate:.3g}" for rate in rates), f"{rates[1] / rates[0]:.2f}")


def limits(harness: Harness) -> None:
    """Each method on a large instance: the seconds past a limit of 2, and from Ctrl-C at 2 to the end."""
    print_header("instance", "method", "past the limit", "after Ctrl-C")
    for line, methods in (
        ("tsp #10000", "auto branch-and-cut heuristic grasp1 grasp2"),
        ("tsp #400", "flow vlsn"),
        ("ccpp #31500 --alpha 2", "auto branch-and-cut heuristic"),
        ("ccpp #2000 --alpha 2", "grh"),
        ("cpp #100000", "auto"),
        ("carp @carp/kw/K1*", "auto branch-and-cut heuristic vlsn path-scanning ps-efficiency genetic"),
        ("carp @carp/egl-large/egl-g2-E*", "columns rfb"),
        ("ocarp @carp/kw/K1*", "auto hga"),
        ("rnc #4900", "auto exact heuristic tabu"),
        ("exams @toronto/car*91.stu --periods 35", "auto"),
        ("vrptw @solomon/R201.txt", "auto"),
        ("cmst @cmst/capmst1* --capacity 5 --name te80-1", "auto"),
        ("gap @gap/d20200", "auto mip"),
    ):
        for method in methods.split():
            words = [
                str(harness.binary),
                "solve",
                *command(harness, line),
                "--method",
                method,
                "--json",
                "-q",
            ]
            late = []
            for is_interrupted in (False, True):
                started = time.perf_counter()
                limit = ["--time-limit", "60" if is_interrupted else "2"]
                with subprocess.Popen([*words, *limit], stdout=subprocess.PIPE) as process:
                    try:
                        output = process.communicate(timeout=2 if is_interrupted else None)[0]
                    except subprocess.TimeoutExpired:
                        process.send_signal(signal.SIGINT)
                        output = process.communicate()[0]
                late.append(
                    f"{time.perf_counter() - started - 2:.2f}" if json.loads(output or "0") else "refused"
                )
            print_row(line, method, *late)


if __name__ == "__main__":
    main(__doc__, [profile, threads, sizes, limits])
