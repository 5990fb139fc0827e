//! Ruin and recreate where only some tasks have to be served: one of each cover set.
//!
//! Recreate then chooses the tasks too. For each set that the ruin has left uncovered it inserts the
//! member with the best ratio of detour to sets newly covered. Tasks that have become redundant are
//! dropped, and 2-opt tidies up. All of that looks only at a few legs near the ruin.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::insertion::Insertion;
use super::penalty::Penalties;
use super::ruin::{Least, remove_nearest};
use super::solution::{Place, WorkingSolution};
use super::two_opt_star::TwoOptStar;
use crate::cost::Cost;
use crate::parameters::parameters;
use crate::routing::Task;
use crate::routing::distances::Site;
use crate::run::Random;

parameters! {
    /// How ruin and recreate chooses among the tasks of cover sets.
    struct Parameters ("cover") {
        /// A ruin removes at most this many tasks.
        most_removed: usize = 12, in 1..=1000;
        /// This share of the ruins remove one string, and the others the nearest tasks.
        string_share: f64 = 0.3, in 0.0..=1.0;
        /// Tasks go into this many legs near the ruin, and into those that insertions make.
        near_legs: usize = 8, in 1..=1000;
        /// This many members of a cover set are looked at.
        sample: usize = 24, in 1..=100_000;
        /// A price is divided by the sets newly covered, to a random power below this.
        most_greed: f64 = 1.5, in 0.01..=10.0;
        /// Each price is raised by a random share below this.
        noise: f64 = 0.3, in 0.001..=10.0;
        /// Each detour counts for this share of the mean cost of a served task more.
        fixed_charge: f64 = 0.05, in 0.0..=10.0;
        /// With this chance, one of the removed tasks goes back only if no other will do.
        tabu_chance: f64 = 0.5, in 0.0..=1.0;
    }
}

/// Sets of tasks, of each of which one has to be served.
pub(crate) struct CoverSets<'a> {
    /// `members[s]` are the tasks of set s.
    pub members: Vec<&'a [Task]>,
    /// `sets_of[t]` are the sets that hold task t.
    pub sets_of: &'a [Vec<usize>],
}

/// Which sets a working solution covers, and the moves that keep them all covered.
pub(super) struct Cover<'a> {
    sets: &'a CoverSets<'a>,
    /// `counts[s]` is the number of served tasks in set s.
    counts: Vec<u32>,
    /// These tasks have been removed since the last commit.
    removed: Vec<Task>,
    /// These have been inserted since then. A task may be in both lists.
    inserted: Vec<Task>,
    /// These are the legs near the ruin, each by the place of the stop at which it starts.
    legs: Vec<Place>,
}

impl<'a> Cover<'a> {
    pub fn new(sets: &'a CoverSets) -> Self {
        let counts = vec![0; sets.members.len()];
        Cover { sets, counts, removed: Vec::new(), inserted: Vec::new(), legs: Vec::new() }
    }

    /// Starts again with a random minimal choice among tasks that cover all sets, in their order.
    pub fn thin_out(&mut self, tasks: &[Task], random: &mut Random) -> Vec<Task> {
        self.counts.fill(0);
        for &task in tasks {
            self.count(task, 1);
        }
        debug_assert!(!self.counts.contains(&0), "the tasks cover all sets");
        let mut positions = Vec::from_iter(0..tasks.len());
        positions.shuffle(random);
        positions.retain(|&position| {
            let is_needed = self.is_needed(tasks[position]);
            if !is_needed {
                self.count(tasks[position], -1);
            }
            is_needed
        });
        positions.sort_unstable();
        positions.into_iter().map(|position| tasks[position]).collect()
    }

    /// Changes a solution that covers all sets into another that does.
    pub fn perturb(
        &mut self,
        solution: &mut WorkingSolution,
        penalties: &Penalties,
        random: &mut Random,
    ) {
        let parameters = Parameters::get();
        let centre = self.ruin(solution, random);
        let sets = self.removed.iter().flat_map(|&task| &self.sets.sets_of[task]).copied();
        let mut uncovered = Vec::from_iter(sets.filter(|&set| self.counts[set] == 0));
        uncovered.shuffle(random);

        self.find_legs(solution, centre);
        let greed = random.random_range(0.0..parameters.most_greed);
        let tabu =
            self.removed.choose(random).filter(|_| random.random_bool(parameters.tabu_chance));
        let preferences = Preferences { greed, tabu: tabu.copied() };
        for set in uncovered {
            if self.counts[set] == 0 {
                let (task, leg) = self.choose(set, solution, penalties, preferences, random);
                self.insert(solution, task, leg);
            }
        }
        self.drop_redundant(solution);
        if solution.matrix.data.graph.is_symmetric() {
            while self.two_opt(solution) {}
        }
    }

    /// Makes the changes final, also in the solution.
    pub fn commit(&mut self, solution: &mut WorkingSolution) {
        self.removed.clear();
        self.inserted.clear();
        solution.commit();
    }

    /// Takes the changes back, also in the solution.
    pub fn roll_back(&mut self, solution: &mut WorkingSolution) {
        solution.roll_back(self.inserted.iter().copied());
        while let Some(task) = self.removed.pop() {
            self.count(task, 1);
        }
        while let Some(task) = self.inserted.pop() {
            self.count(task, -1);
        }
    }

    /// Removes tasks around a random served one, and gives the site of that.
    fn ruin(&mut self, solution: &mut WorkingSolution, random: &mut Random) -> Site {
        let parameters = Parameters::get();
        let routes = Vec::from_iter(solution.routes.iter().map(|route| route.len()).enumerate());
        let &(route, length) =
            routes.choose_weighted(random, |route| route.1).expect("some task is served");
        let position = random.random_range(1..=length);
        let task = solution.routes[route].stops[position].task();
        let centre = solution.matrix.pairs[task].entries[random.random_range(0..2)];
        let count = random.random_range(1..=parameters.most_removed.min(length));
        if random.random_bool(parameters.string_share) {
            let first = position.min(length + 1 - count);
            solution.remove(route, first..first + count, &mut self.removed);
        } else {
            remove_nearest(solution, solution.matrix.from(centre), count, &mut self.removed);
        }
        for index in 0..self.removed.len() {
            self.count(self.removed[index], -1);
        }
        centre
    }

    /// Finds the legs from which a detour to the centre is shortest.
    fn find_legs(&mut self, solution: &WorkingSolution, centre: Site) {
        let (to_centre, from_centre) = (solution.matrix.to(centre), solution.matrix.from(centre));
        let mut nearest = Least::new(Parameters::get().near_legs);
        for (index, route) in solution.routes.iter().enumerate() {
            for (position, pair) in route.stops.windows(2).enumerate() {
                let by_centre = pair[0].onwards(to_centre) + pair[1].homewards(from_centre);
                nearest.offer(by_centre - route.deadheading(), Place::new(index, position));
            }
        }
        self.legs = nearest.into_items();
    }

    /// The member of a set that it is best to serve, and the leg into which it goes.
    fn choose(
        &self,
        set: usize,
        solution: &WorkingSolution,
        penalties: &Penalties,
        preferences: Preferences,
        random: &mut Random,
    ) -> (Task, Place) {
        let parameters = Parameters::get();
        let WorkingSolution { matrix, routes, limits, .. } = solution;
        let home = matrix.data.component(self.removed[0]);
        let mut members = self.sets.members[set].to_vec();
        members.retain(|&task| matrix.data.component(task) == home);
        let (sample, _) = members.partial_shuffle(random, parameters.sample);
        let served: usize = routes.iter().map(|route| route.len()).sum();
        let charge = 1.0 + parameters.fixed_charge * solution.cost.as_f64() / (served + 1) as f64;

        let mut best = None;
        for &task in sample.iter() {
            let insertion = Insertion::new(matrix, task);
            let rises = self.legs.chunk_by(|a, b| a.route() == b.route()).map(|legs| {
                let route = &routes[legs[0].route()];
                let with_task = |&leg: &Place| {
                    let pair = &route.stops[leg.position()..leg.position() + 2];
                    (insertion.between(&pair[0], &pair[1]), leg)
                };
                let (deadheading, leg) =
                    legs.iter().map(with_task).min_by_key(|found| found.0).expect("there are legs");
                let overload = insertion.overload(route, limits, penalties);
                (insertion.rise(route, overload, limits, penalties).with(deadheading), leg)
            });
            let (rise, leg) = rises.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a route has a leg");
            let newly =
                self.sets.sets_of[task].iter().filter(|&&set| self.counts[set] == 0).count();
            let price =
                (rise + insertion.cost.as_f64() + charge) / (newly as f64).powf(preferences.greed);
            let rank = (
                Some(task) == preferences.tabu,
                price * (1.0 + random.random_range(0.0..parameters.noise)),
            );
            if best.is_none_or(|(least, _)| rank < least) {
                best = Some((rank, (task, leg)));
            }
        }
        best.expect("the routes' component meets every cover set").1
    }

    /// Serves a task within a leg, both of whose halves are then near legs.
    fn insert(&mut self, solution: &mut WorkingSolution, task: Task, leg: Place) {
        let place = Place::new(leg.route(), leg.position() + 1);
        solution.insert(place, task);
        self.inserted.push(task);
        self.count(task, 1);
        self.move_legs(leg.route(), |start| start + usize::from(start > leg.position()));
        self.legs.push(place);
    }

    /// Drops the tasks at the ends of the near legs that no set needs, the dearest first.
    fn drop_redundant(&mut self, solution: &mut WorkingSolution) {
        loop {
            let saving_at = |place: Place| {
                let (route, position) = (&solution.routes[place.route()], place.position());
                let task = route.stops[position].task();
                if !(1..=route.len()).contains(&position) || self.is_needed(task) {
                    return None;
                }
                let without =
                    route.stops[position - 1].join(solution.matrix, &route.stops[position + 1]);
                Some((route.deadheading() + solution.matrix.pairs[task].cost - without, place))
            };
            let ends = self
                .legs
                .iter()
                .flat_map(|&leg| [leg, Place::new(leg.route(), leg.position() + 1)]);
            let Some((_, place)) = ends.filter_map(saving_at).max_by_key(|found| found.0) else {
                return;
            };
            solution.remove(
                place.route(),
                place.position()..place.position() + 1,
                &mut self.removed,
            );
            self.count(self.removed[self.removed.len() - 1], -1);
            self.move_legs(place.route(), |start| start - usize::from(start >= place.position()));
        }
    }

    /// Makes a 2-opt move between two near legs of one route that promises a gain, and says whether
    /// it brought one.
    fn two_opt(&mut self, solution: &mut WorkingSolution) -> bool {
        let matrix = solution.matrix;
        let ends = Vec::from_iter(self.legs.iter().map(|leg| {
            let stops = &solution.routes[leg.route()].stops[leg.position()..];
            stops[0].leg(matrix, &stops[1])
        }));
        for (&first, &(a, b)) in self.legs.iter().zip(&ends) {
            for (&second, &(c, d)) in self.legs.iter().zip(&ends) {
                let gain = || {
                    matrix.distance(a, b) + matrix.distance(c, d)
                        - matrix.distance(a, c)
                        - matrix.distance(b, d)
                };
                let (from, to) = (first.position(), second.position());
                if first.route() == second.route() && from < to && gain() > Cost::ZERO {
                    let before = solution.cost;
                    TwoOptStar::within_route([first, second]).apply(solution);
                    let mirrored =
                        |start| if from < start && start < to { from + to - start } else { start };
                    self.move_legs(first.route(), mirrored);
                    // The two legs may have counted on modes that do not go together.
                    return solution.cost < before;
                }
            }
        }
        false
    }

    /// Gives the near legs of a route their new positions.
    fn move_legs(&mut self, route: usize, moved: impl Fn(usize) -> usize) {
        for leg in self.legs.iter_mut().filter(|leg| leg.route() == route) {
            *leg = Place::new(route, moved(leg.position()));
        }
    }

    /// Whether a served task is the only one in some set.
    fn is_needed(&self, task: Task) -> bool {
        self.sets.sets_of[task].iter().any(|&set| self.counts[set] == 1)
    }

    fn count(&mut self, task: Task, change: i32) {
        for &set in &self.sets.sets_of[task] {
            self.counts[set] = self.counts[set].wrapping_add_signed(change);
        }
    }
}

/// The random preferences of one recreate.
#[derive(Clone, Copy)]
struct Preferences {
    /// A task's price is divided by the sets that it newly covers, to this power.
    greed: f64,
    /// This task is chosen only if no other will do.
    tabu: Option<Task>,
}
