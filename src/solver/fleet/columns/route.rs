//! A route as a column: its tasks, which may repeat, and the edges that it deadheads.

use crate::cost::Cost;
use crate::graph::{Edge, Network, PathTable, VertexSet};
use crate::run::Stopped;
use crate::solver::fleet::Board;
use crate::solver::fleet::atlas::{Atlas, DEPOT, Site};
use crate::solver::fleet::cuts::Roads;
use crate::solver::fleet::tasks::{Service, Task};

pub(super) type TaskSet = VertexSet;

#[derive(Clone)]
pub(super) struct Route {
    pub services: Vec<Service>,
    pub deadheads: Vec<Edge>,
}

impl Route {
    /// Each stretch from a task up to where it is served again.
    pub fn cycles(&self) -> impl Iterator<Item = &[Service]> {
        self.services.iter().enumerate().filter_map(|(end, again)| {
            let start = self.services[..end].iter().rposition(|s| s.task == again.task)?;
            Some(&self.services[start..end])
        })
    }
}

/// Counts a route's visits to `tasks` in pairs. A visit is forgotten at a task outside `memory`.
///
/// Forgetting only lowers the count, so a cut on it stays valid, and is much cheaper to price.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Tally<T> {
    pub tasks: T,
    pub memory: TaskSet,
}

impl<T: AsRef<[Task]>> Tally<T> {
    /// With the least memory in which these routes count in full.
    pub fn remembering(tasks: T, routes: &[&Route], count: usize) -> Self {
        let mut memory = crate::graph::vertex_set(count, tasks.as_ref().iter().copied());
        for Route { services, .. } in routes {
            let visits: Vec<usize> = (0..services.len())
                .filter(|&i| tasks.as_ref().contains(&services[i].task))
                .collect();
            for pair in visits.chunks_exact(2) {
                memory.extend(services[pair[0]..pair[1]].iter().map(|service| service.task));
            }
        }
        Tally { tasks, memory }
    }

    pub fn pairs(&self, route: &Route) -> i64 {
        let (mut pairs, mut is_half) = (0, false);
        for Service { task, .. } in &route.services {
            let is_member = self.tasks.as_ref().contains(task);
            pairs += i64::from(is_half && is_member);
            is_half = self.memory[*task] && is_half != is_member;
        }
        pairs
    }
}

/// Shortest ways between sites, under some lengths of the roads' edges.
pub(super) struct Ways<'a> {
    atlas: &'a Atlas<'a>,
    roads: &'a Roads<'a>,
    /// Without the hub, which no route passes through.
    network: Network,
    table: PathTable,
    lengths: Vec<Cost>,
}

impl<'a> Ways<'a> {
    pub fn new(
        atlas: &'a Atlas,
        roads: &'a Roads,
        lengths: Vec<Cost>,
        board: &Board,
    ) -> Result<Self, Stopped> {
        let network = atlas.fleet.network().with_costs(|edge| lengths[edge]);
        Ok(Ways {
            atlas,
            roads,
            table: PathTable::new(&network, || board.poll())?,
            network,
            lengths,
        })
    }

    /// The sites must be connected.
    pub fn edges(&self, from: Site, to: Site) -> impl Iterator<Item = Edge> {
        let (path, spoke) = match [from, to].map(|site| self.atlas.vertices[site as usize]) {
            [Some(from), Some(to)] => (Some(self.table.path(&self.network, from, to)), None),
            [from, to] => (None, from.or(to).map(|vertex| self.roads.spoke(vertex))),
        };
        path.into_iter().flatten().chain(spoke)
    }

    pub fn length(&self, from: Site, to: Site) -> Cost {
        match [from, to].map(|site| self.atlas.vertices[site as usize]) {
            [Some(from), Some(to)] => self.table.distance(from, to),
            _ => self.edges(from, to).map(|edge| self.lengths[edge]).sum(),
        }
    }

    pub fn route(&self, services: Vec<Service>) -> Route {
        let ends = [DEPOT].into_iter().chain(services.iter().map(|&s| self.atlas.end(s)));
        let starts = services.iter().map(|&s| self.atlas.start(s)).chain([DEPOT]);
        let deadheads = ends.zip(starts).flat_map(|(from, to)| self.edges(from, to)).collect();
        Route { services, deadheads }
    }
}
