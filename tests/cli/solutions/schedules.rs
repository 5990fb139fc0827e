//! Routes with time windows, and instances in VRPLIB's layout.

use super::Posed;

/// Two vehicles are needed: one for the two customers in the east, and one for the north.
const SOLOMON: &str = "THREE\n2 10\n0 0 0 0 0 99 0\n1 3 0 5 0 5 2\n2 6 0 5 0 20 2\n3 0 4 5 0 6 2\n";

/// The same instance, with the depot as node 1.
const VRPLIB: &str = "NAME : three\nTYPE : CVRPTW\nDIMENSION : 4\nVEHICLES : 2\nCAPACITY : 10
SERVICE_TIME : 2\nEDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 6 0\n4 0 4
DEMAND_SECTION\n1 0\n2 5\n3 5\n4 5
TIME_WINDOW_SECTION\n1 0 99\n2 0 5\n3 0 20\n4 0 6
DEPOT_SECTION\n1\n-1\nEOF\n";

#[test]
fn routes_are_read_with_or_without_their_depot() {
    let three = Posed::new("vrptw", SOLOMON, "");
    three.reads(
        2,
        &[
            "Route #1: 1 2\nRoute #2: 3\nCost 20",
            "Route 1: 0 -> 1 -> 2 -> 0\nRoute 2: 0 -> 3 -> 0\nDistance: 20",
            "Routes: 2\nRoute A: 1 2\nRoute B: 3\nRoute cost: 20",
            "Vehicle A: 1, 2\nVehicle B: 3",
            "0 1 2 0\n0 3 0",
            "[[1, 2], [3]]",
            r#"{"routes": [[0, 1, 2, 0], [0, 3, 0]]}"#,
            "vehicle,customer\n1,1\n1,2\n2,3",
        ],
    );
    three.guesses(2, &[("0 1 2 0 3 0", "a new route at each return")]);
    three.rejects(&[("[[2, 1], [3]]", "customer"), ("[[1, 2]]", "customer")]);
}

#[test]
fn vrplib_solutions_count_the_depot_as_0() {
    let services = "SERVICE_TIME_SECTION\n1 0\n2 2\n3 2\n4 2\nDEPOT";
    let by_section = VRPLIB.replace("SERVICE_TIME : 2\n", "").replace("DEPOT", services);
    for instance in [VRPLIB, &by_section] {
        let three = Posed::new("vrptw", instance, "");
        three.reads(2, &["Route #1: 1 2\nRoute #2: 3\nCost 20", "[[2, 3], [4]]"]);
        three.guesses(2, &[("Route #1: 2 3\nRoute #2: 4", "the instance's ids")]);
        three.rejects(&[("Route #1: 2 1\nRoute #2: 3", "customer")]);
    }
}

#[test]
fn a_vrplib_instance_has_its_service_times_and_writes_its_own_layout() {
    // With a service of 2 at the first customer, the second is reached at 8.
    for (due, vehicles) in [("3 0 8", 2), ("3 0 7", 3)] {
        let three = Posed::new("vrptw", &VRPLIB.replace("3 0 20", due), "");
        let result = three.desk.json("solve vrptw instance --iterations 20 -o routes.sol");
        assert_eq!(result["objective"], vehicles);
        three.reads(vehicles, &[&three.desk.read("routes.sol")]);
    }
}

#[test]
fn what_would_change_a_vrplib_instance_is_refused() {
    let changes = [
        ("CVRPTW", "CVRP", "TYPE"),
        ("EUC_2D", "GEO", "not supported"),
        ("DIMENSION : 4", "DIMENSION : 5", "has 4 lines"),
        ("DEPOT_SECTION\n1", "DEPOT_SECTION\n1\n2", "only the first node"),
        ("DEPOT_SECTION", "RELEASE_TIME_SECTION", "no keyword"),
        ("4 0 6", "5 0 6", "the same nodes"),
        ("4 0 6", "4 7 6", "after the due date"),
    ];
    for (piece, replacement, cause) in changes {
        let three = Posed::new("vrptw", &VRPLIB.replace(piece, replacement), "");
        three.desk.refuses("solve vrptw instance", &["instance, line", cause]);
    }
}
