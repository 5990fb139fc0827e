//! The usual ways to compare methods: shifted geometric means, performance profiles and gaps over
//! time.

use rustc_hash::FxHashMap;

use super::chart::{self, Axis, Curve};
use super::{Entry, by_method};
use crate::run::{Status, StoppedBy};

/// A shorter time counts as this, since it is mostly noise.
const SHORTEST: f64 = 0.01;
/// The least gap on show, in percent.
const CLOSED: f64 = 0.01;
const SAMPLES: usize = 200;

/// The geometric mean with a shift of 1, which neither large values nor tiny ones can dominate.
fn shifted_geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln_1p).sum::<f64>() / count).exp_m1()
}

fn longest(entries: &[Entry]) -> f64 {
    entries.iter().map(|entry| entry.run.seconds).fold(SHORTEST, f64::max)
}

/// The shifted geometric mean of the runs' times. A crash counts as the longest of `all`.
pub(super) fn typical_seconds(all: &[Entry], runs: &[&Entry]) -> f64 {
    let longest = longest(all);
    shifted_geometric_mean(
        runs.iter().map(|entry| entry.run.stopped_by.map_or(longest, |_| entry.run.seconds)),
    )
}

/// The best objective that any run found on each instance.
struct Records(FxHashMap<(u32, String), f64>);

impl Records {
    fn new(entries: &[Entry]) -> Records {
        let mut records = FxHashMap::default();
        for entry in entries {
            let Some(objective) = entry.run.objective() else { continue };
            let better = if entry.is_maximising { f64::max } else { f64::min };
            let best = records.entry(instance(entry)).or_insert(objective.to_f64());
            *best = better(*best, objective.to_f64());
        }
        Records(records)
    }

    fn of(&self, entry: &Entry) -> Option<f64> {
        self.0.get(&instance(entry)).copied()
    }

    /// The gap of a run after so many seconds. It is at most 100%, which is also the gap without a
    /// solution. A heuristic's gap is to the best objective of any run.
    fn gap_at(&self, entry: &Entry, seconds: f64) -> f64 {
        let history = &entry.run.history;
        let past = &history[..history.partition_point(|moment| moment.0 <= seconds)];
        let both =
            past.last().and_then(|&(_, objective, bound)| objective.zip(bound.or(self.of(entry))));
        match both {
            _ if entry.run.status == Status::Infeasible && seconds >= entry.run.seconds => 0.0,
            Some((objective, bound)) if objective == bound => 0.0,
            Some((objective, bound)) => (100.0 * ((objective - bound) / bound).abs()).min(100.0),
            None => 100.0,
        }
    }
}

fn instance(entry: &Entry) -> (u32, String) {
    (entry.case, entry.run.instance.clone())
}

/// Draws each method's typical time and final gap as bars.
pub(super) fn means(entries: &[Entry]) -> String {
    let records = Records::new(entries);
    let bars = by_method(entries).into_iter().map(|(method, runs)| {
        let gaps = runs.iter().map(|entry| records.gap_at(entry, f64::INFINITY));
        (method, [typical_seconds(entries, &runs), shifted_geometric_mean(gaps)])
    });
    chart::bars(
        "Geometric means, shifted by 1",
        ["seconds", "final gap, %"],
        &bars.collect::<Vec<_>>(),
    )
}

/// Draws Dolan and Moré's performance profile. If a method gives no bounds, the goal is the best
/// solution and not a proof.
pub(super) fn profile(entries: &[Entry]) -> String {
    let records = Records::new(entries);
    let is_heuristic = |entry: &Entry| entry.run.objective.is_some() && entry.run.bound().is_none();
    let wants_proof = !entries.iter().any(is_heuristic);
    let time = |entry: &Entry| {
        let is_proved = matches!(entry.run.stopped_by, Some(StoppedBy::Proof | StoppedBy::Gap))
            || entry.run.status == Status::Optimal;
        let reached =
            || entry.run.history.iter().find(|at| at.1.is_some() && at.1 == records.of(entry));
        let seconds = if wants_proof {
            is_proved.then_some(entry.run.seconds)
        } else {
            reached().map(|at| at.0)
        };
        seconds.map(|seconds| seconds.max(SHORTEST))
    };
    let mut fastest = FxHashMap::default();
    for (entry, seconds) in entries.iter().filter_map(|entry| Some((entry, time(entry)?))) {
        let least = fastest.entry((instance(entry), entry.run.seed)).or_insert(seconds);
        *least = seconds.min(*least);
    }
    let curves = by_method(entries).into_iter().map(|(method, runs)| {
        let ratio =
            |entry: &&Entry| Some(time(entry)? / fastest[&(instance(entry), entry.run.seed)]);
        let mut ratios: Vec<f64> = runs.iter().filter_map(ratio).collect();
        ratios.sort_by(f64::total_cmp);
        let share = |(ratio, count)| [ratio, 100.0 * f64::from(count) / runs.len() as f64];
        (method, [[1.0, 0.0]].into_iter().chain(ratios.into_iter().zip(1..).map(share)).collect())
    });
    let curves: Vec<Curve> = curves.collect();
    let worst = curves.iter().flat_map(|curve| &curve.1).map(|point| point[0]).fold(5.0, f64::max);
    let goal = if wants_proof { "a proof" } else { "the best solution of any run" };
    let x = Axis::logarithmic("time, as a multiple of the fastest method's", 1.0, 2.0 * worst);
    chart::steps(
        &format!("Performance profile: time to {goal}"),
        x,
        Axis::percent("runs, %"),
        &curves,
    )
}

/// Draws each method's mean gap over time.
pub(super) fn gaps(entries: &[Entry]) -> String {
    let records = Records::new(entries);
    let end = 1.2 * longest(entries).max(10.0 * SHORTEST);
    let curves = by_method(entries).into_iter().map(|(method, runs)| {
        let point = |sample| {
            let seconds = SHORTEST * (end / SHORTEST).powf(sample as f64 / SAMPLES as f64);
            let sum: f64 = runs.iter().map(|entry| records.gap_at(entry, seconds)).sum();
            [seconds, sum / runs.len() as f64]
        };
        (method, (0..=SAMPLES).map(point).collect())
    });
    let x = Axis::logarithmic("seconds", SHORTEST, end);
    let y = Axis::logarithmic("mean gap, %", CLOSED, 100.0);
    chart::steps(
        "Gaps over time; a heuristic's is to the best solution of any run",
        x,
        y,
        &curves.collect::<Vec<_>>(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shifted_geometric_mean_of_0_and_8_is_2() {
        assert!((shifted_geometric_mean([0.0, 8.0].into_iter()) - 2.0).abs() < 1e-12);
    }
}
