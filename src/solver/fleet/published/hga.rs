//! Arakaki and Usberti's hybrid genetic algorithm for open routes, reconstructed from its outline.
//!
//! Individuals are giant tours, which are split optimally. An iteration is a generation.

use rand::Rng;
use rand::seq::SliceRandom;

use super::Stagnation;
use super::scanning::take_nearest;
use crate::cost::{Cost, Load};
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::{ServedArcs, Service, Task, split};
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};

const POPULATION: usize = 20;
/// After this many generations without a better solution, the worse half starts anew.
const RESTART_PERIOD: usize = 20;
const PATIENCE: usize = 1000;
/// A route is near another if that has one of a task's so many nearest.
const NEAR: usize = 5;

type Routes = Vec<Vec<Service>>;

pub(in crate::solver::fleet) struct Hga<'a> {
    matrix: &'a DistanceMatrix<'a>,
    board: &'a Scoreboard<'a, ServedArcs>,
    random: Random,
    /// Cheapest first.
    population: Vec<(Cost, Vec<Service>)>,
    stagnation: Stagnation,
}

impl<'a> Hga<'a> {
    pub fn new(
        matrix: &'a DistanceMatrix,
        board: &'a Scoreboard<ServedArcs>,
        random: Random,
    ) -> Self {
        Hga { matrix, board, random, population: Vec::new(), stagnation: Stagnation::default() }
    }

    /// Nearest neighbour from a random task, and then 2-opt.
    fn giant_tour(&mut self, mut tasks: Vec<Task>) -> Result<Vec<Service>, Stopped> {
        let (matrix, mut tour) = (self.matrix, Vec::new());
        while let Some(next) =
            take_nearest(matrix, tour.last().copied(), &mut tasks, |_| true, &mut self.random)
        {
            tour.push(next);
        }
        let mut is_improved = true;
        while std::mem::take(&mut is_improved) {
            self.board.poll()?;
            for first in 0..tour.len() {
                for last in first..tour.len() {
                    let before = first.checked_sub(1).map(|index| tour[index]);
                    let links = |a, b| {
                        matrix.link(before, Some(a))
                            + matrix.link(Some(b), tour.get(last + 1).copied())
                    };
                    if links(tour[last].reversed(), tour[first].reversed())
                        < links(tour[first], tour[last])
                    {
                        tour[first..=last].reverse();
                        tour[first..=last].iter_mut().for_each(|s| *s = s.reversed());
                        is_improved = true;
                    }
                }
            }
        }
        Ok(tour)
    }

    /// While no split fits, the fullest block becomes a route and the rest is built again.
    fn make_feasible(&mut self, mut tour: Vec<Service>) -> Result<Option<Routes>, Stopped> {
        let (data, mut fixed) = (self.matrix.data, Routes::new());
        for vehicles in (1..=data.most_routes).rev() {
            if data.load(&tour).vehicles(data.capacity) > vehicles {
                break;
            } else if let Some(routes) = split(self.matrix, &tour, vehicles) {
                return Ok(Some([fixed, routes].concat()));
            }
            let (mut fullest, mut first, mut load) = ((Load::ZERO, 0, 0), 0, Load::ZERO);
            for (last, service) in tour.iter().enumerate() {
                load += data.demands[service.task];
                while load > data.capacity {
                    load -= data.demands[tour[first].task];
                    first += 1;
                }
                fullest = fullest.max((load, first, last));
            }
            fixed.push(tour.drain(fullest.1..=fullest.2).collect());
            tour = self.giant_tour(tour.iter().map(|service| service.task).collect())?;
        }
        Ok(None)
    }

    /// Destroys and rebuilds pairs of nearby routes, as long as that pays.
    fn improve(&mut self, routes: &mut Routes) -> Result<(), Stopped> {
        let (matrix, mut is_improved) = (self.matrix, true);
        while std::mem::take(&mut is_improved) {
            let mut route_of = vec![0; matrix.tasks.len()];
            for (index, route) in routes.iter().enumerate() {
                route.iter().for_each(|service| route_of[service.task] = index);
            }
            let near = |task: Task| {
                matrix.neighbours[task].iter().take(NEAR + 1).map(move |&n| [task, n as Task])
            };
            let pairs =
                matrix.data.tasks().flat_map(near).map(|pair| pair.map(|task| route_of[task]));
            let mut pairs: Vec<_> =
                pairs.filter(|[a, b]| a != b).map(|[a, b]| (a.min(b), a.max(b))).collect();
            pairs.sort_unstable();
            pairs.dedup();
            for (a, b) in pairs {
                let tour =
                    self.giant_tour(routes[a].iter().chain(&routes[b]).map(|s| s.task).collect())?;
                let before = matrix.route_cost(&routes[a]) + matrix.route_cost(&routes[b]);
                if let Some(mut new) =
                    split(matrix, &tour, 2).filter(|new| matrix.total_cost(new) < before)
                {
                    (routes[a], routes[b]) =
                        (new.pop().unwrap_or_default(), new.pop().unwrap_or_default());
                    is_improved = true;
                }
            }
        }
        Ok(())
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

    /// Stochastic universal sampling, with fitness by rank.
    fn parents(&mut self) -> Vec<Vec<Service>> {
        let size = self.population.len();
        let wheel: Vec<usize> =
            (0..size).flat_map(|rank| std::iter::repeat_n(rank, size - rank)).collect();
        let (spacing, offset) = (wheel.len() as f64 / size as f64, self.random.random::<f64>());
        let ranks = (0..size)
            .map(|pointer| wheel[((pointer as f64 + offset) * spacing) as usize % wheel.len()]);
        let mut parents: Vec<_> = ranks.map(|rank| self.population[rank].1.clone()).collect();
        parents.shuffle(&mut self.random);
        parents
    }

    /// One-point order crossover.
    fn cross(&mut self, mother: &[Service], father: &[Service]) -> Vec<Service> {
        let head = &mother[..self.random.random_range(0..=mother.len())];
        let taken = crate::graph::vertex_set(mother.len(), head.iter().map(|service| service.task));
        head.iter().chain(father.iter().filter(|service| !taken[service.task])).copied().collect()
    }
}

impl Heuristic for Hga<'_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        if self.stagnation.iterations % RESTART_PERIOD == RESTART_PERIOD - 1 {
            self.population.truncate(POPULATION / 2);
        }
        for _ in self.population.len()..POPULATION {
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
        self.population.truncate(POPULATION);
        self.stagnation.record(self.board);
        Ok((100 * POPULATION * self.matrix.tasks.len().pow(2)) as Work)
    }

    fn is_exhausted(&self) -> bool {
        self.stagnation.iterations >= PATIENCE
    }
}
