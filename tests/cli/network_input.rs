//! Networks in each layout: clean, as people save them, and damaged.

use tourbound::postman::{Definition, Instance};

use crate::postmen::KITE;
use crate::support::Desk;
use crate::tour_input::damage;

const VALENCIA: &str = "NOMBRE : kite\nVERTICES : 4\nARISTAS_REQ : 2\nARISTAS_NOREQ : 3\nLISTA_ARISTAS_REQ :
( 1, 2) coste 3 demanda 1\n(4,4)  coste 1 1\nLISTA_ARISTAS_NOREQ :\n( 2, 3) coste 4\n( 3, 1) coste 5\n( 3, 4) coste 2\nDEPOSITO : 1\n";

const PRIZES: &str = "number of vertices : 4\nnumber of required edges 2\n1 2 3 9\n4 4 1 9
number of non required edges 3\n2 3 4 0\n3 1 5 0\n3 4 2 0\n";

#[test]
fn every_layout_gives_the_same_optimum() {
    let desk = Desk::new();
    let english = "NODES : 4\nEDGES_REQ : 2\nEDGES_NOREQ : 3\nEDGE_REQ_LIST :\n( 0, 1) cost 3 demand 1\n( 3, 3) cost 1 demand 1
EDGE_NOREQ_LIST :\n( 1, 2) cost 4\n( 2, 0) cost 5\n( 2, 3) cost 2";
    let spreadsheet = "Streets;;;\r\nNode1;Node2;Length (m);Demand\r\n007;7;3,0;0,5\r\n7;c;4;0\r\nc;007;5;0\r\nc;d;2;0\r\nd;d;1;2\r\n";
    for text in [
        KITE,
        VALENCIA,
        PRIZES,
        &PRIZES.replace(' ', "\u{a0}"),
        english,
        spreadsheet,
        &VALENCIA.replace("\nARISTAS", "\nRISTAS"),
    ] {
        assert_eq!(desk.write("n", text).json("solve rpp n")["objective"], 17, "{text}");
    }
}

#[test]
fn ids_that_differ_in_case_stay_apart_with_a_warning() {
    let reply = Desk::new()
        .write("n.csv", "from,to,cost\nMill,Inn,1\nInn,mill,1\n")
        .run("solve cpp n.csv --json")
        .exits(0);
    assert!(reply.stderr.contains("`Mill` and `mill`"));
    assert_eq!(reply.json()["objective"], 4);
}

#[test]
fn columns_can_be_named_and_are_never_guessed() {
    let desk = Desk::new();
    desk.write("n.csv", "A,B,length,weight\nx,y,1.25,7\n");
    desk.refuses("solve cpp n.csv", &["--column from=NAME"]);
    let ends = "solve cpp n.csv --column from=A --column to=B";
    desk.refuses(ends, &["line 1", "`length` and `weight`"]);
    desk.refuses(&format!("{ends} --column cost=metres"), &["`metres`"]);
    assert_eq!(desk.json(&format!("{ends} --column cost=length"))["objective"], 2.5);
    assert_eq!(desk.json(&format!("{ends} --column cost=length --decimals 1"))["objective"], 2.6);
}

#[test]
fn a_malformed_network_gets_its_line_and_cause() {
    let desk = Desk::new();
    for (text, good, bad, line, cause) in [
        (VALENCIA, "coste 1 1", "coste 1 -2", 7, "negative"),
        (VALENCIA, "( 2, 3)", "( 2, 9)", 9, "no vertex 9"),
        (VALENCIA, "coste 5", "coste -5", 10, "negative"),
        (VALENCIA, "coste 5", "5", 10, "no edge"),
        (VALENCIA, "( 3, 4) coste 2\n", "", 4, "lists 2"),
        (PRIZES, "4 4 1 9\n", "", 2, "lists 1"),
        (PRIZES, "3 1 5 0", "3 1 5", 7, "u v cost profit"),
        (KITE, "b,c,4", "b,c,", 3, "blank"),
        (KITE, "b,c,4", "b,c,-4", 3, "negative"),
        (KITE, "b,c,4", "b,,4", 3, "blank"),
        (KITE, "b,c,4,0", "b,c,4,maybe", 3, "`maybe`"),
        (KITE, "b,c,4", "b,c,4e12", 3, "--decimals"),
    ] {
        desk.write("n", text.replace(good, bad))
            .refuses("solve rpp n", &[&format!("n, line {line}:"), cause]);
    }
}

#[test]
fn damaged_networks_and_walks_never_panic() {
    let desk = Desk::new();
    for original in [KITE, VALENCIA, PRIZES] {
        damage(&desk, original, |path| Instance::read(path, &Definition::ccpp_alpha(2)).is_ok());
    }
    let kite = desk.write("kite.csv", KITE).path("kite.csv");
    damage(&desk, "edge,covers\n1,2 3\n4,6\n", |path| {
        Instance::read(&kite, &Definition::ccpp_covers(path)).is_ok()
    });
    let instance = Instance::read(&kite, &Definition::rpp()).unwrap();
    let walk = r#"{"routes": [{"steps": [{"edge": 5, "from": "d", "to": "d"}]}]}"#;
    damage(&desk, walk, |path| {
        instance.read_routes(path).map(|routes| instance.check(&routes)).is_ok()
    });
}
