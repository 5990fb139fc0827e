//! An instance that is built in memory is the one that a file of the same data gives.

use std::fmt::Debug;
use std::path::PathBuf;

use petgraph::graph::DiGraph;
use tempfile::TempDir;
use tourbound::{EdgeData, EdgeList, ErrorKind, Reading, Result, Settings};
use tourbound::{cmst, exams, fleet, gap, postman, rnc, tour, vrptw};

/// A file for an instance that is named `test`. It lasts as long as its folder.
fn file(text: &str) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.txt");
    std::fs::write(&path, text).unwrap();
    (folder, path)
}

fn assert_same<T: Debug>(built: Result<T>, text: &str, read: impl Fn(PathBuf) -> Result<T>) {
    let (_folder, path) = file(text);
    assert_eq!(contents(built.unwrap()), contents(read(path).unwrap()));
}

/// All that an instance prints of itself, but for the addresses that bit sets print.
fn contents(instance: impl Debug) -> Vec<String> {
    let text = format!("{instance:?}");
    text.split(' ').filter(|word| !word.starts_with("0x")).map(str::to_owned).collect()
}

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T>, kind: ErrorKind, start: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().starts_with(start), "{error}");
}

fn chinese_postman(edges: &EdgeList) -> Result<postman::Instance> {
    postman::Instance::from_edges("test", edges, &postman::Definition::cpp())
}

#[test]
fn an_edge_list_is_read_as_its_file_is_with_the_same_warnings() {
    let mut edges = EdgeList::new();
    edges.add("a", "b", EdgeData::new(1.234).demand(2).name("High Street"));
    edges.add("b", "A", EdgeData::new(0.1 + 0.2).demand(1.5));
    edges.add("A", "a", EdgeData::new(2.125).demand(4).optional());
    let text = "from,to,cost,demand,name\na,b,1.234,2,High Street\nb,A,0.30000000000000004,1.5,\nA,a,2.125,0,";
    let definition = fleet::Definition::carp().depot("a").capacity(4);
    let built = fleet::Instance::from_edges("test", &edges, &definition);
    assert_eq!(built.as_ref().unwrap().warnings().len(), 2);
    assert_same(built, text, |path| fleet::Instance::read(path, &definition));
    let definition = rnc::Definition::rnc_vehicles(2).depot("b");
    let built = rnc::Instance::from_edges("test", &edges, &definition);
    assert_same(built, text, |path| rnc::Instance::read(path, &definition));
}

#[test]
fn an_optional_edge_needs_no_service_and_three_decimals_are_no_thousands() {
    let mut edges = EdgeList::new();
    edges.add(1, 2, 1.234).add(2, "total", EdgeData::new(5).optional());
    let instance = postman::Instance::from_edges("test", &edges, &postman::Definition::rpp());
    let instance = instance.unwrap();
    assert_eq!(instance.warnings(), [""; 0]);
    let outcome = instance.solve(&Default::default(), &Settings::default()).unwrap();
    assert_eq!(outcome.objective, Some("2.468".parse().unwrap()));
}

#[test]
fn a_bad_edge_is_named_by_its_number() {
    for (cost, start) in [(-1.0, "edge 2: the cost -1 is negative"), (f64::NAN, "edge 2: the cost")]
    {
        assert_refused(
            chinese_postman(EdgeList::new().add(1, 2, 1).add(2, 3, cost)),
            ErrorKind::Input,
            start,
        );
    }
    assert_refused(
        chinese_postman(EdgeList::new().add("", 2, 1)),
        ErrorKind::Input,
        "edge 1: an end",
    );
    assert_refused(
        chinese_postman(EdgeList::new().add(1, 2, 1e15)),
        ErrorKind::TooLarge,
        "edge 1: ",
    );
    assert_refused(chinese_postman(&EdgeList::new()), ErrorKind::Input, "there are 0 edges");
    let mut edges = EdgeList::new();
    edges.add(1, 2, EdgeData::new(1).demand(1));
    let built = fleet::Instance::from_edges("test", &edges, &fleet::Definition::ocarp());
    assert_refused(built, ErrorKind::Usage, "the edge list states no capacity; give `capacity`");
}

#[test]
fn arcs_are_one_way_streets_unless_both_directions_are_listed() {
    let graph = DiGraph::<(), u32>::from_edges([(0, 1, 3), (1, 0, 3), (1, 2, 4), (2, 1, 4)]);
    let edges = EdgeList::from_graph(&graph, |vertex| vertex.index(), |arc| *arc.weight());
    let definition = postman::Definition::cpp().reading(Reading::default().ignore_one_way());
    let text = "from,to,cost,oneway\n0,1,3,yes\n1,0,3,yes\n1,2,4,yes\n2,1,4,yes";
    let built = postman::Instance::from_edges("test", &edges, &definition);
    assert_same(built, text, |path| postman::Instance::read(path, &definition));
    let definition = definition.reading(Reading::default().both_directions());
    let built = postman::Instance::from_edges("test", &edges, &definition);
    let text = "from,to,cost\n0,1,3\n1,0,3\n1,2,4\n2,1,4";
    assert_same(built, text, |path| postman::Instance::read(path, &definition));
}

#[test]
fn places_on_the_earth_let_a_depot_be_given_by_its_position() {
    let mut edges = EdgeList::new();
    edges.add("a", "b", 70).place_on_earth("a", 50.0, 8.0);
    assert_refused(chinese_postman(&edges), ErrorKind::Input, "the vertex `b` is not listed");
    assert_refused(
        chinese_postman(edges.clone().place("b", 1.0, 1.0)),
        ErrorKind::Input,
        "the vertex `b` has another",
    );
    assert_refused(
        chinese_postman(edges.clone().place_on_earth("b", 95.0, 8.0)),
        ErrorKind::Input,
        "the vertex `b` is not on",
    );
    edges.place_on_earth("b", 50.0, 8.001);
    let definition = postman::Definition::cpp().depot("50.0,8.0009");
    let instance = postman::Instance::from_edges("test", &edges, &definition).unwrap();
    let outcome = instance.solve(&Default::default(), &Settings::default()).unwrap();
    assert_eq!(outcome.solution.unwrap().routes[0].steps[0].from, "b");
}

#[test]
fn a_matrix_of_distances_is_symmetric_and_square() {
    let tsp = |ids: [&str; 3], rows: &[&[f64]]| {
        tour::Instance::from_matrix("test", ids, rows, &tour::Definition::tsp())
    };
    let ids = ["a", "b", "c"];
    let rows: [&[f64]; 3] = [&[f64::INFINITY, 1.5, 2.0], &[1.5, -1.0, 4.0], &[2.0, 4.0, 0.0]];
    let check = tsp(ids, &rows).unwrap().check(&tour::Tour::new(ids));
    assert_eq!(check.objective, Some("7.5".parse().unwrap()));
    let start = "row 3: entry 2: the distance from 3 to 2 is 5, and 4 the other way";
    assert_refused(tsp(ids, &[rows[0], rows[1], &[2.0, 5.0, 0.0]]), ErrorKind::Input, start);
    let start = "row 3 of the distance matrix has 2 entries";
    assert_refused(tsp(ids, &[rows[0], rows[1], &[2.0, 4.0]]), ErrorKind::Input, start);
    assert_refused(tsp(["a", "b", "a"], &rows), ErrorKind::Input, "point `a` appears twice");
}

#[test]
fn a_tree_has_its_root_last() {
    let definition = cmst::Definition::cmst(3);
    let costs = [[0, 1, 5], [2, 0, 6], [5, 6, 0]];
    let build = |demands: &[i32]| cmst::Instance::from_matrix("test", &costs, demands, &definition);
    let text = "test\n2\n0 1 5\n2 0 6\n5 6 0\npriz\n1 2";
    assert_same(build(&[1, 2]), text, |path| cmst::Instance::read(path, &definition));
    assert_refused(build(&[1]), ErrorKind::Input, "the cost matrix has 3 rows; give 2");
    assert_refused(build(&[1, -2]), ErrorKind::Input, "entry 2: the demand -2 is negative");
    assert_refused(build(&[1; 3001]), ErrorKind::TooLarge, "the size is 3001");
}

#[test]
fn an_assignment_has_a_row_for_each_agent() {
    let definition = gap::Definition::maximize();
    let build = |capacities: &[f64]| {
        let weights = [[1.0, 0.5, 1.0], [2.0, 2.0, 3.0]];
        gap::Instance::from_matrices(
            "test",
            &[[1, 2, 3], [4, 5, 6]],
            &weights,
            capacities,
            &definition,
        )
    };
    let text = "2 3\n1 2 3\n4 5 6\n1 0.5 1\n2 2 3\n2 4";
    assert_same(build(&[2.0, 4.0]), text, |path| gap::Instance::read(path, &definition));
    assert_refused(build(&[2.0]), ErrorKind::Input, "the capacity list has 1 entries");
}

#[test]
fn enrolments_count_an_exam_once_a_student() {
    let definition = exams::Definition::periods(4).seats(2);
    let build =
        |students: &[Vec<usize>]| exams::Instance::from_enrolments("test", students, &definition);
    let built = build(&[vec![7, 2, 7], vec![], vec![9]]);
    assert_same(built, "7 2 7\n\n9", |path| exams::Instance::read(path, &definition));
    assert_refused(build(&[vec![]]), ErrorKind::Input, "no student sits an exam");
    assert_refused(build(&[(0..101).collect()]), ErrorKind::TooLarge, "student 1: ");
}

#[test]
fn customers_count_from_1() {
    let definition = vrptw::Definition::type3(10);
    let depot = vrptw::Customer::new([0, 0], 0, 100);
    let build = |ready| {
        let customer = vrptw::Customer::new([3.5, -4.0], ready, 20).demand(2).service(5);
        vrptw::Instance::from_customers("test", &depot, &[customer], 9, &definition)
    };
    let text = "1 9\n0 0 0 0 0 100 0\n1 3.5 -4 2 10 20 5";
    assert_same(build(10), text, |path| vrptw::Instance::read(path, &definition));
    assert_refused(build(30), ErrorKind::Input, "customer 1: the ready time 30 is after");
}

#[test]
fn a_kind_tells_a_missing_file_from_a_bad_one_and_from_a_bad_option() {
    let read =
        |path: &PathBuf, definition| postman::Instance::read(path, &definition).unwrap_err().kind();
    let cpp = postman::Definition::cpp;
    let (folder, path) = file("from,to,cost\n1,2,3");
    assert_eq!(read(&folder.path().join("missing"), cpp()), ErrorKind::Io);
    assert_eq!(read(&path, cpp().depot("9")), ErrorKind::Usage);
    assert_eq!(
        read(&path, cpp().reading(Reading::default().column("cost", "x"))),
        ErrorKind::Usage
    );
    std::fs::write(&path, "from,to,cost\n1,2,-3").unwrap();
    assert_eq!(read(&path, cpp()), ErrorKind::Input);
}
