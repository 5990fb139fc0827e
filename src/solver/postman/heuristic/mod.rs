//! Our heuristic. It takes turns at annealing the whole walk and at solving regions of it exactly.

mod annealing;
mod region;

use rand::Rng;

use self::annealing::Annealing;
use self::region::Regions;
use super::reduced::Reduced;
use super::routing::Routing;
use super::walk::{Guide, Walk};
use crate::parameters::parameters;
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped, random};

parameters! {
    /// Which searches take part.
    struct Parameters ("postman_heuristic") {
        /// Annealing needs all distances, so a network of more vertices gets regions only.
        most_annealed: usize = 2500, in 0..=15_000;
    }
}

/// One thread's two searches, which get equal shares of its work.
pub(super) struct Hybrid<'a, 'r> {
    /// A large network has none.
    annealing: Option<Annealing<'a, 'r>>,
    regions: Regions<'a>,
    random: Random,
    /// Annealing has had this much more work than the regions.
    lead: i64,
}

impl<'a, 'r> Hybrid<'a, 'r> {
    pub fn new(
        reduced: &'a Reduced,
        routing: &'a Routing<'r>,
        guide: &'a Guide,
        board: &'a Scoreboard<'a, Walk>,
        mut stream: Random,
    ) -> Self {
        let is_small = reduced.network.order() <= Parameters::get().most_annealed;
        let annealing = is_small
            .then(|| Annealing::new(reduced, routing, guide, board, random(stream.random(), 0)));
        Hybrid { annealing, regions: Regions::new(reduced, board), random: stream, lead: 0 }
    }
}

impl Heuristic for Hybrid<'_, '_> {
    /// An iteration is one step of annealing, or one region. An epoch is never interrupted.
    fn iterate(&mut self) -> Result<Work, Stopped> {
        if let Some(annealing) = &mut self.annealing
            && (!annealing.is_between_epochs() || self.lead <= 0 || self.regions.is_exhausted())
        {
            let work = annealing.step()?;
            self.lead += work as i64;
            return Ok(work);
        }
        let work = self.regions.improve(&mut self.random)?;
        self.lead -= work as i64;
        Ok(work)
    }

    fn is_exhausted(&self) -> bool {
        self.annealing.as_ref().map_or_else(|| self.regions.is_exhausted(), Annealing::is_exhausted)
    }
}
