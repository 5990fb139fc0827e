"""The table of docs/benchmarks.md for reading large networks. It makes its own grids."""

import json
from collections.abc import Iterator
from pathlib import Path

from harness import Harness, main, print_header, print_row


def blocks(edges: int, side: int) -> Iterator[tuple[int, int]]:
    for edge in range(edges):
        vertex = edge // 2
        yield vertex, vertex + (1 if edge % 2 else side)


def write(path: Path, edges: int) -> None:
    side = round((edges / 2) ** 0.5)

    def place(vertex: int) -> list[float]:
        return [round(2 + vertex % side / 1000, 6), round(54 + vertex // side / 1000, 6)]

    with path.open("w") as file:
        if path.suffix == ".csv":
            file.write("from,to,cost,name\n")
            file.writelines(f"{u},{v},{50 + u % 97}.5,Street {u}\n" for u, v in blocks(edges, side))
        elif path.suffix == ".geojson":
            file.write('{"type": "FeatureCollection", "features": [')
            for index, (u, v) in enumerate(blocks(edges, side)):
                line = {"type": "LineString", "coordinates": [place(u), place(v)]}
                feature = {"type": "Feature", "properties": {"name": f"Street {u}"}, "geometry": line}
                file.write(("," if index else "") + json.dumps(feature) + "\n")
            file.write("]}\n")
        else:
            file.write("<osm>\n")
            for vertex in range(edges // 2 + side):
                file.write(f'<node id="{vertex}" lat="{place(vertex)[1]}" lon="{place(vertex)[0]}"/>\n')
            for index, (u, v) in enumerate(blocks(edges, side)):
                tags = f'<tag k="highway" v="residential"/><tag k="name" v="Street {u}"/>'
                file.write(f'<way id="{index}"><nd ref="{u}"/><nd ref="{v}"/>{tags}</way>\n')
            file.write("</osm>\n")


def sizes(harness: Harness) -> None:
    harness.out.mkdir(parents=True, exist_ok=True)
    print_header("layout", "100,000 edges: s", "MB", "1,000,000: s", "MB")
    for form in ("csv", "geojson", "osm"):
        cells = []
        for edges in (100_000, 1_000_000):
            file = harness.out / f"grid.{form}"
            write(file, edges)
            best = min((harness.call("inspect", file) for _ in range(3)), key=lambda survey: survey["wall"])
            cells += [f"{best['wall']:.2f}", f"{best['megabytes']:.0f}"]
            file.unlink()
        print_row(form, *cells)


if __name__ == "__main__":
    main(__doc__, [sizes])
