//! Distances between the ends of tasks, and which tasks are near each other.

use super::tasks::{Fleet, Service, Task};
use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::graph::{Hierarchy, Vertex, nearest};
use crate::problem::trips::Trips;
use crate::run::{Scoreboard, Stopped};

/// The depot or the end of a task.
pub(crate) type Site = u32;

/// The depot of open routes is at distance 0 from everywhere.
pub(crate) const DEPOT: Site = 0;

/// The table takes 2 GB at this size.
const MAX_SITES: usize = 16_000;
const NEIGHBOURS: usize = 100;

pub(crate) struct Atlas<'a> {
    pub fleet: &'a Fleet<'a>,
    /// For each site.
    pub vertices: Vec<Option<Vertex>>,
    /// For each task.
    pub ends: Vec<[Site; 2]>,
    pub costs: Vec<Cost>,
    /// Nearest first, and the task itself before all.
    pub neighbours: Vec<Vec<u32>>,
    /// Between components it exceeds every path, so that heuristics keep away from such steps.
    distances: Vec<Cost>,
}

impl<'a> Atlas<'a> {
    pub fn sites(fleet: &Fleet) -> usize {
        sites(fleet).0.len()
    }

    pub fn check_size(fleet: &Fleet) -> Result<()> {
        match Atlas::sites(fleet) {
            ..=MAX_SITES => Ok(()),
            count => Err(Error::usage(
                format!("the tasks end at {count} vertices, and the limit is {MAX_SITES}"),
                "split the network into districts",
            )),
        }
    }

    pub fn new(
        fleet: &'a Fleet<'a>,
        board: &Scoreboard<Trips>,
    ) -> std::result::Result<Self, Stopped> {
        Atlas::by(fleet, &Hierarchy::new(fleet.network(), || board.poll())?, board)
    }

    pub fn by(
        fleet: &'a Fleet<'a>,
        hierarchy: &Hierarchy,
        board: &Scoreboard<Trips>,
    ) -> std::result::Result<Self, Stopped> {
        let ((vertices, ends), apart) = (sites(fleet), fleet.network().total_cost() * 4 + Cost(1));
        let ranks: Vec<u32> =
            vertices.iter().flatten().map(|&vertex| hierarchy.ranks[vertex]).collect();
        let (mut distances, mut reached) = (Vec::with_capacity(vertices.len().pow(2)), Vec::new());
        for source in &vertices {
            board.poll()?;
            let Some(source) = *source else {
                distances.resize(vertices.len(), Cost::ZERO);
                continue;
            };
            hierarchy.distances(source, apart, &mut reached);
            distances.extend(fleet.depot.is_none().then_some(Cost::ZERO));
            distances.extend(ranks.iter().map(|&rank| reached[rank as usize]));
        }
        let costs = fleet.tasks().map(|task| fleet.cost(task)).collect();
        let mut atlas = Atlas { fleet, vertices, ends, costs, neighbours: Vec::new(), distances };
        for task in fleet.tasks() {
            board.poll()?;
            atlas.neighbours.push(atlas.nearest(task));
        }
        Ok(atlas)
    }

    #[inline]
    pub fn row(&self, site: Site) -> &[Cost] {
        let count = self.vertices.len();
        &self.distances[site as usize * count..][..count]
    }

    #[inline]
    pub fn distance(&self, from: Site, to: Site) -> Cost {
        self.distances[from as usize * self.vertices.len() + to as usize]
    }

    #[inline]
    pub fn start(&self, service: Service) -> Site {
        self.ends[service.task][usize::from(service.is_reversed)]
    }

    #[inline]
    pub fn end(&self, service: Service) -> Site {
        self.start(service.reversed())
    }

    /// The deadheading between two services, where `None` is the depot.
    #[inline]
    pub fn link(&self, from: Option<Service>, to: Option<Service>) -> Cost {
        self.distance(from.map_or(DEPOT, |s| self.end(s)), to.map_or(DEPOT, |s| self.start(s)))
    }

    pub fn cost(&self, route: &[Service]) -> Cost {
        let before = [None].into_iter().chain(route.iter().copied().map(Some));
        let legs = before.zip(route).map(|(at, &s)| self.link(at, Some(s)) + self.costs[s.task]);
        legs.sum::<Cost>() + self.link(route.last().copied(), None)
    }

    pub fn total_cost(&self, routes: &[Vec<Service>]) -> Cost {
        routes.iter().map(|route| self.cost(route)).sum()
    }

    /// Offers routes within the capacity, if they are better and the fleet can drive them.
    pub fn offer(&self, routes: &[Vec<Service>], board: &Scoreboard<Trips>) {
        if board.is_improved_by(self.total_cost(routes)) {
            self.fleet.trips(routes).into_iter().for_each(|trips| board.offer(trips));
        }
    }

    /// The distance from the depot to a task's nearer end.
    pub fn remoteness(&self, task: Task) -> Cost {
        self.distance(DEPOT, self.ends[task][0]).min(self.distance(DEPOT, self.ends[task][1]))
    }

    /// The distance between the nearest ends of two tasks.
    pub fn gap(&self, task: Task, other: Task) -> Cost {
        let ([p, q], [u, v]) = (self.ends[task], self.ends[other]);
        self.distance(p, u)
            .min(self.distance(p, v))
            .min(self.distance(q, u))
            .min(self.distance(q, v))
    }

    /// By the distance between their middles.
    fn nearest(&self, task: Task) -> Vec<u32> {
        let distance = |other: Task| self.gap(task, other) * 2 + self.costs[other];
        nearest(self.ends.len(), task, NEIGHBOURS, distance)
    }
}

/// The vertex of each site, and the sites of each task. Sites that are near each other mostly get
/// near numbers, so that their distances share cache lines.
fn sites(fleet: &Fleet) -> (Vec<Option<Vertex>>, Vec<[Site; 2]>) {
    let (mut vertices, mut site_of) = (vec![fleet.depot], vec![None; fleet.network().order()]);
    fleet.depot.into_iter().for_each(|depot| site_of[depot] = Some(DEPOT));
    let mut ends = vec![[DEPOT; 2]; fleet.tasks().len()];
    for Service { task, .. } in fleet.depth_first() {
        ends[task] = <[Vertex; 2]>::from(fleet.network().ends(fleet.edges[task])).map(|vertex| {
            *site_of[vertex].get_or_insert_with(|| {
                vertices.push(Some(vertex));
                vertices.len() as Site - 1
            })
        });
    }
    (vertices, ends)
}
