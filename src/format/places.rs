//! Tables of places, by `lat,lon` or by `x,y`: stops, a network's vertices, or points to be served.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::crs::Crs;
use super::table::{Column, Names, Numbers, Row, Table, no_header};
use super::{Text, Warnings, degrees};
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::problem::Reading;
use crate::problem::ids::canonical;
use crate::problem::map::{Frame, Position, is_on_earth};

pub(super) const ID: Names = &["id", "node", "node_id", "osmid", "vertex", "name"];
pub(super) const DEGREES: [Names; 2] = [&["lon", "longitude", "lng", "long"], &["lat", "latitude"]];
pub(super) const PLANE: [Names; 2] = [&["x", "easting"], &["y", "northing"]];

/// A table with coordinates, which are read and checked.
pub(super) struct Located {
    pub table: Table,
    pub coordinates: Coordinates,
}

/// The coordinates of each row.
pub(super) enum Coordinates {
    /// x and y, exactly as they are written.
    Plane(Vec<[Decimal; 2]>),
    /// Longitude and latitude in WGS 84.
    Earth(Vec<Position>),
}

impl Located {
    pub fn is_in(text: &Text) -> bool {
        [DEGREES, PLANE].iter().any(|axes| Table::is_in(text, axes))
    }

    /// The table with the first of these pairs of axes that it has. `crs` is that of x and y.
    pub fn find(
        text: &Text,
        preferred: [[Names; 2]; 2],
        crs: Option<&str>,
        warnings: &mut Warnings,
    ) -> Result<Option<Located>> {
        let Some(names) = preferred.into_iter().find(|axes| Table::is_in(text, axes)) else {
            return Ok(None);
        };
        let Some(mut table) = Table::find(text, &names)? else { return Ok(None) };
        let axes = [table.required_column(names[0])?, table.required_column(names[1])?];
        table.drop_summaries(&axes, &axes, warnings);
        for (column, names) in axes.into_iter().zip(names) {
            table.warn_of_guess(column, names, warnings);
        }
        let coordinates = if names == DEGREES {
            let numbers = table.numbers(&axes);
            let positions = table.rows().map(|row| position(row, axes, &numbers));
            Coordinates::Earth(positions.collect::<Result<_>>()?)
        } else {
            from_plane(&table, axes, crs, warnings)?
        };
        Ok(Some(Located { table, coordinates }))
    }
}

/// A row's longitude and latitude, each as a number or in degrees, minutes and seconds.
fn position(row: Row, axes: [Column; 2], numbers: &Numbers) -> Result<Position> {
    let angle = |column, what, hemispheres| {
        let cell = row.cell(column);
        // No angle is in the thousands, so a mark in it is always a decimal mark.
        let number = || numbers.read(cell, what).map(Decimal::to_f64);
        degrees::parse(cell.text, hemispheres).map_or_else(number, Ok)
    };
    let position = [angle(axes[0], "lon", ['E', 'W'])?, angle(axes[1], "lat", ['N', 'S'])?];
    if !is_on_earth(position) {
        let cause = format!("there is no latitude {} at longitude {}", position[1], position[0]);
        return Err(row.cell(0).error(cause, "give degrees, or name the columns x and y"));
    }
    Ok(position)
}

/// x and y are planar, unless `--crs` says what they are on the earth.
fn from_plane(
    table: &Table,
    [x, y]: [Column; 2],
    crs: Option<&str>,
    warnings: &mut Warnings,
) -> Result<Coordinates> {
    let numbers = table.numbers(&[x, y]);
    let point = |row: Row| Ok([numbers.read(row.cell(x), "x")?, numbers.read(row.cell(y), "y")?]);
    let points: Vec<[Decimal; 2]> = table.rows().map(point).collect::<Result<_>>()?;
    if let Some(crs) = Crs::choose(crs, &[], warnings)? {
        let place = |(row, point): (Row, &[Decimal; 2])| {
            crs.degrees(point.map(Decimal::to_f64)).ok_or_else(|| {
                let cause =
                    format!("{}, {} is not on the earth in {}", point[0], point[1], crs.name);
                row.cell(x).error(cause, "check --crs")
            })
        };
        return table.rows().zip(&points).map(place).collect::<Result<_>>().map(Coordinates::Earth);
    }
    let lon = table.column(DEGREES[0]).ok().flatten();
    if let Some((lon, lat)) = lon.zip(table.column(DEGREES[1]).ok().flatten()) {
        let cause = format!(
            "{} and {} are not read, as there are x and y",
            table.title(lon),
            table.title(lat)
        );
        warnings.add(cause, "rename x and y to have distances on the earth");
    } else if look_like_degrees(&points) {
        warnings.add(
            "x and y look like degrees, and are taken as planar",
            "name them lon and lat, or give --crs EPSG:4326, to have metres on the earth",
        );
    }
    Ok(Coordinates::Plane(points))
}

/// Whether the points have decimals, and lie in the range of degrees but away from the origin.
fn look_like_degrees(points: &[[Decimal; 2]]) -> bool {
    let positions = points.iter().map(|point| point.map(Decimal::to_f64));
    if !points.iter().flatten().any(|axis| axis.decimals() > 0)
        || !positions.clone().all(is_on_earth)
    {
        return false;
    }
    let mut span = 0f64;
    let mut offset = 0f64;
    for axis in [0, 1] {
        let values = positions.clone().map(|position| position[axis]);
        let low = values.clone().fold(f64::MAX, f64::min);
        let high = values.fold(f64::MIN, f64::max);
        span = span.max(high - low);
        offset = offset.max((low + high).abs() / 2.0);
    }
    span < offset
}

/// The file of `--nodes` or `--targets`.
pub(super) struct Places {
    pub frame: Frame,
    /// Without a column of ids, they are numbered from 1.
    pub listed: Vec<(String, Position)>,
}

impl Places {
    /// `--encoding` and `--crs` hold for this file too, and `--layer` for the network's alone.
    pub fn read(path: &Path, reading: &Reading, warnings: &mut Warnings) -> Result<Places> {
        let reading = Reading { layer: None, ..reading.clone() };
        let mut own = Warnings::default();
        let places =
            Text::read_with(path, &reading, &Located::is_in, &mut own, |text, warnings| {
                let located =
                    Located::find(text, [DEGREES, PLANE], reading.crs.as_deref(), warnings)?;
                Places::new(located.ok_or_else(|| no_header("id,lat,lon` or `id,x,y"))?)
            });
        warnings.add_from(path, own);
        places
    }

    fn new(Located { table, coordinates }: Located) -> Result<Places> {
        if table.rows().len() == 0 {
            return Err(
                table.header_error("the table has no rows", "check that it was saved whole")
            );
        }
        let (frame, positions) = match coordinates {
            Coordinates::Earth(positions) => (Frame::Earth, positions),
            Coordinates::Plane(points) => {
                (Frame::Plane, points.iter().map(|point| point.map(Decimal::to_f64)).collect())
            }
        };
        let id = table.column(ID)?;
        let ids = table.rows().zip(1usize..).map(|(row, number)| {
            id.map_or_else(|| number.to_string(), |id| row.cell(id).text.to_owned())
        });
        Ok(Places { frame, listed: ids.zip(positions).collect() })
    }

    /// The position of each of these vertices.
    pub fn locate(&self, ids: &[String]) -> Result<Vec<Position>> {
        let mut positions = FxHashMap::default();
        for (id, position) in &self.listed {
            if positions.insert(canonical(id), *position).is_some_and(|former| former != *position)
            {
                return Err(Error::input(format!("{} has two positions", quoted(id)), "keep one"));
            }
        }
        let find = |id: &String| {
            let missing = || {
                Error::input(format!("the vertex {} is not listed", quoted(id)), "add a row for it")
            };
            positions.get(&canonical(id)).copied().ok_or_else(missing)
        };
        ids.iter().map(find).collect()
    }
}
