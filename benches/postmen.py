"""The tables of docs/benchmarks.md for ccpp, rpp and cpp."""

from pathlib import Path
from statistics import mean

from harness import Harness, main, print_header, print_row, read_csv

ALPHAS = (1, 2, 3)


def ur500(harness: Harness) -> list[Path]:
    return sorted(harness.data.glob("rpp-ur500/*"))


def covering(harness: Harness) -> None:
    """UR500 beside the paper's figures, which the best-known table holds."""
    paper = {(row["instance"], row["options"]): row for row in read_csv(harness.data / "best-known/ccpp.csv")}
    for alpha in ALPHAS:
        rows = harness.bench(f"ccpp-{alpha}", "ccpp", ur500(harness), "--alpha", alpha)
        print_header(f"α = {alpha}", "cost", "bound", "gap %", "seconds", "paper's cost", "bound", "gap %")
        for row in rows:
            theirs = paper[row["instance"], f"--alpha {alpha}"]
            cost = min(int(theirs["paper_branch_and_cut"]), int(theirs["paper_grh"]))
            bound = int(theirs["paper_lower"])
            ours = [row["objective"], row["lower_bound"], f"{float(row['gap_percent']):.2f}"]
            their_gap = f"{100 * (cost / bound - 1):.2f}"
            print_row(row["instance"], *ours, f"{float(row['seconds']):.0f}", cost, bound, their_gap)


def small(harness: Harness) -> None:
    connected = [file for file in sorted(harness.data.glob("rpp-small/*")) if file.name != "R6NoRPP"]
    for alpha in ALPHAS:
        harness.bench(f"small-{alpha}", "ccpp", connected, "--alpha", alpha)


def classic(harness: Harness) -> None:
    harness.bench("rpp", "rpp", ur500(harness))
    print_header("cpp, vertices", "status", "seconds", "MB")
    for order in (1000, 10_000):
        result = harness.solve("cpp", harness.generate("cpp", order))
        print_row(order, result["status"], f"{result['wall']:.2f}", f"{result['megabytes']:.0f}")


def cuts(harness: Harness) -> None:
    """The root bound as a share of the optimum, on the two Albaida networks."""
    print_header("--cuts", *(f"α = {alpha}" for alpha in ALPHAS))
    albaida = sorted(harness.data.glob("rpp-small/ALBAIDA*"))
    for families in ("none", "parity", "edge,parity", "cover", "cover,parity", "cover,edge,parity", None):
        cells = []
        for alpha in ALPHAS:
            shares = []
            for file in albaida:
                options = ("--alpha", alpha, *(("--cuts", families) if families else ()))
                root = harness.solve(
                    "ccpp", file, *options, "--method", "branch-and-cut", "--iterations", 300
                )
                optimum = harness.solve("ccpp", file, "--alpha", alpha)["objective"]
                shares.append(100 * root["statistics"]["root_bound"] / optimum)
            cells.append(f"{mean(shares):.1f}%")
        print_row(families or "all four", *cells)


def heuristics(harness: Harness) -> None:
    for alpha in ALPHAS:
        options = ("--alpha", alpha, "--methods", "heuristic,grh")
        harness.bench(f"heuristics-{alpha}", "ccpp", ur500(harness), *options, seconds=2)


if __name__ == "__main__":
    main(__doc__, [covering, small, classic, cuts, heuristics])
