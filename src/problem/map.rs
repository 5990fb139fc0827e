//! Where a network lies, and what its streets are called.

use std::sync::LazyLock;

use geographiclib_rs::{Geodesic, InverseGeodesic};
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};
use rustc_hash::FxHashMap;

use crate::cost::Decimal;
use crate::graph::{Arc, ArcSet, Edge, EdgeSet, Vertex};

/// The radius of WGS 84's equator, in metres.
pub(super) const EQUATOR: f64 = 6_378_137.0;
pub(super) const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;

/// A position is x and y in the plane, and longitude and latitude on the earth.
pub(crate) type Position = [f64; 2];

/// What the coordinates of a [`Position`] mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frame {
    /// They are x and y, and distances are Euclidean.
    Plane,
    /// They are degrees of WGS 84, and distances are in metres.
    Earth,
}

/// The directions in which the input says that a street may be driven. The rules may ignore that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Traffic {
    #[default]
    BothWays,
    /// Traffic goes from the edge's first end to its second.
    Forwards,
    /// Traffic goes from the edge's second end to its first.
    Backwards,
}

/// What is known of an edge besides its ends and its cost.
#[derive(Clone, Debug, Default)]
pub(crate) struct Street {
    /// The name is empty if the input gives none.
    pub name: String,
    /// The street passes these points between its ends, listed from the first end on.
    pub bends: Vec<Position>,
    pub traffic: Traffic,
}

/// What drawings and messages need of a network. It has positions exactly if it has a frame, except
/// for one that is laid out only to be drawn.
#[derive(Clone, Debug, Default)]
pub(crate) struct Map {
    /// The frame is `None` if there are no coordinates.
    pub frame: Option<Frame>,
    /// Whether the reader cut the edges from drawn lines, rather than finding them listed.
    pub is_drawn: bool,
    /// Whether it also folded twin lines into one.
    pub has_twins: bool,
    /// Vertex `v` lies at `positions[v]`.
    pub positions: Vec<Position>,
    /// Edge `e` is `streets[e]`. The list may be empty, so read it through [`Self::street`].
    pub streets: Vec<Street>,
    /// If only the largest component counts, these are the edges of the others.
    pub stranded: Option<EdgeSet>,
    /// These arcs are then closed to the walk by turn rules, although their edges are not stranded.
    pub stranded_sides: ArcSet,
    /// These describe the edges and the targets that need no service for that reason.
    pub left_out: Vec<String>,
    /// Each depot, start or end is here as the user gave it, with the vertex that the reader made
    /// for it.
    pub stops: Vec<(String, Vertex)>,
    /// Where only a stop or a pedestrian area cuts a street in two, this maps an edge and its end at
    /// the cut to the edge that carries on.
    pub continuations: FxHashMap<(Edge, Vertex), Edge>,
}

impl Map {
    pub fn street(&self, edge: Edge) -> &Street {
        static PLAIN: Street =
            Street { name: String::new(), bends: Vec::new(), traffic: Traffic::BothWays };
        self.streets.get(edge).unwrap_or(&PLAIN)
    }

    pub fn one_ways(&self) -> impl Iterator<Item = Edge> {
        (0..self.streets.len()).filter(|&edge| self.streets[edge].traffic != Traffic::BothWays)
    }

    pub fn is_stranded(&self, edge: Edge) -> bool {
        self.stranded.as_ref().is_some_and(|stranded| stranded[edge])
    }

    /// The points of an arc in the direction of travel, if there are coordinates.
    pub fn shape(&self, arc: Arc) -> impl DoubleEndedIterator<Item = Position> {
        let bends = &self.street(arc.edge).bends;
        let bend = move |at: usize| bends[if arc.is_back { bends.len() - 1 - at } else { at }];
        let [first, last] = [arc.from, arc.to].map(|end| self.positions.get(end).copied());
        first.into_iter().chain((0..bends.len()).map(bend)).chain(last)
    }
}

/// Where a turn leads, as a driver sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bearing {
    SharpRight,
    Right,
    Straight,
    Left,
    SharpLeft,
}

/// The turn from one line into another that starts at its end, if both have a length.
pub(crate) fn bearing(
    before: impl DoubleEndedIterator<Item = Position>,
    mut after: impl Iterator<Item = Position>,
    frame: Frame,
) -> Option<Bearing> {
    let corner = after.next()?;
    let view = Projection::around(corner, frame);
    let [x, y] = view.flatten(before.rev().find(|&point| point != corner)?).map(|x| -x);
    let [to_x, to_y] = view.flatten(after.find(|&point| point != corner)?);
    Some(match (x * to_y - y * to_x).atan2(x * to_x + y * to_y).to_degrees() {
        ..-135.0 => Bearing::SharpRight,
        ..-30.0 => Bearing::Right,
        ..=30.0 => Bearing::Straight,
        ..=135.0 => Bearing::Left,
        _ => Bearing::SharpLeft,
    })
}

/// The position that `LAT,LON` names.
pub(crate) fn parse_position(text: &str) -> Option<Position> {
    let (latitude, longitude) = text.split_once(',')?;
    let [x, y] = [longitude, latitude].map(|number| Decimal::parse(number.trim()));
    Some([x?.to_f64(), y?.to_f64()]).filter(|&position| is_on_earth(position))
}

pub(crate) fn is_on_earth([longitude, latitude]: Position) -> bool {
    longitude.abs() <= 180.0 && latitude.abs() <= 90.0
}

/// The geodesic distance. Over a short way a flat view errs by less than a millimetre, and is faster.
pub(crate) fn metres(from: Position, to: Position) -> f64 {
    static WGS84: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);
    if (0..2).any(|axis| (from[axis] - to[axis]).abs() > 0.01) {
        return WGS84.inverse(from[1], from[0], to[1], to[0]);
    }
    let [x, y] = Projection::around([from[0], (from[1] + to[1]) / 2.0], Frame::Earth).flatten(to);
    x.hypot(2.0 * y)
}

/// A flat view that is true to scale around its centre.
#[derive(Clone, Copy)]
pub(crate) struct Projection {
    frame: Frame,
    centre: Position,
    scale: [f64; 2],
}

impl Projection {
    pub fn around(centre: Position, frame: Frame) -> Projection {
        let (sine, cosine) = centre[1].to_radians().sin_cos();
        let bulge = 1.0 - ECCENTRICITY_SQUARED * sine * sine;
        let degree = EQUATOR.to_radians() / bulge.sqrt();
        let scale = match frame {
            Frame::Plane => [1.0; 2],
            Frame::Earth => [degree * cosine, degree * (1.0 - ECCENTRICITY_SQUARED) / bulge],
        };
        Projection { frame, centre, scale }
    }

    /// Gives a position's offsets to the east and to the north of the centre.
    pub fn flatten(self, [x, y]: Position) -> Position {
        let east = x - self.centre[0];
        let is_across_date_line = self.frame == Frame::Earth && east.abs() > 180.0;
        let east = if is_across_date_line { east - 360f64.copysign(east) } else { east };
        [east * self.scale[0], (y - self.centre[1]) * self.scale[1]]
    }

    /// Measures from the centre to the nearest point of a segment.
    pub fn distance_to(self, ends: [Position; 2]) -> f64 {
        let [x, y] = self.foot(ends);
        x.hypot(y)
    }

    /// The point of a segment that is nearest to the centre.
    pub fn nearest_on(self, ends: [Position; 2]) -> Position {
        let foot = self.foot(ends);
        let [x, y] = [0, 1].map(|axis| self.centre[axis] + foot[axis] / self.scale[axis]);
        let is_across_date_line = self.frame == Frame::Earth && x.abs() > 180.0;
        [if is_across_date_line { x - 360f64.copysign(x) } else { x }, y]
    }

    /// Gives the point of a segment that is nearest to the centre, in the flat view.
    fn foot(self, ends: [Position; 2]) -> Position {
        let [[x, y], [to_x, to_y]] = ends.map(|end| self.flatten(end));
        let (dx, dy) = (to_x - x, to_y - y);
        let along =
            (-(x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        [x + along * dx, y + along * dy]
    }

    /// The corners of a box that holds all within this distance of the centre.
    pub fn bounds(self, distance: f64) -> [Position; 2] {
        [-1.001, 1.001]
            .map(|side| [0, 1].map(|axis| self.centre[axis] + side * distance / self.scale[axis]))
    }
}

/// Finds the segments near a point. Each carries a label.
pub(crate) struct SegmentIndex<T> {
    frame: Frame,
    tree: RTree<GeomWithData<Line<Position>, T>>,
}

impl<T: Copy + Ord> SegmentIndex<T> {
    pub fn new(frame: Frame, segments: impl Iterator<Item = ([Position; 2], T)>) -> Self {
        let lines =
            segments.map(|([from, to], label)| GeomWithData::new(Line::new(from, to), label));
        SegmentIndex { frame, tree: RTree::bulk_load(lines.collect()) }
    }

    /// Lists the distance and the label of each segment within the radius, the nearest first.
    pub fn near(&self, point: Position, radius: f64) -> Vec<(f64, T)> {
        let view = Projection::around(point, self.frame);
        let [low, high] = view.bounds(radius + 1e-9);
        let boxed = self.tree.locate_in_envelope_intersecting(AABB::from_corners(low, high));
        let measured =
            boxed.map(|line| (view.distance_to([line.geom().from, line.geom().to]), line.data));
        let mut near: Vec<_> = measured.filter(|found| found.0 <= radius + 1e-9).collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        near
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_distances_are_within_a_millimetre_of_the_geodesic() {
        for latitude in (-89..=89).map(f64::from) {
            let exact: f64 = Geodesic::wgs84().inverse(latitude, 7.0, latitude + 0.0099, 7.0099);
            assert!((metres([7.0, latitude], [7.0099, latitude + 0.0099]) - exact).abs() < 1e-3);
        }
    }
}
