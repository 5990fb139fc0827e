//! Light cuts with an odd number of chosen edges: the core of blossom and parity separation.
//!
//! The method is Letchford, Reinelt and Theis's. A lightest one lies on the Gomory-Hu tree of the
//! edges' cheaper weights, with at most one edge switched to its dearer weight.

use super::{FlowNetwork, Vertex, VertexSet, components, smaller_shore, vertex_set};
use crate::run::Stopped;

/// An edge that is no heavier than this joins nothing.
const WEIGHTLESS: f64 = 1e-7;

/// An edge that adds `plain` to a cut's weight, or `chosen` if it is one of the odd set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ParityEdge {
    pub ends: (Vertex, Vertex),
    pub plain: f64,
    pub chosen: f64,
}

impl ParityEdge {
    /// The cheaper of its two weights.
    fn weight(&self) -> f64 {
        self.plain.min(self.chosen).max(0.0)
    }

    /// What taking the dearer one adds.
    fn switch_cost(&self) -> f64 {
        (self.plain - self.chosen).abs()
    }
}

/// A cut, with an odd number of its edges.
pub(crate) struct OddCut {
    pub shore: VertexSet,
    /// These are the positions of the chosen edges in the edge list.
    pub chosen: Vec<usize>,
}

/// Finds odd cuts that are lighter than a limit.
pub(crate) struct OddCuts {
    edges: Vec<ParityEdge>,
    /// `incident[v]` has the positions of the edges at vertex v, without loops.
    incident: Vec<Vec<usize>>,
    /// Only lighter cuts are reported.
    limit: f64,
}

impl OddCuts {
    pub fn new(order: usize, edges: Vec<ParityEdge>, limit: f64) -> OddCuts {
        let mut incident = vec![Vec::new(); order];
        for (index, &ParityEdge { ends: (u, v), .. }) in edges.iter().enumerate() {
            if u != v {
                incident[u].push(index);
                incident[v].push(index);
            }
        }
        OddCuts { edges, incident, limit }
    }

    /// The cuts around single vertices.
    pub fn at_vertices(&self) -> impl Iterator<Item = OddCut> {
        self.incident.iter().enumerate().filter_map(|(vertex, star)| {
            let chosen = choose_odd(&self.edges, star, self.limit)?;
            Some(OddCut { shore: vertex_set(self.incident.len(), [vertex]), chosen })
        })
    }

    /// Odd cuts below the limit. If there is any, a lightest is among them.
    pub fn on_cut_trees(
        &self,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Vec<OddCut>, Stopped> {
        let order = self.incident.len();
        let edges = &self.edges;
        let is_weighty = |edge: &&ParityEdge| edge.weight() > WEIGHTLESS;
        // `local[v]` is the number of vertex v within its component.
        let mut local = vec![0; order];
        let mut cuts = Vec::new();
        // Weightless edges split the graph, and small trees are much cheaper than one large one.
        for component in components(order, edges.iter().filter(is_weighty).map(|edge| edge.ends)) {
            let whole = vertex_set(order, component.iter().copied());
            let border = self.crossing(&component, &whole);
            cuts.extend(
                choose_odd(edges, &border, self.limit)
                    .map(|chosen| OddCut { shore: whole.clone(), chosen }),
            );
            if component.len() == 1 {
                continue;
            }
            for (index, &vertex) in component.iter().enumerate() {
                local[vertex] = index;
            }
            let mut inner = Vec::new();
            for &vertex in &component {
                for edge in self.incident[vertex].iter().map(|&index| &edges[index]) {
                    if edge.ends.0 == vertex && is_weighty(&edge) {
                        inner.push((local[vertex], local[edge.ends.1], edge.weight()));
                    }
                }
            }
            let mut network = FlowNetwork::new(component.len(), inner);
            for part in network.gomory_hu_cuts(self.limit, &poll)? {
                poll()?;
                let members = Vec::from_iter(smaller_shore(part).ones().map(|v| component[v]));
                let shore = vertex_set(order, members.iter().copied());
                let crossing = self.crossing(&members, &shore);
                // The rest of the component has the edges to this shore, and the rest of the border.
                let has = |set: &VertexSet, edge: usize| {
                    [edges[edge].ends.0, edges[edge].ends.1].map(|end| set[end])
                };
                let inner = crossing.iter().filter(|&&edge| has(&whole, edge) == [true; 2]);
                let outer = border.iter().filter(|&&edge| has(&shore, edge) == [false; 2]);
                let of_rest =
                    choose_odd(edges, &Vec::from_iter(inner.chain(outer).copied()), self.limit);
                cuts.extend(of_rest.map(|chosen| OddCut { shore: &whole ^ &shore, chosen }));
                cuts.extend(
                    choose_odd(edges, &crossing, self.limit).map(|chosen| OddCut { shore, chosen }),
                );
            }
        }
        Ok(cuts)
    }

    /// Odd cuts below the limit, found quickly: those around the groups that form as edges are contracted,
    /// the heaviest first. No group has more than `largest` vertices.
    pub fn by_contraction(&self, largest: usize) -> Vec<OddCut> {
        let order = self.incident.len();
        let mut heavy = Vec::from_iter(self.edges.iter().filter(|edge| edge.weight() > WEIGHTLESS));
        heavy.sort_by(|a, b| b.weight().total_cmp(&a.weight()));
        let mut group_of = Vec::from_iter(0..order);
        let mut members = Vec::from_iter((0..order).map(|vertex| vec![vertex]));
        let mut cuts = Vec::new();
        for edge in heavy {
            let (kept, merged) = (group_of[edge.ends.0], group_of[edge.ends.1]);
            if kept == merged || members[kept].len() + members[merged].len() > largest {
                continue;
            }
            for vertex in std::mem::take(&mut members[merged]) {
                group_of[vertex] = kept;
                members[kept].push(vertex);
            }
            let crosses =
                |&e: &usize| group_of[self.edges[e].ends.0] != group_of[self.edges[e].ends.1];
            let crossing = Vec::from_iter(
                members[kept].iter().flat_map(|&v| &self.incident[v]).copied().filter(crosses),
            );
            let cut =
                |chosen| OddCut { shore: vertex_set(order, members[kept].iter().copied()), chosen };
            cuts.extend(choose_odd(&self.edges, &crossing, self.limit).map(cut));
        }
        cuts
    }

    /// The edges that leave a shore with these members.
    fn crossing(&self, members: &[Vertex], shore: &VertexSet) -> Vec<usize> {
        let crosses = |&e: &usize| shore[self.edges[e].ends.0] != shore[self.edges[e].ends.1];
        members.iter().flat_map(|&v| &self.incident[v]).copied().filter(crosses).collect()
    }
}

/// The best odd subset of a cut's edges, if it makes the cut lighter than `limit`.
fn choose_odd(edges: &[ParityEdge], crossing: &[usize], limit: f64) -> Option<Vec<usize>> {
    let mut weight: f64 = crossing.iter().map(|&e| edges[e].weight()).sum();
    let mut chosen: Vec<usize> =
        crossing.iter().copied().filter(|&e| edges[e].chosen < edges[e].plain).collect();
    if chosen.len().is_multiple_of(2) {
        let by_cost =
            |&a: &usize, &b: &usize| edges[a].switch_cost().total_cmp(&edges[b].switch_cost());
        let switched = crossing.iter().copied().min_by(by_cost)?;
        weight += edges[switched].switch_cost();
        if chosen.contains(&switched) {
            chosen.retain(|&edge| edge != switched);
        } else {
            chosen.push(switched);
        }
    }
    (weight < limit).then_some(chosen)
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn a_lightest_odd_cut_is_found() {
        let mut found = 0;
        for seed in 0..1000 {
            let mut random = crate::run::random(seed, 0);
            let order = random.random_range(2..7);
            let edges: Vec<ParityEdge> = (0..random.random_range(1..10))
                .map(|_| {
                    let [u, v] = [(); 2].map(|()| random.random_range(0..order));
                    let plain = f64::from(random.random_range(0..=8)) / 8.0;
                    ParityEdge { ends: (u, v), plain, chosen: 1.0 - plain }
                })
                .collect();
            let weight = |shore: &VertexSet, chosen: &[usize]| {
                let crosses = |&e: &usize| shore[edges[e].ends.0] != shore[edges[e].ends.1];
                let price = |e| if chosen.contains(&e) { edges[e].chosen } else { edges[e].plain };
                (chosen.len() % 2 == 1 && chosen.iter().all(crosses))
                    .then(|| (0..edges.len()).filter(crosses).map(price).sum::<f64>())
            };
            let subsets = |size: usize| {
                (0..1 << size).map(move |bits| (0..size).filter(|i| bits >> i & 1 == 1).collect())
            };
            let expected = subsets(order)
                .map(|shore: Vec<usize>| vertex_set(order, shore))
                .flat_map(|shore| subsets(edges.len()).filter_map(move |f| weight(&shore, &f)))
                .reduce(f64::min)
                .filter(|&lightest| lightest < 1.0);
            let cuts = OddCuts::new(order, edges.clone(), 1.0).on_cut_trees(|| Ok(())).unwrap();
            let weights = cuts.iter().map(|cut| weight(&cut.shore, &cut.chosen).unwrap());
            assert_eq!(weights.reduce(f64::min), expected, "seed {seed}");
            found += usize::from(expected.is_some());
        }
        assert!(found > 300);
    }
}
