//! Solves the capacitated minimum spanning tree problem. See `formulations/spanning-tree.md`.

mod heuristic;
mod model;
mod separate;
mod start;
#[cfg(test)]
pub(crate) mod tests;

use self::model::Model;
use self::separate::TreeSeparator;
use self::start::NeighbourLists;
use super::run_solver::Halt;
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

impl Instance {
    /// Finds a tree and, unless the plan names a heuristic alone, a lower bound.
    ///
    /// # Errors
    ///
    /// If the plan's initial tree is infeasible.
    pub fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Tree>> {
        let checker = |parents: &Vec<Vertex>| self.check(&self.tree(parents)).verdict(self.unit);
        let board = Scoreboard::new(settings, self.unit, checker);
        let present = |parents: Vec<Vertex>| self.tree(&parents);
        plan.run_certified(self, board, plan.method.has_bound(), present, |board, certificate| {
            certificate.write(Kind::Reduce, Vec::new);
            self.infeasibility().map_or(Ok(()), |reason| Err(Halt::Infeasible(reason)))?;
            plan.offer_initial(
                board,
                |initial| self.check(initial),
                |tree| self.parents(tree, &mut Vec::new()).into_iter().flatten().collect(),
            )?;
            board.offer(vec![self.root(); self.root()]);
            if self.root() == 0 {
                return Ok(());
            }
            let neighbours = &NeighbourLists::new(self);
            board.offer(start::esau_williams(neighbours, |_, _| 1.0, board)?);
            let heuristic = |random| heuristic::annealer(neighbours, board, random);
            let exact = |pause: Pause| {
                let model = &Model::new(neighbours, plan.reduce);
                certificate.branch_and_cut(
                    model,
                    || TreeSeparator::new(neighbours, &plan.cuts, board),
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
        })
    }

    /// Why there is no solution, if that is so.
    pub(crate) fn infeasibility(&self) -> Option<String> {
        let demands = &self.demands;
        let heavy = demands.amounts.iter().position(|&demand| demand > demands.capacity)?;
        let [demand, capacity] =
            [demands.amounts[heavy], demands.capacity].map(|l| demands.express(l));
        let vertex = self.vertices.describe(heavy);
        Some(format!("{vertex} has demand {demand}, above the capacity {capacity}"))
    }

    /// Whether some optimal tree may need this arc: both ends fit into a branch, and the root is no
    /// nearer to its head.
    pub(crate) fn is_useful(&self, tail: Vertex, head: Vertex) -> bool {
        let costs = self.costs_from(head);
        let demands = &self.demands.amounts;
        let fits = demands[tail] + demands[head] <= self.demands.capacity;
        tail == self.root() || (tail != head && fits && costs[tail] < costs[self.root()])
    }
}
