"""What the benchmark scripts share: their command line, calls of tourbound, and tables."""

import argparse
import csv
import json
import os
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

THREADS = 2


@dataclass
class Harness:
    binary: Path
    data: Path
    out: Path
    seconds: float
    baseline: Path | None = None
    is_contradicted: bool = False

    def call(self, *arguments: object) -> dict[str, Any]:
        """The JSON of one command, with the wall time and peak memory of its whole process."""
        started = time.perf_counter()
        command = [str(word) for word in (self.binary, *arguments, "--json")]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            assert process.stdout is not None
            result: dict[str, Any] = json.load(process.stdout)
            peak_kb = os.wait4(process.pid, 0)[2].ru_maxrss
        return result | {"wall": time.perf_counter() - started, "megabytes": peak_kb / 1024}

    def solve(self, problem: str, file: Path, *options: object) -> dict[str, Any]:
        limits = ("--time-limit", self.seconds, "--threads", THREADS, "--quiet")
        return self.call("solve", problem, file, *limits, *options)

    def generate(self, problem: str, order: int) -> Path:
        forms = {"tsp": "tsp", "ctp": "ctp", "carp": "dat", "rnc": "dat"}
        file = self.out / f"{problem}{order}.{forms.get(problem, 'csv')}"
        self.out.mkdir(parents=True, exist_ok=True)
        subprocess.run([self.binary, "generate", problem, "--vertices", str(order), "-o", file], check=True)
        return file

    def bench(
        self,
        name: str,
        problem: str,
        files: Iterable[Path],
        *options: object,
        seconds: float | None = None,
        threads: int = THREADS,
        known: Path | None = None,
    ) -> list[dict[str, str]]:
        """Runs `tourbound bench` in its own folder, which it resumes. A contradiction fails the script."""
        folder = self.out / name
        known = known or self.data / "best-known" / f"{problem}.csv"
        command: list[object] = [self.binary, "bench", problem, *files, "--out", folder, "--quiet", *options]
        command += ["--time-limit", seconds or self.seconds, "--threads", threads]
        command += ["--best-known", known] if known.exists() else []
        print(f"\n{name}\n", flush=True)
        finished = subprocess.run([str(word) for word in command], check=False)
        if finished.returncode == 1:
            self.is_contradicted = True
        else:
            finished.check_returncode()
        return read_csv(folder / "results.csv")


def read_csv(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))


def main(description: str | None, parts: Sequence[Callable[[Harness], None]]) -> None:
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the data folder that docs/benchmarks.md describes")
    parser.add_argument("--part", action="append", choices=list(by_name), help="default: all")
    parser.add_argument("--binary", type=Path, default=Path("target/release/tourbound"))
    parser.add_argument("--baseline", type=Path, help="for builds.py: the build to compare with")
    parser.add_argument("--out", type=Path, default=Path("results"))
    parser.add_argument("--seconds", type=float, default=60)
    arguments = parser.parse_args()
    harness = Harness(arguments.binary, arguments.data, arguments.out, arguments.seconds, arguments.baseline)
    for name in arguments.part or by_name:
        by_name[name](harness)
    if harness.is_contradicted:
        raise SystemExit("a result contradicts a best-known table: see above")
