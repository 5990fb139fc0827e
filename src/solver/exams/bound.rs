//! What counting proves: exams that need different periods cannot all have a free period between.

use super::conflicts::Conflicts;
use crate::cost::Cost;
use crate::graph::{VertexSet, large_clique, vertex_set};
use crate::problem::exams::Instance;

/// Or else why there is no timetable.
pub(super) fn lower_bound(instance: &Instance, conflicts: &Conflicts) -> Result<Cost, String> {
    let (exams, periods) = (&instance.exams, instance.calendar.len());
    if let Some(seats) = instance.seats {
        if let Some(exam) = conflicts.sizes.iter().position(|&size| size > seats) {
            let (exam, size) = (exams.describe(exam), conflicts.sizes[exam]);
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
        let (count, named) = (apart.len(), named.join(", "));
        return Err(format!(
            "any two of {count} exams share a student ({named}), and there are {periods} periods"
        ));
    }
    let forced = forced_pairs(&instance.calendar);
    let by_student: usize = instance.students.iter().map(|exams| forced[exams.len()]).sum();
    let pairs = clique.iter().flat_map(|&one| clique.iter().map(move |&other| (one, other)));
    let mut weights: Vec<i64> = pairs
        .filter(|(one, other)| one < other)
        .map(|(one, other)| conflicts.shared[one][&other])
        .collect();
    weights.sort_unstable();
    Ok(Cost(weights[..forced[clique.len()]].iter().sum::<i64>().max(by_student as i64)))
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
    let sums = extras.iter().scan(0, |sum, extra| {
        *sum += extra;
        Some(*sum)
    });
    [0].into_iter().chain(sums).collect()
}
