"""The tables of docs/benchmarks.md for reading large networks and refusing larger ones, which it makes."""

import bz2
import gzip
import json
import multiprocessing
import resource
import sqlite3
import struct
import subprocess
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import Harness, main, print_header, print_row

MEGABYTE = 1 << 20


class Grid:
    """Streets of one block each, a thousandth of a degree long."""

    def __init__(self, edges: int) -> None:
        self.edges = edges
        self.side = round((edges / 2) ** 0.5)
        self.vertices = range(1, edges // 2 + self.side + 1)

    def blocks(self) -> Iterator[tuple[int, int]]:
        for edge in range(self.edges):
            vertex = edge // 2 + 1
            yield vertex, vertex + (1 if edge % 2 else self.side)

    def place(self, vertex: int) -> tuple[float, float]:
        return round(8 + vertex % self.side / 1000, 6), round(54 + vertex // self.side / 1000, 6)


def write_table(path: Path, grid: Grid) -> None:
    import pandas
    import pyogrio

    rows = [(u, v, 50.5 + u % 97, f"Street {u}") for u, v in grid.blocks()]
    pyogrio.write_dataframe(pandas.DataFrame(rows, columns=["from", "to", "cost", "name"]), path)


def write_networkx(path: Path, grid: Grid) -> None:
    path.write_text("".join(f"{u} {v} {{'weight': {50.5 + u % 97}}}\n" for u, v in grid.blocks()))


def write_layer(path: Path, grid: Grid) -> None:
    import geopandas
    import shapely

    lines = shapely.linestrings([(grid.place(u), grid.place(v)) for u, v in grid.blocks()])
    layer = geopandas.GeoDataFrame(
        {"name": [f"Street {u}" for u, _ in grid.blocks()]}, geometry=lines, crs=4326
    )
    if path.suffix == ".csv":
        layer.to_csv(path, index=False)
    elif path.suffix in (".gpkg", ".zip"):
        layer.to_crs(25832).to_file(path, driver="GPKG" if path.suffix == ".gpkg" else "ESRI Shapefile")
    else:
        layer.to_file(path)


def write_osm(path: Path, grid: Grid) -> None:
    import osmium

    with osmium.SimpleWriter(path) as writer:
        for vertex in grid.vertices:
            writer.add_node(osmium.osm.mutable.Node(id=vertex, location=grid.place(vertex)))
        for way, (u, v) in enumerate(grid.blocks(), start=1):
            tags = {"highway": "residential", "name": f"Street {u}"}
            writer.add_way(osmium.osm.mutable.Way(id=way, nodes=[u, v], tags=tags))


def write_overpass(path: Path, grid: Grid) -> None:
    elements: list[object] = []
    for vertex in grid.vertices:
        lon, lat = grid.place(vertex)
        elements.append({"type": "node", "id": vertex, "lat": lat, "lon": lon})
    for way, (u, v) in enumerate(grid.blocks(), start=1):
        tags = {"highway": "residential", "name": f"Street {u}"}
        elements.append({"type": "way", "id": way, "nodes": [u, v], "tags": tags})
    path.write_text(json.dumps({"elements": elements}))


LAYOUTS: list[tuple[str, str, Callable[[Path, Grid], None]]] = [
    ("edge list", "csv", write_table),
    ("networkx's edge list", "edgelist", write_networkx),
    ("`.xlsx`", "xlsx", write_table),
    ("`.ods`", "ods", write_table),
    ("GeoJSON", "geojson", write_layer),
    ("GeoJSON sequence", "geojsonl", write_layer),
    ("table of WKT", "csv", write_layer),
    ("GeoPackage, in UTM", "gpkg", write_layer),
    ("zipped Shapefile, in UTM", "shp.zip", write_layer),
    ("OpenStreetMap XML", "osm", write_osm),
    ("OpenStreetMap PBF", "osm.pbf", write_osm),
    ("Overpass JSON", "json", write_overpass),
]


def sizes(harness: Harness) -> None:
    harness.out.mkdir(parents=True, exist_ok=True)
    print_header("layout", "100,000 edges: s", "MB", "1,000,000: s", "MB")
    for name, extension, write in LAYOUTS:
        cells = []
        for edges in (100_000, 1_000_000):
            file = harness.out / f"grid.{extension}"
            # A child's peak memory starts at its parent's, so this process has to stay small.
            writer = multiprocessing.Process(target=write, args=(file, Grid(edges)))
            writer.start()
            writer.join()
            best = min((harness.call("inspect", file) for _ in range(5)), key=lambda survey: survey["wall"])
            cells += [f"{best['wall']:.2f}", f"{best['megabytes']:.0f}"]
            file.unlink()
        print_row(name, *cells)


def write_archive(path: Path, members: dict[str, list[bytes]]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, parts in members.items():
            with archive.open(name, "w", force_zip64=True) as member:
                member.writelines(parts)


def repeated(text: bytes, megabytes: int) -> list[bytes]:
    return [text * (MEGABYTE // len(text))] * megabytes


def write_long_sheet(path: Path) -> None:
    rows = repeated(b"<row><c><v>1</v></c><c><v>2</v></c><c><v>3</v></c></row>", 900)
    members = {
        "xl/workbook.xml": [b'<workbook><sheets><sheet name="a" r:id="1"/></sheets></workbook>'],
        "xl/_rels/workbook.xml.rels": [
            b'<Relationships><Relationship Id="1" Type="/worksheet" Target="a.xml"/></Relationships>'
        ],
        "xl/a.xml": [b"<worksheet><sheetData>", *rows, b"</sheetData></worksheet>"],
    }
    write_archive(path, members)


def write_long_lines(path: Path) -> None:
    line = b"GP\0\1\0\0\0\0" + struct.pack("<BII", 1, 2, 1000) + bytes(16_000)
    with sqlite3.connect(path) as database:
        database.executescript(
            """CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
            CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id);
            INSERT INTO gpkg_geometry_columns VALUES ('a', 'geom', 'LINESTRING', 0);
            CREATE TABLE a (geom);"""
        )
        database.executemany("INSERT INTO a VALUES (?)", [(line,)] * 30_000)


def write_large_blocks(path: Path) -> None:
    def varint(value: int) -> bytes:
        return bytes([value]) if value < 128 else bytes([value % 128 + 128]) + varint(value // 128)

    def block(kind: bytes, size: int) -> bytes:
        packed = zlib.compress(bytes(size))
        blob = b"\x10" + varint(size) + b"\x1a" + varint(len(packed)) + packed
        header = b"\x0a" + varint(len(kind)) + kind + b"\x18" + varint(len(blob))
        return struct.pack(">I", len(header)) + header + blob

    path.write_bytes(block(b"OSMHeader", 0) + block(b"OSMData", 30 * MEGABYTE) * 200)


def limits(harness: Harness) -> None:
    rows, lines = b"1,2,3\n" * MEGABYTE, b'{"type": "LineString", "coordinates": [[1, 2], [3, 4]]}\n'
    oversized: dict[str, Callable[[Path], object]] = {
        "6 GB in gzip": lambda path: path.write_bytes(gzip.compress(rows) * 1000),
        "6 GB in bzip2": lambda path: path.write_bytes(bz2.compress(rows) * 1000),
        "3 GB in zip": lambda path: write_archive(path, {"a.csv": repeated(b"1,2,3\n", 3000)}),
        "a table of 80 million rows": lambda path: path.write_bytes(b"from,to,cost\n" + rows * 80),
        "a sheet of 16 million rows": write_long_sheet,
        "GeoJSON of 9 million lines": lambda path: path.write_bytes(lines * 9_000_000),
        "a GeoPackage of 30 million points": write_long_lines,
        "6 GB in PBF": write_large_blocks,
    }

    def cap_memory() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (2048 * MEGABYTE, 2048 * MEGABYTE))

    harness.out.mkdir(parents=True, exist_ok=True)
    file = harness.out / "oversized"
    print_header("file", "exit code", "s", "message")
    for name, write in oversized.items():
        write(file)
        started = time.perf_counter()
        command: list[str | Path] = [harness.binary, "inspect", file]
        refusal = subprocess.run(command, capture_output=True, text=True, check=False, preexec_fn=cap_memory)
        print_row(name, refusal.returncode, f"{time.perf_counter() - started:.1f}", refusal.stderr.strip())
        file.unlink()


if __name__ == "__main__":
    main(__doc__, [sizes, limits])
