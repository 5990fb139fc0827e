//! Minimum-cost perfect matching in a sparse graph, by Edmonds' blossom algorithm.
//!
//! One alternating tree grows at a time, as in a shortest-path search: duals rise and fall with a
//! clock, and a heap holds the times at which edges become tight and blossoms run out of dual.
//! Costs are doubled inside, which keeps all duals whole.

mod blossom;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Vertex;
use crate::cost::Cost;

/// A vertex, or after those, an odd cycle of smaller blossoms.
type Blossom = usize;
/// An edge, in a direction.
type Link = (Vertex, Vertex);

/// Where an outermost blossom stands in the alternating tree.
#[derive(Clone, Copy, PartialEq)]
enum Label {
    /// It is not in the tree.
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
}

/// Something that the clock will bring about.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// This edge from an outer vertex, which has this doubled cost, runs out of slack.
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
    /// This is the clock. It starts at 0 for each tree.
    now: i64,
    /// Each has its time and its number. Equal times are served in order of arrival, which keeps
    /// blossoms shallow. Some are out of date when they come up.
    events: BinaryHeap<Reverse<(i64, usize, Event)>>,
    /// This many events have been scheduled.
    arrivals: usize,
    /// These blossoms have had a label in the present tree.
    labelled: Vec<Blossom>,
}

impl Matching {
    /// A start with all duals at 0, so `mate` may only have edges of cost 0. No two edges may have
    /// the same ends.
    pub fn new(edges: &[(Vertex, Vertex, Cost)], mate: Vec<Option<Vertex>>) -> Matching {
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
            now: 0,
            events: BinaryHeap::new(),
            arrivals: 0,
            labelled: Vec::new(),
        }
    }

    /// Matches an exposed vertex along a cheapest augmenting path, which must exist.
    pub fn match_up(&mut self, root: Vertex) {
        debug_assert!(self.mate[root].is_none());
        self.label(self.top(root), Label::Outer);
        loop {
            let Reverse((time, _, event)) = self.events.pop().expect("a perfect matching exists");
            self.now = time;
            match event {
                Event::Spent(blossom) => self.expand(blossom),
                Event::Tight((u, v), cost)
                    if self.top(u) == self.top(v) || self.slack((u, v), cost) > 0 => {}
                Event::Tight((u, v), _) => {
                    let Node { label, base, .. } = self.nodes[self.top(v)];
                    match (label, self.mate[base]) {
                        (Label::Free, None) => break self.augment((u, v)),
                        (Label::Free, Some(mate)) => {
                            self.label(self.top(v), Label::Inner((u, v)));
                            self.label(self.top(mate), Label::Outer);
                        }
                        (Label::Outer, _) => self.shrink((u, v)),
                        (Label::Inner(_), _) => {}
                    }
                }
            }
        }
        for blossom in std::mem::take(&mut self.labelled) {
            if self.nodes[blossom].label != Label::Free {
                self.set_rates(blossom, Label::Free);
            }
        }
        self.events.clear();
        self.now = 0;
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
    fn label(&mut self, blossom: Blossom, label: Label) {
        self.labelled.push(blossom);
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
        for u in self.vertices(blossom) {
            let rate = self.potential[self.group_of[u]].rate;
            for index in 0..self.adjacent[u].len() {
                let (v, cost) = self.adjacent[u][index];
                let closing = rate + self.potential[self.group_of[v]].rate;
                if self.group_of[u] != self.group_of[v] && closing > 0 {
                    let link = if rate > 0 { (u, v) } else { (v, u) };
                    self.schedule(self.slack(link, cost) / closing, Event::Tight(link, cost));
                }
            }
        }
    }

    /// The edge from a blossom of the tree towards the root.
    fn upwards(&self, blossom: Blossom) -> Option<Link> {
        match self.nodes[blossom] {
            Node { label: Label::Inner((from, to)), .. } => Some((to, from)),
            Node { base, .. } => Some((base, self.mate[base]?)),
        }
    }

    /// Flips the path from the root over this edge to an exposed blossom.
    fn augment(&mut self, mut link: Link) {
        loop {
            let above = self.upwards(self.top(link.0));
            self.rebase(self.top(link.0), link.0);
            self.rebase(self.top(link.1), link.1);
            self.mate[link.0] = Some(link.1);
            self.mate[link.1] = Some(link.0);
            match above.map(|(_, mate)| self.nodes[self.top(mate)].label) {
                Some(Label::Inner(entry)) => link = entry,
                _ => return,
            }
        }
    }
}
