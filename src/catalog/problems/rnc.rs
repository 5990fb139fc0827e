//! The entry of `rnc`.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::network::{self, OnNetwork};
use crate::catalog::options::GenerateOptions;
use crate::catalog::problem::{Generated, Problem, Verifier, implied};
use crate::catalog::request::Request;
use crate::cost::Unit;
use crate::error::{Error, Result};
use crate::format::solution::Submitted;
use crate::format::streets::{edge_list_text, valencia_text};
use crate::mip::CompactModel;
use crate::problem::rnc::grid;
use crate::problem::streets::Streets;
use crate::problem::{Check, Closure, Routes};
use crate::report::{Drawing, Reduction, Rule, Setting};
use crate::rnc::{CutFamily, Definition, Instance, Method, Plan};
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
        let own = ["depot", "start", "end", "max_length", "vehicles", "both_sides", "stops"];
        let source = network::source(request, &own)?;
        let definition = match (options.max_length, options.vehicles) {
            (None, None) => Definition::rnc(),
            (Some(length), None) => Definition::rnc_max_length(length),
            (None, Some(vehicles)) => Definition::rnc_vehicles(vehicles),
            _ => {
                return Err(Error::usage(
                    "--max-length and --vehicles ask two questions",
                    "give one",
                ));
            }
        };
        Instance::load(source, &Definition { deployment: options.deployment()?, ..definition })
    }

    fn generate(recipe: &GenerateOptions, form: &str) -> Result<Generated> {
        recipe.allow_only(&[])?;
        let side = recipe.order()?.isqrt();
        if side * side != recipe.vertices {
            let remedy = format!("give a square number, such as {}", (side + 1).pow(2));
            return Err(Error::usage(
                format!("a grid cannot have {} vertices", recipe.vertices),
                remedy,
            ));
        }
        let (mut streets, depot, length) =
            grid(side, recipe.required_share.unwrap_or(1.0), recipe.seed);
        if let Some(share) = recipe.one_way_share {
            streets.make_one_way(share, recipe.seed);
        }
        if form == "csv" {
            let advice =
                format!("solve it with --depot {} --max-length {}", streets.ids[depot], length.0);
            return Ok(Generated { text: edge_list_text(&streets, None), advice: Some(advice) });
        }
        let network = valencia_text(&recipe.name(), &streets, None, Some(depot));
        Ok(format!("{network}MAX_LENGTH : {}\n", length.0).into())
    }

    fn name(&self) -> &str {
        self.name()
    }

    fn implied_options(&self) -> BTreeMap<String, Value> {
        implied(
            [
                ("depot", json!(self.operation.depot().map(|_| self.depot()))),
                ("max_length", json!(self.max_length())),
            ],
            self.streets.unit,
        )
    }

    fn objective_name(&self) -> &'static str {
        if self.max_length().is_some() { "vehicles" } else { "cost" }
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
        let network = &self.streets.network;
        let (vertices, edges) = self.reduction()?;
        let effect = "vertices dropped, as neither the depot nor on a required edge";
        Ok(Reduction {
            before: vec![("vertices", network.order()), ("edges", network.size())],
            after: vec![("vertices", vertices.len()), ("edges", edges)],
            rules: vec![Rule { rule: "bypassed", effect, count: network.order() - vertices.len() }],
            kept: json!({"vertices": vertices}),
            remark: Some(
                "Shortest paths take their place. Only tabu searches this graph.".to_owned(),
            ),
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
            loads: None,
            bases: &operation.bases(),
            closure: Closure::Open,
        }
        .draw(routes)
    }

    fn unit_of_routes(&self) -> Unit {
        self.unit()
    }
}
