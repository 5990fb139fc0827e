//! Our heuristic. It takes turns at annealing the whole walk and at solving regions of it exactly.

mod region;
mod ruin;

use std::sync::{Mutex, OnceLock};

use rand::Rng;

use self::region::Regions;
use self::ruin::Ruin;
use super::construct;
use super::reduced::Reduced;
use super::sequence::Sequence;
use super::walk::Walk;
use crate::cost::Cost;
use crate::graph::PathTable;
use crate::run::team::{Heuristic, Work};
use crate::run::{Epoch, Random, Scoreboard, Stopped, Temperatures, locked};

/// Annealing needs a table of all distances. Larger networks are improved region by region only.
const TABULATED: usize = 2500;
/// The first temperature of an epoch, as a share of the walk's cost per served arc.
const HEAT: f64 = 0.3;
/// A walk from the LP has the right shape, and needs only polish.
const GUIDED_HEAT: f64 = 0.1;
/// The search is exhausted after this many epochs in a row without a better walk.
const PATIENCE: u32 = 60;

/// The latest walk that the tree has rounded from an LP point, until an epoch starts from it.
pub(super) type Guide = Mutex<Option<Walk>>;

/// What the threads of one run have in common.
#[derive(Default)]
pub(super) struct Shared {
    pub guide: Guide,
    paths: OnceLock<Result<PathTable, Stopped>>,
}

pub(super) struct Annealer<'a> {
    reduced: &'a Reduced,
    shared: &'a Shared,
    board: &'a Scoreboard<'a, Walk>,
    random: Random,
    regions: Regions<'a>,
    epoch: Option<Annealing<'a>>,
    epochs: u64,
    /// The best cost when the last epoch began, and for how many epochs it has stood.
    record: (Option<Cost>, u32),
    /// The work that annealing has had more than the regions.
    lead: i64,
}

struct Annealing<'a> {
    ruin: Ruin<'a>,
    current: Sequence<'a>,
    cooling: Epoch,
    temperatures: Temperatures,
}

impl<'a> Annealer<'a> {
    pub fn new(
        reduced: &'a Reduced,
        shared: &'a Shared,
        board: &'a Scoreboard<'a, Walk>,
        random: Random,
    ) -> Self {
        let regions = Regions::new(reduced, board);
        Annealer {
            reduced,
            shared,
            board,
            random,
            regions,
            epoch: None,
            epochs: 0,
            record: (None, 0),
            lead: 0,
        }
    }

    /// Where an epoch starts, and how hot: the LP's guide, the best walk and a new one take turns.
    fn starting_point(&mut self) -> Result<(Walk, f64), Stopped> {
        if self.epochs.is_multiple_of(2)
            && let Some(rounded) = locked(&self.shared.guide).take()
        {
            return Ok((rounded, GUIDED_HEAT));
        }
        if let Some(best) = self.board.best().filter(|_| self.epochs % 4 != 2) {
            return Ok((best, HEAT));
        }
        let sets = &self.reduced.cover_sets;
        let edges = &sets[self.random.random_range(0..sets.len())].edges;
        let first = edges[self.random.random_range(0..edges.len())];
        Ok((construct::complete(self.reduced, [first], self.board)?, HEAT))
    }

    fn start_epoch(&mut self) -> Result<Annealing<'a>, Stopped> {
        let (reduced, board) = (self.reduced, self.board);
        let tabulate = || PathTable::new(&reduced.network, || board.poll());
        let paths = self.shared.paths.get_or_init(tabulate).as_ref().map_err(|&stop| stop)?;
        let (start, heat) = self.starting_point()?;
        let mut current = Sequence::new(reduced, paths);
        current.follow(&start, &mut self.random);

        let fruitless = if self.record.0 == board.best_cost() { self.record.1 + 1 } else { 0 };
        self.record = (board.best_cost(), fruitless);
        self.epochs += 1;
        let length = (100 + 20 * current.len()) * self.epochs.min(4) as usize;
        let cooling = Epoch::of_length(length);
        let temperatures =
            Temperatures::falling_to_zero(heat * current.cost().as_f64() / current.len() as f64);
        Ok(Annealing {
            ruin: Ruin::new(reduced, paths, current.clone()),
            current,
            cooling,
            temperatures,
        })
    }

    fn anneal(&mut self) -> Result<Work, Stopped> {
        let mut epoch = match self.epoch.take() {
            Some(epoch) => epoch,
            None => self.start_epoch()?,
        };
        let Annealing { ruin, current, cooling, temperatures } = &mut epoch;
        ruin.perturb(&mut self.random);
        if cooling.accepts(*temperatures, ruin.sequence.cost(), current.cost(), &mut self.random) {
            current.copy_from(&ruin.sequence);
        }
        // Now and then, read another sequence from the same walk. At the end, pair its odd vertices anew.
        if cooling.remaining().is_multiple_of(20 + current.len()) {
            let mut walk = current.walk();
            if cooling.remaining() == 0 {
                walk = construct::complete(self.reduced, walk.edges(), self.board)?;
            }
            current.follow(&walk, &mut self.random);
        }
        if self.board.is_improved_by(current.cost()) {
            self.board.offer(current.walk());
        }
        ruin.sequence.copy_from(current);
        let work = 15_000 + 30 * current.len() as Work;
        self.epoch = (cooling.remaining() > 0).then_some(epoch);
        Ok(work)
    }

    fn can_anneal(&self) -> bool {
        self.reduced.network.order() <= TABULATED
    }
}

impl Heuristic for Annealer<'_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let is_annealing = self.can_anneal()
            && (self.epoch.is_some() || self.lead <= 0 || self.regions.is_exhausted());
        let work =
            if is_annealing { self.anneal()? } else { self.regions.improve(&mut self.random)? };
        self.lead += if is_annealing { work as i64 } else { -(work as i64) };
        Ok(work)
    }

    fn is_exhausted(&self) -> bool {
        if self.can_anneal() { self.record.1 > PATIENCE } else { self.regions.is_exhausted() }
    }
}
