//! Arakaki and Usberti's hybrid genetic algorithm for open routes, reconstructed from its outline.
//!
//! Individuals are giant tours, which are split optimally. An iteration is a generation.

use std::ops::RangeInclusive;

use rand::Rng;
use rand::seq::SliceRandom;

use super::Stagnation;
use super::scanning::take_nearest;
use crate::cost::{Cost, Load};
use crate::graph::vertex_set;
use crate::parameters::parameters;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::{RoutingData, Service, ServiceLists, Task, split};
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};

parameters! {
    /// The settings of the hybrid genetic algorithm.
    struct Parameters ("hga") {
        /// A generation has at most this many individuals.
        population: usize = 20, in 2..=10_000;
        /// After this many generations without a better solution, the worse half starts anew.
        restart_period: usize = 20, in 1..=1_000_000;
        /// After this many, the search is exhausted.
        patience: usize = 1000, in 1..=1_000_000_000;
        /// Two routes are near if one has a task among this many nearest to a task of the other.
        neighbours: usize = 5, in 1..=1000;
    }
}

type Routes = Vec<Vec<Service>>;

/// One thread's search, with a population of its own.
pub(in crate::solver::fleet) struct Hga<'a> {
    matrix: &'a DistanceMatrix<'a>,
    board: &'a Scoreboard<'a, ServiceLists>,
    random: Random,
    /// These are giant tours, each after the cost of its routes. The costs rise strictly.
    population: Vec<(Cost, Vec<Service>)>,
    stagnation: Stagnation,
}

impl<'a> Hga<'a> {
    pub fn new(
        matrix: &'a DistanceMatrix,
        board: &'a Scoreboard<ServiceLists>,
        random: Random,
    ) -> Self {
        Hga { matrix, board, random, population: Vec::new(), stagnation: Stagnation::default() }
    }

    /// A giant tour of these tasks: nearest neighbour from a random one, and then 2-opt.
    fn giant_tour(&mut self, mut tasks: Vec<Task>) -> Result<Vec<Service>, Stopped> {
        let matrix = self.matrix;
        let mut tour = Vec::new();
        while let Some(next) =
            take_nearest(matrix, tour.last().copied(), &mut tasks, |_| true, &mut self.random)
        {
            tour.push(next);
        }
        loop {
            self.board.poll()?;
            if !two_opt(matrix, &mut tour) {
                return Ok(tour);
            }
        }
    }

    /// Splits a tour into routes. While no split fits the fleet, the fullest block becomes a route,
    /// and the rest of the tour is built again.
    fn make_feasible(&mut self, mut tour: Vec<Service>) -> Result<Option<Routes>, Stopped> {
        let data = self.matrix.data;
        let mut fixed = Routes::new();
        for vehicles in (1..=data.most_routes).rev() {
            if data.load(&tour).vehicles(data.capacity) > vehicles {
                break;
            }
            if let Some(routes) = split(self.matrix, &tour, vehicles) {
                return Ok(Some([fixed, routes].concat()));
            }
            fixed.push(tour.drain(fullest_block(data, &tour)).collect());
            tour = self.giant_tour(tour.iter().map(|service| service.task).collect())?;
        }
        Ok(None)
    }

    /// Destroys and rebuilds pairs of nearby routes, as long as that pays.
    fn improve(&mut self, routes: &mut Routes) -> Result<(), Stopped> {
        let matrix = self.matrix;
        loop {
            let mut is_improved = false;
            for (a, b) in near_pairs(matrix, routes) {
                let tasks = routes[a].iter().chain(&routes[b]).map(|service| service.task);
                let tour = self.giant_tour(tasks.collect())?;
                let before = matrix.route_cost(&routes[a]) + matrix.route_cost(&routes[b]);
                if let Some(mut new) = split(matrix, &tour, 2)
                    && matrix.total_cost(&new) < before
                {
                    routes[a] = new.pop().unwrap_or_default();
                    routes[b] = new.pop().unwrap_or_default();
                    is_improved = true;
                }
            }
            if !is_improved {
                return Ok(());
            }
        }
    }

    /// Adds what the tour becomes, unless it stays infeasible or its cost is there already.
    fn adopt(&mut self, tour: Vec<Service>) -> Result<(), Stopped> {
        if let Some(mut routes) = self.make_feasible(tour)? {
            self.improve(&mut routes)?;
            self.matrix.offer(&routes, self.board);
            let cost = self.matrix.total_cost(&routes);
            if let Err(place) = self.population.binary_search_by_key(&cost, |known| known.0) {
                self.population.insert(place, (cost, routes.concat()));
            }
        }
        Ok(())
    }

    /// Picks as many parents as there are individuals, by stochastic universal sampling with
    /// fitness by rank.
    fn parents(&mut self) -> Vec<Vec<Service>> {
        let size = self.population.len();
        let wheel: Vec<usize> =
            (0..size).flat_map(|rank| std::iter::repeat_n(rank, size - rank)).collect();
        let spacing = wheel.len() as f64 / size as f64;
        let offset = self.random.random::<f64>();
        let ranks = (0..size)
            .map(|pointer| wheel[((pointer as f64 + offset) * spacing) as usize % wheel.len()]);
        let mut parents: Vec<_> = ranks.map(|rank| self.population[rank].1.clone()).collect();
        parents.shuffle(&mut self.random);
        parents
    }

    /// The child of a one-point order crossover.
    fn cross(&mut self, mother: &[Service], father: &[Service]) -> Vec<Service> {
        let head = &mother[..self.random.random_range(0..=mother.len())];
        let taken = vertex_set(mother.len(), head.iter().map(|service| service.task));
        head.iter().chain(father.iter().filter(|service| !taken[service.task])).copied().collect()
    }
}

/// Makes each reversal of a stretch that shortens the tour, in one sweep. Tells whether there was any.
fn two_opt(matrix: &DistanceMatrix, tour: &mut [Service]) -> bool {
    let mut is_improved = false;
    for first in 0..tour.len() {
        for last in first..tour.len() {
            let before = first.checked_sub(1).map(|index| tour[index]);
            let after = tour.get(last + 1).copied();
            let links = |a, b| matrix.link(before, Some(a)) + matrix.link(Some(b), after);
            if links(tour[last].reversed(), tour[first].reversed()) < links(tour[first], tour[last])
            {
                tour[first..=last].reverse();
                for service in &mut tour[first..=last] {
                    *service = service.reversed();
                }
                is_improved = true;
            }
        }
    }
    is_improved
}

/// The stretch of a tour with the greatest load that fits in a vehicle.
fn fullest_block(data: &RoutingData, tour: &[Service]) -> RangeInclusive<usize> {
    let mut fullest = (Load::ZERO, 0, 0);
    let mut first = 0;
    let mut load = Load::ZERO;
    for (last, service) in tour.iter().enumerate() {
        load += data.demands[service.task];
        while load > data.capacity {
            load -= data.demands[tour[first].task];
            first += 1;
        }
        fullest = fullest.max((load, first, last));
    }
    let (_, first, last) = fullest;
    first..=last
}

/// The pairs of routes that are near each other, in rising order.
fn near_pairs(matrix: &DistanceMatrix, routes: &Routes) -> Vec<(usize, usize)> {
    let mut route_of = vec![0; matrix.data.tasks().len()];
    for (index, route) in routes.iter().enumerate() {
        for service in route {
            route_of[service.task] = index;
        }
    }
    // A task is the first in its own neighbour list.
    let listed = Parameters::get().neighbours + 1;
    let mut pairs = Vec::new();
    for task in matrix.data.tasks() {
        for &neighbour in matrix.neighbours[task].iter().take(listed) {
            let [a, b] = [route_of[task], route_of[neighbour as Task]];
            if a != b {
                pairs.push((a.min(b), a.max(b)));
            }
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

impl Heuristic for Hga<'_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let Parameters { population, restart_period, .. } = *Parameters::get();
        if self.stagnation.iterations % restart_period == restart_period - 1 {
            self.population.truncate(population / 2);
        }
        for _ in self.population.len()..population {
            let tour = self.giant_tour(self.matrix.data.tasks().collect())?;
            self.adopt(tour)?;
        }
        let parents = self.parents();
        // The best survives, and the offspring take the other places.
        self.population.truncate(1);
        for (mother, father) in parents.iter().zip(parents.iter().cycle().skip(1)) {
            let child = self.cross(mother, father);
            self.adopt(child)?;
        }
        self.population.truncate(population);
        self.stagnation.record(self.board);
        Ok((100 * population * self.matrix.data.tasks().len().pow(2)) as Work)
    }

    fn is_exhausted(&self) -> bool {
        self.stagnation.iterations >= Parameters::get().patience
    }
}
