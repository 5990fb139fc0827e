//! Subset-row cuts: Σ_r ⌊(visits of route r to three tasks) / 2⌋ λ_r ≤ 1 (Jepsen, Petersen,
//! Spoorendonk and Pisinger 2008).
//!
//! The three tasks are served three times in all, so at most one route of a solution serves two of
//! them. An LP point can have three routes that do, each with the value ½.
//!
//! This file has the cut and its separation. `columns/separator.rs` decides when to separate, and
//! `columns/master.rs` makes the row. In `pricing/`, `graph.rs` charges the dual as a label is extended,
//! `labelling.rs` allows for it in dominance, and `joining.rs` charges it across a join.

use super::{Service, Task};
use crate::graph::{VertexSet, vertex_set};
use crate::parameters::parameters;

parameters! {
    /// Which violated subset-row cuts are taken.
    struct Parameters ("subset_row") {
        /// A weaker violation is not worth what the cut costs in pricing.
        least_violation: f64 = 0.1, in 0.001..=0.5;
        /// Cuts on the same tasks say much the same, so a round has each task in at most this many.
        most_per_task: usize = 3, in 1..=1000;
    }
}

/// A set of tasks.
pub(crate) type TaskSet = VertexSet;

/// For each task, the routes that serve it, in rising order. A route that serves it twice is there twice.
pub(crate) type Servers = Vec<Vec<u32>>;

/// A subset row on `N` tasks, with limited memory (Pecin, Pessoa, Poggi and Uchoa 2017).
///
/// It counts a route's visits to its tasks in pairs, and forgets an unpaired visit at any task outside
/// its memory. Forgetting only lowers the count, so the cut stays valid, and is much cheaper to price.
/// With one task, the count is how often a route repeats it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct SubsetRow<const N: usize> {
    /// They are all different.
    pub tasks: [Task; N],
    /// It holds those tasks, and any others.
    pub memory: TaskSet,
}

impl<const N: usize> SubsetRow<N> {
    /// The row with the least memory in which these routes count in full, among `count` tasks in all.
    pub fn remembering<'a>(
        tasks: [Task; N],
        routes: impl Iterator<Item = &'a [Service]>,
        count: usize,
    ) -> Self {
        let mut memory = vertex_set(count, tasks);
        for route in routes {
            let visits =
                Vec::from_iter((0..route.len()).filter(|&i| tasks.contains(&route[i].task)));
            for pair in visits.chunks_exact(2) {
                memory.extend(route[pair[0]..pair[1]].iter().map(|service| service.task));
            }
        }
        SubsetRow { tasks, memory }
    }

    /// A route's coefficient: the number of pairs of visits that the memory links.
    pub fn coefficient(&self, route: &[Service]) -> i64 {
        let mut pairs = 0;
        let mut is_pending = false;
        for service in route {
            let is_member = self.tasks.contains(&service.task);
            pairs += i64::from(is_pending && is_member);
            is_pending = self.memory[service.task] && is_pending != is_member;
        }
        pairs
    }
}

/// The routes that serve two of these tasks, or one of them twice. No other has a coefficient.
pub(crate) fn shared_routes(servers: &Servers, tasks: &[Task]) -> Vec<u32> {
    let mut all: Vec<u32> = tasks.iter().flat_map(|&task| &servers[task]).copied().collect();
    all.sort();
    all.chunk_by(u32::eq).filter(|same| same.len() > 1).map(|same| same[0]).collect()
}

/// The tasks of up to `most` cuts that routes with these values violate, the most violated first.
pub(crate) fn separate(servers: &Servers, values: &[f64], most: usize) -> Vec<[Task; 3]> {
    let parameters = Parameters::get();
    let mut violated = activities_above(servers, values, 1.0 + parameters.least_violation);
    violated.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut uses = vec![0; servers.len()];
    let mut chosen = Vec::new();
    for (_, tasks) in violated {
        if chosen.len() < most && tasks.iter().all(|&task| uses[task] < parameters.most_per_task) {
            for task in tasks {
                uses[task] += 1;
            }
            chosen.push(tasks);
        }
    }
    chosen
}

/// The sets of three tasks for which the routes that serve two add up to more than `limit`, each after
/// that sum.
fn activities_above(servers: &Servers, values: &[f64], limit: f64) -> Vec<(f64, [Task; 3])> {
    // Tasks that the same routes serve are alike, and one that a single route serves is no use.
    let mut tasks: Vec<Task> = (0..servers.len()).filter(|&task| servers[task].len() > 1).collect();
    tasks.sort_by_key(|&task| &servers[task]);
    tasks.dedup_by_key(|task| &servers[*task]);
    let together = |tasks: &[Task]| -> f64 {
        let has_all = |route: &&u32| tasks[1..].iter().all(|&task| servers[task].contains(route));
        servers[tasks[0]].iter().filter(has_all).map(|&route| values[route as usize]).sum()
    };
    let mut pairs = Vec::<Vec<f64>>::new();
    for (i, &task) in tasks.iter().enumerate() {
        pairs.push(tasks[..i].iter().map(|&other| together(&[task, other])).collect());
    }
    let pair = |i: usize, j: usize| pairs[i.max(j)][i.min(j)];

    let mut found = Vec::new();
    for i in 0..tasks.len() {
        let partners = Vec::from_iter((0..tasks.len()).filter(|&j| j != i && pair(i, j) > 0.0));
        for (index, &j) in partners.iter().enumerate() {
            // Three tasks that are all partners are seen from the last of them only.
            for &k in partners[..index].iter().filter(|&&k| j < i || pair(j, k) == 0.0) {
                let by_pairs = pair(i, j) + pair(i, k) + pair(j, k);
                if by_pairs > limit {
                    let mut three = [i, j, k].map(|i| tasks[i]);
                    three.sort_unstable();
                    // A route that serves all three is in each pair, and counts once.
                    found.push((by_pairs - 2.0 * together(&three), three));
                }
            }
        }
    }
    found.retain(|&(activity, _)| activity > limit);
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn route(tasks: &[Task]) -> Vec<Service> {
        tasks.iter().map(|&task| Service { task, mode: 0 }).collect()
    }

    #[test]
    fn three_half_routes_on_three_tasks_are_cut_off() {
        let servers = vec![vec![0, 2], vec![0, 1], vec![1, 2], vec![3]];
        assert_eq!(separate(&servers, &[0.5, 0.5, 0.5, 1.0], 10), [[0, 1, 2]]);
        assert!(separate(&servers, &[0.5, 0.25, 0.25, 1.0], 10).is_empty());
    }

    #[test]
    fn a_visit_is_forgotten_at_a_task_outside_the_memory() {
        let row = SubsetRow::remembering([0, 1, 2], [&route(&[4, 0, 3, 1])[..]].into_iter(), 5);
        assert_eq!(Vec::from_iter(row.memory.ones()), [0, 1, 2, 3]);
        assert_eq!(row.coefficient(&route(&[1, 3, 2])), 1);
        assert_eq!(row.coefficient(&route(&[1, 4, 2])), 0);
        assert_eq!(row.coefficient(&route(&[0, 1, 2])), 1);
    }
}
