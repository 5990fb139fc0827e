//! Tours.

use super::Posed;

/// Each distance is another power of two, so a tour's length tells its edges.
const FIVE: &str = "TYPE: TSP\nDIMENSION: 5\nEDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2 4 8\n16 32 64\n128 256\n512\n";

/// The length of the tour 1, 2, 5, 3, 4.
const LENGTH: i64 = 453;

fn five() -> Posed {
    Posed::new("tsp", FIVE, "")
}

#[test]
fn any_separator_or_bracket_will_do_closed_or_not() {
    five().reads(
        LENGTH,
        &[
            "1\n2\n5\n3\n4\n",
            "1\r\n2\r\n5\r\n3\r\n4\r\n1\r\n",
            "1 2 5 3 4",
            "1,2,5,3,4,",
            "1;2;5;3;4;1",
            "1\t2\t5\t3\t4",
            "1|2|5|3|4",
            "1-2-5-3-4-1",
            "1 - 2 - 5 - 3 - 4",
            "1 -> 2 -> 5 -> 3 -> 4 -> 1",
            "1 => 2 => 5 => 3 => 4",
            "1→2→5→3→4",
            "１，２，５，３，４",
            "1 2 5\n3 4",
            "5\n3 4 1 2",
            "1 to 2 to 5 to 3 to 4",
            "City 1 -> City 2 -> City 5 -> City 3 -> City 4",
            "Node 1\nNode 2\nNode 5\nNode 3\nNode 4",
            "1 2 5 3 4 (453)",
            "1 2 5 3 4 -1",
            "1\n2\n5\n3\n4\n-1\nEOF",
            "[1, 2, 5, 3, 4]",
            "[[1, 2, 5, 3, 4, 1]]",
            "(1, 2, 5, 3, 4)",
            "{1, 2, 5, 3, 4}",
            "<1, 2, 5, 3, 4>",
            "['1', '2', '5', '3', '4']",
            "\"1\",\"2\",\"5\",\"3\",\"4\"",
            "```\n1 2 5 3 4\n```",
        ],
    );
}

#[test]
fn what_programs_print_is_read() {
    five().reads(
        LENGTH,
        &[
            "[1 2 5\n 3 4]",
            "[1. 2. 5. 3. 4.]",
            "array([1, 2, 5, 3, 4], dtype=int32)",
            "tensor([1, 2, 5, 3, 4])",
            "[np.int64(1), np.int64(2), np.int64(5), np.int64(3), np.int64(4)]",
            "1.000000000000000000e+00\n2.0e+00\n5.0e+00\n3.0e+00\n4.0e+00",
            "[1] 1 2 5\n[4] 3 4",
            "([1, 2, 5, 3, 4], 453)",
            "{'tour': [1, 2, 5, 3, 4], 'cost': 453}",
            "Best tour: 1 2 5 3 4\nLength: 453\nTime: 0.02 s",
            "best_route = [1, 2, 5, 3, 4]",
            "# made by 2-opt\n1 2 5 3 4 # the best",
            "Objective: 453 miles\nRoute for vehicle 0:\n 1 -> 2 -> 5 -> 3 -> 4 -> 1\n",
            r#"{"path": [1, 2, 5, 3, 4], "distance": 453, "seconds": 2}"#,
            r#"{"solution": {"route": ["1", "2", "5", "3", "4", "1"]}}"#,
            r#"[{"id": 1}, {"id": 2}, {"id": 5}, {"id": 3}, {"id": 4}]"#,
        ],
    );
}

#[test]
fn tables_and_edges_are_read() {
    five().reads(
        LENGTH,
        &[
            "node\n1\n2\n5\n3\n4",
            "order,city\n1,1\n2,2\n3,5\n4,3\n5,4",
            "city;order\n1;1\n2;2\n3;4\n4;5\n5;3",
            ",0\n0,1\n1,2\n2,5\n3,3\n4,4",
            "| step | node |\n|---|---|\n| 1 | 1 |\n| 2 | 2 |\n| 3 | 5 |\n| 4 | 3 |\n| 5 | 4 |",
            "from,to\n1,2\n2,5\n5,3\n3,4\n4,1",
            "1 2\n2 5\n5 3\n3 4\n4 1",
            "[(1, 2), (1, 4), (2, 5), (3, 4), (3, 5)]",
            "1-2, 2-5, 5-3, 3-4, 4-1",
        ],
    );
}

#[test]
fn a_guess_comes_with_a_warning() {
    five().guesses(
        LENGTH,
        &[
            ("[0, 1, 4, 2, 3]", "counted from 0"),
            ("0 1 4 2 3 0", "counted from 0"),
            (r#"{"tour": [0, 1, 4, 2, 3]}"#, "counted from 0"),
            ("TOUR_SECTION\n0\n1\n4\n2\n3\n-1", "counted from 0"),
            (r#"{"tour": [1, 2, 5, 3, 4, 1]}"#, "the way back"),
            ("453\n1 2 5 3 4", "cost"),
            ("1\n2\n5\n3\n4\n453", "cost"),
            ("5\n1 2 5 3 4", "size"),
            ("Greedy finished\n1 2 5 3 4", "line 1"),
        ],
    );
}

#[test]
fn concordes_files_count_from_0() {
    five().reads(LENGTH, &["5\n0 1 4 2 3 \n", "5\n0 1 4\n2 3\n"]);
}

#[test]
fn a_stated_cost_is_compared() {
    for solution in ["1 2 5 3 4\nTotal cost = 450", "450\n1 2 5 3 4", "([1, 2, 5, 3, 4], 450)"] {
        let (code, verdict) = five().check(solution);
        assert!(
            code == 0 && verdict["claimed_objective"] == 450 && verdict["claim_matches"] == false
        );
    }
}

#[test]
fn a_wrong_tour_is_not_mended() {
    five().rejects(&[
        ("1 2 5 3", "`4` must be visited"),
        ("1 2 5 3 3 4", "visited 2 times"),
        ("1 2 5 3 4 2", "visited 2 times"),
        ("1 2 9 5 3 4", "`9` is not in the instance"),
        ("1\n2\nfive\n3\n4", "`five` is not in the instance"),
        ("0 1 2 3 4 5", "`0` is not in the instance"),
        ("0 1 4 2", "must be visited"),
        ("1 2 5 3 4.5", "`4.5` is not in the instance"),
    ]);
}

#[test]
fn a_file_with_two_readings_or_none_is_refused() {
    five().refuses(&[
        ("Tour: 1 2 5 3 4\nTour: 1 2 3 4 5", "line 2"),
        ("[1, 2, 5, 3, 4]\n[1, 2, 3, 4, 5]", "a second tour"),
        ("1 2\n2 5\n3 4\n4 1\n5 3", "may count the lines"),
        ("(1,2) (2,1) (3,4) (4,5) (5,3)", "subtours"),
        ("[1, 2, 5, 3", "never closes"),
        ("[1 2 ... 3 4]", "shortened"),
        ("no tour today", "no solution in a known layout"),
        (&"[".repeat(100_000), "brackets are open"),
    ]);
}

#[test]
fn names_may_hold_spaces_dashes_and_commas() {
    let towns = "id,x,y\nSt Anne,0,0\nStoke-on-Trent,30,0\n\"Ash, Kent\",30,40\nCafé,0,40\n";
    let towns = Posed::new("tsp", towns, "");
    towns.reads(
        140,
        &[
            "St Anne\nStoke-on-Trent\nAsh, Kent\nCafé",
            "St Anne - Stoke-on-Trent - Ash, Kent - Cafe\u{301} - St Anne",
            "Tour: ['St Anne', 'Stoke-on-Trent', 'Ash, Kent', 'Café']",
        ],
    );
    towns.guesses(140, &[("0 1 2 3", "counted from 0"), ("1 2 3 4", "counted from 1")]);
    towns.refuses(&[("1 2 3", "from 0 or from 1")]);
}
