//! The entry of `cmst`.

use std::path::Path;

use serde_json::json;

use crate::catalog::problem::{Present, Problem, Verifier};
use crate::catalog::request::Request;
use crate::cmst::{CutFamily, Definition, Instance, Method, Plan, Tree};
use crate::cost::Unit;
use crate::error::{Error, Result};
use crate::format::read_tree;
use crate::format::solution::Submitted;
use crate::problem::Check;
use crate::report::{Drawing, Outline, Reduction, Rule};
use crate::run::{Outcome, Settings};

impl Problem for Instance {
    type Method = Method;
    type Cut = CutFamily;

    const HAS_BOUND: fn(Method) -> bool = Method::has_bound;
    const VERIFY: Option<Verifier<Self>> = Some(|instance, path| instance.verify(path));
    const CUTS: &[CutFamily] = CutFamily::ALL;

    fn load(request: Request) -> Result<Instance> {
        let options = request.options;
        request.allow_only(&["capacity", "name"])?;
        let missing =
            || Error::usage("cmst needs to know what a branch may carry", "give --capacity Q");
        let capacity = options.capacity.ok_or_else(missing)?;
        Instance::read(request.path()?, &Definition { capacity, name: options.name.clone() })
    }

    fn names(path: &Path) -> Result<Vec<String>> {
        Instance::names(path)
    }

    fn name(&self) -> &str {
        self.name()
    }

    fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Tree>> {
        self.solve(plan, settings)
    }

    fn read_solution(&self, path: &Path) -> Result<Submitted<Tree>> {
        read_tree(path)
    }

    fn check(&self, tree: &Tree) -> Check {
        self.check(tree)
    }

    fn infeasibility(&self) -> Option<String> {
        self.infeasibility()
    }

    fn reduction(&self) -> Result<Reduction> {
        let root = self.root();
        let all = root.pow(2);
        let tails = |head| (0..=root).filter(|&tail| self.is_useful(tail, head)).count();
        let useful: usize = (0..root).map(tails).sum();
        let effect = "arcs dropped, as too heavy for a branch or no cheaper than the root's";
        Ok(Reduction {
            before: vec![("arcs", all)],
            after: vec![("arcs", useful)],
            rules: vec![Rule { rule: "useless", effect, count: all - useful }],
            kept: json!(null),
            remark: None,
        })
    }
}

impl Present for Instance {
    type Solution = Tree;

    const SOLUTION_FORMS: &[&str] = &["json", "html", "svg"];

    fn objective_unit(&self) -> Unit {
        self.unit
    }

    fn outline(&self, tree: &Tree) -> Outline {
        let parents = tree.parent.iter().map(|(_, parent)| parent);
        Outline::of_ids("parents", parents, &format!("{} vertices", tree.parent.len()))
    }

    fn draw(&self, tree: &Tree) -> Drawing {
        Drawing::of_tree(self, tree)
    }
}
