//! Routes through a network.

use super::Posed;

/// A triangle with a spur from 3 to 4. The best closed walk over all of it costs 23.
const KITE: &str = "from,to,cost,demand\n1,2,1,1\n2,3,2,1\n3,1,4,1\n3,4,8,1\n";

/// Two tasks between 2 and 3, far from 1.
const SPUR: &str = "from,to,cost,required,demand\n1,2,10,no,0\n2,3,1,yes,1\n3,2,1,yes,1\n";

#[test]
fn a_walk_is_read_by_its_vertices_or_its_steps() {
    let kite = Posed::new("cpp", KITE, "");
    kite.reads(
        23,
        &[
            "Route 1: 1-2-3-4-3-1",
            "[1, 2, 3, 4, 3, 1]",
            "1\n2\n3\n4\n3\n1",
            "1 2 3\n4 3 1",
            "Step 1: 1 -> 2 (1)\nStep 2: 2 -> 3 (2)\nStep 3: 3 -> 4 (8)\nStep 4: 4 -> 3 (8)\nStep 5: 3 -> 1 (4)",
            "from,to\n1,2\n2,3\n3,4\n4,3\n3,1",
            "1 2\n2 3\n3 4\n4 3\n3 1",
            "1 -> 2\n2 -> 3\n3 -> 4\n4 -> 3\n3 -> 1",
            "[(1, 2), (2, 3), (3, 4), (4, 3), (3, 1)]",
            "[(1, 2, 0), (2, 3, 0), (3, 4, 0), (4, 3, 1), (3, 1, 0)]",
            "[(1, 2, {'weight': 1}), (2, 3, {'weight': 2}), (3, 4, {'weight': 8}), \
             (4, 3, {'weight': 8}), (3, 1, {'weight': 4})]",
            ",source,target,weight\n0,1,2,1\n1,2,3,2\n2,3,4,8\n3,4,3,8\n4,3,1,4",
            r#"{"walk": [[1, 2], [2, 3], [3, 4], [4, 3], [3, 1]], "cost": 23}"#,
            r#"{"routes": [{"steps": [{"from": 1, "to": 2}, {"from": 2, "to": 3},
                {"from": 3, "to": 4}, {"from": 4, "to": 3}, {"from": 3, "to": 1}]}]}"#,
        ],
    );
    kite.guesses(23, &[("0 1 2 3 2 0", "counted from 0")]);
}

#[test]
fn a_wrong_walk_is_not_mended() {
    Posed::new("cpp", KITE, "").rejects(&[
        ("1 2 3 4 1", "from `4` to `1` along no edge"),
        ("1 2 3 1", "is not covered"),
        ("1 2 3 4 3", "list `1` again at its end"),
        ("(1,2) (2,3) (3,4) (3,1)", "the walk breaks"),
        ("from,to,edge\n1,2,2\n2,3,2\n3,4,4\n4,3,4\n3,1,3", "but takes edge 2"),
    ]);
}

#[test]
fn the_table_that_solve_writes_is_read_back() {
    let desk = crate::support::Desk::new();
    for posed in ["cpp village.csv", "carp gritting.dat"] {
        let result = desk.json(&format!("solve {posed} --iterations 20 -o steps.csv"));
        let verdict = desk.json(&format!("check {posed} steps.csv"));
        assert_eq!(verdict["objective"], result["objective"]);
        assert!(verdict["warnings"][0].is_null());
    }
}

#[test]
fn parallel_edges_are_each_covered_and_then_the_cheapest_is_taken() {
    let streets = "from,to,cost,required\na,b,50,yes\na,b,1,no\nb,a,20,yes\n";
    let parallel = Posed::new("rpp", streets, "");
    parallel.guesses(70, &[("a b a", "least cost")]);
    parallel.guesses(72, &[("a b a b a", "least cost")]);
    parallel.reads(140, &["from,to,edge\na,b,1\nb,a,1\na,b,3\nb,a,3"]);
    Posed::new("cpp", streets, "").rejects(&[("a b a", "is not covered")]);
}

#[test]
fn a_fleets_walks_get_their_tasks_within_the_capacity() {
    let kite = Posed::new("carp", KITE, "--depot 1 --capacity 2");
    kite.guesses(
        31,
        &[
            ("Route 1: 1 2 3 1\nRoute 2: 1 3 4 3 1", "which steps serve"),
            ("1 2 3 1\n1 3 4 3 1", "which steps serve"),
            ("[[1, 3, 4, 3, 1], [1, 2, 3, 1]]", "which steps serve"),
            (r#"{"routes": [[1, 2, 3, 1], [1, 3, 4, 3, 1]]}"#, "which steps serve"),
            ("1 2 3 1 1 3 4 3 1", "which steps serve"),
            ("0 1 2 0\n0 0\n0 2 3 2 0", "counted from 0"),
            ("1 2 3 1 3 4 3 1", "a new route at each return"),
        ],
    );
    kite.guesses(29, &[("Route 1: (1,2) (2,3)\nRoute 2: (1,3) (3,4)", "shortest paths")]);
    kite.rejects(&[
        ("Route 1: 1 2 3 4 3 1", "above the capacity"),
        ("Route 1: 1 2 3 1\nRoute 2: 3 4 3", "not at the depot"),
        ("Route 1: 1 2 3 1\nRoute 2: 1 3 4 3 1\nRoute 3: 9", "`9`"),
    ]);
    let steps = "route,from,to,service\nA,1,2,yes\nA,2,3,yes\nA,3,1,no\n\
                 B,1,3,yes\nB,3,4,yes\nB,4,3,no\nB,3,1,no";
    kite.reads(31, &[steps]);
    kite.rejects(&[(&steps.replace("B,1,3,yes", "B,1,3,no"), "is not served")]);
}

#[test]
fn a_coverings_walks_are_read() {
    let kite = Posed::new("rnc", KITE, "--depot 1 --vehicles 2");
    kite.reads(24, &["Route 1: 1 2 3 1\nRoute 2: 1 3 4 3 1\nTotal length: 31"]);
}

#[test]
fn a_visit_to_the_depot_between_tasks_is_driven() {
    let route = "44\n0 1 1 2 44 4 (D 0,1,1) (S 1,2,3) (D 0,1,1) (S 2,3,2)";
    Posed::new("carp", SPUR, "--depot 1 --capacity 2").guesses(44, &[(route, "line 2")]);
    Posed::new("carp", SPUR, "--depot 1 --capacity 1").rejects(&[(route, "above the capacity")]);
}

#[test]
fn a_route_from_no_vertex_is_infeasible() {
    Posed::new("carp", SPUR, "--depot 2 --capacity 2").rejects(&[
        ("Route 1: 99-<2,3>-<3,2>-2", "starts at `99`"),
        ("Route 1: 2-<2,3>-<3,2>-77", "ends at `77`"),
        ("2\n(D 0,99,99) (S 1,2,3) (S 2,3,2) (D 0,2,2)", "starts at `99`"),
    ]);
}
