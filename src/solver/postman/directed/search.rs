//! Lets the postman's heuristic search a circuit.
//!
//! On the routing core, a street whose two directions cover the same is one task with two modes. Any
//! other transition that covers something is a task with one.

use rand::Rng;

use super::circuit::Circuit;
use super::region::Subcircuit;
use super::{construct, exact};
use crate::graph::{Dijkstra, Edge, Network, Vertex};
use crate::routing::distances::DistanceMatrix;
use crate::routing::search::CoverSets;
use crate::routing::{Mode, RoutingData, Service, StateGraph};
use crate::run::team::Pause;
use crate::run::{Random, Scoreboard, Settings, Stopped};
use crate::solver::postman::heuristic::{Improve, SearchSpace};
use crate::solver::postman::reduced::Reduced;
use crate::solver::postman::routing::Routing;
use crate::solver::postman::walk::Walk;

/// A circuit, with its tasks on the routing core.
pub(super) struct Directed<'a> {
    circuit: &'a Circuit,
    routing: Routing<'a>,
    tasks: &'a Tasks,
}

/// Relates the tasks to the transitions.
struct Tasks {
    /// `transitions[k]` are the transitions of the two modes of task k.
    transitions: Vec<[usize; 2]>,
    /// `services[t]` is the service that transition t is, if it is one.
    services: Vec<Option<Service>>,
}

/// Calls `solve` with the circuit as the heuristic sees it.
pub(super) fn with_search_space<T>(circuit: &Circuit, solve: impl FnOnce(&Directed) -> T) -> T {
    let covering = &circuit.covering;
    let tasks = Tasks::new(circuit);
    let graph = StateGraph::with_transitions(
        &circuit.streets,
        &circuit.states,
        circuit.deadheading.clone(),
    );
    let mode = |transition: usize| Mode::of(&circuit.streets, &circuit.transitions()[transition]);
    let modes = tasks.transitions.iter().map(|both| both.map(mode)).collect();
    let data = RoutingData::with_modes(&graph, modes, None);

    let sets_of =
        Vec::from_iter(tasks.transitions.iter().map(|both| covering.sets_of[both[0]].clone()));
    let mut members = vec![Vec::new(); covering.cover_sets.len()];
    for (task, sets) in sets_of.iter().enumerate() {
        for &set in sets {
            members[set].push(task);
        }
    }
    let sets =
        CoverSets { members: members.iter().map(Vec::as_slice).collect(), sets_of: &sets_of };
    solve(&Directed { circuit, routing: Routing::new(&data, sets), tasks: &tasks })
}

impl Tasks {
    fn new(circuit: &Circuit) -> Tasks {
        let covering = &circuit.covering;
        let main = circuit.main_transitions();
        let mut useful =
            Vec::from_iter(covering.usable.ones().filter(|&t| !covering.sets_of[t].is_empty()));
        useful.sort_by_key(|&transition| circuit.edge(transition));
        let mut tasks =
            Tasks { transitions: Vec::new(), services: vec![None; circuit.transitions().len()] };
        for transition in useful {
            if tasks.services[transition].is_none() {
                let other = circuit.opposite(transition, &main).unwrap_or(transition);
                let [first, second] = Service::both(tasks.transitions.len());
                tasks.services[other] = Some(second);
                tasks.services[transition] = Some(first);
                tasks.transitions.push([transition, other]);
            }
        }
        tasks
    }
}

impl SearchSpace for Directed<'_> {
    fn covering(&self) -> &Reduced {
        &self.circuit.covering
    }

    fn streets(&self) -> &Network {
        &self.circuit.streets
    }

    fn junction(&self, transition: Edge) -> Vertex {
        self.circuit.states.junctions[self.circuit.transitions()[transition].from]
    }

    fn routing(
        &self,
        board: &Scoreboard<Walk>,
    ) -> Result<(&DistanceMatrix<'_>, &CoverSets<'_>), Stopped> {
        Ok((self.routing.matrix(|| board.poll())?, &self.routing.sets))
    }

    fn complete(
        &self,
        transitions: &[Edge],
        board: &Scoreboard<Walk>,
    ) -> Result<Option<Walk>, Stopped> {
        construct::complete(self.circuit, transitions.iter().copied(), None, board)
    }

    fn services(&self, walk: &Walk, random: &mut Random) -> Vec<Service> {
        let tour = self.circuit.euler_tour(walk, |ways| random.random_range(0..ways));
        tour.into_iter().filter_map(|transition| self.tasks.services[transition]).collect()
    }

    fn walk(&self, services: &[Service]) -> Option<Walk> {
        let circuit = self.circuit;
        let mut search = Dijkstra::new(&circuit.deadheading);
        let served =
            Vec::from_iter(services.iter().map(|s| self.tasks.transitions[s.task][s.mode]));
        let mut taken = served.clone();
        for (&before, &after) in served.iter().zip(served.iter().cycle().skip(1)) {
            let goal = circuit.transitions()[after].from;
            search.start([circuit.transitions()[before].to]).find(|found| found.0 == goal)?;
            taken.extend(search.path(goal));
        }
        Some(Walk::counting(circuit.transitions().len(), taken))
    }

    fn solve_region(
        &self,
        walk: &mut Walk,
        region: &[Vertex],
        settings: &Settings,
        board: &Scoreboard<Walk>,
        pause: Pause,
    ) -> Result<bool, Stopped> {
        let part = self.subcircuit(walk, region, board)?;
        let (best, bound) =
            exact::solve_part(&part.circuit, Some(part.start), settings, board, pause);
        let best = best.expect("it had a start");
        let is_solved = bound == part.circuit.cost(&best);
        walk.replace(&part.original, best);
        Ok(is_solved)
    }

    fn with_region(
        &self,
        walk: &mut Walk,
        region: &[Vertex],
        board: &Scoreboard<Walk>,
        improve: Improve,
    ) -> Result<(), Stopped> {
        let part = self.subcircuit(walk, region, board)?;
        let best = with_search_space(&part.circuit, |space| improve(space, part.start))?;
        walk.replace(&part.original, best);
        Ok(())
    }
}

impl Directed<'_> {
    /// The terminals belong to every region, so that free ends can move.
    fn subcircuit(
        &self,
        walk: &Walk,
        region: &[Vertex],
        board: &Scoreboard<Walk>,
    ) -> Result<Subcircuit, Stopped> {
        let circuit = self.circuit;
        let terminals =
            circuit.streets.all_ends(circuit.fixed.ones().filter_map(|t| circuit.edge(t)));
        let junctions =
            Vec::from_iter(terminals.filter(|v| !region.contains(v)).chain(region.iter().copied()));
        Subcircuit::new(circuit, walk, &junctions, || board.poll())
    }
}
