"""The table of docs/benchmarks.md for rnc. It makes its own grids."""

import subprocess
from pathlib import Path

from harness import Harness, main, print_header, print_row


def grids(harness: Harness, side: int, share: float) -> list[Path]:
    harness.out.mkdir(parents=True, exist_ok=True)
    files = [harness.out / f"grid{side}-{share}-{seed}.dat" for seed in range(3)]
    for seed, file in enumerate(files):
        options = ["--vertices", str(side * side), "--required-share", str(share), "--seed", str(seed)]
        subprocess.run([harness.binary, "generate", "rnc", *options, "-o", file], check=True)
    return files


def proofs(harness: Harness) -> None:
    print_header("grid", "required", "vehicles", "bounds", "most seconds", "most MB")
    for side in (4, 5, 10, 15, 20, 30):
        for share in (0.5, 1):
            results = [harness.solve("rnc", file) for file in grids(harness, side, share)]
            lists = [
                ", ".join(str(result[key]) for result in results) for key in ("objective", "lower_bound")
            ]
            seconds, megabytes = (max(result[key] for result in results) for key in ("wall", "megabytes"))
            print_row(f"{side}×{side}", share, *lists, f"{seconds:.1f}", f"{megabytes:.0f}")


def tabu(harness: Harness) -> None:
    print_header("grid", "tabu")
    for side in (10, 30):
        results = [harness.solve("rnc", file, "--method", "tabu") for file in grids(harness, side, 1)]
        print_row(f"{side}×{side}", ", ".join(str(result["objective"]) for result in results))


if __name__ == "__main__":
    main(__doc__, [proofs, tabu])
