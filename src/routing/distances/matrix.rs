//! The distances between all ends of tasks, and the lists of each task's neighbours.

use std::ops::Range;

use super::Distances;
use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::graph::{Direction, Graph, Hierarchy, nearest};
use crate::parameters::parameters;
use crate::routing::{RoutingData, Service, State, Task};
use crate::run::Stopped;

parameters! {
    /// What is known of the tasks near each task.
    struct Parameters ("neighbours") {
        /// A neighbour list has this many tasks, with the task itself.
        length: usize = 100, in 2..=10_000;
    }
}

/// A row of the matrix: a terminal, or a state in which a service starts or ends. Terminals come first,
/// under their own numbers. The distances from one are those from its start, and to it those to its end.
pub(crate) type Site = u16;

/// The first terminal. For open routes it is at distance 0 from and to everywhere.
pub(crate) const DEPOT: Site = 0;

/// A symmetric matrix takes 2 GB at this size.
const MAX_SITES: usize = 16_000;
/// A directed one is kept twice, and takes as much at this size.
const MAX_DIRECTED_SITES: usize = 11_000;

/// The number of a pair of modes. The first pair of task t has the number t.
pub(crate) type ModePair = usize;

/// A pair of modes in the terms of the matrix.
#[derive(Clone, Copy)]
pub(crate) struct PairSites {
    /// This is the service in the first of the two modes.
    pub first: Service,
    /// For each mode, its service starts here.
    pub entries: [Site; 2],
    /// For each mode, its service ends here.
    pub exits: [Site; 2],
    /// This is the cost of the task's cheapest mode.
    pub cost: Cost,
    /// This is the cost of driving along the task without serving it.
    pub driving_cost: Cost,
    /// For each mode, serving costs this much more than in the cheapest.
    /// Searches count that as deadheading.
    pub premiums: [Cost; 2],
    /// If it is set, the vehicle unloads before.
    pub starts_trip: bool,
}

/// A table of the distances between all sites.
pub(crate) struct DistanceMatrix<'a> {
    pub data: &'a RoutingData<'a>,
    /// `states[s]` is the state from which one leaves site s. The depot of open routes has none.
    pub states: Vec<Option<State>>,
    /// `pairs[p]` has the sites of pair p.
    pub pairs: Vec<PairSites>,
    /// `further[t]` are the pairs of task t after its first.
    further: Vec<Range<ModePair>>,
    /// `neighbours[t]` has task t itself, and then the nearest others. [`Self::new`] leaves it empty.
    pub neighbours: Vec<Vec<u32>>,
    /// This has the distances from each site, row by row.
    rows: Vec<Cost>,
    /// This has the distances to each site. In a symmetric graph it is empty, as the rows have them.
    columns: Vec<Cost>,
}

impl<'a> DistanceMatrix<'a> {
    /// The number of rows that the matrix of a problem would have.
    pub fn count_sites(data: &RoutingData) -> usize {
        Numbering::new(data).states.len()
    }

    /// Refuses a problem whose matrix would not fit in memory.
    pub fn check_size(data: &RoutingData) -> Result<()> {
        let (limit, places) = match data.graph.is_symmetric() {
            true => (MAX_SITES, "vertices"),
            false => (MAX_DIRECTED_SITES, "vertices and headings"),
        };
        match DistanceMatrix::count_sites(data) {
            count if count <= limit => Ok(()),
            count => Err(Error::usage(
                format!("the tasks end at {count} {places}, and the limit is {limit}"),
                "split the network into districts",
            )),
        }
    }

    /// The matrix with its neighbour lists. The problem must have passed [`Self::check_size`].
    pub fn of(
        data: &'a RoutingData<'a>,
        poll: impl Fn() -> std::result::Result<(), Stopped>,
    ) -> std::result::Result<Self, Stopped> {
        DistanceMatrix::with_neighbours(data, &data.graph.hierarchy(&poll)?, &poll)
    }

    /// The same, from a hierarchy of the data's state graph that is already there.
    pub fn with_neighbours(
        data: &'a RoutingData<'a>,
        hierarchy: &Hierarchy,
        poll: impl Fn() -> std::result::Result<(), Stopped>,
    ) -> std::result::Result<Self, Stopped> {
        let mut matrix = DistanceMatrix::new(data, hierarchy, &poll)?;
        for task in data.tasks() {
            poll()?;
            // This is twice the distance between the middles of the two, less a constant.
            let distance =
                |other: Task| matrix.gap(task, other) * 2 + matrix.pairs[other].driving_cost;
            let list = nearest(data.tasks().len(), task, Parameters::get().length, distance);
            matrix.neighbours.push(list);
        }
        Ok(matrix)
    }

    /// The same without the neighbour lists.
    pub fn new(
        data: &'a RoutingData<'a>,
        hierarchy: &Hierarchy,
        poll: impl Fn() -> std::result::Result<(), Stopped>,
    ) -> std::result::Result<Self, Stopped> {
        let Numbering { states, site_of } = Numbering::new(data);
        assert!(states.len() <= MAX_SITES, "the size is checked first");
        let site = |state: State| site_of[state].expect("each mode's states are sites") as Site;
        let pair = |first: Service| {
            let modes = [first, first.reversed()].map(|service| data.mode(service));
            let cost = data.cost(first.task);
            PairSites {
                first,
                entries: modes.map(|mode| site(mode.entry)),
                exits: modes.map(|mode| site(mode.exit)),
                cost,
                driving_cost: data.driving_cost(first.task),
                premiums: modes.map(|mode| mode.cost - cost),
                starts_trip: data.starts_trip(first),
            }
        };
        let mut pairs = Vec::from_iter(data.tasks().map(|task| pair(Service { task, mode: 0 })));
        let mut further = Vec::new();
        for task in data.tasks() {
            let first = pairs.len();
            pairs.extend(
                (2..data.modes[task].len()).step_by(2).map(|mode| pair(Service { task, mode })),
            );
            further.push(first..pairs.len());
        }
        let mut arrivals = states.clone();
        for (arrival, terminal) in arrivals.iter_mut().zip(&data.terminals) {
            *arrival = Some(terminal[1]);
        }
        let tabulate = |direction| {
            let (sources, targets) = match direction {
                Direction::Forwards => (&states, &arrivals),
                Direction::Backwards => (&arrivals, &states),
            };
            let mut sweep = hierarchy.sweep(direction, targets.iter().flatten().copied());
            let mut table = Vec::with_capacity(states.len().pow(2));
            for (site, source) in sources.iter().enumerate() {
                poll()?;
                let Some(source) = *source else {
                    table.resize(states.len(), Cost::ZERO);
                    continue;
                };
                table.extend(data.terminals.is_empty().then_some(Cost::ZERO));
                table.extend(sweep.from(source));
                // A vehicle that serves nothing stays at home.
                table[site * states.len() + site] = Cost::ZERO;
            }
            Ok(table)
        };
        let rows = tabulate(Direction::Forwards)?;
        let columns =
            if data.graph.is_symmetric() { Vec::new() } else { tabulate(Direction::Backwards)? };
        Ok(DistanceMatrix { data, states, pairs, further, neighbours: Vec::new(), rows, columns })
    }

    /// The distances from a site to all.
    #[inline]
    pub fn from(&self, site: Site) -> &[Cost] {
        &self.rows[site as usize * self.states.len()..][..self.states.len()]
    }

    /// The distances from all sites to this one.
    #[inline]
    pub fn to(&self, site: Site) -> &[Cost] {
        let table = if self.columns.is_empty() { &self.rows } else { &self.columns };
        &table[site as usize * self.states.len()..][..self.states.len()]
    }

    #[inline]
    pub fn distance(&self, from: Site, to: Site) -> Cost {
        self.rows[from as usize * self.states.len() + to as usize]
    }

    /// The state in which one arrives at a site.
    pub fn arrival(&self, site: Site) -> Option<State> {
        self.data.terminals.get(site as usize).map(|ends| ends[1]).or(self.states[site as usize])
    }

    /// All pairs of a task.
    #[inline]
    pub fn pairs_of(&self, task: Task) -> impl Iterator<Item = ModePair> + Clone + use<> {
        std::iter::once(task).chain(self.further[task].clone())
    }

    /// The pair that has a service.
    #[inline]
    pub fn pair(&self, service: Service) -> ModePair {
        match service.mode / 2 {
            0 => service.task,
            later => self.further[service.task].start + later - 1,
        }
    }

    /// The same pair with a new trip if it has none, and without if it has. There are unloading sites.
    pub fn toggled(&self, pair: ModePair) -> ModePair {
        let Service { task, mode } = self.pairs[pair].first;
        let count = self.data.modes[task].len();
        self.pair(Service { task, mode: (mode + count / 2) % count })
    }

    /// Services are numbered from 0, by pair and then by mode.
    #[inline]
    pub fn number(&self, service: Service) -> usize {
        2 * self.pair(service) + service.mode % 2
    }

    /// The service that has this [`Self::number`].
    #[inline]
    pub fn service(&self, number: usize) -> Service {
        let first = self.pairs[number / 2].first;
        Service { mode: first.mode + number % 2, ..first }
    }

    /// The site at which a service starts.
    #[inline]
    pub fn entry(&self, service: Service) -> Site {
        self.pairs[self.pair(service)].entries[service.mode % 2]
    }

    /// The site at which a service ends.
    #[inline]
    pub fn exit(&self, service: Service) -> Site {
        self.pairs[self.pair(service)].exits[service.mode % 2]
    }

    /// About the least distance from a terminal to a task.
    pub fn remoteness(&self, task: Task) -> Cost {
        let [first, second] = self.pairs[task].entries;
        let from = |terminal| {
            self.distance(terminal as Site, first).min(self.distance(terminal as Site, second))
        };
        self.data
            .terminal_numbers()
            .map(from)
            .min()
            .filter(|&least| least < self.data.graph.apart)
            .unwrap_or_default()
    }

    /// The least deadheading between two tasks, in either order.
    pub fn gap(&self, task: Task, other: Task) -> Cost {
        let nearest = |rows: [&[Cost]; 2], sites: [Site; 2]| {
            let ([p, q], [u, v]) = (rows, sites.map(usize::from));
            p[u].min(p[v]).min(q[u]).min(q[v])
        };
        let onwards = |p: ModePair, q: ModePair| {
            nearest(self.pairs[p].exits.map(|exit| self.from(exit)), self.pairs[q].entries)
        };
        if self.data.graph.is_symmetric() {
            return onwards(task, other);
        }
        let back = |p: ModePair, q: ModePair| {
            nearest(self.pairs[p].entries.map(|entry| self.to(entry)), self.pairs[q].exits)
        };
        let pairs = |task| self.pairs_of(task).take_while(|&pair| !self.pairs[pair].starts_trip);
        let gaps =
            pairs(task).flat_map(|p| pairs(other).map(move |q| onwards(p, q).min(back(p, q))));
        gaps.min().expect("a task has a pair")
    }
}

impl Distances for DistanceMatrix<'_> {
    fn data(&self) -> &RoutingData<'_> {
        self.data
    }

    #[inline]
    fn link_at(&self, terminal: usize, from: Option<Service>, to: Option<Service>) -> Cost {
        let terminal = terminal as Site;
        self.distance(
            from.map_or(terminal, |s| self.exit(s)),
            to.map_or(terminal, |s| self.entry(s)),
        )
    }
}

/// Numbers the sites. Those that are near each other mostly get near numbers, so that their
/// distances share cache lines.
struct Numbering {
    /// `states[s]` is the state of site s.
    states: Vec<Option<State>>,
    /// For each state, this is its site if it has one.
    site_of: Vec<Option<usize>>,
}

impl Numbering {
    fn new(data: &RoutingData) -> Numbering {
        let start = |number: usize| data.terminals.get(number).map(|ends| ends[0]);
        let mut states = Vec::from_iter(data.terminal_numbers().map(start));
        let mut site_of = vec![None; data.graph.transitions().order()];
        if let Some(depot) = data.depot.filter(|_| !data.graph.has_terminals()) {
            site_of[depot] = Some(DEPOT.into());
        }
        for task in data.depth_first().into_iter().map(|service| service.task).chain(data.tasks()) {
            for state in data.modes[task].iter().flat_map(|mode| [mode.entry, mode.exit]) {
                if site_of[state].is_none() {
                    site_of[state] = Some(states.len());
                    states.push(Some(state));
                }
            }
        }
        Numbering { states, site_of }
    }
}
