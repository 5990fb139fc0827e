use super::*;
use crate::routing::tests::with_tiny_problem;

/// Calls `test` on seeded tiny problems, with the vertices of up to four tasks as seeds.
fn with_tiny_walks(seeds: u64, aim: Aim, test: impl Fn(&Walks, &[usize], u64)) {
    for seed in 0..seeds {
        with_tiny_problem(seed, 25, |matrix, board| {
            let data = matrix.data;
            let hierarchy = data.graph.hierarchy(|| Ok(())).unwrap();
            let ends = data.tasks().map(|task| data.ends(task)[1]).take(1 + seed as usize % 4);
            test(&Walks::new(data, &hierarchy, aim, board), &Vec::from_iter(ends), seed);
        });
    }
}

/// Asserts that the trails are closed and legal, and serve each task once. Gives their cost.
fn checked_cost(walks: &Walks, trails: &[Trail], seed: u64) -> Cost {
    let graph = &walks.graph;
    let mut served = Vec::new();
    for trail in trails {
        let mut at = graph.relaxed.base;
        for step in &trail.steps {
            let arc = graph.network().numbered(step.arc);
            assert_eq!((arc.from, arc.to), (at, step.to), "seed {seed}");
            at = step.to;
        }
        assert_eq!(at, graph.relaxed.base, "seed {seed}");
        assert_eq!(trail.weight, Trail::new(trail.steps.clone()).weight, "seed {seed}");
        served.extend(trail.services(graph).iter().map(|service| service.task));
    }
    served.sort_unstable();
    assert!(served.into_iter().eq(graph.data().tasks()), "seed {seed}");
    trails.iter().flat_map(|trail| &trail.steps).map(|step| graph.costs[step.arc].unwrap()).sum()
}

#[test]
fn districts_serve_each_task_once_and_balancing_evens_them_at_no_cost() {
    for aim in [Aim::Cost, Aim::Longest { vehicles: 4 }] {
        let evened = std::cell::Cell::new(0);
        with_tiny_walks(600, aim, |walks, seeds, seed| {
            let (graph, measure) = (&walks.graph, walks.measure());
            let augmentation = Augmentation::new(graph, Cost(1000), |_| Cost::ZERO);
            let multigraph = augmentation.build(seeds, || Ok(())).unwrap().unwrap();
            let mut trails =
                grow(graph, measure, multigraph, seeds, seeds.len(), || Ok(())).unwrap().unwrap();
            let cost = checked_cost(walks, &trails, seed);
            let heaviest = |trails: &[Trail]| trails.iter().map(|trail| trail.weight).max();
            let before = heaviest(&trails);
            Balancer::new(graph, measure, &walks.free, &mut random(seed, 0))
                .balance(&mut trails, 0, || Ok(()))
                .unwrap();
            assert_eq!(checked_cost(walks, &trails, seed), cost, "seed {seed}");
            assert!(heaviest(&trails) <= before, "seed {seed}");
            evened.set(evened.get() + usize::from(heaviest(&trails) < before));
        });
        assert!(evened.get() > 100, "{}", evened.get());
    }
}
