//! Tours as permutations: iterated dynasearch, with cyclic reassignments from each best tour.
//!
//! It is a model for the neighbourhood search of `search/vlsn/`, which follows Mouthuy's thesis.

use std::ops::Range;

use rand::Rng;

use super::reduced::Reduced;
use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::graph::Vertex;
use crate::parameters::parameters;
use crate::problem::tour::Tour;
use crate::run::team::{Heuristic, Work};
use crate::run::{Epoch, Random, Scoreboard, Stopped, Temperatures};
use crate::search::vlsn::{
    CycleSearch, Model, Permutation, Reassignments, Shuffle, Term, Variables,
};

parameters! {
    /// The kicks and epochs of iterated dynasearch.
    struct Parameters ("dynasearch") {
        /// A kick swaps two runs of at most this length.
        longest_kick: usize = 30, in 1..=10_000;
        /// An epoch starts at this share of the tour's mean edge as its temperature.
        heat: f64 = 0.3, in 0.0..=100.0;
        /// It has this many kicks for each vertex.
        kicks_per_vertex: usize = 10, in 1..=10_000;
        /// The search is exhausted after this many epochs in a row without a better tour.
        patience: usize = 10, in 1..=1_000_000;
    }
}

/// The improvement graph has an arc for each pair of vertices.
const MAX_ORDER: usize = 2500;

/// Refuses an instance that the method cannot take.
pub(super) fn check_fit(reduced: &Reduced) -> Result<()> {
    let cause = match reduced.order() {
        _ if !reduced.forced.is_full() => "vlsn is for tours that visit every vertex".to_owned(),
        order if order > MAX_ORDER => format!("vlsn takes at most {MAX_ORDER} vertices"),
        _ => return Ok(()),
    };
    Err(Error::usage(cause, "use --method heuristic"))
}

/// The length of the cycle through a permutation. No move changes position 0.
pub(super) struct Length<'a>(pub &'a Reduced<'a>);

impl Term<Permutation> for Length<'_> {
    fn value(&self, tour: &Permutation) -> i64 {
        let nexts = tour.order().iter().cycle().skip(1);
        tour.order().iter().zip(nexts).map(|(&u, &v)| self.0.cost(u, v).0).sum()
    }

    #[inline]
    fn delta(&self, tour: &Permutation, step: Shuffle) -> i64 {
        let order = tour.order();
        let at = |position: usize| *order.get(position).unwrap_or(&order[0]);
        let link = |from: usize, to: usize| self.0.cost(at(from), at(to)).0;
        let cut = |position: usize| link(position - 1, position);
        match step {
            Shuffle::Assign { position, element } => {
                let [before, after] =
                    [position - 1, position + 1].map(|p| self.0.cost(at(p), element).0);
                before + after - cut(position) - cut(position + 1)
            }
            Shuffle::Reverse { start, end } => {
                link(start - 1, end - 1) + link(end, start) - cut(start) - cut(end)
            }
            Shuffle::Rotate { start, middle, end } => {
                let new = link(middle, start - 1) + link(end - 1, start) + link(end, middle - 1);
                new - cut(start) - cut(middle) - cut(end)
            }
        }
    }

    #[inline]
    fn inputs(&self, tour: &Permutation, step: Shuffle, mut read: impl FnMut(Range<usize>)) {
        let Range { start, end } = tour.outputs(step);
        read(start - 1..tour.count().min(end + 1));
    }
}

/// One thread's search. An iteration is a kick and a descent, accepted as in annealing.
pub(super) struct IteratedDynasearch<'a> {
    reduced: &'a Reduced<'a>,
    board: &'a Scoreboard<'a, Tour>,
    random: Random,
    search: CycleSearch<Permutation, (), Length<'a>, Reassignments>,
    /// The next kick starts from this tour, which has this cost. At first there is none.
    current: Option<(Cost, Permutation)>,
    epoch: Epoch,
    temperatures: Temperatures,
    /// This many epochs have begun since the thread last found a best tour.
    fruitless_epochs: usize,
}

impl<'a> IteratedDynasearch<'a> {
    /// Starts from a nearest-neighbour tour, or from the best known if that is no longer.
    pub fn new(reduced: &'a Reduced, board: &'a Scoreboard<Tour>, mut random: Random) -> Self {
        let mut order: Vec<Vertex> = reduced.vertices().collect();
        order.swap(0, random.random_range(reduced.vertices()));
        for next in 1..order.len() {
            let nearest =
                (next..order.len()).min_by_key(|&at| reduced.cost(order[next - 1], order[at]));
            order.swap(next, nearest.unwrap_or(next));
        }
        let mut model = Model::new(Permutation::new(order), (), Length(reduced));
        if !board.is_improved_by(Cost(model.score().cost))
            && let Some(best) = board.best()
        {
            model.assign(Permutation::new(reduced.project(&best)));
        }
        let graph = Reassignments::new(model.variables());
        let search = CycleSearch::new(model, graph);
        IteratedDynasearch {
            reduced,
            board,
            random,
            search,
            current: None,
            epoch: Epoch::default(),
            temperatures: Temperatures::default(),
            fruitless_epochs: 0,
        }
    }

    /// A double bridge, anywhere on the cycle.
    fn kick(&mut self, tour: &Permutation) -> Permutation {
        let mut order = tour.order().to_vec();
        let count = order.len();
        let longest = Parameters::get().longest_kick.min(count / 2).max(1);
        order.rotate_left(self.random.random_range(0..count));
        let first = self.random.random_range(1..=longest);
        let second = self.random.random_range(1..=longest);
        order[..count.min(first + second)].rotate_left(first);
        Permutation::new(order)
    }

    fn cost(&self) -> Cost {
        Cost(self.search.model().score().cost)
    }

    /// Runs dynasearch to a local optimum. Only a best tour is worth the dearer cyclic search.
    fn descend(&mut self) -> std::result::Result<Work, Stopped> {
        let board = self.board;
        let mut passes = 1;
        while self.search.model_mut().dynasearch_until(|| board.poll())?.is_some()
            || (board.is_improved_by(self.cost())
                && self.search.improve_until(|| board.poll())?.is_some())
        {
            passes += 1;
        }
        Ok(passes * 20 * self.reduced.order().pow(2) as Work)
    }
}

impl Heuristic for IteratedDynasearch<'_> {
    fn iterate(&mut self) -> std::result::Result<Work, Stopped> {
        let current = self.current.take();
        if let Some((_, tour)) = &current {
            let kicked = self.kick(tour);
            self.search.model_mut().assign(kicked);
        }
        let work = self.descend();
        let cost = self.cost();
        let tour = self.search.model().variables();
        let order = self.reduced.order();
        if self.board.is_improved_by(cost) {
            self.board.offer(self.reduced.lift(tour.order()));
            self.fruitless_epochs = 0;
        }
        if self.epoch.is_complete() {
            let parameters = Parameters::get();
            self.epoch = Epoch::of_length(parameters.kicks_per_vertex * order);
            self.temperatures =
                Temperatures::falling_to_zero(parameters.heat * cost.as_f64() / order as f64);
            self.fruitless_epochs += 1;
        }
        self.current = match current {
            Some(old) if !self.epoch.accepts(self.temperatures, cost, old.0, &mut self.random) => {
                Some(old)
            }
            _ => Some((cost, tour.clone())),
        };
        work
    }

    fn is_exhausted(&self) -> bool {
        self.fruitless_epochs > Parameters::get().patience
    }
}
