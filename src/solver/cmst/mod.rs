//! Solves the capacitated minimum spanning tree problem. See `formulations/spanning-tree.md`.

mod heuristic;
mod model;
mod separate;
mod start;
#[cfg(test)]
pub(crate) mod tests;

use self::model::Model;
use self::separate::TreeOracle;
use self::start::Vicinity;
use super::certify::Scribe;
use super::conduct::Halt;
use crate::choice::choices;
use crate::error::Result;
use crate::graph::Vertex;
use crate::problem::cmst::{Instance, Tree};
use crate::proof::Kind;
use crate::run::team::{self, Pause};
use crate::run::{Outcome, Scoreboard, Settings};

choices! {
    /// A way to find a tree. It parses from, and prints as, its name on the command line.
    pub enum Method ("method") {
        /// The neighbourhood search beside branch-and-cut.
        Auto = "auto",
        /// Branch-and-cut on a tree directed away from the root.
        BranchAndCut = "branch-and-cut",
        /// Cyclic exchanges of vertices and subtrees, under annealing. It gives no bound.
        Vlsn = "vlsn",
    }
}

impl Method {
    pub(crate) fn has_bound(self) -> bool {
        self != Method::Vlsn
    }
}

choices! {
    /// A family of cuts on the arcs into a set of vertices.
    pub enum CutFamily ("cut family") {
        /// There are enough of them for the set's demand.
        Capacity = "capacity",
        /// If they are no more than that, they come from vertices that leave enough room.
        Root = "root",
        /// They also carry the demands of their tails, and of the vertices that hang from the set.
        Multistar = "multistar",
    }
}

/// The method for a spanning tree, and its options.
pub type Plan = super::Plan<Method, CutFamily, Tree>;

impl Default for Plan {
    /// [`Method::Auto`], with reductions and all cuts.
    fn default() -> Plan {
        Plan::new(Method::Auto, CutFamily::ALL)
    }
}

/// Its solutions have the parent of each vertex but the root.
type Board<'a> = Scoreboard<'a, Vec<Vertex>>;

impl Instance {
    /// Finds a tree and, unless the plan names a heuristic alone, a lower bound.
    ///
    /// # Errors
    ///
    /// If the plan's initial tree is infeasible.
    pub fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Tree>> {
        let checker = |parents: &Vec<Vertex>| self.check(&self.tree(parents)).verdict(self.unit);
        let board = Board::new(settings, self.unit, checker);
        let scribe = Scribe::open(self, plan.certificate.as_deref())?;
        scribe.write(Kind::Reduce, Vec::new);
        let present = |parents: Vec<Vertex>| self.tree(&parents);
        let outcome = plan.conduct(board, plan.method.has_bound(), present, |board| {
            self.infeasibility().map_or(Ok(()), |reason| Err(Halt::Infeasible(reason)))?;
            if let Some(initial) = &plan.initial {
                self.check(initial).require_feasible()?;
                board.offer(self.parents(initial, &mut Vec::new()).into_iter().flatten().collect());
            }
            board.offer(vec![self.root(); self.root()]);
            if self.root() == 0 {
                return Ok(());
            }
            let vicinity = &Vicinity::new(self);
            board.offer(start::esau_williams(vicinity, |_, _| 1.0, board)?);
            let heuristic = |random| heuristic::annealer(vicinity, board, random);
            let exact = |pause: Pause| {
                let model = &Model::new(vicinity, plan.reduce);
                scribe.branch_and_cut(
                    model,
                    || TreeOracle::new(vicinity, &plan.cuts, board),
                    board,
                    pause,
                )
            };
            match plan.method {
                Method::Auto => team::search_and_prove(board, heuristic, exact),
                Method::BranchAndCut => exact(&mut |_| ())?,
                Method::Vlsn => team::search(board, heuristic),
            }
            Ok(())
        });
        Ok(scribe.seal(self, outcome?))
    }

    /// Why there is no solution, if that is so.
    pub(crate) fn infeasibility(&self) -> Option<String> {
        let cargo = &self.cargo;
        let heavy = cargo.demands.iter().position(|&demand| demand > cargo.capacity)?;
        let [demand, capacity] = [cargo.demands[heavy], cargo.capacity].map(|l| cargo.express(l));
        let vertex = self.vertices.describe(heavy);
        Some(format!("{vertex} has demand {demand}, above the capacity {capacity}"))
    }

    /// Whether some optimal tree may need this arc: both ends fit into a branch, and the root is no
    /// nearer to its head.
    pub(crate) fn is_useful(&self, tail: Vertex, head: Vertex) -> bool {
        let (costs, demands) = (self.costs_from(head), &self.cargo.demands);
        let fits = demands[tail] + demands[head] <= self.cargo.capacity;
        tail == self.root() || (tail != head && fits && costs[tail] < costs[self.root()])
    }
}
