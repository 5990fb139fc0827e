//! Tables of places, by `lat,lon` or by `x,y`: a network's vertices, or points to be served.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::Text;
use super::table::{Names, Row, Table, no_header};
use crate::error::{Error, Result, quoted};
use crate::problem::map::{Frame, Position, is_on_earth};

const ID: Names = &["id", "node", "node_id", "osmid", "vertex", "name"];
const AXES: [(Frame, [Names; 2]); 2] = [
    (Frame::Earth, [&["lon", "longitude", "lng", "long"], &["lat", "latitude"]]),
    (Frame::Plane, [&["x", "easting"], &["y", "northing"]]),
];

pub(super) struct Places {
    pub frame: Frame,
    /// Without a column of ids, they are numbered from 1.
    pub listed: Vec<(String, Position)>,
}

impl Places {
    pub fn read(path: &Path) -> Result<Places> {
        Text::read(path, Places::parse)
    }

    pub fn parse(text: &Text) -> Result<Places> {
        for (frame, axes) in AXES {
            if let Some(table) = Table::find(text, &axes)? {
                return Places::of_table(&table, frame, axes);
            }
        }
        Err(no_header("id,lat,lon` or `id,x,y"))
    }

    fn of_table(table: &Table, frame: Frame, [x, y]: [Names; 2]) -> Result<Places> {
        let (axes, id) =
            ([table.required_column(x)?, table.required_column(y)?], table.column(ID)?);
        if table.rows().is_empty() {
            return Err(table.header_error(
                "the table has no rows".into(),
                "check that it was saved whole".into(),
            ));
        }
        let numbers = table.numbers(&axes);
        let place = |(row, number): (&Row, usize)| {
            let position =
                [numbers.read(row.cell(axes[0]), x[0])?, numbers.read(row.cell(axes[1]), y[0])?];
            let position = position.map(|coordinate| coordinate.to_f64());
            if frame == Frame::Earth && !is_on_earth(position) {
                let cause =
                    format!("there is no latitude {} at longitude {}", position[1], position[0]);
                return Err(row.cell(0).error(cause, "give degrees, or name the columns x and y"));
            }
            Ok((id.map_or(number.to_string(), |id| row.cell(id).text.to_owned()), position))
        };
        Ok(Places {
            frame,
            listed: table.rows().iter().zip(1..).map(place).collect::<Result<_>>()?,
        })
    }

    /// The position of each of these vertices.
    pub fn locate(&self, ids: &[String]) -> Result<Vec<Position>> {
        let mut positions = FxHashMap::default();
        for (id, position) in &self.listed {
            if positions.insert(id, *position).is_some_and(|former| former != *position) {
                return Err(Error::usage(format!("{} has two positions", quoted(id)), "keep one"));
            }
        }
        let find = |id: &String| {
            let missing = || {
                Error::usage(format!("the vertex {} is not listed", quoted(id)), "add a row for it")
            };
            positions.get(id).copied().ok_or_else(missing)
        };
        ids.iter().map(find).collect()
    }
}
