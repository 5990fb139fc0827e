//! Joins the segments of a sketch into edges, wherever exactly two meet that are alike.

use super::{Point, Sketch, Way};
use crate::cost::{Cost, Decimal};
use crate::format::streets::{Link, Listing};
use crate::graph::{Arc, ArcNumber, EdgeSet, Network, VertexSet, vertex_set};
use crate::problem::map::{Street, Traffic, metres};

/// Lengths are kept to the centimetre, and the shares of an amount to at least as many decimals.
const DECIMALS: u32 = 2;

/// A sketch as a network, whose edges are its segments.
pub(super) struct Chains<'a> {
    sketch: &'a Sketch,
    pub segments: Network,
    /// The way of each segment.
    way_of: Vec<usize>,
    /// The points at which a chain has to end.
    kept: VertexSet,
}

impl<'a> Chains<'a> {
    pub fn new(sketch: &'a Sketch) -> Self {
        let mut segments = Network::with_order(sketch.points.len());
        let mut way_of = Vec::new();
        for (way, _, [from, to]) in sketch.segments().filter(|(_, _, [from, to])| from != to) {
            segments.add_edge(from, to, Cost::ZERO);
            way_of.push(way);
        }
        let kept = vertex_set(sketch.points.len(), sketch.kept.iter().copied());
        Chains { sketch, segments, way_of, kept }
    }

    /// The links, in the order in which the sketch has their first segments.
    pub fn listing(&self) -> (Listing, Layout) {
        let sketch = self.sketch;
        let mut links = Vec::new();
        let mut in_links = vec![0; self.segments.size()];
        let mut link_ends = VertexSet::with_capacity(sketch.points.len());
        let mut pieces = Vec::new();
        let mut cut_ends = Vec::new();
        let mut taken = EdgeSet::with_capacity(self.segments.size());
        for segment in self.segments.edges() {
            if taken.put(segment) {
                continue;
            }
            let chain = self.through(self.segments.arc(segment), &mut taken);
            let mut length = 0.0;
            for arc in &chain {
                let (u, v) = self.segments.ends(arc.edge);
                length += metres(sketch.position(u), sketch.position(v));
                in_links[arc.edge] = 2 * links.len() + usize::from(arc.is_back);
            }
            for (end, arc) in [chain[0].reversed(), chain[chain.len() - 1]].into_iter().enumerate()
            {
                link_ends.insert(arc.to);
                if self.continuation(arc).is_some() {
                    cut_ends.push((arc.to, (links.len(), end)));
                }
            }
            let feature = self.way(chain[0].edge).feature;
            pieces.push(Piece { feature, link: links.len(), length });
            links.push(self.link(&chain, length));
        }
        share_out(sketch, pieces, &mut links);
        cut_ends.sort_unstable();
        let continuations = cut_ends.chunks_exact(2).map(|ends| [ends[0].1, ends[1].1]).collect();
        let listing = Listing { links, is_drawn: true, continuations, ..Listing::default() };
        (listing, Layout { in_links, link_ends })
    }

    /// The id in OpenStreetMap of a segment's way.
    pub fn way_id(&self, segment: usize) -> Option<i64> {
        self.sketch.features[self.way(segment).feature].way_id
    }

    /// Whether traffic may take a segment in this direction.
    pub fn is_open(&self, arc: Arc) -> bool {
        !arc.is_back
            || self.sketch.features[self.way(arc.edge).feature].traffic == Traffic::BothWays
    }

    fn way(&self, segment: usize) -> &Way {
        &self.sketch.ways[self.way_of[segment]]
    }

    /// The longest chain through this segment, whose other segments it takes.
    fn through(&self, arc: Arc, taken: &mut EdgeSet) -> Vec<Arc> {
        let mut follow = |first: Arc| {
            let onwards = std::iter::successors(self.next(first), |&arc| self.next(arc));
            Vec::from_iter(onwards.take_while(|arc| !taken.put(arc.edge)))
        };
        let ahead = follow(arc);
        let behind = follow(arc.reversed());
        behind.iter().rev().map(|arc| arc.reversed()).chain([arc]).chain(ahead).collect()
    }

    /// The segment that carries on from this one, unless it ends at a vertex.
    fn next(&self, arc: Arc) -> Option<Arc> {
        let incident = self.segments.incident(arc.to).iter().copied();
        self.sole_successor(arc, incident).filter(|_| !self.kept[arc.to])
    }

    /// The segment that would carry on from this one, if there were no stops and no pedestrian areas.
    fn continuation(&self, arc: Arc) -> Option<Arc> {
        /// A point with more segments is taken for a junction without looking at them.
        const MAX_DEGREE: usize = 8;
        let incident = self.segments.incident(arc.to);
        let streets =
            incident.iter().copied().filter(|&(segment, _)| !self.way(segment).is_outline);
        let is_possible = incident.len() <= MAX_DEGREE && !self.way(arc.edge).is_outline;
        is_possible.then(|| self.sole_successor(arc, streets)).flatten()
    }

    /// The other of the `incident` segments, if they are two and alike.
    fn sole_successor(
        &self,
        arc: Arc,
        mut incident: impl Iterator<Item = (usize, Point)>,
    ) -> Option<Arc> {
        let (Some(one), Some(other), None) = (incident.next(), incident.next(), incident.next())
        else {
            return None;
        };
        let (edge, _) = if one.0 == arc.edge { other } else { one };
        let next = self.segments.leaving(edge, arc.to);
        let ways = [arc, next].map(|arc| self.way(arc.edge));
        let [this, that] = ways.map(|way| &self.sketch.features[way.feature]);
        let is_symmetric = this.traffic == Traffic::BothWays && this.reverse_cost.is_none();
        let has_amounts = [this, that].iter().any(|street| street.demand.or(street.cost).is_some());
        let is_alike = (&this.name, this.traffic, this.is_required, ways[0].is_outline)
            == (&that.name, that.traffic, that.is_required, ways[1].is_outline)
            && (is_symmetric || arc.is_back == next.is_back)
            && (ways[0].feature == ways[1].feature || !has_amounts);
        is_alike.then_some(next)
    }

    fn link(&self, chain: &[Arc], length: f64) -> Link {
        let sketch = self.sketch;
        let feature = &sketch.features[self.way(chain[0].edge).feature];
        let ends = [chain[0].from, chain[chain.len() - 1].to];
        let bends = chain[1..].iter().map(|arc| sketch.position(arc.from)).collect();
        Link {
            line: feature.line,
            ends: ends.map(|point| sketch.id(point)),
            positions: Some(ends.map(|point| sketch.position(point))),
            cost: Decimal::new((10f64.powi(DECIMALS as i32) * length).round() as i128, DECIMALS),
            service_cost: None,
            reverse_cost: None,
            demand: None,
            is_required: feature.is_required,
            street: Street { name: feature.name.clone(), bends, traffic: feature.traffic },
        }
    }
}

/// Where the segments of a sketch lie among its links.
pub(super) struct Layout {
    /// `in_links[s]` is the arc of a link that runs along segment s in the segment's direction.
    pub in_links: Vec<ArcNumber>,
    /// The links end at these points.
    link_ends: VertexSet,
}

impl Layout {
    /// The arcs of the links along a path of segments, unless it turns round in the middle of a link.
    pub fn links_along(&self, path: &[Arc]) -> Option<Vec<ArcNumber>> {
        let link_of = |arc: &Arc| self.in_links[arc.edge] ^ usize::from(arc.is_back);
        let runs = path.chunk_by(|before, _| !self.link_ends[before.to]);
        let arcs = runs.map(|run| {
            let first = link_of(&run[0]);
            run.iter().all(|arc| link_of(arc) == first).then_some(first)
        });
        arcs.collect()
    }
}

/// A link, as a part of the feature in which it starts.
struct Piece {
    feature: usize,
    link: usize,
    length: f64,
}

/// Gives each link its share, by length, of its feature's demand and cost.
fn share_out(sketch: &Sketch, mut pieces: Vec<Piece>, links: &mut [Link]) {
    pieces.sort_by_key(|piece| piece.feature);
    for pieces in pieces.chunk_by(|a, b| a.feature == b.feature) {
        let feature = &sketch.features[pieces[0].feature];
        let shares =
            |amount| apportion(amount, &Vec::from_iter(pieces.iter().map(|piece| piece.length)));
        for (piece, demand) in pieces.iter().zip(feature.demand.map(shares).unwrap_or_default()) {
            links[piece.link].demand = Some(demand);
        }
        for (piece, cost) in pieces.iter().zip(feature.cost.map(shares).unwrap_or_default()) {
            links[piece.link].cost = cost;
        }
        for (piece, cost) in pieces.iter().zip(feature.reverse_cost.map(shares).unwrap_or_default())
        {
            links[piece.link].reverse_cost = Some(cost);
        }
    }
}

/// Splits an amount in proportion to the weights by the largest remainder method, which keeps its sum.
fn apportion(amount: Decimal, weights: &[f64]) -> Vec<Decimal> {
    let decimals = amount.decimals().max(DECIMALS);
    let units = amount.floor_scaled(decimals);
    let total = weights.iter().sum::<f64>();
    let quotas = Vec::from_iter(weights.iter().map(|weight| units as f64 * weight / total));
    let mut shares = Vec::from_iter(quotas.iter().map(|&quota| quota as i128));
    let left_over = units - shares.iter().sum::<i128>();
    let mut order = Vec::from_iter(0..weights.len());
    if (0..=order.len() as i128).contains(&left_over) {
        order.sort_by(|&a, &b| quotas[b].fract().total_cmp(&quotas[a].fract()));
        for &index in &order[..left_over as usize] {
            shares[index] += 1;
        }
    } else {
        // The amount has more digits than a float, and the largest share takes the error.
        order.sort_by_key(|&index| -shares[index]);
        shares[order[0]] += left_over;
    }
    shares.into_iter().map(|share| Decimal::new(share, decimals)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_keep_their_sum() {
        let shares = |amount: &str, weights: &[f64]| {
            Vec::from_iter(
                apportion(amount.parse().unwrap(), weights).iter().map(Decimal::to_string),
            )
        };
        assert_eq!(shares("1", &[1.0, 1.0, 1.0]), ["0.34", "0.33", "0.33"]);
        assert_eq!(shares("0.008", &[71.7, 71.7]), ["0.004", "0.004"]);
        assert_eq!(shares("1850.123456789012345678", &[5.0]), ["1850.123456789012345678"]);
        assert_eq!(shares("3", &[0.0, 0.0]), ["3", "0"]);
    }
}
