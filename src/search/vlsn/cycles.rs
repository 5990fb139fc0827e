//! Finds improving cycles by label correcting (Ahuja, Orlin and Sharma).
//!
//! A negative cycle has a node from which all its partial sums are negative, so only such paths are
//! followed. Each node keeps one label, which makes the search fast and inexact.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::improvement::ImprovementGraph;
use super::{Model, MoveGraph, Score, Term, Variables};
use crate::run::Stopped;

/// Improves a model by cycles of moves from a move graph `G`.
///
/// The moves of a cycle are independent: no two write the same variable. They are also
/// compositional: none writes a variable that another reads. So their deltas add up.
pub struct CycleSearch<V, C, O, G> {
    model: Model<V, C, O>,
    graph: G,
    /// It is `graph` with weights, and catches up with the model before each search.
    pub(super) improvements: ImprovementGraph,
    labels: Labels,
    /// The last search started at this node, and the next starts after it.
    next_start: usize,
    /// Only the edges that a change concerns are weighed again.
    is_incremental: bool,
}

impl<V: Variables, C: Term<V>, O: Term<V>, G: MoveGraph<V>> CycleSearch<V, C, O, G> {
    /// A search that has not yet changed the model.
    pub fn new(model: Model<V, C, O>, graph: G) -> Self {
        let labels = Labels { is_compositional: true, ..Labels::default() };
        let improvements = ImprovementGraph::default();
        CycleSearch { model, graph, improvements, labels, next_start: 0, is_incremental: true }
    }

    /// With `false`, moves need only be independent. A cycle may then do less than its deltas
    /// promise, and is taken back if it does not improve.
    #[must_use]
    pub fn compositional(mut self, is_compositional: bool) -> Self {
        self.labels.is_compositional = is_compositional;
        self
    }

    /// With `false`, the improvement graph is built anew after each cycle. That is for measuring.
    #[must_use]
    pub fn incremental(self, is_incremental: bool) -> Self {
        CycleSearch { is_incremental, ..self }
    }

    /// The model, as the search has left it.
    pub fn model(&self) -> &Model<V, C, O> {
        &self.model
    }

    /// For changes between searches.
    pub fn model_mut(&mut self) -> &mut Model<V, C, O> {
        &mut self.model
    }

    /// Applies an improving cycle, if it finds one, and gives the change in the score.
    pub fn improve(&mut self) -> Option<Score> {
        self.improve_until(|| Ok(())).unwrap_or_default()
    }

    /// Improves until it finds no more cycles, and says how many it applied.
    pub fn descend(&mut self) -> usize {
        std::iter::from_fn(|| self.improve()).count()
    }

    /// How many edges have been weighed so far, and how many scanned.
    pub(crate) fn effort(&self) -> (u64, u64) {
        (self.improvements.edges_weighed, self.labels.edges_scanned)
    }

    pub(crate) fn nodes(&self) -> usize {
        self.graph.nodes()
    }

    /// As [`Self::improve`], under a clock.
    pub(crate) fn improve_until(
        &mut self,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Option<Score>, Stopped> {
        if !self.is_incremental {
            self.model.changed.insert_range(..);
        }
        self.improvements.update(&mut self.model, &mut self.graph, &poll)?;
        for _ in 0..self.graph.nodes() {
            poll()?;
            self.next_start = (self.next_start + 1) % self.graph.nodes();
            let before = self.model.score();
            if self.labels.search(&self.improvements, self.next_start) && self.apply_cycle() {
                return Ok(Some(self.model.score() - before));
            }
        }
        Ok(None)
    }

    /// Applies the cycle that the labels found. False if it did not improve, and is undone.
    fn apply_cycle(&mut self) -> bool {
        let model = &mut self.model;
        let cycle = &self.labels.cycle;
        let mut steps = Vec::with_capacity(cycle.len());
        for (&from, &to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            // The graph keeps only an edge's weight, so look for the move that has it.
            let weight = self.improvements.row(from)[to];
            let mut chosen = None;
            self.graph.moves(model.variables(), from, to, |step| {
                if chosen.is_none() && model.delta(step) == weight {
                    chosen = Some(step);
                }
            });
            steps.push((chosen.expect("a term's delta depends only on its inputs"), weight));
        }
        let before = (!self.labels.is_compositional)
            .then(|| (model.variables().clone(), model.score(), model.changed.clone()));
        for (step, weight) in steps {
            model.apply_known(step, weight);
        }
        let Some((variables, score, changed)) = before else { return true };
        model.rescore();
        let is_better = model.score() < score;
        if !is_better {
            model.assign(variables);
            model.changed = changed;
        }
        is_better
    }
}

/// A path from the start.
#[derive(Clone, Copy)]
struct Label {
    /// The path ends here.
    node: usize,
    /// It extends the label at this index. Only the start's has none.
    parent: Option<usize>,
    /// This is the sum of its edges.
    weight: Score,
}

/// The labels of one search for a cycle. Their memory serves the next search too.
#[derive(Default)]
struct Labels {
    /// The moves of a path have to be compositional, and not only independent.
    is_compositional: bool,
    /// A label comes after its parent.
    all: Vec<Label>,
    /// `best[n]` is the weight of node n's best label, or 0 if it has none.
    best: Vec<Score>,
    /// These labels have yet to be extended.
    queue: VecDeque<usize>,
    /// The moves into the nodes of the gathered path write these variables.
    outputs: FixedBitSet,
    /// They read these.
    inputs: FixedBitSet,
    /// These are the nodes of the cycle that was found, in order.
    cycle: Vec<usize>,
    /// All searches together have looked at this many edges.
    edges_scanned: u64,
}

impl Labels {
    /// Looks for the best cycle through `start`, and says whether it found one that improves.
    fn search(&mut self, graph: &ImprovementGraph, start: usize) -> bool {
        self.all.clear();
        self.all.push(Label { node: start, parent: None, weight: Score::ZERO });
        self.best.clear();
        self.best.resize(graph.outputs.len(), Score::ZERO);
        self.queue.push_back(0);
        // The weight of the best cycle, and the label that closes it.
        let mut closing = (Score::ZERO, None);
        while let Some(index) = self.queue.pop_front() {
            let Label { node, weight, .. } = self.all[index];
            if weight != self.best[node] {
                continue;
            }
            let row = graph.row(node);
            closing = closing.min((weight + row[start], Some(index)));
            self.edges_scanned += row.len() as u64;
            self.gather(graph, index);
            for (to, &edge) in row.iter().enumerate() {
                if weight + edge < self.best[to] && self.admits(graph, to) {
                    self.best[to] = weight + edge;
                    self.queue.push_back(self.all.len());
                    self.all.push(Label { node: to, parent: Some(index), weight: weight + edge });
                }
            }
        }
        self.cycle.clear();
        self.cycle.extend(path(&self.all, closing.1));
        self.cycle.reverse();
        closing.1.is_some()
    }

    /// Collects what the moves of a label's path write and read.
    fn gather(&mut self, graph: &ImprovementGraph, label: usize) {
        for set in [&mut self.outputs, &mut self.inputs] {
            set.grow(graph.inputs[0].len());
            set.clear();
        }
        for node in path(&self.all, Some(label)) {
            self.outputs.extend(graph.outputs[node]);
            self.inputs.union_with(&graph.inputs[node]);
        }
    }

    /// Whether a move into the node can join those of the gathered path.
    #[inline]
    fn admits(&self, graph: &ImprovementGraph, node: usize) -> bool {
        let Some(output) = graph.outputs[node] else { return false };
        if self.is_compositional {
            !self.inputs[output] && graph.inputs[node].is_disjoint(&self.outputs)
        } else {
            !self.outputs[output]
        }
    }
}

/// The nodes from a label back to the start.
fn path(labels: &[Label], last: Option<usize>) -> impl Iterator<Item = usize> {
    std::iter::successors(last, |&index| labels[index].parent).map(|index| labels[index].node)
}
