//! The catalog as a front end without a command line uses it.

use std::cell::RefCell;
use std::path::Path;
use std::time::Instant;

use serde_json::{Value, json};

use super::*;
use crate::tour::{Point, Role};
use crate::{EdgeData, EdgeList, ErrorKind, Result, Settings, Status};

/// A front end that keeps the warnings, and adds nothing to a search.
#[derive(Default)]
struct Listener(RefCell<Vec<String>>);

impl FrontEnd for Listener {
    fn warn(&self, warnings: &[String]) {
        self.0.borrow_mut().extend_from_slice(warnings);
    }

    fn supervise(&self, _: Instant, settings: Settings, search: &mut dyn FnMut(Settings)) {
        search(settings);
    }
}

fn options(named: Value) -> Result<Options> {
    let named = named.as_object().unwrap();
    Options::from_named(named.iter().map(|(name, value)| (name.as_str(), value.clone())))
}

fn run(problem: &str, source: Source, named: Value, listener: &Listener) -> Result<Solved> {
    solve(problem.parse()?, source, &options(named)?, Extras::default(), listener)
}

#[test]
fn options_are_filled_by_name_with_the_defaults_of_the_command_line() {
    let named = json!({
        "depot": -7, "capacity": 2.5, "required": ["a=b", "c!=d"], "days": [2, 1], "radius": null,
        "maximize": true, "required_only": false, "seed": 3, "memory_limit": "2G",
    });
    let Options { instance, choice, search } = options(named).unwrap();
    let given = json!({
        "capacity": 2.5, "days": "2,1", "depot": "-7", "maximize": true, "required": ["a=b", "c!=d"],
    });
    assert_eq!(json!(instance.given()), given);
    assert_eq!((choice.method.as_str(), choice.seed), ("auto", 3));
    assert_eq!((search.time_limit, search.memory_limit), (60.0, Some(2 << 30)));
}

#[test]
fn a_bad_option_is_refused_by_its_name() {
    for (named, start) in [
        (json!({"radios": 1}), "`radios` is no option"),
        (json!({"time_limit": -1}), "invalid value -1 for `time_limit`; give a number of 0"),
        (json!({"vehicles": true}), "invalid value true for `vehicles`"),
        (json!({"depot": "a", "start": "a"}), "the argument `depot`"),
    ] {
        let error = options(named).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Usage);
        assert!(error.to_string().starts_with(start), "{error}");
    }
}

#[test]
fn a_network_in_memory_gives_a_record_that_can_be_saved_and_checked() {
    let mut edges = EdgeList::new();
    edges.add("a", "b", EdgeData::new(2).demand(3)).add("b", "B", EdgeData::new(1).demand(3));
    let source = Source::Edges { name: "lane", edges: &edges };
    let named = json!({"depot": "a", "capacity": 3, "threads": 1});
    let listener = Listener::default();
    let solved = run("CARP", source, named.clone(), &listener).unwrap();
    assert_eq!((solved.record.status, solved.record.objective), (Status::Optimal, Some(10.into())));
    assert_eq!(solved.record.run.instance, "lane");
    assert_eq!(solved.record.run.warnings.len(), 1);
    assert_eq!(*listener.0.borrow(), solved.record.run.warnings);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("routes.sol");
    solved.save(&path).unwrap();
    let verdict =
        check(ProblemName::Carp, source, &options(named).unwrap(), &path, false, &listener);
    assert_eq!(
        verdict.map(|verdict| (verdict.feasible, verdict.objective)),
        Ok((true, Some(10.into())))
    );
    let error = solved.save(&folder.path().join("routes.gpx")).unwrap_err();
    assert!(error.to_string().contains("needs latitudes"), "{error}");
}

#[test]
fn points_and_a_matrix_are_sources_for_tours_alone() {
    let points = [("p", 0.0), ("q", 3.0)].map(|(id, x)| Point::new(id, x, 0.0, Role::Visit));
    let ids = ["p", "q"].map(str::to_owned);
    let sources = [
        Source::Points { name: "two", points: &points },
        Source::Matrix { name: "two", ids: &ids, rows: &[&[0.0, 3.0], &[3.0, 0.0]] },
    ];
    for source in sources {
        let run = |problem| run(problem, source, json!({"threads": 1}), &Listener::default());
        assert_eq!(run("tsp").unwrap().record.objective, Some(6.into()));
        for problem in ["cpp", "gap"] {
            let error = run(problem).err().unwrap();
            assert!(
                error.to_string().starts_with(&format!("{problem} cannot be posed on")),
                "{error}"
            );
        }
    }
}

#[test]
fn a_later_output_spares_the_input_and_needs_a_solution() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("apart.csv");
    std::fs::write(&input, "from,to,cost\n1,2,1\n3,4,1\n").unwrap();
    let solved = run("cpp", Source::File(&input), json!({}), &Listener::default()).unwrap();
    assert_eq!(solved.record.status, Status::Infeasible);
    let refusal = |path: &Path| solved.save(path).unwrap_err().to_string();
    assert!(refusal(&input).contains("this is the input file"));
    assert!(refusal(&input.with_extension("svg")).contains("there is no solution"));
    solved.save(&input.with_extension("json")).unwrap();
}
