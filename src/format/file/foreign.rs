//! Formats that are not read. Each is refused by name, with the way to convert it.

use crate::error::Error;

const OGR: &str = "convert it with `ogr2ogr streets.gpkg FILE`";
const OSMIUM: &str = "convert it with `osmium cat FILE -o streets.osm.pbf`";
const UNPACK: &str = "unpack it first";
pub(super) const SAVE_AS: &str =
    "save it as .xlsx or .csv, as with `soffice --convert-to xlsx FILE`";

/// The first bytes of a format, its name, and the remedy.
const SIGNATURES: [(&[u8], &str, &str); 20] = [
    (b"fgb\x03", "FlatGeobuf", OGR),
    (b"PAR1\x15", "Parquet or GeoParquet", OGR),
    (b"ARROW1\0", "Arrow or Feather", OGR),
    (b"PMTiles\x03", "PMTiles", OGR),
    (b"!table", "a MapInfo TAB file", OGR),
    (b"AC10", "an AutoCAD DWG drawing", OGR),
    (b"AutoCAD Binary DXF", "an AutoCAD DXF drawing", OGR),
    (b"\x08\x09\xfe\x02", "a MicroStation DGN drawing", OGR),
    (b"\0\x01\0\0Standard ", "an Access database or personal geodatabase", OGR),
    (b"\xff\xe0\x04o5", "OpenStreetMap's o5m", OSMIUM),
    (b"II*\0", "a TIFF image", "give the streets as lines"),
    (b"MM\0*", "a TIFF image", "give the streets as lines"),
    (b"%PDF-", "a PDF document", "give the data from which it was made"),
    (b"\xd0\xcf\x11\xe0", "an .xls workbook, or one with a password", SAVE_AS),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (b"Rar!\x1a", "a RAR archive", UNPACK),
    (b"\xfd7zXZ", "packed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "packed with zstd", UNPACK),
    (b"\x04\x22\x4d\x18", "packed with lz4", UNPACK),
    (b"graph [", "a graph in GML", "write it with `networkx.write_weighted_edgelist`"),
];

pub(super) fn refusal(name: &str, remedy: &str) -> Error {
    Error::input(format!("this is {name}, which is not read"), remedy)
}

/// For a format that GDAL can convert.
pub(in crate::format) fn gis_format(name: &str) -> Error {
    refusal(name, OGR)
}

/// The refusal of a file that its first bytes give away.
pub(super) fn by_content(bytes: &[u8]) -> Option<Error> {
    let opening = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]).to_lowercase();
    let words: Vec<&str> = opening.split_whitespace().take(3).collect();
    let is_numbered = |word: &str, letters| {
        word.strip_prefix(letters).is_some_and(|number: &str| number.parse::<i64>().is_ok())
    };
    // An id of a headerless edge list may start as DWG's version does.
    let is_binary = opening.contains('\0');
    let fits = |start: &[u8]| bytes.starts_with(start) && (is_binary || start != b"AC10");
    let (name, remedy) = match words[..] {
        ["0", "section", "2"] => ("an AutoCAD DXF drawing", OGR),
        ["999", ..] if opening.contains("section") => ("an AutoCAD DXF drawing", OGR),
        ["version", _, "charset"] => ("a MapInfo MIF file", OGR),
        [id, version, "dv" | "dd"] if is_numbered(id, 'n') && is_numbered(version, 'v') => {
            ("OpenStreetMap's OPL", OSMIUM)
        }
        _ if bytes.get(257..262) == Some(b"ustar") && is_binary => ("a tar archive", UNPACK),
        _ => SIGNATURES.iter().find(|known| fits(known.0)).map(|known| (known.1, known.2))?,
    };
    Some(refusal(name, remedy))
}

/// The refusal of a file, a folder or a member of an archive that its extension gives away.
pub(super) fn by_extension(extension: &str) -> Option<Error> {
    Some(match extension {
        "gdb" | "gdbtable" => gis_format("an Esri file geodatabase"),
        "kml" => gis_format("KML or KMZ"),
        "tab" | "mif" => gis_format("a MapInfo layer"),
        "dbf" | "shx" | "prj" | "cpg" => Error::input(
            "this is only a part of a Shapefile",
            "give the .shp file, with the others beside it",
        ),
        _ => return None,
    })
}

/// The refusal of XML that has this root element.
pub(in crate::format) fn by_xml_root(root: &str) -> Option<Error> {
    Some(match root {
        "kml" => gis_format("KML"),
        "gpx" => refusal("GPX", "convert it with `ogr2ogr streets.gpkg FILE tracks`"),
        "FeatureCollection" => gis_format("GML"),
        "graphml" => refusal(
            "GraphML",
            "write it with `osmnx.save_graph_geopackage` or `networkx.write_weighted_edgelist`",
        ),
        "osmChange" => refusal(
            "a list of changes to OpenStreetMap",
            "apply it with `osmium apply-changes MAP FILE -o streets.osm.pbf`",
        ),
        "qgis" => refusal("a QGIS project", "export its layer of streets as a GeoPackage"),
        "Workbook" | "document" => refusal("a workbook in plain XML", SAVE_AS),
        _ => return None,
    })
}
