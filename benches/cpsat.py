"""The peer for covering tours: OR-Tools CP-SAT with its circuit constraint.

Run as `cpsat.py FILE SECONDS THREADS`, with the output of `tourbound reduce ctp FILE --json` on
standard input. It prints its cost, bound and time as JSON.
"""

import json
import math
import sys
import time
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model


def read_points(path: Path) -> dict[str, tuple[float, float]]:
    header, _, body = path.read_text().partition("NODE_COORD_SECTION")
    if "CEIL_2D" not in header:
        raise SystemExit(f"{path}: this script reads CEIL_2D files only")
    rows = (line.split() for line in body.splitlines())
    return {row[0]: (float(row[1]), float(row[2])) for row in rows if len(row) == 3}


def solve(path: Path, kept: dict[str, Any], seconds: float, threads: int) -> dict[str, Any]:
    """The clock runs over CP-SAT's search only: not over Python's start, nor the model's building."""
    points = read_points(path)
    ids = kept["must_visit"] + kept["optional"]
    model: Any = cp_model.CpModel()
    skipped = {id_: model.new_bool_var("") for id_ in kept["optional"]}
    arcs = [(i, i, skipped[id_]) for i, id_ in enumerate(ids) if id_ in skipped]
    costs = []
    for i, tail in enumerate(ids):
        for j, head in enumerate(ids):
            if i != j:
                used = model.new_bool_var("")
                arcs.append((i, j, used))
                costs.append(math.ceil(math.dist(points[tail], points[head])) * used)
    model.add_circuit(arcs)
    for cover_set in kept["cover_sets"]:
        model.add_bool_or([~skipped[id_] for id_ in cover_set])
    model.minimize(sum(costs))

    solver: Any = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads
    # With two workers the default leaves out the LP with cuts, and is many times slower here.
    solver.parameters.subsolvers.append("max_lp")
    started = time.perf_counter()
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return {
        "objective": round(solver.objective_value) if found else None,
        "lower_bound": round(solver.best_objective_bound),
        "seconds": time.perf_counter() - started,
    }


if __name__ == "__main__":
    reduced = json.load(sys.stdin)["kept"]
    print(json.dumps(solve(Path(sys.argv[1]), reduced, float(sys.argv[2]), int(sys.argv[3]))))
