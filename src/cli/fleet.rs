//! `carp` and `ocarp` on the command line.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::generate::Generate;
use super::options::{InstanceOptions, NetworkOptions};
use super::problem::{Problem, ProblemName, Verifier, implied, outline_routes, street_notes};
use super::reduce::Reduction;
use crate::cost::Unit;
use crate::error::{Error, Result};
use crate::fleet::{CutFamily, Definition, Instance, Method, Plan};
use crate::format::solution::{Submitted, sol_text};
use crate::format::streets::{edge_list_text, valencia_text};
use crate::mip::CompactModel;
use crate::problem::fleet::Demands;
use crate::problem::map::Frame;
use crate::problem::{Check, Routes};
use crate::report::{Drawing, Notes, Record};
use crate::run::{Outcome, Settings};

impl Problem for Instance {
    type Solution = Routes;
    type Method = Method;
    type Cut = CutFamily;

    const HAS_BOUND: fn(Method) -> bool = Method::has_bound;
    const VERIFY: Option<Verifier<Self>> = Some(|instance, path| instance.verify(path));
    const CUTS: &[CutFamily] = CutFamily::ALL;
    const SOLUTION_FORMS: &[&str] = &["json", "html", "svg", "gpx", "geojson", "csv", "sol"];
    const INSTANCE_FORMS: &[&str] = &["dat", "txt", "csv"];

    fn load(problem: ProblemName, path: &Path, options: &InstanceOptions) -> Result<Instance> {
        let (base, own) = match problem {
            ProblemName::Ocarp => (Definition::ocarp(), None),
            _ => (Definition::carp(), Some("depot")),
        };
        let common = ["capacity", "vehicles", "extra_vehicles", "demand"];
        options.allow_only(
            problem,
            &[&common[..], &NetworkOptions::COMMON, own.as_slice()].concat(),
        )?;
        let definition = match (options.vehicles, options.extra_vehicles) {
            (None, None) => base,
            (Some(vehicles), None) => base.vehicles(vehicles),
            (None, Some(extra)) => base.extra_vehicles(extra),
            _ => {
                return Err(Error::usage(
                    "--vehicles and --extra-vehicles both size the fleet",
                    "give one",
                ));
            }
        };
        let definition = Definition {
            capacity: options.capacity,
            depot: options.depot.clone(),
            reading: options.streets.reading()?,
            ..definition
        };
        Instance::read(path, &definition)
    }

    fn generate(request: &Generate, name: &str, form: &str) -> Result<String> {
        let is_table = form == "csv";
        request.options.allow_only(request.problem, if is_table { &[] } else { &["capacity"] })?;
        let streets = request.streets(0.7)?;
        let demands = Demands::random(&streets, request.options.capacity, request.seed)?;
        Ok(match is_table {
            true => edge_list_text(&streets, Some(&demands)),
            false => valencia_text(name, &streets, Some(&demands), Some(0)),
        })
    }

    fn name(&self) -> &str {
        self.name()
    }

    fn warnings(&self) -> &[String] {
        self.warnings()
    }

    fn unit(&self) -> Unit {
        self.streets.unit
    }

    fn implied_options(&self) -> BTreeMap<String, Value> {
        let values = [
            ("capacity", json!(self.capacity())),
            ("depot", json!(self.depot())),
            ("vehicles", json!(self.vehicles())),
        ];
        implied(values, self.unit())
    }

    fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Routes>> {
        self.solve(plan, settings)
    }

    fn read_solution(&self, path: &Path) -> Result<Submitted<Routes>> {
        self.read_submitted(path)
    }

    fn check(&self, routes: &Routes) -> Check {
        self.check(routes)
    }

    fn draw(&self, routes: &Routes) -> Drawing {
        Drawing::of_routes(&self.streets, routes, Some(&self.demands), self.depot.as_slice())
    }

    fn frame(&self) -> Option<Frame> {
        self.streets.map.frame
    }

    fn notes(&self, routes: Option<&Routes>) -> Notes {
        street_notes(&self.streets, routes)
    }

    fn outline(&self, routes: &Routes) -> (&'static str, String) {
        outline_routes(routes)
    }

    fn render(&self, form: &str, routes: &Routes, record: &Record) -> Option<String> {
        (form == "sol").then(|| sol_text(&self.streets, routes, record.objective))
    }

    fn infeasibility(&self) -> Option<String> {
        self.infeasibility()
    }

    fn reduction(&self) -> Result<Reduction> {
        let needs = format!("The demands need at least {} vehicles.", self.fewest_vehicles());
        Ok(Reduction::of_tasks(&self.streets, &needs))
    }

    fn model(&self, _: bool) -> Result<CompactModel> {
        self.compact_model()
    }
}
