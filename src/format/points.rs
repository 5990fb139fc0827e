//! Lists of points in the plane: `id,x,y,role`.

use std::collections::HashSet;

use super::Text;
use super::table::{Names, Table};
use super::text::Line;
use crate::cost::{Cost, Decimal, Unit};
use crate::error::{Error, Result, quoted};
use crate::problem::Distances;
use crate::problem::tour::{Definition, Kind, Role, Sites};

const ID: Names = &["id", "name", "node", "vertex", "label"];
const X: Names = &["x", "easting"];
const Y: Names = &["y", "northing"];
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

    fn error(&self, cause: &str, remedy: &str) -> Error {
        let error = Error::usage(format!("point {} {cause}", quoted(&self.id)), remedy);
        self.line.into_iter().fold(error, Error::at_line)
    }

    fn on_grid(&self) -> Result<[i64; 2]> {
        let limits = Decimal::from(-MAX_COORDINATE)..=Decimal::from(MAX_COORDINATE);
        match self.coordinates.map(|value| value.filter(|value| limits.contains(value))) {
            [Some(x), Some(y)] => Ok([x, y].map(|value| value.round_scaled(GRID_DECIMALS) as i64)),
            _ => Err(self.error("has a coordinate that is not within ±1e9", "use a larger unit")),
        }
    }
}

/// `None` if the text has no header with `x` and `y`. Without `id`, points are numbered from 1.
pub(super) fn parse(text: &Text, definition: &Definition) -> Result<Option<Vec<Point>>> {
    let Some(table) = Table::find(text, &[X, Y])? else { return Ok(None) };
    let (x, y) = (table.required_column(X)?, table.required_column(Y)?);
    let id = table.column(ID)?;
    let role = table.column(ROLE)?.filter(|_| definition.kind == Kind::Ctp);
    let numbers = table.numbers(&[x, y]);
    let points = table.rows().iter().zip(1usize..).map(|(row, position)| {
        Ok(Point {
            id: id.map_or_else(|| position.to_string(), |id| row.cell(id).text.to_owned()),
            coordinates: [
                Some(numbers.read(row.cell(x), "x")?),
                Some(numbers.read(row.cell(y), "y")?),
            ],
            role: role.map(|role| parse_role(row.cell(role))).transpose()?,
            line: Some(row.line),
        })
    });
    points.collect::<Result<_>>().map(Some)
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
pub(super) fn sites(points: &[Point], definition: &Definition) -> Result<Sites> {
    Sites::check_count(points.len())?;
    let mut seen = HashSet::new();
    for point in points {
        if point.id.is_empty() {
            return Err(point.error("has a blank id", "give each point an id"));
        } else if !seen.insert(&point.id) {
            return Err(point.error("appears twice", "give each point an id of its own"));
        }
    }
    let grid: Vec<[i64; 2]> = points.iter().map(Point::on_grid).collect::<Result<_>>()?;
    let of_radius = definition.radius.map_or(0, Decimal::decimals);
    let decimals = definition.decimals.unwrap_or(of_radius.clamp(DEFAULT_DECIMALS, GRID_DECIMALS));
    let step = 10u64.pow(GRID_DECIMALS - decimals);

    let corner = |pick: fn(i64, i64) -> i64| {
        [0, 1].map(|axis| grid.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0))
    };
    let frame = Distances::Grid { points: vec![corner(i64::min), corner(i64::max)], step };
    if frame.between(0, 1) > Cost::MAX_EDGE {
        let cause = format!("the points lie too far apart for distances with {decimals} decimals");
        return Err(Error::usage(cause, "give fewer with --decimals"));
    }
    let scale = 10f64.powi(GRID_DECIMALS as i32);
    Ok(Sites {
        ids: points.iter().map(|point| point.id.clone()).collect(),
        positions: Some(grid.iter().map(|point| point.map(|x| x as f64 / scale)).collect()),
        distances: Distances::Grid { points: grid, step },
        unit: Unit { decimals },
        roles: points.iter().map(|point| point.role).collect(),
        radius: None,
    })
}
