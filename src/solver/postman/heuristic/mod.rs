//! Our heuristic. It takes turns at annealing the whole walk and at improving regions of it.

mod annealing;
mod region;

use rand::Rng;

use self::annealing::Annealing;
use self::region::Regions;
use super::reduced::Reduced;
use super::walk::{Guide, Walk};
use crate::graph::{Edge, Network, Vertex};
use crate::parameters::parameters;
use crate::routing::Service;
use crate::routing::distances::DistanceMatrix;
use crate::routing::search::CoverSets;
use crate::run::team::{Heuristic, Pause, Work};
use crate::run::{Random, Scoreboard, Settings, Stopped, random};

parameters! {
    /// Which searches take part.
    struct Parameters ("postman_heuristic") {
        /// Annealing needs all distances, so a network of more vertices or states gets regions only.
        most_annealed: usize = 2500, in 0..=15_000;
    }
}

/// What the two searches need of a problem. If that is directed, the edges of its walks are transitions.
pub(super) trait SearchSpace: Sync {
    /// The cover sets, and the costs of the edges.
    fn covering(&self) -> &Reduced;

    /// The network in which regions are balls.
    fn streets(&self) -> &Network;

    /// A junction at which an edge lies.
    fn junction(&self, edge: Edge) -> Vertex;

    /// The distances between the tasks of the routing core, and the cover sets as sets of tasks.
    fn routing(
        &self,
        board: &Scoreboard<Walk>,
    ) -> Result<(&DistanceMatrix<'_>, &CoverSets<'_>), Stopped>;

    /// A feasible walk along these edges, if one is found.
    fn complete(&self, edges: &[Edge], board: &Scoreboard<Walk>) -> Result<Option<Walk>, Stopped>;

    /// The services along a random Euler tour of the walk.
    fn services(&self, walk: &Walk, random: &mut Random) -> Vec<Service>;

    /// The closed walk along these services, if there are paths between them.
    fn walk(&self, services: &[Service]) -> Option<Walk>;

    /// Improves the walk within a region, by the LPs that `settings` allow. True if it is then optimal there.
    fn solve_region(
        &self,
        walk: &mut Walk,
        region: &[Vertex],
        settings: &Settings,
        board: &Scoreboard<Walk>,
        pause: Pause,
    ) -> Result<bool, Stopped>;

    /// Replaces the walk within a region by what `improve` makes of it, given that part as a problem of its own.
    fn with_region(
        &self,
        walk: &mut Walk,
        region: &[Vertex],
        board: &Scoreboard<Walk>,
        improve: Improve,
    ) -> Result<(), Stopped>;
}

/// It gives a feasible walk that costs no more than the one it gets.
pub(super) type Improve<'a> = &'a mut dyn FnMut(&dyn SearchSpace, Walk) -> Result<Walk, Stopped>;

/// One thread's two searches, which take turns.
pub(super) struct Hybrid<'a> {
    /// A large network has none.
    annealing: Option<Annealing<'a>>,
    regions: Regions<'a>,
    random: Random,
    /// Annealing has had this much more work than the regions.
    lead: i64,
}

impl<'a> Hybrid<'a> {
    pub fn new(
        space: &'a dyn SearchSpace,
        guide: &'a Guide,
        board: &'a Scoreboard<'a, Walk>,
        mut stream: Random,
    ) -> Self {
        let is_small = space.covering().network.order() <= Parameters::get().most_annealed;
        let annealing =
            is_small.then(|| Annealing::new(space, guide, board, random(stream.random(), 0)));
        Hybrid { annealing, regions: Regions::new(space, board), random: stream, lead: 0 }
    }
}

impl Heuristic for Hybrid<'_> {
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
