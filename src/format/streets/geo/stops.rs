//! Finds the points at which routes start and end, and draws them in where a street has none.

use rustc_hash::FxHashSet;

use super::{Point, Sketch, off_grid, on_grid};
use crate::error::Result;
use crate::problem::map::{Frame, Position, Projection, metres, parse_position};
use crate::problem::streets::Streets;

/// A drawn point within so many metres of where a stop meets its street stands for the stop.
const VERTEX_REACH: f64 = 20.0;
/// A stop within so many metres of a street lies on it.
const ON_THE_LINE: f64 = 0.02;

impl Sketch {
    /// Makes a vertex of each stop that can be found, and gives it with that vertex's id. A
    /// position does not go to one of the `stranded` segments.
    pub(super) fn place(
        &mut self,
        stops: &[&str],
        stranded: &FxHashSet<[Point; 2]>,
    ) -> Result<Vec<(String, String)>> {
        let mut placed = Vec::new();
        for &stop in stops {
            let point = match parse_position(stop) {
                Some(position) => self.point_near(position, stranded)?,
                None => {
                    let mut drawn = self.segments().flat_map(|(_, _, ends)| ends);
                    stop.parse().ok().and_then(|number| {
                        drawn.find(|point| {
                            self.points[*point].0 == Some(number) && !self.sides.contains_key(point)
                        })
                    })
                }
            };
            self.kept.extend(point);
            placed.extend(point.map(|point| (stop.to_owned(), self.id(point))));
        }
        Ok(placed)
    }

    /// The nearest point of the nearest eligible way, or a drawn point close to that.
    fn point_near(
        &mut self,
        stop: Position,
        stranded: &FxHashSet<[Point; 2]>,
    ) -> Result<Option<Point>> {
        let view = Projection::around(stop, Frame::Earth);
        let eligible = || {
            self.segments().filter(|(_, _, ends)| !stranded.contains(ends) && ends[0] != ends[1])
        };
        let measured = eligible().map(|segment| {
            (view.distance_to(segment.2.map(|point| self.position(point))), segment)
        });
        let Some((distance, (way, at, ends))) = nearest(measured) else { return Ok(None) };
        if distance > Streets::STOP_REACH {
            return Ok(None);
        }
        let foot = view.nearest_on(ends.map(|point| self.position(point)));
        let from_foot = |point: Point| (metres(foot, self.position(point)), point);
        let drawn = eligible().flat_map(|(_, _, ends)| ends);
        let nearest_drawn =
            nearest(drawn.map(|point| (view.distance_to([self.position(point); 2]), point)));
        let candidates =
            [nearest_drawn.map(|found| from_foot(found.1)), nearest(ends.map(from_foot))];
        if let Some((_, point)) =
            candidates.into_iter().flatten().find(|found| found.0 <= VERTEX_REACH)
        {
            return Ok(Some(point));
        }
        // The id of a point that was drawn in thus names that same point when it is given as a stop.
        let position = if distance <= ON_THE_LINE { stop } else { foot };
        let point = self.add_point(None, off_grid(on_grid(position)))?;
        self.ways[way].points.insert(at + 1, point);
        Ok(Some(point))
    }
}

/// The first of the things with the least distance.
fn nearest<T>(measured: impl IntoIterator<Item = (f64, T)>) -> Option<(f64, T)> {
    measured.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))
}
