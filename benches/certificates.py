"""The table of docs/benchmarks.md for certificates: what writing and verifying them costs."""

from collections.abc import Iterable
from pathlib import Path

from harness import Harness, main, print_header, print_row


def measure(harness: Harness, name: str, problem: str, runs: Iterable[tuple[Path, list[str]]]) -> None:
    """A run on one thread that finishes is repeatable, and is made again without a certificate."""
    harness.out.mkdir(parents=True, exist_ok=True)
    certificate = harness.out / "certificate"
    rows = []
    for file, options in runs:
        solve = ("solve", problem, file, *options, "--threads", 1, "--quiet")
        proved = harness.call(*solve, "--certificate", certificate, "--time-limit", harness.seconds)
        verdict = harness.call("verify", problem, file, certificate, *options)
        if not verdict["valid"] or verdict["lower_bound"] != proved["certified_bound"]:
            raise SystemExit(f"{file}: {verdict}")
        is_finished = proved["stopped_by"] != "time"
        plain = harness.call(*solve, "--time-limit", 2 * harness.seconds)["wall"] if is_finished else None
        rows.append((proved, verdict, plain, certificate.stat().st_size / 1e6))
    finished = [(proved["wall"], plain) for proved, _, plain, _ in rows if plain is not None]
    overhead = sum(pair[0] for pair in finished) / sum(pair[1] for pair in finished) - 1 if finished else 0
    solving, verifying = sum(row[0]["wall"] for row in rows), sum(row[1]["wall"] for row in rows)
    print_header(
        "set", "runs", "whole bound", "solving s", "writing", "verifying", "most MB", "mean, most file MB"
    )
    print_row(
        name,
        len(rows),
        sum(proved["certified_bound"] == proved["lower_bound"] for proved, *_ in rows),
        f"{solving:.1f}",
        f"{overhead:+.1%} on {len(finished)}",
        f"{verifying / solving:.1%}",
        f"{max(verdict['megabytes'] for _, verdict, *_ in rows):.0f}",
        f"{sum(row[3] for row in rows) / len(rows):.3f}, {max(row[3] for row in rows):.3f}",
    )


def tours(harness: Harness) -> None:
    measure(harness, "ctp", "ctp", ((file, []) for file in sorted(harness.data.glob("ctp/ctp*"))))


def postmen(harness: Harness, folder: str) -> None:
    # R6 is disconnected.
    files = [file for file in sorted(harness.data.glob(f"{folder}/*")) if not file.name.startswith("R6")]
    measure(harness, folder, "ccpp", ((file, ["--alpha", alpha]) for file in files for alpha in "123"))


def small(harness: Harness) -> None:
    postmen(harness, "rpp-small")


def large(harness: Harness) -> None:
    postmen(harness, "rpp-ur500")


def fleets(harness: Harness) -> None:
    measure(harness, "gdb", "carp", ((file, []) for file in sorted(harness.data.glob("carp/gdb/*"))))


if __name__ == "__main__":
    main(__doc__, [tours, small, large, fleets])
