//! Subset-row cuts: at most one route of a solution serves two of any three tasks.

use super::tasks::Task;

/// Weaker violations are not worth what they cost in pricing.
const LEAST_VIOLATION: f64 = 0.1;
/// Cuts on the same tasks say much the same.
const MOST_PER_TASK: usize = 3;

/// For each task, the routes that serve it, in rising order.
pub(super) type Servers = Vec<Vec<u32>>;

/// The routes that serve two of these tasks, or one of them twice.
pub(super) fn shared_routes(servers: &Servers, tasks: &[Task]) -> Vec<u32> {
    let mut all: Vec<u32> = tasks.iter().flat_map(|&task| &servers[task]).copied().collect();
    all.sort();
    all.chunk_by(u32::eq).filter(|same| same.len() > 1).map(|same| same[0]).collect()
}

/// Up to `most` triples that routes with these values violate, the worst first.
pub(super) fn violated(servers: &Servers, values: &[f64], most: usize) -> Vec<[Task; 3]> {
    // Tasks that the same routes serve are alike, and one that a single route serves is no use.
    let mut tasks: Vec<Task> = (0..servers.len()).filter(|&task| servers[task].len() > 1).collect();
    tasks.sort_by_key(|&task| &servers[task]);
    tasks.dedup_by_key(|task| &servers[*task]);
    let together = |tasks: &[Task]| -> f64 {
        let has_all = |route: &&u32| tasks[1..].iter().all(|&task| servers[task].contains(route));
        servers[tasks[0]].iter().filter(has_all).map(|&route| values[route as usize]).sum()
    };
    let (mut pairs, mut found) = (Vec::<Vec<f64>>::new(), Vec::new());
    for (i, &task) in tasks.iter().enumerate() {
        pairs.push(tasks[..i].iter().map(|&other| together(&[task, other])).collect());
    }
    let pair = |i: usize, j: usize| pairs[i.max(j)][i.min(j)];
    for i in 0..tasks.len() {
        let partners: Vec<usize> =
            (0..tasks.len()).filter(|&j| j != i && pair(i, j) > 0.0).collect();
        for (index, &j) in partners.iter().enumerate() {
            // A triple of three partners is seen from its last member only.
            for &k in partners[..index].iter().filter(|&&k| j < i || pair(j, k) == 0.0) {
                let (sum, mut triple) =
                    (pair(i, j) + pair(i, k) + pair(j, k), [i, j, k].map(|i| tasks[i]));
                if sum > 1.0 + LEAST_VIOLATION {
                    triple.sort_unstable();
                    found.push((sum - 2.0 * together(&triple), triple));
                }
            }
        }
    }
    found.retain(|&(activity, _)| activity > 1.0 + LEAST_VIOLATION);
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut uses = vec![0; servers.len()];
    let is_fresh = |triple: &[Task; 3]| {
        let is_fresh = triple.iter().all(|&task| uses[task] < MOST_PER_TASK);
        triple.iter().for_each(|&task| uses[task] += usize::from(is_fresh));
        is_fresh
    };
    found.into_iter().map(|(_, triple)| triple).filter(is_fresh).take(most).collect()
}
