//! The four reduction rules of Motta, Ochi and Nogueira, applied until nothing changes.
//!
//! Rules i to iii keep every feasible tour. Rule iv keeps an optimal one.

use super::reduced::{CoverSet, Reduced};
use crate::graph::{Vertex, VertexSet, vertex_set};
use crate::problem::tour::{Instance, Role};
use crate::run::Stopped;
use crate::solver::dominance::drop_dominated;

/// How many vertices there are of each kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Size {
    pub must_visit: usize,
    pub optional: usize,
    pub must_cover: usize,
}

/// The number of vertices that each rule changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reduction {
    pub before: Size,
    pub after: Size,
    /// Rule i forced this many optional vertices, which alone cover something.
    pub forced: usize,
    /// Rule ii dropped this many targets, which a forced vertex covers.
    pub covered: usize,
    /// Rule iii dropped this many targets, which are covered whenever another is.
    pub dominated: usize,
    /// Rule iv dropped this many optional vertices, which cover nothing and are no shortcut.
    pub useless: usize,
    /// It had to spare this many, because they break the triangle inequality.
    pub shortcuts: usize,
}

/// As [`reduce`], with no clock to stop it.
pub(super) fn reduce_fully(instance: &Instance, apply_rules: bool) -> (Reduced<'_>, Reduction) {
    reduce(instance, apply_rules, || Ok(())).expect("nothing stops it")
}

/// The instance that the methods see, and what the rules did. Without `apply_rules` it is only
/// numbered anew.
pub(super) fn reduce(
    instance: &Instance,
    apply_rules: bool,
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<(Reduced<'_>, Reduction), Stopped> {
    let mut state = State::new(instance, &poll)?;
    let mut report = Reduction { before: state.size(), ..Reduction::default() };
    if apply_rules {
        // One pass reaches the fixed point: no rule takes a vertex out of a cover set that stays.
        report.forced = state.force_sole_coverers();
        report.covered = state.drop_covered();
        report.dominated = drop_dominated(&mut state.cover_sets, state.visitable.len(), &poll)?;
        (report.useless, report.shortcuts) = state.drop_useless(&poll)?;
    }
    report.after = state.size();
    let State { visitable, forced, cover_sets, removed, .. } = state;
    Ok((Reduced::new(instance, &visitable, &forced, &cover_sets, removed), report))
}

/// What the rules have left so far, in the instance's numbering.
struct State<'a> {
    instance: &'a Instance,
    /// A tour may visit these vertices.
    visitable: VertexSet,
    /// It must visit these, which are among them.
    forced: VertexSet,
    /// It must visit a vertex of each of these.
    cover_sets: Vec<CoverSet>,
    /// Rule iv has removed these vertices, in this order.
    removed: Vec<Vertex>,
}

impl<'a> State<'a> {
    fn new(
        instance: &'a Instance,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Self, Stopped> {
        let order = instance.ids().len();
        let visitable =
            vertex_set(order, instance.vertices().filter(|&v| instance.role(v) != Role::Cover));
        let forced =
            vertex_set(order, instance.vertices().filter(|&v| instance.role(v) == Role::Visit));
        let empty_set = |target| CoverSet { target, coverers: VertexSet::with_capacity(order) };
        let mut cover_sets: Vec<CoverSet> =
            instance.vertices().filter(|&v| instance.needs_cover(v)).map(empty_set).collect();
        for vertex in visitable.ones() {
            poll()?;
            for set in &mut cover_sets {
                if instance.covers(vertex, set.target) {
                    set.coverers.insert(vertex);
                }
            }
        }
        Ok(State { instance, visitable, forced, cover_sets, removed: Vec::new() })
    }

    fn size(&self) -> Size {
        let must_visit = self.forced.count_ones(..);
        let optional = self.visitable.count_ones(..) - must_visit;
        Size { must_visit, optional, must_cover: self.cover_sets.len() }
    }

    /// Rule i. Returns how many vertices it forced.
    fn force_sole_coverers(&mut self) -> usize {
        let before = self.forced.count_ones(..);
        for set in &self.cover_sets {
            if set.coverers.count_ones(..) == 1 {
                self.forced.union_with(&set.coverers);
            }
        }
        self.forced.count_ones(..) - before
    }

    /// Rule ii. Returns how many sets it dropped.
    fn drop_covered(&mut self) -> usize {
        let before = self.cover_sets.len();
        self.cover_sets.retain(|set| set.coverers.is_disjoint(&self.forced));
        before - self.cover_sets.len()
    }

    /// Rule iv. Returns how many vertices that cover nothing were removed, and how many had to
    /// stay.
    fn drop_useless(
        &mut self,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<(usize, usize), Stopped> {
        let mut useful = self.forced.clone();
        for set in &self.cover_sets {
            useful.union_with(&set.coverers);
        }
        if useful.is_clear() {
            // With nothing to do, a tour still needs one vertex.
            useful.extend(self.visitable.minimum());
        }
        let mut idle: Vec<Vertex> = self.visitable.difference(&useful).collect();
        let before = idle.len();
        let is_metric = self.instance.distances.is_surely_metric();
        // A shortcut to a vertex that has gone since is no reason to stay, so go round again.
        loop {
            let mut spared = Vec::new();
            for &vertex in &idle {
                if !is_metric && self.is_shortcut(vertex, &poll)? {
                    spared.push(vertex);
                } else {
                    self.visitable.remove(vertex);
                    self.removed.push(vertex);
                }
            }
            if spared.len() == idle.len() {
                return Ok((before - idle.len(), idle.len()));
            }
            idle = spared;
        }
    }

    /// Whether going through the vertex is shorter than some direct edge.
    fn is_shortcut(
        &self,
        vertex: Vertex,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<bool, Stopped> {
        let distances = &self.instance.distances;
        let legs: Vec<_> =
            self.visitable.ones().map(|v| (v, distances.between(vertex, v))).collect();
        for (index, &(u, to_u)) in legs.iter().enumerate() {
            poll()?;
            if legs[..index].iter().any(|&(v, to_v)| to_u + to_v < distances.between(u, v)) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
