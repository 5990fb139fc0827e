//! Joins the loose ends of lines to what they nearly meet.

use super::{Point, Sketch};
use crate::problem::map::{Frame, Projection, SegmentIndex, metres};

impl Sketch {
    /// An end that touches nothing moves to the nearest line's nearer point if that is within reach,
    /// and otherwise becomes a point of that line.
    pub(super) fn snap(&mut self, reach: f64) {
        let mut uses = vec![0usize; self.points.len()];
        self.ways.iter_mut().for_each(|way| way.points.dedup());
        self.ways.iter().flat_map(|way| &way.points).for_each(|&point| uses[point] += 1);
        let segment = |way: usize, at: usize| [at, at + 1].map(|at| self.ways[way].points[at]);
        let all = self
            .ways
            .iter()
            .enumerate()
            .flat_map(|(index, way)| (1..way.points.len()).map(move |at| (index, at - 1)));
        let index = SegmentIndex::new(
            Frame::Earth,
            all.map(|(way, at)| (segment(way, at).map(|p| self.position(p)), (way, at))),
        );

        let (mut moved, mut insertions) = (Vec::from_iter(0..self.points.len()), Vec::new());
        for (own, way) in self.ways.iter().enumerate().filter(|(_, way)| way.points.len() > 1) {
            let (first, last) = (way.points[0], way.points[way.points.len() - 1]);
            for (end, other_end) in [(first, last), (last, first)] {
                if uses[end] > 1 {
                    continue;
                }
                let view = Projection::around(self.position(end), Frame::Earth);
                let distance = |point: Point| view.distance_to([self.position(point); 2]);
                let near = index.near(self.position(end), reach);
                let found = near.iter().map(|found| found.1).find(|&(way, _)| way != own);
                let nearer = |(way, at)| {
                    segment(way, at)
                        .into_iter()
                        .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
                };
                // A line may also close on itself, unless it is only a stub.
                let is_ring = || way.points.iter().any(|&point| distance(point) > 2.0 * reach);
                let target = found.map_or_else(|| is_ring().then_some(other_end), nearer);
                match (target.filter(|&point| distance(point) <= reach), found) {
                    (Some(point), _) if moved[point] != end => {
                        moved[end] = moved[point];
                        uses[moved[end]] += 1;
                    }
                    (None, Some((way, at))) => {
                        let offset = metres(self.position(segment(way, at)[0]), self.position(end));
                        insertions.push((way, at, offset.to_bits(), end));
                        uses[end] += 1;
                    }
                    _ => {}
                }
            }
        }
        insertions.sort_unstable();
        for &(way, at, _, point) in insertions.iter().rev() {
            self.ways[way].points.insert(at + 1, point);
        }
        self.ways
            .iter_mut()
            .flat_map(|way| &mut way.points)
            .for_each(|point| *point = moved[*point]);
    }
}
