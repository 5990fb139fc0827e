//! Geodata: lines through shared points, which become edges from junction to junction.

mod chains;
pub(super) mod layer;
mod obstacles;
pub(super) mod osm;
mod restrictions;
mod snap;
mod stops;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use self::chains::{Chains, Layout};
use self::restrictions::Sign;
use super::Listing;
use super::assemble::assemble;
use super::attributes::Attributes;
use crate::error::{Error, Result};
use crate::format::Warnings;
use crate::format::warnings::counted;
use crate::problem::Reading;
use crate::problem::map::{Position, Traffic, parse_position};

/// The most points of all lines together.
const MAX_POINTS: usize = 10_000_000;
/// Positions that agree to so many steps of a degree, about a centimetre, are the same.
const STEPS: f64 = 1e7;

/// A position in [`Sketch::points`].
type Point = usize;

/// A line as it is drawn.
struct Way {
    /// Its position in [`Sketch::features`]. A feature may have several lines.
    feature: usize,
    points: Vec<Point>,
    /// Whether it runs round a pedestrian area.
    is_outline: bool,
}

/// The streets of a file as they are drawn, before they are cut at their junctions.
#[derive(Default)]
pub(super) struct Sketch {
    /// Each with its number in OpenStreetMap, if it is from there.
    points: Vec<(Option<i64>, Position)>,
    /// A barrier's node has a point on each of its sides. These are the sides after the first.
    sides: FxHashMap<Point, usize>,
    features: Vec<Attributes>,
    ways: Vec<Way>,
    /// The points that stay vertices, even in the middle of a street.
    kept: Vec<Point>,
    /// Features that are no streets.
    skipped: usize,
    /// Whether twin lines were folded into one.
    has_twins: bool,
    /// The turn restrictions that bind the traveller.
    signs: Vec<Sign>,
    /// So many others cannot be understood.
    unusable_signs: usize,
}

impl Sketch {
    fn add_point(&mut self, number: Option<i64>, position: Position) -> Result<Point> {
        self.points.push((number, position));
        check_points(self.points.len()).map(|()| self.points.len() - 1)
    }

    /// A one-way street is kept in the direction of its traffic.
    fn add_feature(&mut self, mut feature: Attributes, lines: Vec<Vec<Point>>, is_outline: bool) {
        let is_backwards = feature.traffic == Traffic::Backwards;
        for mut points in lines {
            points.dedup();
            if is_backwards {
                points.reverse();
            }
            self.ways.push(Way { feature: self.features.len(), points, is_outline });
        }
        if is_backwards {
            feature.traffic = Traffic::Forwards;
            if feature.reverse_cost.is_some() {
                std::mem::swap(&mut feature.cost, &mut feature.reverse_cost);
            }
        }
        self.features.push(feature);
    }

    fn position(&self, point: Point) -> Position {
        self.points[point].1
    }

    /// A point without a number goes by `LAT,LON`, and the second side of barrier 7 by `7/2`.
    fn id(&self, point: Point) -> String {
        match (self.points[point], self.sides.get(&point)) {
            ((Some(number), _), None) => number.to_string(),
            ((Some(number), _), Some(side)) => format!("{number}/{side}"),
            ((None, [longitude, latitude]), _) => format!("{latitude},{longitude}"),
        }
    }

    /// Each segment's way, the position of its first point in that way, and its ends.
    fn segments(&self) -> impl Iterator<Item = (usize, usize, [Point; 2])> {
        self.ways.iter().enumerate().flat_map(|(index, way)| {
            way.points.windows(2).enumerate().map(move |(at, ends)| (index, at, [ends[0], ends[1]]))
        })
    }

    /// The points, joined as the lines join them.
    fn components(&self) -> UnionFind<Point> {
        let mut components = UnionFind::new(self.points.len());
        for (_, _, [from, to]) in self.segments() {
            components.union(from, to);
        }
        components
    }

    /// `stops` are the ids, or `LAT,LON`, that have to be vertices.
    pub(super) fn into_listing(
        mut self,
        reading: &Reading,
        stops: &[&str],
        warnings: &mut Warnings,
    ) -> Result<Listing> {
        check_points(self.ways.iter().map(|way| way.points.len().saturating_sub(1)).sum())?;
        if let Some(metres) = reading.snap {
            self.snap(metres.to_f64());
        }
        let is_placed = reading.keeps_largest && stops.iter().any(|s| parse_position(s).is_some());
        let stranded =
            if is_placed { self.stranded_segments(reading)? } else { Default::default() };
        let stops = self.place(stops, &stranded)?;
        let (listing, _) = self.listing(&Chains::new(&self));
        if let count @ 1.. = self.unusable_signs + self.signs.len() - listing.restrictions.len() {
            let cause = format!(
                "{} cannot be applied, as members are missing, closed, apart or not understood",
                counted(count, "turn restriction")
            );
            warnings.add(cause, "if that is not at the border of the extract, mend the map");
        }
        Ok(Listing { stops, skipped: self.skipped, has_twins: self.has_twins, ..listing })
    }

    /// The links with their turn restrictions.
    fn listing(&self, chains: &Chains) -> (Listing, Layout) {
        let (listing, layout) = chains.listing();
        let restrictions = restrictions::trace(&self.signs, chains, &layout);
        (Listing { restrictions, ..listing }, layout)
    }

    /// The ends of the segments that `--largest-component` will leave out.
    fn stranded_segments(&self, reading: &Reading) -> Result<FxHashSet<[Point; 2]>> {
        let chains = Chains::new(self);
        let (mut listing, layout) = self.listing(&chains);
        // A file of turns numbers the edges as they are once the stops have cut them.
        let reading = Reading { turns: None, ..reading.clone() };
        let streets = assemble(&mut listing, None, &reading, &mut Warnings::default())?;
        let stranded =
            chains.segments.edges().filter(|&s| streets.map.is_stranded(layout.in_links[s] / 2));
        Ok(stranded.map(|segment| chains.segments.ends(segment).into()).collect())
    }
}

fn check_points(count: usize) -> Result<()> {
    if count <= MAX_POINTS {
        return Ok(());
    }
    let cause = format!("the streets have more than {MAX_POINTS} points");
    Err(Error::too_large(cause, "cut out a smaller area"))
}

/// A position in whole steps of a degree.
fn on_grid(position: Position) -> [i32; 2] {
    position.map(|degrees| (degrees * STEPS).round() as i32)
}

fn off_grid(steps: [i32; 2]) -> Position {
    steps.map(|steps| f64::from(steps) / STEPS)
}
