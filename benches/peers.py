"""tourbound and its peers, one after the other on each instance.

Our time is that of the whole process. A peer's is that of its search alone.
"""

import json
import re
import subprocess
import sys
import time
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any

from harness import THREADS, Harness, main, print_header, print_row, read_csv
from tours import files, groups


def is_proved(result: dict[str, Any]) -> bool:
    return result["objective"] is not None and result["objective"] == result["lower_bound"]


def require_agreement(file: Path, *results: dict[str, Any]) -> None:
    costs = [result["objective"] for result in results if result["objective"] is not None]
    if min(costs) < max(result.get("lower_bound") or 0 for result in results):
        raise SystemExit(f"{file}: the solvers contradict each other")


def covering_tours(harness: Harness, name: str, group: list[Path]) -> None:
    """CP-SAT and the flow model on HiGHS."""
    script = [sys.executable, str(Path(__file__).with_name("cpsat.py"))]
    print_header(name, "cost", "seconds", "CP-SAT", "seconds", "flow", "seconds")
    runs = []
    for file in group:
        ours = harness.solve("ctp", file)
        reduced = json.dumps(harness.call("reduce", "ctp", file))
        command = [*script, str(file), str(harness.seconds), str(THREADS)]
        cpsat = json.loads(subprocess.check_output(command, input=reduced, text=True))
        flow = harness.solve("ctp", file, "--method", "flow")
        run = [ours | {"seconds": ours["wall"]}, cpsat, flow]
        require_agreement(file, *run)
        cells = (f"{r['lower_bound']}–{r['objective']} | {r['seconds']:.2f}" for r in run)
        print_row(file.stem, *cells)
        runs.append(run)
    print_header("solver", "proved", "longest proof", "our speed-up where it proves (geometric mean)")
    for column, solver in enumerate(("tourbound", "CP-SAT", "flow")):
        pairs = [(run[column]["seconds"], run[0]["seconds"]) for run in runs if is_proved(run[column])]
        if pairs:
            speed_up = geometric_mean(theirs / ours for theirs, ours in pairs)
            print_row(solver, f"{len(pairs)} of {len(runs)}", f"{max(pairs)[0]:.2f}", f"{speed_up:.1f}")


def small_tours(harness: Harness) -> None:
    covering_tours(harness, "small", groups(harness)["small"])


def large_tours(harness: Harness) -> None:
    covering_tours(harness, "large", groups(harness)["large"])


def open_tours(harness: Harness) -> None:
    covering_tours(harness, "open", files(harness, "ctp/open*"))


def by_pyvrp(file: Path, seconds: float) -> int | None:
    """Each direction of a task is a client, and one of the two has to be visited."""
    import networkx
    import numpy
    import pyvrp

    text = file.read_text()
    capacity, depot = (int(re.findall(rf"{key}\s*:\s*(\d+)", text)[0]) for key in ("CAPACIDAD", "DEPOSITO"))
    lines = re.findall(r"\(\s*(\d+),\s*(\d+)\)\s+coste\s+(\d+)(?:\s+demanda\s+(\d+))?", text)
    edges = [(int(u), int(v), int(cost), int(demand or 0)) for u, v, cost, demand in lines]
    graph = networkx.MultiGraph()
    graph.add_weighted_edges_from(edge[:3] for edge in edges)
    distance = dict(networkx.all_pairs_dijkstra_path_length(graph))
    tasks = [edge for edge in edges if edge[3]]
    arcs = [(depot, depot)] + [arc for u, v, _, _ in tasks for arc in ((u, v), (v, u))]
    matrix = numpy.array([[distance[end][start] for start, _ in arcs] for _, end in arcs])
    numpy.fill_diagonal(matrix, 0)
    clients = [
        pyvrp.Client(1 + number, delivery=[tasks[number // 2][3]], required=False, group=number // 2)
        for number in range(2 * len(tasks))
    ]
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in arcs],
        clients,
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(len(tasks), capacity=[capacity])],
        [matrix],
        [numpy.zeros_like(matrix)],
        [pyvrp.ClientGroup([2 * task, 2 * task + 1]) for task in range(len(tasks))],
    )
    result = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), display=False)
    return int(result.cost()) + sum(task[2] for task in tasks) if result.is_feasible() else None


def arc_routes(harness: Harness) -> None:
    """PyVRP has one thread, and so has our heuristic here."""
    known = {row["instance"]: row["upper"] for row in read_csv(harness.data / "best-known/carp.csv")}
    print_header("instance", "best known", "tourbound", "PyVRP")
    excess = []
    for file in sorted(harness.data.glob("carp/egl*/*-B.dat")):
        limits = ("--method", "heuristic", "--time-limit", harness.seconds, "--threads", 1, "--quiet")
        costs = [harness.call("solve", "carp", file, *limits)["objective"], by_pyvrp(file, harness.seconds)]
        print_row(file.stem, known[file.stem], *costs)
        excess.append([100 * (cost / int(known[file.stem]) - 1) for cost in costs if cost is not None])
    both = [row for row in excess if len(row) == 2]
    print_row(
        f"% above it, on {len(both)}", "", *(f"{mean(column):.2f}" for column in zip(*both, strict=True))
    )


def chinese_postman(harness: Harness) -> None:
    """networkx matches the odd vertices on their shortest distances."""
    import networkx

    print_header("vertices", "cost", "seconds", "networkx's seconds")
    for order in (100, 300, 1000):
        file = harness.generate("cpp", order)
        ours, graph = harness.solve("cpp", file), networkx.MultiGraph()
        graph.add_weighted_edges_from((row["from"], row["to"], int(row["cost"])) for row in read_csv(file))
        started = time.perf_counter()
        odd = [vertex for vertex, degree in graph.degree if degree % 2]
        distance = {vertex: networkx.single_source_dijkstra_path_length(graph, vertex) for vertex in odd}
        pairs = networkx.Graph((u, v, {"weight": distance[u][v]}) for u in odd for v in odd if u < v)
        cost = graph.size("weight") + sum(distance[u][v] for u, v in networkx.min_weight_matching(pairs))
        require_agreement(file, ours, {"objective": cost, "lower_bound": cost})
        print_row(order, ours["objective"], f"{ours['wall']:.3f}", f"{time.perf_counter() - started:.2f}")


if __name__ == "__main__":
    main(__doc__, [small_tours, large_tours, open_tours, arc_routes, chinese_postman])
