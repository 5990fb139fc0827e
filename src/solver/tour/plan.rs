//! What a caller decides about how a tour problem is solved.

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
#[derive(Clone, Debug)]
#[must_use]
pub struct Plan {
    pub(super) method: Method,
    pub(super) reduce: bool,
    pub(super) cuts: Vec<CutFamily>,
    pub(super) initial: Option<Tour>,
}

impl Default for Plan {
    /// [`Method::Auto`], with reductions and all cuts.
    fn default() -> Plan {
        Plan { method: Method::Auto, reduce: true, cuts: CutFamily::ALL.to_vec(), initial: None }
    }
}

impl Plan {
    /// Solve by this method.
    pub fn method(self, method: Method) -> Plan {
        Plan { method, ..self }
    }

    /// Whether to apply the reduction rules first.
    pub fn reduce(self, reduce: bool) -> Plan {
        Plan { reduce, ..self }
    }

    /// Tighten the LP with these families only. The search stays exact, whichever they are.
    pub fn cuts(self, cuts: impl IntoIterator<Item = CutFamily>) -> Plan {
        Plan { cuts: cuts.into_iter().collect(), ..self }
    }

    /// Start from this feasible tour. The result is never worse.
    pub fn initial(self, tour: Tour) -> Plan {
        Plan { initial: Some(tour), ..self }
    }
}
