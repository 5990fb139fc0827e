//! The cheapest set of edges that has odd degree at exactly the given vertices.
//!
//! It is a perfect matching in a graph with a node for each end of each edge. The two ends of an
//! edge are matched to each other if it is in the join; the others pair off freely at their vertex.
//! That graph is as sparse as the network, so no table of distances is needed.

use super::matching::Matching;
use super::{Edge, Network, Vertex, VertexSet};
use crate::cost::Cost;
use crate::run::Stopped;

/// A vertex with more ends than this is split, because its free pairs grow with the square.
/// Certificates depend on the number.
const CLIQUE: usize = 6;

/// The graph whose perfect matchings are the joins.
pub(crate) struct Gadget {
    /// These are its edges. Link e joins the nodes 2e and 2e + 1, for the ends of the network's
    /// edge e, and all later links are free.
    links: Vec<(Vertex, Vertex, Cost)>,
    /// This is a matching of free links, to start from. It has an entry for each node.
    mate: Vec<Option<Vertex>>,
    /// If some vertices may have any degree, their ends can be matched to this last node, however many.
    boundary: Option<Vertex>,
}

impl Gadget {
    /// The graph for the joins whose odd vertices are `odd`.
    pub fn new(network: &Network, odd: &VertexSet) -> Gadget {
        Gadget::with_boundary(network, odd, &VertexSet::new())
    }

    /// The same, where the `loose` vertices may have any degree.
    fn with_boundary(network: &Network, odd: &VertexSet, loose: &VertexSet) -> Gadget {
        let mut links: Vec<(Vertex, Vertex, Cost)> = Vec::new();
        let mut mate = vec![None; 2 * network.size()];
        let mut ends = vec![Vec::new(); network.order()];
        for edge in network.edges() {
            let (u, v) = network.ends(edge);
            links.push((2 * edge, 2 * edge + 1, network.cost(edge)));
            if u == v {
                // A loop changes no parity, and its ends are only a link of their own.
                links[edge].2 = Cost::ZERO;
            } else {
                ends[u].push(2 * edge);
                ends[v].push(2 * edge + 1);
            }
        }
        let mut loose_ends = Vec::new();
        for (vertex, mut ends) in ends.into_iter().enumerate() {
            if loose.contains(vertex) {
                loose_ends.extend(ends);
                continue;
            }
            while ends.len() > CLIQUE {
                // Three ends move to a vertex of their own, which a free edge joins to this one.
                let near = mate.len();
                let far = near + 1;
                mate.extend([None; 2]);
                links.push((near, far, Cost::ZERO));
                let mut moved = ends.split_off(ends.len() - 3);
                moved.push(far);
                ends.push(near);
                pair_off(&moved, &mut links, &mut mate);
            }
            if (ends.len() % 2 == 1) != odd[vertex] {
                ends.push(mate.len());
                mate.push(None);
            }
            pair_off(&ends, &mut links, &mut mate);
        }
        let boundary = (!loose_ends.is_empty()).then_some(mate.len());
        if let Some(boundary) = boundary {
            mate.push(None);
            for end in loose_ends {
                links.push((end, boundary, Cost::ZERO));
                mate[end] = Some(boundary);
            }
        }
        Gadget { links, mate, boundary }
    }

    /// What every perfect matching costs at least, if these doubled duals are feasible. There is
    /// one for each node and then for each blossom, with the later blossom that holds it, or −1.
    /// A matching leaves each node once, and each odd set at least once.
    pub fn least_cost(&self, parents: &[i128], duals: &[i128]) -> Option<i128> {
        let order = self.mate.len();
        let count = duals.len();
        if parents.len() != count || count < order {
            return None;
        }
        if self.boundary.is_some_and(|node| (parents[node], duals[node]) != (-1, 0)) {
            return None;
        }
        let mut sizes: Vec<usize> =
            (0..count).map(|blossom| usize::from(blossom < order)).collect();
        let parents: Vec<usize> =
            parents.iter().map(|&up| up.try_into().unwrap_or(usize::MAX)).collect();
        for (blossom, (&parent, &dual)) in parents.iter().zip(duals).enumerate() {
            let is_allowed = blossom < order || dual == 0 || (dual > 0 && sizes[blossom] % 2 == 1);
            if !is_allowed || dual.unsigned_abs() >= 1 << 80 {
                return None;
            }
            if parent != usize::MAX {
                if !(order.max(blossom + 1)..count).contains(&parent) {
                    return None;
                }
                sizes[parent] += sizes[blossom];
            }
        }
        for &(u, v, cost) in &self.links {
            // Climbing from the earlier end finds where the two meet.
            let mut ends = [u, v];
            let mut crossed = 0;
            while ends[0] != ends[1] {
                let side = usize::from(ends[1] < ends[0]);
                crossed += duals[ends[side]];
                ends[side] = parents[ends[side]];
            }
            if crossed > 2 * i128::from(cost.0) {
                return None;
            }
        }
        Some((duals.iter().sum::<i128>() + 1).div_euclid(2))
    }
}

/// A cheapest T-join, with the duals that prove it so.
pub(crate) struct TJoin {
    /// These are its edges, in rising order.
    pub edges: Vec<Edge>,
    gadget: Gadget,
    /// This is a cheapest perfect matching of the gadget.
    matching: Matching,
}

impl TJoin {
    /// Finds the join. Each component must hold an even number of `odd` vertices.
    pub fn new(
        network: &Network,
        odd: &VertexSet,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<TJoin, Stopped> {
        TJoin::with_boundary(network, odd, &VertexSet::new(), poll)
    }

    /// The same, where the `loose` vertices may have any degree. That is quick however many edges they
    /// have. With only one in a component it changes nothing, as the others' degrees decide its own.
    pub fn with_boundary(
        network: &Network,
        odd: &VertexSet,
        loose: &VertexSet,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<TJoin, Stopped> {
        let gadget = Gadget::with_boundary(network, odd, loose);
        let mut matching = Matching::new(&gadget.links, gadget.mate.clone(), gadget.boundary);
        matching.complete(poll)?;
        let is_in_join =
            |&edge: &Edge| !network.is_loop(edge) && matching.mate[2 * edge] == Some(2 * edge + 1);
        Ok(TJoin { edges: network.edges().filter(is_in_join).collect(), gadget, matching })
    }

    /// The cheapest further traversals that make all degrees even, beside these.
    pub fn evening(
        network: &Network,
        traversals: impl Iterator<Item = Edge>,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<TJoin, Stopped> {
        TJoin::new(network, &network.odd_vertices(traversals), poll)
    }

    /// No such set of edges is cheaper. It is recomputed in integers from the matching's duals.
    pub fn lower_bound(&self) -> Cost {
        let [parents, duals] = self.duals();
        let least = self.gadget.least_cost(&parents, &duals);
        Cost(least.expect("the matching's duals are feasible") as i64)
    }

    /// The blossoms' parents and duals, as [`Gadget::least_cost`] takes them.
    pub fn duals(&self) -> [Vec<i128>; 2] {
        self.matching.duals()
    }
}

/// Lets any two of the nodes be matched for nothing, and matches as many as it can.
fn pair_off(
    nodes: &[Vertex],
    links: &mut Vec<(Vertex, Vertex, Cost)>,
    mate: &mut [Option<Vertex>],
) {
    for (index, &u) in nodes.iter().enumerate() {
        links.extend(nodes[..index].iter().map(|&v| (u, v, Cost::ZERO)));
    }
    for pair in nodes.chunks_exact(2) {
        mate[pair[0]] = Some(pair[1]);
        mate[pair[1]] = Some(pair[0]);
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::run::random;

    #[test]
    fn joins_meet_their_duals_and_small_ones_enumeration() {
        for seed in 0..1500 {
            let mut random = random(seed, 0);
            let (order, size) = if seed % 5 == 0 { (150, 300) } else { (6, 11) };
            let mut network = Network::with_order(random.random_range(1..=order));
            for _ in 0..random.random_range(0..=size) {
                let [u, v] = [(); 2].map(|()| random.random_range(0..network.order()));
                network.add_edge(u, v, Cost(random.random_range(0..[3, 100][seed as usize % 2])));
            }
            let odd = network.odd_vertices(network.edges().filter(|_| random.random_bool(0.5)));
            let join = TJoin::new(&network, &odd, || Ok(())).unwrap();
            let cost: Cost = join.edges.iter().map(|&edge| network.cost(edge)).sum();
            assert_eq!(network.odd_vertices(join.edges.iter().copied()), odd, "seed {seed}");
            assert_eq!(cost, join.lower_bound(), "seed {seed}");
            let loose = crate::graph::vertex_set(network.order(), [0]);
            let same = TJoin::with_boundary(&network, &odd, &loose, || Ok(())).unwrap();
            assert_eq!(network.odd_vertices(same.edges.iter().copied()), odd, "seed {seed}");
            assert_eq!(same.edges.iter().map(|&edge| network.cost(edge)).sum::<Cost>(), cost);
            assert_eq!(same.lower_bound(), cost, "seed {seed}");
            if network.size() <= 11 {
                let subset =
                    |bits: usize| network.edges().filter(move |edge| bits >> edge & 1 == 1);
                let joins = (0..1 << network.size())
                    .filter(|&bits| network.odd_vertices(subset(bits)) == odd);
                let costs =
                    joins.map(|bits| subset(bits).map(|edge| network.cost(edge)).sum::<Cost>());
                assert_eq!(Some(cost), costs.min(), "seed {seed}");
            }
        }
    }
}
