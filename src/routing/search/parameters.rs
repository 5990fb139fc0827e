//! The tuning of ruin and recreate.

use crate::parameters::parameters;

parameters! {
    /// How ruin and recreate searches. A stride is the mean cost of a task and of the way to its
    /// nearest neighbour.
    pub(crate) struct Parameters ("ruin") {
        /// A ruin removes about this many tasks.
        mean_removed: f64 = 12.0, in 2.0..=200.0;
        /// A string has at most this many tasks.
        longest_string: f64 = 6.0, in 1.0..=100.0;
        /// This share of the strings leave a run of their tasks in the route.
        split_share: f64 = 0.5, in 0.0..=1.0;
        /// With this chance, that run goes on for another task.
        spare_another: f64 = 0.9, in 0.0..=0.99;
        /// Recreate overlooks a better place with this chance.
        blink: f64 = 0.01, in 0.0..=0.9;
        /// In a route of more tasks, only the places at its ends and beside a task's neighbours count.
        short_route: usize = 25, in 0..=100_000;
        /// With more routes, the same holds for every route that the step has not changed.
        many_routes: usize = 60, in 0..=100_000;
        /// This many of the task's neighbours count then.
        near_tasks: usize = 20, in 1..=1000;
        /// This share of the steps start with a 2-opt* move.
        two_opt_share: f64 = 0.3, in 0.0..=1.0;
        /// That move joins a task to one of this many of its nearest.
        two_opt_reach: usize = 10, in 1..=1000;
        /// In a directed graph, this share of those moves may reverse a part of a route.
        reversal_share: f64 = 0.2, in 0.0..=1.0;
        /// An epoch starts at least as hot as this many strides.
        first_temperature: f64 = 0.7, in 0.001..=100.0;
        /// It ends at least as hot as this many strides.
        last_temperature: f64 = 0.07, in 0.0001..=100.0;
        /// With long routes, it starts at least as hot as this share of the mean distance from the depot.
        remote_temperature: f64 = 0.8, in 0.0..=100.0;
        /// A route of this many tasks is long. For shorter ones, that share falls in proportion.
        long_route: f64 = 50.0, in 1.0..=10_000.0;
        /// The last temperature is at least this share of the first.
        most_cooling: f64 = 0.008, in 0.0..=1.0;
        /// An epoch that only polishes starts at this many strides.
        first_polish: f64 = 0.2, in 0.001..=100.0;
        /// It ends at this many.
        last_polish: f64 = 0.03, in 0.0001..=100.0;
        /// A full epoch has this many steps for each task.
        sweeps: usize = 2000, in 1..=1_000_000;
        /// An iteration has as many steps as there are tasks, and at least this many.
        fewest_steps: usize = 100, in 1..=100_000;
        /// The search gives up after this many fruitless epochs, and one more for each task.
        least_patience: usize = 5, in 0..=1000;
        /// At most this many tasks count for that.
        patient_tasks: usize = 80, in 0..=10_000;
    }
}

impl Parameters {
    /// The number of steps in an iteration.
    pub fn steps(&self, tasks: usize) -> usize {
        tasks.max(self.fewest_steps)
    }

    /// The number of whole epochs without a better solution after which the search is exhausted.
    pub fn patience(&self, tasks: usize) -> usize {
        self.least_patience + tasks.min(self.patient_tasks)
    }
}
