//! The search that all problems on groups share: perturbations under annealing, with violation at a
//! price, and descents by cycles from the best solutions.

use super::perturb::{Scratch, Trial};
use super::{CycleSearch, Exchanges, Groups, Perturbation, Score, Term};
use crate::parameters::parameters;
use crate::run::team::{Heuristic, Work};
use crate::run::{Epoch, Random, Scoreboard, Stopped, Temperatures, allowance};

parameters! {
    /// What the annealing of all problems on groups has in common. The rest is in each [`Recipe`].
    struct Parameters ("vlsn") {
        /// An iteration has this many perturbations.
        steps: usize = 200, in 1..=1_000_000;
        /// After each iteration the penalty is multiplied or divided by this.
        penalty_factor: f64 = 1.02, in 1.0..=10.0;
        /// It rises unless one step in this many ended within the leeway.
        feasible_one_in: usize = 3, in 1..=1000;
        /// From this share of an epoch on there is no leeway, and descents begin. Earlier they
        /// would only cool the search.
        cold: f64 = 0.78, in 0.01..=1.0;
        /// Descents take at most this share of the work.
        descent_share: f64 = 0.2, in 0.0..=1.0;
        /// There are none with more nodes than this. The improvement graph takes 100 MB at 2,500.
        most_nodes: usize = 2500, in 0..=20_000;
        /// Nor are there any with a larger group than this, whose edges can be slow to weigh.
        largest_group: usize = 200, in 0..=1_000_000;
        /// The search is exhausted after this many whole epochs without a better solution.
        patience: usize = 12, in 1..=1_000_000;
    }
}

/// The work of evaluating a move.
const EVALUATION: Work = 20;

/// How to anneal one problem.
#[derive(Clone, Copy)]
pub(crate) struct Recipe<'a> {
    pub perturbation: Perturbation<'a>,
    /// These hold at the start and at the end of an epoch, in units of cost.
    pub temperatures: [f64; 2],
    /// A unit of violation costs at least the first of these, and at most the second.
    pub penalties: [f64; 2],
    /// At the start of an epoch, the update of the penalty aims for this violation. It falls to 0.
    pub leeway: f64,
    /// A full epoch has this many steps for each element.
    pub sweeps: usize,
}

type Search<'a, const ORDERED: bool, C, O> = CycleSearch<Groups<ORDERED>, C, O, Exchanges<'a>>;

/// One thread's annealing of a model on groups. Its current solution may violate constraints.
pub(crate) struct Annealer<'a, const ORDERED: bool, C, O, S> {
    /// It holds the model, and so the current solution.
    search: Search<'a, ORDERED, C, O>,
    recipe: Recipe<'a>,
    board: &'a Scoreboard<'a, S>,
    /// It gets each feasible solution that is better than those before.
    offer: Box<dyn FnMut(&Groups<ORDERED>) + 'a>,
    scratch: Scratch,
    epoch: Epoch,
    /// This is the best score of this epoch.
    epoch_record: Option<Score>,
    /// This is the best score of all.
    record: Option<Score>,
    /// This solution is a feasible record, and is offered when the iteration ends.
    unoffered: Option<Groups<ORDERED>>,
    /// This many whole epochs have ended since the last record.
    stale_epochs: usize,
    /// All descents together took this much work.
    descent_work: Work,
}

impl<'a, const ORDERED: bool, C: Term<Groups<ORDERED>>, O: Term<Groups<ORDERED>>, S>
    Annealer<'a, ORDERED, C, O, S>
{
    /// Elements that are in no group go to their best places first.
    pub fn new(
        mut search: Search<'a, ORDERED, C, O>,
        recipe: Recipe<'a>,
        board: &'a Scoreboard<'a, S>,
        random: Random,
        offer: impl FnMut(&Groups<ORDERED>) + 'a,
    ) -> Self {
        let mut scratch = Scratch::new(random, recipe.penalties[1]);
        let elements = search.model().variables().elements();
        for element in (0..elements).take_while(|_| board.poll().is_ok()) {
            if search.model().variables().group_of(element).is_none() {
                Trial::new(search.model_mut(), &mut scratch, f64::INFINITY).insert(element);
            }
        }
        Annealer {
            search,
            recipe,
            board,
            offer: Box::new(offer),
            scratch,
            epoch: Epoch::first(elements, recipe.sweeps, board),
            epoch_record: None,
            record: None,
            unoffered: None,
            stale_epochs: 0,
            descent_work: 0,
        }
    }

    fn work(&self) -> Work {
        EVALUATION * self.scratch.evaluations + self.descent_work
    }

    /// Notes any record, and says whether the present solution is the best of this epoch.
    fn observe(&mut self) -> bool {
        let model = self.search.model();
        let beats = |record: Option<Score>| record.is_none_or(|known| model.score() < known);
        if !beats(self.epoch_record) {
            return false;
        }
        self.epoch_record = Some(model.score());
        if beats(self.record) {
            self.record = Some(model.score());
            self.stale_epochs = 0;
            self.unoffered = (model.score().violation == 0).then(|| model.variables().clone());
        }
        true
    }

    /// Applies improving cycles until it finds none, unless the problem is too large for that.
    fn descend(&mut self) -> Result<(), Stopped> {
        let parameters = Parameters::get();
        let board = self.board;
        let (weighed_before, scanned_before) = self.search.effort();
        let sizes = self.search.model().variables().members().iter().map(Vec::len);
        let is_small = self.search.nodes() <= parameters.most_nodes
            && sizes.max() <= Some(parameters.largest_group);
        while is_small && self.search.improve_until(|| board.poll())?.is_some() {
            board.tally("improving_cycles", 1);
            self.observe();
        }
        let (weighed, scanned) = self.search.effort();
        self.descent_work +=
            2 * EVALUATION * (weighed - weighed_before) + 2 * (scanned - scanned_before);
        Ok(())
    }

    /// Takes one iteration's steps at one temperature, and then updates the penalty.
    fn anneal(&mut self) -> Result<(), Stopped> {
        let parameters = Parameters::get();
        let Recipe { temperatures: [first, last], penalties: [least, most], .. } = self.recipe;
        let progress = self.epoch.progress();
        let temperature = Temperatures { first, last }.at(progress);
        let leeway = (self.recipe.leeway * (1.0 - progress / parameters.cold).max(0.0)) as i64;
        let mut within_leeway = 0;
        self.observe();
        for _ in 0..parameters.steps {
            if matches!(self.recipe.perturbation, Perturbation::Ruin { .. }) {
                self.board.poll()?;
            }
            let allowance = allowance(temperature, &mut self.scratch.random);
            let trial = Trial::new(self.search.model_mut(), &mut self.scratch, allowance);
            let is_record = trial.run(self.recipe.perturbation) && self.observe();
            let is_affordable =
                self.descent_work as f64 <= parameters.descent_share * self.work() as f64;
            if is_record && is_affordable && progress > parameters.cold {
                self.descend()?;
            }
            within_leeway += usize::from(self.search.model().score().violation <= leeway);
        }
        let is_rare = within_leeway < parameters.steps / parameters.feasible_one_in;
        let factor =
            if is_rare { parameters.penalty_factor } else { 1.0 / parameters.penalty_factor };
        self.scratch.penalty = (self.scratch.penalty * factor).clamp(least, most);
        self.epoch.steps += parameters.steps;
        if self.epoch.progress() >= 1.0 {
            self.descend()?;
            self.stale_epochs += usize::from(self.epoch.is_complete());
            self.epoch = self.epoch.next(self.board);
            self.epoch_record = None;
        }
        Ok(())
    }
}

impl<const ORDERED: bool, C: Term<Groups<ORDERED>>, O: Term<Groups<ORDERED>>, S> Heuristic
    for Annealer<'_, ORDERED, C, O, S>
{
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let before = self.work();
        let result = self.anneal();
        if let Some(groups) = self.unoffered.take() {
            (self.offer)(&groups);
        }
        result.map(|()| self.work() - before)
    }

    fn is_exhausted(&self) -> bool {
        self.stale_epochs > Parameters::get().patience
    }
}
