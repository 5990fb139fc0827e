//! The methods and cuts for network covering.

use crate::choice::choices;
use crate::problem::Routes;

choices! {
    /// A way to cover a network. It parses from, and prints as, its name on the command line.
    pub enum Method ("method") {
        /// The heuristic and the exact search together.
        Auto = "auto",
        /// The length-flow relaxation, and then a complete search with a walk for each vehicle.
        Exact = "exact",
        /// The length-flow relaxation, and then branch-cut-and-price over routes.
        Columns = "columns",
        /// The fleet heuristic under a length limit, which it keeps tightening. It gives no bound.
        Heuristic = "heuristic",
        /// The tabu search of Pham and others, one route at a time. It gives no bound.
        Tabu = "tabu",
    }
}

impl Method {
    /// Whether the method gives a lower bound.
    pub(crate) fn has_bound(self) -> bool {
        matches!(self, Method::Auto | Method::Exact | Method::Columns)
    }
}

choices! {
    /// A family of cuts on the deadheading.
    pub enum CutFamily ("cut family") {
        /// Where an odd number of required edges cross, so does a vehicle that covers none.
        Odd = "odd",
        /// Enough vehicles come and go for the length inside.
        Vehicles = "vehicles",
    }
}

/// The method for network covering, and its options.
pub type Plan = crate::solver::Plan<Method, CutFamily, Routes>;

impl Default for Plan {
    /// [`Method::Auto`], with the reduction and all cuts.
    fn default() -> Plan {
        Plan::new(Method::Auto, CutFamily::ALL)
    }
}
