//! Evens out routes at no cost.
//!
//! Two routes that meet at two vertices can exchange what lies between. That may be a whole loop for
//! nothing, or their tails, since all meet at the base. And where both drive a task, either can serve it.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::trail::{Measure, Step, Trail};
use crate::cost::Cost;
use crate::graph::{Digraph, Vertex, VertexSet};
use crate::parameters::parameters;
use crate::routing::WindyGraph;
use crate::run::team::Work;
use crate::run::{Random, Stopped};

parameters! {
    /// How long routes are evened out.
    struct Parameters ("balancing") {
        /// An exchange is chosen between two of this many meetings in a row.
        meetings: usize = 60, in 2..=10_000;
        /// In a sweep each route tries this many partners. One that is too heavy tries more.
        tries: usize = 2, in 1..=1000;
        /// That is up to this many.
        most_tries: usize = 10, in 1..=1000;
        /// It ends after this many sweeps in a row that gain next to nothing.
        patience: usize = 10, in 1..=10_000;
        /// That is less than this share of the excess.
        least_gain: f64 = 0.02, in 0.0..=1.0;
    }
}

/// Trying a partner takes about this much work for each step of the two.
const STEP_WORK: Work = 40;

/// Two routes are at the same vertex, each after so many of its steps.
#[derive(Clone, Copy)]
struct Meeting {
    positions: [usize; 2],
    /// By then the first has this much more weight behind it than the second.
    lead: i64,
}

/// Evens out the routes of one graph.
pub(super) struct Balancer<'a> {
    pub graph: &'a WindyGraph<'a>,
    pub measure: Measure,
    /// Routes may change their turns only at these vertices.
    pub free: &'a VertexSet,
    pub random: &'a mut Random,
    /// This is the work so far.
    pub work: Work,
    /// While two routes are compared, it has the second's positions: the last at each vertex, or on each edge.
    last: Vec<Option<usize>>,
}

impl<'a> Balancer<'a> {
    pub fn new(
        graph: &'a WindyGraph,
        measure: Measure,
        free: &'a VertexSet,
        random: &'a mut Random,
    ) -> Self {
        let last = vec![None; graph.network().order().max(graph.network().size())];
        Balancer { graph, measure, free, random, work: 0, last }
    }

    /// Moves weight from heavy routes to light ones until none is above `limit`, or that stalls.
    pub fn balance(
        &mut self,
        trails: &mut [Trail],
        limit: i64,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        let parameters = Parameters::get();
        let mut least_excess = f64::INFINITY;
        let mut idle_sweeps = 0;
        while idle_sweeps < parameters.patience {
            let excess: f64 =
                trails.iter().map(|t| ((t.weight - limit).max(0) as f64).powi(2)).sum();
            if excess == 0.0 {
                break;
            } else if excess < (1.0 - parameters.least_gain) * least_excess {
                (least_excess, idle_sweeps) = (excess, 0);
            } else {
                idle_sweeps += 1;
            }
            self.sweep(trails, limit, &poll)?;
        }
        Ok(())
    }

    fn sweep(
        &mut self,
        trails: &mut [Trail],
        limit: i64,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        let parameters = Parameters::get();
        let mut visitors = vec![Vec::new(); self.graph.network().order()];
        for (number, trail) in trails.iter().enumerate() {
            for step in &trail.steps {
                visitors[step.to].push(number);
            }
        }
        for number in 0..trails.len() {
            poll()?;
            let met = trails[number]
                .steps
                .iter()
                .filter_map(|step| visitors[step.to].choose(self.random));
            let idle = (0..trails.len()).filter(|&other| trails[other].steps.is_empty());
            let partners =
                Vec::from_iter(met.copied().chain(idle).filter(|&other| other != number));
            let is_heavy = trails[number].weight > limit;
            self.reshuffle(&mut trails[number]);
            for _ in 0..if is_heavy { parameters.most_tries } else { parameters.tries } {
                let Some(&other) = partners.choose(self.random) else { break };
                let [one, other] = trails.get_disjoint_mut([number, other]).expect("they differ");
                self.work += STEP_WORK * (one.steps.len() + other.steps.len()) as Work;
                let (heavy, light) =
                    if one.weight > other.weight { (one, other) } else { (other, one) };
                if self.measure == Measure::Load {
                    self.pass_services(heavy, light);
                }
                if self.graph.data().graph.is_symmetric() && self.random.random() {
                    light.reverse(self.graph);
                }
                self.exchange(heavy, light);
            }
        }
        Ok(())
    }

    /// Lets the light route serve tasks that it drives anyway, while it stays the lighter.
    fn pass_services(&mut self, heavy: &mut Trail, light: &mut Trail) {
        for (position, step) in light.steps.iter().enumerate().filter(|(_, step)| !step.is_service)
        {
            self.last[step.arc / 2] = Some(position);
        }
        for step in heavy.steps.iter_mut().filter(|step| step.is_service) {
            if let Some(position) = self.last[step.arc / 2]
                && 2 * step.weight <= heavy.weight - light.weight
                && self.graph.service(light.steps[position].arc).is_some()
            {
                heavy.weight -= step.weight;
                light.weight += step.weight;
                light.steps[position] =
                    Step { is_service: true, weight: step.weight, ..light.steps[position] };
                *step = Step { is_service: false, weight: 0, ..*step };
            }
        }
        for step in &light.steps {
            self.last[step.arc / 2] = None;
        }
    }

    /// Makes the exchange that evens the two routes out best, if any does.
    fn exchange(&mut self, heavy: &mut Trail, light: &mut Trail) {
        let difference = heavy.weight - light.weight;
        let mut meetings = self.meetings(heavy, light);
        let count = Parameters::get().meetings.min(meetings.len());
        let first = self.random.random_range(0..=meetings.len() - count);
        meetings.truncate(first + count);
        meetings.splice(..first, [Meeting { positions: [0; 2], lead: 0 }]);
        meetings
            .push(Meeting { positions: [heavy.steps.len(), light.steps.len()], lead: difference });

        let mut best = (difference, None);
        for (index, from) in meetings.iter().enumerate() {
            for to in meetings[index..].iter().filter(|to| from.positions[1] <= to.positions[1]) {
                let left = (difference - 2 * (to.lead - from.lead)).abs();
                if left < best.0 {
                    best = (left, Some([from, to]));
                }
            }
        }
        if let (_, Some([from, to])) = best {
            let [given, taken] = [0, 1].map(|side| from.positions[side]..to.positions[side]);
            let given = Vec::from_iter(
                heavy.steps.splice(given, light.steps[taken.clone()].iter().copied()),
            );
            light.steps.splice(taken, given);
            heavy.weight -= to.lead - from.lead;
            light.weight += to.lead - from.lead;
        }
    }

    /// All meetings away from the base, in the first route's order.
    fn meetings(&mut self, first: &Trail, second: &Trail) -> Vec<Meeting> {
        // For each position of the second route: the weight before it, and its last visit to that vertex.
        let mut visits = vec![(0, None)];
        for step in &second.steps {
            let position = visits.len();
            visits
                .push((visits[position - 1].0 + step.weight, self.last[step.to].replace(position)));
        }
        let base = self.graph.relaxed.base;
        let mut meetings = Vec::new();
        let mut weight = 0;
        for (step, position) in first.steps.iter().zip(1..) {
            weight += step.weight;
            let latest = self.last[step.to].filter(|_| self.free[step.to] && step.to != base);
            for other in std::iter::successors(latest, |&other| visits[other].1) {
                meetings
                    .push(Meeting { positions: [position, other], lead: weight - visits[other].0 });
            }
        }
        for step in &second.steps {
            self.last[step.to] = None;
        }
        meetings
    }

    /// Drives the same steps in a random order, so that other loops and exchanges appear.
    fn reshuffle(&mut self, trail: &mut Trail) {
        let base = self.graph.relaxed.base;
        let chains = Vec::from_iter(trail.steps.split_inclusive(|step| self.free[step.to]));
        let mut vertices: Vec<Vertex> = Vec::new();
        let mut local = |vertex: Vertex| {
            *self.last[vertex].get_or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() - 1
            })
        };
        let mut at = local(base);
        let mut arcs = Vec::new();
        for chain in &chains {
            let to = local(chain[chain.len() - 1].to);
            arcs.push((std::mem::replace(&mut at, to), to, Cost::ZERO));
        }
        let digraph = Digraph::new(vertices.len(), arcs.into_iter());
        let tour =
            digraph.euler_tour(&vec![1; chains.len()], 0, |ways| self.random.random_range(0..ways));
        trail.steps = tour.into_iter().flat_map(|chain| chains[chain]).copied().collect();
        for vertex in vertices {
            self.last[vertex] = None;
        }
    }
}
