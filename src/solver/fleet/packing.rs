//! The demands as a bin packing, which alone decides whether a fleet is large enough.

use std::cmp::Reverse;

use crate::cost::Load;
use crate::routing::packing::fewest_vehicles;
use crate::routing::{RoutingData, Task};
use crate::run::team::Work;

pub(super) fn fewest_routes(data: &RoutingData) -> usize {
    let order = largest_first(data);
    let parts = order.chunk_by(|&a, &b| data.component(a) == data.component(b));
    let demands = |part: &[Task]| part.iter().map(|&task| data.demands[task]).collect::<Vec<_>>();
    parts.map(|part| fewest_vehicles(&mut demands(part), data.capacity)).sum()
}

fn largest_first(data: &RoutingData) -> Vec<Task> {
    let mut order: Vec<Task> = data.tasks().collect();
    order.sort_by_key(|&task| (data.component(task), Reverse(data.demands[task])));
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
    data: &'a RoutingData<'a>,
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
    pub fn new(data: &'a RoutingData<'a>) -> Self {
        let order = largest_first(data);
        Packer { data, is_packed: vec![false; order.len()], order, stack: Vec::new(), next: 0 }
    }

    /// Goes on for about this much work. After a decision it must not be called again.
    pub fn search(&mut self, work: Work) -> Verdict {
        let data = self.data;
        let spare = data.capacity * data.most_routes as i64 - data.demands.iter().copied().sum();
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
                    && data.component(self.order[item]) == data.component(self.order[top.item])
            };
            if let Some(item) = (self.next..self.order.len()).find(fits) {
                self.place(Placement {
                    item,
                    opens: false,
                    room: top.room - self.demand(item),
                    ..top
                });
            } else if top.waste + top.room <= spare
                && top.vehicles < data.most_routes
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
        self.data.demands[self.order[item]]
    }

    fn open(&mut self, closed: usize, waste: Load) {
        let item = self.is_packed.iter().position(|&packed| !packed).expect("an item is left");
        let room = self.data.capacity - self.demand(item);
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
