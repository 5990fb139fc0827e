//! Carries routes over to the edges that today's readers make of a file.
//!
//! Release 0.1 cut geodata into edges differently: it kept streets that are now dropped, and did not
//! cut a street at a depot, a barrier or a square. So its edge numbers may name other edges, one of
//! its steps may span several edges, and a junction that it names may be a mere bend. It also took a
//! street that a file lists twice for two.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Reader, Walks};
use crate::cost::Cost;
use crate::error::quoted;
use crate::format::solution::{Leg, NO_EDGE, Submitted};
use crate::graph::{Arc, Vertex};
use crate::problem::map::parse_position;

/// The arcs along a street, from one junction to the next.
type Path = Vec<Arc>;

/// For the ids at the ends of a leg, the lesser first, the numbers that legs between them have.
type Numbers<'a> = BTreeMap<[&'a str; 2], BTreeSet<usize>>;

impl Reader<'_> {
    /// In geodata, finds the edges of all legs by their ends, if that mends a leg that fits no edge.
    pub(super) fn rematch(&self, walks: &mut Submitted<Walks>) {
        let misfits = |walks: &Walks| walks.iter().flatten().filter(|leg| !self.fits(leg)).count();
        if !self.streets.map.is_drawn || misfits(&walks.solution) == 0 {
            return;
        }
        let joined: Walks = walks.solution.iter().map(|legs| self.join_at_bends(legs)).collect();
        let mut numbers = Numbers::new();
        for leg in joined.iter().flatten() {
            numbers.entry(ends(leg)).or_default().extend(leg.edge);
        }
        let rematched = joined.iter().map(|legs| {
            legs.iter().flat_map(|leg| self.rematch_leg(leg, &numbers[&ends(leg)])).collect()
        });
        let rematched: Walks = rematched.collect();
        if misfits(&rematched) < misfits(&walks.solution) {
            walks.solution = rematched;
            walks.warnings.push(
                "the steps do not fit the edges as they are numbered now, so each takes the street \
                 between its ends; to store the new numbers, solve with --initial and -o"
                    .to_owned(),
            );
        }
    }

    /// Where two numbers name one edge, lets only the steps with the first of them serve it.
    pub(super) fn serve_twins_once(&self, walks: &mut Walks) {
        let mut serving_number = FxHashMap::default();
        for leg in walks.iter_mut().flatten().filter(|leg| leg.service == Some(true)) {
            if let Some(number) = leg.edge
                && let Some(edge) = self.streets.edge(number)
            {
                leg.service = Some(*serving_number.entry(edge).or_insert(number) == number);
            }
        }
    }

    /// The warning, if a stop that was given as a position is not where the routes of 0.1 have it.
    pub(super) fn moved_stop(&self, walks: &Walks) -> Option<String> {
        let (first, last) = walks.iter().find_map(|legs| legs.first().zip(legs.last()))?;
        let is_missed = |&&(_, vertex): &&(String, Vertex)| {
            [&first.from, &last.to].iter().all(|id| self.names.vertex(id) != Some(vertex))
        };
        let (stop, _) = self.streets.map.stops.iter().find(is_missed)?;
        parse_position(stop).is_some().then(|| {
            format!(
                "release 0.1 moved {} to the nearest drawn point, and it now stays on the nearest \
                 street; to check these routes as they were planned, give the id {} instead",
                quoted(stop),
                quoted(&first.from)
            )
        })
    }

    fn fits(&self, leg: &Leg) -> bool {
        let between = self.edges(&leg.from, &leg.to);
        match leg.edge {
            Some(number) => self.streets.edge(number).is_some_and(|edge| between.contains(&edge)),
            None => !between.is_empty(),
        }
    }

    /// Joins the legs that go straight through an id that is no vertex.
    fn join_at_bends(&self, legs: &[Leg]) -> Vec<Leg> {
        let goes_through = |before: &Leg, after: &Leg| {
            before.to == after.from && !self.names.knows(&before.to) && ends(before) != ends(after)
        };
        let mut legs = legs.to_vec();
        if let [first, .., last] = &legs[..]
            && goes_through(last, first)
            && let Some(junction) = legs.iter().position(|leg| self.names.knows(&leg.from))
        {
            legs.rotate_left(junction);
        }
        let join = |run: &[Leg]| Leg {
            edge: run.iter().filter_map(|leg| leg.edge).min(),
            service: run.iter().filter_map(|leg| leg.service).max(),
            ..Leg::new(&run[0].from, &run[run.len() - 1].to)
        };
        legs.chunk_by(goes_through).map(join).collect()
    }

    /// The legs along the street between this leg's ends, where the routes use these `numbers`.
    /// Parallel streets have kept their order.
    fn rematch_leg(&self, leg: &Leg, numbers: &BTreeSet<usize>) -> Vec<Leg> {
        let paths = self.streets_between(&leg.from, &leg.to);
        let rank = leg.edge.map(|number| numbers.range(..number).count());
        let is_surplus = rank.is_some_and(|rank| rank >= paths.len());
        // Unless it was a twin, a street that has no counterpart is closed now.
        if paths.is_empty() || (is_surplus && !self.streets.map.has_twins) {
            return vec![Leg { edge: Some(NO_EDGE), ..leg.clone() }];
        }
        let path = match rank {
            Some(rank) if numbers.len() >= paths.len() => &paths[rank.min(paths.len() - 1)],
            _ if paths.len() > 1 && paths.iter().all(|path| path.len() == 1) => {
                return vec![Leg { edge: None, ..leg.clone() }];
            }
            _ => self.likeliest(&paths, leg),
        };
        let along = |arc: &Arc| Leg {
            edge: Some(self.streets.number(arc.edge)),
            service: if is_surplus { Some(false) } else { leg.service },
            ..Leg::new(&self.streets.ids[arc.from], &self.streets.ids[arc.to])
        };
        path.iter().map(along).collect()
    }

    /// The cheapest of some paths, or the cheapest required one for a leg that serves.
    fn likeliest<'p>(&self, paths: &'p [Path], leg: &Leg) -> &'p Path {
        let preference = |path: &&Path| {
            let is_idle = leg.service == Some(true) && !self.streets.required[path[0].edge];
            (is_idle, path.iter().map(|arc| self.streets.network.cost(arc.edge)).sum::<Cost>())
        };
        paths.iter().min_by_key(preference).expect("there is a path")
    }

    /// The streets from one id to another, through any cuts, in the file's order.
    fn streets_between(&self, from: &str, to: &str) -> Vec<Path> {
        let goals = self.sides(to);
        let mut paths = Vec::new();
        for from in self.sides(from) {
            for &(edge, _) in self.streets.network.incident(from) {
                paths.extend(self.follow(self.streets.network.leaving(edge, from), &goals));
            }
        }
        let first_edge = |path: &Path| path.iter().map(|arc| arc.edge).min();
        paths.sort_by_key(first_edge);
        paths.dedup_by_key(|path| first_edge(path));
        paths
    }

    /// The street that starts with this arc, if it leads to one of the goals.
    fn follow(&self, first: Arc, goals: &[Vertex]) -> Option<Path> {
        let mut path = vec![first];
        let mut last = first;
        while !goals.contains(&last.to) {
            let edge = *self.streets.map.continuations.get(&(last.edge, last.to))?;
            if edge == first.edge {
                return None;
            }
            last = self.streets.network.leaving(edge, last.to);
            path.push(last);
        }
        Some(path)
    }

    /// The vertex with this id, and those on its other sides if it is a barrier.
    fn sides(&self, id: &str) -> Vec<Vertex> {
        let others = (2..).map_while(|side| self.names.vertex(&format!("{id}/{side}")));
        self.names.vertex(id).into_iter().chain(others).collect()
    }
}

fn ends(leg: &Leg) -> [&str; 2] {
    let from = leg.from.as_str();
    let to = leg.to.as_str();
    [from.min(to), from.max(to)]
}
