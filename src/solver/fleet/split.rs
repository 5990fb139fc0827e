//! Cuts a giant tour into the best routes that keep its order and directions.
//!
//! A route from task i to task j costs a part that depends on i plus one that depends on j, so the
//! best i is a minimum over a sliding window (Vidal 2016).

use std::collections::VecDeque;

use super::atlas::Atlas;
use super::tasks::Service;
use crate::cost::{Cost, Load};

/// The least cost of the first so many tasks, and where the last route starts.
type Label = Option<(Cost, usize)>;

/// `None` if no split into `most_routes` keeps the capacity.
pub(super) fn split(
    atlas: &Atlas,
    tour: &[Service],
    most_routes: usize,
) -> Option<Vec<Vec<Service>>> {
    let mut sums = vec![(Cost::ZERO, Load::ZERO)];
    for (index, &service) in tour.iter().enumerate() {
        let (cost, load) = sums[index];
        let link = atlas.link(index.checked_sub(1).map(|before| tour[before]), Some(service));
        sums.push((cost + link, load + atlas.fleet.demands[service.task]));
    }
    // With `fewer`, each label has one route more than those; without, any number.
    let extend = |fewer: Option<&Vec<Label>>| {
        let (mut labels, mut window) =
            (vec![Some((Cost::ZERO, 0))], VecDeque::<(Cost, usize)>::new());
        for (last, &service) in tour.iter().enumerate() {
            if let Some((cost, _)) = fewer.unwrap_or(&labels)[last] {
                let opening = cost + atlas.link(None, Some(service)) - sums[last + 1].0;
                window.truncate(window.partition_point(|known| known.0 <= opening));
                window.push_back((opening, last));
            }
            let is_heavy = |first: usize| sums[last + 1].1 - sums[first].1 > atlas.fleet.capacity;
            while window.front().is_some_and(|front| is_heavy(front.1)) {
                window.pop_front();
            }
            let closing = sums[last + 1].0 + atlas.link(Some(service), None);
            labels.push(window.front().map(|&(opening, first)| (opening + closing, first)));
        }
        labels
    };
    let read = |layers: &mut dyn Iterator<Item = &Vec<Label>>| {
        let (mut routes, mut end) = (Vec::new(), tour.len());
        while end > 0 {
            let first = layers.next()?[end]?.1;
            routes.push(tour[first..end].to_vec());
            end = first;
        }
        routes.reverse();
        Some(routes)
    };
    let free = extend(None);
    read(&mut std::iter::repeat_n(&free, most_routes)).or_else(|| {
        let none = (0..=tour.len()).map(|count| (count == 0).then_some((Cost::ZERO, 0))).collect();
        let layers = std::iter::successors(Some(none), |fewer| Some(extend(Some(fewer))));
        read(&mut layers.take(most_routes + 1).collect::<Vec<_>>().iter().rev())
    })
}
