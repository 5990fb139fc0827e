//! What happens to a blossom: it is shrunk, expanded, and matched anew within itself.

use rustc_hash::FxHashSet;

use super::{Blossom, Dual, Label, Link, Matching, Node};
use crate::graph::Vertex;

impl Matching {
    /// Makes a blossom of the cycle that an edge between two outer blossoms closes.
    pub(super) fn shrink(&mut self, link: Link) {
        let blossom = self.nodes.len();
        let children = self.cycle_closed_by(link);
        let stem = children[0].0;
        let root = self.nodes[stem].root;
        let members: Vec<Blossom> = children.iter().map(|child| child.0).collect();
        let largest = members.iter().map(|&child| &self.nodes[child]).max_by_key(|node| node.size);
        let group = largest.map_or(0, |node| node.group);
        let size = members.iter().map(|&child| self.nodes[child].size).sum();
        for pair in members.windows(2) {
            self.next[self.nodes[pair[0]].span.1] = self.nodes[pair[1]].span.0;
        }
        let span = (self.nodes[stem].span.0, self.nodes[members[members.len() - 1]].span.1);
        self.nodes.push(Node {
            parent: None,
            children,
            base: self.nodes[stem].base,
            span,
            size,
            group,
            dual: Dual::default(),
            label: Label::Outer,
            root,
        });
        self.labelled[root].push(blossom);
        self.outermost[group] = blossom;
        for &child in &members {
            self.regroup(child, self.nodes[child].group, group);
        }
        self.set_rates(blossom, Label::Outer);
        for child in members {
            if self.nodes[child].label != Label::Outer {
                self.scan(child);
            }
            let node = &mut self.nodes[child];
            node.parent = Some(blossom);
            node.label = Label::Free;
            node.dual.set_rate(0, self.now);
        }
    }

    /// That cycle, from the blossom nearest to the root on, each with its link to the next.
    fn cycle_closed_by(&self, (u, v): Link) -> Vec<(Blossom, Link)> {
        // Climb from both ends in turn, claiming blossoms, until one path meets the other.
        let mut paths = [vec![self.top(u)], vec![self.top(v)]];
        let mut claimed: FxHashSet<Blossom> = paths.iter().map(|path| path[0]).collect();
        let mut side = 0;
        let stem = loop {
            let path = &mut paths[side];
            if let Some((_, vertex)) = self.upwards(path[path.len() - 1]) {
                let above = self.top(vertex);
                path.push(above);
                if !claimed.insert(above) {
                    break above;
                }
            }
            side = 1 - side;
        };
        let [down, up] = paths.map(|path| {
            let below_stem = path.into_iter().take_while(|&node| node != stem);
            below_stem.filter_map(|node| Some((node, self.upwards(node)?))).collect::<Vec<_>>()
        });
        let mut cycle = Vec::new();
        let mut last = stem;
        for &(node, (inside, above)) in down.iter().rev() {
            cycle.push((last, (above, inside)));
            last = node;
        }
        cycle.push((last, (u, v)));
        cycle.extend(up);
        debug_assert!(cycle.len() % 2 == 1);
        cycle
    }

    /// Dissolves a blossom, if it is inner and has no dual left. The even path from its entry to its base stays in the tree.
    pub(super) fn expand(&mut self, blossom: Blossom) {
        let Node { label: Label::Inner(entry), root, dual, .. } = self.nodes[blossom] else {
            return;
        };
        if dual.at(self.now) > 0 {
            return;
        }
        let mut child = entry.1;
        while let Some(parent) = self.nodes[child].parent.filter(|&parent| parent != blossom) {
            child = parent;
        }
        let children = std::mem::take(&mut self.nodes[blossom].children);
        self.nodes[blossom].label = Label::Free;
        self.nodes[blossom].dual = Dual::default();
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
            // The even path leads forwards from an odd position, and backwards from an even one.
            let (outer, inner, link) = if at % 2 == 1 {
                (at + 1, (at + 2) % count, children[at + 1].1)
            } else {
                let (from, to) = children[at - 2].1;
                (at - 1, at - 2, (to, from))
            };
            labels[outer] = Label::Outer;
            labels[inner] = Label::Inner(link);
            at = inner;
        }
        for (&(child, _), label) in children.iter().zip(labels) {
            self.label(child, label, root);
        }
    }

    /// Moves a blossom's vertices to another group, and keeps the sums of their duals.
    fn regroup(&mut self, blossom: Blossom, from: usize, to: usize) {
        if from != to {
            let difference = self.potential[from].at(self.now) - self.potential[to].at(self.now);
            for vertex in self.vertices(blossom) {
                self.group_of[vertex] = to;
                self.share[vertex] += difference;
            }
        }
    }

    /// Matches all of a blossom among itself, but for `base`.
    pub(super) fn rebase(&mut self, blossom: Blossom, base: Vertex) {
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
                    self.mate[p] = Some(q);
                    self.mate[q] = Some(p);
                    tasks.extend([(pair[0].0, p), (pair[1].0, q)]);
                }
                child = parent;
            }
        }
    }
}
