//! All solutions of tiny instances, as points in the columns that `docs/certificates.md` defines.

use std::collections::BTreeMap;

use super::all_trees;
use crate::graph::{Arc, Edge, vertex_set};
use crate::problem::Routes;
use crate::problem::itinerary::Event;
use crate::problem::operation::Operation;
use crate::problem::streets::Streets;
use crate::proof::fleet::Fleet;
use crate::proof::program::Column;
use crate::routing::{Itineraries, RoutingData, StateGraph};
use crate::{cmst, fleet, gap, postman, rnc, tour};

/// The value of each column that has one.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Point(pub BTreeMap<Column, i64>);

impl Point {
    fn add(&mut self, column: [usize; 2], amount: i64) {
        *self.0.entry(column.map(|number| number as u32)).or_default() += amount;
    }

    /// The point that is 1 in these columns.
    fn of(columns: impl IntoIterator<Item = [usize; 2]>) -> Point {
        Point(columns.into_iter().map(|column| (column.map(|number| number as u32), 1)).collect())
    }
}

/// Every sequence of different numbers below `count`, of any length.
pub(super) fn sequences(count: usize) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new()];
    let mut next = 0;
    while let Some(sequence) = all.get(next).cloned() {
        let unused = (0..count).filter(|number| !sequence.contains(number));
        all.extend(unused.map(|number| [&sequence[..], &[number]].concat()));
        next += 1;
    }
    all
}

/// Every list of so many digits in this base.
pub(super) fn numerals(digits: usize, base: usize) -> impl Iterator<Item = Vec<usize>> {
    let digit = move |number: usize, place: usize| number / base.pow(place as u32) % base;
    (0..base.pow(digits as u32)).map(move |n| (0..digits).map(|place| digit(n, place)).collect())
}

/// The feasible tours of three or more vertices.
pub(super) fn tours(instance: &tour::Instance) -> Vec<Point> {
    let mut points = Vec::new();
    for cycle in sequences(instance.ids().len()) {
        let is_first_form =
            cycle.len() >= 3 && cycle.iter().min() == cycle.first() && cycle.get(1) < cycle.last();
        if is_first_form && instance.check(&instance.tour(cycle.clone())).is_feasible() {
            let legs = cycle.iter().zip(cycle.iter().cycle().skip(1));
            points.push(Point::of(legs.flat_map(|(&u, &v)| [[u, u], [u.min(v), u.max(v)]])));
        }
    }
    points
}

/// The feasible walks that take no edge three times, each with the edge that closes it.
pub(super) fn walks(instance: &postman::Instance) -> Vec<Point> {
    let mut network = instance.network().clone();
    let streets = network.edges();
    let closing = instance
        .depot
        .map(|start| network.add_edge(start, instance.end.unwrap_or(start), Default::default()));
    let mut coverage = instance.coverage();
    let covers: Vec<Vec<usize>> = streets.clone().map(|edge| coverage.of(edge)).collect();
    let mut points = Vec::new();
    for mut times in numerals(streets.len(), 3) {
        let covered = streets.clone().filter(|&edge| times[edge] > 0).flat_map(|e| &covers[e]);
        let covered = vertex_set(instance.targets.len(), covered.copied());
        times.extend(closing.map(|_| 1));
        let walked = || network.edges().filter(|&edge| times[edge] > 0);
        let mut degrees = vec![0; network.order()];
        for vertex in network.all_ends(walked().filter(|&edge| times[edge] == 1)) {
            degrees[vertex] += 1;
        }
        let labels = network.component_labels(walked());
        let mut parts: Vec<usize> = network.all_ends(walked()).map(|end| labels[end]).collect();
        parts.dedup();
        let is_walk = parts.len() <= 1 && degrees.iter().all(|degree| degree % 2 == 0);
        if is_walk && covered.is_superset(&instance.targets) {
            points.push(Point::of(walked().map(|edge| [edge, times[edge] - 1])));
        }
    }
    points
}

/// Every way to order the tasks, to turn them and to cut them into routes, with shortest paths between.
fn all_routes(streets: &Streets, depot: Option<usize>) -> Vec<Routes> {
    let tasks: Vec<Edge> = streets.required.ones().collect();
    let graph = StateGraph::two_way(&streets.network);
    let data = &RoutingData::new(&graph, streets.required.clone(), depot);
    let itineraries = Itineraries { streets, operation: &Operation::plain(depot), data };
    let mut all = Vec::new();
    for order in sequences(tasks.len()).into_iter().filter(|order| order.len() == tasks.len()) {
        // A choice's low bit turns its task, and the high bit starts a new route with it.
        for choices in numerals(tasks.len(), 4).filter(|choices| choices.first() >= Some(&2)) {
            let mut trips: Vec<Vec<Arc>> = Vec::new();
            for (&task, choice) in order.iter().zip(choices) {
                let arc = streets.network.arc(tasks[task]);
                trips.extend((choice >= 2).then(Vec::new));
                trips.last_mut().unwrap().push(if choice % 2 == 1 { arc.reversed() } else { arc });
            }
            if trips.is_sorted_by_key(|trip| trip[0].edge) {
                let services =
                    |trip: &Vec<Arc>| trip.iter().map(|&arc| data.service(arc)).collect();
                all.push(
                    itineraries.routes(&itineraries.expand(&trips.iter().map(services).collect())),
                );
            }
        }
    }
    all
}

/// The columns z and p, for deadheading along the edges with these ends.
fn deadheading(order: usize, steps: impl Iterator<Item = Arc>) -> Point {
    let mut point = Point::default();
    let mut degrees = vec![0; order];
    for arc in steps {
        point.add([arc.edge, 0], 1);
        degrees[arc.from] += 1;
        degrees[arc.to] += 1;
    }
    for (vertex, degree) in degrees.into_iter().enumerate() {
        point.add([vertex, 1], degree / 2);
    }
    point
}

fn deadheads<'a>(streets: &'a Streets, routes: &'a Routes) -> impl Iterator<Item = Arc> {
    let steps = routes.routes.iter().flat_map(|route| &route.steps);
    steps.filter(|step| !step.service).map(|step| streets.arc(step))
}

/// The feasible fleets that deadhead along shortest paths. Open routes are closed through the hub.
pub(super) fn fleets(instance: &fleet::Instance) -> Vec<Point> {
    let streets = &instance.streets;
    let hub = streets.network.order();
    let task_ends = vertex_set(hub, streets.network.all_ends(streets.required.ones()));
    let spoke = |end: usize| Arc {
        edge: streets.network.size() + task_ends.count_ones(..end),
        from: end,
        to: hub,
        is_back: false,
    };
    let mut points = Vec::new();
    for routes in all_routes(streets, instance.operation.depot()) {
        if instance.check(&routes).is_feasible() {
            let open = routes.routes.iter().filter(|_| instance.operation.depot().is_none());
            let ends = open.flat_map(|route| {
                [streets.arc(&route.steps[0]).from, streets.arc(route.steps.last().unwrap()).to]
            });
            let order = hub + usize::from(instance.operation.depot().is_none());
            points.push(deadheading(order, deadheads(streets, &routes).chain(ends.map(spoke))));
        }
    }
    points
}

/// The deadheading of routes with directions, and their number, in a program without histories.
pub(super) fn directed_fleet(instance: &fleet::Instance, routes: &Routes) -> Point {
    let fleet::Instance { streets, operation, .. } = instance;
    let Fleet { network, bases, transitions, .. } =
        Fleet::new(streets, operation, true, Default::default()).unwrap();
    let spoke =
        |hub: usize, end: usize| network.incident(hub).iter().find(|exit| exit.1 == end).unwrap().0;
    let mut point = Point::default();
    for route in &routes.routes {
        point.add([network.size() + transitions.len(), 0], 1);
        let events = operation.follow(streets, route, 0, &mut Vec::new()).events;
        if operation.depot().is_none() {
            for end in [
                events[0].arc().map_or(events[0].place(), |arc| arc.from),
                events[events.len() - 1].place(),
            ] {
                point.add([spoke(bases[0], end), 0], 1);
            }
        }
        for event in events {
            match event {
                Event::Drive { arc, is_service: false } => point.add([arc.edge, 0], 1),
                Event::Unload(site) => point.add([spoke(bases[1], site), 0], 2),
                _ => {}
            }
        }
    }
    point
}

/// The feasible coverings with an objective of at most `value`, with their flows and their visits
/// to one ring. Lengths must be too short for the verifier to round them.
pub(super) fn coverings(instance: &rnc::Instance, value: i64, ring: &[usize]) -> Vec<Point> {
    let streets = &instance.streets;
    let network = &streets.network;
    let mut points = Vec::new();
    for routes in all_routes(streets, instance.operation.depot()) {
        let check = instance.check(&routes);
        if !check.is_feasible() || check.objective > Some(value.into()) {
            continue;
        }
        let mut point = deadheading(network.order(), deadheads(streets, &routes));
        for route in &routes.routes {
            let arcs = || route.steps.iter().map(|step| streets.arc(step));
            let length: i64 = arcs().map(|arc| network.cost(arc.edge).0).sum();
            let mut walked = 0;
            for arc in arcs() {
                let flow = 2 * walked + network.cost(arc.edge).0 - length;
                let towards = if flow > 0 { arc.to } else { arc.from };
                let end = usize::from(network.ends(arc.edge).0 != towards);
                if !network.is_loop(arc.edge) {
                    point.add([network.order() + 2 * arc.edge + end, 1], flow.abs());
                }
                let enters = ring.contains(&arc.to) && !ring.contains(&arc.from);
                point.add([network.order() + 2 * network.size(), 1], enters.into());
                walked += network.cost(arc.edge).0;
            }
        }
        points.push(point);
    }
    points
}

pub(super) fn trees(instance: &cmst::Instance) -> Vec<Point> {
    let arcs = |parents: Vec<usize>| parents.into_iter().zip(0..).map(<[usize; 2]>::from);
    all_trees(instance).map(|(parents, _)| Point::of(arcs(parents))).collect()
}

pub(super) fn assignments(instance: &gap::Instance) -> Vec<Point> {
    numerals(instance.jobs.len(), instance.agents().len())
        .filter(|agents| instance.check(&instance.jobs.assignment(agents)).is_feasible())
        .map(|agents| Point::of(agents.into_iter().zip(0..).map(<[usize; 2]>::from)))
        .collect()
}
