//! The neighbourhoods of ng-routes (Baldacci, Mingozzi and Roberti 2011).
//!
//! A route may serve a task again only after one whose neighbourhood does not hold it.

use crate::parameters::parameters;
use crate::routing::Task;
use crate::routing::distances::DistanceMatrix;

parameters! {
    /// How much ng-routes remember. A neighbourhood counts its own task.
    struct Parameters ("ng") {
        /// A neighbourhood starts with this many of the nearest tasks.
        first_size: usize = 8, in 1..=16;
    }
}

/// A neighbourhood grows to at most this size.
const MAX_SIZE: usize = 16;

/// The tasks that a route may not serve next, by their positions in the neighbourhood of its last task.
pub(super) type Remembered = u32;

/// A route that remembers only its last task has this.
pub(super) const OWN_TASK: Remembered = 1;

/// For each task, the tasks that a route still remembers there. They only ever grow.
#[derive(Clone)]
pub(crate) struct Neighbourhoods {
    /// `members[t]` starts with task t itself.
    pub members: Vec<Vec<Task>>,
    /// `bits[t][u]` is the bit of task u in the neighbourhood of t, or 0 if it is not there.
    bits: Vec<Vec<Remembered>>,
}

impl Neighbourhoods {
    pub(super) fn new(matrix: &DistanceMatrix) -> Self {
        let count = matrix.data.tasks().len();
        let mut all =
            Neighbourhoods { members: vec![Vec::new(); count], bits: vec![vec![0; count]; count] };
        for (task, near) in matrix.neighbours.iter().enumerate() {
            for &other in near.iter().take(Parameters::get().first_size) {
                all.admit(task, other as Task);
            }
            debug_assert_eq!(all.members[task][0], task);
        }
        all
    }

    /// Whether `task` remembers `other`, or could.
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

    /// What is left of the memory at one task in the neighbourhood of the next. It is `None` if the
    /// memory holds that next task.
    #[inline]
    pub(super) fn carry(
        &self,
        from: Task,
        mut remembered: Remembered,
        to: Task,
    ) -> Option<Remembered> {
        let bits = &self.bits[to];
        let mut carried = 0;
        while remembered != 0 {
            carried |= bits[self.members[from][remembered.trailing_zeros() as usize]];
            remembered &= remembered - 1;
        }
        (carried & OWN_TASK == 0).then_some(carried)
    }
}
