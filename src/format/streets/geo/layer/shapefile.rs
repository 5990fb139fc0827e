//! Shapefile: the geometry in one file, and the properties and the coordinate system in others.

use std::io::Cursor;

use shapefile::{Shape, ShapeReader};

use super::dbase::Dbase;
use super::{Layer, Lines};
use crate::error::{Error, Result};
use crate::format::Warnings;
use crate::format::file::Shapefile;
use crate::format::file::encoding::CodePage;

/// `encoding` is what the user says of the properties.
pub(in crate::format::streets) fn read(
    files: Shapefile,
    encoding: Option<&str>,
    warnings: &mut Warnings,
) -> Result<Layer> {
    let as_text = |bytes: &Vec<u8>| {
        String::from_utf8_lossy(bytes).trim_matches(['\u{feff}', '\0']).trim().to_owned()
    };
    let stated = files.code_page.as_ref().and_then(|name| CodePage::named(&as_text(name)));
    let code_page = CodePage::chosen(encoding)?.or(stated);
    let records =
        files.table.as_ref().map(|bytes| Dbase::open(bytes, code_page, warnings)).transpose()?;
    let systems =
        Vec::from_iter(files.system.as_ref().map(as_text).filter(|text| !text.is_empty()));
    let mut layer = Layer { systems, ..Layer::default() };
    match &records {
        Some(records) => records.add_columns(&mut layer.table)?,
        None => warnings.add(
            "there is no .dbf file, so the lines have no properties",
            "put it beside the .shp file",
        ),
    }

    let mut count = 0;
    each_shape(&files, |shape| {
        count += 1;
        let record = records.as_ref().and_then(|records| records.get(count - 1));
        if record.is_some_and(|record| record.is_deleted()) {
            return Ok(());
        }
        if layer.add_shape(lines(shape)).map_err(|error| error.at_line(count))? {
            layer.table.add_row(count)?;
            record.map_or(Ok(()), |record| record.fill(&mut layer.table))?;
        }
        Ok(())
    })?;
    match records.map(|records| records.len()) {
        Some(stated) if stated != count => Err(Error::input(
            format!("the .shp file has {count} shapes, and the .dbf file {stated} records"),
            "export the layer again, and keep its files together",
        )),
        _ => Ok(layer),
    }
}

/// Editing can leave old shapes in the file, which only the index leaves out.
fn each_shape(files: &Shapefile, mut visit: impl FnMut(Shape) -> Result<()>) -> Result<()> {
    let damaged = |fault: shapefile::Error| {
        Error::input(format!("the Shapefile is damaged: {fault}"), "export it again, whole")
    };
    let shapes = Cursor::new(&files.shapes[..]);
    if let Some(index) = &files.index {
        let mut reader = ShapeReader::with_shx(shapes, Cursor::new(&index[..])).map_err(damaged)?;
        for shape in (0..).map_while(|position| reader.read_nth_shape(position)) {
            visit(shape.map_err(damaged)?)?;
        }
    } else {
        for shape in ShapeReader::new(shapes).map_err(damaged)?.iter_shapes() {
            visit(shape.map_err(damaged)?)?;
        }
    }
    Ok(())
}

fn lines(shape: Shape) -> Lines {
    fn positions<P>(parts: &[Vec<P>], position: fn(&P) -> [f64; 2]) -> Lines {
        parts.iter().map(|part| part.iter().map(position).collect()).collect()
    }
    match shape {
        Shape::Polyline(line) => positions(line.parts(), |point| [point.x, point.y]),
        Shape::PolylineM(line) => positions(line.parts(), |point| [point.x, point.y]),
        Shape::PolylineZ(line) => positions(line.parts(), |point| [point.x, point.y]),
        _ => Lines::new(),
    }
}
