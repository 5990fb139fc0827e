"""The tables of docs/benchmarks.md for cmst, gap, exams and vrptw, and for vlsn on tours and fleets."""

from harness import Harness, main, print_header, print_row

# Periods and seats, and the cost in Table 7.1 of Mouthuy's thesis.
EXAMS = {
    "car-s-91": (51, 1550, 14),
    "car-f-92": (40, 2000, None),
    "kfu-s-93": (20, 1955, 542),
    "tre-s-92": (35, 655, 0),
    "uta-s-92": (38, 2800, 288),
}
SOLOMON = [f"R{number}" for number in range(101, 113)] + [f"RC{number}" for number in range(101, 109)]
EIGHT = ["R101", "R102", "R103", "R109", "RC101", "RC102", "RC103", "RC106"]
# The vehicles in Tables 8.1 and 8.2 of the thesis.
WINDOWS = {
    "type1": (SOLOMON, [11, 10, 9, 9, 10, 10, 9, 9, 10, 9, 9, 9, 11, 10, 10, 9, 10, 10, 10, 9]),
    "type3 --slack 5 --max-wait 10": (EIGHT, [13, 12, 10, 10, 12, 11, 10, 11]),
    "type3 --slack 10 --max-wait 10": (EIGHT, [12, 10, 10, 10, 11, 11, 10, 10]),
}


def trees(harness: Harness, kind: str, method: str) -> None:
    options = ("--name", ",".join(f"{kind}80-{number}" for number in range(1, 6)), "--methods", method)
    for capacity in (5, 10, 20):
        file = harness.data / "cmst/capmst1.txt"
        harness.bench(f"cmst-{kind}-{capacity}-{method}", "cmst", [file], "--capacity", capacity, *options)


def tree_search(harness: Harness) -> None:
    for kind in ("tc", "te"):
        trees(harness, kind, "vlsn")


def tree_proofs(harness: Harness) -> None:
    trees(harness, "tc", "auto")


def assignments(harness: Harness) -> None:
    for kind in "bcd":
        harness.bench(f"gap-{kind}", "gap", sorted(harness.data.glob(f"gap/{kind}*")), "--methods", "vlsn")
    harness.bench("gap-small", "gap", sorted(harness.data.glob("gap/gap*")))


def exams(harness: Harness) -> None:
    print_header("instance", "periods", "seats", "cost", "bound", "thesis", "MB")
    for name, (periods, seats, thesis) in EXAMS.items():
        result = harness.solve(
            "exams", harness.data / f"toronto/{name}.stu", "--periods", periods, "--seats", seats
        )
        print_row(
            name,
            periods,
            seats,
            result["objective"],
            result["lower_bound"],
            thesis,
            round(result["megabytes"]),
        )


def windows(harness: Harness) -> None:
    print_header("windows", "instance", "vehicles", "bound", "thesis", "late or early", "distance")
    for kind, (names, published) in WINDOWS.items():
        for name, thesis in zip(names, published, strict=True):
            result = harness.solve("vrptw", harness.data / f"solomon/{name}.txt", "--windows", *kind.split())
            measures = (result["solution"][key] for key in ("late_or_early", "distance"))
            print_row(kind, name, result["objective"], result["lower_bound"], thesis, *measures)


def routes(harness: Harness) -> None:
    methods = ("--methods", "vlsn,heuristic")
    harness.bench("vlsn-tsp", "tsp", sorted(harness.data.glob("tsplib/kro*.tsp")), *methods)
    harness.bench("vlsn-carp", "carp", sorted(harness.data.glob("carp/egl/*-B.dat")), *methods)


if __name__ == "__main__":
    main(__doc__, [tree_search, tree_proofs, assignments, exams, windows, routes])
