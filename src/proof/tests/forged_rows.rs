//! Forgeries of each family's reductions and witnesses.

use super::{assert_only_honest_holds, instance, verdict};
use crate::{cmst, fleet, postman, rnc, tour};

const NO_ROW: &str = "the witness of no row";
const NOT_RISING: &str = "members do not rise";
const WRONG_SIDE: &str = "its evidence lies on the wrong side";

/// Counted from 0: vertex 0 must be visited, and rounding makes 2 a shortcut from there to 1.
/// Target 8 has the coverers 3 and 4, target 9 has 5 and 6, and target 11 only 10.
fn villages() -> tour::Instance {
    let contents = "TYPE: CTP\nDIMENSION: 12\nEDGE_WEIGHT_TYPE: EUC_2D\nCOVER_DISTANCE: 3
        NODE_COORD_SECTION
        1 0 0\n2 2 2\n3 1 1\n4 100 0\n5 100 4\n6 0 100\n7 4 100\n8 500 900
        9 100 2\n10 2 100\n11 300 0\n12 300 2
        MUST_VISIT_SECTION\n1 -1\nMUST_COVER_SECTION\n9 10 12 -1";
    instance(contents, |path| tour::Instance::read(path, &tour::Definition::ctp()))
}

#[test]
fn a_tours_reductions_keep_an_optimum() {
    let needed = "it removes a vertex that a tour may need";
    let forgeries = [
        ("| 7", "| 0", needed),
        ("| 7", "| 3", needed),
        ("| 7", "| 10", needed),
        ("| 7", "| 2", "it removes a vertex that is a shortcut"),
        ("| 7", "| 12", "12 is out of range"),
        ("| 7", "", "it needs two lists"),
        ("8 9", "8", "a tour can miss a target that it drops"),
        ("8 9", "8 9 1", "it lists a vertex that needs no cover"),
        ("8 9", "8 9 12", "12 is out of range"),
        ("8 9", "8 9 8 9 8 9 8 9 8 9 8 9 8", "it lists too many targets"),
    ];
    assert_only_honest_holds(&villages(), "reduce 8 9 | 7\nclaim 0 |", 0, &forgeries);
}

/// The degree rows have no solution on two vertices, but going there and back is a tour.
#[test]
fn a_tour_of_two_vertices_caps_the_bound() {
    let contents = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 0 5";
    let pair = instance(contents, |path| tour::Instance::read(path, &tour::Definition::tsp()));
    let honest = "reduce |\nrow 0 0\nray 0 | 0 | 1.0\nclaim 10 |";
    assert_only_honest_holds(&pair, honest, 10, &[("claim 10", "claim 11", "the steps prove 10")]);
}

#[test]
fn a_tours_rows_meet_their_conditions() {
    let honest = "
        reduce 8 9 |
        row 0 7
        row 1 1
        row 2 4 5
        row 3 0 -1 0 | 3 4 7
        row 4 0 | 0 1 2 | 0 1 2 | 3 4 5
        row 5 0 | 0 1 3 4 | 0 0 2 | 0 2 | 0 1 7 | 1 7 | 1 -1 -2 | 3 4 5 6
        claim 0 |";
    let even = "its teeth are an even number";
    let forgeries = [
        ("row 0 7", "row 0 12", "12 is out of range"),
        ("row 0 7", "row 6 7", NO_ROW),
        ("row 1 1", "row 1 2", "2 is out of range"),
        ("row 2 4 5", "row 2 4 4", NO_ROW),
        ("row 2 4 5", "row 2 4 -1", "-1 is out of range"),
        // Connectivity.
        ("3 0 -1 0", "3 0 1 0", WRONG_SIDE),
        ("3 0 -1 0", "3 0 -1 7", WRONG_SIDE),
        ("3 0 -1 0", "3 0 -1 -1", WRONG_SIDE),
        ("3 0 -1 0", "3 0 -3 0", "2 is out of range"),
        ("| 3 4 7", "| 3 7", WRONG_SIDE),
        ("| 3 4 7", "| 3 4 7 7", NOT_RISING),
        ("| 3 4 7", "| 3 4 12", "12 is out of range"),
        // Blossoms.
        ("| 0 1 2 | 3 4 5", "| 0 1 | 3 4", even),
        ("| 0 1 2 | 3 4 5", "| 0 1 1 | 3 4 4", "its teeth do not rise"),
        ("| 0 1 2 | 3 4 5", "| 0 1 2 | 3 4 1", "a tooth does not leave the handle"),
        ("| 0 1 2 | 3 4 5", "| 0 1 6 | 3 4 5", "a tooth does not leave the handle"),
        ("| 0 1 2 | 3 4 5", "| 0 1 2 | 3 4", "a tooth lacks an end"),
        // Combs.
        ("| 0 1 7 | 1 7 ", "", even),
        ("| 0 0 2 | 0 2 | 0 1 7 | 1 7 ", "", "fewer than three teeth"),
        ("| 1 7 |", "| 1 2 7 |", "its teeth overlap"),
        ("| 0 1 7 |", "| 0 7 7 |", WRONG_SIDE),
        ("| 0 1 7 |", "| 0 0 7 |", WRONG_SIDE),
        ("| 0 1 7 |", "| 0 1 1 |", WRONG_SIDE),
        ("| 0 1 7 |", "| 0 1 10 |", WRONG_SIDE),
        ("| 3 4 5 6", "| 3 4 5", WRONG_SIDE),
        ("| 3 4 5 6", "", NO_ROW),
    ];
    assert_only_honest_holds(&villages(), honest, 0, &forgeries);
}

/// A ring of four vertices and four tasks, and a chord that is no task.
const RING: &str = "from,to,cost,demand\na,b,1,1\nb,c,1,1\nc,d,1,1\nd,a,1,1\na,c,1,0\n";

#[test]
fn a_postmans_rows_meet_their_conditions() {
    let ring = instance(RING, |path| postman::Instance::read(path, &postman::Definition::rpp()));
    let honest = "
        reduce 0 1 2 3
        row 0 3
        row 1 0 2 | 1
        row 1 -1 -4 | 0 1
        row 2 | 0 | 0 3 4
        row 2 | 2 | 0 1 | 1 2 3 | 0 | 1
        claim 4 |";
    let (even, uncounted) = ("its parity is even", "not among those that it counts");
    let forgeries = [
        ("reduce 0 1 2 3", "reduce 0 1 2 3 4", "that needs no cover"),
        ("reduce 0 1 2 3", "reduce 0 1 2 3 3", "it lists something twice"),
        ("reduce 0 1 2 3", "reduce 0 1 2 3 5", "5 is out of range"),
        ("reduce 0 1 2 3", "reduce 0 1 2 3 |", "it needs one list"),
        ("row 0 3", "row 0 4", "4 is out of range"),
        ("row 0 3", "row 3 3", NO_ROW),
        // Connectivity.
        ("row 1 0 2", "row 1 2 2", WRONG_SIDE),
        ("row 1 -1 -4", "row 1 -1 0", WRONG_SIDE),
        ("row 1 0 2", "row 1 0 5", "5 is out of range"),
        ("row 1 -1 -4", "row 1 -1 -5", "4 is out of range"),
        ("-4 | 0 1", "-4 | 1 1", NOT_RISING),
        ("-4 | 0 1", "-4 | 0 4", "4 is out of range"),
        // Parity.
        ("| 0 3 4", "| 0 3", even),
        ("| 0 3 4", "| 0 3 3", NOT_RISING),
        ("| 0 3 4", "| 0 1 4", uncounted),
        // Dominoes. An edge that both leaves the set and joins the halves is not counted.
        ("| 2 | 0 1 |", "| 2 | 0 |", even),
        ("| 2 | 0 1 |", "| 1 | 0 1 |", uncounted),
        ("3 | 0 | 1", "3 | 0 | 0 1", "a domino's halves overlap"),
        ("3 | 0 | 1", "3 | 0", NO_ROW),
        ("| 1 2 3 |", "| 1 2 |", "does not have three cover sets"),
        ("| 1 2 3 |", "| 1 2 4 |", "4 is out of range"),
    ];
    assert_only_honest_holds(&ring, honest, 4, &forgeries);
}

#[test]
fn a_directed_postmans_rows_meet_their_conditions() {
    let triangle = "from,to,cost,oneway\na,b,1,yes\nb,c,1,yes\nc,a,1,no\n";
    let read = |definition| instance(triangle, |path| postman::Instance::read(path, &definition));
    // The histories are the arc from a to b, and that with the next.
    let honest = "
        reduce 0 1 2 | 1 2 | 0 0 2
        row 0 4
        row 3 0 1 | 0
        row 4 3 0 | 0
        row 5 1 | 0 | 2 | 2 1
        claim 1 |";
    let forgeries = [
        ("reduce 0 1 2", "reduce 0 1 1", "it lists something twice"),
        ("reduce 0 1 2", "reduce 0 1 3", "3 is out of range"),
        ("1 2 | 0 0 2", "2 | 0 2", "a history lacks its beginning"),
        ("1 2 | 0 0 2", "1 1 | 0 0", "it lists a history twice"),
        ("0 0 2", "0 0 4", "no path of open arcs"),
        ("1 2 | 0 0 2", "1 | 1", "no path of open arcs"),
        ("0 0 2", "0 0 2 4", "arcs beyond its histories"),
        ("row 0 4", "row 0 40", "40 is out of range"),
        ("row 0 4", "row 0 4 |", "lists to spare"),
        ("row 3 0 1", "row 3 0 3", "3 is out of range"),
        ("row 4 3 0 | 0", "row 4 3 0 | 1", WRONG_SIDE),
        ("row 5 1", "row 5 2", NO_ROW),
        ("| 2 | 2 1", "| 2 2 | 2 1", NOT_RISING),
    ];
    assert_only_honest_holds(&read(postman::Definition::cpp()), honest, 1, &forgeries);
    let failure = verdict(&read(postman::Definition::cpp().open()), "reduce 0 1 2").failure;
    assert!(failure.unwrap().contains("a free end needs its states"));
}

#[test]
fn a_fleets_rows_meet_their_conditions() {
    let honest = "reduce\nrow 0 3\nrow 1 | 1 2 3\nbound 0 | 1 | 1.0\nclaim 6 |";
    let definition = fleet::Definition::carp().capacity(2).depot("a");
    let from_depot = instance(RING, |path| fleet::Instance::read(path, &definition));
    let forgeries = [
        ("| 1 2 3", "| 0 1 2 3", "its set holds the base"),
        ("| 1 2 3", "| 1 2 3 3", NOT_RISING),
        ("| 1 2 3", "| 1 2 3 4", "4 is out of range"),
        ("row 0 3", "row 0 4", "4 is out of range"),
        ("row 0 3", "row 2 3", NO_ROW),
        ("claim 6", "claim 7", "the steps prove 6"),
    ];
    assert_only_honest_holds(&from_depot, honest, 6, &forgeries);

    let definition = fleet::Definition::ocarp().capacity(2);
    let open = instance(RING, |path| fleet::Instance::read(path, &definition));
    let hub = [("| 0 1 2 3", "| 0 1 2 3 4", "its set holds the base")];
    assert_only_honest_holds(&open, "reduce\nrow 1 | 0 1 2 3\nclaim 4 |", 4, &hub);
}

#[test]
fn a_trees_rows_meet_their_conditions() {
    let contents = "3\n0 1 1 5\n1 0 1 5\n1 1 0 5\n5 5 5 0\n";
    let cluster = instance(contents, |path| cmst::Instance::read(path, &cmst::Definition::cmst(2)));
    let honest = "
        reduce
        row 0 | 2
        row 1 | 0 1 2
        row 2 | 0 2
        row 3 | 1
        bound 0 | 1 | 5.0
        claim 10 |";
    let forgeries = [
        ("row 0 | 2", "row 0 | 1 2", "its set is not a single vertex"),
        ("| 0 1 2", "| 0 1 2 3", "3 is out of range"),
        ("| 0 1 2", "|", "its set is empty"),
        ("| 0 2", "| 0 2 2", NOT_RISING),
        ("row 3", "row 4", NO_ROW),
        ("row 3", "row 3 0", NO_ROW),
        ("claim 10", "claim 11", "the steps prove 10"),
    ];
    assert_only_honest_holds(&cluster, honest, 10, &forgeries);
}

fn covering(contents: &str, definition: rnc::Definition) -> rnc::Instance {
    instance(contents, |path| rnc::Instance::read(path, &definition.depot("a")))
}

#[test]
fn a_coverings_rows_meet_their_conditions() {
    let with_loop = format!("{RING}b,b,1,1\n");
    let ring = covering(&with_loop, rnc::Definition::rnc_max_length(4));
    let honest = "
        reduce 2 | 1 2 3
        row 0 3
        row 1 | 1 2
        row 2 1
        row 3 4 1
        row 4 0
        claim 2 |";
    let many_rings = format!("reduce 2 {}", "|".repeat(48));
    let long_rings = format!("reduce 2 {}", "| 0 2 ".repeat(40));
    let forgeries = [
        ("row 1 | 1 2", "row 1 | 0 1 2", "its set holds the depot"),
        ("row 1 | 1 2", "row 1 | 2 2", NOT_RISING),
        ("row 0 3", "row 0 4", "4 is out of range"),
        ("row 2 1", "row 2 0", "the depot does not conserve flow"),
        ("row 2 1", "row 2 4", "4 is out of range"),
        ("row 3 4 1", "row 3 5 1", "a loop carries no flow"),
        ("row 3 4 1", "row 3 6 1", "6 is out of range"),
        ("row 3 4 1", "row 3 4 2", "2 is out of range"),
        ("row 4 0", "row 4 1", "1 is out of range"),
        ("row 4 0", "row 5 0", NO_ROW),
        ("| 1 2 3", "| 1 2 2", NOT_RISING),
        ("reduce 2", "reduce -2", "-2 is out of range"),
        ("reduce 2", "reduce ", "it names no objective value"),
        ("reduce 2", &many_rings, "it has too many rings"),
        ("reduce 2", &long_rings, "its rings are too long"),
        // A proof about fleets of no vehicle says nothing of those with one.
        ("reduce 2", "reduce 0", "the steps prove 1"),
    ];
    assert_only_honest_holds(&ring, honest, 2, &forgeries);
}

/// No route of length 2 serves the ring, but that proves only that the longest has length 3.
#[test]
fn a_covering_proves_no_more_than_the_next_value_after_its_target() {
    let ring = covering(RING, rnc::Definition::rnc_vehicles(1));
    let forgeries = [("claim 3", "claim 4", "the steps prove 3")];
    assert_only_honest_holds(&ring, "reduce 2\nclaim 3 |", 3, &forgeries);
}

#[test]
fn a_covering_without_tasks_needs_no_vehicle() {
    let mut idle = covering(RING, rnc::Definition::rnc_max_length(4));
    idle.streets.required.clear();
    assert!(verdict(&idle, "claim 0 |").is_valid());
    assert!(verdict(&idle, "reduce 1\nclaim 1 |").failure.unwrap().contains("has no tasks"));
}
