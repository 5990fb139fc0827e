//! The neighbourhoods of ng-routes (Baldacci, Mingozzi and Roberti).
//!
//! A route may serve a task again only after one whose neighbourhood does not hold it.

use crate::solver::fleet::atlas::Atlas;
use crate::solver::fleet::tasks::Task;

const FIRST_SIZE: usize = 8;
const MAX_SIZE: usize = 16;

/// Tasks by their position in the neighbourhood of the last one served, which is first.
pub(super) type Remembered = u32;

#[derive(Clone)]
pub(super) struct Neighbourhoods {
    pub members: Vec<Vec<Task>>,
    /// For each two tasks, the bit of the second in the neighbourhood of the first, or 0.
    bits: Vec<Vec<Remembered>>,
}

impl Neighbourhoods {
    pub fn new(atlas: &Atlas) -> Self {
        let count = atlas.ends.len();
        let mut all =
            Neighbourhoods { members: vec![Vec::new(); count], bits: vec![vec![0; count]; count] };
        for (task, near) in atlas.neighbours.iter().enumerate() {
            near.iter().take(FIRST_SIZE).for_each(|&other| all.admit(task, other as Task));
        }
        all
    }

    pub fn has_room(&self, task: Task, other: Task) -> bool {
        self.bits[task][other] != 0 || self.members[task].len() < MAX_SIZE
    }

    /// Makes `task` remember `other`, if there is room.
    pub fn admit(&mut self, task: Task, other: Task) {
        if self.bits[task][other] == 0 && self.has_room(task, other) {
            self.bits[task][other] = 1 << self.members[task].len();
            self.members[task].push(other);
        }
    }

    /// What is left of the memory at one task in the neighbourhood of the next. `None` if it holds
    /// that task.
    #[inline]
    pub fn carry(&self, from: Task, mut remembered: Remembered, to: Task) -> Option<Remembered> {
        let (bits, mut carried) = (&self.bits[to], 0);
        while remembered != 0 {
            carried |= bits[self.members[from][remembered.trailing_zeros() as usize]];
            remembered &= remembered - 1;
        }
        (carried & 1 == 0).then_some(carried)
    }
}
