//! A fleet's bound from prices on routes. It needs the cheapest route, and finds it by labelling
//! that is plain rather than fast.
//!
//! A label is the beginning of a route. It remembers only tasks near its last one, and so may
//! repeat others: that adds routes, which can only lower the bound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Checked, index, members, require};
use crate::cost::Cost;
use crate::graph::{Dijkstra, Edge, Network, Vertex};
use crate::problem::fleet::Instance;

const MAX_TASKS: usize = 384;
const MAX_VERTICES: usize = 1500;
const MAX_LABELS: usize = 3_000_000;
/// With prices up to this, no sum along a label overflows.
const MAX_PRICE: i128 = 1 << 39;
const MAX_SUM: i64 = 1 << 60;

type Tasks = [u64; MAX_TASKS / 64];

/// What a route pays, in one unit.
pub(super) struct Tariff {
    /// For each edge, the hub's included, what deadheading it costs. Never negative.
    pub edges: Vec<i64>,
    pub tasks: Vec<i64>,
    /// What serving two of a triple's tasks costs. Never negative.
    pub fines: Vec<i64>,
    /// For each task: those that a label remembers at it, the triples that it is in, and those that
    /// remember a first visit across it.
    neighbours: Vec<Tasks>,
    triples: Vec<u128>,
    memories: Vec<u128>,
}

#[derive(Clone, Copy, Default)]
struct Label {
    price: i64,
    load: i64,
    remembered: Tasks,
    /// The triples of which it has served one task.
    halves: u128,
}

fn prices(list: &[i128], least: i128) -> Checked<Vec<i64>> {
    require(
        list.iter().all(|price| (least..=MAX_PRICE).contains(price)),
        "a price is out of range",
    )?;
    Ok(list.iter().map(|&price| price as i64).collect())
}

impl Tariff {
    /// From the prices of edges, tasks and triples, each task's neighbours, and each triple with its
    /// memory.
    pub fn new(lists: &[&[i128]], edges: usize, count: usize) -> Checked<Tariff> {
        let [deadheads, services, fines, rest @ ..] = lists else {
            return Err("it lacks its prices".to_owned());
        };
        let is_whole = (deadheads.len(), services.len(), rest.len())
            == (edges, count, count + 2 * fines.len());
        require(
            is_whole && count <= MAX_TASKS && fines.len() <= 128,
            "its lists have the wrong lengths",
        )?;
        let mut tariff = Tariff {
            edges: prices(deadheads, 0)?,
            tasks: prices(services, -MAX_PRICE)?,
            fines: prices(fines, 0)?,
            neighbours: vec![Tasks::default(); count],
            triples: vec![0; count],
            memories: vec![0; count],
        };
        for (near, list) in tariff.neighbours.iter_mut().zip(rest) {
            for &task in *list {
                let task = index(task, count)?;
                near[task / 64] |= 1 << (task % 64);
            }
        }
        for (bit, pair) in rest[count..].chunks(2).enumerate() {
            require(pair[0].len() == 3, "a triple has no three tasks")?;
            members(pair[0], count)?.into_iter().for_each(|task| tariff.triples[task] |= 1 << bit);
            members(pair[1], count)?.into_iter().for_each(|task| tariff.memories[task] |= 1 << bit);
        }
        Ok(tariff)
    }

    fn fine(&self, triples: u128) -> i64 {
        let rests = std::iter::successors(Some(triples), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(|rest| self.fines[rest.trailing_zeros() as usize])
            .sum()
    }

    fn serve(&self, label: &Label, task: usize, way: i64, demand: i64) -> Label {
        let mut remembered: Tasks =
            std::array::from_fn(|at| label.remembered[at] & self.neighbours[task][at]);
        remembered[task / 64] |= 1 << (task % 64);
        Label {
            price: label.price
                + way
                + self.tasks[task]
                + self.fine(label.halves & self.triples[task]),
            load: label.load + demand,
            remembered,
            halves: (label.halves & self.memories[task]) ^ self.triples[task],
        }
    }

    /// Whether every way to go on from `other` is as good from `one`.
    fn outdoes(&self, one: &Label, other: &Label) -> bool {
        (one.price <= other.price && one.load <= other.load)
            && one.remembered.iter().zip(other.remembered).all(|(a, b)| a & !b == 0)
            && one.price + self.fine(one.halves & !other.halves) <= other.price
    }

    /// No route costs less. `roads` are the instance's with the hub's, if it has no depot.
    pub fn cheapest_route(&self, instance: &Instance, roads: &Network) -> Checked<i64> {
        let tasks: Vec<Edge> = instance.streets.required.ones().collect();
        // With each demand positive, and the same routes feasible, no label goes round for ever.
        let zeros =
            tasks.iter().filter(|&&task| instance.cargo.demands[task].0 == 0).count() as i64;
        let demand = |task: usize| (instance.cargo.demands[tasks[task]].0 * (zeros + 1)).max(1);
        let capacity = instance.cargo.capacity.0 * (zeros + 1) + zeros;
        // Ends 2 t and 2 t + 1 belong to task t, and the base comes last.
        let ends: Vec<Vertex> = roads.all_ends(tasks.iter().copied()).collect();
        let (ways, base) = (self.ways(instance, roads, &ends)?, ends.len());

        // A route costs the same backwards. So it is a label that only just passes half the
        // capacity, if it does, and then the reverse of one that does not.
        let mut kept: Vec<Vec<Label>> = vec![Vec::new(); base + 1];
        let (mut made, mut queue) =
            (vec![Label::default()], BinaryHeap::from([Reverse((0, 0, base, 0))]));
        while let Some(Reverse((_, _, at, number))) = queue.pop() {
            let label = made[number];
            if kept[at].iter().any(|rival| self.outdoes(rival, &label)) {
                continue;
            }
            let place = kept[at].partition_point(|rival| rival.price <= label.price);
            kept[at].insert(place, label);
            for entry in (0..base).filter(|_| 2 * label.load <= capacity) {
                let (task, exit) = (entry / 2, entry ^ 1);
                let is_open = label.remembered[task / 64] >> (task % 64) & 1 == 0
                    && label.load + demand(task) <= capacity;
                let Some(way) = ways[at][entry].filter(|_| is_open) else { continue };
                let new = self.serve(&label, task, way, demand(task));
                let mut cheaper = kept[exit].iter().take_while(|rival| rival.price <= new.price);
                if !cheaper.any(|rival| self.outdoes(rival, &new)) {
                    require(
                        made.len() < MAX_LABELS && new.price.abs() < MAX_SUM,
                        "it has too many routes to price",
                    )?;
                    queue.push(Reverse((new.load, new.price, exit, made.len())));
                    made.push(new);
                }
            }
        }
        let light = |labels: &Vec<Label>| {
            labels.iter().filter(|label| 2 * label.load <= capacity).copied().collect()
        };
        let (light, mut least): (Vec<Vec<Label>>, _) = (kept.iter().map(light).collect(), MAX_SUM);
        for (at, first) in kept[..base]
            .iter()
            .enumerate()
            .flat_map(|(at, all)| all.iter().map(move |one| (at, one)))
        {
            for (seconds, way) in
                light.iter().zip(&ways[at]).filter_map(|(all, way)| Some((all, (*way)?)))
            {
                for second in seconds {
                    let price = first.price + way + second.price;
                    if price >= least {
                        break;
                    }
                    let is_apart =
                        first.remembered.iter().zip(second.remembered).all(|(a, b)| a & b == 0);
                    if is_apart && first.load + second.load <= capacity {
                        least = least.min(price + self.fine(first.halves & second.halves));
                    }
                }
            }
        }
        Ok(least)
    }

    /// The price of deadheading between any two of the ends and the base. Some optimum takes any one
    /// chosen shortest path, so we choose the dearest of those with the fewest edges.
    fn ways(
        &self,
        instance: &Instance,
        roads: &Network,
        ends: &[Vertex],
    ) -> Checked<Vec<Vec<Option<i64>>>> {
        let streets = &instance.streets.network;
        require(streets.order() <= MAX_VERTICES, "the network is too large to price")?;
        let network =
            streets.with_costs(|edge| streets.cost(edge) * streets.order() as i64 + Cost(1));
        let mut search = Dijkstra::new(&network);
        let mut ways: Vec<Vec<Option<i64>>> = Vec::new();
        for &end in ends {
            let mut reached: Vec<Option<(Cost, i64)>> = vec![None; network.order()];
            for (vertex, length) in search.start([end]) {
                let offers = network.incident(vertex).iter().filter_map(|&(edge, other)| {
                    let (before, price) = reached[other]?;
                    (before + network.cost(edge) == length).then_some(price + self.edges[edge])
                });
                reached[vertex] = Some((length, offers.max().unwrap_or(0)));
            }
            let prices: Vec<Option<i64>> = reached.iter().map(|way| Some((*way)?.1)).collect();
            let spoke = || roads.incident(end).last().map(|exit| self.edges[exit.0]);
            let home = instance.depot.map_or_else(spoke, |depot| prices[depot]);
            ways.push(ends.iter().map(|&other| prices[other]).chain([home]).collect());
        }
        ways.push(ways.iter().map(|row| row[ends.len()]).collect());
        Ok(ways)
    }
}
