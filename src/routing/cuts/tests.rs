//! The separators against trying every shore, and their cuts on legal routes in directed graphs.

use rand::Rng;

use super::*;
use crate::graph::{VertexSet, vertex_set};
use crate::problem::itinerary::Event;
use crate::routing::distances::PathExpansion;
use crate::routing::split;
use crate::routing::tests::with_tiny_problem;

/// Every set of vertices without the base, but for the empty one.
fn all_shores(graph: &RelaxationGraph) -> impl Iterator<Item = VertexSet> {
    let order = graph.network.order();
    let shore = move |bits: usize| vertex_set(order, (0..order).filter(|v| bits >> v & 1 == 1));
    (1..1 << order).map(shore).filter(|shore| !shore[graph.base])
}

/// The deadheading and the number of tasks across the border of a shore.
fn across(graph: &RelaxationGraph, shore: &VertexSet, deadheading: &[f64]) -> (f64, usize) {
    let crosses =
        |&edge: &usize| shore[graph.network.ends(edge).0] != shore[graph.network.ends(edge).1];
    let border = || graph.network.edges().filter(crosses);
    (
        border().map(|edge| deadheading[edge]).sum(),
        border().filter_map(|e| graph.demands[e]).count(),
    )
}

#[test]
fn parity_and_connectivity_are_separated_exactly() {
    let mut violated = [0; 2];
    for seed in 0..1500 {
        with_tiny_problem(seed, 9, |matrix, _| {
            let graph = &RelaxationGraph::new(matrix.data);
            let mut random = random(seed, 1);
            let point = Vec::from_iter(
                graph.network.edges().map(|_| random.random_range(0..5) as f64 / 4.0),
            );
            let is_odd = |shore: &VertexSet| matches!(across(graph, shore, &point), (..1.0, tasks) if tasks % 2 == 1);
            let is_cut_off = |shore: &VertexSet| {
                matches!(across(graph, shore, &point), (..2.0, 0))
                    && shore.ones().any(|v| graph.has_task(v))
            };
            let odd = graph.odd_shores(&point, || Ok(())).unwrap();
            assert!(odd.iter().all(is_odd), "seed {seed}");
            assert_eq!(
                odd.is_empty(),
                !all_shores(graph).any(|shore| is_odd(&shore)),
                "seed {seed}"
            );
            let apart = disconnected_shores(graph, &point, || Ok(())).unwrap();
            let traffic = |shore| across(graph, shore, &graph.traffic(&point)).0;
            assert!(apart.iter().all(|shore| traffic(shore) < 2.0), "seed {seed}");
            assert!(
                !apart.is_empty() || !all_shores(graph).any(|shore| is_cut_off(&shore)),
                "seed {seed}"
            );
            violated[0] += usize::from(!odd.is_empty());
            violated[1] += usize::from(!apart.is_empty());
        });
    }
    assert!(violated.iter().all(|&count| count > 50), "{violated:?}");
}

#[test]
fn every_cut_holds_for_routes_that_keep_to_one_way_streets() {
    let mut tight = 0;
    for seed in 0..600 {
        with_tiny_problem(seed, 9, |matrix, _| {
            let data = matrix.data;
            let Some(depot) = data.depot else { return };
            let graph = &RelaxationGraph::new(data);
            let mut deadheading = vec![0.0; graph.network.size()];
            for route in split(matrix, &data.depth_first(), usize::MAX).unwrap() {
                for event in PathExpansion::new(data.graph, &[[depot; 2]]).route(data, &route) {
                    if let Event::Drive { arc, is_service: false } = event {
                        deadheading[arc.edge] += 1.0;
                    }
                }
            }
            for cut in
                all_shores(graph).filter_map(|shore| graph.cut_set_row(shore, CutFamily::ALL))
            {
                let crossings = across(graph, &cut.shore, &deadheading).0;
                assert!(crossings >= cut.least as f64, "seed {seed}");
                tight += usize::from(crossings == cut.least as f64);
            }
        });
    }
    assert!(tight > 500, "{tight}");
}
