//! What counting proves: exams that need different periods cannot all have a free period between.

use super::conflicts::Conflicts;
use crate::cost::Cost;
use crate::graph::{VertexSet, large_clique, vertex_set};
use crate::problem::exams::Instance;

/// A lower bound on the cost, or else why there is no timetable.
pub(super) fn lower_bound(instance: &Instance, conflicts: &Conflicts) -> Result<Cost, String> {
    let exams = &instance.exams;
    let periods = instance.calendar.len();
    if let Some(seats) = instance.seats {
        if let Some(exam) = conflicts.sizes.iter().position(|&size| size > seats) {
            let size = conflicts.sizes[exam];
            let exam = exams.describe(exam);
            return Err(format!("{exam} has {size} students, and a period has {seats} seats"));
        }
        let needed: usize = conflicts.sizes.iter().sum();
        if needed > seats.saturating_mul(periods) {
            return Err(format!(
                "the exams need {needed} seats, and {periods} periods have {seats} each"
            ));
        }
    }
    let neighbours =
        conflicts.shared.iter().map(|row| vertex_set(exams.len(), row.keys().copied()));
    let clique = large_clique(&neighbours.collect::<Vec<VertexSet>>());
    let largest = instance.students.iter().chain([&clique]).max_by_key(|exams| exams.len());
    if let Some(apart) = largest.filter(|apart| apart.len() > periods) {
        let named: Vec<&str> = apart.iter().take(30).map(|&exam| exams.id(exam)).collect();
        let count = apart.len();
        let named = named.join(", ");
        return Err(format!(
            "any two of {count} exams share a student ({named}), and there are {periods} periods"
        ));
    }
    let forced = forced_pairs(&instance.calendar);
    let by_student: usize = instance.students.iter().map(|exams| forced[exams.len()]).sum();
    // Some pairs of the clique are side by side, at best those that share the fewest students.
    let mut weights = Vec::new();
    for (index, &one) in clique.iter().enumerate() {
        weights.extend(clique[..index].iter().map(|other| conflicts.shared[one][other]));
    }
    weights.sort_unstable();
    let by_clique: i64 = weights[..forced[clique.len()]].iter().sum();
    Ok(Cost(by_clique.max(by_student as i64)))
}

/// For each number of periods taken, the fewest pairs of them that are consecutive on one day.
fn forced_pairs(calendar: &[usize]) -> Vec<usize> {
    // A day takes every other period for nothing. If it has an even number, one more makes one pair.
    // Each after that makes two.
    let mut extras: Vec<usize> = Vec::new();
    for day in calendar.chunk_by(PartialEq::eq) {
        extras.extend((0..day.len()).map(|taken| (2 * taken + 1).saturating_sub(day.len()).min(2)));
    }
    extras.sort_unstable();
    let mut pairs = vec![0];
    for (taken, extra) in extras.into_iter().enumerate() {
        pairs.push(pairs[taken] + extra);
    }
    pairs
}
