//! Which legs take which of the edges that are needed: a set cover with side constraints.
//!
//! A *choice* gives one leg of a bundle an edge, which meets some needs, costs something, and adds a
//! weight to its route's load. Every need is met, and no bundle gets more choices than it has legs.
//! A greedy pass nearly always settles that. Otherwise HiGHS does, and its answer is rechecked in
//! integers.

use std::collections::BTreeMap;
use std::time::Duration;

use good_lp::{Expression, Variable, constraint, variable};

use crate::cost::{Cost, Unit};
use crate::graph::Edge;
use crate::mip::{CompactModel, Event, Limits};
use crate::run::{Scoreboard, Settings};

/// HiGHS gets so long.
const TIME_LIMIT: Duration = Duration::from_secs(20);

/// What is asked of the routes' loads.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// None is above this, and the choices cost as little as they can.
    LoadsUpTo(i64),
    /// The largest is as small as it can be.
    EvenLoads,
}

/// One leg of a bundle takes an edge.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The leg is of this bundle, counted from 0.
    pub bundle: usize,
    /// It takes this edge.
    pub edge: Edge,
    /// That costs so much more than the cheapest edge would.
    pub cost: Cost,
    /// It adds this to the load of the bundle's route.
    pub weight: i64,
}

/// The problem. Bundles and choices are numbered from 0 as they are added.
pub(super) struct Selection {
    /// This is what the loads have to be.
    goal: Goal,
    /// `loads[r]` is the load of route r before any choice.
    loads: Vec<i64>,
    /// `routes[b]` is the route of bundle b.
    routes: Vec<usize>,
    /// `legs[b]` is the number of legs in bundle b.
    legs: Vec<usize>,
    /// Each of these meets some need.
    choices: Vec<Choice>,
    /// For each need that can be met, these are the choices that meet it.
    needs: BTreeMap<usize, Vec<usize>>,
}

/// The best selection that was found.
pub(super) struct Outcome {
    /// No bundle has more of these than it has legs.
    pub chosen: Vec<Choice>,
    /// They meet every need, within the limit on loads.
    pub is_feasible: bool,
    /// They are the best if they are feasible, and otherwise none are.
    pub is_settled: bool,
}

impl Selection {
    pub fn new(goal: Goal, routes: usize) -> Selection {
        Selection {
            goal,
            loads: vec![0; routes],
            routes: Vec::new(),
            legs: Vec::new(),
            choices: Vec::new(),
            needs: BTreeMap::new(),
        }
    }

    /// Adds a bundle that puts this `load` on its route whatever is chosen, and gives its number.
    pub fn add_bundle(&mut self, route: usize, legs: usize, load: i64) -> usize {
        self.loads[route] = self.loads[route].saturating_add(load);
        self.routes.push(route);
        self.legs.push(legs);
        self.legs.len() - 1
    }

    pub fn add_choice(&mut self, choice: Choice, needs: impl Iterator<Item = usize>) {
        let mut is_useful = false;
        for need in needs {
            self.needs.entry(need).or_default().push(self.choices.len());
            is_useful = true;
        }
        self.choices.extend(is_useful.then_some(choice));
    }

    /// Whether some need can be met in more than one way.
    pub fn has_alternatives(&self) -> bool {
        self.needs.values().any(|choices| choices.len() > 1)
    }

    pub fn solve(&self) -> Outcome {
        let mut best = self.greedy();
        let mut is_settled = !self.has_alternatives()
            || self.value(&best).is_some_and(|value| value <= self.lower_bound());
        if !is_settled {
            let (found, bound) = self.search();
            if let Some(found) = found.filter(|found| self.value(found).is_some()) {
                best = found;
            }
            is_settled = self
                .value(&best)
                .map_or(bound == f64::INFINITY, |value| value as f64 <= bound + 0.5);
        }
        let is_feasible = self.value(&best).is_some();
        let chosen = self.choices.iter().zip(best).filter(|(_, is_chosen)| *is_chosen);
        Outcome { chosen: chosen.map(|(&choice, _)| choice).collect(), is_feasible, is_settled }
    }

    /// Meets the needs with the fewest choices first, each by the cheapest free choice that fits.
    fn greedy(&self) -> Vec<bool> {
        let mut needs: Vec<&Vec<usize>> = self.needs.values().collect();
        needs.sort_by_key(|choices| choices.len());
        let mut is_chosen = vec![false; self.choices.len()];
        let mut free_legs = self.legs.clone();
        let mut loads = self.loads.clone();
        for choices in needs {
            if choices.iter().any(|&number| is_chosen[number]) {
                continue;
            }
            let load_with =
                |choice: Choice| loads[self.routes[choice.bundle]].saturating_add(choice.weight);
            let free = choices.iter().filter(|&&number| free_legs[self.choices[number].bundle] > 0);
            let best = free.min_by_key(|&&number| {
                let choice = self.choices[number];
                match self.goal {
                    Goal::LoadsUpTo(limit) => (i64::from(load_with(choice) > limit), choice.cost),
                    Goal::EvenLoads => (load_with(choice), choice.cost),
                }
            });
            if let Some(&number) = best {
                let choice = self.choices[number];
                loads[self.routes[choice.bundle]] = load_with(choice);
                free_legs[choice.bundle] -= 1;
                is_chosen[number] = true;
            }
        }
        is_chosen
    }

    /// What the goal minimises, if these choices are feasible.
    fn value(&self, is_chosen: &[bool]) -> Option<i64> {
        let mut free_legs = self.legs.clone();
        let mut loads = self.loads.clone();
        let mut cost = Cost::ZERO;
        for (choice, _) in self.choices.iter().zip(is_chosen).filter(|(_, is_chosen)| **is_chosen) {
            let load = &mut loads[self.routes[choice.bundle]];
            *load = load.saturating_add(choice.weight);
            free_legs[choice.bundle] = free_legs[choice.bundle].checked_sub(1)?;
            cost += choice.cost;
        }
        let meets_needs =
            self.needs.values().all(|choices| choices.iter().any(|&number| is_chosen[number]));
        let largest = loads.into_iter().max().unwrap_or(0);
        match self.goal {
            Goal::LoadsUpTo(limit) => (meets_needs && largest <= limit).then_some(cost.0),
            Goal::EvenLoads => meets_needs.then_some(largest),
        }
    }

    /// Whether each choice meets only one need, so that no need has to be met twice.
    fn is_partition(&self) -> bool {
        self.needs.values().map(Vec::len).sum::<usize>() == self.choices.len()
    }

    /// No feasible choices have a lower value.
    fn lower_bound(&self) -> i64 {
        let cheapest =
            |choices: &Vec<usize>| choices.iter().map(|&number| self.choices[number].cost.0).min();
        let costs = self.needs.values().filter_map(cheapest);
        match self.goal {
            Goal::LoadsUpTo(_) if self.is_partition() => costs.sum(),
            Goal::LoadsUpTo(_) => costs.max().unwrap_or(0),
            Goal::EvenLoads => self.loads.iter().copied().max().unwrap_or(0),
        }
    }

    /// HiGHS's best choices, and its bound on the value. That is infinite if none are feasible.
    fn search(&self) -> (Option<Vec<bool>>, f64) {
        let settings = Settings::default().threads(1).time_limit(TIME_LIMIT);
        let clock =
            Scoreboard::new(&settings, Unit::WHOLE, |()| unreachable!("it gets no solutions"));
        let mut found = None;
        let mut best_bound = f64::NEG_INFINITY;
        // If time runs out, the bound says so.
        _ = self.model().search(Limits::default(), &clock, |event| match event {
            Event::Solution(values) => {
                found =
                    Some(values[..self.choices.len()].iter().map(|&value| value > 0.5).collect())
            }
            Event::Progress { bound, .. } => best_bound = bound,
        });
        (found, best_bound)
    }

    /// It has a binary for each choice, in order, and then the largest load if that is minimised.
    fn model(&self) -> CompactModel {
        let mut model = CompactModel::default();
        let columns: Vec<Variable> = self
            .choices
            .iter()
            .map(|choice| model.column(String::new(), variable().binary(), choice.cost))
            .collect();
        let is_partition = self.is_partition();
        for choices in self.needs.values() {
            let times: Expression = choices.iter().map(|&number| columns[number]).sum();
            model.row(String::new(), if is_partition { times.eq(1) } else { times.geq(1) });
        }
        let mut taken = vec![Expression::default(); self.legs.len()];
        let mut added = vec![Expression::default(); self.loads.len()];
        // HiGHS fails on rows with loads near 10¹⁰.
        let heaviest = self.choices.iter().map(|choice| choice.weight).max().unwrap_or(0);
        let scale = (heaviest as f64 / 1e5).max(1.0);
        for (choice, &column) in self.choices.iter().zip(&columns) {
            taken[choice.bundle] += column;
            added[self.routes[choice.bundle]] += choice.weight as f64 / scale * column;
        }
        for (taken, &legs) in taken.into_iter().zip(&self.legs) {
            model.row(String::new(), constraint!(taken <= legs as f64));
        }
        let limit = match self.goal {
            Goal::LoadsUpTo(i64::MAX) => return model,
            Goal::LoadsUpTo(limit) => Expression::from(limit as f64),
            Goal::EvenLoads => model.column(String::new(), variable().min(0), Cost(1)).into(),
        };
        for (added, &load) in added.into_iter().zip(&self.loads) {
            model.row(String::new(), added.leq((limit.clone() - load as f64) / scale));
        }
        model
    }
}
