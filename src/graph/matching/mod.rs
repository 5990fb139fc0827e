//! Minimum-cost perfect matching in a sparse graph, by Edmonds' blossom algorithm.
//!
//! An alternating tree grows from each exposed vertex, all at once: duals rise and fall with a clock, and
//! a heap holds the times at which edges become tight and blossoms run out of dual. Two trees that meet
//! are matched and dissolved. One vertex may be a *boundary*, to which any number of others are matched.
//! Costs are doubled inside, which keeps all duals whole.

mod blossom;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Vertex;
use crate::cost::Cost;
use crate::run::Stopped;

/// A vertex, or after those, an odd cycle of smaller blossoms.
type Blossom = usize;
/// An edge, in a direction.
type Link = (Vertex, Vertex);

/// The clock is read after this many events.
const POLL_PERIOD: usize = 1024;

/// Where an outermost blossom stands in its alternating tree.
#[derive(Clone, Copy, PartialEq)]
enum Label {
    /// It is in no tree.
    Free,
    /// Its path from the root has an even length.
    Outer,
    /// That path has an odd length, and enters it by this edge.
    Inner(Link),
}

impl Label {
    /// How fast the blossom's dual changes with the clock.
    fn rate(self) -> i64 {
        match self {
            Label::Free => 0,
            Label::Outer => 1,
            Label::Inner(_) => -1,
        }
    }
}

/// A value that changes with the clock: `offset + rate × now`.
#[derive(Clone, Copy, Default)]
struct Dual {
    offset: i64,
    rate: i64,
}

impl Dual {
    fn at(self, now: i64) -> i64 {
        self.offset + self.rate * now
    }

    /// Changes the rate from now on, and keeps the present value.
    fn set_rate(&mut self, rate: i64, now: i64) {
        *self = Dual { offset: self.at(now) - rate * now, rate };
    }
}

/// A blossom, which may be a single vertex.
struct Node {
    /// It is a child of this one. An outermost blossom has none.
    parent: Option<Blossom>,
    /// This is its cycle from the base's child on, each child with its link to the next. The links
    /// at odd positions are matched.
    children: Vec<(Blossom, Link)>,
    /// This is its only vertex that is not matched within it.
    base: Vertex,
    /// These are its first and its last vertex in the list [`Matching::next`].
    span: (Vertex, Vertex),
    /// It has this many vertices.
    size: usize,
    /// While it is outermost, its vertices are in this group. It is that of its largest child, so
    /// that shrinking relabels only the smaller ones' vertices.
    group: usize,
    /// It is never negative, unless the blossom is a single vertex.
    dual: Dual,
    label: Label,
    /// While it has a label, this is the root of its tree.
    root: Vertex,
}

/// Something that the clock will bring about.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// This edge, which has this doubled cost, runs out of slack.
    Tight(Link, i64),
    /// The dual of this inner blossom falls to 0.
    Spent(Blossom),
}

/// A matching with feasible duals under which all its edges are tight. So once it is perfect, it is
/// a cheapest.
pub(super) struct Matching {
    /// `adjacent[v]` has the edges at vertex v, each as its other end and its doubled cost.
    adjacent: Vec<Vec<(Vertex, i64)>>,
    /// `mate[v]` is the vertex that v is matched to.
    pub mate: Vec<Option<Vertex>>,
    /// `nodes[b]` is blossom b. One that has been expanded stays, with no children and no dual.
    nodes: Vec<Node>,
    /// `group_of[v]` is the group of vertex v. The vertices of an outermost blossom form a group.
    group_of: Vec<usize>,
    /// `outermost[g]` is the blossom of group g.
    outermost: Vec<Blossom>,
    /// The duals of all blossoms that hold vertex v add up to `share[v]` and its group's potential.
    share: Vec<i64>,
    /// `potential[g]` is the part of that sum that all vertices of group g have in common.
    potential: Vec<Dual>,
    /// `next[v]` follows vertex v in a list in which each blossom's vertices are consecutive.
    next: Vec<Vertex>,
    /// It stays free, with a dual of 0.
    boundary: Option<Vertex>,
    /// This is the clock.
    now: i64,
    /// Each has its time and its number. Equal times are served in order of arrival, which keeps
    /// blossoms shallow. Some are out of date when they come up.
    events: BinaryHeap<Reverse<(i64, usize, Event)>>,
    /// This many events have been scheduled.
    arrivals: usize,
    /// `labelled[r]` has the blossoms that have had a label in the tree with the root r.
    labelled: Vec<Vec<Blossom>>,
}

impl Matching {
    /// A start with all duals at 0, so `mate` may only have edges of cost 0. No two edges may have
    /// the same ends.
    pub fn new(
        edges: &[(Vertex, Vertex, Cost)],
        mate: Vec<Option<Vertex>>,
        boundary: Option<Vertex>,
    ) -> Matching {
        let order = mate.len();
        let mut adjacent = vec![Vec::new(); order];
        for &(u, v, cost) in edges {
            adjacent[u].push((v, 2 * cost.0));
            adjacent[v].push((u, 2 * cost.0));
        }
        let leaf = |vertex| Node {
            parent: None,
            children: Vec::new(),
            base: vertex,
            span: (vertex, vertex),
            size: 1,
            group: vertex,
            dual: Dual::default(),
            label: Label::Free,
            root: vertex,
        };
        Matching {
            adjacent,
            mate,
            nodes: (0..order).map(leaf).collect(),
            group_of: (0..order).collect(),
            outermost: (0..order).collect(),
            share: vec![0; order],
            potential: vec![Dual::default(); order],
            next: vec![0; order],
            boundary,
            now: 0,
            events: BinaryHeap::new(),
            arrivals: 0,
            labelled: vec![Vec::new(); order],
        }
    }

    /// Matches all exposed vertices, which must be possible.
    pub fn complete(&mut self, poll: impl Fn() -> Result<(), Stopped>) -> Result<(), Stopped> {
        let mut trees = 0;
        for root in 0..self.mate.len() {
            if self.mate[root].is_none() && Some(root) != self.boundary {
                self.label(root, Label::Outer, root);
                trees += 1;
            }
        }
        let mut served = 0;
        while trees > 0 {
            if served % POLL_PERIOD == 0 {
                poll()?;
            }
            served += 1;
            let Reverse((time, _, event)) = self.events.pop().expect("a perfect matching exists");
            self.now = time;
            match event {
                Event::Spent(blossom) => self.expand(blossom),
                Event::Tight((u, v), cost)
                    if self.top(u) == self.top(v) || self.slack((u, v), cost) > 0 => {}
                Event::Tight(link, _) => trees -= self.cross(link),
            }
        }
        Ok(())
    }

    /// Follows a tight edge, and gives the number of trees that this ends.
    fn cross(&mut self, (u, v): Link) -> usize {
        let is_outer = |vertex| self.nodes[self.top(vertex)].label == Label::Outer;
        let (u, v) = match (is_outer(u), is_outer(v)) {
            (true, _) => (u, v),
            (false, true) => (v, u),
            (false, false) => return 0,
        };
        let own = self.nodes[self.top(u)].root;
        let Node { label, base, root, .. } = self.nodes[self.top(v)];
        let mate =
            self.mate[base].filter(|&mate| ![Some(base), Some(mate)].contains(&self.boundary));
        match (label, mate) {
            (Label::Inner(_), _) => 0,
            (Label::Free, Some(mate)) => {
                self.label(self.top(v), Label::Inner((u, v)), own);
                self.label(self.top(mate), Label::Outer, own);
                0
            }
            (Label::Free, None) => {
                self.augment((u, v));
                self.rematch((v, u));
                self.dissolve(&[own]);
                1
            }
            (Label::Outer, _) if root == own => {
                self.shrink((u, v));
                0
            }
            (Label::Outer, _) => {
                self.augment((u, v));
                self.augment((v, u));
                self.dissolve(&[own, root]);
                2
            }
        }
    }

    /// Takes the labels off the trees with these roots.
    fn dissolve(&mut self, roots: &[Vertex]) {
        let mut freed = Vec::new();
        for &root in roots {
            for blossom in std::mem::take(&mut self.labelled[root]) {
                if self.nodes[blossom].label != Label::Free && self.nodes[blossom].root == root {
                    self.set_rates(blossom, Label::Free);
                    freed.push(blossom);
                }
            }
        }
        for blossom in freed {
            self.scan(blossom);
        }
    }

    /// Each blossom's parent or −1, and its doubled dual.
    pub fn duals(&self) -> [Vec<i128>; 2] {
        let parents = self.nodes.iter().map(|node| node.parent.map_or(-1, |parent| parent as i128));
        [parents.collect(), self.nodes.iter().map(|node| node.dual.at(0).into()).collect()]
    }

    /// The outermost blossom that holds a vertex.
    fn top(&self, vertex: Vertex) -> Blossom {
        self.outermost[self.group_of[vertex]]
    }

    /// An edge's doubled cost less the duals at its ends, which lie in different outermost
    /// blossoms.
    fn slack(&self, (u, v): Link, cost: i64) -> i64 {
        let sum = |vertex: Vertex| {
            self.share[vertex] + self.potential[self.group_of[vertex]].at(self.now)
        };
        cost - sum(u) - sum(v)
    }

    fn vertices(&self, blossom: Blossom) -> Vec<Vertex> {
        let Node { span: (first, _), size, .. } = self.nodes[blossom];
        std::iter::successors(Some(first), |&vertex| Some(self.next[vertex])).take(size).collect()
    }

    fn schedule(&mut self, wait: i64, event: Event) {
        self.arrivals += 1;
        self.events.push(Reverse((self.now + wait, self.arrivals, event)));
    }

    /// Gives an outermost blossom a label, and its dual the rate that goes with that.
    fn set_rates(&mut self, blossom: Blossom, label: Label) {
        let node = &mut self.nodes[blossom];
        node.label = label;
        node.dual.set_rate(label.rate(), self.now);
        self.potential[node.group].set_rate(label.rate(), self.now);
    }

    /// Labels an outermost blossom, and schedules what that leads to.
    fn label(&mut self, blossom: Blossom, label: Label, root: Vertex) {
        self.labelled[root].push(blossom);
        self.nodes[blossom].root = root;
        self.set_rates(blossom, label);
        match label {
            Label::Inner(_) if blossom < self.mate.len() => {}
            Label::Inner(_) => {
                self.schedule(self.nodes[blossom].dual.at(self.now), Event::Spent(blossom))
            }
            Label::Outer | Label::Free => self.scan(blossom),
        }
    }

    /// Schedules the blossom's edges whose slack is falling.
    fn scan(&mut self, blossom: Blossom) {
        let Node { span: (mut u, _), size, .. } = self.nodes[blossom];
        for _ in 0..size {
            let rate = self.potential[self.group_of[u]].rate;
            for index in 0..self.adjacent[u].len() {
                let (v, cost) = self.adjacent[u][index];
                let closing = rate + self.potential[self.group_of[v]].rate;
                if self.group_of[u] != self.group_of[v] && closing > 0 {
                    self.schedule(self.slack((u, v), cost) / closing, Event::Tight((u, v), cost));
                }
            }
            u = self.next[u];
        }
    }

    /// The edge from a blossom of the tree towards the root.
    fn upwards(&self, blossom: Blossom) -> Option<Link> {
        match self.nodes[blossom] {
            Node { label: Label::Inner((from, to)), .. } => Some((to, from)),
            Node { base, .. } => Some((base, self.mate[base]?)),
        }
    }

    /// Flips the path from a root to the start of this edge, and matches that over the edge.
    fn augment(&mut self, mut link: Link) {
        loop {
            let above = self.upwards(self.top(link.0));
            self.rematch(link);
            let Some(Label::Inner(entry)) = above.map(|(_, mate)| self.nodes[self.top(mate)].label)
            else {
                return;
            };
            self.rematch((entry.1, entry.0));
            link = entry;
        }
    }

    /// Matches the start of an edge over it, and the rest of its blossom among itself.
    fn rematch(&mut self, (u, v): Link) {
        self.rebase(self.top(u), u);
        self.mate[u] = Some(v);
    }
}
