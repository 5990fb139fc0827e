//! Makes steps of legs, by choosing each one's edge and whether it serves.
//!
//! A leg takes the cheapest edge between its ends, unless it is needed for a task or a target that
//! a dearer parallel edge meets. Which legs those are is a small [`Selection`].

use std::collections::BTreeMap;

use super::selection::{Choice, Goal, Selection};
use super::{Problem, Reader, Walks};
use crate::cost::Cost;
use crate::error::{Error, Result, quoted};
use crate::format::solution::{Leg, Submitted};
use crate::graph::{Arc, Edge, EdgeSet, Vertex, vertex_set};
use crate::problem::Routes;
use crate::problem::rnc::Goal as Objective;

/// What the routes have to do with the required edges.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Duty {
    /// Each is served by exactly one step.
    Serve,
    /// Each target is covered by walking, whatever the steps say of their service.
    Cover,
}

/// The legs of one route that could take each other's place.
struct Bundle {
    /// They belong to this route, counted from 0.
    route: usize,
    /// These are their positions in it.
    positions: Vec<usize>,
    /// Each may take any of these arcs, of which the first is a cheapest.
    arcs: Vec<Arc>,
    /// This is what they say of their service.
    service: Option<bool>,
}

/// Gives the targets that walking or serving an arc meets.
type Covers<'a> = Box<dyn FnMut(Arc) -> Vec<usize> + 'a>;

impl Reader<'_> {
    pub(super) fn choose_edges(
        &self,
        mut walks: Submitted<Walks>,
        duty: Duty,
    ) -> Result<Submitted<Routes>> {
        let mut routes = std::mem::take(&mut walks.solution);
        let says_service = routes.iter().flatten().any(|leg| leg.service.is_some());
        for leg in routes.iter_mut().flatten() {
            leg.from = self.names.respell(&leg.from);
            leg.to = self.names.respell(&leg.to);
            leg.service = leg.service.or(says_service.then_some(false));
        }
        let is_open =
            |leg: &Leg| leg.edge.is_none() || (duty == Duty::Serve && leg.service.is_none());
        if routes.iter().flatten().any(is_open) {
            walks.warnings.extend(self.parallel_edges(&routes));
            walks.warnings.extend(self.open_end(&routes));
            self.complete(&mut routes, duty, &mut walks.warnings)?;
        }
        let steps = routes.into_iter().map(|legs| legs.into_iter().map(Leg::into_step).collect());
        Ok(walks.with(Routes::new(steps)))
    }

    /// Gives each leg whose ends have an edge that edge, and its service.
    fn complete(&self, routes: &mut Walks, duty: Duty, warnings: &mut Vec<String>) -> Result<()> {
        let mut bundles = self.bundles(routes);
        let selection = self.selection(&bundles, routes.len(), duty);
        if duty == Duty::Serve
            && bundles.iter().all(|bundle| bundle.service.is_none())
            && selection.has_alternatives()
        {
            warnings.push(
                "the file does not say which steps serve, so each task goes to a route that walks it, \
                 within the capacity if that can be done; to say so, give each step its `service`".to_owned(),
            );
        }
        let outcome = selection.solve();
        if !outcome.is_settled && !outcome.is_feasible {
            let cause = "the search for a way to share out the edges among the steps gave up";
            return Err(Error::input(cause, "give each step its `edge` and its `service`"));
        } else if !outcome.is_settled {
            warnings.push("a cheaper way to share out the parallel edges may exist; give each step its `edge`".to_owned());
        }

        for bundle in &mut bundles {
            bundle.positions.reverse();
        }
        for choice in outcome.chosen {
            let bundle = &mut bundles[choice.bundle];
            let leg = &mut routes[bundle.route][bundle.positions.pop().expect("a leg is free")];
            leg.edge.get_or_insert(self.streets.number(choice.edge));
            leg.service = Some(true);
        }
        for bundle in bundles {
            // A leg that says it serves, with no task left for it, serves one a second time.
            let is_task = |arc: &&Arc| {
                bundle.service == Some(true)
                    && duty == Duty::Serve
                    && self.streets.required[arc.edge]
            };
            let edge = bundle.arcs.iter().find(is_task).unwrap_or(&bundle.arcs[0]).edge;
            for position in bundle.positions {
                routes[bundle.route][position].edge.get_or_insert(self.streets.number(edge));
            }
        }
        if duty == Duty::Cover {
            self.mark_first_covers(routes);
        }
        Ok(())
    }

    /// A leg whose ends have no edge, or not the one that it names, is in no bundle.
    fn bundles(&self, routes: &Walks) -> Vec<Bundle> {
        let mut bundles: BTreeMap<_, Bundle> = BTreeMap::new();
        for (route, legs) in routes.iter().enumerate() {
            for (position, leg) in legs.iter().enumerate() {
                let between = self.edges(&leg.from, &leg.to);
                let named = leg.edge.map(|number| self.streets.edge(number));
                let edges = match &named {
                    None => between,
                    Some(Some(edge)) if between.binary_search(edge).is_ok() => {
                        std::slice::from_ref(edge)
                    }
                    Some(_) => &[],
                };
                let (Some(&first), Some(from)) = (edges.first(), self.names.vertex(&leg.from))
                else {
                    continue;
                };
                let side = Some(from).filter(|_| self.has_directions());
                let key = (route, first, edges.len(), leg.service, side);
                let bundle = bundles.entry(key).or_insert_with(|| Bundle {
                    route,
                    positions: Vec::new(),
                    arcs: self.candidates(edges, from),
                    service: leg.service,
                });
                bundle.positions.push(position);
            }
        }
        bundles.into_values().collect()
    }

    /// The arcs of these edges from a vertex, the cheapest first. Closed ones count only if all are.
    fn candidates(&self, edges: &[Edge], from: Vertex) -> Vec<Arc> {
        let network = &self.streets.network;
        let mut arcs = Vec::from_iter(edges.iter().map(|&edge| network.leaving(edge, from)));
        if self.has_directions() && arcs[0].to == from {
            arcs.extend(edges.iter().map(|&edge| network.arc(edge).reversed()));
        }
        if arcs.iter().any(|&arc| self.streets.cost(arc).is_some()) {
            arcs.retain(|&arc| self.streets.cost(arc).is_some());
        }
        arcs.sort_by_key(|&arc| self.cost(arc));
        arcs
    }

    fn cost(&self, arc: Arc) -> Cost {
        self.streets.cost(arc).unwrap_or(self.streets.network.cost(arc.edge))
    }

    /// Whether it can matter in which direction an edge is taken.
    fn has_directions(&self) -> bool {
        !self.streets.rules.is_symmetric()
            || !self.operation.two_sided.is_clear()
            || matches!(self.problem, Problem::Postman(instance) if !instance.two_sided.is_clear())
    }

    /// What is left to choose, for so many routes.
    fn selection(&self, bundles: &[Bundle], routes: usize, duty: Duty) -> Selection {
        let (mut covers, mut unmet) = self.covers();
        let is_fixed = |bundle: &Bundle| duty == Duty::Cover && bundle.arcs.len() == 1;
        for bundle in bundles.iter().filter(|bundle| is_fixed(bundle)) {
            for target in covers(bundle.arcs[0]) {
                unmet.remove(target);
            }
        }
        let mut selection = Selection::new(self.goal(duty), routes);
        for bundle in bundles {
            let cheapest = self.cost(bundle.arcs[0]);
            let length = cheapest.0.saturating_mul(bundle.positions.len() as i64);
            let load = if duty == Duty::Cover { length } else { 0 };
            let number = selection.add_bundle(bundle.route, bundle.positions.len(), load);
            if is_fixed(bundle) || (duty == Duty::Serve && bundle.service == Some(false)) {
                continue;
            }
            for &arc @ Arc { edge, .. } in &bundle.arcs {
                let extra = self.cost(arc) - cheapest;
                let (cost, weight) = match (self.problem, duty) {
                    (Problem::Fleet(instance), _) => (extra, instance.demands.amounts[edge].0),
                    (Problem::Covering(_), Duty::Cover) => (Cost::ZERO, extra.0),
                    _ => (extra, 0),
                };
                let needs = covers(arc).into_iter().filter(|&target| unmet[target]);
                selection.add_choice(Choice { bundle: number, edge, cost, weight }, needs);
            }
        }
        selection
    }

    fn goal(&self, duty: Duty) -> Goal {
        match (self.problem, duty) {
            (Problem::Fleet(instance), _) if self.operation.sites.is_empty() => {
                Goal::LoadsUpTo(instance.demands.capacity.0)
            }
            (Problem::Covering(instance), Duty::Cover) => match instance.goal {
                Objective::FewestVehicles { max_length } => {
                    Goal::LoadsUpTo(self.streets.unit.floor(max_length).0)
                }
                Objective::ShortestRoutes { .. } => Goal::EvenLoads,
            },
            _ => Goal::LoadsUpTo(i64::MAX),
        }
    }

    /// What each edge covers, and all that has to be covered.
    fn covers(&self) -> (Covers<'_>, EdgeSet) {
        if let Problem::Postman(instance) = self.problem {
            let mut coverage = instance.coverage();
            return (Box::new(move |arc| coverage.sides(arc)), instance.sides());
        }
        let required = &self.streets.required;
        // The side that is driven backwards has a number beyond those of the edges.
        let two_sided = &self.operation.two_sided;
        let side = move |arc: Arc| {
            arc.edge + required.len() * usize::from(arc.is_back && two_sided.contains(arc.edge))
        };
        let sides = required.ones().chain(two_sided.ones().map(|edge| required.len() + edge));
        let sides = vertex_set(2 * required.len(), sides);
        (Box::new(move |arc| Vec::from_iter(required[arc.edge].then(|| side(arc)))), sides)
    }

    /// Marks as serving each leg that covers something for the first time.
    fn mark_first_covers(&self, routes: &mut Walks) {
        let network = &self.streets.network;
        let (mut covers, mut unmet) = self.covers();
        for leg in routes.iter_mut().flatten() {
            let mut is_first = false;
            let edge = leg.edge.and_then(|number| self.streets.edge(number));
            let arc =
                edge.zip(self.names.vertex(&leg.from)).map(|(e, from)| network.leaving(e, from));
            for target in arc.map_or(Vec::new(), &mut covers) {
                is_first |= crate::graph::take(&mut unmet, target);
            }
            leg.service = Some(is_first);
        }
    }

    /// The warning, if it matters to the cost which edge a leg takes.
    fn parallel_edges(&self, routes: &Walks) -> Option<String> {
        let network = &self.streets.network;
        let is_doubtful = |leg: &&Leg| {
            let edges = self.edges(&leg.from, &leg.to);
            leg.edge.is_none()
                && leg.service != Some(true)
                && edges.iter().any(|&edge| network.cost(edge) != network.cost(edges[0]))
        };
        let leg = routes.iter().flatten().find(is_doubtful)?;
        Some(format!(
            "steps such as {} to {} could take any of several edges, which are shared out at the least \
             cost; to say which, give each step its `edge`",
            quoted(&leg.from),
            quoted(&leg.to)
        ))
    }

    /// The warning, if a postman's walk lacks only its last step. That step is not supplied, since
    /// the walk would then be another.
    fn open_end(&self, routes: &Walks) -> Option<String> {
        let (Problem::Postman(instance), [walk]) = (self.problem, &routes[..]) else { return None };
        let start = &walk.first()?.from;
        let end = &walk.last()?.to;
        (!instance.is_open && start != end && !self.edges(end, start).is_empty()).then(|| {
            format!(
                "the walk stops one step from its start; if it goes back, list {} again at its end",
                quoted(start)
            )
        })
    }
}
