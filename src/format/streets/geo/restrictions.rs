//! Finds the segments of a sketch that a map's turn restrictions name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Point;
use super::chains::{Chains, Layout};
use crate::format::streets::rules::Restriction;
use crate::graph::Arc;

/// A restriction's `via` ways may have this many segments.
const MAX_VIA_SEGMENTS: usize = 1000;
/// It may run along this many links.
const MAX_LINKS: usize = 30;
/// A restriction may name this many paths, and have this many members in each role.
const MAX_PATHS: usize = 64;

/// A turn restriction, with ways by their ids. `N` is what names a node.
pub(super) struct Sign<N = Point> {
    pub from: Vec<i64>,
    /// The turn is made at this node. Without one it follows the `via_ways`, in any order.
    pub via_node: Option<N>,
    pub via_ways: Vec<i64>,
    pub to: Vec<i64>,
    /// Whether it is the only turn allowed, rather than a banned one.
    pub is_mandatory: bool,
}

/// The restrictions that can be followed, on the arcs of the links.
pub(super) fn trace(signs: &[Sign], chains: &Chains, layout: &Layout) -> Vec<Restriction> {
    let tracer = Tracer::new(chains, signs);
    let mut restrictions = Vec::new();
    for sign in signs {
        let paths = tracer.paths(sign);
        let paths = Vec::from_iter(paths.iter().map(|path| layout.links_along(path)));
        if !paths.is_empty() && paths.iter().flatten().all(|path| path.len() <= MAX_LINKS) {
            let paths = paths.into_iter().flatten().collect();
            restrictions.push(Restriction { paths, is_mandatory: sign.is_mandatory });
        }
    }
    restrictions
}

/// Follows restrictions through the segments of a sketch.
struct Tracer<'a> {
    chains: &'a Chains<'a>,
    /// These are the segments of each way that is the `via` of some restriction.
    segments_of: FxHashMap<i64, Vec<usize>>,
}

impl<'a> Tracer<'a> {
    fn new(chains: &'a Chains, signs: &[Sign]) -> Self {
        let ways = signs.iter().flat_map(|sign| &sign.via_ways);
        let mut segments_of = FxHashMap::from_iter(ways.map(|&way| (way, Vec::new())));
        if !segments_of.is_empty() {
            for segment in chains.segments.edges() {
                if let Some(list) = chains.way_id(segment).and_then(|id| segments_of.get_mut(&id)) {
                    list.push(segment);
                }
            }
        }
        Tracer { chains, segments_of }
    }

    /// The open paths from the last segment of a `from` way to the first of a `to` way. There are none
    /// if the members are missing, closed or apart.
    fn paths(&self, sign: &Sign) -> Vec<Vec<Arc>> {
        if [&sign.from, &sign.via_ways, &sign.to].iter().any(|ways| ways.len() > MAX_PATHS) {
            return Vec::new();
        }
        let mut paths = Vec::new();
        for start in self.starts(sign) {
            let Some(via) = self.via(sign, start) else { continue };
            let end = via.last().map_or(start, |arc| arc.to);
            let arrivals = self.leaving(start, &sign.from).map(Arc::reversed);
            for before in arrivals.filter(|&arc| self.chains.is_open(arc)) {
                for after in self.leaving(end, &sign.to).filter(|&arc| self.chains.is_open(arc)) {
                    // From a way into itself, at one node, is a U-turn even if the way goes on.
                    let is_same_way =
                        self.chains.way_id(before.edge) == self.chains.way_id(after.edge);
                    if !(via.is_empty() && is_same_way) || after == before.reversed() {
                        paths.push([&[before], &via[..], &[after]].concat());
                    }
                    if paths.len() > MAX_PATHS {
                        return Vec::new();
                    }
                }
            }
        }
        paths
    }

    /// The points at which a `from` way may give onto the `via`.
    fn starts(&self, sign: &Sign) -> Vec<Point> {
        let segments = sign.via_ways.iter().flat_map(|way| &self.segments_of[way]);
        let ends = self.chains.segments.all_ends(segments.copied().take(MAX_VIA_SEGMENTS));
        let mut starts = Vec::from_iter(ends.chain(sign.via_node));
        starts.sort_unstable();
        starts.dedup();
        starts.retain(|&point| self.leaving(point, &sign.from).next().is_some());
        starts
    }

    /// The open path from a point along all `via` ways, as far as the first `to` way after them.
    fn via(&self, sign: &Sign, start: Point) -> Option<Vec<Arc>> {
        let mut unseen = FxHashSet::from_iter(sign.via_ways.iter().copied());
        let mut path: Vec<Arc> = Vec::new();
        let mut at = start;
        while !unseen.is_empty() || self.leaving(at, &sign.to).next().is_none() {
            let goes_on = |arc: &Arc| path.last().is_none_or(|last| last.edge != arc.edge);
            let is_new =
                |arc: &Arc| self.chains.way_id(arc.edge).is_some_and(|id| unseen.contains(&id));
            let onwards = self.leaving(at, &sign.via_ways).filter(goes_on);
            let next = onwards.filter(|&arc| self.chains.is_open(arc)).max_by_key(is_new)?;
            unseen.remove(&self.chains.way_id(next.edge)?);
            path.push(next);
            at = next.to;
            if path.len() > MAX_VIA_SEGMENTS {
                return None;
            }
        }
        Some(path)
    }

    /// The segments of these ways that leave a point, open or not.
    fn leaving(&self, point: Point, ways: &[i64]) -> impl Iterator<Item = Arc> {
        let is_member =
            |arc: &Arc| self.chains.way_id(arc.edge).is_some_and(|id| ways.contains(&id));
        self.chains.segments.arcs_from(point).filter(is_member)
    }
}
