//! The entry of `carp` and `ocarp`.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::network::{self, OnNetwork};
use crate::catalog::options::GenerateOptions;
use crate::catalog::problem::{Generated, Problem, Verifier, implied};
use crate::catalog::registry::ProblemName;
use crate::catalog::request::Request;
use crate::error::{Error, Result};
use crate::fleet::{CutFamily, Definition, Instance, Method, Plan};
use crate::format::solution::Submitted;
use crate::format::streets::{edge_list_text, valencia_text};
use crate::mip::CompactModel;
use crate::problem::fleet::Demands;
use crate::problem::streets::Streets;
use crate::problem::{Check, Closure, Routes};
use crate::report::{Drawing, Reduction};
use crate::run::{Outcome, Settings};

impl Problem for Instance {
    type Method = Method;
    type Cut = CutFamily;

    const HAS_BOUND: fn(Method) -> bool = Method::has_bound;
    const VERIFY: Option<Verifier<Self>> = Some(|instance, path| instance.verify(path));
    const CUTS: &[CutFamily] = CutFamily::ALL;
    const INSTANCE_FORMS: &[&str] = &["dat", "txt", "csv"];

    fn load(request: Request) -> Result<Instance> {
        let options = request.options;
        let (base, own) = match request.problem {
            ProblemName::Ocarp => (Definition::ocarp(), None),
            _ => (Definition::carp(), Some("depot")),
        };
        let common = ["capacity", "vehicles", "extra_vehicles", "demand"];
        let source = network::source(request, &[&common, own.as_slice()].concat())?;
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
        Instance::load(source, &definition)
    }

    fn generate(recipe: &GenerateOptions, form: &str) -> Result<Generated> {
        let is_table = form == "csv";
        recipe.allow_only(if is_table { &[] } else { &["capacity"] })?;
        let streets = recipe.streets(0.7)?;
        let demands = Demands::random(&streets, recipe.options.capacity, recipe.seed)?;
        let text = if is_table {
            edge_list_text(&streets, Some(&demands))
        } else {
            valencia_text(&recipe.name(), &streets, Some(&demands), Some(0))
        };
        Ok(text.into())
    }

    fn name(&self) -> &str {
        self.name()
    }

    fn implied_options(&self) -> BTreeMap<String, Value> {
        let values = [
            ("capacity", json!(self.capacity())),
            ("depot", json!(self.depot())),
            ("vehicles", json!(self.vehicles())),
        ];
        implied(values, self.streets.unit)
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

    fn infeasibility(&self) -> Option<String> {
        self.infeasibility()
    }

    fn reduction(&self) -> Result<Reduction> {
        let needs = format!("The demands need at least {} vehicles.", self.fewest_vehicles());
        let streets = &self.streets;
        let tasks = Vec::from_iter(streets.required.ones().map(|edge| streets.number(edge)));
        let sizes = vec![("edges", streets.network.size()), ("tasks", tasks.len())];
        Ok(Reduction {
            before: sizes.clone(),
            after: sizes,
            rules: Vec::new(),
            kept: json!({"tasks": tasks}),
            remark: Some(format!("No reduction rule applies to this problem. {needs}")),
        })
    }

    fn model(&self, _: bool) -> Result<CompactModel> {
        self.compact_model()
    }
}

impl OnNetwork for Instance {
    fn streets(&self) -> &Streets {
        &self.streets
    }

    fn draw_routes(&self, routes: &Routes) -> Drawing {
        Drawing::of_routes(
            &self.streets,
            routes,
            Some(&self.demands),
            self.depot.as_slice(),
            Closure::Open,
        )
    }
}
