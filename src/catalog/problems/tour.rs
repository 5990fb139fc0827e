//! The entry of `ctp`, `tsp` and `csp`.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use crate::catalog::options::{GenerateOptions, InstanceOptions, NetworkOptions};
use crate::catalog::problem::{Generated, Present, Problem, Verifier, implied};
use crate::catalog::registry::ProblemName;
use crate::catalog::request::{Request, Source};
use crate::cost::Unit;
use crate::error::{Error, Result};
use crate::format::solution::Submitted;
use crate::format::tsplib;
use crate::mip::CompactModel;
use crate::problem::Check;
use crate::problem::tour::{Sites, generate};
use crate::report::{Drawing, Outline, Record, Reduction, Rule, tour_picture};
use crate::run::{Outcome, Settings};
use crate::solver::tour::Size;
use crate::tour::{CutFamily, Definition, Instance, Method, Plan, Role, Tour};

impl Problem for Instance {
    type Method = Method;
    type Cut = CutFamily;

    const HAS_BOUND: fn(Method) -> bool = Method::has_bound;
    const VERIFY: Option<Verifier<Self>> = Some(|instance, path| instance.verify(path));
    const CUTS: &[CutFamily] = CutFamily::ALL;
    const INSTANCE_FORMS: &[&str] = &["ctp", "tsp", "csp", "txt"];

    fn load(request: Request) -> Result<Instance> {
        let options = request.options;
        let (base, allowed): (_, &[&str]) = match (request.problem, options.nearest) {
            (ProblemName::Tsp, _) => (Definition::tsp(), &[]),
            (ProblemName::Csp, Some(nearest)) => (Definition::csp(nearest), &["nearest"]),
            (ProblemName::Csp, None) => {
                return Err(Error::usage(
                    "csp needs to know how many a vertex covers",
                    "give --nearest K",
                ));
            }
            _ => (Definition::ctp(), &["radius", "can_visit", "must_visit"]),
        };
        request.allow_only(&[allowed, &NetworkOptions::FOR_POINTS].concat())?;
        let &InstanceOptions { radius, can_visit, must_visit, .. } = options;
        let decimals = options.streets.decimals;
        let reading = options.streets.reading()?;
        let definition = Definition { radius, can_visit, must_visit, decimals, reading, ..base };
        match request.source {
            Source::File(path) => Instance::read(path, &definition),
            Source::Points { name, points } => Instance::from_points(name, points, &definition),
            Source::Matrix { name, ids, rows } => {
                Instance::from_matrix(name, ids, rows, &definition)
            }
            Source::Edges { .. } => Err(request.wrong_source("points or a matrix of distances")),
        }
    }

    fn generate(recipe: &GenerateOptions, _: &str) -> Result<Generated> {
        if recipe.required_share.or(recipe.one_way_share).is_some() {
            let cause = "--required-share and --one-way-share apply to networks only";
            return Err(Error::usage(cause, "leave them out"));
        }
        let &GenerateOptions { vertices: count, ref options, .. } = recipe;
        Sites::check_count(count)?;
        let points = generate::random_points(count, recipe.seed);
        if recipe.problem != ProblemName::Ctp {
            recipe.allow_only(&[])?;
            return Ok(tsplib::instance_text(&recipe.name(), &points, None).into());
        }
        recipe.allow_only(&["radius", "can_visit", "must_visit"])?;
        let can_visit =
            options.can_visit.unwrap_or((count - count / 3).max(options.must_visit.unwrap_or(0)));
        let roles = Role::by_position(
            count,
            can_visit,
            options.must_visit.unwrap_or(can_visit.div_ceil(2)),
        )?;
        let radius = options.radius.unwrap_or_else(|| generate::least_radius(&points, &roles));
        Ok(tsplib::instance_text(&recipe.name(), &points, Some((&roles, radius))).into())
    }

    fn name(&self) -> &str {
        self.name()
    }

    fn implied_options(&self) -> BTreeMap<String, Value> {
        implied([("radius", json!(self.radius()))], self.unit)
    }

    fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Tour>> {
        self.solve(plan, settings)
    }

    fn read_solution(&self, path: &Path) -> Result<Submitted<Tour>> {
        self.read_submitted(path)
    }

    fn check(&self, tour: &Tour) -> Check {
        self.check(tour)
    }

    fn infeasibility(&self) -> Option<String> {
        self.feasibility().err()
    }

    fn reduction(&self) -> Result<Reduction> {
        let (report, kept) = self.reduction();
        let sizes = |size: Size| {
            vec![
                ("must_visit", size.must_visit),
                ("optional", size.optional),
                ("must_cover", size.must_cover),
            ]
        };
        let rule = |rule, effect, count| Rule { rule, effect, count };
        Ok(Reduction {
            before: sizes(report.before),
            after: sizes(report.after),
            kept: json!(kept),
            rules: vec![
                rule(
                    "i",
                    "optional vertices forced, as the only one to cover something",
                    report.forced,
                ),
                rule("ii", "targets dropped, as covered by a forced vertex", report.covered),
                rule("iii", "targets dropped, as covered whenever another is", report.dominated),
                rule("iv", "optional vertices dropped, as covering nothing", report.useless),
            ],
            remark: (report.shortcuts > 0).then(|| {
                format!(
                    "Rule iv spares {} more: going through them can shorten a tour.",
                    report.shortcuts
                )
            }),
        })
    }

    fn model(&self, reduce: bool) -> Result<CompactModel> {
        self.flow_model(reduce)
    }
}

impl Present for Instance {
    type Solution = Tour;

    const SOLUTION_FORMS: &[&str] = &["json", "html", "svg", "csv", "tour"];

    fn warnings(&self) -> &[String] {
        self.warnings()
    }

    fn objective_unit(&self) -> Unit {
        self.unit
    }

    fn outline(&self, tour: &Tour) -> Outline {
        Outline::of_ids("tour", tour.ids(), &format!("{} stops", tour.ids().len()))
    }

    fn draw(&self, tour: &Tour) -> Drawing {
        Drawing::of_tour(self, tour)
    }

    fn render(&self, form: &str, tour: &Tour, record: &Record) -> Option<String> {
        match form {
            "svg" => Some(tour_picture::draw(self, tour, record)),
            "tour" => Some(tsplib::tour_text(self, tour, record.objective.unwrap_or_default())),
            _ => None,
        }
    }
}
