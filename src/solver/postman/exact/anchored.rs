//! The flow network in which cuts between a cover set and an anchor set are minimum cuts.
//!
//! Edges have capacity z. Each edge of the anchor hands x of that to a drain at both of its ends,
//! and each edge of the other set to a source. A cut at S then weighs
//! z(δ(S)) + 2 x(anchor ∩ E(S)) + 2 x(set ∩ E(V∖S)).

use super::support::Support;
use crate::graph::{Edge, FlowNetwork, Group, Vertex, VertexSet, components, vertex_set};
use crate::solver::postman::reduced::SetId;

/// The support graph as a flow network, with the vertices that no violated cut parts shrunk to
/// groups.
#[derive(Clone)]
pub(super) struct Anchored<'a> {
    support: &'a Support<'a>,
    /// `group_of[v]` is the group of vertex v. Groups are numbered below the network's order.
    group_of: Vec<Group>,
    /// `members[g]` are the vertices of group g.
    members: Vec<Vec<Vertex>>,
    /// `position[e]` is where edge e stands in the flow network, if it is in the support and joins
    /// two groups.
    position: Vec<Option<usize>>,
    /// Its vertices are the groups, and its drains are the anchor's.
    flow: FlowNetwork,
    /// This cover set is on the outside of every cut.
    anchor: Option<SetId>,
}

impl<'a> Anchored<'a> {
    pub fn new(support: &'a Support<'a>) -> Self {
        let reduced = support.reduced;
        let network = &reduced.network;
        let members =
            components(network.order(), support.inseparable.ones().map(|edge| network.ends(edge)));
        let mut group_of = vec![0; network.order()];
        for (group, members) in members.iter().enumerate() {
            for &vertex in members {
                group_of[vertex] = group;
            }
        }
        let mut position = vec![None; network.size()];
        let mut links = Vec::new();
        for &edge in &support.edges {
            let (u, v) = network.ends(edge);
            if group_of[u] != group_of[v] {
                position[edge] = Some(links.len());
                links.push((group_of[u], group_of[v], support.times(edge)));
            }
        }
        Anchored {
            support,
            group_of,
            position,
            flow: FlowNetwork::new(members.len(), links),
            members,
            anchor: None,
        }
    }

    /// The cover set of a forced edge in the largest group.
    pub fn forced_anchor(&self) -> Option<SetId> {
        let forced = (0..self.support.reduced.cover_sets.len())
            .filter_map(|set| Some((set, self.forced_group(set)?)));
        forced.max_by_key(|&(_, group)| self.members[group].len()).map(|(set, _)| set)
    }

    /// The sets without repeats: forced edges of one group all give the same cuts.
    pub fn distinct(&self, sets: &[SetId]) -> Vec<SetId> {
        let mut is_seen = VertexSet::with_capacity(self.group_of.len());
        let is_new = |&set: &SetId| {
            Some(set) != self.anchor
                && self.forced_group(set).is_none_or(|group| !is_seen.put(group))
        };
        sets.iter().copied().filter(is_new).collect()
    }

    /// Makes this cover set the anchor, and forgets what was merged into the last.
    pub fn anchor_at(&mut self, anchor: SetId) {
        if let Some(old) = self.anchor.replace(anchor) {
            self.detach(old, 1.0);
        }
        self.flow.clear_drains();
        for (group, capacity) in self.detach(anchor, -1.0) {
            self.flow.add_drain(group, capacity);
        }
    }

    /// Looks only for shores of fewer groups than this, which keeps flows local.
    pub fn limit_shores(&mut self, groups: usize) {
        self.flow.horizon = groups;
    }

    /// Keeps a group on the anchor's side of all later cuts, so that their flows may end at it.
    pub fn merge_into_anchor(&mut self, group: Group) {
        self.flow.add_drain(group, f64::INFINITY);
    }

    /// The weight of the lightest cut around a group, if it is below `limit`.
    pub fn cut_around(&mut self, group: Group, limit: f64) -> Option<f64> {
        self.flow.min_cut(&[(group, f64::INFINITY)], limit)
    }

    /// The shore of the lightest cut for a cover set that holds the vertices `inside`, if it is
    /// lighter than `limit`.
    pub fn cut_for(
        &mut self,
        set: SetId,
        inside: impl Iterator<Item = usize>,
        limit: f64,
    ) -> Option<VertexSet> {
        let mut sources = self.detach(set, -1.0);
        sources.extend(inside.map(|vertex| (self.group_of[vertex], f64::INFINITY)));
        let weight = self.flow.min_cut(&sources, limit);
        self.detach(set, 1.0);
        weight.map(|_| self.support.fill(self.shore(), Some(set)))
    }

    /// The shore of the last cut.
    pub fn shore(&self) -> VertexSet {
        let members = self.flow.shore_vertices().iter().flat_map(|&group| &self.members[group]);
        vertex_set(self.group_of.len(), members.copied())
    }

    /// The groups of an edge's two ends.
    pub fn groups(&self, edge: Edge) -> [Group; 2] {
        let (u, v) = self.support.reduced.network.ends(edge);
        [self.group_of[u], self.group_of[v]]
    }

    /// The group in which the whole set lies, as that of a forced edge does, if there is one.
    fn forced_group(&self, set: SetId) -> Option<Group> {
        let edges = &self.support.reduced.cover_sets[set].edges;
        let [group, _] = self.groups(edges[0]);
        edges.iter().all(|&edge| self.groups(edge) == [group; 2]).then_some(group)
    }

    /// Takes x off the capacities of a set's edges, or with `sign` 1 gives it back. Returns how much
    /// that joins to each group.
    fn detach(&mut self, set: SetId, sign: f64) -> Vec<(Group, f64)> {
        let mut terminals = Vec::new();
        for &edge in &self.support.reduced.cover_sets[set].edges {
            let x = self.support.walked(edge);
            if x > 0.0 {
                if let Some(position) = self.position[edge] {
                    self.flow.widen(position, sign * x);
                }
                terminals.extend(self.groups(edge).map(|group| (group, x)));
            }
        }
        terminals
    }
}
