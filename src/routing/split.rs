//! Cuts a giant tour into the best routes that keep its order and its modes (Beasley 1983).
//!
//! A route from the i-th service to the j-th costs a part that depends on i plus one that depends on
//! j. So the best i for each j is a minimum over a sliding window, and takes constant time (Vidal 2016).

use std::collections::VecDeque;

use super::distances::Distances;
use super::{Service, ServiceLists, next_fit};
use crate::cost::{Cost, Load};

/// For the first so many services: their least deadheading, and the position at which the last of
/// their routes starts. It is `None` if they cannot be served.
type Label = Option<(Cost, usize)>;

/// The label of no services at all.
const START: Label = Some((Cost::ZERO, 0));

/// A split for a limited fleet is given up if it would take more labels than this.
const MOST_LABELS: usize = 10_000_000;

/// The cheapest split into at most `most_routes` that keeps the capacity, if there is one. It knows only
/// the first terminal, and neither lengths nor unloading.
pub(crate) fn split(
    distances: &impl Distances,
    tour: &[Service],
    most_routes: usize,
) -> Option<Vec<Vec<Service>>> {
    let splitter = Splitter::new(distances, tour);
    let unlimited = splitter.labels(None);
    if let Some(routes) = splitter.routes(std::iter::repeat_n(&unlimited, most_routes)) {
        return Some(routes);
    }
    if most_routes * tour.len() > MOST_LABELS {
        return None;
    }
    // Layer k has the labels for at most k routes.
    let mut layers = vec![vec![None; tour.len() + 1]];
    layers[0][0] = START;
    for routes in 0..most_routes {
        layers.push(splitter.labels(Some(&layers[routes])));
    }
    splitter.routes(layers.iter().rev())
}

/// Routes along a giant tour, under all limits of the data: the best if [`split`] knows those, and
/// otherwise by next fit.
pub(crate) fn routes_along(distances: &impl Distances, tour: &[Service]) -> Option<ServiceLists> {
    let data = distances.data();
    let routes = if data.longest.is_some() || data.graph.has_sites() || data.terminals.len() > 1 {
        next_fit(distances, tour.iter().map(|service| service.task))?
    } else {
        split(distances, tour, data.most_routes)?
    };
    if data.graph.has_terminals() {
        return Some(routes.iter().map(|route| distances.best_modes(route)).collect());
    }
    Some(routes)
}

/// The split into the fewest routes of at most this length, if there is one.
pub(crate) fn split_by_length(
    distances: &impl Distances,
    tour: &[Service],
    length: Cost,
) -> Option<ServiceLists> {
    Some(cut_at(tour, &Splitter::new(distances, tour).greedy_ends(length)?))
}

/// The split into at most so many routes whose longest is shortest.
pub(crate) fn split_evenly(
    distances: &impl Distances,
    tour: &[Service],
    vehicles: usize,
) -> ServiceLists {
    let splitter = Splitter::new(distances, tour);
    let mut best = vec![tour.len()];
    let (mut too_short, mut enough) = (Cost(-1), splitter.length(0, tour.len() - 1));
    while too_short + Cost(1) < enough {
        let middle = too_short + Cost((enough - too_short).0 / 2);
        match splitter.greedy_ends(middle).filter(|ends| ends.len() <= vehicles) {
            Some(ends) => (best, enough) = (ends, middle),
            None => too_short = middle,
        }
    }
    cut_at(tour, &best)
}

fn cut_at(tour: &[Service], ends: &[usize]) -> ServiceLists {
    let starts = [0].iter().chain(ends);
    starts.zip(ends).map(|(&start, &end)| tour[start..end].to_vec()).collect()
}

/// A giant tour, with the sums from which any route along it is priced.
struct Splitter<'a> {
    tour: &'a [Service],
    capacity: Load,
    /// `loads[i]` is the demand of the first i services.
    loads: Vec<Load>,
    /// A route from service i to service j deadheads for `openings[i] + closings[j]`.
    openings: Vec<Cost>,
    closings: Vec<Cost>,
    /// `services[i]` is the cost of the first i services.
    services: Vec<Cost>,
}

impl<'a> Splitter<'a> {
    fn new(distances: &impl Distances, tour: &'a [Service]) -> Self {
        let data = distances.data();
        let mut splitter = Splitter {
            tour,
            capacity: data.capacity,
            loads: vec![Load::ZERO],
            openings: Vec::new(),
            closings: Vec::new(),
            services: vec![Cost::ZERO],
        };
        let mut so_far = Cost::ZERO;
        for (index, &service) in tour.iter().enumerate() {
            if index > 0 {
                so_far += distances.link(Some(tour[index - 1]), Some(service));
            }
            splitter.loads.push(splitter.loads[index] + data.demands[service.task]);
            splitter.services.push(splitter.services[index] + data.mode(service).cost);
            splitter.openings.push(distances.link(None, Some(service)) - so_far);
            splitter.closings.push(so_far + distances.link(Some(service), None));
        }
        splitter
    }

    /// The cost of the route from one service to another, with both.
    fn length(&self, first: usize, last: usize) -> Cost {
        self.openings[first] + self.closings[last] + self.services[last + 1] - self.services[first]
    }

    /// Where routes end if each goes on while it keeps this length. That gives the fewest, as no route
    /// gets shorter by more services.
    fn greedy_ends(&self, length: Cost) -> Option<Vec<usize>> {
        let mut ends = Vec::new();
        let mut first = 0;
        while first < self.tour.len() {
            first = 1
                + (first..self.tour.len())
                    .take_while(|&last| self.length(first, last) <= length)
                    .last()?;
            ends.push(first);
        }
        Some(ends)
    }

    /// A label for each number of services. It has one route more than those of `fewer` or, without
    /// them, any number of routes.
    fn labels(&self, fewer: Option<&Vec<Label>>) -> Vec<Label> {
        let mut labels = vec![START];
        // These are the starts that can still be the best, the cheapest and earliest first.
        let mut window = VecDeque::<(Cost, usize)>::new();
        for last in 0..self.tour.len() {
            if let Some((cost, _)) = fewer.unwrap_or(&labels)[last] {
                let opening = cost + self.openings[last];
                window.truncate(window.partition_point(|known| known.0 <= opening));
                window.push_back((opening, last));
            }
            let is_heavy = |first: usize| self.loads[last + 1] - self.loads[first] > self.capacity;
            while window.front().is_some_and(|front| is_heavy(front.1)) {
                window.pop_front();
            }
            labels.push(window.front().map(|&(cost, first)| (cost + self.closings[last], first)));
        }
        labels
    }

    /// Reads the routes from the last to the first, each from the next of these layers.
    fn routes<'l>(
        &self,
        mut layers: impl Iterator<Item = &'l Vec<Label>>,
    ) -> Option<Vec<Vec<Service>>> {
        let mut routes = Vec::new();
        let mut end = self.tour.len();
        while end > 0 {
            let (_, first) = layers.next()?[end]?;
            routes.push(self.tour[first..end].to_vec());
            end = first;
        }
        routes.reverse();
        Some(routes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::routing::tests::with_tiny_problem;

    #[test]
    fn the_split_is_the_best_of_all_ways_to_cut_the_tour() {
        for seed in 0..600 {
            with_tiny_problem(seed, 10, |matrix, _| {
                let data = matrix.data;
                let tour =
                    Vec::from_iter(data.tasks().map(|task| Service { task, mode: task % 2 }));
                let cut = |joins: usize| {
                    let routes = tour.chunk_by(|before, _| joins >> before.task & 1 == 1);
                    Vec::from_iter(routes.map(<[_]>::to_vec))
                };
                let cost_if_feasible = |routes: Vec<Vec<Service>>| {
                    let fits = routes.len() <= data.most_routes
                        && routes.iter().all(|route| data.load(route) <= data.capacity);
                    fits.then(|| matrix.total_cost(&routes))
                };
                let best = (0..1 << tour.len()).map(cut).filter_map(cost_if_feasible).min();
                let found = split(matrix, &tour, data.most_routes);
                assert_eq!(
                    found.map(|routes| cost_if_feasible(routes).unwrap()),
                    best,
                    "seed {seed}"
                );
            });
        }
    }
}
