//! The improvement graph: a move graph, with the change in a model's score on each edge.

use fixedbitset::FixedBitSet;

use super::{Model, MoveGraph, Score, Term, Variables};
use crate::run::Stopped;

/// The weight of an edge that is not there, or whose moves would add violation.
pub(super) const NO_EDGE: Score = Score { violation: i64::MAX / 2, cost: 0 };

/// The weights of all edges, as a dense matrix. After [`Self::update`] each is the least delta of
/// its edge's moves in the model as it is then.
#[derive(Debug, Default)]
pub(super) struct ImprovementGraph {
    /// `weights[from * nodes + to]` is the weight of an edge, or [`NO_EDGE`].
    weights: Vec<Score>,
    /// `outputs[n]` is the variable that the moves into node n write.
    pub outputs: Vec<Option<usize>>,
    /// `inputs[n]` has the variables that those moves read, the one that they write among them.
    pub inputs: Vec<FixedBitSet>,
    /// The edges into these nodes have to be weighed again.
    stale_heads: FixedBitSet,
    /// So have the edges out of these.
    stale_tails: FixedBitSet,
    /// This many edges have been weighed so far.
    pub edges_weighed: u64,
}

impl ImprovementGraph {
    /// The weights of the edges out of a node.
    #[inline]
    pub fn row(&self, from: usize) -> &[Score] {
        &self.weights[from * self.outputs.len()..][..self.outputs.len()]
    }

    /// Weighs the edges whose moves, or whose inputs, have changed. If it is stopped, the next call
    /// does the rest.
    pub fn update<V: Variables, C: Term<V>, O: Term<V>>(
        &mut self,
        model: &mut Model<V, C, O>,
        graph: &mut impl MoveGraph<V>,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        self.mark_stale(model, graph);
        for from in 0..graph.nodes() {
            poll()?;
            if self.stale_tails[from] {
                for to in 0..graph.nodes() {
                    self.weigh(model, graph, from, to);
                }
            } else {
                let heads = std::mem::take(&mut self.stale_heads);
                for to in heads.ones() {
                    self.weigh(model, graph, from, to);
                }
                self.stale_heads = heads;
            }
        }
        self.stale_heads.clear();
        self.stale_tails.clear();
        Ok(())
    }

    /// Takes the model's changed variables, and marks the nodes that they concern.
    fn mark_stale<V: Variables, C: Term<V>, O: Term<V>>(
        &mut self,
        model: &mut Model<V, C, O>,
        graph: &mut impl MoveGraph<V>,
    ) {
        let nodes = graph.nodes();
        if self.outputs.len() != nodes {
            self.weights = vec![NO_EDGE; nodes * nodes];
            self.outputs = vec![None; nodes];
            self.inputs = vec![FixedBitSet::with_capacity(model.variables().count()); nodes];
            self.stale_heads.grow(nodes);
            self.stale_tails.grow(nodes);
            model.changed.insert_range(..);
        }
        for variable in model.changed.ones() {
            graph.refresh(model.variables(), variable, |node| self.stale_tails.insert(node));
        }
        for node in 0..nodes {
            let output = graph.variable(model.variables(), node);
            let former = std::mem::replace(&mut self.outputs[node], output);
            if output.is_some() != former.is_some() {
                self.stale_tails.insert(node);
            }
            let is_renewed = self.stale_tails[node] || output != former;
            if is_renewed || !self.inputs[node].is_disjoint(&model.changed) {
                self.stale_heads.insert(node);
                self.inputs[node].clear();
                self.inputs[node].extend(output);
            }
        }
        model.changed.clear();
    }

    /// Weighs one edge, and adds what its moves read to the inputs of its head.
    #[inline]
    fn weigh<V: Variables, C: Term<V>, O: Term<V>>(
        &mut self,
        model: &Model<V, C, O>,
        graph: &impl MoveGraph<V>,
        from: usize,
        to: usize,
    ) {
        let inputs = &mut self.inputs[to];
        let mut best = NO_EDGE;
        if self.outputs[from].zip(self.outputs[to]).is_some_and(|(one, other)| one != other) {
            self.edges_weighed += 1;
            graph.moves(model.variables(), from, to, |step| {
                model.inputs(step, |read| inputs.insert_range(read));
                best = best.min(model.admissible_delta(step).unwrap_or(NO_EDGE));
            });
        }
        self.weights[from * self.outputs.len() + to] = best;
    }
}
