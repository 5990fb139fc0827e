//! A fleet's duals on routes, and what they charge a route for its tasks.
//!
//! Labels are ng-routes (Baldacci, Mingozzi and Roberti): they remember only tasks near their last
//! one, and so may repeat others. That adds routes, which can only lower the bound.
//!
//! A subset-row cut (Jepsen and others) says that at most one route serves two of its three tasks.
//! With a limited memory (Pecin and others) a first visit is forgotten at any task outside the
//! memory, which can only spare a route the cut's dual. That needs the memory to hold the cut's own
//! tasks. Otherwise a route that serves all three would pay twice.

use super::model::Fleet;
use crate::proof::{Checked, index, members, require};

// A step beyond these limits is refused. `docs/certificates.md` states them.
const MAX_TASKS: usize = 384;
const MAX_CUTS: usize = CutBits::BITS as usize;
/// With prices up to this, no sum along a label overflows.
const MAX_PRICE: i128 = 1 << 39;

/// A set of tasks, with a bit for each.
type TaskBits = [u64; MAX_TASKS / 64];

/// A set of subset-row cuts, with a bit for each.
type CutBits = u128;

/// What a route pays for each thing that it does, in one unit.
pub(in crate::proof) struct RouteDuals {
    /// A price of 1 stands for this many units of 2⁻³².
    unit: i128,
    /// `edges[e]` is the price of deadheading edge e, the hubs' included. Only in a directed fleet can it be
    /// negative.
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

/// What a part of a route has paid, and what that means for the rest.
#[derive(Clone, Copy, Default)]
pub(super) struct Account {
    pub price: i64,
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
    /// Reads the prices of the edges, of the tasks and of the cuts, then each task's
    /// neighbours, and then each cut's tasks and memory.
    ///
    /// A cut needs three different tasks, and a memory that holds them. Any neighbours will do.
    pub fn new(lists: &[&[i128]], fleet: &Fleet, unit: i128) -> Checked<RouteDuals> {
        let (edges, count) = (fleet.network.size(), fleet.modes.len());
        let [deadheads, services, cuts, sets @ ..] = lists else {
            return Err("it lacks its prices".to_owned());
        };
        require(count <= MAX_TASKS && cuts.len() <= MAX_CUTS, "it has too many tasks or cuts")?;
        let lengths = [deadheads.len(), services.len(), sets.len()];
        let expected = [edges, count, count + 2 * cuts.len()];
        require(lengths == expected, "its lists have the wrong lengths")?;
        let mut duals = RouteDuals {
            unit,
            edges: prices(deadheads, if fleet.is_directed { -MAX_PRICE } else { 0 })?,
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

    /// A price that is not above this cost.
    pub(super) fn premium(&self, cost: i64) -> i64 {
        ((i128::from(cost) << 32) / self.unit).min(MAX_PRICE) as i64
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

    /// The account after paying `price` and serving `task`, unless it remembers that.
    pub(super) fn serve(&self, account: &Account, task: usize, price: i64) -> Option<Account> {
        let (word, bit) = (task / 64, 1 << (task % 64));
        if account.remembered[word] & bit != 0 {
            return None;
        }
        let mut remembered: TaskBits =
            std::array::from_fn(|word| account.remembered[word] & self.neighbours[task][word]);
        remembered[word] |= bit;
        Some(Account {
            price: account.price
                + price
                + self.tasks[task]
                + self.charge(account.pending & self.cuts_of[task]),
            remembered,
            pending: (account.pending & self.memories_of[task]) ^ self.cuts_of[task],
        })
    }

    /// What a beginning and an ending pay together, unless they remember the same task.
    pub(super) fn join(&self, first: &Account, second: &Account) -> Option<i64> {
        let are_apart = first.remembered.iter().zip(second.remembered).all(|(a, b)| a & b == 0);
        are_apart.then(|| first.price + second.price + self.charge(first.pending & second.pending))
    }

    /// Whether every way to go on from `account` is open to the `rival` too, and no dearer.
    pub(super) fn dominates(&self, rival: &Account, account: &Account) -> bool {
        rival.remembered.iter().zip(account.remembered).all(|(a, b)| a & !b == 0)
            && rival.price + self.charge(rival.pending & !account.pending) <= account.price
    }
}
