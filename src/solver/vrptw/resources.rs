//! What a route uses up. The routing's elements are the customers, counted from 0.

use crate::cost::Cost;
use crate::problem::vrptw::{DEPOT, Instance, Site, Window};
use crate::search::vlsn::Resource;

/// The site of a routing's element.
#[inline]
pub(super) fn site(element: usize) -> Site {
    element + 1
}

/// The distance that a route travels. Distances are symmetric, so heads and tails grow alike.
pub(super) struct Distance<'a>(pub &'a Instance);

impl Resource for Distance<'_> {
    /// The site at the cut, and the distance so far.
    type Label = (Site, Cost);

    fn depot(&self) -> Self::Label {
        (DEPOT, Cost::ZERO)
    }

    #[inline]
    fn append(&self, (at, distance): Self::Label, element: usize) -> Self::Label {
        (site(element), distance + self.0.travel(site(element), at))
    }

    #[inline]
    fn prepend(&self, element: usize, tail: Self::Label) -> Self::Label {
        self.append(tail, element)
    }

    #[inline]
    fn join(&self, head: Self::Label, tail: Self::Label) -> i64 {
        (head.1 + self.0.travel(head.0, tail.0) + tail.1).0
    }
}

/// The least time by which the clock would have to jump, back or ahead, for a route to keep its
/// hard windows and the limit on waiting (after Nagata, Bräysy and Dullaert's time warp).
pub(super) struct TimeWarp<'a>(pub &'a Instance);

/// What matters of the times along a route's head, or along its tail.
#[derive(Clone, Copy)]
pub(super) struct Timed {
    /// This is the head's last site, or the tail's first.
    site: Site,
    /// These starts at the site need no more than the warp so far.
    starts: Window,
    /// This is the time warp so far.
    warp: Cost,
}

impl TimeWarp<'_> {
    /// The label at a site that can be reached for these `starts`, were it not for its window.
    #[inline]
    fn reach(&self, site: Site, starts: Window, warp: Cost) -> Timed {
        let window = self.0.windows[site];
        Timed { site, starts: starts.within(window), warp: warp + starts.apart(window) }
    }
}

impl Resource for TimeWarp<'_> {
    type Label = Timed;

    fn depot(&self) -> Timed {
        Timed { site: DEPOT, starts: self.0.windows[DEPOT], warp: Cost::ZERO }
    }

    #[inline]
    fn append(&self, head: Timed, element: usize) -> Timed {
        self.reach(site(element), self.0.after(head.site, head.starts, site(element)), head.warp)
    }

    #[inline]
    fn prepend(&self, element: usize, tail: Timed) -> Timed {
        self.reach(site(element), self.0.before(site(element), tail.site, tail.starts), tail.warp)
    }

    #[inline]
    fn join(&self, head: Timed, tail: Timed) -> i64 {
        let between = self.0.after(head.site, head.starts, tail.site).apart(tail.starts);
        (head.warp + between + tail.warp).0
    }
}
