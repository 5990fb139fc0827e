//! Geodata: lines through shared points, which become edges from junction to junction.

mod access;
pub(super) mod geojson;
pub(super) mod osm;
mod snap;

use super::{Link, Listing};
use crate::cost::{Cost, Decimal};
use crate::error::{Error, Result};
use crate::graph::{Arc, EdgeSet, Network, VertexSet, vertex_set};
use crate::problem::Reading;
use crate::problem::map::{Frame, Position, Projection, Street, Traffic, metres, parse_position};

/// The most points of all lines together.
const MAX_POINTS: usize = 10_000_000;

/// A position in [`Sketch::points`].
type Point = usize;

/// A street as it is drawn.
#[derive(Clone, Default)]
struct Way {
    /// The line of the file at which it starts, if the file has lines.
    line: Option<usize>,
    points: Vec<Point>,
    name: String,
    traffic: Traffic,
    is_required: bool,
    demand: Option<Decimal>,
}

#[derive(Default)]
struct Sketch {
    /// Each with its number in OpenStreetMap, if it is from there.
    points: Vec<(Option<i64>, Position)>,
    ways: Vec<Way>,
    /// Features that are no streets.
    skipped: usize,
}

impl Sketch {
    fn add_point(&mut self, number: Option<i64>, position: Position) -> Result<Point> {
        self.points.push((number, position));
        check_points(self.points.len()).map(|()| self.points.len() - 1)
    }

    fn add_way(&mut self, mut way: Way) {
        if way.traffic == Traffic::Backwards {
            way.points.reverse();
            way.traffic = Traffic::Forwards;
        }
        self.ways.push(way);
    }

    fn position(&self, point: Point) -> Position {
        self.points[point].1
    }

    /// A point without a number goes by `LAT,LON`.
    fn id(&self, point: Point) -> String {
        match self.points[point] {
            (Some(number), _) => number.to_string(),
            (None, [longitude, latitude]) => format!("{latitude},{longitude}"),
        }
    }

    /// The points that `stops` name, by number or as the nearest to `LAT,LON`.
    fn find(&self, stops: &[&str], segments: &Network) -> VertexSet {
        let drawn = || (0..self.points.len()).filter(|&point| !segments.incident(point).is_empty());
        let named = stops.iter().filter_map(|stop| match parse_position(stop) {
            Some(position) => {
                let view = Projection::around(position, Frame::Earth);
                let distance = |&point: &Point| view.distance_to([self.position(point); 2]);
                drawn().min_by(|a, b| distance(a).total_cmp(&distance(b)))
            }
            None => stop.parse().ok().and_then(|n| drawn().find(|&p| self.points[p].0 == Some(n))),
        });
        vertex_set(self.points.len(), named)
    }

    /// The points that `stops` name stay vertices, even in the middle of a street.
    fn into_listing(mut self, reading: &Reading, stops: &[&str]) -> Result<Listing> {
        if let Some(metres) = reading.snap {
            self.snap(metres.to_f64());
        }
        let (mut segments, mut way_of) = (Network::with_order(self.points.len()), Vec::new());
        for (index, way) in self.ways.iter().enumerate() {
            for ends in way.points.windows(2).filter(|ends| ends[0] != ends[1]) {
                segments.add_edge(ends[0], ends[1], Cost::ZERO);
                way_of.push(index);
            }
            check_points(way_of.len())?;
        }
        let kept = self.find(stops, &segments);
        let chains = Chains { sketch: &self, segments, way_of, kept };
        Ok(Listing { links: chains.links(), skipped: self.skipped, ..Listing::default() })
    }
}

fn check_points(count: usize) -> Result<()> {
    let cause = || format!("the streets have more than {MAX_POINTS} points");
    (count <= MAX_POINTS)
        .then_some(())
        .ok_or_else(|| Error::usage(cause(), "cut out a smaller area"))
}

/// Joins segments wherever exactly two meet that are alike.
struct Chains<'a> {
    sketch: &'a Sketch,
    segments: Network,
    way_of: Vec<usize>,
    kept: VertexSet,
}

impl Chains<'_> {
    fn way(&self, arc: Arc) -> &Way {
        &self.sketch.ways[self.way_of[arc.edge]]
    }

    /// The segment that carries on from this one, unless it ends at a junction.
    fn next(&self, arc: Arc) -> Option<Arc> {
        let &[one, other] = self.segments.incident(arc.to) else { return None };
        let (edge, to) = if one.0 == arc.edge { other } else { one };
        let next = Arc { edge, from: arc.to, to };
        let (this, that) = (self.way(arc), self.way(next));
        let is_forwards = |arc: Arc| self.segments.arc(arc.edge) == arc;
        let is_alike = (&this.name, this.traffic, this.is_required)
            == (&that.name, that.traffic, that.is_required)
            && (this.traffic == Traffic::BothWays || is_forwards(arc) == is_forwards(next))
            && (std::ptr::eq(this, that) || this.demand.or(that.demand).is_none());
        (is_alike && !self.kept[arc.to]).then_some(next)
    }

    fn links(&self) -> Vec<Link> {
        let length = |edge| {
            let (from, to) = self.segments.ends(edge);
            metres(self.sketch.position(from), self.sketch.position(to))
        };
        let lengths: Vec<f64> = self.segments.edges().map(length).collect();
        let mut totals = vec![0.0; self.sketch.ways.len()];
        self.way_of.iter().zip(&lengths).for_each(|(&way, length)| totals[way] += length);

        let (mut links, mut taken) = (Vec::new(), EdgeSet::with_capacity(self.segments.size()));
        for edge in self.segments.edges() {
            if taken.put(edge) {
                continue;
            }
            let mut follow = |first: Arc| {
                let onwards = std::iter::successors(self.next(first), |&arc| self.next(arc));
                onwards.take_while(|arc| !taken.put(arc.edge)).collect::<Vec<Arc>>()
            };
            let arc = self.segments.arc(edge);
            let (ahead, behind) = (follow(arc), follow(arc.reversed()));
            let chain: Vec<Arc> =
                behind.iter().rev().map(|arc| arc.reversed()).chain([arc]).chain(ahead).collect();
            let length: f64 = chain.iter().map(|arc| lengths[arc.edge]).sum();
            links.push(self.link(&chain, length, length / totals[self.way_of[edge]]));
        }
        links
    }

    /// A demand is shared out by length: the chain has this `share` of its way.
    fn link(&self, chain: &[Arc], length: f64, share: f64) -> Link {
        let (sketch, way) = (self.sketch, self.way(chain[0]));
        let ends = [chain[0].from, chain[chain.len() - 1].to];
        let rounded = |amount: f64| Decimal::new((100.0 * amount).round() as i128, 2);
        let part =
            |demand: Decimal| if share < 1.0 { rounded(share * demand.to_f64()) } else { demand };
        let bends = chain[1..].iter().map(|arc| sketch.position(arc.from)).collect();
        Link {
            line: way.line,
            ends: ends.map(|point| sketch.id(point)),
            positions: Some(ends.map(|point| sketch.position(point))),
            cost: rounded(length),
            demand: way.demand.map(part),
            is_required: way.is_required,
            street: Street { name: way.name.clone(), bends, traffic: way.traffic },
        }
    }
}

/// Counts lines up to rising offsets in a text.
struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    fn new(text: &'a str) -> Self {
        LineCounter { text: text.as_bytes(), offset: 0, line: 1 }
    }

    fn at(&mut self, offset: usize) -> usize {
        let offset = offset.clamp(self.offset, self.text.len());
        self.line += self.text[self.offset..offset].iter().filter(|&&byte| byte == b'\n').count();
        self.offset = offset;
        self.line
    }
}
