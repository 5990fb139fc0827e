//! Seeded properties of the readers: no text makes one panic, and edges are shared out at the least cost.

use rand::Rng;
use rand::seq::IndexedRandom;
use tempfile::NamedTempFile;

use crate::cost::Decimal;
use crate::error::Result;
use crate::graph::{Edge, Vertex};
use crate::problem::streets::Streets;
use crate::problem::{Check, Routes, Step};
use crate::run::{Random, random};
use crate::solver::{fleet, postman, rnc};

/// What the files of solutions are made of, between bars.
const PIECES: &str = "0|1|2|3|4|1|2|4|1 2|2 4|-1|2.0|1e400|99999999999999999999| | | |\n|\n|\n|,|,|;|\t|-|->|:|=|\
    (|)|[|]|{|}|[1, 2]|(2,4)|\"|'|#|...|é|→|Route |Route #1: |Cost |tour|total|Step |array(|Load(|s |q |\
    <1,2>|(D 0,1,1)|(S 1,1,2)|from,to\n|order,id\n|route,from,to,edge,service\n|yes|,0\n|TOUR_SECTION\n";

fn saved(contents: &str) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, contents).unwrap();
    file
}

#[test]
fn any_text_gets_a_verdict_or_an_error_with_the_files_name() {
    let tour = crate::tour::Instance::read("instances/drill.tsp", &crate::tour::Definition::tsp());
    let walk = crate::postman::Instance::read(
        "instances/gritting.dat",
        &crate::postman::Definition::cpp(),
    );
    let fleet =
        crate::fleet::Instance::read("instances/gritting.dat", &crate::fleet::Definition::carp());
    let timed =
        crate::vrptw::Instance::read("instances/deliveries.txt", &crate::vrptw::Definition::hard());
    let tour = tour.unwrap();
    let walk = walk.unwrap();
    let fleet = fleet.unwrap();
    let timed = timed.unwrap();
    let pieces: Vec<&str> = PIECES.split('|').collect();
    let mut verdicts = 0;
    for seed in 0..4000 {
        let random = &mut random(seed, 0);
        let text: String = (0..1 + seed % 14).map(|_| *pieces.choose(random).unwrap()).collect();
        let file = saved(&text);
        let checks: [Result<Check>; 4] = [
            tour.read_tour(&file).map(|solution| tour.check(&solution)),
            walk.read_routes(&file).map(|solution| walk.check(&solution)),
            fleet.read_routes(&file).map(|solution| fleet.check(&solution)),
            timed.read_schedule(&file).map(|solution| timed.check(&solution)),
        ];
        for check in checks {
            match check {
                // No text this short lists a whole solution.
                Ok(check) => {
                    assert!(!check.is_feasible(), "{text:?}");
                    verdicts += 1;
                }
                Err(error) => assert_eq!(error.file(), Some(file.path()), "{text:?}"),
            }
        }
    }
    assert!(verdicts > 1000, "only {verdicts} verdicts");
}

/// The vertices of a random walk from `start`, which ends when it is back or has so many steps.
fn stroll(streets: &Streets, start: Vertex, most_steps: usize, random: &mut Random) -> Vec<Vertex> {
    let mut vertices = vec![start];
    while vertices.len() <= most_steps {
        let exits = streets.network.incident(vertices[vertices.len() - 1]);
        let Some(&(_, next)) = exits.choose(random) else { break };
        vertices.push(next);
        if next == start && random.random_bool(0.4) {
            break;
        }
    }
    vertices
}

/// The least objective over all ways to give each step an edge, and a service if it `may_serve`.
fn brute_force(
    streets: &Streets,
    walks: &[Vec<Vertex>],
    may_serve: bool,
    check: &impl Fn(&Routes) -> Check,
) -> Option<Decimal> {
    let options = |ends: &[Vertex]| -> Vec<Step> {
        let exits = streets.network.incident(ends[0]).iter().filter(|exit| exit.1 == ends[1]);
        let step = |edge: Edge, service| {
            Step::new(streets.number(edge), &streets.ids[ends[0]], &streets.ids[ends[1]], service)
        };
        let serving = exits.clone().filter(|exit| may_serve && streets.required[exit.0]);
        exits
            .map(|exit| step(exit.0, false))
            .chain(serving.map(|exit| step(exit.0, true)))
            .collect()
    };
    let routes: Vec<Vec<Vec<Step>>> =
        walks.iter().map(|walk| walk.windows(2).map(options).collect()).collect();
    let ways: usize = routes.iter().flatten().map(Vec::len).product();
    let objective = |mut way: usize| {
        let mut pick = |options: &Vec<Step>| {
            let step = options[way % options.len()].clone();
            way /= options.len();
            step
        };
        let check =
            check(&Routes::new(routes.iter().map(|route| route.iter().map(&mut pick).collect())));
        check.objective.filter(|_| check.is_feasible())
    };
    (0..ways).filter_map(objective).min()
}

/// Asserts that random walks, listed by their vertices, are read as well as they can be.
/// Gives whether they can be feasible.
fn is_read_at_its_best(
    streets: &Streets,
    starts: &[Vertex],
    may_serve: bool,
    seed: u64,
    read: impl Fn(&NamedTempFile) -> Result<Routes>,
    check: impl Fn(&Routes) -> Check,
) -> bool {
    let random = &mut random(seed, 2);
    let walks: Vec<_> =
        starts.iter().map(|&start| stroll(streets, start, 6 / starts.len(), random)).collect();
    if walks.iter().any(|walk| walk.len() < 2 || walk.first() != walk.last()) {
        return false;
    }
    let line = |walk: &Vec<Vertex>| {
        let ids: Vec<&str> = walk.iter().map(|&vertex| streets.ids[vertex].as_str()).collect();
        format!("Route: {}\n", ids.join(" "))
    };
    let text: String = walks.iter().map(line).collect();
    let found = check(&read(&saved(&text)).unwrap());
    let least = brute_force(streets, &walks, may_serve, &check);
    assert_eq!(found.objective.filter(|_| found.is_feasible()), least, "seed {seed}: {text}");
    least.is_some()
}

#[test]
fn edges_and_services_are_shared_out_at_the_least_cost() {
    let mut feasible = [0; 3];
    for seed in 0..1500 {
        let walk = postman::tests::tiny_instance(seed, 5);
        let start = walk.depot.unwrap_or(0);
        feasible[0] += usize::from(is_read_at_its_best(
            &walk.streets,
            &[start],
            false,
            seed,
            |file| walk.read_routes(file),
            |routes| walk.check(routes),
        ));

        let fleet = fleet::tests::tiny_instance(seed, 4);
        let starts = [fleet.operation.depot().unwrap_or(0); 2];
        feasible[1] += usize::from(is_read_at_its_best(
            &fleet.streets,
            &starts,
            true,
            seed,
            |file| fleet.read_routes(file),
            |routes| fleet.check(routes),
        ));

        let covering = rnc::tests::tiny_instance(seed, 4);
        let starts = covering.operation.terminals[0];
        feasible[2] += usize::from(is_read_at_its_best(
            &covering.streets,
            &starts,
            false,
            seed,
            |file| covering.read_routes(file),
            |routes| covering.check(routes),
        ));
    }
    assert!(feasible.iter().all(|&count| count > 50), "{feasible:?}");
}
