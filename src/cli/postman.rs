//! `ccpp`, `rpp` and `cpp` on the command line.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::args::InstanceOptions;
use super::generate::Generate;
use super::problem::{Problem, ProblemName, implied, outline};
use super::reduce::{Reduction, Rule};
use crate::cost::Unit;
use crate::error::{Error, Result};
use crate::format::solution::Submitted;
use crate::format::streets::{edge_list_text, valencia_text};
use crate::mip::CompactModel;
use crate::postman::{CutFamily, Definition, Instance, Method, Plan};
use crate::problem::{Check, Routes};
use crate::run::{Outcome, Settings};

impl Problem for Instance {
    type Solution = Routes;
    type Method = Method;
    type Cut = CutFamily;

    const HAS_BOUND: fn(Method) -> bool = Method::has_bound;
    const CUTS: &[CutFamily] = CutFamily::ALL;
    const INSTANCE_FORMS: &[&str] = &["csv", "dat", "txt"];

    fn load(problem: ProblemName, path: &Path, options: &InstanceOptions) -> Result<Instance> {
        const COMMON: [&str; 3] = ["depot", "column", "decimals"];
        let covering = ["alpha", "radius", "covers", "required_only"];
        let own = if problem == ProblemName::Ccpp { &covering[..] } else { &[] };
        options.allow_only(problem, &[&COMMON[..], own].concat())?;
        let mut definition = match (problem, options.alpha, options.radius, &options.covers) {
            (ProblemName::Rpp, ..) => Definition::rpp(),
            (ProblemName::Cpp, ..) => Definition::cpp(),
            (_, Some(alpha), None, None) => Definition::ccpp_alpha(alpha),
            (_, None, Some(radius), None) => Definition::ccpp_radius(radius),
            (_, None, None, Some(covers)) => Definition::ccpp_covers(covers),
            _ => {
                let remedy = "give exactly one of --alpha A, --radius R and --covers FILE";
                return Err(Error::usage("ccpp needs to know what an edge covers", remedy));
            }
        };
        definition.columns = options.columns()?;
        definition.required_only |= options.required_only;
        Instance::read(
            path,
            &Definition { depot: options.depot.clone(), decimals: options.decimals, ..definition },
        )
    }

    fn generate(request: &Generate, name: &str, form: &str) -> Result<String> {
        request.options.allow_only(request.problem, &[])?;
        let streets =
            request.streets(if request.problem == ProblemName::Cpp { 1.0 } else { 0.4 })?;
        Ok(match form {
            "csv" => edge_list_text(&streets, None),
            _ => valencia_text(name, &streets, None, None),
        })
    }

    fn name(&self) -> &str {
        self.name()
    }

    fn unit(&self) -> Unit {
        self.streets.unit
    }

    fn implied_options(&self) -> BTreeMap<String, Value> {
        implied([("radius", json!(self.radius()))], self.unit())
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

    fn outline(&self, routes: &Routes) -> (&'static str, String) {
        let steps = &routes.routes[0].steps;
        let ids = steps
            .first()
            .map(|step| &step.from)
            .into_iter()
            .chain(steps.iter().map(|step| &step.to));
        ("walk", outline(ids, &format!("{} steps", steps.len())))
    }

    fn infeasibility(&self) -> Option<String> {
        self.infeasibility()
    }

    fn reduction(&self) -> Result<Reduction> {
        let (report, cover_sets) = self.reduction()?;
        let sizes = |edges, forced, cover_sets| {
            vec![("edges", edges), ("forced_edges", forced), ("cover_sets", cover_sets)]
        };
        let rule = |rule, effect, count| Rule { rule, effect, count };
        Ok(Reduction {
            before: sizes(report.edges, 0, report.targets),
            after: sizes(report.edges - report.stranded, report.forced.len(), cover_sets.len()),
            rules: vec![
                rule(
                    "stranded",
                    "edges dropped, as in a component that the walk cannot be in",
                    report.stranded,
                ),
                rule(
                    "forced",
                    "edges forced, as the only one to cover something",
                    report.forced.len(),
                ),
                rule("covered", "cover sets dropped, as holding a forced edge", report.covered),
                rule("dominated", "cover sets dropped, as containing another", report.dominated),
            ],
            kept: json!({"forced_edges": report.forced, "cover_sets": cover_sets}),
            remark: None,
        })
    }

    fn model(&self, reduce: bool) -> Result<CompactModel> {
        self.compact_model(reduce)
    }
}
