//! GeoPackage: an SQLite database with a table for each layer.

use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OptionalExtension};

use super::{Layer, Lines, wkb};
use crate::error::{Error, Result};
use crate::format::Warnings;
use crate::format::file::choose_layer;
use crate::format::file::foreign::gis_format;
use crate::format::warnings::counted;

/// The most layers that are looked at.
const MAX_LAYERS: usize = 10_000;
/// The most bytes of a geometry or a property.
const MAX_VALUE_BYTES: i32 = 256 << 20;

/// A layer, as the table `gpkg_geometry_columns` describes it.
struct Entry {
    table: String,
    geometry_column: String,
    geometry_type: String,
    /// A key of the table `gpkg_spatial_ref_sys`.
    system: i64,
}

/// Reads the layer of this name, or else the only one that can have lines.
pub(in crate::format::streets) fn read(
    bytes: Vec<u8>,
    name: Option<&str>,
    warnings: &mut Warnings,
) -> Result<Layer> {
    let database = open(bytes).map_err(damaged)?;
    for table in ["gpkg_geometry_columns", "gpkg_spatial_ref_sys"] {
        if !is_stored(&database, table).map_err(damaged)? {
            return Err(gis_format(
                "an SQLite database without a GeoPackage's layers, such as SpatiaLite",
            ));
        }
    }
    let mut entries = entries(&database).map_err(damaged)?;
    let may_have_lines = |entry: &Entry| {
        let kind = entry.geometry_type.to_uppercase();
        !["POINT", "POLYGON", "SURFACE"].iter().any(|other| kind.contains(other))
    };
    if name.is_none() && entries.iter().any(may_have_lines) {
        entries.retain(may_have_lines);
    }
    let names = Vec::from_iter(entries.iter().map(|entry| entry.table.clone()));
    let entry = &entries[choose_layer(&names, name)?];
    if !is_stored(&database, &entry.table).map_err(damaged)? {
        return Err(gis_format("a layer that is a view"));
    }
    let systems = systems(&database, entry.system).map_err(damaged)?;
    let mut layer = Layer { systems, ..Layer::default() };
    add_features(&database, entry, &mut layer, warnings)?;
    Ok(layer)
}

fn open(mut bytes: Vec<u8>) -> rusqlite::Result<Connection> {
    // A database in memory cannot have a write-ahead log, so the header is made to say that it has none.
    if let Some(journal_mode) = bytes.get_mut(18..20) {
        journal_mode.fill(1);
    }
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), true)?;
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, MAX_VALUE_BYTES)?;
    database.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON")?;
    Ok(database)
}

/// Whether the table is there, and is plain data. A view or a computed column could take any time.
fn is_stored(database: &Connection, table: &str) -> rusqlite::Result<bool> {
    let query = "SELECT EXISTS (SELECT 1 FROM pragma_table_list(?1) WHERE type = 'table')
        AND NOT EXISTS (SELECT 1 FROM pragma_table_xinfo(?1) WHERE hidden = 2)";
    database.query_row(query, [table], |row| row.get(0))
}

fn entries(database: &Connection) -> rusqlite::Result<Vec<Entry>> {
    let query =
        "SELECT table_name, column_name, geometry_type_name, srs_id FROM gpkg_geometry_columns";
    let mut statement = database.prepare(query)?;
    let entries = statement.query_map([], |row| {
        Ok(Entry {
            table: row.get(0)?,
            geometry_column: row.get(1)?,
            geometry_type: row.get(2)?,
            system: row.get(3)?,
        })
    })?;
    entries.take(MAX_LAYERS).collect()
}

/// The system's code and its well-known text. The keys 0 and -1 stand for none.
fn systems(database: &Connection, key: i64) -> rusqlite::Result<Vec<String>> {
    let query = "SELECT organization || ':' || organization_coordsys_id, definition
        FROM gpkg_spatial_ref_sys WHERE srs_id = ?1 AND srs_id > 0";
    let found =
        database.query_row(query, [key], |row| Ok([row.get(0)?, row.get(1)?])).optional()?;
    let definitions: [String; 2] = found.unwrap_or_default();
    // GDAL writes a system of that name for a layer that has none.
    let is_undefined = definitions[1].is_empty() || definitions[1].contains("\"Undefined");
    Ok(if is_undefined { Vec::new() } else { definitions.into() })
}

fn add_features(
    database: &Connection,
    entry: &Entry,
    layer: &mut Layer,
    warnings: &mut Warnings,
) -> Result<()> {
    let columns = columns(database, &entry.table).map_err(damaged)?;
    let is_geometry =
        |column: &(String, bool)| column.0.eq_ignore_ascii_case(&entry.geometry_column);
    let geometry = columns
        .iter()
        .position(is_geometry)
        .ok_or_else(|| damaged("its geometry column is missing"))?;
    for (name, _) in &columns {
        layer.table.add_column(name)?;
    }
    let query = format!("SELECT * FROM \"{}\" NOT INDEXED", entry.table.replace('"', "\"\""));
    let mut statement = database.prepare(&query).map_err(damaged)?;
    let mut rows = statement.query([]).map_err(damaged)?;
    let mut number = 0;
    let mut nulls = 0;
    while let Some(row) = rows.next().map_err(damaged)? {
        number += 1;
        let lines = match row.get_ref(geometry).map_err(damaged)? {
            ValueRef::Blob(bytes) => lines(bytes),
            _ => {
                nulls += 1;
                Ok(Lines::new())
            }
        };
        if !lines.and_then(|lines| layer.add_shape(lines)).map_err(|error| error.at_line(number))? {
            continue;
        }
        layer.table.add_row(number)?;
        for (column, &(_, is_boolean)) in columns.iter().enumerate() {
            let text = match row.get_ref(column).map_err(damaged)? {
                ValueRef::Null | ValueRef::Blob(_) => continue,
                ValueRef::Integer(value) if is_boolean => (value != 0).to_string().into(),
                ValueRef::Integer(value) => value.to_string().into(),
                ValueRef::Real(value) => value.to_string().into(),
                ValueRef::Text(bytes) => String::from_utf8_lossy(bytes),
            };
            layer.table.fill(column, &text)?;
        }
    }
    if nulls > 0 {
        warnings.add(
            format!("{} without a geometry cannot be served", counted(nulls, "feature")),
            "draw or delete them",
        );
    }
    Ok(())
}

/// Each column's name, and whether it holds true and false.
fn columns(database: &Connection, table: &str) -> rusqlite::Result<Vec<(String, bool)>> {
    let query = "SELECT name, upper(type) = 'BOOLEAN' FROM pragma_table_xinfo(?1)";
    database.prepare(query)?.query_map([table], |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
}

/// A geometry is well-known binary behind a header, whose flags tell the size of a bounding box in it.
fn lines(bytes: &[u8]) -> Result<Lines> {
    let [b'G', b'P', _, flags, ..] = *bytes else { return Err(wkb::damaged()) };
    let box_size = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7)).ok_or_else(wkb::damaged)?;
    Ok(wkb::parse(bytes.get(8 + box_size..).ok_or_else(wkb::damaged)?)?.0)
}

fn damaged(fault: impl std::fmt::Display) -> Error {
    Error::input(format!("the GeoPackage is damaged: {fault}"), "export it again, whole")
}
