//! Joins the ends of lines to what they nearly meet.

use super::{Point, Sketch};
use crate::problem::map::{Frame, Projection, SegmentIndex, metres};

/// A point within so many metres of a line was drawn to lie on it.
const TOUCHING: f64 = 0.5;

/// A segment: its way, and the position of its first point in that way.
type Segment = (usize, usize);

impl Sketch {
    /// An end moves to the nearest line's nearer point if that is within `reach` metres, and otherwise
    /// becomes a point of that line.
    pub(super) fn snap(&mut self, reach: f64) {
        for find_joins in [Snapper::loose_ends, Snapper::shared_ends] {
            let mut joins = Joins::new(self);
            find_joins(&Snapper::new(self, reach), &mut joins);
            joins.apply(self);
        }
    }
}

/// Looks for what lies near the ends of a sketch's lines.
struct Snapper<'a> {
    sketch: &'a Sketch,
    index: SegmentIndex<Segment>,
    reach: f64,
}

/// The changes that join ends to lines.
struct Joins {
    /// The lines have point `p` in `uses[p]` places.
    uses: Vec<usize>,
    /// The point `moved[p]` takes the place of point `p`.
    moved: Vec<Point>,
    /// A point is fixed once another was joined to it, or it to a line. Then it has to stay.
    is_fixed: Vec<bool>,
    /// The points to be put into segments, each after the bits of its distance from the segment's start.
    insertions: Vec<(Segment, u64, Point)>,
}

impl Snapper<'_> {
    fn new(sketch: &Sketch, reach: f64) -> Snapper<'_> {
        let position = |point| sketch.position(point);
        let segments = sketch.segments().map(|(way, at, ends)| (ends.map(position), (way, at)));
        Snapper { sketch, index: SegmentIndex::new(Frame::Earth, segments), reach }
    }

    /// An end that touches nothing joins the nearest other line.
    fn loose_ends(snapper: &Snapper, joins: &mut Joins) {
        let Snapper { sketch, index, reach } = snapper;
        for (own, way) in sketch.ways.iter().enumerate().filter(|(_, way)| way.points.len() > 1) {
            let first = way.points[0];
            let last = way.points[way.points.len() - 1];
            for (end, other_end) in [(first, last), (last, first)] {
                if joins.uses[end] > 1 || joins.is_fixed[end] {
                    continue;
                }
                let near = index.near(sketch.position(end), *reach);
                if let Some(&(_, segment)) = near.iter().find(|(_, (way, _))| *way != own) {
                    snapper.join(end, segment, joins);
                } else if snapper.distance(end, other_end) <= *reach
                    // A line may also close on itself, unless it is only a stub.
                    && way.points.iter().any(|&point| snapper.distance(end, point) > 2.0 * reach)
                {
                    joins.merge(end, other_end);
                }
            }
        }
    }

    /// A point at which several lines end, as two side streets do at a crossroads, joins a line that
    /// it lies on, or one that cannot be reached otherwise.
    fn shared_ends(snapper: &Snapper, joins: &mut Joins) {
        let Snapper { sketch, index, reach } = snapper;
        let mut ending = vec![0; sketch.points.len()];
        for way in sketch.ways.iter().filter(|way| way.points.len() > 1) {
            ending[way.points[0]] += 1;
            ending[way.points[way.points.len() - 1]] += 1;
        }
        let components = sketch.components();
        for (end, &count) in ending.iter().enumerate() {
            if count < 2 || count < joins.uses[end] || joins.is_fixed[end] {
                continue;
            }
            let is_meant = |&&(distance, (way, at)): &&(f64, Segment)| {
                let points = &sketch.ways[way].points;
                let is_own = points[0] == end || points[points.len() - 1] == end;
                let ends_there =
                    [at, at + 1].iter().any(|&at| snapper.distance(end, points[at]) <= TOUCHING);
                let lies_on_it = distance <= TOUCHING && !ends_there;
                !is_own && (lies_on_it || !components.equiv(end, points[at]))
            };
            if let Some(&(_, segment)) =
                index.near(sketch.position(end), *reach).iter().find(is_meant)
            {
                snapper.join(end, segment, joins);
            }
        }
    }

    fn join(&self, end: Point, (way, at): Segment, joins: &mut Joins) {
        let [from, to] = [at, at + 1].map(|at| self.sketch.ways[way].points[at]);
        let nearer = if self.distance(end, to) < self.distance(end, from) { to } else { from };
        if self.distance(end, nearer) <= self.reach {
            joins.merge(end, nearer);
        } else {
            let offset = metres(self.sketch.position(from), self.sketch.position(end));
            joins.insertions.push(((way, at), offset.to_bits(), end));
            joins.is_fixed[end] = true;
        }
    }

    fn distance(&self, from: Point, to: Point) -> f64 {
        let view = Projection::around(self.sketch.position(from), Frame::Earth);
        view.distance_to([self.sketch.position(to); 2])
    }
}

impl Joins {
    fn new(sketch: &Sketch) -> Joins {
        let count = sketch.points.len();
        let mut uses = vec![0; count];
        for &point in sketch.ways.iter().flat_map(|way| &way.points) {
            uses[point] += 1;
        }
        Joins {
            uses,
            moved: (0..count).collect(),
            is_fixed: vec![false; count],
            insertions: Vec::new(),
        }
    }

    fn merge(&mut self, end: Point, target: Point) {
        let target = self.moved[target];
        self.moved[end] = target;
        self.is_fixed[target] = true;
    }

    fn apply(mut self, sketch: &mut Sketch) {
        self.insertions.sort_unstable();
        for &((way, at), _, point) in self.insertions.iter().rev() {
            sketch.ways[way].points.insert(at + 1, point);
        }
        for way in &mut sketch.ways {
            for point in &mut way.points {
                *point = self.moved[*point];
            }
            way.points.dedup();
        }
    }
}
