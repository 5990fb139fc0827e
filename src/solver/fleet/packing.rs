//! The demands as a bin packing, which alone decides whether a fleet is large enough.

use std::cmp::Reverse;

use crate::cost::Load;
use crate::routing::packing::fewest_vehicles;
use crate::routing::{RoutingData, Task};
use crate::run::team::Work;

/// A lower bound on the routes: the sum of the packing bounds of the network's components.
pub(super) fn fewest_routes(data: &RoutingData) -> usize {
    let order = largest_first(data);
    let parts = order.chunk_by(|&a, &b| data.component(a) == data.component(b));
    let demands = |part: &[Task]| part.iter().map(|&task| data.demands[task]).collect::<Vec<_>>();
    parts.map(|part| fewest_vehicles(&mut demands(part), data.capacity)).sum()
}

/// The tasks by component, and within each by falling demand.
fn largest_first(data: &RoutingData) -> Vec<Task> {
    let mut order: Vec<Task> = data.tasks().collect();
    order.sort_by_key(|&task| (data.component(task), Reverse(data.demands[task])));
    order
}

/// What a slice of the search has found out.
pub(super) enum Verdict {
    /// These are the tasks of each vehicle. They fit, and the fleet has that many.
    Packed(Vec<Vec<Task>>),
    /// No packing fits the fleet.
    Impossible,
    /// The work ran out, and the search can go on.
    Undecided,
}

/// A complete search that fills one vehicle at a time, starting each with the largest demand left.
/// A vehicle is closed only if nothing more fits, and if the fleet can spare the room left in it.
pub(super) struct Packer<'a> {
    data: &'a RoutingData<'a>,
    /// `order[i]` is the task of item i, as [`largest_first`] sorts them.
    order: Vec<Task>,
    /// `is_packed[i]` is set while item i is on the stack.
    is_packed: Vec<bool>,
    /// These are the choices so far, vehicle after vehicle.
    stack: Vec<Placement>,
    /// This is the first item to try next in the open vehicle.
    next: usize,
}

/// An item that is put into a vehicle, with the state of the packing after that.
#[derive(Clone, Copy)]
struct Placement {
    item: usize,
    /// It is set if the item is its vehicle's first, which leaves no other choice to try.
    opens: bool,
    /// This many vehicles are in use.
    vehicles: usize,
    /// This much room is left in the last of them.
    room: Load,
    /// This much is left in all the others.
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
                let room = top.room - self.demand(item);
                self.place(Placement { item, opens: false, room, ..top });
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

    /// Opens a vehicle with the largest item left, after `closed` others that waste this much.
    fn open(&mut self, closed: usize, waste: Load) {
        let item = self.is_packed.iter().position(|&packed| !packed).expect("an item is left");
        let room = self.data.capacity - self.demand(item);
        self.place(Placement { item, opens: true, vehicles: closed + 1, room, waste });
    }

    fn place(&mut self, placement: Placement) {
        debug_assert!(!self.is_packed[placement.item] && placement.room >= Load::ZERO);
        self.is_packed[placement.item] = true;
        self.next = placement.item + 1;
        self.stack.push(placement);
    }

    /// Takes back the last choice, and passes over the items that equal it. Tells whether there was
    /// one.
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
