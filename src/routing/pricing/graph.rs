//! The pricing graph: a node for each service, and a leg with its price to each that may follow.
//!
//! Labels run through it forwards or backwards. Forwards, node n is the service of that number.
//! Backwards it is service n ^ 1, entered at its exit. For a two-way street that is the same as serving
//! it in the other direction, so a symmetric problem has one graph for both.

use super::prices::{CLOSED, CutBits, Price, Prices};
use super::space::{Amount, Resource, Successors};
use crate::graph::Direction;
use crate::routing::Task;
use crate::routing::distances::{DistanceMatrix, Site};

/// The way to the start of a node.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub next: u32,
    pub price: Price,
}

/// A service, as labels of one direction meet it.
#[derive(Clone, Copy, Default)]
struct Node {
    /// A label arrives at this site.
    start: Site,
    /// It goes on from this one.
    end: Site,
    /// The service takes this much of the resource.
    amount: Amount,
    /// It takes this much of the second resource.
    second: Amount,
    task: Task,
    /// This is the price of the task in this mode.
    price: Price,
    starts_trip: bool,
}

/// What serving a task does to a label.
pub(super) struct Extension {
    /// This is the task's price, with the duals of the cuts that it completes.
    pub price: Price,
    /// These cuts are pending afterwards.
    pub pending: CutBits,
}

/// The graph for one set of prices, one terminal and one direction. The node after the last service is the depot.
pub(super) struct PricingGraph<'a> {
    pub matrix: &'a DistanceMatrix<'a>,
    pub resource: &'a Resource,
    pub prices: &'a Prices,
    direction: Direction,
    nodes: Vec<Node>,
    /// `legs[n]` start at node n.
    legs: Vec<Vec<Leg>>,
    /// For each site, this is the price of the way from there to the depot, which may be closed.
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
        (terminal, direction): (Site, Direction),
    ) -> Self {
        let is_open = |site: Site| matrix.distance(site, terminal) < matrix.data.graph.apart;
        let homeward = paths
            .iter()
            .zip(0..)
            .map(|(row, site)| if is_open(site) { row[terminal as usize] } else { CLOSED });
        let mut graph = PricingGraph {
            matrix,
            resource,
            prices,
            direction,
            nodes: nodes(matrix, resource, prices, terminal, direction),
            legs: vec![Vec::new(); successors.len()],
            homeward: homeward.collect(),
            members: vec![0; matrix.data.tasks().len()],
            memories: vec![0; matrix.data.tasks().len()],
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
            // Successors are joined by a path, but one terminal may not reach them all.
            let leg = |&next: &u32| {
                let (from, to) =
                    self.as_driven(self.nodes[last].end, self.nodes[next as usize].start);
                let is_open = last < self.depot()
                    || self.matrix.distance(from, to) < self.matrix.data.graph.apart;
                is_open.then(|| Leg { next, price: paths[from as usize][to as usize] })
            };
            self.legs[last] = successors.iter().filter_map(leg).collect();
        }
        for &([low, high], price) in &self.prices.successions {
            for (from, to) in [(low, high), (high, low)] {
                for pair in self.matrix.pairs_of(from) {
                    for leg in self.legs[2 * pair..][..2].iter_mut().flatten() {
                        if self.nodes[leg.next as usize].task == to {
                            leg.price += price;
                        }
                    }
                }
            }
        }
    }

    /// Leaves each service its cheapest legs and its most rewarding, `reach` of each. That may lose the
    /// best route.
    pub fn thin(&mut self, reach: usize) {
        let nodes = &self.nodes;
        let depot = self.depot();
        for legs in self.legs[..depot].iter_mut().filter(|legs| legs.len() / 2 > reach) {
            legs.select_nth_unstable_by_key(reach, |leg| leg.price);
            let with_reward = |leg: &Leg| leg.price + nodes[leg.next as usize].price;
            legs[reach..].select_nth_unstable_by_key(reach, with_reward);
            legs.truncate(2 * reach);
        }
    }

    /// The depot's node, which is also the number of services.
    #[inline]
    pub fn depot(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The number of the graph's terminal.
    pub fn terminal(&self) -> usize {
        self.nodes[self.depot()].start.into()
    }

    /// The task of a node other than the depot's.
    #[inline]
    pub fn task(&self, node: usize) -> Task {
        self.nodes[node].task
    }

    /// What the service at a node costs, without cuts.
    #[inline]
    pub fn price(&self, node: usize) -> Price {
        self.nodes[node].price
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
        self.taken_of(self.resource, last, next)
    }

    /// The same for any resource. It is never much more than there is.
    #[inline]
    pub fn taken_of(&self, resource: &Resource, last: usize, next: usize) -> Amount {
        if !resource.counts_deadheading() {
            return 0;
        }
        let (from, to) = self.as_driven(self.nodes[last].end, self.nodes[next].start);
        resource
            .per_cost
            .saturating_mul(self.matrix.distance(from, to).0)
            .min(resource.capacity + resource.discounts + 1)
    }

    /// What a label at `last` has used of the second resource after serving `next`, if there is enough.
    /// The load starts anew with each trip.
    #[inline]
    pub fn second_after(&self, used: Amount, last: usize, next: usize) -> Option<Amount> {
        let Some(resource) = &self.resource.second else { return Some(0) };
        let Node { second, starts_trip, .. } = self.nodes[next];
        let kept = |direction| Amount::from(!starts_trip || self.direction != direction);
        let used = used * kept(Direction::Forwards) + self.taken_of(resource, last, next) + second;
        self.may_end(resource, used, next).then_some(used * kept(Direction::Backwards))
    }

    /// What a label at `last` has used after serving `next`, if it can then still reach the depot.
    #[inline]
    pub fn used_after(&self, used: Amount, last: usize, next: usize) -> Option<Amount> {
        let used = used + self.leg_amount(last, next) + self.amount(next);
        self.may_end(self.resource, used, next).then_some(used)
    }

    /// Whether a label that has used this much of a resource at a node might reach the depot.
    #[inline]
    fn may_end(&self, resource: &Resource, used: Amount, node: usize) -> bool {
        used + (self.taken_of(resource, node, self.depot()) - resource.discounts).max(0)
            <= resource.capacity
    }

    /// Whether a label that has used this much of both resources can deadhead from a node to the depot.
    #[inline]
    pub fn can_end(&self, [used, second]: [Amount; 2], node: usize) -> bool {
        let fits = |resource: &Resource, used| {
            used + self.taken_of(resource, node, self.depot()) <= resource.capacity
        };
        fits(self.resource, used)
            && self.resource.second.as_ref().is_none_or(|resource| fits(resource, second))
    }

    /// Extends a label over a node. A subset-row cut charges its dual on every second visit to its three
    /// tasks, so `pending` has a bit for each cut that has seen an odd number, and not forgotten that.
    #[inline]
    pub fn extend(&self, node: usize, pending: CutBits) -> Extension {
        let Node { task, price, .. } = self.nodes[node];
        Extension {
            price: price + self.duals(pending & self.members[task]),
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

fn nodes(
    matrix: &DistanceMatrix,
    resource: &Resource,
    prices: &Prices,
    terminal: Site,
    direction: Direction,
) -> Vec<Node> {
    let forwards = |number: usize| {
        let (sites, mode) = (&matrix.pairs[number / 2], number % 2);
        Node {
            start: sites.entries[mode],
            end: sites.exits[mode],
            amount: resource.services[number],
            second: resource.second.as_ref().map_or(0, |second| second.services[number]),
            task: sites.first.task,
            price: prices.services[sites.first.task] + prices.premium(sites.premiums[mode]),
            starts_trip: sites.starts_trip,
        }
    };
    let node = |number: usize| match direction {
        Direction::Forwards => forwards(number),
        Direction::Backwards => {
            let node = forwards(number ^ 1);
            Node { start: node.end, end: node.start, ..node }
        }
    };
    let depot = Node { start: terminal, end: terminal, ..Node::default() };
    (0..resource.services.len()).map(node).chain([depot]).collect()
}

/// The successors in the backward graph. Any service that may be the first of a route may be its last.
fn mirrored(successors: &Successors) -> Successors {
    let services = successors.len() - 1;
    let mut mirrored = vec![Vec::new(); services];
    for (last, following) in successors[..services].iter().enumerate() {
        for &next in following {
            mirrored[next as usize ^ 1].push(last as u32 ^ 1);
        }
    }
    mirrored.push(successors[services].iter().map(|first| first ^ 1).collect());
    mirrored
}
