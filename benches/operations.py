"""The tables of docs/benchmarks.md for fleets under traffic rules, with shifts, sites and stops."""

from collections.abc import Iterable
from pathlib import Path
from statistics import mean

from harness import Harness, main, print_header, print_row, read_csv

# The depot of each town, and a capacity in metres for about eight routes.
TOWNS = {
    "helsinki": ("60.1699,24.9384", 3000),
    "krems": ("48.4100,15.6100", 10800),
    "moscow": ("55.8150,37.6050", 9400),
    "monaco": ("43.7384,7.4246", 6900),
    "andorra": ("42.5063,1.5218", 54000),
}


def files(harness: Harness, *folders: str) -> list[Path]:
    return sorted(file for folder in folders for file in (harness.data / folder).iterdir())


def known(harness: Harness, table: str) -> Path:
    return harness.data / "best-known" / f"{table}.csv"


def above(rows: Iterable[dict[str, str]], table: Path, column: str) -> str:
    """The mean excess of our costs over a column of a table, where that has a value, in percent."""
    theirs = {row["instance"]: float(row[column]) for row in read_csv(table) if row[column]}
    rows = [row for row in rows if row["instance"] in theirs]
    return f"{mean(100 * (float(row['objective']) / theirs[row['instance']] - 1) for row in rows):.2f}"


def heuristic(harness: Harness) -> None:
    sets = {"mcgrp": ("mixed/bhw", "mixed/cbmix", "mixed/di-nearp"), "mcgrp-tp": ("turns",)}
    for name, folders in sets.items():
        table = known(harness, name)
        options = ("--method", "heuristic")
        rows = harness.bench(
            f"{name}-heuristic", "carp", files(harness, *folders), *options, threads=1, known=table
        )
        print_header("above the best known %", "above HGS-CARP %")
        print_row(above(rows, table, "upper"), above(rows, table, "hgs_carp"))


def small(harness: Harness) -> None:
    harness.bench("mg", "carp", files(harness, "mixed/mggdb", "mixed/mgval"), known=known(harness, "mcgrp"))
    harness.bench("mval", "carp", files(harness, "mixed/mval"), known=known(harness, "mcarp"))


def mixed(harness: Harness) -> None:
    harness.bench("mcgrp", "carp", files(harness, "mixed/bhw", "mixed/cbmix"), known=known(harness, "mcgrp"))
    harness.bench("lpr", "carp", files(harness, "mixed/lpr"), known=known(harness, "mcarp"))


def turns(harness: Harness) -> None:
    harness.bench("turns", "carp", files(harness, "turns"), known=known(harness, "mcgrp-tp"))


def facilities(harness: Harness) -> None:
    harness.bench("lpr-sites", "carp", files(harness, "facilities/lpr"), known=known(harness, "mcarptif"))


def waste_rounds(harness: Harness) -> None:
    harness.bench("waste", "carp", files(harness, "facilities/act", "facilities/cen"))


def min_max(harness: Harness) -> None:
    rows = read_csv(known(harness, "mm-kwrpp"))
    met = proved = 0
    for row in rows:
        file = harness.data / "windy" / "min-max" / row["instance"]
        result = harness.solve("rnc", file, "--depot", 1, *row["options"].split())
        met += result["objective"] <= float(row["upper"])
        proved += result["status"] == "optimal"
        harness.is_contradicted |= result["lower_bound"] > float(row["upper"])
    print_header("rows", "at the best known cost or below", "proved")
    print_row(len(rows), met, proved)


def towns(harness: Harness) -> None:
    print_header("", "town", "routes", "cost", "bound", "gap %", "MB")
    for town, (depot, capacity) in TOWNS.items():
        file = harness.data / "osm" / f"{town}.osm.gz"
        for problem, *options in (
            ("carp", "--demand", "length", "--capacity", str(capacity)),
            ("rnc", "--vehicles", "4"),
            ("rnc", "--vehicles", "10"),
        ):
            result = harness.solve(problem, file, "--largest-component", "--depot", depot, *options)
            figures = [result["objective"], result["lower_bound"], f"{result['gap_percent']:.2f}"]
            routes = len(result["solution"]["routes"])
            print_row(problem, town, routes, *figures, f"{result['megabytes']:.0f}")


if __name__ == "__main__":
    main(__doc__, [heuristic, small, mixed, turns, facilities, waste_rounds, min_max, towns])
