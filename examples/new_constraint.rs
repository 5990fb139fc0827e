//! Adds a constraint that the library does not have, and searches with it: jobs go to crews at the
//! least cost, and no crew may need more than two kinds of tool.

use std::collections::BTreeSet;

use tourbound::vlsn::{Capacity, CycleSearch, Exchange, Exchanges, Linear, Model, Partition, Term};

const KINDS: usize = 4;
const TOOL_OF_JOB: [usize; 9] = [0, 1, 2, 3, 0, 1, 2, 3, 0];
const COST: [[i64; 9]; 3] =
    [[4, 9, 3, 8, 5, 2, 7, 6, 9], [7, 2, 8, 3, 9, 6, 2, 8, 4], [3, 6, 7, 5, 2, 8, 9, 3, 6]];

/// Its violation is the number of kinds of tool that crews need beyond `most`.
struct FewTools {
    most: usize,
    /// For each crew and kind of tool, the jobs that need it.
    uses: Vec<[i32; KINDS]>,
}

impl FewTools {
    fn excess(&self, uses: [i32; KINDS]) -> i64 {
        uses.iter().filter(|&&jobs| jobs > 0).count().saturating_sub(self.most) as i64
    }

    fn uses_after(&self, step: Exchange) -> [i32; KINDS] {
        let mut uses = self.uses[step.group];
        for &job in step.leaving {
            uses[TOOL_OF_JOB[job]] -= 1;
        }
        for &job in step.entering {
            uses[TOOL_OF_JOB[job]] += 1;
        }
        uses
    }
}

// A delta here depends only on the crew that the move changes, so `inputs` keeps its default.
impl Term<Partition> for FewTools {
    fn value(&self, crews: &Partition) -> i64 {
        let kinds = |jobs: &[usize]| BTreeSet::from_iter(jobs.iter().map(|&job| TOOL_OF_JOB[job]));
        crews.members().iter().map(|jobs| kinds(jobs).len().saturating_sub(self.most) as i64).sum()
    }

    fn delta(&self, _: &Partition, step: Exchange) -> i64 {
        self.excess(self.uses_after(step)) - self.excess(self.uses[step.group])
    }

    fn reset(&mut self, crews: &Partition) {
        self.uses = vec![[0; KINDS]; crews.members().len()];
        for (uses, jobs) in self.uses.iter_mut().zip(crews.members()) {
            for &job in jobs {
                uses[TOOL_OF_JOB[job]] += 1;
            }
        }
    }

    fn update(&mut self, _: &Partition, applied: Exchange) {
        self.uses[applied.group] = self.uses_after(applied);
    }
}

fn main() {
    let crews = Partition::new(9, vec![vec![0, 1, 2], vec![3, 4, 5], vec![6, 7, 8]]);
    let graph = Exchanges::singles(&crews);
    let three_jobs = Capacity::new(vec![3; 3], |_crew, _job| 1);
    let two_tools = FewTools { most: 2, uses: Vec::new() };
    let model =
        Model::new(crews, (three_jobs, two_tools), Linear::new(|crew, job| COST[crew][job]));

    let mut search = CycleSearch::new(model, graph);
    println!("at first: {:?}", search.model().score());
    let cycles = search.descend();
    println!("after {cycles} cycles: {:?}", search.model().score());
    println!("the crews' jobs: {:?}", search.model().variables().members());
    assert_eq!(search.model().score().violation, 0);
}
