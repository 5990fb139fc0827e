//! The methods and cuts for a postman problem.

use crate::choice::choices;
use crate::problem::Routes;

choices! {
    /// A way to solve a postman problem. It parses from, and prints as, its name on the command line.
    pub enum Method ("method") {
        /// The heuristic and branch-and-cut together.
        Auto = "auto",
        /// Branch-and-cut alone, with walks rounded from its LP points.
        BranchAndCut = "branch-and-cut",
        /// Ruin and recreate under annealing, with regions solved exactly. It gives no bound.
        Heuristic = "heuristic",
        /// Arakaki's greedy randomised heuristic. It gives no bound.
        Grh = "grh",
    }
}

impl Method {
    /// Whether the method gives a lower bound.
    pub(crate) fn has_bound(self) -> bool {
        matches!(self, Method::Auto | Method::BranchAndCut)
    }
}

choices! {
    /// A family of cuts for branch-and-cut.
    pub enum CutFamily ("cut family") {
        /// The walk joins any two cover sets.
        Cover = "cover",
        /// The walk joins each edge that it takes to each cover set.
        Edge = "edge",
        /// The walk crosses each cut an even number of times.
        Parity = "parity",
        /// Parity cuts that also count three-way splits of the network.
        Domino = "domino",
        /// Under traffic rules, the {0, ½}-cuts that take the place of those.
        ZeroHalf = "zero-half",
    }
}

/// The method for a postman problem, and its options.
pub type Plan = crate::solver::Plan<Method, CutFamily, Routes>;

impl Default for Plan {
    /// [`Method::Auto`], with reductions and all cuts.
    fn default() -> Plan {
        Plan::new(Method::Auto, CutFamily::ALL)
    }
}
