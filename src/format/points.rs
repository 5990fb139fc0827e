//! Lists of points: `id,x,y,role` in the plane, or `id,lat,lon,role` on the earth.

use std::collections::HashSet;

use super::places::{Coordinates, DEGREES, Located, PLANE};
use super::table::{Likeness, Names};
use super::text::Line;
use super::{Text, Warnings};
use crate::cost::{Cost, Decimal, Unit};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::problem::Distances;
use crate::problem::geodesic::Place;
use crate::problem::map::{Frame, Position, Projection};
use crate::problem::tour::{Definition, Kind, Role, Sites};

const ID: Names = &["id", "name", "node", "vertex", "label"];
const ROLE: Names = &["role"];

/// Coordinates are rounded to this many decimals, and from there on all is exact.
const GRID_DECIMALS: u32 = Unit::MAX_DECIMALS;
const MAX_COORDINATE: i64 = 1_000_000_000;
const DEFAULT_DECIMALS: u32 = 3;

/// A point in the plane, for [`Instance::from_points`](crate::tour::Instance::from_points).
#[derive(Clone, Debug)]
pub struct Point {
    id: String,
    coordinates: [Option<Decimal>; 2],
    role: Option<Role>,
    line: Option<usize>,
}

impl Point {
    /// The role matters to covering tours only.
    pub fn new(id: impl Into<String>, x: f64, y: f64, role: Role) -> Point {
        let coordinates = [x, y].map(|value| Decimal::parse(&format!("{value:e}")));
        Point { id: id.into(), coordinates, role: Some(role), line: None }
    }

    fn on_grid(&self) -> Result<[i64; 2]> {
        let limits = Decimal::from(-MAX_COORDINATE)..=Decimal::from(MAX_COORDINATE);
        match self.coordinates.map(|value| value.filter(|value| limits.contains(value))) {
            [Some(x), Some(y)] => Ok([x, y].map(|value| value.round_scaled(GRID_DECIMALS) as i64)),
            _ => {
                let error = point_error(
                    &self.id,
                    self.line,
                    "has a coordinate that is not within ±1e9",
                    "use a larger unit",
                );
                let is_number = self.coordinates.iter().all(Option::is_some);
                Err(if is_number { error.of_kind(ErrorKind::TooLarge) } else { error })
            }
        }
    }
}

/// The sites of a table, or `None` if the text has none with coordinates. Without `id`, points are
/// numbered from 1.
pub(super) fn parse(
    text: &Text,
    definition: &Definition,
    warnings: &mut Warnings,
) -> Result<Option<Sites>> {
    let located =
        Located::find(text, [PLANE, DEGREES], definition.reading.crs.as_deref(), warnings)?;
    let Some(Located { table, coordinates }) = located else { return Ok(None) };
    Sites::check_count(table.rows().len())?;
    let is_exact = ID.iter().any(|name| table.columns(name, Likeness::Same).next().is_some());
    // Of headings that only resemble `id`, one counts if it has an id for each point.
    let id = match table.column(ID) {
        found if is_exact => found?,
        found => found.ok().flatten().filter(|&column| {
            HashSet::<&str>::from_iter(table.filled(column).map(|cell| cell.text)).len()
                == table.rows().len()
        }),
    };
    let role = table.column(ROLE)?.filter(|_| definition.kind == Kind::Ctp);
    let mut points = Vec::new();
    for (index, row) in table.rows().enumerate() {
        points.push(Point {
            id: id.map_or_else(|| (index + 1).to_string(), |id| row.cell(id).text.to_owned()),
            coordinates: match &coordinates {
                Coordinates::Plane(all) => all[index].map(Some),
                Coordinates::Earth(_) => [None; 2],
            },
            role: role.map(|role| parse_role(row.cell(role))).transpose()?,
            line: Some(row.line()),
        });
    }
    match coordinates {
        Coordinates::Plane(_) => in_plane(&points, definition).map(Some),
        Coordinates::Earth(positions) => on_earth(&points, &positions, definition).map(Some),
    }
}

fn parse_role(cell: Line) -> Result<Role> {
    match cell.text.to_lowercase().as_str() {
        "visit" => Ok(Role::Visit),
        "optional" => Ok(Role::Optional),
        "cover" => Ok(Role::Cover),
        _ => Err(cell
            .error(format!("{} is no role", quoted(cell.text)), "write visit, optional or cover")),
    }
}

/// Distances are rounded up, because that keeps the triangle inequality.
pub(super) fn in_plane(points: &[Point], definition: &Definition) -> Result<Sites> {
    check_ids(points.iter().map(|point| (point.id.as_str(), point.line)))?;
    let grid: Vec<[i64; 2]> = points.iter().map(Point::on_grid).collect::<Result<_>>()?;
    let unit = unit(definition);
    let step = 10u64.pow(GRID_DECIMALS - unit.decimals);
    let corner = |pick: fn(i64, i64) -> i64| {
        [0, 1].map(|axis| grid.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0))
    };
    let frame = Distances::Grid { points: vec![corner(i64::min), corner(i64::max)], step };
    check_span(frame.between(0, 1), unit)?;
    let scale = 10f64.powi(GRID_DECIMALS as i32);
    let positions = grid.iter().map(|point| point.map(|x| x as f64 / scale)).collect();
    Ok(sites(points, positions, Distances::Grid { points: grid, step }, unit))
}

/// Distances are geodesic metres. The points are drawn in a flat view around the first.
fn on_earth(points: &[Point], positions: &[Position], definition: &Definition) -> Result<Sites> {
    check_ids(points.iter().map(|point| (point.id.as_str(), point.line)))?;
    let unit = unit(definition);
    let places = positions.iter().copied().map(Place::new).collect();
    let distances = Distances::Earth { places, per_metre: 10f64.powi(unit.decimals as i32) };
    let farthest = (0..points.len()).map(|vertex| distances.between(0, vertex)).max();
    check_span(farthest.unwrap_or_default() * 2, unit)?;
    let view = Projection::around(positions[0], Frame::Earth);
    Ok(sites(
        points,
        positions.iter().map(|&position| view.flatten(position)).collect(),
        distances,
        unit,
    ))
}

fn sites(points: &[Point], positions: Vec<Position>, distances: Distances, unit: Unit) -> Sites {
    Sites {
        ids: points.iter().map(|point| point.id.clone()).collect(),
        positions: Some(positions),
        distances,
        unit,
        roles: points.iter().map(|point| point.role).collect(),
        radius: None,
    }
}

/// Tests the number of vertices, and that each has an id of its own. An id may come with its line.
pub(super) fn check_ids<'a>(
    ids: impl ExactSizeIterator<Item = (&'a str, Option<usize>)>,
) -> Result<()> {
    Sites::check_count(ids.len())?;
    let mut seen = HashSet::new();
    for (id, line) in ids {
        if id.is_empty() {
            return Err(point_error(id, line, "has a blank id", "give each point an id"));
        } else if !seen.insert(id) {
            return Err(point_error(id, line, "appears twice", "give each point an id of its own"));
        }
    }
    Ok(())
}

fn point_error(id: &str, line: Option<usize>, fault: &str, remedy: &str) -> Error {
    let error = Error::input(format!("point {} {fault}", quoted(id)), remedy);
    match line {
        Some(line) => error.at_line(line),
        None => error,
    }
}

fn unit(definition: &Definition) -> Unit {
    let of_radius = definition.radius.map_or(0, Decimal::decimals);
    Unit {
        decimals: definition.decimals.unwrap_or(of_radius.clamp(DEFAULT_DECIMALS, GRID_DECIMALS)),
    }
}

/// No distance is longer than `span`.
fn check_span(span: Cost, unit: Unit) -> Result<()> {
    if span <= Cost::MAX_EDGE {
        return Ok(());
    }
    let cause =
        format!("the points lie too far apart for distances with {} decimals", unit.decimals);
    Err(Error::too_large(cause, "give fewer with --decimals"))
}
