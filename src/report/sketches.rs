//! The drawings of the problems that are not on streets.

use super::drawing::{Drawing, Leg, Role, Track};
use super::layout;
use crate::cost::Decimal;
use crate::graph::Vertex;
use crate::problem::cmst::Tree;
use crate::problem::map::{Frame, Position};
use crate::problem::tour::Tour;
use crate::problem::vrptw::{DEPOT, Schedule};
use crate::problem::{Assignment, cmst, exams, gap, tour, vrptw};

/// A straight leg between two ids at their positions.
fn hop([from, to]: [(&str, Position); 2], cost: Decimal) -> Leg {
    let shape = vec![from.1, to.1];
    Leg {
        from: from.0.to_owned(),
        to: to.0.to_owned(),
        shape,
        cost,
        is_service: true,
        ..Leg::default()
    }
}

/// Each of these takes a solution that has passed its checker.
impl Drawing {
    pub fn of_tour(instance: &tour::Instance, tour: &Tour) -> Drawing {
        let positions = layout::of_sites(instance);
        let place = |vertex: Vertex| (instance.ids()[vertex].as_str(), positions[vertex]);
        let stops: Vec<Vertex> = tour.ids().iter().filter_map(|id| instance.vertex(id)).collect();
        let mut track = Track::new("Tour".to_owned(), None);
        for (&from, &to) in stops.iter().zip(stops.iter().cycle().skip(1)) {
            track.push(hop(
                [from, to].map(place),
                instance.unit.express(instance.distances.between(from, to)),
            ));
        }
        let frame = instance.positions.as_ref().map(|_| Frame::Plane);
        let mut drawing = Drawing { frame, tracks: vec![track], ..Drawing::default() };
        for vertex in instance.vertices() {
            let is_target = instance.role(vertex) == tour::Role::Cover;
            drawing.mark(
                if is_target { Role::Target } else { Role::Stop },
                positions[vertex],
                place(vertex).0,
            );
        }
        drawing
    }

    pub fn of_tree(instance: &cmst::Instance, tree: &Tree) -> Drawing {
        let root = instance.root();
        let demands = &instance.demands;
        let positions = layout::embed(root + 1, |u, v| instance.costs_from(u)[v].as_f64());
        let place = |vertex: Vertex| (instance.vertices.id(vertex), positions[vertex]);
        let parents = instance.parents(tree, &mut Vec::new());
        let children =
            |parent| (0..root).filter(|&child| parents[child] == Some(parent)).collect::<Vec<_>>();
        let mut drawing = Drawing::default();
        for (gate, number) in children(root).into_iter().zip(1..) {
            let mut track =
                Track::new(format!("Branch {number}"), Some(demands.express(demands.capacity)));
            let mut waiting = vec![(root, gate)];
            while let Some((from, to)) = waiting.pop() {
                let leg = hop(
                    [from, to].map(place),
                    instance.unit.express(instance.costs_from(from)[to]),
                );
                track.push(Leg { load: Some(demands.express(demands.amounts[to])), ..leg });
                waiting.extend(children(to).into_iter().map(|child| (to, child)));
            }
            drawing.tracks.push(track);
        }
        for (vertex, &position) in positions.iter().enumerate() {
            drawing.mark(
                if vertex == root { Role::Base } else { Role::Stop },
                position,
                place(vertex).0,
            );
        }
        drawing
    }

    pub fn of_schedule(instance: &vrptw::Instance, schedule: &Schedule) -> Drawing {
        let demands = &instance.demands;
        let unit = instance.unit;
        let place = |site| (instance.sites.id(site), instance.positions[site]);
        let mut drawing = Drawing { frame: Some(Frame::Plane), ..Drawing::default() };
        for (round, number) in schedule.routes.iter().zip(1..) {
            let mut track =
                Track::new(format!("Route {number}"), Some(demands.express(demands.capacity)));
            let mut from = DEPOT;
            let sites = round.visits.iter().filter_map(|id| instance.sites.find(id).ok());
            for (index, to) in sites.chain([DEPOT]).enumerate() {
                let [open, close] = [instance.wishes[to].open, instance.wishes[to].close]
                    .map(|time| unit.express(time));
                let label = round
                    .starts
                    .get(index)
                    .map(|start| format!("at {start}, wanted from {open} to {close}"));
                let leg = hop([from, to].map(place), unit.express(instance.travel(from, to)));
                let load = Some(demands.express(demands.amounts[to]));
                track.push(Leg {
                    is_service: to != DEPOT,
                    label: label.unwrap_or_default(),
                    load,
                    ..leg
                });
                from = to;
            }
            drawing.tracks.push(track);
        }
        for (site, &position) in instance.positions.iter().enumerate() {
            drawing.mark(
                if site == DEPOT { Role::Base } else { Role::Stop },
                position,
                place(site).0,
            );
        }
        drawing
    }

    pub fn of_jobs(instance: &gap::Instance, solution: &Assignment) -> Drawing {
        let track = |agent: usize| {
            Track::new(
                format!("Agent {}", agent + 1),
                Some(instance.express(instance.capacities[agent])),
            )
        };
        let mut tracks: Vec<Track> = instance.agents().map(track).collect();
        let agents = instance.jobs.places(solution, ("agent", tracks.len()), &mut Vec::new());
        for (job, agent) in agents.into_iter().flatten().enumerate() {
            let cost = instance.unit.express(instance.values[agent][job]);
            let load = Some(instance.express(instance.weights[agent][job]));
            tracks[agent].push(Leg {
                label: instance.jobs.describe(job),
                cost,
                load,
                is_service: true,
                ..Leg::default()
            });
        }
        Drawing { tracks, ..Drawing::default() }
    }

    pub fn of_timetable(instance: &exams::Instance, solution: &Assignment) -> Drawing {
        let seats = instance.seats.map(|seats| Decimal::new(seats as i128, 0));
        let track = |(period, day): (usize, &usize)| {
            Track::new(format!("Period {}, day {}", period + 1, day + 1), seats)
        };
        let mut tracks: Vec<Track> = instance.calendar.iter().enumerate().map(track).collect();
        let mut sizes = vec![0i64; instance.exams.len()];
        for &exam in instance.students.iter().flatten() {
            sizes[exam] += 1;
        }
        let periods = instance.exams.places(solution, ("period", tracks.len()), &mut Vec::new());
        for (exam, period) in periods.into_iter().flatten().enumerate() {
            let label = instance.exams.describe(exam);
            let load = Some(sizes[exam].into());
            tracks[period].push(Leg { label, load, is_service: true, ..Leg::default() });
        }
        Drawing { tracks, ..Drawing::default() }
    }
}
