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
use crate::problem::deployment::Deployment;
use crate::problem::fleet::Demands;
use crate::problem::streets::Streets;
use crate::problem::{Check, Closure, Routes};
use crate::report::{Drawing, Reduction, Setting};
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
        let (base, own): (_, &[&str]) = match request.problem {
            ProblemName::Ocarp => (Definition::ocarp(), &[]),
            _ => {
                (Definition::carp(), &["depot", "start", "end", "max_length", "dump", "dump_cost"])
            }
        };
        let common = ["capacity", "vehicles", "extra_vehicles", "demand", "both_sides", "stops"];
        let source = network::source(request, &[&common, own].concat())?;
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
            max_length: options.max_length,
            deployment: Deployment {
                is_open: definition.deployment.is_open,
                ..options.deployment()?
            },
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
        let has_depot = !self.operation.terminals.is_empty();
        let sites =
            Vec::from_iter(self.operation.sites.iter().map(|&site| &self.streets.ids[site]));
        let dump_cost = self.operation.unloading_cost;
        let values = [
            ("capacity", json!(self.capacity())),
            ("depot", json!(self.depot())),
            ("vehicles", json!(self.vehicles())),
            ("max_length", json!(self.max_length().filter(|_| has_depot))),
            ("dump", json!((has_depot && !sites.is_empty()).then_some(&sites))),
            (
                "dump_cost",
                json!((has_depot && dump_cost.0 > 0).then(|| self.streets.unit.express(dump_cost))),
            ),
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
        let sizes = vec![
            ("edges", streets.network.size()),
            ("tasks", self.operation.duties(streets).count()),
        ];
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
        let Instance { streets, operation, .. } = self;
        Setting {
            streets,
            operation,
            loads: Some(self),
            bases: &operation.bases(),
            closure: Closure::Open,
        }
        .draw(routes)
    }
}
