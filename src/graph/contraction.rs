//! A weighted graph whose vertices are merged into groups.

use super::{Vertex, VertexSet, vertex_set};

/// A vertex of the contracted graph.
pub(crate) type Group = usize;

/// A graph after shrinking, as separators use it. A cut between groups has the same weight as the
/// cut between their vertices.
#[derive(Clone)]
pub(crate) struct Contraction {
    /// `group_of[v]` is the group of the original vertex v.
    pub group_of: Vec<Group>,
    /// The groups are 0 to `order − 1`.
    pub order: usize,
    /// Each has its lower end, its higher end and its weight. They are sorted, and no two have the
    /// same ends.
    pub edges: Vec<(Group, Group, f64)>,
}

impl Contraction {
    /// Each vertex is a group of its own.
    pub fn new(order: usize, edges: &[(Vertex, Vertex, f64)]) -> Contraction {
        let each: Vec<Group> = (0..order).collect();
        let mut whole = Contraction { group_of: each.clone(), order, edges: edges.to_vec() };
        whole.relabel(&each);
        whole
    }

    /// Merges the groups that have equal labels, and numbers the groups anew.
    fn relabel(&mut self, labels: &[usize]) {
        let mut number = vec![None; self.order];
        self.order = 0;
        let mut merged: Vec<Group> = Vec::with_capacity(labels.len());
        for &label in labels {
            let group = *number[label].get_or_insert(self.order);
            self.order = self.order.max(group + 1);
            merged.push(group);
        }
        for group in &mut self.group_of {
            *group = merged[*group];
        }
        for (u, v, _) in &mut self.edges {
            let ends = [merged[*u], merged[*v]];
            *u = ends[0].min(ends[1]);
            *v = ends[0].max(ends[1]);
        }
        self.edges.retain(|(u, v, _)| u != v);
        self.edges.sort_by_key(|&(u, v, _)| (u, v));
        self.edges.dedup_by(|later, kept| {
            let is_parallel = (later.0, later.1) == (kept.0, kept.1);
            if is_parallel {
                kept.2 += later.2;
            }
            is_parallel
        });
    }

    /// Merges the pairs in turn, skipping those with a group that an earlier pair has used.
    /// False if there is none.
    pub fn merge_pairs(&mut self, pairs: impl IntoIterator<Item = (Group, Group)>) -> bool {
        let mut labels: Vec<usize> = (0..self.order).collect();
        let mut is_used = vec![false; self.order];
        for (u, v) in pairs {
            if !is_used[u] && !is_used[v] {
                labels[v] = u;
                is_used[u] = true;
                is_used[v] = true;
            }
        }
        let before = self.order;
        self.relabel(&labels);
        self.order < before
    }

    /// The weight of the edges at each group.
    pub fn degrees(&self) -> Vec<f64> {
        let mut degrees = vec![0.0; self.order];
        for &(u, v, weight) in &self.edges {
            degrees[u] += weight;
            degrees[v] += weight;
        }
        degrees
    }

    /// The edges at each group, as their other ends and their weights.
    pub fn adjacency(&self) -> Vec<Vec<(Group, f64)>> {
        let mut adjacent = vec![Vec::new(); self.order];
        for &(u, v, weight) in &self.edges {
            adjacent[u].push((v, weight));
            adjacent[v].push((u, weight));
        }
        adjacent
    }

    /// The vertices of the groups that `is_chosen` accepts.
    pub fn expand(&self, is_chosen: impl Fn(Group) -> bool) -> VertexSet {
        let order = self.group_of.len();
        vertex_set(order, (0..order).filter(|&vertex| is_chosen(self.group_of[vertex])))
    }
}
