//! Finds routes of negative reduced cost: by beam search while that works, and then exactly.

use super::enumerate::enumerate;
use super::graph::PricingGraph;
use super::joining::{cheapest_routes, open_legs};
use super::labelling::{Beam, Goal, Labelling};
use super::prices::{Price, Prices};
use super::route::Route;
use super::space::{Amount, Resource, Space, Successors};
use super::trees::ShortestPathTrees;
use crate::graph::Direction;
use crate::mip::Effort;
use crate::parameters::parameters;
use crate::routing::ServiceLists;
use crate::routing::distances::{DistanceMatrix, Site};
use crate::run::team::Work;
use crate::run::{Scoreboard, Stopped};

parameters! {
    /// How routes are priced. Three beam searches come before the exact one, each only if those before
    /// it found too few routes. A width is the labels kept at a node, a reach half the legs kept there,
    /// and the levels are the amounts told apart.
    struct Parameters ("route_pricing") {
        /// This is the width of the first beam, which runs on smoothed prices.
        first_width: usize = 3, in 1..=1000;
        /// This is its reach.
        first_reach: usize = 6, in 1..=1000;
        /// This is the width of the second beam.
        second_width: usize = 4, in 1..=1000;
        /// This is its reach.
        second_reach: usize = 8, in 1..=1000;
        /// These two have this many levels.
        levels: Amount = 40, in 1..=100_000;
        /// This is the width of the third beam.
        third_width: usize = 12, in 1..=1000;
        /// This is its reach.
        third_reach: usize = 20, in 1..=1000;
        /// It has this many levels.
        third_levels: Amount = 100, in 1..=100_000;
        /// The newest prices have this weight in the smoothed ones (Neame's smoothing).
        smoothing: f64 = 0.3, in 0.0..=1.0;
        /// With this many routes, no further beam is tried.
        enough_routes: usize = 5, in 1..=10_000;
        /// Each search gives at most this many.
        most_routes: usize = 100, in 1..=10_000;
        /// A search that needs more work than this ends the method.
        most_work: Work = 6_000_000_000, in 1..=Work::MAX;
    }
}

/// One thread's pricing.
pub(crate) struct Pricer<'a> {
    matrix: &'a DistanceMatrix<'a>,
    resource: &'a Resource,
    trees: &'a ShortestPathTrees<'a>,
    board: &'a Scoreboard<'a, ServiceLists>,
    /// This is the running mean of recent prices.
    smoothed: Option<Prices>,
    /// The last exact search took this much.
    pub exact_work: Work,
    /// All searches for routes have taken this much.
    pub total_work: Work,
}

/// What is left of the space once routes may have at most some price.
pub(crate) struct Remainder {
    pub successors: Successors,
    /// If they are few, these are the routes that matter.
    pub routes: Option<Vec<Route>>,
}

impl<'a> Pricer<'a> {
    pub fn new(
        matrix: &'a DistanceMatrix,
        resource: &'a Resource,
        trees: &'a ShortestPathTrees,
        board: &'a Scoreboard<ServiceLists>,
    ) -> Self {
        Pricer { matrix, resource, trees, board, smoothed: None, exact_work: 0, total_work: 0 }
    }

    /// Routes whose price is below `threshold`. After an exact search, it also gives the least price of
    /// any route, or 0 if that is less.
    pub fn routes(
        &mut self,
        space: &Space,
        prices: &Prices,
        threshold: Price,
        effort: Effort,
    ) -> Result<(Vec<Route>, Option<Price>), Stopped> {
        let parameters = Parameters::get();
        let beams = [
            (parameters.first_width, parameters.first_reach, parameters.levels),
            (parameters.second_width, parameters.second_reach, parameters.levels),
            (parameters.third_width, parameters.third_reach, parameters.third_levels),
        ];
        let useful = |found: Vec<(Price, Route)>| {
            let routes = found.into_iter().map(|(_, route)| route);
            routes
                .filter(|route| prices.below(route, threshold).is_some())
                .take(parameters.most_routes)
        };
        let mut smoothed = self.smoothed.take().unwrap_or_else(|| prices.clone());
        smoothed.approach(prices, parameters.smoothing);
        let mut routes = Vec::new();
        for (stage, (width, reach, levels)) in beams.into_iter().enumerate() {
            if routes.len() < parameters.enough_routes {
                let prices = if stage == 0 { &smoothed } else { prices };
                routes.extend(useful(self.search(space, prices, Beam { width, reach, levels })?));
            }
        }
        let mut least = None;
        if routes.is_empty() && effort == Effort::Thorough {
            let found = self.search(space, prices, Beam::EXACT)?;
            least = Some(found.first().map_or(0, |cheapest| cheapest.0));
            routes.extend(useful(found));
        }
        self.smoothed = Some(if routes.is_empty() { prices.clone() } else { smoothed });
        Ok((routes, least))
    }

    /// Routes whose price is not positive, the cheapest first.
    fn search(
        &mut self,
        space: &Space,
        prices: &Prices,
        beam: Beam,
    ) -> Result<Vec<(Price, Route)>, Stopped> {
        let paths = self.trees.sums(prices);
        let (mut routes, mut work) = (Vec::new(), 0);
        for terminal in self.matrix.data.terminal_numbers() {
            let mut graphs = self.graphs(&space.successors, prices, &paths, terminal);
            for graph in &mut graphs {
                graph.thin(beam.reach);
            }
            let labellings =
                self.spread_halfway(space, &graphs, beam, Parameters::get().most_work)?;
            let labellings = labellings.ok_or(Stopped)?;
            let (forwards, backwards) = both_directions(&labellings);
            let (found, joining) = cheapest_routes(forwards, backwards, 0, || self.board.poll())?;
            work += joining
                + labellings
                    .iter()
                    .map(|own| own.work + 10 * own.graph.depot().pow(2) as Work)
                    .sum::<Work>();
            routes.extend(
                found
                    .into_iter()
                    .map(|(price, services)| (price, self.trees.route_at(terminal, services))),
            );
        }
        self.total_work += work;
        if beam == Beam::EXACT {
            self.exact_work = work;
            self.board.tally("exact_pricings", 1);
            let cuts = prices.subset_rows.len();
            log::trace!("{cuts} subset rows, work {work}");
        }
        routes.sort_by_key(|found| found.0);
        Ok(routes)
    }

    /// Reduced-cost fixing: what is left if routes may have at most the price `allowance`. It is `None`
    /// if finding out takes more than `most_work`. Enumeration may keep so many `prefixes`.
    pub fn narrow(
        &self,
        space: &Space,
        prices: &Prices,
        allowance: Price,
        most_work: Work,
        prefixes: usize,
    ) -> Result<Option<Remainder>, Stopped> {
        let capacity = self.resource.capacity;
        let poll = || self.board.poll_with_memory();
        let paths = self.trees.sums(prices);
        let services = space.successors.len() - 1;
        let mut is_open = vec![vec![false; services]; services];
        let mut all_completions = Vec::new();
        for terminal in self.matrix.data.terminal_numbers() {
            let graphs = self.graphs(&space.successors, prices, &paths, terminal);
            let Some(mut labellings) =
                self.spread_halfway(space, &graphs, Beam::EXACT, most_work)?
            else {
                return Ok(None);
            };
            // Beyond the half, each direction is guided by the other.
            let bounds =
                Vec::from_iter(labellings.iter().rev().map(|l| l.completions(capacity / 2)));
            for (labelling, completions) in labellings.iter_mut().zip(&bounds) {
                if !labelling.spread(
                    capacity,
                    Some(Goal { completions, allowance }),
                    most_work,
                    poll,
                )? {
                    return Ok(None);
                }
            }
            let (forwards, backwards) = both_directions(&labellings);
            open_legs(&mut is_open, forwards, backwards, allowance, || self.board.poll())?;
            all_completions.push(backwards.completions(capacity));
        }
        let open =
            |row: &Vec<bool>| (0..services as u32).filter(|&next| row[next as usize]).collect();
        let successors =
            Vec::from_iter(is_open.iter().map(open).chain([space.successors[services].clone()]));
        let mut routes = Vec::new();
        for (terminal, completions) in all_completions.iter().enumerate() {
            let narrowed = &self.graphs(&successors, prices, &paths, terminal)[0];
            let Some(found) = enumerate(narrowed, completions, allowance, prefixes, poll)? else {
                return Ok(Some(Remainder { successors, routes: None }));
            };
            routes
                .extend(found.into_iter().map(|services| self.trees.route_at(terminal, services)));
        }
        Ok(Some(Remainder { successors, routes: Some(routes) }))
    }

    /// A terminal's forward graph and, unless that serves for both, its backward one.
    fn graphs<'p>(
        &self,
        successors: &Successors,
        prices: &'p Prices,
        paths: &[Vec<Price>],
        terminal: usize,
    ) -> Vec<PricingGraph<'p>>
    where
        'a: 'p,
    {
        let backwards = (!self.matrix.data.graph.is_symmetric()).then_some(Direction::Backwards);
        let graph = |way| {
            PricingGraph::new(
                self.matrix,
                self.resource,
                prices,
                paths,
                successors,
                (terminal as Site, way),
            )
        };
        [Direction::Forwards].into_iter().chain(backwards).map(graph).collect()
    }

    /// The labels of each graph up to half of the capacity, unless that takes more than `most_work`.
    fn spread_halfway<'g>(
        &self,
        space: &'g Space,
        graphs: &'g [PricingGraph],
        beam: Beam,
        most_work: Work,
    ) -> Result<Option<Vec<Labelling<'g>>>, Stopped> {
        let mut labellings = Vec::new();
        for graph in graphs {
            let mut labelling = Labelling::new(&space.neighbourhoods, graph, beam);
            let poll = || self.board.poll_with_memory();
            if !labelling.spread(self.resource.capacity / 2, None, most_work, poll)? {
                return Ok(None);
            }
            labellings.push(labelling);
        }
        Ok(Some(labellings))
    }
}

/// The forward and the backward labelling, which may be one.
fn both_directions<'l, 'g>(
    labellings: &'l [Labelling<'g>],
) -> (&'l Labelling<'g>, &'l Labelling<'g>) {
    (&labellings[0], &labellings[labellings.len() - 1])
}
