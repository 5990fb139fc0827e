//! The genetic algorithm of Zhang, *Heuristic search for capacitated arc routing problem*, in which
//! the routes of one solution are the chromosomes.
//!
//! The paper names no test of cost for the offspring. Without one the search only drifts away from
//! its start, so here they replace their parents if they are feasible and no dearer.

use rand::Rng;

use super::Stagnation;
use super::scanning::{Rule, scan};
use crate::cost::Cost;
use crate::parameters::parameters;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::{Service, ServiceLists};
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};

parameters! {
    /// The settings of Zhang's genetic algorithm.
    struct Parameters ("genetic") {
        /// An iteration has this many generations, the most that the paper tries. Each has as many
        /// crossovers as there are routes.
        generations: usize = 500, in 0..=1_000_000;
        /// A child mutates with this probability.
        mutation_rate: f64 = 0.3, in 0.0..=1.0;
        /// The search is exhausted after this many iterations without a better solution.
        patience: usize = 5000, in 1..=1_000_000_000;
    }
}

/// This is the work of one crossover with its mutations.
const BREEDING_WORK: usize = 500;

/// One thread's search. An iteration builds a solution by path scanning, and evolves its routes.
pub(in crate::solver::fleet) struct Genetic<'a> {
    matrix: &'a DistanceMatrix<'a>,
    board: &'a Scoreboard<'a, ServiceLists>,
    random: Random,
    stagnation: Stagnation,
}

impl<'a> Genetic<'a> {
    pub fn new(
        matrix: &'a DistanceMatrix,
        board: &'a Scoreboard<ServiceLists>,
        random: Random,
    ) -> Self {
        Genetic { matrix, board, random, stagnation: Stagnation::default() }
    }

    /// Picks a route by roulette, with fitness 1 / cost.
    fn select(&mut self, costs: &[Cost]) -> usize {
        let fitness = |cost: &Cost| 1.0 / cost.as_f64().max(1.0);
        let mut ball = self.random.random::<f64>() * costs.iter().map(fitness).sum::<f64>();
        for (route, cost) in costs.iter().enumerate() {
            ball -= fitness(cost);
            if ball <= 0.0 {
                return route;
            }
        }
        0
    }

    /// Two children, in which the parents have exchanged a random fragment each.
    fn cross(&mut self, parents: [&[Service]; 2]) -> Vec<Vec<Service>> {
        let [a, b] = parents.map(|parent| {
            let [i, j] = [(); 2].map(|()| self.random.random_range(0..=parent.len()));
            [&parent[..i.min(j)], &parent[i.min(j)..i.max(j)], &parent[i.max(j)..]]
        });
        vec![[a[0], b[1], a[2]].concat(), [b[0], a[1], b[2]].concat()]
    }

    /// Reverses a task, or swaps two.
    fn mutate(&mut self, route: &mut [Service]) {
        if !route.is_empty() && self.random.random_bool(Parameters::get().mutation_rate) {
            let [i, j] = [(); 2].map(|()| self.random.random_range(0..route.len()));
            if self.random.random() {
                route[i] = route[i].reversed();
            } else {
                route.swap(i, j);
            }
        }
    }

    /// Replaces two routes by their children, if those are feasible and no dearer. `costs[r]` is
    /// the cost of route r.
    fn breed(&mut self, routes: &mut [Vec<Service>], costs: &mut [Cost]) {
        let matrix = self.matrix;
        let data = matrix.data;
        let mut parents = vec![self.select(costs), self.select(costs)];
        parents.dedup();
        let mut children = match parents[..] {
            [a, b] => self.cross([&routes[a], &routes[b]]),
            _ => vec![routes[parents[0]].clone()],
        };
        for child in &mut children {
            self.mutate(child);
        }
        if children.iter().all(|child| !child.is_empty() && data.load(child) <= data.capacity)
            && matrix.total_cost(&children) <= parents.iter().map(|&parent| costs[parent]).sum()
        {
            for (parent, child) in parents.into_iter().zip(children) {
                costs[parent] = matrix.route_cost(&child);
                routes[parent] = child;
            }
        }
    }
}

impl Heuristic for Genetic<'_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let mut routes = scan(self.matrix, Rule::Zhang, self.board, &mut self.random)?;
        let mut costs: Vec<Cost> =
            routes.iter().map(|route| self.matrix.route_cost(route)).collect();
        let mut outcome = Ok(());
        let generations = Parameters::get().generations;
        for _ in 0..generations {
            for _ in 0..routes.len() {
                self.breed(&mut routes, &mut costs);
            }
            // A run that has to stop still gets the routes so far.
            outcome = self.board.poll();
            if outcome.is_err() {
                break;
            }
        }
        self.matrix.offer(&routes, self.board);
        self.stagnation.record(self.board);
        outcome.map(|()| (BREEDING_WORK * generations * routes.len()) as Work)
    }

    fn is_exhausted(&self) -> bool {
        self.stagnation.iterations >= Parameters::get().patience
    }
}
