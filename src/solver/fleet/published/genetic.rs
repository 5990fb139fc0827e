//! Zhang's genetic algorithm, in which the routes of one solution are the chromosomes.
//!
//! The paper names no test of cost for the offspring. Without one the search only drifts away from
//! its start, so here they replace their parents if they are feasible and no dearer.

use rand::Rng;

use super::Stagnation;
use super::scanning::{Rule, scan};
use crate::cost::Cost;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::{ServedArcs, Service};
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};

/// The most that the paper tries. In a generation there are as many crossings as routes.
const GENERATIONS: usize = 500;
const MUTATION_RATE: f64 = 0.3;
const PATIENCE: usize = 5000;

pub(in crate::solver::fleet) struct Genetic<'a> {
    matrix: &'a DistanceMatrix<'a>,
    board: &'a Scoreboard<'a, ServedArcs>,
    random: Random,
    stagnation: Stagnation,
}

impl<'a> Genetic<'a> {
    pub fn new(
        matrix: &'a DistanceMatrix,
        board: &'a Scoreboard<ServedArcs>,
        random: Random,
    ) -> Self {
        Genetic { matrix, board, random, stagnation: Stagnation::default() }
    }

    /// By roulette, with fitness 1 / cost.
    fn select(&mut self, costs: &[Cost]) -> usize {
        let fitness = |cost: &Cost| 1.0 / cost.as_f64().max(1.0);
        let mut ball = self.random.random::<f64>() * costs.iter().map(fitness).sum::<f64>();
        let lands = |cost| {
            ball -= fitness(cost);
            ball <= 0.0
        };
        costs.iter().position(lands).unwrap_or(0)
    }

    /// Exchanges a random fragment of each.
    fn cross(&mut self, parents: [&[Service]; 2]) -> Vec<Vec<Service>> {
        let [a, b] = parents.map(|parent| {
            let [i, j] = [(); 2].map(|()| self.random.random_range(0..=parent.len()));
            [&parent[..i.min(j)], &parent[i.min(j)..i.max(j)], &parent[i.max(j)..]]
        });
        vec![[a[0], b[1], a[2]].concat(), [b[0], a[1], b[2]].concat()]
    }

    /// Reverses a task, or swaps two.
    fn mutate(&mut self, route: &mut [Service]) {
        if !route.is_empty() && self.random.random_bool(MUTATION_RATE) {
            let [i, j] = [(); 2].map(|()| self.random.random_range(0..route.len()));
            match self.random.random() {
                true => route[i] = route[i].reversed(),
                false => route.swap(i, j),
            }
        }
    }

    fn breed(&mut self, routes: &mut [Vec<Service>], costs: &mut [Cost]) {
        let (matrix, data) = (self.matrix, self.matrix.data);
        let mut parents = vec![self.select(costs), self.select(costs)];
        parents.dedup();
        let mut children = match parents[..] {
            [a, b] => self.cross([&routes[a], &routes[b]]),
            _ => vec![routes[parents[0]].clone()],
        };
        children.iter_mut().for_each(|child| self.mutate(child));
        if children.iter().all(|child| !child.is_empty() && data.load(child) <= data.capacity)
            && matrix.total_cost(&children) <= parents.iter().map(|&parent| costs[parent]).sum()
        {
            for (parent, child) in parents.into_iter().zip(children) {
                (costs[parent], routes[parent]) = (matrix.route_cost(&child), child);
            }
        }
    }
}

impl Heuristic for Genetic<'_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let mut routes = scan(self.matrix, Rule::Zhang, self.board, &mut self.random)?;
        let mut costs: Vec<Cost> =
            routes.iter().map(|route| self.matrix.route_cost(route)).collect();
        let evolved = (0..GENERATIONS).try_for_each(|_| {
            (0..routes.len()).for_each(|_| self.breed(&mut routes, &mut costs));
            self.board.poll()
        });
        self.matrix.offer(&routes, self.board);
        self.stagnation.record(self.board);
        evolved.map(|()| (500 * GENERATIONS * routes.len()) as Work)
    }

    fn is_exhausted(&self) -> bool {
        self.stagnation.iterations >= PATIENCE
    }
}
