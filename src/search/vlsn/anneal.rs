//! The search that all problems on groups share: perturbations under annealing, with violation at a
//! price, and descents by cycles from the best solutions.

use super::perturb::{Scratch, Trial};
use super::{CycleSearch, Exchanges, Groups, Perturbation, Score, Term};
use crate::run::team::{Heuristic, Work};
use crate::run::{Epoch, Random, Scoreboard, Stopped, Temperatures, allowance};

/// The improvement graph takes 100 MB at this size. Larger problems go without.
const MAX_NODES: usize = 2500;
/// So do those with larger groups, whose edges can be slow to weigh.
const MAX_GROUP: usize = 200;
/// Descents take at most this share of the work.
const DESCENT_SHARE: f64 = 0.2;
/// The work of evaluating a move.
const EVALUATION: Work = 20;
/// The steps of an iteration.
const STEPS: usize = 200;
/// From this share of an epoch on there is no leeway, and descents begin. Earlier they would only
/// cool the search.
const COLD: f64 = 0.78;
/// The factor by which an iteration changes the penalty.
const STEER: f64 = 1.02;
/// It gives up after so many whole epochs without a better solution.
const PATIENCE: usize = 12;

/// How to anneal one problem.
#[derive(Clone, Copy)]
pub(crate) struct Recipe<'a> {
    pub perturbation: Perturbation<'a>,
    /// At the start and at the end of an epoch, in units of cost.
    pub temperatures: [f64; 2],
    /// The least and the most that a unit of violation counts for.
    pub penalties: [f64; 2],
    /// The violation to which the penalty steers at the start of an epoch. It falls to 0.
    pub leeway: f64,
    /// The steps of a full epoch, for each element.
    pub sweeps: usize,
}

type Search<'a, const ORDERED: bool, C, O> = CycleSearch<Groups<ORDERED>, C, O, Exchanges<'a>>;

pub(crate) struct Annealer<'a, const ORDERED: bool, C, O, S> {
    search: Search<'a, ORDERED, C, O>,
    recipe: Recipe<'a>,
    board: &'a Scoreboard<'a, S>,
    /// Gets each feasible solution that is better than those before.
    offer: Box<dyn FnMut(&Groups<ORDERED>) + 'a>,
    scratch: Scratch,
    epoch: Epoch,
    /// The best score of this epoch, and of all.
    epoch_record: Option<Score>,
    record: Option<Score>,
    unoffered: Option<Groups<ORDERED>>,
    stale_epochs: usize,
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

    /// Says whether the present solution is the best of this epoch.
    fn observe(&mut self) -> bool {
        let model = self.search.model();
        let beats = |record: Option<Score>| record.is_none_or(|known| model.score() < known);
        if !beats(self.epoch_record) {
            return false;
        }
        self.epoch_record = Some(model.score());
        if beats(self.record) {
            (self.record, self.stale_epochs) = (Some(model.score()), 0);
            self.unoffered = (model.score().violation == 0).then(|| model.variables().clone());
        }
        true
    }

    fn descend(&mut self) -> Result<(), Stopped> {
        let (before, board) = (self.search.effort(), self.board);
        let sizes = self.search.model().variables().members().iter().map(Vec::len);
        let is_small = self.search.nodes() <= MAX_NODES && sizes.max() <= Some(MAX_GROUP);
        while is_small && self.search.improve_until(|| board.poll())?.is_some() {
            board.tally("improving_cycles", 1);
            self.observe();
        }
        let (weighed, scanned) = self.search.effort();
        self.descent_work += 2 * EVALUATION * (weighed - before.0) + 2 * (scanned - before.1);
        Ok(())
    }

    fn anneal(&mut self) -> Result<(), Stopped> {
        let Recipe { temperatures: [first, last], penalties: [least, most], .. } = self.recipe;
        let progress = self.epoch.progress();
        let temperature = Temperatures { first, last }.at(progress);
        let leeway = (self.recipe.leeway * (1.0 - progress / COLD).max(0.0)) as i64;
        let mut within_leeway = 0;
        self.observe();
        for _ in 0..STEPS {
            if matches!(self.recipe.perturbation, Perturbation::Ruin { .. }) {
                self.board.poll()?;
            }
            let allowance = allowance(temperature, &mut self.scratch.random);
            let trial = Trial::new(self.search.model_mut(), &mut self.scratch, allowance);
            let is_record = trial.run(self.recipe.perturbation) && self.observe();
            let is_affordable = self.descent_work as f64 <= DESCENT_SHARE * self.work() as f64;
            if is_record && is_affordable && progress > COLD {
                self.descend()?;
            }
            within_leeway += usize::from(self.search.model().score().violation <= leeway);
        }
        let factor = if within_leeway < STEPS / 3 { STEER } else { 1.0 / STEER };
        self.scratch.penalty = (self.scratch.penalty * factor).clamp(least, most);
        self.epoch.steps += STEPS;
        if self.epoch.progress() >= 1.0 {
            self.descend()?;
            self.stale_epochs += usize::from(self.epoch.is_complete());
            (self.epoch, self.epoch_record) = (self.epoch.next(self.board), None);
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
        self.unoffered.take().inspect(|groups| (self.offer)(groups));
        result.map(|()| self.work() - before)
    }

    fn is_exhausted(&self) -> bool {
        self.stale_epochs > PATIENCE
    }
}
