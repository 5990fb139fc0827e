//! Small files that would unpack to more than the limits allow.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::desk;

fn archive(members: impl IntoIterator<Item = (String, String)>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, contents) in members {
        zip.start_file(name, stored).unwrap();
        zip.write_all(contents.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// An archive of one table, whose directory states this size for it.
fn stating_size(size: u32) -> Vec<u8> {
    const SIZE_OFFSET: usize = 24;
    let mut bytes = archive([("t.csv".to_owned(), "from,to,cost\na,b,1\n".to_owned())]);
    let entry = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    bytes[entry + SIZE_OFFSET..][..4].copy_from_slice(&size.to_le_bytes());
    bytes
}

#[test]
fn an_archive_is_refused_by_its_stated_size_and_held_to_it() {
    let desk = desk();
    desk.write("t.zip", stating_size(19)).solves_silently("cpp t.zip", 2.0);
    desk.write("t.zip", stating_size(2_000_000_000)).refuses("inspect t.zip", &["1024 MB"]);
    desk.write("t.zip", stating_size(15)).refuses("inspect t.zip", &["cannot unpack"]);
}

#[test]
fn an_archive_of_too_many_files_is_refused() {
    let members = (0..70_000).map(|number| (format!("{number}.csv"), String::new()));
    desk().write("t.zip", archive(members)).refuses("inspect t.zip", &["more than 65535 files"]);
}

#[test]
fn repeated_rows_of_a_sheet_count_before_they_are_written_out() {
    let sheet = r#"<office:document-content><table:table table:name="t">
        <table:table-row table:number-rows-repeated="1000000000">
        <table:table-cell table:number-columns-repeated="10000"><text:p>1</text:p></table:table-cell>
        </table:table-row></table:table></office:document-content>"#;
    let members =
        [("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", sheet)];
    let workbook = archive(members.map(|(name, text)| (name.to_owned(), text.to_owned())));
    desk().write("t.ods", workbook).refuses("inspect t.ods", &["more than"]);
}

#[test]
fn a_layer_that_is_a_query_is_not_run() {
    let desk = desk();
    let database = rusqlite::Connection::open(desk.path("t.gpkg")).unwrap();
    let schema = "CREATE TABLE gpkg_spatial_ref_sys (srs_id);
        CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id);
        INSERT INTO gpkg_geometry_columns VALUES ('endless', 'geom', 'LINESTRING', 0);
        CREATE VIEW endless AS
            WITH RECURSIVE r(geom) AS (SELECT NULL UNION ALL SELECT geom FROM r) SELECT * FROM r";
    database.execute_batch(schema).unwrap();
    desk.refuses("inspect t.gpkg", &["a layer that is a view", "ogr2ogr"]);
}
