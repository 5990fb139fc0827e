//! The distances between all ends of tasks, and the lists of each task's neighbours.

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

/// A row of the matrix: the depot, or a state in which a service starts or ends.
pub(crate) type Site = u16;

/// The first site. For open routes it is at distance 0 from and to everywhere.
pub(crate) const DEPOT: Site = 0;

/// A symmetric matrix takes 2 GB at this size.
const MAX_SITES: usize = 16_000;

/// A task in the terms of the matrix.
#[derive(Clone, Copy)]
pub(crate) struct TaskSites {
    /// For each mode, its service starts here.
    pub entries: [Site; 2],
    /// For each mode, its service ends here.
    pub exits: [Site; 2],
    /// This is the cost of mode 0.
    pub cost: Cost,
    /// Mode 1 costs this much more, or less if it is negative. Searches count it as deadheading.
    pub premium: Cost,
}

/// A table of the distances between all sites.
pub(crate) struct DistanceMatrix<'a> {
    pub data: &'a RoutingData<'a>,
    /// `states[s]` is the state of site s. The depot of open routes has none.
    pub states: Vec<Option<State>>,
    /// `tasks[t]` has the sites of task t.
    pub tasks: Vec<TaskSites>,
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
        match DistanceMatrix::count_sites(data) {
            ..=MAX_SITES => Ok(()),
            count => Err(Error::usage(
                format!("the tasks end at {count} vertices, and the limit is {MAX_SITES}"),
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
            let distance = |other: Task| matrix.gap(task, other) * 2 + matrix.tasks[other].cost;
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
        let tasks = data.modes.iter().map(|modes| TaskSites {
            entries: modes.map(|mode| site(mode.entry)),
            exits: modes.map(|mode| site(mode.exit)),
            cost: modes[0].cost,
            premium: modes[1].cost - modes[0].cost,
        });
        let tabulate = |direction| {
            let mut table = Vec::with_capacity(states.len().pow(2));
            for source in &states {
                poll()?;
                let Some(source) = *source else {
                    table.resize(states.len(), Cost::ZERO);
                    continue;
                };
                table.extend(data.depot.is_none().then_some(Cost::ZERO));
                let targets = states.iter().flatten().copied();
                table.extend(hierarchy.one_to_many(source, direction, targets));
            }
            Ok(table)
        };
        let rows = tabulate(Direction::Forwards)?;
        let columns =
            if data.graph.is_symmetric() { Vec::new() } else { tabulate(Direction::Backwards)? };
        let tasks = tasks.collect();
        Ok(DistanceMatrix { data, states, tasks, neighbours: Vec::new(), rows, columns })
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

    /// The site at which a service starts.
    #[inline]
    pub fn entry(&self, service: Service) -> Site {
        self.tasks[service.task].entries[service.mode]
    }

    /// The site at which a service ends.
    #[inline]
    pub fn exit(&self, service: Service) -> Site {
        self.tasks[service.task].exits[service.mode]
    }

    /// The least distance from the depot to a task.
    pub fn remoteness(&self, task: Task) -> Cost {
        let [first, second] = self.tasks[task].entries;
        self.distance(DEPOT, first).min(self.distance(DEPOT, second))
    }

    /// The least deadheading between two tasks, in either order.
    pub fn gap(&self, task: Task, other: Task) -> Cost {
        let onwards = |from: Task, to: Task| {
            let [p, q] = self.tasks[from].exits.map(|exit| self.from(exit));
            let [u, v] = self.tasks[to].entries.map(usize::from);
            p[u].min(p[v]).min(q[u]).min(q[v])
        };
        match self.data.graph.is_symmetric() {
            true => onwards(task, other),
            false => onwards(task, other).min(onwards(other, task)),
        }
    }
}

impl Distances for DistanceMatrix<'_> {
    fn data(&self) -> &RoutingData<'_> {
        self.data
    }

    #[inline]
    fn link(&self, from: Option<Service>, to: Option<Service>) -> Cost {
        self.distance(from.map_or(DEPOT, |s| self.exit(s)), to.map_or(DEPOT, |s| self.entry(s)))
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
        let mut states = vec![data.depot];
        let mut site_of = vec![None; data.graph.transitions().order()];
        if let Some(depot) = data.depot {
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
