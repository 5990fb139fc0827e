//! Chooses the times of a route. The checker does not rely on this: it reads the times as given.

use super::{DEPOT, Instance, Round, Schedule, Site, Window};
use crate::cost::{Cost, Decimal};

impl Window {
    /// Opens the window later by `least`, and closes it later by `most`.
    #[inline]
    pub fn later(self, least: Cost, most: Cost) -> Window {
        Window { open: self.open + least, close: self.close + most }
    }

    /// The time between two windows, or 0 if they meet.
    #[inline]
    pub fn apart(self, other: Window) -> Cost {
        (self.open - other.close).max(other.open - self.close).max(Cost::ZERO)
    }

    /// The part that lies in `other`, or else the end of `other` that is nearest.
    #[inline]
    pub fn within(self, other: Window) -> Window {
        let clamp = |time: Cost| time.min(other.close).max(other.open);
        Window { open: clamp(self.open), close: clamp(self.close) }
    }
}

impl Instance {
    /// When a service can start if the one before starts within `window`.
    #[inline]
    pub(crate) fn after(&self, from: Site, window: Window, to: Site) -> Window {
        let lead = self.lead(from, to);
        window.later(lead, lead + self.max_wait)
    }

    /// When a service can start if the one after is to start within `window`.
    #[inline]
    pub(crate) fn before(&self, from: Site, to: Site, window: Window) -> Window {
        let lead = self.lead(from, to);
        window.later(-lead - self.max_wait, -lead)
    }

    /// Narrows each visit's start to its wish wherever the hard windows and the earlier visits allow,
    /// and counts the visits where they do not. For type 1 windows no timing misses fewer.
    pub(crate) fn narrow(
        &self,
        route: impl DoubleEndedIterator<Item = Site> + Clone,
        starts: &mut Vec<Window>,
    ) -> usize {
        // Backwards, find the starts from which the rest of the route can keep its hard windows.
        starts.clear();
        let mut next = DEPOT;
        let mut window = self.windows[DEPOT];
        for site in route.clone().rev() {
            window = self.before(site, next, window).within(self.windows[site]);
            next = site;
            starts.push(window);
        }
        starts.reverse();
        // Forwards, keep those that can be reached, and of them the wished ones if there are any.
        let mut last = DEPOT;
        let mut window = self.windows[DEPOT];
        let mut missed = 0;
        for (site, start) in route.zip(starts) {
            window = start.within(self.after(last, window, site));
            match window.apart(self.wishes[site]) {
                Cost::ZERO => window = window.within(self.wishes[site]),
                _ => missed += 1,
            }
            *start = window;
            last = site;
        }
        missed
    }

    /// Chooses when each service starts. The times keep the hard windows if any do.
    pub(crate) fn starts(&self, route: &[Site]) -> Vec<Decimal> {
        let mut starts = Vec::new();
        self.narrow(route.iter().copied(), &mut starts);
        for index in (0..route.len()).rev() {
            if let Some(&next) = starts.get(index + 1) {
                starts[index] =
                    self.before(route[index], route[index + 1], next).within(starts[index]);
            }
            starts[index].close = starts[index].open;
        }
        starts.iter().map(|start| self.unit.express(start.open)).collect()
    }

    /// Visits these customers in this order, at times that keep the windows as well as it can. It
    /// is for [`Instance::check`] to say whether the result is feasible.
    pub fn schedule(&self, routes: &[Vec<impl AsRef<str>>]) -> Schedule {
        let visits = routes.iter().map(|ids| ids.iter().map(|id| id.as_ref().to_owned()).collect());
        self.complete(visits.map(|visits| (visits, None)).collect())
    }

    /// Supplies the times that are not given, and the totals.
    pub(crate) fn complete(&self, routes: Vec<(Vec<String>, Option<Vec<Decimal>>)>) -> Schedule {
        let mut late_or_early = 0;
        let mut distance = Cost::ZERO;
        let routes = routes.into_iter().map(|(visits, starts)| {
            let sites: Vec<Site> =
                visits.iter().map(|id| self.sites.find(id).unwrap_or(DEPOT)).collect();
            let starts = starts.unwrap_or_else(|| self.starts(&sites));
            let is_missed = |&(&site, start): &(&Site, &Decimal)| {
                let Window { open, close } = self.wishes[site];
                !(self.unit.express(open)..=self.unit.express(close)).contains(start)
            };
            late_or_early += sites.iter().zip(&starts).filter(is_missed).count();
            let froms = [DEPOT].iter().chain(&sites);
            distance +=
                froms.zip(sites.iter().chain(&[DEPOT])).map(|(&u, &v)| self.travel(u, v)).sum();
            Round { visits, starts }
        });
        let routes = routes.collect();
        Schedule { routes, late_or_early, distance: self.unit.express(distance) }
    }
}
