//! Closed walks that take no edge three times. The column `[e, 0]` is o_e, which says whether e is
//! walked once, and `[e, 1]` is t_e, for twice. A forced edge has o = 1 − t, and only t.

use super::boundary;
use crate::graph::{Edge, EdgeSet, Gadget, Network, VertexSet, vertex_set};
use crate::problem::postman::Instance;
use crate::proof::program::{
    Column, Program, Range, Row, Sparse, no_such_row, sparse_credits, sparse_row,
};
use crate::proof::{Checked, index, members, require};

/// The program of a postman's walk. `formulations/postman.md` says why its rows hold.
pub(super) struct Walks {
    /// If there is a depot, its last edge is one that closes an open walk, or else a loop there.
    network: Network,
    /// A walk takes an edge of each: one for each listed target, and then that last edge alone.
    sets: Vec<Vec<Edge>>,
    /// Each of these edges is a set by itself.
    forced: EdgeSet,
    /// The edges of the first set have a column o, and those of the second a column t.
    exists: [EdgeSet; 2],
    /// It divides the cost of every closed walk.
    divisor: i128,
}

/// A row in the making, on o and t.
struct RowBuilder<'a> {
    walks: &'a Walks,
    terms: Sparse,
    side: i128,
}

impl Walks {
    /// Keeps the cover sets of the `targets`.
    pub fn new(instance: &Instance, targets: &[i128]) -> Checked<Walks> {
        let mut network = instance.network().clone();
        let mut coverage = instance.coverage();
        let mut coverers = vec![Vec::new(); instance.targets.len()];
        let mut entries = 0;
        // A walk stays in a component from which every target can be covered.
        let labels = network.component_labels(network.edges());
        let component = |edge: Edge| labels[network.ends(edge).0];
        let mut edges: Vec<Edge> = network.edges().collect();
        edges.sort_by_key(|&edge| component(edge));
        let mut usable = EdgeSet::with_capacity(network.size() + 1);
        for part in edges.chunk_by(|&a, &b| component(a) == component(b)) {
            if instance.depot.is_some_and(|depot| labels[depot] != component(part[0])) {
                continue;
            }
            let mut pairs = Vec::new();
            for &edge in part {
                for target in coverage.of(edge) {
                    pairs.push((target as u32, edge as u32));
                }
                Instance::check_entries(entries + pairs.len())
                    .map_err(|error| format!("{error:#}"))?;
            }
            let covered = vertex_set(coverers.len(), pairs.iter().map(|pair| pair.0 as usize));
            if covered.is_superset(&instance.targets) {
                usable.extend(part.iter().copied());
                entries += pairs.len();
                for (target, edge) in pairs {
                    coverers[target as usize].push(edge as Edge);
                }
            }
        }
        let count = coverers.len();
        let mut sets = Vec::new();
        for &target in targets {
            let set = std::mem::take(&mut coverers[index(target, count)?]);
            require(!set.is_empty(), "it lists something twice, or that needs no cover")?;
            sets.push(set);
        }
        if let Some(start) = instance.depot {
            let end = instance.end.unwrap_or(start);
            let closing = network.add_edge(start, end, instance.way_home().0);
            sets.push(vec![closing]);
            usable.insert(closing);
        }
        let forced =
            vertex_set(network.size(), sets.iter().filter(|set| set.len() == 1).map(|set| set[0]));
        // Going along an edge and back is of use only if that meets a set, or connects something.
        let listed = vertex_set(network.size(), sets.iter().flatten().copied());
        let pieces = network.component_labels(forced.ones());
        let may_double = |&edge: &Edge| {
            let (u, v) = network.ends(edge);
            u != v && (listed[edge] || pieces[u] != pieces[v])
        };
        let once = vertex_set(network.size(), usable.ones().filter(|&edge| !forced[edge]));
        let twice = vertex_set(network.size(), usable.ones().filter(may_double));
        let divisor = network.closed_walk_divisor().0.into();
        Ok(Walks { network, sets, forced, exists: [once, twice], divisor })
    }

    /// The set of vertices that a list names.
    fn vertices(&self, list: &[i128]) -> Checked<VertexSet> {
        Ok(vertex_set(self.network.order(), members(list, self.network.order())?))
    }

    /// Whether the edge has an end in a part.
    fn touches(&self, edge: Edge, part: impl Fn(usize) -> bool) -> bool {
        part(self.network.ends(edge).0) || part(self.network.ends(edge).1)
    }
}

impl RowBuilder<'_> {
    /// Adds `once` × o + `twice` × t.
    fn add(&mut self, edge: Edge, [mut once, mut twice]: [i32; 2]) -> Checked<()> {
        if self.walks.forced[edge] {
            // Put 1 − t for o.
            self.side -= i128::from(once);
            twice -= once;
            once = 0;
        }
        let terms = [(2 * edge as u32, once), (2 * edge as u32 + 1, twice)];
        self.terms.extend(terms.into_iter().filter(|term| term.1 != 0));
        require(self.terms.len() < 1 << 25, "the row is too long")
    }

    /// Adds 2 (o + t) for the edges of a cover set that do not touch a part. If that is 0, the walk
    /// touches the part.
    fn add_away(&mut self, set: i128, part: impl Fn(usize) -> bool) -> Checked<()> {
        let walks = self.walks;
        for &edge in &walks.sets[index(set, walks.sets.len())?] {
            if !walks.touches(edge, &part) {
                self.add(edge, [2, 2])?;
            }
        }
        Ok(())
    }

    /// z(δ(S)) ≥ 2 (w_in + w_out − 1). An edge that serves as evidence has to touch its side.
    fn connectivity(&mut self, shore: &VertexSet, evidence: [i128; 2]) -> Checked<()> {
        let walks = self.walks;
        for (edge, _) in boundary(&walks.network, shore) {
            self.add(edge, [1, 2])?;
        }
        self.side -= 2;
        for (number, is_inside) in evidence.into_iter().zip([true, false]) {
            let part = |vertex: usize| shore[vertex] == is_inside;
            if number < 0 {
                self.side += 2;
                self.add_away(!number, part)?;
            } else {
                let edge = index(number, walks.network.size())?;
                require(walks.touches(edge, part), "its evidence lies on the wrong side")?;
                self.add(edge, [-2, -2])?;
            }
        }
        Ok(())
    }

    /// Σ s_d + o(D ∖ F) + Σ_F (1 − o) ≥ 1: no term is negative, and their sum is odd.
    ///
    /// That needs each domino's halves to be disjoint, F to be a set within D, and F and the
    /// dominoes together to be an odd number.
    fn parity(&mut self, shore: &VertexSet, odd: &[i128], dominoes: &[Vec<i128>]) -> Checked<()> {
        let network = &self.walks.network;
        let mut counted = vertex_set(network.size(), boundary(network, shore).map(|exit| exit.0));
        for domino in dominoes.chunks(3) {
            let [sets, a, b] = domino else { return no_such_row() };
            let a = self.walks.vertices(a)?;
            let b = self.walks.vertices(b)?;
            require(sets.len() == 3, "a domino does not have three cover sets")?;
            require(a.is_disjoint(&b), "a domino's halves overlap")?;
            for (edge, other) in boundary(network, &a) {
                if b[other] {
                    counted.toggle(edge);
                }
                self.add(edge, [1, 2])?;
            }
            for (edge, other) in boundary(network, &b) {
                if !a[other] {
                    self.add(edge, [1, 2])?;
                }
            }
            self.add_away(sets[0], |v| a[v])?;
            self.add_away(sets[1], |v| b[v])?;
            self.add_away(sets[2], |v| !a[v] && !b[v])?;
            self.side += 3;
        }
        require((odd.len() + dominoes.len() / 3) % 2 == 1, "its parity is even")?;
        for edge in members(odd, network.size())? {
            require(counted[edge], "an odd edge is not among those that it counts")?;
            self.add(edge, [-2, 0])?;
        }
        self.side += 1 - odd.len() as i128;
        for edge in counted.ones() {
            self.add(edge, [1, 0])?;
        }
        Ok(())
    }
}

impl Program for Walks {
    type Terms = Sparse;

    fn columns(&self) -> impl Iterator<Item = Column> {
        (0..2).flat_map(|k| self.exists[k as usize].ones().map(move |edge| [edge as u32, k]))
    }

    fn range(&self, [edge, k]: Column) -> Range {
        [0, self.exists.get(k as usize).is_some_and(|edges| edges.contains(edge as Edge)).into()]
    }

    fn cost(&self, [edge, k]: Column) -> i64 {
        self.network.cost(edge as Edge).0 * if k == 1 && !self.forced[edge as Edge] { 2 } else { 1 }
    }

    fn constant(&self) -> i128 {
        self.forced.ones().map(|edge| i128::from(self.network.cost(edge).0)).sum()
    }

    fn divisor(&self) -> i128 {
        self.divisor
    }

    fn row(&self, witness: &[Vec<i128>]) -> Checked<Row<Sparse>> {
        let mut row = RowBuilder { walks: self, terms: Vec::new(), side: 0 };
        let Some((head, rest)) = witness.split_first() else { return no_such_row() };
        match (&head[..], rest) {
            (&[0, set], []) => {
                row.side = 1;
                for &edge in &self.sets[index(set, self.sets.len())?] {
                    row.add(edge, [1, 1])?;
                }
            }
            (&[1, inside, outside], [shore]) => {
                row.connectivity(&self.vertices(shore)?, [inside, outside])?
            }
            (&[2], [shore, odd, dominoes @ ..]) => {
                row.parity(&self.vertices(shore)?, odd, dominoes)?
            }
            _ => return no_such_row(),
        }
        Ok(sparse_row(row.terms, row.side, false))
    }

    fn credits<'a>(&'a self, rows: Vec<(&'a Sparse, i128)>) -> impl Fn(Column, i128) -> i128 {
        sparse_credits(self.network.size(), &rows)
    }

    /// Beside the forced edges, a walk has a set of edges that makes their degrees even.
    fn join(&self, parents: &[i128], duals: &[i128]) -> Checked<i128> {
        let mut odd = VertexSet::with_capacity(self.network.order());
        for end in self.network.all_ends(self.forced.ones()) {
            odd.toggle(end);
        }
        let least = Gadget::new(&self.network, &odd).least_cost(parents, duals);
        Ok(self.constant() + least.ok_or("its duals are not feasible")?)
    }
}
