"""The tables of docs/benchmarks.md for postmen under traffic rules."""

from harness import Harness, main, print_header, print_row
from legality import Town

TOWNS = ("helsinki", "krems", "moscow", "monaco", "andorra")


def drive(harness: Harness, problem: str, town: str, *options: object) -> None:
    """Prints one run, with the faults that a second reading of the map finds in its track."""
    file = harness.data / "osm" / f"{town}.osm.gz"
    harness.out.mkdir(parents=True, exist_ok=True)
    track, certificate = harness.out / "track.geojson", harness.out / "walk.cert"
    options = ("--largest-component", *options)
    result = harness.solve(problem, file, *options, "-o", track, "--certificate", certificate)
    verified = harness.call("verify", problem, file, certificate, *options)["lower_bound"]
    print_row(
        " ".join(str(word) for word in (problem, *options[1:])),
        town,
        result["objective"],
        result["lower_bound"],
        f"{result['gap_percent']:.2f}",
        f"{result['wall']:.1f}",
        f"{result['megabytes']:.0f}",
        verified == result["lower_bound"],
        *Town(file).faults(track, is_cyclic=True),
    )


def header() -> None:
    print_header(
        "", "town", "cost", "bound", "gap %", "seconds", "MB", "verified", "wrong ways", "banned turns"
    )


def towns(harness: Harness) -> None:
    header()
    for problem, *options in (
        ("cpp", "--ignore-one-way"),
        ("cpp",),
        ("cpp", "--u-turn", "no"),
        ("rpp", "--required", "highway=residential"),
        ("ccpp", "--radius", "150"),
    ):
        for town in TOWNS:
            drive(harness, problem, town, *options)


def city(harness: Harness) -> None:
    header()
    for options in ((), ("--u-turn", "no"), ("--open",)):
        drive(harness, "cpp", "campo-grande", *options)


def windy(harness: Harness) -> None:
    folder = harness.data / "windy"
    known = harness.data / "best-known"
    rural = sorted([*folder.glob("rural/*"), *folder.glob("min-max/*")])
    harness.bench("wrpp", "rpp", rural, known=known / "wrpp.csv")
    harness.bench("mcpp", "cpp", sorted(folder.glob("mixed-chinese/*")), known=known / "mcpp.csv")


if __name__ == "__main__":
    main(__doc__, [towns, city, windy])
