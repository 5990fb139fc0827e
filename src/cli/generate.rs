//! `generate`: a random instance.

use std::path::PathBuf;

use clap::Args;

use super::destinations::Destinations;
use super::options::InstanceOptions;
use super::problem::{Command, Problem, ProblemName};
use super::{Exit, signals};
use crate::error::{Error, Result};
use crate::format::output;
use crate::problem::streets::Streets;

#[derive(Args)]
#[command(after_help = "\
Networks are bent grids with some streets left out, written as an edge list (.csv) or in the Valencia
layout (.dat, .txt). For ccpp and rpp, two edges in five are required. For carp and ocarp, seven in
ten have a demand from 1 to 20; a Valencia file also has the depot 1, and --capacity or else 100.
For rnc it is a square grid with lengths from 1 to 10, all of it required, a random depot, and one and
a half times the least length that reaches everything.

Points are uniform in a 640 × 480 rectangle. For ctp, a third must be visited and a third covered
unless --must-visit and --can-visit say otherwise, and the radius is the least that can cover all.")]
pub(super) struct Generate {
    /// The problem to make an instance of
    #[arg(ignore_case = true)]
    pub problem: ProblemName,
    /// Where to write it
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The number of vertices
    #[arg(long, value_name = "N", default_value_t = 100)]
    pub vertices: usize,
    /// In a network, the share of the edges that are required, from 0 to 1
    #[arg(long, value_name = "P", value_parser = share)]
    pub required_share: Option<f64>,
    /// The same seed gives the same instance
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    #[command(flatten)]
    pub options: InstanceOptions,
}

fn share(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("give a number from 0 to 1")
}

impl Generate {
    /// With this share of the edges required, unless the user gives one.
    pub fn streets(&self, required_share: f64) -> Result<Streets> {
        Ok(Streets::random(self.order()?, self.required_share.unwrap_or(required_share), self.seed))
    }

    /// The number of a network's vertices.
    pub fn order(&self) -> Result<usize> {
        if !(2..=Streets::MAX_EDGES / 2).contains(&self.vertices) {
            let remedy = format!("give from 2 to {}", Streets::MAX_EDGES / 2);
            return Err(Error::usage(format!("--vertices is {}", self.vertices), remedy));
        }
        Ok(self.vertices)
    }
}

impl Command for Generate {
    fn problem(&self) -> ProblemName {
        self.problem
    }

    fn run<P: Problem>(&self) -> Result<Exit> {
        let form = Destinations::default().pick(&self.output, P::INSTANCE_FORMS)?;
        let name = format!("{}{}-{}", self.problem.name(), self.vertices, self.seed);
        let text = P::generate(self, &name, form)?;
        signals::catch();
        output::replace(&self.output, text.as_bytes())?;
        Ok(Exit::Answer)
    }
}
