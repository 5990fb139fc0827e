//! Which exams share students, and a first timetable.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use crate::problem::Assignment;
use crate::problem::exams::Instance;
use crate::run::Scoreboard;

/// The conflict graph: a vertex for each exam, and an edge between two that share a student.
pub(super) struct Conflicts {
    /// `sizes[e]` is the number of students who take exam e.
    pub sizes: Vec<usize>,
    /// `shared[e][f]` is the number who take both e and another exam f, if there are any.
    pub shared: Vec<BTreeMap<usize, i64>>,
}

impl Conflicts {
    pub fn new(instance: &Instance) -> Conflicts {
        let count = instance.exams.len();
        let mut sizes = vec![0; count];
        let mut shared = vec![BTreeMap::new(); count];
        for exams in &instance.students {
            for &exam in exams {
                sizes[exam] += 1;
                for &other in exams.iter().filter(|&&other| other != exam) {
                    *shared[exam].entry(other).or_default() += 1;
                }
            }
        }
        Conflicts { sizes, shared }
    }

    /// Each pair of exams in conflict, once, with the number of students who take both.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, i64)> {
        self.shared.iter().enumerate().flat_map(|(exam, others)| {
            others.range(..exam).map(move |(&other, &count)| (exam, other, count))
        })
    }

    /// The exam with the most periods barred goes next, to the first period that can take it
    /// (Brélaz). One that none can take is left out.
    pub fn colour_by_saturation(
        &self,
        periods: usize,
        seats: usize,
        board: &Scoreboard<Assignment>,
    ) -> Vec<Option<usize>> {
        let count = self.sizes.len();
        let mut timetable = vec![None; count];
        let mut free = vec![seats; periods];
        let mut barred = vec![FixedBitSet::with_capacity(periods); count];
        let mut saturation = vec![0; count];
        let mut waiting: Vec<usize> = (0..count).collect();
        while board.poll().is_ok() {
            let urgency = |&at: &usize| (saturation[waiting[at]], self.shared[waiting[at]].len());
            let Some(at) = (0..waiting.len()).max_by_key(urgency) else { break };
            let exam = waiting.swap_remove(at);
            timetable[exam] =
                barred[exam].zeroes().find(|&period| self.sizes[exam] <= free[period]);
            let Some(period) = timetable[exam] else { continue };
            free[period] -= self.sizes[exam];
            for &other in self.shared[exam].keys() {
                saturation[other] += usize::from(!barred[other].put(period));
            }
        }
        timetable
    }
}
