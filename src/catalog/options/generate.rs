//! The options on which random instance to make.

use clap::Args;

use super::instance::InstanceOptions;
use crate::catalog::registry::ProblemName;
use crate::error::{Error, Result};
use crate::problem::streets::Streets;

/// A problem, and the size and the seed of its random instance.
#[derive(Args, Clone)]
pub struct GenerateOptions {
    /// The problem to make an instance of
    #[arg(ignore_case = true)]
    pub problem: ProblemName,
    /// The number of vertices
    #[arg(long, value_name = "N", default_value_t = 100)]
    pub vertices: usize,
    /// In a network, the share of the edges that are required, from 0 to 1
    #[arg(long, value_name = "P", value_parser = share)]
    pub required_share: Option<f64>,
    /// In a network, the share of the edges that become one-way, where a short detour allows it
    #[arg(long, value_name = "P", value_parser = share)]
    pub one_way_share: Option<f64>,
    /// The same seed gives the same instance
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    #[command(flatten)]
    pub options: InstanceOptions,
}

fn share(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("give a number from 0 to 1")
}

impl GenerateOptions {
    /// The name that the instance's file states.
    pub(in crate::catalog) fn name(&self) -> String {
        format!("{}{}-{}", self.problem.name(), self.vertices, self.seed)
    }

    /// Refuses any instance option but these, since the generator would ignore it.
    pub(in crate::catalog) fn allow_only(&self, allowed: &[&str]) -> Result<()> {
        self.options.allow_only(self.problem, allowed)
    }

    /// Makes a network with this share of the edges required, unless the user gives one.
    pub(in crate::catalog) fn streets(&self, required_share: f64) -> Result<Streets> {
        let mut streets = Streets::random(
            self.order()?,
            self.required_share.unwrap_or(required_share),
            self.seed,
        );
        if let Some(share) = self.one_way_share {
            streets.make_one_way(share, self.seed);
        }
        Ok(streets)
    }

    /// The number of vertices, once it is known to suit a network.
    pub(in crate::catalog) fn order(&self) -> Result<usize> {
        if !(2..=Streets::MAX_EDGES / 2).contains(&self.vertices) {
            let remedy = format!("give from 2 to {}", Streets::MAX_EDGES / 2);
            return Err(Error::usage(format!("--vertices is {}", self.vertices), remedy));
        }
        Ok(self.vertices)
    }
}
