//! Takes out of a sketch what cannot be passed or reached: barriers, and squares that no path leads to.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Point, Sketch, Way};
use crate::error::Result;

impl Sketch {
    /// Gives each segment at a barrier a point of its own, so that all sides end there.
    pub(super) fn cut_at(&mut self, barriers: &FxHashSet<Point>) -> Result<()> {
        let mut sides = FxHashMap::default();
        for way in std::mem::take(&mut self.ways) {
            let mut points = Vec::new();
            for (at, &point) in way.points.iter().enumerate() {
                if !barriers.contains(&point) {
                    points.push(point);
                    continue;
                }
                if at > 0 {
                    points.push(self.next_side(point, &mut sides)?);
                    self.ways.push(Way { points: std::mem::take(&mut points), ..way });
                }
                if at + 1 < way.points.len() {
                    points.push(self.next_side(point, &mut sides)?);
                }
            }
            if !points.is_empty() {
                self.ways.push(Way { points, ..way });
            }
        }
        Ok(())
    }

    /// `sides` counts those that each barrier has so far.
    fn next_side(&mut self, barrier: Point, sides: &mut FxHashMap<Point, usize>) -> Result<Point> {
        let side = sides.entry(barrier).or_default();
        *side += 1;
        if *side == 1 {
            return Ok(barrier);
        }
        let (number, position) = self.points[barrier];
        let point = self.add_point(number, position)?;
        self.sides.insert(point, *side);
        Ok(point)
    }

    /// A pedestrian area counts only where it is joined to a street or a path.
    pub(super) fn drop_lone_outlines(&mut self) {
        if !self.ways.iter().any(|way| way.is_outline) {
            return;
        }
        let labels = self.components().into_labeling();
        let streets = self.ways.iter().filter(|way| !way.is_outline);
        let with_streets = FxHashSet::from_iter(streets.map(|way| labels[way.points[0]]));
        let before = self.ways.len();
        self.ways.retain(|way| with_streets.contains(&labels[way.points[0]]));
        self.skipped += before - self.ways.len();
    }
}
