//! Programs written against the library of release 0.1 get the same answers.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::json;
use tourbound::tour::{Point, Role, Tour};
use tourbound::{
    BoundBasis, Decimal, NoCuts, Reading, Result, Routes, Settings, Status, Step, StoppedBy,
    Travel, cmst, exams, fleet, gap, inspection, postman, tour, vrptw,
};

use crate::RELEASE;
use crate::support::Desk;

fn sample(name: &str) -> PathBuf {
    Path::new(RELEASE).join("instances").join(name)
}

fn stored(name: &str) -> PathBuf {
    Path::new(RELEASE).join("stored").join(name)
}

fn number(text: &str) -> Option<Decimal> {
    Some(text.parse().unwrap())
}

/// Each variant prints as its name and parses from it. It also keeps its number, which `as` gives.
macro_rules! assert_names {
    ($type:ty: $($variant:ident $name:literal),+) => {
        for (position, (variant, name)) in [$((<$type>::$variant, $name)),+].into_iter().enumerate() {
            assert_eq!((variant as usize, variant.to_string().as_str()), (position, name));
            assert_eq!(name.to_uppercase().parse(), Ok(variant));
        }
    };
}

#[test]
fn choices_keep_their_names() {
    assert_names!(Travel: Drive "drive", Walk "walk", Bike "bike");
    assert_names!(cmst::Method: Auto "auto", BranchAndCut "branch-and-cut", Vlsn "vlsn");
    assert_names!(cmst::CutFamily: Capacity "capacity", Root "root", Multistar "multistar");
    assert_names!(exams::Method: Auto "auto", Vlsn "vlsn");
    assert_names!(fleet::Method: Auto "auto", BranchAndCut "branch-and-cut", Columns "columns",
        Rfb "rfb", Heuristic "heuristic", Vlsn "vlsn", PathScanning "path-scanning",
        PsEfficiency "ps-efficiency", Genetic "genetic", Hga "hga");
    assert_names!(fleet::CutFamily: Odd "odd", Capacity "capacity");
    assert_names!(gap::Method: Auto "auto", Mip "mip", Vlsn "vlsn");
    assert_names!(inspection::Method: Auto "auto", Exact "exact", Columns "columns",
        Heuristic "heuristic", Tabu "tabu");
    assert_names!(inspection::CutFamily: Odd "odd", Vehicles "vehicles");
    assert_names!(postman::Method: Auto "auto", BranchAndCut "branch-and-cut",
        Heuristic "heuristic", Grh "grh");
    assert_names!(postman::CutFamily: Cover "cover", Edge "edge", Parity "parity", Domino "domino");
    assert_names!(tour::Method: Auto "auto", BranchAndCut "branch-and-cut", Flow "flow",
        Heuristic "heuristic", Vlsn "vlsn", Grasp1 "grasp1", Grasp2 "grasp2");
    assert_names!(tour::CutFamily: Connectivity "connectivity", Cover "cover", Blossom "blossom",
        Comb "comb");
    assert_names!(vrptw::Method: Auto "auto", Vlsn "vlsn");
    assert!("odd".parse::<NoCuts>().is_err());
}

#[test]
fn values_keep_their_json() {
    use {Status::*, StoppedBy::*};
    let statuses = [Optimal, Feasible, Infeasible, Unknown];
    assert_eq!(json!(statuses), json!(["optimal", "feasible", "infeasible", "unknown"]));
    assert_eq!(serde_json::from_value::<Vec<Status>>(json!(statuses)).unwrap(), statuses);
    let reasons = [Proof, Time, Gap, Iterations, Interrupt, Done];
    assert_eq!(json!(reasons), json!(["proof", "time", "gap", "iterations", "interrupt", "done"]));
    assert_eq!(serde_json::from_value::<Vec<StoppedBy>>(json!(reasons)).unwrap(), reasons);
    assert_eq!(json!([BoundBasis::Exact, BoundBasis::Floating]), json!(["exact", "floating"]));
    assert_eq!(json!([number("12.50"), number("3")]), json!([12.5, 3]));

    assert_eq!(json!(Tour::new(["a", "b"]))["tour"], json!(["a", "b"]));
    assert_eq!(json!(cmst::Tree::new([("1", "2")]))["parent"], json!({"1": "2"}));
    assert_eq!(json!(gap::Assignment::new([("1", 3)]))["assignment"], json!({"1": 3}));
    let routes = json!(Routes::new([vec![Step::new(12, "1", "5", true)]]));
    let step = json!({"edge": 12, "from": "1", "to": "5", "service": true});
    crate::fields::assert_kept(&json!({"routes": [{"steps": [step]}]}), &routes);
}

#[test]
fn decimals_and_errors_say_what_they_said() {
    let decimal = number("12.50").unwrap();
    assert_eq!((decimal.to_string().as_str(), decimal.to_f64()), ("12.5", 12.5));
    assert!(Decimal::default() < decimal && decimal < 13.into());

    let desk = Desk::new();
    let path = desk.write("bad.csv", "from,to,cost\na,b,1\nb,c,much\n").path("bad.csv");
    let error = postman::Instance::read(&path, &postman::Definition::cpp()).unwrap_err();
    assert_eq!((error.file(), error.line()), (Some(path.as_path()), Some(3)));
}

#[test]
fn a_tour_through_points_is_solved_certified_and_checked() -> Result<()> {
    let points = [
        Point::new("a", 0.0, 0.0, Role::Visit),
        Point::new("b", 30.0, 0.0, Role::Visit),
        Point::new("c", 30.0, 40.0, Role::Optional),
        Point::new("d", 30.0, 42.0, Role::Cover),
    ];
    let definition = tour::Definition::ctp().radius(5).decimals(1);
    let instance = tour::Instance::from_points("corner", &points, &definition)?;
    assert_eq!((instance.name(), instance.radius()), ("corner", number("5")));
    assert_eq!(instance.ids(), ["a", "b", "c", "d"]);
    assert!(!instance.check(&Tour::new(["a", "b"])).is_feasible());

    let desk = Desk::new();
    let plan = tour::Plan::default()
        .method(tour::Method::BranchAndCut)
        .reduce(false)
        .cuts([tour::CutFamily::Connectivity])
        .initial(Tour::new(["a", "b", "c"]))
        .certificate(desk.path("corner.cert"));
    let has_reported = Arc::new(AtomicBool::new(false));
    let reported = has_reported.clone();
    let settings = Settings::default()
        .time_limit(Duration::from_secs(600))
        .gap_percent(0.0)
        .memory_limit(u64::MAX)
        .seed(1)
        .threads(1)
        .on_progress(move |_| reported.store(true, Ordering::Relaxed));
    let outcome = instance.solve(&plan, &settings)?;
    assert_eq!((outcome.status, outcome.stopped_by), (Status::Optimal, StoppedBy::Proof));
    let figures = [outcome.objective, outcome.lower_bound, outcome.certified_bound];
    assert_eq!(figures, [number("120"); 3]);
    assert_eq!((outcome.gap_percent(), outcome.bound_basis), (Some(0.0), Some(BoundBasis::Exact)));
    assert!(has_reported.load(Ordering::Relaxed));
    assert!(instance.verify(desk.path("corner.cert"))?.is_optimal());
    Ok(())
}

#[test]
fn a_flag_interrupts_a_run() -> Result<()> {
    let instance = tour::Instance::read(sample("drill.tsp"), &tour::Definition::tsp())?;
    let settings = Settings::default().interrupt(Arc::new(AtomicBool::new(true)));
    let outcome = instance.solve(&tour::Plan::default(), &settings)?;
    assert_eq!((outcome.status, outcome.stopped_by), (Status::Feasible, StoppedBy::Interrupt));
    Ok(())
}

/// The stored solution of this name is feasible at this objective, and a short run finds one too.
macro_rules! assert_opens {
    ($instance:ident.$read:ident($name:literal), $objective:literal) => {
        let check = $instance.check(&$instance.$read(stored(concat!($name, ".json")))?);
        assert_eq!((check.objective, check.violations), (number($objective), vec![]));
        let settings = Settings::default().threads(1).iterations(20);
        let outcome = $instance.solve(&Default::default(), &settings)?;
        assert!($instance.check(&outcome.solution.unwrap()).is_feasible());
    };
}

#[test]
fn tours_open() -> Result<()> {
    let instance = tour::Instance::read(sample("drill.tsp"), &tour::Definition::csp(5))?;
    assert_opens!(instance.read_tour("csp"), "1723");
    assert_eq!(instance.verify(stored("csp.cert"))?.lower_bound, number("1723"));
    Ok(())
}

#[test]
fn postmen_open() -> Result<()> {
    let definition = postman::Definition::rpp().between("Depot", "Farm");
    let instance = postman::Instance::read(sample("village.csv"), &definition)?;
    assert_opens!(instance.read_routes("open-walk"), "1200");

    let definition = postman::Definition::ccpp_targets(sample("meters.csv"), 50);
    let definition = definition.reading(Reading::default().travel(Travel::Drive).ignore_one_way());
    let instance = postman::Instance::read(sample("millbrook.osm"), &definition)?;
    assert_eq!((instance.name(), instance.radius()), ("millbrook", number("50")));
    assert_opens!(instance.read_routes("meters"), "3569.09");
    assert!(instance.verify(stored("meters.cert"))?.is_optimal());
    Ok(())
}

#[test]
fn fleets_open() -> Result<()> {
    let reading = Reading::default().ignore_one_way().largest_component().demand_length();
    let definition = fleet::Definition::carp().depot("54.4993,2.5061").capacity(2500);
    let instance = fleet::Instance::read(sample("millbrook.osm"), &definition.reading(reading))?;
    assert_eq!(instance.capacity(), 2500.into());
    assert_eq!((instance.depot(), instance.vehicles()), (Some("18"), None));
    assert_opens!(instance.read_routes("town"), "8731.45");
    assert!(instance.verify(stored("town.cert"))?.is_optimal());

    let definition = inspection::Definition::rnc_max_length(1000).depot("Depot");
    let instance = inspection::Instance::read(sample("village.csv"), &definition)?;
    assert_eq!((instance.depot(), instance.max_length()), ("Depot", number("1000")));
    assert_opens!(instance.read_routes("rnc"), "2");
    assert!(instance.verify(stored("rnc.cert"))?.is_optimal());
    Ok(())
}

#[test]
fn trees_and_assignments_open() -> Result<()> {
    let instance = cmst::Instance::read(sample("cables.txt"), &cmst::Definition::cmst(4))?;
    assert_opens!(instance.read_tree("cmst"), "381");
    assert!(instance.verify(stored("cmst.cert"))?.is_optimal());

    let definition = gap::Definition::maximize().position(1);
    let instance = gap::Instance::read(sample("crews.txt"), &definition)?;
    assert_opens!(instance.read_assignment("gap-max"), "365");
    assert_eq!(instance.verify(stored("gap-max.cert"))?.upper_bound, number("381"));

    let definition = exams::Definition::periods(12).seats(40).days([3, 3, 3, 3, 3, 1]);
    let instance = exams::Instance::read(sample("college.stu"), &definition)?;
    assert_opens!(instance.read_assignment("exams"), "10");
    Ok(())
}

#[test]
fn schedules_open() -> Result<()> {
    let instance = vrptw::Instance::read(sample("deliveries.txt"), &vrptw::Definition::hard())?;
    assert_opens!(instance.read_schedule("vrptw"), "5");
    let rounds = instance.read_schedule(stored("vrptw.json"))?.routes;
    let visits: Vec<_> = rounds.into_iter().map(|round| round.visits).collect();
    let schedule = instance.schedule(&visits);
    assert_eq!((schedule.late_or_early, Some(schedule.distance)), (0, number("344.141")));
    Ok(())
}
