//! A path as a spanning tree with a source and a root. The tree shows all ways to change the path.

use rand::Rng;

use crate::graph::{Arc, Edge, Network, Vertex};
use crate::run::Random;

/// A spanning tree of one component, directed towards its root. It stands for the path from its
/// source to its root.
#[derive(Clone)]
pub(super) struct RootedTree {
    pub source: Vertex,
    pub root: Vertex,
    /// `up[v]` is the step from vertex v towards the root. The root has none, nor has a vertex in
    /// another component.
    up: Vec<Option<Arc>>,
    /// These are the steps from the source to the root.
    pub path: Vec<Arc>,
    /// If vertex v is in the tree, its way up joins the path after `anchors[v]` steps of that.
    anchors: Vec<Option<usize>>,
}

/// Edges that leave a path, and edges that come into it.
#[derive(Default)]
pub(super) struct Change {
    pub leaving: Vec<Edge>,
    pub entering: Vec<Edge>,
}

impl RootedTree {
    /// Grows from the root along random edges. The source must be in its component.
    pub fn random(network: &Network, source: Vertex, root: Vertex, random: &mut Random) -> Self {
        let exits =
            |to| network.incident(to).iter().map(|&(edge, from)| network.leaving(edge, from));
        let mut up = vec![None; network.order()];
        let mut border: Vec<Arc> = exits(root).collect();
        while !border.is_empty() {
            let arc = border.swap_remove(random.random_range(0..border.len()));
            if arc.from != root && up[arc.from].is_none() {
                up[arc.from] = Some(arc);
                border.extend(exits(arc.from));
            }
        }
        let mut tree = RootedTree { source, root, up, path: Vec::new(), anchors: Vec::new() };
        tree.refresh();
        tree
    }

    pub fn contains(&self, vertex: Vertex) -> bool {
        self.anchors[vertex].is_some()
    }

    /// The edge from its end with the earlier anchor, and the steps of the path that it would
    /// replace, if it is outside the tree and there are any.
    pub fn bypass(&self, arc: Arc) -> Option<(Arc, std::ops::Range<usize>)> {
        let a = self.anchors[arc.from]?;
        let b = self.anchors[arc.to]?;
        let arc = if a < b { arc } else { arc.reversed() };
        (a != b && self.up[arc.from] != Some(arc)).then_some((arc, a.min(b)..a.max(b)))
    }

    /// Notes what a bypass does to the path, whichever of the bypassed edges leaves the tree.
    pub fn note_bypass(&self, arc: Arc, bypassed: std::ops::Range<usize>, change: &mut Change) {
        change.leaving.extend(self.path[bypassed].iter().map(|step| step.edge));
        let detour = self.branch(arc.from).chain([arc]).chain(self.branch(arc.to));
        change.entering.extend(detour.map(|step| step.edge));
    }

    /// Notes how the path changes if its source, or else its root, moves to `vertex`.
    pub fn note_move(&self, vertex: Vertex, is_source: bool, change: &mut Change) {
        let (before, after) =
            self.path.split_at(self.anchors[vertex].expect("the vertex is in the tree"));
        change.leaving.extend(if is_source { before } else { after }.iter().map(|step| step.edge));
        change.entering.extend(self.branch(vertex).map(|step| step.edge));
    }

    /// Puts a bypass into the tree in the place of one of the path's steps that it bypasses.
    pub fn replace(&mut self, step: usize, bypass: Arc) {
        self.up[self.path[step].from] = None;
        self.hang(bypass.from, Some(bypass));
        self.refresh();
    }

    pub fn move_source(&mut self, source: Vertex) {
        self.source = source;
        self.refresh();
    }

    pub fn move_root(&mut self, root: Vertex) {
        self.hang(root, None);
        self.root = root;
        self.refresh();
    }

    /// The way up from a vertex to the path.
    fn branch(&self, vertex: Vertex) -> impl Iterator<Item = Arc> {
        let anchor = self.anchors[vertex]
            .and_then(|steps| self.path.get(steps))
            .map_or(self.root, |step| step.from);
        self.ascent(vertex).take_while(move |step| step.from != anchor)
    }

    /// The way up from a vertex to the root.
    fn ascent(&self, vertex: Vertex) -> impl Iterator<Item = Arc> {
        std::iter::successors(self.up[vertex], |step| self.up[step.to])
    }

    /// Gives a vertex a new step up, and turns its old way up round.
    fn hang(&mut self, vertex: Vertex, step: Option<Arc>) {
        let mut old = std::mem::replace(&mut self.up[vertex], step);
        while let Some(step) = old {
            old = self.up[step.to].replace(step.reversed());
        }
    }

    /// Derives `path` and `anchors` from the tree.
    fn refresh(&mut self) {
        self.path = self.ascent(self.source).collect();
        let mut anchors = vec![None; self.up.len()];
        let on_path = self.path.iter().map(|step| step.from).chain([self.root]);
        for (steps, vertex) in on_path.enumerate() {
            anchors[vertex] = Some(steps);
        }
        for vertex in 0..anchors.len() {
            let unknown =
                self.ascent(vertex).take_while(|step| anchors[step.from].is_none()).count();
            let anchor = self.ascent(vertex).take(unknown).last().and_then(|top| anchors[top.to]);
            for step in self.ascent(vertex).take(unknown) {
                anchors[step.from] = anchor;
            }
        }
        self.anchors = anchors;
    }
}
