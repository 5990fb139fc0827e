//! Decides which epochs only polish the best solution.
//!
//! Heat lets a search find a layout of its own. On long routes that is often worse than the one from postman
//! walks, with which the run began.

use super::step::RuinAndRecreate;
use crate::cost::Cost;
use crate::routing::ServiceLists;
use crate::run::{Epoch, Scoreboard, Temperatures};

/// Epochs before this one are too short to show what heat can do.
const FIRST_LONG_EPOCH: usize = 2;
/// With fewer tasks, a hot epoch is quick to find a good layout.
const FEWEST_TASKS: usize = 300;

/// One thread's choice between hot and cool epochs.
pub(crate) struct Polishing {
    /// This was the board's best cost when the search began.
    given: Option<Cost>,
    /// It is set if the short epochs did not beat that. Every other epoch then polishes.
    is_wanted: bool,
    /// They are there if the present epoch does.
    pub temperatures: Option<Temperatures>,
}

impl Polishing {
    pub fn new(board: &Scoreboard<ServiceLists>) -> Self {
        Polishing { given: board.best_cost(), is_wanted: false, temperatures: None }
    }

    /// If the new epoch is to polish, this lets the search go on from the board's solution.
    pub fn start_epoch(
        &mut self,
        epoch: &Epoch,
        search: &mut RuinAndRecreate,
        board: &Scoreboard<ServiceLists>,
    ) {
        if epoch.number == FIRST_LONG_EPOCH && search.solution.places.len() >= FEWEST_TASKS {
            self.is_wanted = board.best_cost() == self.given;
        }
        let best = board.best().filter(|_| self.is_wanted && self.temperatures.is_none());
        self.temperatures = best.map(|best| {
            search.restart(&best);
            search.polishing_temperatures()
        });
    }
}
