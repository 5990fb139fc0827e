//! `rnc` on the command line.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::generate::Generate;
use super::options::{InstanceOptions, NetworkOptions};
use super::problem::{Problem, ProblemName, Verifier, implied, outline_routes, street_notes};
use super::reduce::{Reduction, Rule};
use super::tell;
use crate::cost::Unit;
use crate::error::{Error, Result};
use crate::format::solution::{Submitted, sol_text};
use crate::format::streets::{edge_list_text, valencia_text};
use crate::mip::CompactModel;
use crate::problem::map::Frame;
use crate::problem::rnc::grid;
use crate::problem::{Check, Routes};
use crate::report::{Drawing, Notes, Record};
use crate::rnc::{CutFamily, Definition, Instance, Method, Plan};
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
        options.allow_only(
            problem,
            &[&["depot", "max_length", "vehicles"][..], &NetworkOptions::COMMON].concat(),
        )?;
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
        let (depot, reading) = (options.depot.clone(), options.streets.reading()?);
        Instance::read(path, &Definition { depot, reading, ..definition })
    }

    fn generate(request: &Generate, name: &str, form: &str) -> Result<String> {
        request.options.allow_only(request.problem, &[])?;
        let side = request.order()?.isqrt();
        if side * side != request.vertices {
            let remedy = format!("give a square number, such as {}", (side + 1).pow(2));
            return Err(Error::usage(
                format!("a grid cannot have {} vertices", request.vertices),
                remedy,
            ));
        }
        let (streets, depot, length) =
            grid(side, request.required_share.unwrap_or(1.0), request.seed);
        if form != "csv" {
            return Ok(valencia_text(name, &streets, None, Some(depot))
                + &format!("MAX_LENGTH : {}\n", length.0));
        }
        tell(&format!("solve it with --depot {} --max-length {}", streets.ids[depot], length.0));
        Ok(edge_list_text(&streets, None))
    }

    fn name(&self) -> &str {
        self.name()
    }

    fn warnings(&self) -> &[String] {
        self.warnings()
    }

    fn unit(&self) -> Unit {
        self.unit()
    }

    fn implied_options(&self) -> BTreeMap<String, Value> {
        implied(
            [("depot", json!(self.depot())), ("max_length", json!(self.max_length()))],
            self.streets.unit,
        )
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
        Drawing::of_routes(&self.streets, routes, None, &[self.depot])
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
        let (network, (vertices, edges)) = (&self.streets.network, self.reduction());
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
