//! Connectivity and cover cuts: x(δ(S)) ≥ 2 (w_in + w_out − 1).
//!
//! A tour that visits both sides of a cut crosses it twice. Each cut is a minimum cut between a
//! source, which is visited for sure, and a vertex or a cover set.

use rand::seq::SliceRandom;

use super::cut::{Cut, Presence};
use super::support::Support;
use crate::graph::{Contraction, FlowNetwork, Group, Vertex, VertexSet, complement, components};
use crate::mip::{Effort, MARGIN, TOLERANCE};
use crate::parameters::parameters;
use crate::problem::tour::Tour;
use crate::run::{Random, Scoreboard, Stopped};

parameters! {
    /// How hard a round looks for a tour's connectivity and cover cuts.
    struct Parameters ("tour_connectivity") {
        /// A round ends with this many cuts.
        enough: usize = 600, in 1..=1_000_000;
        /// With no forced vertex, it tries at least this many sources.
        fewest_sources: usize = 3, in 1..=10_000;
        /// It tries more while it has fewer cuts than this.
        few_cuts: usize = 10, in 1..=1_000_000;
        /// At the root it tries at most this many sources.
        root_sources: usize = 100, in 1..=10_000;
        /// Below the root it tries at most this many.
        node_sources: usize = 6, in 1..=10_000;
    }
}

/// What a cut may part from the source.
#[derive(Clone, Copy)]
pub(super) struct Targets {
    /// Single vertices give connectivity cuts.
    pub vertices: bool,
    /// Cover sets give cover cuts.
    pub cover_sets: bool,
}

/// Violated cuts. If some vertex is forced, the search is exact.
pub(super) fn separate(
    support: &Support,
    targets: Targets,
    effort: Effort,
    random: &mut Random,
    board: &Scoreboard<Tour>,
) -> Result<Vec<Cut>, Stopped> {
    let parameters = Parameters::get();
    let mut search = CutSearch { support, graph: support.graph.clone(), cuts: Vec::new() };
    if targets.vertices {
        search.split_components();
        search.shrink();
    }

    // Each group is represented by its vertex of greatest y.
    let graph = &search.graph;
    let mut likeliest: Vec<Option<Vertex>> = vec![None; graph.order];
    for (vertex, &group) in graph.group_of.iter().enumerate() {
        if support.visits[vertex] > likeliest[group].map_or(0.0, |v| support.visits[v]) {
            likeliest[group] = Some(vertex);
        }
    }
    let vertices = likeliest.into_iter().flatten().map(Presence::Vertex);
    let mut cover_sets = Vec::new();
    if targets.cover_sets {
        cover_sets.extend((0..support.reduced.cover_sets.len()).map(Presence::CoverSet));
        cover_sets.shuffle(random);
    }
    let mut sinks = cover_sets.clone();
    if targets.vertices {
        sinks.extend(vertices.clone());
    }

    // From a forced vertex, one source finds every cut. Without one, any source may find more.
    let mut sources = Vec::new();
    if let Some(root) = support.reduced.forced.minimum() {
        sources.push(Presence::Vertex(root));
    } else {
        sources.extend(vertices.max_by(|&a, &b| support.value(a).total_cmp(&support.value(b))));
        sources.extend(cover_sets);
    }
    let most =
        if effort == Effort::Thorough { parameters.root_sources } else { parameters.node_sources };
    let mut network = FlowNetwork::new(graph.order, graph.edges.iter().copied());
    for (tried, source) in sources.into_iter().take(most).enumerate() {
        if tried >= parameters.fewest_sources && search.cuts.len() >= parameters.few_cuts {
            break;
        }
        search.cut_from(source, &sinks, &mut network, board)?;
    }
    Ok(search.cuts)
}

/// One round's search for cuts.
struct CutSearch<'a> {
    support: &'a Support<'a>,
    /// This is the support graph, shrunk in ways that hide no violated cut.
    graph: Contraction,
    /// These violated cuts have been found.
    cuts: Vec<Cut>,
}

impl CutSearch<'_> {
    /// Tries each component of the support graph as a shore.
    fn split_components(&mut self) {
        let parts = components(self.graph.order, self.graph.edges.iter().map(|&(u, v, _)| (u, v)));
        let mut part_of = vec![0; self.graph.order];
        for (index, part) in parts.iter().enumerate() {
            for &group in part {
                part_of[group] = index;
            }
        }
        for index in (0..parts.len()).filter(|&index| parts[index].len() > 1) {
            self.consider(self.graph.expand(|group| part_of[group] == index), 0.0);
        }
    }

    /// Padberg and Rinaldi's rule: a cut between two surely visited groups that a whole edge joins
    /// can be moved off that edge without growing, as long as a third such group is left.
    fn shrink(&mut self) {
        let mut is_reported = vec![false; self.graph.group_of.len()];
        loop {
            let visits = self.support.group_visits(&self.graph);
            let is_certain = |group: Group| visits[group] >= 1.0 - TOLERANCE;
            let degrees = self.graph.degrees();
            for vertex in 0..is_reported.len() {
                let group = self.graph.group_of[vertex];
                if is_certain(group) && degrees[group] < 2.0 - MARGIN && !is_reported[vertex] {
                    let shore = self.graph.expand(|other| other == group);
                    for member in shore.ones() {
                        is_reported[member] = true;
                    }
                    self.consider(shore, degrees[group]);
                }
            }
            let spare =
                (0..self.graph.order).filter(|&group| is_certain(group)).count().saturating_sub(3);
            let is_whole = |&&(u, v, x): &&(Group, Group, f64)| {
                x >= 1.0 - TOLERANCE && is_certain(u) && is_certain(v)
            };
            let whole = self.graph.edges.iter().filter(is_whole);
            let pairs: Vec<(Group, Group)> = whole.map(|&(u, v, _)| (u, v)).take(spare).collect();
            if !self.graph.merge_pairs(pairs) {
                return;
            }
        }
    }

    /// Finds a minimum cut between the source and each sink, but for vertices that an earlier cut
    /// has parted from it.
    fn cut_from(
        &mut self,
        source: Presence,
        sinks: &[Presence],
        network: &mut FlowNetwork,
        board: &Scoreboard<Tour>,
    ) -> Result<(), Stopped> {
        network.clear_drains();
        for (group, capacity) in self.terminals(source) {
            network.add_drain(group, capacity);
        }
        let mut is_behind_cut = VertexSet::with_capacity(self.graph.order);
        for &sink in sinks {
            board.poll()?;
            let limit =
                2.0 * (self.support.value(source) + self.support.value(sink) - 1.0) - MARGIN;
            let terminals = self.terminals(sink);
            if self.cuts.len() >= Parameters::get().enough
                || (matches!(sink, Presence::Vertex(_)) && is_behind_cut[terminals[0].0])
            {
                continue;
            }
            let Some(weight) = network.min_cut(&terminals, limit) else {
                // No violated cut parts this vertex from the source, so later flows may end at it.
                if matches!(sink, Presence::Vertex(_))
                    && self.support.value(sink) >= 1.0 - TOLERANCE
                {
                    network.add_drain(terminals[0].0, f64::INFINITY);
                }
                continue;
            };
            // The smallest shore makes the sparsest row, which more than repays a slower rise.
            let groups = network.shore();
            is_behind_cut.union_with(&groups);
            let mut shore = self.graph.expand(|group| groups[group]);
            shore.extend(self.members(&sink).iter().copied());
            self.consider(shore, weight);
        }
        Ok(())
    }

    /// The vertices of which the evidence says that one is visited.
    fn members<'p>(&'p self, presence: &'p Presence) -> &'p [Vertex] {
        match presence {
            Presence::Vertex(vertex) => std::slice::from_ref(vertex),
            Presence::CoverSet(set) => &self.support.reduced.cover_sets[*set],
        }
    }

    /// Their groups, as the ends of a flow without limit.
    fn terminals(&self, presence: Presence) -> Vec<(Group, f64)> {
        let visited =
            self.members(&presence).iter().filter(|&&vertex| self.support.visits[vertex] > 0.0);
        visited.map(|&vertex| (self.graph.group_of[vertex], f64::INFINITY)).collect()
    }

    /// Keeps the cut at a shore, with the best evidence for each side, if its weight violates it.
    fn consider(&mut self, shore: VertexSet, weight: f64) {
        let support = self.support;
        if let (Some(inside), Some(outside)) =
            (support.presence(&shore), support.presence(&complement(&shore)))
            && weight < 2.0 * (support.value(inside) + support.value(outside) - 1.0) - MARGIN
        {
            self.cuts.push(Cut::connectivity(shore, [inside, outside]));
        }
    }
}
