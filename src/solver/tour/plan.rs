//! The methods and cuts for a tour problem.

use crate::choice::choices;
use crate::problem::tour::Tour;

choices! {
    /// A way to solve a tour problem. It parses from, and prints as, its name on the command line.
    pub enum Method ("method") {
        /// The heuristic and branch-and-cut together.
        Auto = "auto",
        /// Branch-and-cut alone, with tours rounded from its LP points.
        BranchAndCut = "branch-and-cut",
        /// The flow model of Motta, Ochi and Nogueira, solved by HiGHS's MIP solver.
        Flow = "flow",
        /// Iterated Lin-Kernighan search that also chooses the vertices. It gives no bound.
        Heuristic = "heuristic",
        /// Dynasearch and cyclic reassignments, where every vertex is visited. It gives no bound.
        Vlsn = "vlsn",
        /// The GRASP of Motta, Ochi and Nogueira. It gives no bound.
        Grasp1 = "grasp1",
        /// Their reactive GRASP. It gives no bound.
        Grasp2 = "grasp2",
    }
}

impl Method {
    pub(crate) fn has_bound(self) -> bool {
        matches!(self, Method::Auto | Method::BranchAndCut | Method::Flow)
    }
}

choices! {
    /// A family of cuts for branch-and-cut.
    pub enum CutFamily ("cut family") {
        /// The tour joins any two vertices that it visits.
        Connectivity = "connectivity",
        /// The tour reaches each cover set.
        Cover = "cover",
        /// The tour crosses each cut an even number of times.
        Blossom = "blossom",
        /// Blossoms whose teeth are sets.
        Comb = "comb",
    }
}

/// The method for a tour problem, and its options.
pub type Plan = crate::solver::Plan<Method, CutFamily, Tour>;

impl Default for Plan {
    /// [`Method::Auto`], with reductions and all cuts.
    fn default() -> Plan {
        Plan::new(Method::Auto, CutFamily::ALL)
    }
}
