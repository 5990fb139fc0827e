//! The improvement graph: a move graph, with the change in a model's score on each edge.

use fixedbitset::FixedBitSet;

use super::{Model, MoveGraph, Score, Term, Variables};
use crate::run::Stopped;

/// The weight of an edge that is not there, or whose moves would add violation.
pub(super) const NO_EDGE: Score = Score { violation: i64::MAX / 2, cost: 0 };

#[derive(Debug, Default)]
pub(super) struct ImprovementGraph {
    /// Row by row.
    weights: Vec<Score>,
    /// For each node, the variable that the moves into it write.
    pub outputs: Vec<Option<usize>>,
    /// For each node, the variables that those moves read, the one that they write among them.
    pub inputs: Vec<FixedBitSet>,
    /// Nodes whose edges in, and whose edges out, have to be weighed again.
    stale_heads: FixedBitSet,
    stale_tails: FixedBitSet,
    pub edges_weighed: u64,
}

impl ImprovementGraph {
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
                (0..graph.nodes()).for_each(|to| self.weigh(model, graph, from, to));
            } else {
                let heads = std::mem::take(&mut self.stale_heads);
                heads.ones().for_each(|to| self.weigh(model, graph, from, to));
                self.stale_heads = heads;
            }
        }
        self.stale_heads.clear();
        self.stale_tails.clear();
        Ok(())
    }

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

    #[inline]
    fn weigh<V: Variables, C: Term<V>, O: Term<V>>(
        &mut self,
        model: &Model<V, C, O>,
        graph: &impl MoveGraph<V>,
        from: usize,
        to: usize,
    ) {
        let (mut best, inputs) = (NO_EDGE, &mut self.inputs[to]);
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
