//! The one place where problems are registered.

use clap::ValueEnum;

use crate::error::{Error, Result, quoted};

/// A problem that can be posed. Each variant's comment is its line in the command line's help.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum ProblemName {
    /// Covering tour: visit some vertices, and pass within a radius of others
    Ctp,
    /// Travelling salesman: visit all vertices
    Tsp,
    /// Covering salesman: visit or cover all vertices; each covers its K nearest
    Csp,
    /// Covering postman: a closed walk that passes near every edge
    Ccpp,
    /// Rural postman: a closed walk along every required edge
    Rpp,
    /// Chinese postman: a closed walk along every edge
    Cpp,
    /// Capacitated arc routing: routes from a depot that serve every demand within a capacity
    Carp,
    /// Open capacitated arc routing: a limited number of such routes, which start and end anywhere
    Ocarp,
    /// Routing for network covering: the fewest routes of limited length along every required edge
    Rnc,
    /// Capacitated minimum spanning tree: no branch at the root carries more than a capacity
    Cmst,
    /// Generalised assignment: each job goes to an agent, within the agents' capacities
    Gap,
    /// Examination timetabling: no clashes, seats enough, and few exams in a row
    Exams,
    /// Vehicle routing with hard or soft time windows, for the fewest vehicles
    Vrptw,
}

impl ProblemName {
    /// The name by which users and results call it.
    pub fn name(self) -> String {
        self.to_possible_value().expect("none is hidden").get_name().to_owned()
    }
}

impl std::str::FromStr for ProblemName {
    type Err = Error;

    fn from_str(text: &str) -> Result<ProblemName> {
        ValueEnum::from_str(text, true).map_err(|_| {
            let names = Vec::from_iter(Self::value_variants().iter().map(|problem| problem.name()));
            let remedy = format!("choose from {}", names.join(", "));
            Error::usage(format!("{} is no problem", quoted(text)), remedy)
        })
    }
}

/// Calls a function that is generic over a `Problem`, with the instance type of the named problem.
macro_rules! dispatch {
    ($problem:expr, $function:ident($($argument:expr),*)) => {{
        use $crate::catalog::ProblemName::*;
        match $problem {
            Ctp | Tsp | Csp => $function::<$crate::tour::Instance>($($argument),*),
            Ccpp | Rpp | Cpp => $function::<$crate::postman::Instance>($($argument),*),
            Carp | Ocarp => $function::<$crate::fleet::Instance>($($argument),*),
            Rnc => $function::<$crate::rnc::Instance>($($argument),*),
            Cmst => $function::<$crate::cmst::Instance>($($argument),*),
            Gap => $function::<$crate::gap::Instance>($($argument),*),
            Exams => $function::<$crate::exams::Instance>($($argument),*),
            Vrptw => $function::<$crate::vrptw::Instance>($($argument),*),
        }
    }};
}

pub(super) use dispatch;
