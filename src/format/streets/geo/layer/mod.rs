//! A layer of lines with properties, as GIS programs keep streets.

mod dbase;
pub(in crate::format::streets) mod geojson;
pub(in crate::format::streets) mod geopackage;
pub(in crate::format::streets) mod shapefile;
mod wkb;
pub(in crate::format::streets) mod wkt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Point, Sketch, check_points, off_grid, on_grid};
use crate::error::{Error, Result};
use crate::format::Warnings;
use crate::format::crs::Crs;
use crate::format::streets::attributes::{self, Choices, Columns};
use crate::format::streets::twins::{self, Course};
use crate::format::table::Table;
use crate::format::text::MAX_ROWS;
use crate::format::warnings::counted;
use crate::problem::Reading;
use crate::problem::map::Position;
use crate::problem::numbering::Fate;

/// Collections of geometries nest at most so deep.
const MAX_DEPTH: usize = 8;

/// The lines of one feature, in the file's own coordinates.
type Lines = Vec<Vec<Position>>;

/// The features of a file that have lines.
#[derive(Default)]
pub(in crate::format::streets) struct Layer {
    /// Their properties, with a row for each.
    table: Table,
    /// Their lines, none of which is empty.
    shapes: Vec<Lines>,
    /// The definitions of the coordinate system that the file gives, the most reliable first.
    systems: Vec<String>,
    /// Whether the format's standard says that a file without those is in WGS 84.
    is_wgs84_by_default: bool,
    /// The segments of all lines.
    segments: usize,
    /// The features that have no lines.
    skipped: usize,
}

impl Layer {
    /// Adds a feature if it has lines, and says whether it has. Its row is then still to be added.
    fn add_shape(&mut self, mut lines: Lines) -> Result<bool> {
        lines.retain(|line| !line.is_empty());
        if lines.iter().any(|line| line.len() == 1) {
            return Err(Error::input("a line needs two positions", "repair it"));
        }
        self.segments += lines.iter().map(|line| line.len() - 1).sum::<usize>();
        check_points(self.segments)?;
        if self.shapes.len() + self.skipped >= 2 * MAX_ROWS {
            let cause = format!("the file has more than {} features", 2 * MAX_ROWS);
            return Err(Error::too_large(cause, "cut out a smaller area"));
        } else if lines.is_empty() {
            self.skipped += 1;
            return Ok(false);
        }
        self.shapes.push(lines);
        Ok(true)
    }

    pub fn sketch(self, reading: &Reading, warnings: &mut Warnings) -> Result<Sketch> {
        let Layer { table, shapes, systems, is_wgs84_by_default, skipped, .. } = self;
        debug_assert_eq!(table.rows().len(), shapes.len());
        if shapes.is_empty() {
            return Err(Error::input("the file has no LineString", "export the streets as lines"));
        }
        let mut drawing = Drawing {
            sketch: Sketch { skipped, ..Sketch::default() },
            crs: match Crs::choose(reading.crs.as_deref(), &systems, warnings)? {
                Some(crs) => crs,
                None if is_wgs84_by_default => Crs::wgs84(),
                None => presume_wgs84(warnings),
            },
            points: FxHashMap::with_capacity_and_hasher(shapes.len(), Default::default()),
        };
        let drawn = table.rows().zip(shapes).map(|(row, lines)| {
            let lines = lines.iter().map(|line| line.iter().map(|&at| drawing.point(at)).collect());
            lines.collect::<Result<Vec<Vec<Point>>>>().map_err(|error| error.at_line(row.line()))
        });
        let drawn: Vec<Vec<Vec<Point>>> = drawn.collect::<Result<_>>()?;
        let mut sketch = drawing.sketch;

        let columns = Columns::of_layer(&table, &Choices::new(reading)?)?;
        let mut streets = attributes::read(&table, &columns, reading, warnings)?;
        let courses = Vec::from_iter(drawn.iter().map(|lines| course(lines)));
        let fates = twins::fold(&courses, &mut streets, (&table, &columns), reading, warnings);
        sketch.has_twins = fates.iter().any(|fate| matches!(fate, Fate::FoldedInto(_)));
        let mut seen = FxHashSet::default();
        let mut repeats = 0;
        let mut dots = 0;
        for (row, (street, lines)) in streets.into_iter().zip(drawn).enumerate() {
            if lines.iter().all(|line| line.iter().all(|&point| point == line[0])) {
                dots += 1;
            } else if fates[row] == Fate::Kept {
                repeats += usize::from(!seen.insert(courses[row]));
                sketch.add_feature(street, lines, false);
            }
        }
        if repeats > 0 {
            let cause = format!(
                "the file repeats {}, and each repeat counts as a street",
                counted(repeats, "line")
            );
            warnings.add(cause, "delete duplicate geometries if they are not");
        }
        if dots > 0 {
            warnings.add(
                format!("{} of no length cannot be served", counted(dots, "line")),
                "redraw or delete them",
            );
        }
        Ok(sketch)
    }
}

fn presume_wgs84(warnings: &mut Warnings) -> Crs {
    warnings.add(
        "the file names no coordinate system, and is read as longitude and latitude in WGS 84",
        "give --crs CODE if it is in another",
    );
    Crs::wgs84()
}

fn course(lines: &[Vec<Point>]) -> Course {
    let first = &lines[0];
    let last = &lines[lines.len() - 1];
    let ends = [first[0], last[last.len() - 1]];
    Course { ends, signature: twins::signature(lines.iter().flatten()) }
}

/// Gives the lines of a sketch the same point wherever their positions agree.
struct Drawing {
    sketch: Sketch,
    crs: Crs,
    points: FxHashMap<[i32; 2], Point>,
}

impl Drawing {
    fn point(&mut self, position: Position) -> Result<Point> {
        let steps = on_grid(degrees(position, &self.crs)?);
        let [longitude, latitude] = steps;
        // 180° east and 180° west are one meridian.
        let is_on_date_line = longitude.abs() == on_grid([180.0; 2])[0];
        let key = if is_on_date_line { [longitude.abs(), latitude] } else { steps };
        if let Some(&point) = self.points.get(&key) {
            return Ok(point);
        }
        let point = self.sketch.add_point(None, off_grid(steps))?;
        self.points.insert(key, point);
        Ok(point)
    }
}

fn degrees(position: Position, crs: &Crs) -> Result<Position> {
    crs.degrees(position).ok_or_else(|| {
        let cause =
            format!("`[{:?}, {:?}]` is not on the earth in {}", position[0], position[1], crs.name);
        let remedy = "name the system with --crs CODE, or export the layer in WGS 84 (EPSG:4326), \
                      with longitude before latitude";
        Error::input(cause, remedy)
    })
}

fn curved() -> Error {
    let remedy = "convert it with `ogr2ogr -nlt CONVERT_TO_LINEAR streets.gpkg FILE`";
    Error::input("the geometry has curves, which are not read", remedy)
}

fn too_deep() -> Error {
    let cause = format!("geometries nest beyond the recursion limit of {MAX_DEPTH}");
    Error::input(cause, "export the streets as plain lines")
}
