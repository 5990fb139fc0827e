//! The methods and cuts for a capacitated problem.

use crate::choice::choices;
use crate::error::{Error, Result};
use crate::problem::Routes;
use crate::problem::fleet::Instance;
use crate::routing::cuts::CutFamily;
use crate::solver::plan::refuse_novelty;

choices! {
    /// A way to solve a capacitated problem. It parses from, and prints as, its name on the command
    /// line.
    pub enum Method ("method") {
        /// The heuristic beside the bounds, which end in a complete search.
        Auto = "auto",
        /// The odd and capacity cut relaxation, whose optimum may be below the problem's.
        BranchAndCut = "branch-and-cut",
        /// Branch-cut-and-price over routes, which are enumerated once the gap is small.
        Columns = "columns",
        /// The relaxed flow-based model RFB(k), solved by HiGHS, for one k or for growing k.
        Rfb = "rfb",
        /// Strings of tasks removed and inserted again under annealing. It gives no bound.
        Heuristic = "heuristic",
        /// Reinsertions and cyclic exchanges, from the generic search. It gives no bound.
        Vlsn = "vlsn",
        /// Zhang's path scanning, for routes from a depot. It gives no bound.
        PathScanning = "path-scanning",
        /// Arakaki and Usberti's path scanning, for routes from a depot. It gives no bound.
        PsEfficiency = "ps-efficiency",
        /// Zhang's genetic algorithm, for routes from a depot. It gives no bound.
        Genetic = "genetic",
        /// Arakaki and Usberti's hybrid genetic algorithm, for open routes. It gives no bound.
        Hga = "hga",
    }
}

impl Method {
    /// Whether the method gives a lower bound.
    pub(crate) fn has_bound(self) -> bool {
        matches!(self, Method::Auto | Method::BranchAndCut | Method::Columns | Method::Rfb)
    }
}

/// The method for a capacitated problem, and its options.
pub type Plan = crate::solver::Plan<Method, CutFamily, Routes>;

impl Default for Plan {
    /// [`Method::Auto`], with all cuts.
    fn default() -> Plan {
        Plan::new(Method::Auto, CutFamily::ALL)
    }
}

impl Plan {
    /// For [`Method::Rfb`]: link each task directly to those at its `k` nearest vertices. Without
    /// this, k grows until the model is exact.
    pub fn k(self, k: usize) -> Plan {
        Plan { k: Some(k), ..self }
    }

    /// Refuses a published method for the kind of routes that it was not made for.
    pub(super) fn validate(&self, instance: &Instance) -> Result<()> {
        use Method::*;
        if !matches!(self.method, Auto | BranchAndCut | Columns | Heuristic) {
            refuse_novelty(&self.method.to_string(), instance.novelty(), "use --method auto")?;
        }
        let is_open = instance.operation.terminals.is_empty();
        match (self.method, is_open) {
            (PathScanning | PsEfficiency | Genetic, true) | (Hga, false) => {
                let other = if is_open { "carp" } else { "ocarp" };
                let cause = format!("{} is a method for {other} only", self.method);
                Err(Error::usage(cause, "use --method heuristic"))
            }
            _ => Ok(()),
        }
    }
}
