//! The file of `--stops`: vertices to serve, by id or by position, with their demands.

use std::path::{Path, PathBuf};

use super::places::{Coordinates, DEGREES, ID, Located, PLANE};
use super::table::{Names, Row, Table, no_header};
use super::{Text, Warnings};
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::graph::Vertex;
use crate::problem::Reading;
use crate::problem::ids::IdIndex;
use crate::problem::map::{Frame, Position};
use crate::problem::streets::Streets;

const DEMAND: Names = &["demand", "load", "quantity"];

/// The rows of a file of stops.
pub(super) struct StopFile {
    path: PathBuf,
    rows: Vec<Listed>,
}

struct Listed {
    line: usize,
    /// This is the id of a vertex, or `LAT,LON`.
    place: String,
    is_position: bool,
    demand: Decimal,
}

impl StopFile {
    /// Positions count if the table has them on the earth, and ids otherwise.
    pub fn read(
        path: &Path,
        needs_demands: bool,
        reading: &Reading,
        warnings: &mut Warnings,
    ) -> Result<StopFile> {
        let reading = Reading { layer: None, ..reading.clone() };
        let is_in = |text: &Text| Located::is_in(text) || Table::is_in(text, &[ID]);
        let mut own = Warnings::default();
        let rows = Text::read_with(path, &reading, &is_in, &mut own, |text, warnings| {
            let located = Located::find(text, [DEGREES, PLANE], reading.crs.as_deref(), warnings)?;
            if let Some(Located { table, coordinates: Coordinates::Earth(positions) }) = located {
                return rows(&table, &positions, needs_demands);
            }
            let table = Table::find(text, &[ID])?;
            let mut table = table.ok_or_else(|| no_header("id,demand` or `id,lat,lon,demand"))?;
            let id = table.required_column(ID)?;
            table.drop_summaries(&[id], table.column(DEMAND)?.as_slice(), warnings);
            rows(&table, &[], needs_demands)
        });
        warnings.add_from(path, own);
        Ok(StopFile { path: path.to_owned(), rows: rows? })
    }

    /// The ids and the positions, which a reader of geodata makes vertices of.
    pub fn places(&self) -> impl Iterator<Item = &str> {
        self.rows.iter().map(|row| row.place.as_str())
    }

    /// The vertex and the demand of each row.
    pub fn locate(&self, streets: &Streets) -> Result<Vec<(Vertex, Decimal)>> {
        let ids = IdIndex::new(&streets.ids);
        let vertex = |row: &Listed| match row.is_position {
            true if streets.map.frame != Some(Frame::Earth) => Err(Error::usage(
                "the stops have positions on the earth, and the network has none",
                "give --nodes FILE, or list the stops as `id,demand`",
            )),
            true => streets.vertex(&row.place, "stop"),
            false => ids.get(&row.place).ok_or_else(|| {
                let remedy =
                    format!("give the id of a vertex, such as {}", quoted(&streets.ids[0]));
                Error::input(format!("no edge ends at the stop {}", quoted(&row.place)), remedy)
            }),
        };
        let stop = |row: &Listed| match vertex(row) {
            Ok(vertex) => Ok((vertex, row.demand)),
            Err(error) => Err(error.at_line(row.line).in_file(&self.path)),
        };
        self.rows.iter().map(stop).collect()
    }
}

/// There is a position for each row, or for none.
fn rows(table: &Table, positions: &[Position], needs_demands: bool) -> Result<Vec<Listed>> {
    if table.rows().len() == 0 {
        return Err(table.header_error("the table has no rows", "check that it was saved whole"));
    }
    let id = positions.is_empty().then(|| table.required_column(ID)).transpose()?;
    let column = needs_demands.then(|| table.required_column(DEMAND)).transpose()?;
    let numbers = table.numbers(column.as_slice());
    let listed = |(index, row): (usize, Row)| {
        let demand = column.map(|column| {
            let cell = row.cell(column);
            cell.not_negative(numbers.read(cell, "the demand")?, "the demand")
        });
        let place = match id {
            Some(id) => row.cell(id).text.to_owned(),
            None => format!("{:.9},{:.9}", positions[index][1], positions[index][0]),
        };
        let demand = demand.transpose()?.unwrap_or_default();
        Ok(Listed { line: row.line(), place, is_position: id.is_none(), demand })
    };
    table.rows().enumerate().map(listed).collect()
}
