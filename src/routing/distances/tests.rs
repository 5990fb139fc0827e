//! Distances and paths in directed graphs, against Floyd's algorithm.

use super::*;
use crate::graph::Arc;
use crate::routing::tests::{floyd, with_tiny_problem};

#[test]
fn the_matrix_and_the_hierarchy_give_floyds_distances() {
    for seed in 0..500 {
        with_tiny_problem(seed, 12, |matrix, _| {
            let data = matrix.data;
            let hierarchy = data.graph.hierarchy(|| Ok(())).unwrap();
            let on_demand = OnDemand::new(data, &hierarchy);
            let table = floyd(data.graph);
            let ends = Vec::from_iter(data.tasks().flat_map(Service::both).map(Some).chain([None]));
            for (&from, &to) in ends.iter().flat_map(|from| ends.iter().map(move |to| (from, to))) {
                let exit = from.map(|service| data.mode(service).exit).or(data.depot);
                let entry = to.map(|service| data.mode(service).entry).or(data.depot);
                let expected = exit.zip(entry).map_or(Cost::ZERO, |(u, v)| table[u][v]);
                assert_eq!(matrix.link(from, to), expected, "seed {seed}");
                assert_eq!(on_demand.link(from, to), expected, "seed {seed}");
            }
            for site in 0..matrix.states.len() as Site {
                let column =
                    (0..matrix.states.len() as Site).map(|from| matrix.distance(from, site));
                assert!(column.eq(matrix.to(site).iter().copied()), "seed {seed}");
            }
        });
    }
}

#[test]
fn an_expanded_route_is_a_legal_walk_of_the_routes_cost() {
    for seed in 0..500 {
        with_tiny_problem(seed, 12, |matrix, _| {
            let data = matrix.data;
            let route = Vec::from_iter(data.tasks().map(|task| Service { task, mode: task % 2 }));
            let served = Vec::from_iter(route.iter().map(|&service| data.arc(service)));
            let walk: Vec<Arc> = PathExpansion::new(data.graph, &[]).cycle(&served).collect();
            let mut cost = Cost::ZERO;
            for (arc, next) in walk.iter().zip(walk.iter().cycle().skip(1)) {
                assert_eq!(arc.to, next.from, "seed {seed}");
                let open =
                    data.graph.modes(arc.edge).into_iter().filter(|mode| mode.arc == Some(*arc));
                cost += open.map(|mode| mode.cost).min().expect("the direction is open");
            }
            let pairs = route.iter().zip(route.iter().cycle().skip(1));
            let legs = pairs.map(|(&a, &b)| data.mode(a).cost + matrix.link(Some(a), Some(b)));
            assert_eq!(cost, legs.sum(), "seed {seed}");
        });
    }
}
