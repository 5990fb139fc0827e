//! The demands as a bin packing, which alone decides whether a fleet is large enough.

use std::cmp::Reverse;

use super::tasks::{Fleet, Task};
use crate::cost::Load;
use crate::run::team::Work;

/// A lower bound on the vehicles for these demands: Martello and Toth's L2, and the first of Fekete
/// and Schepers's dual feasible functions.
pub(super) fn fewest_vehicles(demands: &mut [Load], capacity: Load) -> usize {
    let total: Load = demands.iter().copied().sum();
    let mut bound = total.vehicles(capacity).max(usize::from(!demands.is_empty()));
    for k in 1..=8 {
        // A demand counts for the whole (k + 1)-ths of a vehicle that it exceeds, and k of them fit.
        let parts = demands.iter().map(|demand| (demand.0 * (k + 1) - 1).max(0) / capacity.0);
        bound = bound.max((parts.sum::<i64>() as usize).div_ceil(k as usize));
    }
    // Demands below a threshold are left out, and those that leave less room count as full.
    demands.sort_unstable();
    let (mut counted, mut large) = (total, demands.len());
    for small in 0..demands.partition_point(|&demand| demand * 2 <= capacity) {
        while demands[large - 1] + demands[small] > capacity {
            large -= 1;
            counted += capacity - demands[large];
        }
        bound = bound.max(counted.vehicles(capacity));
        counted -= demands[small];
    }
    bound
}

pub(super) fn fewest_routes(fleet: &Fleet) -> usize {
    let order = largest_first(fleet);
    let parts = order.chunk_by(|&a, &b| fleet.component(a) == fleet.component(b));
    let demands = |part: &[Task]| part.iter().map(|&task| fleet.demands[task]).collect::<Vec<_>>();
    parts.map(|part| fewest_vehicles(&mut demands(part), fleet.capacity)).sum()
}

fn largest_first(fleet: &Fleet) -> Vec<Task> {
    let mut order: Vec<Task> = fleet.tasks().collect();
    order.sort_by_key(|&task| (fleet.component(task), Reverse(fleet.demands[task])));
    order
}

pub(super) enum Verdict {
    Packed(Vec<Vec<Task>>),
    Impossible,
    Undecided,
}

/// A complete search that fills one vehicle at a time, starting each with the largest demand left.
/// A vehicle is closed only if nothing more fits, and if the fleet can spare the room left in it.
pub(super) struct Packer<'a> {
    fleet: &'a Fleet<'a>,
    /// Items are positions in this.
    order: Vec<Task>,
    is_packed: Vec<bool>,
    stack: Vec<Placement>,
    /// The first item to try next in the open vehicle.
    next: usize,
}

#[derive(Clone, Copy)]
struct Placement {
    item: usize,
    opens: bool,
    /// The vehicles in use, the room in the last, and the room left in the others.
    vehicles: usize,
    room: Load,
    waste: Load,
}

impl<'a> Packer<'a> {
    pub fn new(fleet: &'a Fleet<'a>) -> Self {
        let order = largest_first(fleet);
        Packer { fleet, is_packed: vec![false; order.len()], order, stack: Vec::new(), next: 0 }
    }

    /// Goes on for about this much work. After a decision it must not be called again.
    pub fn search(&mut self, work: Work) -> Verdict {
        let fleet = self.fleet;
        let spare = fleet.capacity * fleet.most_routes as i64 - fleet.demands.iter().copied().sum();
        for _ in 0..=work / (20 + self.order.len() as Work) {
            if self.stack.len() == self.order.len() {
                let vehicles = self.stack.chunk_by(|_, next| !next.opens);
                let tasks = |all: &[Placement]| all.iter().map(|p| self.order[p.item]).collect();
                return Verdict::Packed(vehicles.map(tasks).collect());
            }
            let Some(&top) = self.stack.last() else {
                self.open(0, Load::ZERO);
                continue;
            };
            let fits = |&item: &usize| {
                !self.is_packed[item]
                    && self.demand(item) <= top.room
                    && fleet.component(self.order[item]) == fleet.component(self.order[top.item])
            };
            if let Some(item) = (self.next..self.order.len()).find(fits) {
                self.place(Placement {
                    item,
                    opens: false,
                    room: top.room - self.demand(item),
                    ..top
                });
            } else if top.waste + top.room <= spare
                && top.vehicles < fleet.most_routes
                && !(0..self.next).rev().any(|item| fits(&item))
            {
                self.open(top.vehicles, top.waste + top.room);
            } else if !self.backtrack() {
                return Verdict::Impossible;
            }
        }
        Verdict::Undecided
    }

    fn demand(&self, item: usize) -> Load {
        self.fleet.demands[self.order[item]]
    }

    fn open(&mut self, closed: usize, waste: Load) {
        let item = self.is_packed.iter().position(|&packed| !packed).expect("an item is left");
        let room = self.fleet.capacity - self.demand(item);
        self.place(Placement { item, opens: true, vehicles: closed + 1, room, waste });
    }

    fn place(&mut self, placement: Placement) {
        self.is_packed[placement.item] = true;
        self.next = placement.item + 1;
        self.stack.push(placement);
    }

    /// Takes back the last choice, and passes over the items that equal it.
    fn backtrack(&mut self) -> bool {
        while let Some(Placement { item, opens, .. }) = self.stack.pop() {
            self.is_packed[item] = false;
            if !opens {
                let equal =
                    (item..self.order.len()).take_while(|&i| self.demand(i) == self.demand(item));
                self.next = item + equal.count();
                return true;
            }
        }
        false
    }
}
