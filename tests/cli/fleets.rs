//! `carp` and `ocarp`: layouts, solution files, refusals and the other commands.

use serde_json::json;
use tourbound::fleet::{Definition, Instance};

use crate::outputs::optimum_of;
use crate::support::Desk;
use crate::tour_input::damage;

/// A triangle with a tail, in each layout. Two routes cost 12 + 14.
const LAYOUTS: [&str; 5] = [
    "NOMBRE : kite\nVERTICES : 4\nARISTAS_REQ : 3\nARISTAS_NOREQ : 1\nVEHICULOS : 1\nCAPACIDAD : 5
LISTA_ARISTAS_REQ :\n( 1, 2) coste 3 demanda 2\n( 2, 3) coste 4 demanda 3\n( 3, 4) coste 2 demanda 4
LISTA_ARISTAS_NOREQ :\n( 3, 1) coste 5\nDEPOSITO : 1\n",
    "NAME : kite\nVERTICES : 4\nDEPOT : 1\nREQUIRED EDGES : 3\nNON-REQUIRED EDGES : 1\nCAPACITY : 5
NODES COST DEMAND\n1 2 3 2\n2 3 4 3\n3 4 2 4\n3 1 5 0\nEND\nq 26 is optimal\n",
    "NOME: kite\nVERTICES: 4\nDEPOSITO: 0\nARESTAS REQUERIDAS: 3\nARESTAS NAO REQUERIDAS: 1\nCAPACIDADE: 5
NODOS CUSTO PROCURA\n0 1 3 2\n1 2 4 3\n2 3 2 4\n2 0 5 0\nEND\n",
    "4\n4\n2 0 5 0\n0 1 3 2\n1 2 4 3\n2 3 2 4\n2\n5\n26\n26\n",
    "Name: kite\nCapacity: 5\nDepot Node: 1\n#Nodes: 4\n#Edges: 4\n#Arcs: 0\n#Required N: 0\n#Required E: 3
ReE. From To\nE1 1 2 3 2 3\nE2 2 3 4 3 4\nE3 3 4 2 4 2\nEDGE FROM TO\nNrE1 3 1 5\n",
];

const SOLUTIONS: [&str; 3] = [
    "reading…\ns 0,(1,2),(2,3),0,0,(4,3),0\nq 26\n",
    "Instance name: kite\nCost: 26\nSolution:\nRoute 1: 1-<1,2>-<2,3>-1\nRoute 2: 1-<3,4>-1",
    "26\n2\n0.1\n0\n 0 1 1 5 12 4 (D 0,1,1) (S 1,1,2) (S 2,2,3) (D 0,1,1)\n 0 1 2 4 14 3 (D 0,1,1) (S 3,3,4) (D 0,1,1)\n",
];

fn kite() -> Desk {
    let desk = Desk::new();
    desk.write("kite", LAYOUTS[0]);
    desk
}

#[test]
fn every_layout_gives_the_same_answer() {
    let desk = Desk::new();
    for layout in LAYOUTS {
        desk.write("kite", layout);
        assert_eq!(desk.json("solve carp kite")["objective"], 26, "{layout}");
        assert_eq!(desk.json("solve ocarp kite")["objective"], 9, "{layout}");
    }
    desk.write("kite", "from;to;cost;demand\na;b;3;0,2\nb;c;4;0,3\nc;d;2;0,4\nc;a;5;0\n");
    let result = desk.json("solve carp kite --capacity 0.5 --depot a");
    assert_eq!([&result["status"], &result["objective"]], [&json!("optimal"), &json!(26)]);
    desk.refuses("solve carp kite --depot a", &["no capacity", "--capacity"]);
    desk.refuses("solve carp kite --capacity 1", &["no depot", "--depot"]);
    desk.refuses("solve carp village.csv --capacity 1 --depot Depot", &["line 3", "no demand"]);
}

#[test]
fn uncounted_vertices_and_second_thoughts_are_refused_by_line() {
    let desk = Desk::new();
    for (more, parts) in [
        ("N2 1 1", ["line 7", "0 required vertices"]),
        ("Capacity: 6", ["line 15", "another value"]),
    ] {
        desk.write("kite", format!("{}{more}\n", LAYOUTS[4]));
        desk.refuses("solve carp kite", &parts);
    }
}

#[test]
fn options_that_do_not_apply_are_refused() {
    let desk = kite();
    desk.refuses("solve ocarp kite --depot 1", &["--depot does not apply"]);
    desk.refuses("solve ocarp kite --vehicles 2 --extra-vehicles 1", &["give one"]);
    desk.refuses("solve ocarp kite --method genetic", &["carp only"]);
    desk.refuses("solve carp kite --method hga", &["ocarp only"]);
    desk.refuses("solve carp kite --k 2", &["--k does not apply"]);
    desk.refuses("solve carp kite --capacity 0", &["positive"]);
}

#[test]
fn what_cannot_be_done_is_named() {
    let desk = kite();
    desk.write("islands.csv", "from,to,cost,demand\na,b,1,1\nc,d,1,1\n");
    // Even demands cannot fill an odd capacity.
    desk.write(
        "bins.csv",
        format!("from,to,cost,demand\n{}", "a,a,1,4\na,a,1,4\na,a,1,6\n".repeat(3)),
    );
    for (line, words) in [
        ("carp kite --capacity 3", "edge 3 (`3` to `4`) has demand 4, above the capacity 3"),
        (
            "carp kite --vehicles 1",
            "9 in all, need at least 2 vehicles of capacity 5, and the fleet has 1",
        ),
        ("carp islands.csv --capacity 5 --depot a", "edge 2 (`c` to `d`) cannot be reached"),
        ("ocarp islands.csv --capacity 5", "separate parts"),
        ("ocarp bins.csv --capacity 21", "keeps 2 vehicles within"),
    ] {
        let result = desk.run(&format!("solve {line} --json")).exits(3).json();
        assert!(result["message"].as_str().unwrap().contains(words), "{result}");
    }
}

#[test]
fn other_solvers_files_are_checked_and_serve_as_starts() {
    let desk = kite();
    for solution in SOLUTIONS {
        desk.write("their.sol", solution);
        let verdict = desk.json("check carp kite their.sol --bound");
        assert_eq!(
            [&verdict["objective"], &verdict["lower_bound"], &verdict["claimed_objective"]],
            [26; 3]
        );
        assert_eq!(
            desk.json("solve carp kite --initial their.sol --time-limit 0")["objective"],
            26
        );
    }
    desk.write("their.sol", "s 0,(1,2),(2 3),0");
    desk.refuses("check carp kite their.sol", &["their.sol, line 1", "`,` should come"]);
}

#[test]
fn every_violation_is_listed() {
    let desk = kite();
    desk.write("bad.sol", "Route 1: 2-<2,3>-<3,4>-<3,1>-1\nRoute 2: 1-<3,2>-<2,4>-1\n");
    let verdict = desk.run("check carp kite bad.sol --vehicles 1 --json").exits(1).json();
    let expected = [
        "route 1 starts at `2`, not at the depot `1`",
        "route 1 serves 7, above the capacity 5",
        "route 2: step 3 goes from `2` to `4` along no edge",
        "edge 1 (`1` to `2`) is not served",
        "edge 2 (`2` to `3`) is served 2 times, by routes 1, 2",
        "edge 4 (`3` to `1`) is no task, but route 1 serves it",
        "there are 2 routes, and the fleet has 1",
    ];
    assert_eq!(verdict["violations"], json!(expected));
}

#[test]
fn a_sol_file_reads_back_whatever_the_ids_and_parallel_tasks() {
    let desk = Desk::new();
    desk.write(
        "odd.csv",
        "from,to,cost,demand\n\"a,(b\",0,2,4\n0,\"a,(b\",3,1\n0,c-1,1.5,1\nc-1,c-1,1,4\n",
    );
    for problem in ["carp odd.csv --capacity 5 --depot 0", "ocarp odd.csv --capacity 5"] {
        let result = desk.json(&format!("solve {problem} -o r.sol -o r.json"));
        for file in ["r.sol", "r.json"] {
            let verdict = desk.json(&format!("check {problem} {file}"));
            assert_eq!(
                [&verdict["objective"], &verdict["claim_matches"]],
                [&result["objective"], &json!(true)]
            );
        }
    }
    // Taken in their order, the parallel tasks would overload the first route.
    desk.write("their.sol", r#"s 0,(0,"a,(b"),("c-1","c-1"),0,0,(0,"a,(b"),(0,"c-1"),0"#);
    desk.json("check carp odd.csv --capacity 5 --depot 0 their.sol");
}

#[test]
fn every_method_runs_and_the_exported_model_has_the_optimum() {
    let desk = Desk::new();
    desk.run("generate carp --vertices 7 --capacity 30 -o small.dat").exits(0);
    for (problem, heuristics) in
        [("carp", &["path-scanning", "ps-efficiency", "genetic"][..]), ("ocarp", &["hga"])]
    {
        let optimum =
            desk.json(&format!("solve {problem} small.dat"))["objective"].as_f64().unwrap();
        for method in heuristics.iter().chain(&["heuristic"]) {
            let result =
                desk.json(&format!("solve {problem} small.dat --method {method} --iterations 5"));
            assert!(
                result["lower_bound"].is_null() && result["objective"].as_f64() >= Some(optimum)
            );
        }
        for method in ["branch-and-cut", "columns", "rfb", "rfb --k 1"] {
            let bound =
                desk.json(&format!("bound {problem} small.dat --method {method}"))["lower_bound"]
                    .as_f64();
            assert!((0.8 * optimum..=optimum).contains(&bound.unwrap()), "{method}");
        }
        desk.run(&format!("export {problem} small.dat -o m.lp")).exits(0);
        assert!((optimum_of(&desk, "m.lp") - optimum).abs() < 1e-4);
        desk.run(&format!("reduce {problem} small.dat")).exits(0);
        desk.run(&format!("bench {problem} small.dat --out table")).exits(0);
    }
}

#[test]
fn damaged_instances_and_solutions_never_panic() {
    let desk = kite();
    for original in LAYOUTS {
        damage(&desk, original, |path| Instance::read(path, &Definition::carp()).is_ok());
    }
    let instance = Instance::read(desk.path("kite"), &Definition::carp()).unwrap();
    for original in SOLUTIONS.into_iter().chain([r#"s 0,("1",2,1),(2,3,2),0"#]) {
        damage(&desk, original, |path| {
            instance.read_routes(path).map(|routes| instance.check(&routes)).is_ok()
        });
    }
}
