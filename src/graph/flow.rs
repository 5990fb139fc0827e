//! Minimum cuts in an undirected network, by augmenting paths.
//!
//! Separation only asks for cuts lighter than 1 or 2, which a few shortest paths settle.

use super::{Vertex, VertexSet, vertex_set};

/// A residual capacity below this counts as none.
const SATURATED: f64 = 1e-9;

type Arc = usize;

pub(crate) struct FlowNetwork {
    /// The arcs out of each vertex, with their heads. Arc `a ^ 1` is the reverse of `a`.
    out: Vec<Vec<(Arc, Vertex)>>,
    head: Vec<Vertex>,
    capacity: Vec<f64>,
    residual: Vec<f64>,
    is_sink: Vec<bool>,
    /// The search that last reached each vertex, and by which arc.
    reached: Vec<(u64, Option<Arc>)>,
    search: u64,
    queue: Vec<Vertex>,
}

impl FlowNetwork {
    pub fn new(order: usize, edges: impl IntoIterator<Item = (Vertex, Vertex, f64)>) -> Self {
        let (mut out, mut head, mut capacity) = (vec![Vec::new(); order], Vec::new(), Vec::new());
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
            is_sink: vec![false; order],
            reached: vec![(0, None); order],
            search: 0,
            queue: Vec::new(),
        }
    }

    /// The weight of a minimum cut between two sets, if it is below `limit`.
    pub fn min_cut(&mut self, sources: &[Vertex], sinks: &[Vertex], limit: f64) -> Option<f64> {
        self.residual.copy_from_slice(&self.capacity);
        sinks.iter().for_each(|&sink| self.is_sink[sink] = true);
        let overlap = sources.iter().any(|&source| self.is_sink[source]);
        let mut flow = if overlap { limit } else { 0.0 };
        while flow < limit {
            let Some(sink) = self.explore(sources, false) else { break };
            flow += self.augment(sink);
        }
        sinks.iter().for_each(|&sink| self.is_sink[sink] = false);
        (flow < limit).then_some(flow)
    }

    /// After a successful [`Self::min_cut`]: the smallest shore that holds the sources.
    pub fn source_shore(&mut self, sources: &[Vertex]) -> VertexSet {
        self.explore(sources, false);
        vertex_set(self.out.len(), self.queue.iter().copied())
    }

    /// After a successful [`Self::min_cut`]: the smallest shore that holds the sinks.
    pub fn sink_shore(&mut self, sinks: &[Vertex]) -> VertexSet {
        self.explore(sinks, true);
        vertex_set(self.out.len(), self.queue.iter().copied())
    }

    /// The cuts of a Gomory-Hu tree (by Gusfield's method) that are lighter than `limit`.
    /// Any two vertices that so light a cut separates have a minimum cut among them.
    pub fn gomory_hu_cuts(&mut self, limit: f64) -> Vec<VertexSet> {
        let order = self.out.len();
        let mut parent = vec![0; order];
        let mut is_light = vec![false; order];
        for s in 1..order {
            let t = parent[s];
            // With no light cut between them, s stays a leaf of t: as good as contracted.
            if self.min_cut(&[s], &[t], limit).is_none() {
                continue;
            }
            let shore = self.source_shore(&[s]);
            for v in shore.ones().filter(|&v| v != s && v != 0) {
                if parent[v] == t {
                    parent[v] = s;
                }
            }
            is_light[s] = true;
            if t != 0 && shore.contains(parent[t]) {
                parent[s] = parent[t];
                parent[t] = s;
                is_light.swap(s, t);
            }
        }
        let mut subtrees: Vec<Option<VertexSet>> =
            is_light.iter().map(|light| light.then(|| VertexSet::with_capacity(order))).collect();
        for vertex in 1..order {
            let mut ancestor = vertex;
            while ancestor != 0 {
                if let Some(subtree) = &mut subtrees[ancestor] {
                    subtree.insert(vertex);
                }
                ancestor = parent[ancestor];
            }
        }
        subtrees.into_iter().flatten().collect()
    }

    /// Searches the residual network breadth first, until it meets a sink.
    fn explore(&mut self, starts: &[Vertex], backwards: bool) -> Option<Vertex> {
        self.search += 1;
        self.queue.clear();
        for &start in starts {
            self.reached[start] = (self.search, None);
            self.queue.push(start);
        }
        let mut next = 0;
        while let Some(&vertex) = self.queue.get(next) {
            next += 1;
            for &(arc, head) in &self.out[vertex] {
                let is_open = self.residual[arc ^ usize::from(backwards)] > SATURATED;
                if is_open && self.reached[head].0 != self.search {
                    self.reached[head] = (self.search, Some(arc));
                    if self.is_sink[head] {
                        return Some(head);
                    }
                    self.queue.push(head);
                }
            }
        }
        None
    }

    fn augment(&mut self, sink: Vertex) -> f64 {
        let (reached, head) = (&self.reached, &self.head);
        let path = || std::iter::successors(reached[sink].1, |&arc| reached[head[arc ^ 1]].1);
        let amount = path().map(|arc| self.residual[arc]).fold(f64::INFINITY, f64::min);
        for arc in path() {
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
        for seed in 0..500 {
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
            let tree = network.gomory_hu_cuts(2.0);
            for (s, t) in (0..order).flat_map(|s| (0..s).map(move |t| (s, t))) {
                let expected = lightest(&all, s, t);
                assert_eq!(lightest(&tree, s, t), expected, "seed {seed}");
                assert_eq!(network.min_cut(&[s], &[t], 2.0), expected, "seed {seed}");
                if let Some(expected) = expected {
                    assert_eq!(weight(&network.source_shore(&[s])), expected);
                    assert_eq!(weight(&network.sink_shore(&[t])), expected);
                }
            }
        }
    }
}
