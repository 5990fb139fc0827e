//! Forgeries of the steps: the tree's, the claim, the matching's duals and the routes' duals.

use std::io::{BufReader, Read};

use flate2::Compression;
use flate2::read::{GzDecoder, GzEncoder};
use rand::Rng;

use super::{assert_only_honest_holds, instance, step, verdict};
use crate::proof::{Writer, follow, settle, verify};
use crate::run::random;
use crate::{fleet, gap, postman};

/// The cheap agent has room for one job of the two, so the least cost is 5 and the most profit 10.
fn two_jobs(definition: &gap::Definition) -> gap::Instance {
    instance("2 2\n1 1\n4 6\n2 2\n2 2\n3 4\n", |path| gap::Instance::read(path, definition))
}

/// A proof for [`two_jobs`] that has every step of a tree.
const TREE: &str = r#"
    reduce
    row 0 0
    row 0 1
    row 1 0
    bound 0 | 0 1 2 | 3.0 3.0 1.5
    fix 3 | 2 1 0 | 1.5 3.0 3.0
    branch 0 3 1 0 0 | 1 2 0 | 3.0 1.5 3.0 | 1 | 1
    ray 1 | 0 1 2 | 2.0 2.0 1.0
    forget
    bound 2 | |
    close 1
    close 2
    claim 3 | {"assignment": {"1": 2, "2": 1}}"#;

#[test]
fn multipliers_have_their_rows_and_signs() {
    let huge = format!("3.0 3.0 {}", 1i128 << 100);
    let forgeries = [
        ("3.0 3.0 1.5", "3.0 3.0 -1.5", "an inequality has a negative multiplier"),
        ("3.0 3.0 1.5", "3.0 3.0", "rows and multipliers differ in number"),
        ("3.0 3.0 1.5", &huge, "its numbers are too large"),
        ("bound 0 | 0 1 2", "bound 0 | 0 0 2", "it names a row twice"),
        ("bound 0 | 0 1 2", "bound 0 | 0 1 3", "3 is out of range"),
        ("bound 2 | |", "bound 2 | 0 | 1.0", "0 is out of range"),
        ("2.0 2.0 1.0", "2.0 1.0 1.0", "the ray does not show the node to be empty"),
        ("row 0 1", "row 0 2", "2 is out of range"),
        ("row 1 0", "row 1 2", "2 is out of range"),
        ("row 1 0", "row 2 0", "the witness of no row"),
        ("row 1 0", "row 1 0 | 0", "the witness of no row"),
    ];
    assert_only_honest_holds(&two_jobs(&gap::Definition::minimize()), TREE, 5, &forgeries);
}

#[test]
fn a_tree_leaves_nothing_out() {
    let too_weak = "it claims 3 units, and the steps prove 2";
    let forgeries = [
        // A child is closed without a proof, or left open without one.
        ("ray 1 | 0 1 2 | 2.0 2.0 1.0", "", too_weak),
        ("bound 2 | |\n    close 1\n    close 2", "close 1", too_weak),
        // What a fixing sets aside may cost just above its limit.
        ("fix 3", "fix 1", too_weak),
        ("branch 0 3", "branch 0 1", too_weak),
        // One child's proof does not hold in the other.
        ("ray 1", "ray 2", "the ray does not show the node to be empty"),
        ("ray 1", "ray 0", "node 0 is not open"),
        ("close 2", "close 1", "node 1 is not open"),
        ("close 2", "close 3", "node 3 is not open"),
        ("fix 3", "fix 9223372036854775808", "its numbers are too large"),
        ("branch 0 3 1 0 0", "branch 0 3 1 0 -1", "-1 is out of range"),
        ("branch 0 3 1 0 0", "branch 0 3 4294967297 0 0", "4294967297 is out of range"),
        ("3.0 | 1 | 1", "3.0 | 1 0 | 1", "a column lacks one of its two numbers"),
        // A second proof starts afresh.
        ("forget", "reduce", "node 2 is not open"),
        ("forget", "start 5 0", "does not belong here"),
        ("forget", "join |", "this problem has no such step"),
        ("forget", "routes | | 1 0", "this problem has no such step"),
    ];
    assert_only_honest_holds(&two_jobs(&gap::Definition::minimize()), TREE, 5, &forgeries);
}

#[test]
fn a_claim_is_proved_and_last_and_its_solution_feasible() {
    let solution = r#"{"assignment": {"1": 2, "2": 1}}"#;
    let forgeries = [
        ("claim 3", "claim 4", "it claims 4 units, and the steps prove 3"),
        ("claim 3", "claim -1", "its bound is out of range"),
        ("claim 3", "claim 18446744073709551619", "its bound is out of range"),
        ("claim 3", "claim 3 3", "it is no claim"),
        ("claim 3", "reduce 3", "without its claim"),
        ("}}", "}}\nforget", "it follows the claim"),
        (r#""1": 2"#, r#""1": 1"#, "its solution is infeasible"),
        ("}}", "}", "its solution is not JSON"),
        // These would be `{}` if only their lowest bytes counted.
        (solution, "379 381", "its solution is not JSON"),
    ];
    assert_only_honest_holds(&two_jobs(&gap::Definition::minimize()), TREE, 5, &forgeries);
}

#[test]
fn no_claim_passes_its_own_solution_whatever_the_steps_prove() {
    let cases = [
        (gap::Definition::minimize(), r#"{"assignment": {"1": 2, "2": 1}}"#, 3),
        (gap::Definition::maximize(), r#"{"assignment": {"1": 2, "2": 2}}"#, 0),
    ];
    for (definition, solution, regret) in cases {
        let instance = two_jobs(&definition);
        let claiming = |claim: i64| {
            settle(&instance, &step(&format!("claim {claim} | {solution}")), i128::MAX)
        };
        assert!(claiming(regret).unwrap().is_optimal());
        assert!(claiming(regret + 1).unwrap_err().contains("beats its bound"));
    }
}

#[test]
fn the_largest_bound_on_an_infeasible_instance_does_not_overflow() {
    let overloaded =
        instance("1 1\n7\n2\n1\n", |path| gap::Instance::read(path, &gap::Definition::minimize()));
    let proof = format!("reduce\nrow 0 0\nrow 1 0\nray 0 | 0 1 | 2.0 1.0\nclaim {} |", i64::MAX);
    assert_eq!(verdict(&overloaded, &proof).lower_bound, Some(i64::MAX.into()));
}

/// The nodes are the four ends of the edges. The first three make a blossom.
#[test]
fn a_matchings_duals_are_feasible() {
    let path = instance("from,to,cost\na,b,3\nb,c,4\n", |path| {
        postman::Instance::read(path, &postman::Definition::cpp())
    });
    let honest = "reduce 0 1\njoin 4 4 4 -1 -1 | 6 0 0 0 8\nclaim 14 |";
    let infeasible = "its duals are not feasible";
    let forgeries = [
        ("6 0 0 0 8", "7 0 0 0 8", infeasible),
        ("6 0 0 0 8", "6 0 0 0 9", infeasible),
        ("6 0 0 0 8", "6 0 0 0 -1", infeasible),
        ("6 0 0 0 8", "6 0 0 0", infeasible),
        ("6 0 0 0 8", "6 0 0 -1208925819614629174706176 8", infeasible),
        // A blossom is even, a node holds another, a blossom holds itself, or nodes are missing.
        ("4 4 4 -1 -1", "4 4 4 4 -1", infeasible),
        ("4 4 4 -1 -1 | 6 0 0 0 8", "1 -1 -1 -1 | 0 0 0 0", infeasible),
        ("4 4 4 -1 -1", "4 4 4 -1 4", infeasible),
        ("4 4 4 -1 -1 | 6 0 0 0 8", "-1 | 6", infeasible),
        ("claim 14", "claim 15", "the steps prove 14"),
    ];
    assert_only_honest_holds(&path, honest, 14, &forgeries);
}

fn one_vehicle(edges: &str) -> fleet::Instance {
    let definition = fleet::Definition::carp().capacity(3).depot("a").vehicles(1);
    let contents = format!("from,to,cost,demand\n{edges}");
    instance(&contents, |path| fleet::Instance::read(path, &definition))
}

/// One route serves the whole triangle, and pays the subset row's dual once. With a memory that
/// lacks the row's tasks it would pay twice, and the bound would be 1000.
#[test]
fn the_duals_on_routes_have_their_signs_and_sets() {
    let triangle = one_vehicle("a,b,1,1\nb,c,1,1\nc,a,1,1\n");
    let honest = "
        reduce
        routes | | 1.0 0 | 0 0 0 | -997 -997 -997 | 997 | 1 2 | 0 2 | 0 1 | 0 1 2 | 0 1 2
        claim 3 |";
    let (cut, out_of_range) = ("| 0 1 2 | 0 1 2", "price is out of range");
    let many_cuts = format!("| {}|", "0 ".repeat(129));
    let forgeries = [
        (cut, "| 0 1 2 |", "memory lacks one of its own tasks"),
        (cut, "| 0 1 2 | 0 2", "memory lacks one of its own tasks"),
        (cut, "| 0 1 | 0 1 2", "does not have three tasks"),
        (cut, "| 0 1 1 | 0 1 2", "do not rise"),
        (cut, "| 0 1 3 | 0 1 2", "3 is out of range"),
        (cut, "| 0 1 2 | 0 1 2 3", "3 is out of range"),
        (cut, "| 0 1 2", "wrong lengths"),
        ("| 0 2 |", "| 0 3 |", "3 is out of range"),
        ("| 997 |", "| -997 |", out_of_range),
        ("| 997 |", &many_cuts, "too many tasks or cuts"),
        ("| 0 0 0 |", "| 0 -1 0 |", out_of_range),
        ("| 0 0 0 |", "| 0 549755813889 0 |", out_of_range),
        ("| 0 0 0 |", "| 0 0 |", "wrong lengths"),
        ("-997 -997 -997", "-997 -997 -549755813889", out_of_range),
        ("-997 -997 -997", "-997 -997", "wrong lengths"),
        ("1.0 0", "0 0", out_of_range),
        ("1.0 0", "-1.0 0", out_of_range),
        ("1.0 0", "288230376151711744 0", out_of_range),
        ("1.0 0", "1.0 2199023255552", out_of_range),
        ("claim 3", "claim 4", "the steps prove 3"),
    ];
    assert_only_honest_holds(&triangle, honest, 3, &forgeries);
}

#[test]
fn routes_are_priced_only_on_networks_of_the_stated_size() {
    let failure = |edges: usize, tasks: usize| {
        let spoke = |edge: usize| format!("a,{edge},1,{}\n", 3 * usize::from(edge < tasks));
        let star = one_vehicle(&(0..edges).map(spoke).collect::<String>());
        let [deadheads, services] = [edges, tasks].map(|count| "0 ".repeat(count));
        let neighbours = "|".repeat(tasks);
        let proof =
            format!("reduce\nroutes | | 1.0 0 | {deadheads}| {services}|{neighbours}\nclaim 0 |");
        verdict(&star, &proof).failure.unwrap_or_default()
    };
    assert_eq!([failure(5999, 1), failure(384, 384)], ["", ""]);
    assert!(failure(6000, 1).contains("too large to price"));
    assert!(failure(385, 385).contains("too many tasks"));
}

#[test]
fn rows_that_are_never_forgotten_are_refused_before_they_fill_the_memory() {
    let instance = two_jobs(&gap::Definition::minimize());
    let endless = std::iter::repeat(step("row 0 0"));
    let steps = ["start 5 0", "reduce"].map(step).into_iter().chain(endless);
    assert!(follow(&instance, steps.map(Ok)).failure.unwrap().contains("too much memory"));
}

/// The damage is done before packing, since gzip's checksum would otherwise find it all.
#[test]
fn damaged_bytes_prove_no_more_than_the_optimum() {
    let instance = two_jobs(&gap::Definition::minimize());
    let mut writer = Writer::new(Vec::new());
    for line in ["start 5 0"].into_iter().chain(TREE.trim().lines()) {
        writer.write(&step(line.trim())).unwrap();
    }
    let mut honest = Vec::new();
    GzDecoder::new(&writer.finish().unwrap()[..]).read_to_end(&mut honest).unwrap();
    let mut accepted = 0;
    for seed in 0..3000 {
        let random = &mut random(seed, 0);
        let start = random.random_range(0..honest.len());
        let end = honest.len().min(start + random.random_range(0..3));
        let length = [0, 1, 1, 1, 2, 18][random.random_range(0..6)];
        let noise = (0..length).map(|_| random.random::<u8>() | if length > 2 { 128 } else { 0 });
        let mut bytes = honest.clone();
        bytes.splice(start..end, noise);
        let packed = GzEncoder::new(&bytes[..], Compression::fast());
        let verdict = verify(&instance, BufReader::new(packed));
        assert!(verdict.lower_bound <= Some(5.into()), "seed {seed}: {verdict:?}");
        accepted += usize::from(verdict.is_valid());
    }
    assert!((100..2000).contains(&accepted), "{accepted} were accepted");
}

#[test]
fn a_file_has_its_version_and_short_steps_of_known_kinds() {
    let instance = two_jobs(&gap::Definition::minimize());
    let failure = |numbers: &[u8]| {
        let bytes = [b"tourbound certificate\n", numbers].concat();
        let packed = GzEncoder::new(&bytes[..], Compression::fast());
        verify(&instance, BufReader::new(packed)).failure.unwrap_or_default()
    };
    // Each byte is twice its number: version 1, a start for family 5, and a claim of 0.
    assert_eq!(failure(&[2, 0, 2, 2, 10, 20, 4, 2, 0, 0]), "");
    assert!(failure(&[4, 0, 2, 2, 10, 20, 4, 2, 0, 0]).contains("its format is newer"));
    assert!(failure(&[2, 2, 2, 2, 10, 20, 4, 2, 0, 0]).contains("it is no start"));
    assert!(failure(&[2, 0, 2, 2, 8, 20, 4, 2, 0, 0]).contains("for another problem"));
    assert!(failure(&[2, 0, 2, 2, 10, 24, 4, 2, 0, 0]).contains("12 is out of range"));
    assert!(failure(&[2, 0, 2, 128, 128, 128, 16]).contains("it is too long"));
    assert!(failure(&[[2, 0, 2, 2].as_slice(), &[255; 19]].concat()).contains("too large"));
}
