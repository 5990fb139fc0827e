//! Minimum-cost perfect matching in a sparse graph, by Edmonds' blossom algorithm.
//!
//! One alternating tree grows at a time, as in a shortest-path search: duals rise and fall with a
//! clock, and a heap holds the times at which edges become tight and blossoms run out of dual.
//! Costs are doubled inside, which keeps all duals whole.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Vertex;
use crate::cost::Cost;

/// A vertex, or after those, an odd cycle of smaller blossoms.
type Blossom = usize;
/// An edge, in a direction.
type Link = (Vertex, Vertex);

#[derive(Clone, Copy, PartialEq)]
enum Label {
    Free,
    Outer,
    /// With the edge by which the tree enters it.
    Inner(Link),
}

impl Label {
    fn rate(self) -> i64 {
        match self {
            Label::Free => 0,
            Label::Outer => 1,
            Label::Inner(_) => -1,
        }
    }
}

/// A value that changes with the clock.
#[derive(Clone, Copy, Default)]
struct Dual {
    offset: i64,
    rate: i64,
}

impl Dual {
    fn at(self, now: i64) -> i64 {
        self.offset + self.rate * now
    }

    fn set_rate(&mut self, rate: i64, now: i64) {
        *self = Dual { offset: self.at(now) - rate * now, rate };
    }
}

struct Node {
    parent: Option<Blossom>,
    /// The cycle from the base's child on, each with its link to the next. Odd links are matched.
    children: Vec<(Blossom, Link)>,
    base: Vertex,
    /// Its first and last vertex in the list, and how many it has.
    span: (Vertex, Vertex),
    size: usize,
    /// That of its largest child, so that shrinking relabels only the smaller ones' vertices.
    group: usize,
    dual: Dual,
    label: Label,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// An edge from an outer vertex, with its doubled cost.
    Tight(Link, i64),
    Spent(Blossom),
}

pub(super) struct Matching {
    adjacent: Vec<Vec<(Vertex, i64)>>,
    pub mate: Vec<Option<Vertex>>,
    nodes: Vec<Node>,
    group_of: Vec<usize>,
    /// The outermost blossom of each group.
    outermost: Vec<Blossom>,
    /// The duals of all blossoms that hold a vertex add up to its share and its group's potential.
    share: Vec<i64>,
    potential: Vec<Dual>,
    /// Each blossom's vertices follow each other in this list.
    next: Vec<Vertex>,
    now: i64,
    /// Equal times are served in order of arrival, which keeps blossoms shallow.
    events: BinaryHeap<Reverse<(i64, usize, Event)>>,
    arrivals: usize,
    labelled: Vec<Blossom>,
}

impl Matching {
    /// `mate` may start with edges of cost 0. No two edges may have the same ends.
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

    fn top(&self, vertex: Vertex) -> Blossom {
        self.outermost[self.group_of[vertex]]
    }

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
                if self.group_of[u] != self.group_of[v]
                    && rate + self.potential[self.group_of[v]].rate > 0
                {
                    let link = if rate > 0 { (u, v) } else { (v, u) };
                    let closing = rate + self.potential[self.group_of[v]].rate;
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

    /// Makes a blossom of the cycle that an edge between two outer blossoms closes.
    fn shrink(&mut self, (u, v): Link) {
        let blossom = self.nodes.len();
        // Climb from both ends in turn, claiming blossoms, until one path meets the other.
        let mut paths = [vec![self.top(u)], vec![self.top(v)]];
        let mut claimed: rustc_hash::FxHashSet<Blossom> =
            paths.iter().map(|path| path[0]).collect();
        let stem = (0..).find_map(|turn| {
            let path = &mut paths[turn % 2];
            let above = self.top(self.upwards(path[path.len() - 1])?.1);
            path.push(above);
            (!claimed.insert(above)).then_some(above)
        });
        let stem = stem.expect("both ends are in the tree");
        let [down, up] = paths.map(|path| {
            let below_stem = path.into_iter().take_while(|&node| node != stem);
            below_stem.filter_map(|node| Some((node, self.upwards(node)?))).collect::<Vec<_>>()
        });
        let (mut children, mut last) = (Vec::new(), stem);
        for &(node, (inside, above)) in down.iter().rev() {
            children.push((std::mem::replace(&mut last, node), (above, inside)));
        }
        children.push((last, (u, v)));
        children.extend(up);

        let members: Vec<Blossom> = children.iter().map(|child| child.0).collect();
        let largest = members.iter().map(|&child| &self.nodes[child]).max_by_key(|node| node.size);
        let group = largest.map_or(0, |node| node.group);
        let size = members.iter().map(|&child| self.nodes[child].size).sum();
        for pair in members.windows(2) {
            self.next[self.nodes[pair[0]].span.1] = self.nodes[pair[1]].span.0;
        }
        let span = (self.nodes[stem].span.0, self.nodes[members[members.len() - 1]].span.1);
        let (base, dual, label) = (self.nodes[stem].base, Dual::default(), Label::Outer);
        self.nodes.push(Node { parent: None, children, base, span, size, group, dual, label });
        self.labelled.push(blossom);
        self.outermost[group] = blossom;
        members.iter().for_each(|&child| self.regroup(child, self.nodes[child].group, group));
        self.set_rates(blossom, label);
        for child in members {
            if self.nodes[child].label != Label::Outer {
                self.scan(child);
            }
            let node = &mut self.nodes[child];
            (node.parent, node.label) = (Some(blossom), Label::Free);
            node.dual.set_rate(0, self.now);
        }
    }

    /// Dissolves an inner blossom. The even path from its entry to its base stays in the tree.
    fn expand(&mut self, blossom: Blossom) {
        let Label::Inner(entry) = self.nodes[blossom].label else { return };
        let mut child = entry.1;
        while let Some(parent) = self.nodes[child].parent.filter(|&parent| parent != blossom) {
            child = parent;
        }
        let children = std::mem::take(&mut self.nodes[blossom].children);
        (self.nodes[blossom].label, self.nodes[blossom].dual) = (Label::Free, Dual::default());
        for &(child, _) in &children {
            self.nodes[child].parent = None;
            self.outermost[self.nodes[child].group] = child;
            self.potential[self.nodes[child].group] = self.potential[self.nodes[blossom].group];
            self.regroup(child, self.nodes[blossom].group, self.nodes[child].group);
        }

        let count = children.len();
        let mut labels = vec![Label::Free; count];
        let mut at = children.iter().position(|other| other.0 == child).unwrap_or(0);
        labels[at] = Label::Inner(entry);
        while at != 0 {
            let (outer, inner) =
                if at % 2 == 1 { (at + 1, (at + 2) % count) } else { (at - 1, at - 2) };
            let link = if at % 2 == 1 {
                children[outer].1
            } else {
                (children[inner].1.1, children[inner].1.0)
            };
            (labels[outer], labels[inner], at) = (Label::Outer, Label::Inner(link), inner);
        }
        children.iter().zip(labels).for_each(|(child, label)| self.label(child.0, label));
    }

    fn regroup(&mut self, blossom: Blossom, from: usize, to: usize) {
        if from != to {
            let difference = self.potential[from].at(self.now) - self.potential[to].at(self.now);
            for vertex in self.vertices(blossom) {
                self.group_of[vertex] = to;
                self.share[vertex] += difference;
            }
        }
    }

    /// Flips the path from the root over this edge to an exposed blossom.
    fn augment(&mut self, mut link: Link) {
        loop {
            let above = self.upwards(self.top(link.0));
            self.rebase(self.top(link.0), link.0);
            self.rebase(self.top(link.1), link.1);
            (self.mate[link.0], self.mate[link.1]) = (Some(link.1), Some(link.0));
            match above.map(|(_, mate)| self.nodes[self.top(mate)].label) {
                Some(Label::Inner(entry)) => link = entry,
                _ => return,
            }
        }
    }

    /// Matches all of a blossom among itself, but for `base`.
    fn rebase(&mut self, blossom: Blossom, base: Vertex) {
        let mut tasks = vec![(blossom, base)];
        while let Some((blossom, base)) = tasks.pop() {
            let mut child = if self.nodes[blossom].base == base { blossom } else { base };
            while let Some(parent) = self.nodes[child].parent.filter(|_| child != blossom) {
                let Node { children, base: parent_base, .. } = &mut self.nodes[parent];
                let position = children.iter().position(|other| other.0 == child).unwrap_or(0);
                children.rotate_left(position);
                *parent_base = base;
                for pair in children[1..].chunks(2) {
                    let (p, q) = pair[0].1;
                    (self.mate[p], self.mate[q]) = (Some(q), Some(p));
                    tasks.extend([(pair[0].0, p), (pair[1].0, q)]);
                }
                child = parent;
            }
        }
    }
}
