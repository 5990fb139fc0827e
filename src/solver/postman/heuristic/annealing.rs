//! Anneals the whole walk by ruin and recreate, in epochs that each start from another walk.

use rand::Rng;

use super::SearchSpace;
use crate::cost::Cost;
use crate::parameters::parameters;
use crate::routing::search::RuinAndRecreate;
use crate::run::team::Work;
use crate::run::{Epoch, Random, Scoreboard, Stopped, Temperatures, locked, random};
use crate::solver::postman::walk::{Guide, Walk};

parameters! {
    /// How a postman's walk is annealed.
    struct Parameters ("postman_annealing") {
        /// An epoch starts at this share of the walk's cost for each served edge.
        heat: f64 = 0.3, in 0.0..=10.0;
        /// A walk from the LP has the right shape and needs only polish, so it gets this share.
        guided_heat: f64 = 0.1, in 0.0..=10.0;
        /// A region of a city gets this share.
        region_heat: f64 = 0.08, in 0.0..=10.0;
        /// The first epoch has this many steps for each served edge.
        sweeps: usize = 20, in 1..=100_000;
        /// It has this many more in any case.
        extra_steps: usize = 100, in 0..=100_000;
        /// The k-th epoch is k times as long, up to this k.
        most_growth: usize = 4, in 1..=1000;
        /// The served edges are chosen anew from the walk after a step for each, and this many more.
        follow_delay: usize = 20, in 1..=100_000;
        /// The search is exhausted after this many epochs in a row without a better walk.
        patience: usize = 60, in 0..=100_000;
    }
}

/// A step takes about this much work, and this much more for each served edge.
const STEP_WORK: Work = 15_000;
const EDGE_WORK: Work = 30;

/// Anneals a walk for one epoch, with so many `sweeps`. Gives the best that it meets, and the work.
pub(super) fn anneal_once(
    space: &dyn SearchSpace,
    start: Walk,
    sweeps: usize,
    random: &mut Random,
    board: &Scoreboard<Walk>,
) -> Result<(Walk, Work), Stopped> {
    let parameters = Parameters::get();
    let (matrix, sets) = space.routing(board)?;
    let mut search =
        RuinAndRecreate::covering(matrix, sets, crate::run::random(random.random(), 0));
    search.follow(&space.services(&start, random));
    let served = search.solution.routes[0].len();
    let temperatures = Temperatures::falling_to_zero(
        parameters.region_heat * search.solution.cost.as_f64() / served as f64,
    );
    let mut epoch = Epoch::of_length(sweeps * served);
    let mut best = start;
    while !epoch.is_complete() && board.poll().is_ok() {
        epoch.steps += 1;
        search.step(temperatures.at(epoch.progress()), |_, _| ());
        if epoch.remaining().is_multiple_of(parameters.follow_delay + served)
            && let Some(walk) = space.walk(&search.solution.services().concat())
        {
            search.follow(&space.services(&walk, random));
            best = std::cmp::min_by_key(walk, best, |walk| space.covering().cost(walk));
        }
    }
    Ok((best, (STEP_WORK + EDGE_WORK * served as Work) * epoch.steps as Work))
}

/// One thread's annealing.
pub(super) struct Annealing<'a> {
    space: &'a dyn SearchSpace,
    guide: &'a Guide,
    board: &'a Scoreboard<'a, Walk>,
    random: Random,
    /// It is made for the first epoch.
    search: Option<RuinAndRecreate<'a>>,
    epoch: Epoch,
    temperatures: Temperatures,
    /// This many epochs have begun.
    epochs: usize,
    /// This was the board's best cost when the last one began.
    record: Option<Cost>,
    /// It has stood for this many epochs.
    fruitless_epochs: usize,
}

impl<'a> Annealing<'a> {
    pub fn new(
        space: &'a dyn SearchSpace,
        guide: &'a Guide,
        board: &'a Scoreboard<'a, Walk>,
        random: Random,
    ) -> Self {
        Annealing {
            space,
            guide,
            board,
            random,
            search: None,
            epoch: Epoch::default(),
            temperatures: Temperatures::default(),
            epochs: 0,
            record: None,
            fruitless_epochs: 0,
        }
    }

    pub fn is_between_epochs(&self) -> bool {
        self.epoch.is_complete()
    }

    pub fn is_exhausted(&self) -> bool {
        self.fruitless_epochs > Parameters::get().patience
    }

    /// Takes one step, after starting an epoch if none is under way.
    pub fn step(&mut self) -> Result<Work, Stopped> {
        if self.epoch.is_complete() {
            self.start_epoch()?;
        }
        self.epoch.steps += 1;
        let temperature = self.temperatures.at(self.epoch.progress());
        self.search().step(temperature, |_, _| ());
        let served = self.served_count();
        if self.epoch.remaining().is_multiple_of(Parameters::get().follow_delay + served)
            && let Some(mut walk) = self.walk()
        {
            if self.epoch.is_complete() {
                // At the end, the walk's odd vertices are paired anew.
                let cost = |walk: &Walk| self.space.covering().cost(walk);
                let repaired = self.space.complete(&Vec::from_iter(walk.edges()), self.board)?;
                walk = repaired.filter(|repaired| cost(repaired) <= cost(&walk)).unwrap_or(walk);
            }
            self.follow(&walk);
        }
        if self.board.is_improved_by(self.search().solution.cost)
            && let Some(walk) = self.walk()
        {
            self.board.offer(walk);
        }
        Ok(STEP_WORK + EDGE_WORK * served as Work)
    }

    fn start_epoch(&mut self) -> Result<(), Stopped> {
        let parameters = Parameters::get();
        if self.search.is_none() {
            let (matrix, sets) = self.space.routing(self.board)?;
            let random = random(self.random.random(), 0);
            self.search = Some(RuinAndRecreate::covering(matrix, sets, random));
        }
        let (start, heat) = self.starting_point()?;
        self.follow(&start);

        let is_fruitless = self.record == self.board.best_cost();
        self.fruitless_epochs = if is_fruitless { self.fruitless_epochs + 1 } else { 0 };
        self.record = self.board.best_cost();
        self.epochs += 1;
        let served = self.served_count();
        let first_length = parameters.extra_steps + parameters.sweeps * served;
        self.epoch = Epoch::of_length(first_length * self.epochs.min(parameters.most_growth));
        let mean_cost = self.search().solution.cost.as_f64() / served as f64;
        self.temperatures = Temperatures::falling_to_zero(heat * mean_cost);
        Ok(())
    }

    /// Where an epoch starts, and how hot: the LP's guide, the best walk and a new one take turns.
    fn starting_point(&mut self) -> Result<(Walk, f64), Stopped> {
        let parameters = Parameters::get();
        if self.epochs.is_multiple_of(2)
            && let Some(rounded) = locked(self.guide).take()
        {
            return Ok((rounded, parameters.guided_heat));
        }
        if let Some(best) = self.board.best().filter(|_| self.epochs % 4 != 2) {
            return Ok((best, parameters.heat));
        }
        let sets = &self.space.covering().cover_sets;
        let edges = &sets[self.random.random_range(0..sets.len())].edges;
        let first = edges[self.random.random_range(0..edges.len())];
        let fresh = self.space.complete(&[first], self.board)?.or_else(|| self.board.best());
        Ok((fresh.expect("a run starts with a walk"), parameters.heat))
    }

    /// Lets the search go on from a random Euler tour of the walk.
    fn follow(&mut self, walk: &Walk) {
        let services = self.space.services(walk, &mut self.random);
        self.search().follow(&services);
    }

    /// The walk of the search's solution, which costs no more than that.
    fn walk(&mut self) -> Option<Walk> {
        self.space.walk(&self.search().solution.services().concat())
    }

    fn served_count(&mut self) -> usize {
        self.search().solution.routes[0].len()
    }

    fn search(&mut self) -> &mut RuinAndRecreate<'a> {
        self.search.as_mut().expect("an epoch has begun")
    }
}
