//! Minimum cuts in an undirected network, by augmenting paths.
//!
//! Separation only asks for cuts lighter than 1 or 2, which a few shortest paths settle.

use super::{Vertex, VertexSet, vertex_set};
use crate::run::Stopped;

/// A residual capacity below this counts as none.
const SATURATED: f64 = 1e-9;

/// One direction of an edge. Edge e has the arcs 2e and 2e + 1, so `a ^ 1` is the reverse of `a`.
type Arc = usize;

/// A network in which many minimum cuts are asked for. The sink is no vertex: those that are joined
/// to it are its drains. Each cut starts from the zero flow.
#[derive(Clone)]
pub(crate) struct FlowNetwork {
    /// `out[v]` has the arcs out of vertex v, with their heads.
    out: Vec<Vec<(Arc, Vertex)>>,
    /// `head[a]` is the vertex that arc a leads to.
    head: Vec<Vertex>,
    /// `capacity[a]` is the weight of arc a's edge.
    capacity: Vec<f64>,
    /// `residual[a]` is what arc a can carry beyond the present flow.
    residual: Vec<f64>,
    /// `drain[v]` is the capacity from vertex v to the sink.
    drain: Vec<f64>,
    /// `room[v]` is what the present flow leaves of that.
    room: Vec<f64>,
    /// The present flow has used these arcs, and the drains of these vertices.
    used: (Vec<Arc>, Vec<Vertex>),
    /// If v is a source, `supply[v]` is what it has left to give.
    supply: Vec<f64>,
    /// `reached[v]` has the number of the search that last reached vertex v, and the arc by which
    /// it did. A source has no arc.
    reached: Vec<(u64, Option<Arc>)>,
    /// This is the number of the latest search.
    search: u64,
    /// That search has reached these vertices, in this order.
    queue: Vec<Vertex>,
    /// A search that has seen this many vertices ends there, as if at a drain. Then only cuts with smaller
    /// shores are found, and their weights may be overstated. At first there is no such limit.
    pub horizon: usize,
}

impl FlowNetwork {
    /// A network without drains, from edges with their weights.
    pub fn new(order: usize, edges: impl IntoIterator<Item = (Vertex, Vertex, f64)>) -> Self {
        let mut out = vec![Vec::new(); order];
        let mut head = Vec::new();
        let mut capacity = Vec::new();
        for (u, v, weight) in edges {
            for (from, to) in [(u, v), (v, u)] {
                out[from].push((head.len(), to));
                head.push(to);
                capacity.push(weight);
            }
        }
        FlowNetwork {
            out,
            head,
            residual: capacity.clone(),
            capacity,
            drain: vec![0.0; order],
            room: vec![0.0; order],
            used: Default::default(),
            supply: vec![0.0; order],
            reached: vec![(0, None); order],
            search: 0,
            queue: Vec::new(),
            horizon: usize::MAX,
        }
    }

    /// Adds to the capacity of an edge, by its position in the list.
    pub fn widen(&mut self, edge: usize, amount: f64) {
        for arc in [2 * edge, 2 * edge + 1] {
            self.capacity[arc] += amount;
            self.residual[arc] = self.capacity[arc];
        }
    }

    /// Joins a vertex to the sink with this capacity, which may be infinite.
    pub fn add_drain(&mut self, vertex: Vertex, capacity: f64) {
        self.drain[vertex] += capacity;
        self.room[vertex] = self.drain[vertex];
    }

    pub fn clear_drains(&mut self) {
        self.drain.fill(0.0);
        self.room.fill(0.0);
    }

    /// The weight of a minimum cut between the sources, each with its supply, and the drains, if
    /// that is below `limit`. The search starts at the sources, so make them the smaller side.
    pub fn min_cut(&mut self, sources: &[(Vertex, f64)], limit: f64) -> Option<f64> {
        self.min_cut_to(sources, |_| false, limit)
    }

    /// The same, where each vertex that `is_sink` is also a drain without a limit.
    fn min_cut_to(
        &mut self,
        sources: &[(Vertex, f64)],
        is_sink: impl Fn(Vertex) -> bool,
        limit: f64,
    ) -> Option<f64> {
        for arc in self.used.0.drain(..) {
            self.residual[arc] = self.capacity[arc];
            self.residual[arc ^ 1] = self.capacity[arc ^ 1];
        }
        for vertex in self.used.1.drain(..) {
            self.room[vertex] = self.drain[vertex];
        }
        // A source may be listed twice, and its supplies then add up.
        for &(source, _) in sources {
            self.supply[source] = 0.0;
        }
        for &(source, amount) in sources {
            self.supply[source] += amount;
        }
        let mut flow = 0.0;
        while flow < limit {
            let Some(sink) = self.explore(sources, &is_sink) else { return Some(flow) };
            let is_unlimited = is_sink(sink) || self.room[sink] <= SATURATED;
            let room = if is_unlimited { limit } else { limit.min(self.room[sink]) };
            flow += self.augment(sink, room);
        }
        None
    }

    /// After a cut was found: its smallest shore on the side of the sources.
    pub fn shore(&self) -> VertexSet {
        vertex_set(self.out.len(), self.queue.iter().copied())
    }

    /// The vertices of that shore, in no order.
    pub fn shore_vertices(&self) -> &[Vertex] {
        &self.queue
    }

    /// The cuts of a Gomory-Hu tree (by Gusfield's method) that are lighter than `limit`.
    /// Any two vertices that so light a cut separates have a minimum cut among them.
    pub fn gomory_hu_cuts(
        &mut self,
        limit: f64,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Vec<VertexSet>, Stopped> {
        let order = self.out.len();
        let degree =
            |vertex: Vertex| self.out[vertex].iter().map(|exit| self.capacity[exit.0]).sum::<f64>();
        let degrees = Vec::from_iter((0..order).map(|vertex| degree(vertex).min(limit)));
        let mut by_degree = Vec::from_iter(0..order);
        by_degree.sort_by(|&a, &b| degrees[b].total_cmp(&degrees[a]));
        let Some((&root, others)) = by_degree.split_first() else { return Ok(Vec::new()) };
        // Once v has had its turn, `weights[v]` is its connectivity to its parent, up to the limit.
        let mut parent = vec![root; order];
        let mut weights = vec![-1.0; order];
        for &s in others {
            poll()?;
            let t = parent[s];
            // A vertex that is as well connected to t as s could be lies with t in some minimum cut. The
            // flow may end there, and so stays near s.
            let is_sink =
                |v: Vertex| v == t || (parent[v] == t && weights[v] >= degrees[s] - SATURATED);
            // With no light cut between them, s stays a leaf of t: as good as contracted.
            let Some(weight) = self.min_cut_to(&[(s, f64::INFINITY)], is_sink, limit) else {
                weights[s] = limit;
                continue;
            };
            weights[s] = weight;
            for &v in self.queue.iter().filter(|&&v| v != s && v != root) {
                if parent[v] == t {
                    parent[v] = s;
                }
            }
            if t != root && self.reached[parent[t]].0 == self.search {
                parent[s] = parent[t];
                parent[t] = s;
                weights.swap(s, t);
            }
        }
        // The cut of a tree edge has the subtree below it as a shore.
        let is_light = |vertex: Vertex| vertex != root && weights[vertex] < limit;
        let mut subtrees = Vec::from_iter(
            (0..order).map(|v| is_light(v).then(|| VertexSet::with_capacity(order))),
        );
        for &vertex in others {
            let mut ancestor = vertex;
            while ancestor != root {
                if let Some(subtree) = &mut subtrees[ancestor] {
                    subtree.insert(vertex);
                }
                ancestor = parent[ancestor];
            }
        }
        Ok(subtrees.into_iter().flatten().collect())
    }

    /// Searches the residual network breadth first, until it meets a drain with room.
    fn explore(
        &mut self,
        sources: &[(Vertex, f64)],
        is_sink: impl Fn(Vertex) -> bool,
    ) -> Option<Vertex> {
        self.search += 1;
        self.queue.clear();
        for &(source, _) in sources.iter().filter(|source| self.supply[source.0] > SATURATED) {
            self.reached[source] = (self.search, None);
            self.queue.push(source);
        }
        let mut next = 0;
        while let Some(&vertex) = self.queue.get(next) {
            if self.room[vertex] > SATURATED || is_sink(vertex) || next == self.horizon {
                return Some(vertex);
            }
            next += 1;
            for &(arc, head) in &self.out[vertex] {
                if self.residual[arc] > SATURATED && self.reached[head].0 != self.search {
                    self.reached[head] = (self.search, Some(arc));
                    self.queue.push(head);
                }
            }
        }
        None
    }

    /// Sends up to `most` along the path by which the last search reached `sink`, and says how
    /// much.
    fn augment(&mut self, sink: Vertex, most: f64) -> f64 {
        let FlowNetwork { reached, head, .. } = self;
        let path = || std::iter::successors(reached[sink].1, |&arc| reached[head[arc ^ 1]].1);
        let mut source = sink;
        let mut amount = most;
        for arc in path() {
            source = head[arc ^ 1];
            amount = amount.min(self.residual[arc]);
        }
        amount = amount.min(self.supply[source]);
        self.supply[source] -= amount;
        self.room[sink] -= amount;
        self.used.1.push(sink);
        for arc in path() {
            self.used.0.push(arc);
            self.residual[arc] -= amount;
            self.residual[arc ^ 1] += amount;
        }
        amount
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn cuts_and_gomory_hu_trees_match_enumeration() {
        for seed in 0..3000 {
            let mut random = crate::run::random(seed, 0);
            let order = random.random_range(2..8);
            let edges: Vec<(Vertex, Vertex, f64)> = (0..random.random_range(0..16))
                .map(|_| {
                    let [u, v] = [(); 2].map(|()| random.random_range(0..order));
                    (u, v, f64::from(random.random_range(0..5)) / 4.0)
                })
                .collect();
            let weight = |shore: &VertexSet| -> f64 {
                edges.iter().filter(|e| shore[e.0] != shore[e.1]).map(|e| e.2).sum()
            };
            let lightest = |shores: &[VertexSet], s: Vertex, t: Vertex| {
                let separating = shores.iter().filter(|shore| shore[s] != shore[t]);
                separating.map(weight).reduce(f64::min).filter(|&weight| weight < 2.0)
            };
            let all: Vec<VertexSet> = (0..1 << order)
                .map(|bits| vertex_set(order, (0..order).filter(|v| bits >> v & 1 == 1)))
                .collect();
            let mut network = FlowNetwork::new(order, edges.iter().copied());
            let tree = network.gomory_hu_cuts(2.0, || Ok(())).unwrap();
            for (s, t) in (0..order).flat_map(|s| (0..s).map(move |t| (s, t))) {
                let expected = lightest(&all, s, t);
                assert_eq!(lightest(&tree, s, t), expected, "seed {seed}");
                assert_eq!(
                    network.min_cut_to(&[(s, f64::INFINITY)], |v| v == t, 2.0),
                    expected,
                    "seed {seed}"
                );
                if let Some(expected) = expected {
                    assert_eq!(weight(&network.shore()), expected);
                }
            }
        }
    }
}
