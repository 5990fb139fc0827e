//! The entry of `ccpp`, `rpp` and `cpp`.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::network::{self, OnNetwork};
use crate::catalog::options::{GenerateOptions, InstanceOptions, does_not_apply};
use crate::catalog::problem::{Generated, Problem, Verifier, implied};
use crate::catalog::registry::ProblemName;
use crate::catalog::request::Request;
use crate::error::{Error, Result};
use crate::format::solution::Submitted;
use crate::format::streets::{edge_list_text, valencia_text};
use crate::mip::CompactModel;
use crate::postman::{CutFamily, Definition, Instance, Method, Plan};
use crate::problem::operation::Operation;
use crate::problem::streets::Streets;
use crate::problem::{Check, Closure, Routes};
use crate::report::{Drawing, Reduction, Role, Rule, Setting};
use crate::run::{Outcome, Settings};

impl Problem for Instance {
    type Method = Method;
    type Cut = CutFamily;

    const HAS_BOUND: fn(Method) -> bool = Method::has_bound;
    const VERIFY: Option<Verifier<Self>> = Some(|instance, path| instance.verify(path));
    const CUTS: &[CutFamily] = CutFamily::ALL;
    const INSTANCE_FORMS: &[&str] = &["csv", "dat", "txt"];

    fn load(request: Request) -> Result<Instance> {
        let options = request.options;
        let own: &[&str] = match (request.problem, &options.targets) {
            (ProblemName::Ccpp, Some(_)) => &["targets", "radius"],
            (ProblemName::Ccpp, None) => &["alpha", "radius", "covers", "required_only"],
            _ => &[],
        };
        let source = network::source(
            request,
            &[&["depot", "start", "end", "open", "both_sides"], own].concat(),
        )?;
        let ignores_required = request.problem == ProblemName::Cpp || options.targets.is_some();
        if ignores_required && !options.streets.required.is_empty() {
            return Err(does_not_apply("required", request.problem));
        }
        if options.depot.len() > 1 {
            return Err(Error::usage(
                "one walk has one depot",
                "give --depot once, or solve it as rnc",
            ));
        }
        let base = match request.problem {
            ProblemName::Rpp => Definition::rpp(),
            ProblemName::Cpp => Definition::cpp(),
            _ => covering(options)?,
        };
        let definition = Definition {
            required_only: base.required_only
                || options.required_only
                || !options.streets.required.is_empty(),
            depot: options.depot.first().or(options.start.as_ref()).cloned(),
            end: options.end.clone(),
            is_open: options.open || options.start.is_some() || options.end.is_some(),
            has_both_sides: options.both_sides,
            reading: options.streets.reading()?,
            ..base
        };
        Instance::load(source, &definition)
    }

    fn generate(recipe: &GenerateOptions, form: &str) -> Result<Generated> {
        recipe.allow_only(&[])?;
        let streets = recipe.streets(if recipe.problem == ProblemName::Cpp { 1.0 } else { 0.4 })?;
        let text = match form {
            "csv" => edge_list_text(&streets, None),
            _ => valencia_text(&recipe.name(), &streets, None, None),
        };
        Ok(text.into())
    }

    fn name(&self) -> &str {
        self.name()
    }

    fn implied_options(&self) -> BTreeMap<String, Value> {
        implied([("radius", json!(self.radius()))], self.streets.unit)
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
        let (report, forced, cover_sets) = self.reduction()?;
        let sizes = |edges, forced, cover_sets| {
            vec![("edges", edges), ("forced_edges", forced), ("cover_sets", cover_sets)]
        };
        let rule = |rule, effect, count| Rule { rule, effect, count };
        Ok(Reduction {
            before: sizes(report.edges, 0, report.targets),
            after: sizes(report.edges - report.stranded, forced.len(), cover_sets.len()),
            rules: vec![
                rule(
                    "stranded",
                    "edges dropped, as in a component that the walk cannot be in",
                    report.stranded,
                ),
                rule("forced", "edges forced, as the only one to cover something", forced.len()),
                rule("covered", "cover sets dropped, as holding a forced edge", report.covered),
                rule("dominated", "cover sets dropped, as containing another", report.dominated),
            ],
            kept: json!({"forced_edges": forced, "cover_sets": cover_sets}),
            remark: None,
        })
    }

    fn model(&self, reduce: bool) -> Result<CompactModel> {
        self.compact_model(reduce)
    }
}

/// Finds the one rule of covering that the options of `ccpp` give.
fn covering(options: &InstanceOptions) -> Result<Definition> {
    if let Some(targets) = &options.targets {
        let missing = || Error::usage("--targets needs a distance", "give --radius R");
        return Ok(Definition::ccpp_targets(targets, options.radius.ok_or_else(missing)?));
    }
    match (options.alpha, options.radius, &options.covers) {
        (Some(alpha), None, None) => Ok(Definition::ccpp_alpha(alpha)),
        (None, Some(radius), None) => Ok(Definition::ccpp_radius(radius)),
        (None, None, Some(covers)) => Ok(Definition::ccpp_covers(covers)),
        _ => {
            let remedy = "give exactly one of --alpha A, --radius R and --covers FILE";
            Err(Error::usage("ccpp needs to know what an edge covers", remedy))
        }
    }
}

impl OnNetwork for Instance {
    const IS_ONE_WALK: bool = true;

    fn streets(&self) -> &Streets {
        &self.streets
    }

    fn draw_routes(&self, routes: &Routes) -> Drawing {
        let bases: Vec<_> = self.depot.into_iter().chain(self.end).collect();
        let walk = routes.routes.iter().find(|route| !route.steps.is_empty());
        let closure = walk.map_or(Closure::Open, |walk| self.closure(walk));
        let operation = &Operation::default();
        let setting =
            Setting { streets: &self.streets, operation, loads: None, bases: &bases, closure };
        let mut drawing = setting.draw(routes);
        for (id, position) in &self.points {
            drawing.mark(Role::Target, *position, id);
        }
        drawing
    }
}
