//! The pricing graph: a node for each service, and a leg with its price to each that may follow.
//!
//! Labels run through it forwards or backwards. Forwards, node n is the service of that number.
//! Backwards it is service n ^ 1, entered at its exit. For a two-way street that is the same as serving
//! it in the other direction, so a symmetric problem has one graph for both.

use super::prices::{CutBits, Price, Prices};
use super::space::{Amount, Resource, Successors};
use crate::graph::Direction;
use crate::routing::distances::{DEPOT, DistanceMatrix, Site};
use crate::routing::{Service, Task};

/// The way to the start of a node.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub next: u32,
    pub price: Price,
}

/// A service, as labels of one direction meet it.
#[derive(Clone, Copy)]
struct Node {
    /// A label arrives at this site.
    start: Site,
    /// It goes on from this one.
    end: Site,
    /// The service takes this much of the resource.
    amount: Amount,
}

/// What serving a task does to a label.
pub(super) struct Extension {
    /// This is the task's price, with the duals of the cuts that it completes.
    pub price: Price,
    /// These cuts are pending afterwards.
    pub pending: CutBits,
}

/// The graph for one set of prices and one direction. The node after the last service is the depot.
pub(super) struct PricingGraph<'a> {
    pub matrix: &'a DistanceMatrix<'a>,
    pub resource: &'a Resource,
    pub prices: &'a Prices,
    direction: Direction,
    nodes: Vec<Node>,
    /// `legs[n]` start at node n.
    legs: Vec<Vec<Leg>>,
    /// For each site, this is the price of the way from there to the depot.
    pub homeward: Vec<Price>,
    /// `members[t]` are the subset-row cuts that have task t among their three.
    members: Vec<CutBits>,
    /// `memories[t]` are those that have it in their memory.
    memories: Vec<CutBits>,
}

impl<'a> PricingGraph<'a> {
    /// `paths[i][j]` is the price of deadheading from site i to site j.
    pub fn new(
        matrix: &'a DistanceMatrix,
        resource: &'a Resource,
        prices: &'a Prices,
        paths: &[Vec<Price>],
        successors: &Successors,
        direction: Direction,
    ) -> Self {
        let mut graph = PricingGraph {
            matrix,
            resource,
            prices,
            direction,
            nodes: nodes(matrix, resource, direction),
            legs: vec![Vec::new(); successors.len()],
            homeward: paths.iter().map(|row| row[DEPOT as usize]).collect(),
            members: vec![0; matrix.tasks.len()],
            memories: vec![0; matrix.tasks.len()],
        };
        match direction {
            Direction::Forwards => graph.add_legs(paths, successors),
            Direction::Backwards => graph.add_legs(paths, &mirrored(successors)),
        }
        for (bit, (row, _)) in prices.subset_rows.iter().enumerate() {
            for task in row.tasks {
                graph.members[task] |= 1 << bit;
            }
            for task in row.memory.ones() {
                graph.memories[task] |= 1 << bit;
            }
        }
        graph
    }

    fn add_legs(&mut self, paths: &[Vec<Price>], successors: &Successors) {
        for (last, successors) in successors.iter().enumerate() {
            let leg = |&next: &u32| {
                let (from, to) =
                    self.as_driven(self.nodes[last].end, self.nodes[next as usize].start);
                Leg { next, price: paths[from as usize][to as usize] }
            };
            self.legs[last] = successors.iter().map(leg).collect();
        }
        for &([low, high], price) in &self.prices.successions {
            for (from, to) in [(low, high), (high, low)] {
                for leg in self.legs[2 * from..][..2].iter_mut().flatten() {
                    if leg.next as usize / 2 == to {
                        leg.price += price;
                    }
                }
            }
        }
    }

    /// Leaves each service its cheapest legs and its most rewarding, `reach` of each. That may lose the
    /// best route.
    pub fn thin(&mut self, reach: usize) {
        let services = &self.prices.services;
        let depot = self.depot();
        for legs in self.legs[..depot].iter_mut().filter(|legs| legs.len() / 2 > reach) {
            legs.select_nth_unstable_by_key(reach, |leg| leg.price);
            let with_reward = |leg: &Leg| leg.price + services[leg.next as usize / 2];
            legs[reach..].select_nth_unstable_by_key(reach, with_reward);
            legs.truncate(2 * reach);
        }
    }

    /// The depot's node, which is also the number of services.
    #[inline]
    pub fn depot(&self) -> usize {
        self.nodes.len() - 1
    }

    /// Where a label is after this node.
    #[inline]
    pub fn site(&self, node: usize) -> Site {
        self.nodes[node].end
    }

    #[inline]
    pub fn legs(&self, node: usize) -> &[Leg] {
        &self.legs[node]
    }

    /// What the service at a node takes of the resource.
    #[inline]
    pub fn amount(&self, node: usize) -> Amount {
        self.nodes[node].amount
    }

    /// What the deadheading from one node to the next takes of the resource.
    #[inline]
    pub fn leg_amount(&self, last: usize, next: usize) -> Amount {
        if !self.resource.counts_deadheading() {
            return 0;
        }
        let (from, to) = self.as_driven(self.nodes[last].end, self.nodes[next].start);
        self.resource.per_cost * self.matrix.distance(from, to).0
    }

    /// What a label at `last` has used after serving `next`, if it can then still reach the depot.
    #[inline]
    pub fn used_after(&self, used: Amount, last: usize, next: usize) -> Option<Amount> {
        let used = used + self.leg_amount(last, next) + self.amount(next);
        (used + self.leg_amount(next, self.depot()) <= self.resource.capacity).then_some(used)
    }

    /// Extends a label over `task`. A subset-row cut charges its dual on every second visit to its three
    /// tasks, so `pending` has a bit for each cut that has seen an odd number, and not forgotten that.
    #[inline]
    pub fn extend(&self, task: Task, pending: CutBits) -> Extension {
        Extension {
            price: self.prices.services[task] + self.duals(pending & self.members[task]),
            pending: (pending & self.memories[task]) ^ self.members[task],
        }
    }

    /// The cuts that have this task among their three.
    pub fn cuts_on(&self, task: Task) -> CutBits {
        self.members[task]
    }

    /// The sum of these cuts' duals.
    #[inline]
    pub fn duals(&self, mut cuts: CutBits) -> Price {
        let mut sum = 0;
        while cuts != 0 {
            sum += self.prices.subset_rows[cuts.trailing_zeros() as usize].1;
            cuts &= cuts - 1;
        }
        sum
    }

    /// Whether that sum is at most `limit`. The dearest cuts come first, so it mostly knows soon.
    #[inline]
    pub fn duals_fit(&self, mut cuts: CutBits, mut limit: Price) -> bool {
        while cuts != 0 && limit >= 0 {
            limit -= self.prices.subset_rows[cuts.trailing_zeros() as usize].1;
            cuts &= cuts - 1;
        }
        limit >= 0
    }

    /// Two sites that a label passes in this order, in the order in which a vehicle passes them.
    #[inline]
    fn as_driven(&self, first: Site, second: Site) -> (Site, Site) {
        match self.direction {
            Direction::Forwards => (first, second),
            Direction::Backwards => (second, first),
        }
    }
}

fn nodes(matrix: &DistanceMatrix, resource: &Resource, direction: Direction) -> Vec<Node> {
    let forwards = |number: usize| {
        let service = Service::numbered(number);
        Node {
            start: matrix.entry(service),
            end: matrix.exit(service),
            amount: resource.services[number],
        }
    };
    let node = |number: usize| match direction {
        Direction::Forwards => forwards(number),
        Direction::Backwards => {
            let Node { start, end, amount } = forwards(number ^ 1);
            Node { start: end, end: start, amount }
        }
    };
    let depot = Node { start: DEPOT, end: DEPOT, amount: 0 };
    (0..resource.services.len()).map(node).chain([depot]).collect()
}

/// The successors in the backward graph. Any service may be the last of a route.
fn mirrored(successors: &Successors) -> Successors {
    let services = successors.len() - 1;
    let mut mirrored = vec![Vec::new(); services];
    for (last, following) in successors[..services].iter().enumerate() {
        for &next in following {
            mirrored[next as usize ^ 1].push(last as u32 ^ 1);
        }
    }
    mirrored.push((0..services as u32).collect());
    mirrored
}
