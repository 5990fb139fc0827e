//! Our heuristic. It takes turns at annealing the whole walk and at solving regions of it exactly.

mod region;
mod ruin;

use std::sync::{Mutex, OnceLock};

use rand::Rng;

use self::region::Regions;
use self::ruin::Ruin;
use super::reduced::Reduced;
use super::sequence::Sequence;
use super::walk::Walk;
use super::{Board, construct};
use crate::cost::Cost;
use crate::graph::PathTable;
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Stopped};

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
    board: &'a Board<'a>,
    random: Random,
    regions: Regions<'a>,
    epoch: Option<Epoch<'a>>,
    epochs: u64,
    /// The best cost when the last epoch began, and for how many epochs it has stood.
    record: (Option<Cost>, u32),
    /// The work that annealing has had more than the regions.
    lead: i64,
}

struct Epoch<'a> {
    ruin: Ruin<'a>,
    current: Sequence<'a>,
    length: usize,
    remaining: usize,
    temperature: f64,
}

impl<'a> Annealer<'a> {
    pub fn new(
        reduced: &'a Reduced,
        shared: &'a Shared,
        board: &'a Board<'a>,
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

    /// Starts from the LP's guide, from the best walk, or from a new one, in turn.
    fn start_epoch(&mut self) -> Result<Epoch<'a>, Stopped> {
        let (reduced, board) = (self.reduced, self.board);
        let paths =
            self.shared.paths.get_or_init(|| PathTable::new(&reduced.network, || board.poll()));
        let paths = paths.as_ref().map_err(|&stopped| stopped)?;
        let guide = self
            .shared
            .guide
            .lock()
            .ok()
            .filter(|_| self.epochs.is_multiple_of(2))
            .and_then(|mut guide| guide.take());
        let (start, heat) = match (guide, board.best().filter(|_| self.epochs % 4 != 2)) {
            (Some(rounded), _) => (rounded, GUIDED_HEAT),
            (None, Some(best)) => (best, HEAT),
            (None, None) => {
                let set =
                    &reduced.cover_sets[self.random.random_range(0..reduced.cover_sets.len())];
                (
                    construct::complete(
                        reduced,
                        [set.edges[self.random.random_range(0..set.edges.len())]],
                        board,
                    )?,
                    HEAT,
                )
            }
        };
        let mut current = Sequence::new(reduced, paths);
        current.follow(&start, &mut self.random);
        self.epochs += 1;
        self.record = (
            board.best_cost(),
            if self.record.0 == board.best_cost() { self.record.1 + 1 } else { 0 },
        );
        let length = (100 + 20 * current.len()) * self.epochs.min(4) as usize;
        let temperature = heat * current.cost().as_f64() / current.len() as f64;
        Ok(Epoch {
            ruin: Ruin::new(reduced, paths, current.clone()),
            current,
            length,
            remaining: length,
            temperature,
        })
    }

    fn anneal(&mut self) -> Result<Work, Stopped> {
        let mut epoch = match self.epoch.take() {
            Some(epoch) => epoch,
            None => self.start_epoch()?,
        };
        let (ruin, current) = (&mut epoch.ruin, &mut epoch.current);
        ruin.perturb(&mut self.random);
        epoch.remaining -= 1;
        let cooled = epoch.temperature * epoch.remaining as f64 / epoch.length as f64;
        let allowance = -cooled * (1.0 - self.random.random::<f64>()).ln();
        if ruin.sequence.cost() <= current.cost() + Cost(allowance as i64) {
            current.copy_from(&ruin.sequence);
        }
        // Now and then, pair the odd vertices anew and read another sequence from the same walk.
        if epoch.remaining.is_multiple_of(20 + current.len()) {
            let mut walk = current.walk();
            if epoch.remaining == 0 {
                walk = construct::complete(self.reduced, walk.edges(), self.board)?;
            }
            current.follow(&walk, &mut self.random);
        }
        if self.board.is_improved_by(current.cost()) {
            self.board.offer(current.walk());
        }
        ruin.sequence.copy_from(current);
        let work = 15_000 + 30 * current.len() as Work;
        self.epoch = (epoch.remaining > 0).then_some(epoch);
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
