//! A fleet's bound from duals on routes. It needs the cheapest route, and finds it by labelling
//! that is plain rather than fast.
//!
//! Labels are ng-routes (Baldacci, Mingozzi and Roberti): they remember only tasks near their last
//! one, and so may repeat others. That adds routes, which can only lower the bound.
//!
//! A subset-row cut (Jepsen and others) says that at most one route serves two of its three tasks.
//! With a limited memory (Pecin and others) a first visit is forgotten at any task outside the
//! memory, which can only spare a route the cut's dual. That needs the memory to hold the cut's own
//! tasks. Otherwise a route that serves all three would pay twice.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Checked, index, members, require};
use crate::cost::Cost;
use crate::graph::{Dijkstra, Edge, Network, Vertex};
use crate::problem::fleet::Instance;

// A step beyond these limits is refused. `docs/certificates.md` states them.
const MAX_TASKS: usize = 384;
const MAX_CUTS: usize = CutBits::BITS as usize;
const MAX_VERTICES: usize = 1500;
const MAX_LABELS: usize = 3_000_000;
/// With prices up to this, no sum along a label overflows.
const MAX_PRICE: i128 = 1 << 39;
const MAX_SUM: i64 = 1 << 60;

/// A set of tasks, with a bit for each.
type TaskBits = [u64; MAX_TASKS / 64];

/// A set of subset-row cuts, with a bit for each.
type CutBits = u128;

/// The price of deadheading from one place to another, or `None` if no path joins them. The places
/// 2 t and 2 t + 1 are the ends of task t, and the base is the last.
type PathPrices = Vec<Vec<Option<i64>>>;

/// What a route pays for each thing that it does, in one unit.
pub(super) struct RouteDuals {
    /// `edges[e]` is the price of deadheading edge e, the hub's included. It is never negative.
    pub edges: Vec<i64>,
    /// `tasks[t]` is the price of serving task t.
    pub tasks: Vec<i64>,
    /// `cuts[c]` is the price of serving two tasks of subset-row cut c. It is never negative.
    pub cuts: Vec<i64>,
    /// `neighbours[t]` has the tasks that a label still remembers after it serves t.
    neighbours: Vec<TaskBits>,
    /// `cuts_of[t]` has the cuts of which t is one of the three tasks.
    cuts_of: Vec<CutBits>,
    /// `memories_of[t]` has the cuts whose memory holds t. It includes `cuts_of[t]`.
    memories_of: Vec<CutBits>,
}

/// The beginning of a route, from the base to the end of a task.
#[derive(Clone, Copy, Default)]
struct Label {
    /// This is what it has paid so far.
    price: i64,
    /// This is the demand that it has served.
    load: i64,
    /// It may not serve these tasks next.
    remembered: TaskBits,
    /// These cuts charge their dual at its next visit to one of their tasks.
    pending: CutBits,
}

/// A list of prices, each from `least` to [`MAX_PRICE`].
fn prices(list: &[i128], least: i128) -> Checked<Vec<i64>> {
    let is_in_range = list.iter().all(|price| (least..=MAX_PRICE).contains(price));
    require(is_in_range, "a price is out of range")?;
    Ok(list.iter().map(|&price| price as i64).collect())
}

impl RouteDuals {
    /// Reads the prices of so many `edges`, of `count` tasks and of the cuts, then each task's
    /// neighbours, and then each cut's tasks and memory.
    ///
    /// A cut needs three different tasks, and a memory that holds them. Any neighbours will do.
    pub fn new(lists: &[&[i128]], edges: usize, count: usize) -> Checked<RouteDuals> {
        let [deadheads, services, cuts, sets @ ..] = lists else {
            return Err("it lacks its prices".to_owned());
        };
        require(count <= MAX_TASKS && cuts.len() <= MAX_CUTS, "it has too many tasks or cuts")?;
        let lengths = [deadheads.len(), services.len(), sets.len()];
        let expected = [edges, count, count + 2 * cuts.len()];
        require(lengths == expected, "its lists have the wrong lengths")?;
        let mut duals = RouteDuals {
            edges: prices(deadheads, 0)?,
            tasks: prices(services, -MAX_PRICE)?,
            cuts: prices(cuts, 0)?,
            neighbours: vec![TaskBits::default(); count],
            cuts_of: vec![0; count],
            memories_of: vec![0; count],
        };
        for (near, list) in duals.neighbours.iter_mut().zip(sets) {
            for &task in *list {
                let task = index(task, count)?;
                near[task / 64] |= 1 << (task % 64);
            }
        }
        for (cut, pair) in sets[count..].chunks(2).enumerate() {
            let tasks = members(pair[0], count)?;
            let memory = members(pair[1], count)?;
            require(tasks.len() == 3, "a subset row does not have three tasks")?;
            let is_remembered = tasks.iter().all(|task| memory.contains(task));
            require(is_remembered, "a subset row's memory lacks one of its own tasks")?;
            for task in tasks {
                duals.cuts_of[task] |= 1 << cut;
            }
            for task in memory {
                duals.memories_of[task] |= 1 << cut;
            }
        }
        Ok(duals)
    }

    /// No route within the capacity pays less. `graph` is the relaxation's graph: the instance's
    /// network, with the hub if it has no depot.
    pub fn cheapest_route(&self, instance: &Instance, graph: &Network) -> Checked<i64> {
        let tasks: Vec<Edge> = instance.streets.required.ones().collect();
        // With each demand positive, and the same routes feasible, no label goes round for ever.
        let stated = || tasks.iter().map(|&task| instance.demands.amounts[task].0);
        let zeros = stated().filter(|&demand| demand == 0).count() as i64;
        let demands: Vec<i64> = stated().map(|demand| (demand * (zeros + 1)).max(1)).collect();
        let capacity = instance.demands.capacity.0 * (zeros + 1) + zeros;

        let ends: Vec<Vertex> = graph.all_ends(tasks.iter().copied()).collect();
        let paths = self.path_prices(instance, graph, &ends)?;
        let labels = self.labels(&paths, &demands, capacity)?;
        Ok(self.cheapest_pair(&labels, &paths, capacity))
    }

    /// For each place, the undominated labels that end there, cheapest first. A label is extended
    /// only while it fills at most half the capacity.
    fn labels(
        &self,
        paths: &PathPrices,
        demands: &[i64],
        capacity: i64,
    ) -> Checked<Vec<Vec<Label>>> {
        let base = 2 * demands.len();
        let mut kept: Vec<Vec<Label>> = vec![Vec::new(); base + 1];
        let mut made = vec![Label::default()];
        let mut queue = BinaryHeap::from([Reverse((0, 0, base, 0))]);
        while let Some(Reverse((_, _, at, number))) = queue.pop() {
            let label = made[number];
            if self.is_dominated(&label, &kept[at]) {
                continue;
            }
            let rank = kept[at].partition_point(|rival| rival.price <= label.price);
            kept[at].insert(rank, label);
            if 2 * label.load > capacity {
                continue;
            }
            for (entry, path) in paths[at][..base].iter().enumerate() {
                let task = entry / 2;
                let exit = entry ^ 1;
                let is_remembered = label.remembered[task / 64] >> (task % 64) & 1 == 1;
                let is_allowed = !is_remembered && label.load + demands[task] <= capacity;
                let Some(path) = path.filter(|_| is_allowed) else { continue };
                let new = self.extend(&label, task, path, demands[task]);
                if !self.is_dominated(&new, &kept[exit]) {
                    let is_within_limits = made.len() < MAX_LABELS && new.price.abs() < MAX_SUM;
                    require(is_within_limits, "it has too many routes to price")?;
                    queue.push(Reverse((new.load, new.price, exit, made.len())));
                    made.push(new);
                }
            }
        }
        Ok(kept)
    }

    /// A route costs the same backwards. So it is a label that only just passes half the capacity,
    /// if it does, and then the reverse of one that does not.
    fn cheapest_pair(&self, labels: &[Vec<Label>], paths: &PathPrices, capacity: i64) -> i64 {
        let is_light = |label: &Label| 2 * label.load <= capacity;
        let light: Vec<Vec<Label>> =
            labels.iter().map(|all| all.iter().copied().filter(is_light).collect()).collect();
        let base = labels.len() - 1;
        let mut least = MAX_SUM;
        for (firsts, paths) in labels[..base].iter().zip(paths) {
            for (seconds, path) in light.iter().zip(paths) {
                let Some(path) = path else { continue };
                for first in firsts {
                    for second in seconds {
                        let price = first.price + path + second.price;
                        if price >= least {
                            break;
                        }
                        let mut words = first.remembered.iter().zip(second.remembered);
                        if words.all(|(a, b)| a & b == 0) && first.load + second.load <= capacity {
                            least = least.min(price + self.charge(first.pending & second.pending));
                        }
                    }
                }
            }
        }
        least
    }

    /// The sum of these cuts' duals.
    fn charge(&self, mut cuts: CutBits) -> i64 {
        let mut sum = 0;
        while cuts != 0 {
            sum += self.cuts[cuts.trailing_zeros() as usize];
            cuts &= cuts - 1;
        }
        sum
    }

    /// Extends a label along a path of this price, and over `task`.
    fn extend(&self, label: &Label, task: usize, path: i64, demand: i64) -> Label {
        let mut remembered: TaskBits =
            std::array::from_fn(|word| label.remembered[word] & self.neighbours[task][word]);
        remembered[task / 64] |= 1 << (task % 64);
        let second_visits = label.pending & self.cuts_of[task];
        Label {
            price: label.price + path + self.tasks[task] + self.charge(second_visits),
            load: label.load + demand,
            remembered,
            pending: (label.pending & self.memories_of[task]) ^ self.cuts_of[task],
        }
    }

    /// Whether every way to go on from `label` is as good from one of the `rivals`, which come
    /// cheapest first.
    fn is_dominated(&self, label: &Label, rivals: &[Label]) -> bool {
        rivals.iter().take_while(|rival| rival.price <= label.price).any(|rival| {
            rival.load <= label.load
                && rival.remembered.iter().zip(label.remembered).all(|(a, b)| a & !b == 0)
                && rival.price + self.charge(rival.pending & !label.pending) <= label.price
        })
    }

    /// Some optimum takes any one chosen shortest path between two places, so we choose the dearest
    /// of those with the fewest edges.
    fn path_prices(
        &self,
        instance: &Instance,
        graph: &Network,
        ends: &[Vertex],
    ) -> Checked<PathPrices> {
        let streets = &instance.streets.network;
        require(streets.order() <= MAX_VERTICES, "the network is too large to price")?;
        let network =
            streets.with_costs(|edge| streets.cost(edge) * streets.order() as i64 + Cost(1));
        let mut search = Dijkstra::new(&network);
        let mut paths = PathPrices::new();
        for &end in ends {
            let mut reached: Vec<Option<(Cost, i64)>> = vec![None; network.order()];
            for (vertex, length) in search.start([end]) {
                let offers = network.incident(vertex).iter().filter_map(|&(edge, other)| {
                    let (before, price) = reached[other]?;
                    (before + network.cost(edge) == length).then_some(price + self.edges[edge])
                });
                reached[vertex] = Some((length, offers.max().unwrap_or(0)));
            }
            let prices: Vec<Option<i64>> = reached.iter().map(|path| Some((*path)?.1)).collect();
            // The hub was added last, so an end's last edge leads to it.
            let spoke = || graph.incident(end).last().map(|exit| self.edges[exit.0]);
            let home = instance.depot.map_or_else(spoke, |depot| prices[depot]);
            paths.push(ends.iter().map(|&other| prices[other]).chain([home]).collect());
        }
        paths.push(paths.iter().map(|row| row[ends.len()]).collect());
        Ok(paths)
    }
}
