//! Tables with a column of lines: as well-known text, as well-known binary in hexadecimal, or as GeoJSON.

use wkt::Wkt;

use super::{Layer, Lines, MAX_DEPTH, curved, degrees, geojson, presume_wgs84, too_deep, wkb};
use crate::error::{Error, Result, quoted};
use crate::format::crs::{Crs, nesting};
use crate::format::streets::geo::check_points;
use crate::format::table::{Column, Names, Table};
use crate::format::{Text, Warnings};
use crate::problem::Reading;
use crate::problem::map::Position;

const GEOMETRY: Names = &[
    "wkt",
    "geometry",
    "geom",
    "the_geom",
    "wkt_geom",
    "geometry_wkt",
    "geom_wkt",
    "wkb_geometry",
    "wkb",
    "geo_shape",
    "shape",
    "linestring",
    "st_astext",
];

pub(in crate::format::streets) fn is_in(text: &Text) -> bool {
    Table::is_in(text, &[GEOMETRY])
}

/// The table as a layer, if it has a column of geometries.
pub(in crate::format::streets) fn layer(
    text: &Text,
    warnings: &mut Warnings,
) -> Result<Option<Layer>> {
    let Some(mut table) = Table::find(text, &[GEOMETRY])? else { return Ok(None) };
    let Some(column) = geometry_column(&table) else { return Ok(None) };
    table.drop_summaries(&[column], &[], warnings);
    let (mut layer, has_lines) = shapes(&table, column)?;
    let blanks = table.rows().len() - table.filled(column).count();
    if blanks > 0 {
        let cause =
            format!("{} is blank in {blanks} of the rows, which are left out", table.title(column));
        warnings.add(cause, "fill it in");
    }
    table.retain_rows(&has_lines);
    layer.table = table;
    Ok(Some(layer))
}

/// The shape of each row of an edge list in degrees, or none at all unless each has a single line.
pub(in crate::format::streets) fn shapes_of_edges(
    table: &Table,
    reading: &Reading,
    warnings: &mut Warnings,
) -> Result<Vec<Vec<Position>>> {
    let Some(column) = geometry_column(table) else { return Ok(Vec::new()) };
    let mut read = || {
        let (layer, has_lines) = shapes(table, column)?;
        if has_lines.contains(&false) || layer.shapes.iter().any(|lines| lines.len() > 1) {
            return Err(Error::input("some row has no line, or several", "give each row one"));
        }
        let stated = Crs::choose(reading.crs.as_deref(), &layer.systems, warnings)?;
        let is_stated = stated.is_some();
        let crs = stated.unwrap_or_else(Crs::wgs84);
        let in_degrees = |lines: &Lines| lines[0].iter().map(|&at| degrees(at, &crs)).collect();
        let shapes = layer.shapes.iter().map(in_degrees).collect::<Result<_>>()?;
        if !is_stated {
            presume_wgs84(warnings);
        }
        Ok(shapes)
    };
    // The costs do not depend on the shapes, so the list can do without them.
    read().or_else(|error| {
        if reading.crs.is_some() {
            return Err(error);
        }
        let cause = format!(
            "the shapes in {} are not read, because {}",
            table.title(column),
            error.cause()
        );
        warnings.add(cause, "to have a map, correct them or name their system with --crs CODE");
        Ok(Vec::new())
    })
}

/// The column that has a geometry's name, and one in its first filled cell.
fn geometry_column(table: &Table) -> Option<Column> {
    let is_geometry =
        |text: &str| text.contains(['(', '{']) || text.ends_with("EMPTY") || is_hexadecimal(text);
    (0..table.headings().len()).find(|&column| {
        table.likeness(column, GEOMETRY).is_some()
            && table.filled(column).next().is_some_and(|cell| is_geometry(cell.text))
    })
}

/// A layer without properties, and for each row whether it is among the layer's features.
fn shapes(table: &Table, column: Column) -> Result<(Layer, Vec<bool>)> {
    let mut layer = Layer::default();
    let mut add = |text: &str| {
        let (lines, srid) = parse(text)?;
        match (srid.filter(|&srid| srid > 0).map(|srid| srid.to_string()), layer.systems.first()) {
            (Some(srid), None) => layer.systems.push(srid),
            (Some(srid), Some(earlier)) if srid != *earlier => {
                return Err(Error::input(
                    "the rows are in several coordinate systems",
                    "export them in one",
                ));
            }
            _ => {}
        }
        layer.add_shape(lines)
    };
    let added = table
        .rows()
        .map(|row| add(row.cell(column).text).map_err(|error| error.at_line(row.line())));
    let has_lines = added.collect::<Result<_>>()?;
    Ok((layer, has_lines))
}

/// A cell's lines, and the EPSG code that PostGIS may have put before them.
fn parse(text: &str) -> Result<(Lines, Option<u32>)> {
    if text.is_empty() {
        return Ok((Lines::new(), None));
    } else if text.starts_with('{') {
        return Ok((geojson::lines(text)?, Some(4326)));
    } else if is_hexadecimal(text) {
        let digit = |digit: u8| char::from(digit).to_digit(16).unwrap_or_default() as u8;
        let bytes =
            text.as_bytes().chunks_exact(2).map(|pair| 16 * digit(pair[0]) + digit(pair[1]));
        return wkb::parse(&Vec::from_iter(bytes));
    }
    let (srid, text) = match text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
        Some((srid, text)) => (srid.parse().ok(), text),
        None => (None, text),
    };
    check_points(text.bytes().filter(|&byte| byte == b',').count())?;
    if nesting(text, b'(', b')') > MAX_DEPTH {
        return Err(too_deep());
    }
    let geometry: Wkt<f64> = text.parse().map_err(|fault| match text.to_uppercase() {
        text if text.contains("CURVE") || text.contains("CIRCULAR") => curved(),
        _ => {
            let cause = format!("{} is not well-known text: {fault}", quoted(text));
            Error::input(
                cause,
                "write it like `LINESTRING (8 50, 8.1 50)`, and check that it is whole",
            )
        }
    })?;
    let mut lines = Lines::new();
    gather_lines(&geometry, &mut lines);
    Ok((lines, srid))
}

fn gather_lines(geometry: &Wkt<f64>, lines: &mut Lines) {
    let positions =
        |line: &wkt::types::LineString| line.coords().iter().map(|at| [at.x, at.y]).collect();
    match geometry {
        Wkt::LineString(line) => lines.push(positions(line)),
        Wkt::MultiLineString(parts) => lines.extend(parts.line_strings().iter().map(positions)),
        Wkt::GeometryCollection(parts) => {
            for part in parts.geometries() {
                gather_lines(part, lines);
            }
        }
        Wkt::Point(_) | Wkt::MultiPoint(_) | Wkt::Polygon(_) | Wkt::MultiPolygon(_) => {}
    }
}

/// The shortest geometry in well-known binary has 9 bytes, of which the first is 0 or 1.
fn is_hexadecimal(text: &str) -> bool {
    text.len() >= 18 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}
