//! What walking an edge covers, and the limit on how much that may be in all.

use std::time::{Duration, Instant};

use super::instance::{CoverLists, Instance, Rule, Target};
use crate::cost::Cost;
use crate::error::Error;
use crate::graph::{Dijkstra, Edge, Vertex, VertexSet};
use crate::run::Stopped;

/// All cover sets together may have so many edges, which take about half a gigabyte.
const MAX_ENTRIES: usize = 30_000_000;
/// Cover sets that look set to pass the limit are counted for this long, whatever the time limit.
const PATIENCE: Duration = Duration::from_secs(8);
/// Targets within this part of the radius share a search in the quick count.
const NEAR_PART: i64 = 6;

/// Why the cover sets were not listed.
#[derive(Debug, PartialEq, Eq)]
enum Unlisted {
    TooLarge,
    Stopped,
}

impl Instance {
    pub(crate) fn check_entries(entries: usize) -> Result<(), Error> {
        if entries <= MAX_ENTRIES { Ok(()) } else { Err(too_many_entries()) }
    }

    pub(crate) fn coverage(&self) -> Coverage<'_> {
        let marks = VertexSet::with_capacity(self.network().order());
        Coverage {
            instance: self,
            search: Dijkstra::new(self.network()),
            marks,
            last_balls: Vec::new(),
            searched: 0,
        }
    }

    /// Lists what each edge covers within the radius, so that no [`Coverage`] needs to search again.
    /// If `poll` stops that, nothing is kept.
    pub(crate) fn list_covers(&self, poll: impl Fn() -> Result<(), Stopped>) -> Result<(), Error> {
        if let (Rule::Radius(radius), None) = (&self.rule, self.cover_lists.get()) {
            match self.coverage().list(*radius, MAX_ENTRIES, poll) {
                Ok(lists) => _ = self.cover_lists.set(lists),
                Err(Unlisted::TooLarge) => return Err(too_many_entries()),
                Err(Unlisted::Stopped) => {}
            }
        }
        Ok(())
    }
}

fn too_many_entries() -> Error {
    let cause = format!("the cover sets hold more than {MAX_ENTRIES} edges in all");
    Error::too_large(cause, "give a smaller radius, or fewer targets")
}

/// Answers what an edge covers, from lists or by searches that go no further than the radius.
pub(crate) struct Coverage<'a> {
    pub(super) instance: &'a Instance,
    search: Dijkstra<'a>,
    /// It is empty between calls.
    marks: VertexSet,
    /// The balls around the ends of the last edge, since the next one often shares an end.
    last_balls: Vec<Vec<Vertex>>,
    /// The searches have reached so many vertices in all.
    pub searched: usize,
}

impl Coverage<'_> {
    /// The targets that walking `edge` covers, in rising order.
    pub fn of(&mut self, edge: Edge) -> Vec<Target> {
        if let Some(lists) = self.instance.cover_lists.get() {
            return lists[edge].iter().map(|&target| target as Target).collect();
        }
        let mut covered = match &self.instance.rule {
            Rule::Itself => Vec::new(),
            Rule::Listed(lists) | Rule::Points(lists, _) => lists[edge].clone(),
            &Rule::Radius(radius) => self.within(radius, edge),
        };
        covered.extend(self.instance.edge_of(edge));
        covered.retain(|&target| self.instance.targets[target]);
        covered.sort_unstable();
        covered.dedup();
        covered
    }

    /// Covering within a radius is symmetric, so searches from the targets find it all.
    fn list(
        &mut self,
        radius: Cost,
        most_entries: usize,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<CoverLists, Unlisted> {
        let targets = &self.instance.targets;
        let size = self.instance.network().size();
        let target_count = targets.count_ones(..);
        let started = Instant::now();
        let go_on = |entries: usize, targets_done: usize| {
            if entries > most_entries {
                return Err(Unlisted::TooLarge);
            }
            let may_fit =
                entries as u64 * target_count as u64 <= most_entries as u64 * targets_done as u64;
            if may_fit || started.elapsed() > PATIENCE {
                poll().map_err(|Stopped| Unlisted::Stopped)?;
            }
            Ok(())
        };
        if size.saturating_mul(target_count) > most_entries {
            count_quickly(self.instance, radius, go_on)?;
        }
        let mut lists = vec![Vec::new(); size];
        let mut entries = 0;
        for (done, target) in targets.ones().enumerate() {
            for edge in self.within(radius, target).into_iter().chain([target]) {
                if lists[edge].last() != Some(&(target as u32)) {
                    lists[edge].push(target as u32);
                    entries += 1;
                }
            }
            go_on(entries, done + 1)?;
        }
        Ok(lists)
    }

    /// The edges with both ends within the radius of both ends of `edge`.
    fn within(&mut self, radius: Cost, edge: Edge) -> Vec<Edge> {
        let (u, v) = self.instance.network().ends(edge);
        let [near_u, near_v] = [u, v].map(|end| self.ball(end, radius));
        self.marks.extend(near_u.iter().copied());
        let near_both: Vec<Vertex> = near_v.iter().copied().filter(|&w| self.marks[w]).collect();
        for &vertex in &near_u {
            self.marks.remove(vertex);
        }
        self.last_balls = vec![near_u, near_v];
        self.edges_among(&near_both)
    }

    /// The vertices within the radius of a centre, which comes first.
    fn ball(&mut self, centre: Vertex, radius: Cost) -> Vec<Vertex> {
        let ball = match self.last_balls.iter().position(|ball| ball[0] == centre) {
            Some(known) => self.last_balls.swap_remove(known),
            None => {
                let near = self.search.start([centre]).take_while(|found| found.1 <= radius);
                near.map(|(vertex, _)| vertex).collect()
            }
        };
        self.searched += ball.len();
        ball
    }

    fn edges_among(&mut self, vertices: &[Vertex]) -> Vec<Edge> {
        self.marks.extend(vertices.iter().copied());
        let mut inside = Vec::new();
        for &from in vertices {
            for &(edge, to) in self.instance.network().incident(from) {
                if from <= to && self.marks[to] {
                    inside.push(edge);
                }
            }
        }
        for &vertex in vertices {
            self.marks.remove(vertex);
        }
        inside
    }
}

/// Counts most of the entries, and never too many, with one search for each group of targets.
///
/// An edge's height is the distance from a centre to its farther end. By the triangle inequality,
/// two edges cover each other if their heights add up to the radius at most. `go_on` hears the
/// entries and the number of targets so far.
fn count_quickly(
    instance: &Instance,
    radius: Cost,
    mut go_on: impl FnMut(usize, usize) -> Result<(), Unlisted>,
) -> Result<(), Unlisted> {
    let network = instance.network();
    let mut search = Dijkstra::new(network);
    let mut uncounted = instance.targets.clone();
    // For each vertex, the last target whose search reached it.
    let mut reached_from = vec![None; network.order()];
    let mut entries = 0;
    let mut done = 0;
    for first in instance.targets.ones() {
        if !uncounted[first] {
            continue;
        }
        let mut by_height: Vec<(Cost, Edge)> = Vec::new();
        let ball = search.start([network.ends(first).0]).take_while(|found| found.1 <= radius);
        for (vertex, distance) in ball {
            // Loops are left out, since their vertex is marked only afterwards.
            for &(edge, other) in network.incident(vertex) {
                if reached_from[other] == Some(first) {
                    by_height.push((distance, edge));
                }
            }
            reached_from[vertex] = Some(first);
        }
        uncounted.remove(first);
        done += 1;
        for &(height, edge) in &by_height {
            let joins = uncounted[edge] && height.0 <= radius.0 / NEAR_PART;
            if joins || edge == first {
                entries += by_height.partition_point(|other| other.0 <= radius - height);
                uncounted.remove(edge);
                done += usize::from(joins);
            }
        }
        go_on(entries, done)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Network, vertex_set};
    use crate::problem::postman::Definition;
    use crate::problem::streets::Streets;

    fn instance(streets: Streets, definition: &Definition) -> Instance {
        Instance::new(String::new(), streets, definition, Vec::new()).unwrap()
    }

    #[test]
    fn the_lists_equal_the_searches_and_the_quick_count_never_passes_them() {
        for seed in 0..40 {
            let radius = 30 * seed as i64;
            let all = Definition::ccpp_radius(radius);
            let definition = if seed % 2 == 0 { all } else { all.required_only() };
            let town = instance(Streets::random(40, 0.5, seed), &definition);
            let covers = || Vec::from_iter(town.network().edges().map(|e| town.coverage().of(e)));
            let searched = covers();
            let entries: usize = searched.iter().map(Vec::len).sum();
            let mut counted = 0;
            let count = |so_far, _| {
                counted = so_far;
                Ok(())
            };
            count_quickly(&town, Cost(radius), count).unwrap();
            let least = if radius > 600 { entries / 2 } else { 0 };
            assert!((least..=entries).contains(&counted), "seed {seed}: {counted} of {entries}");
            town.list_covers(|| Ok(())).unwrap();
            assert!(town.cover_lists.get().is_some());
            assert_eq!(covers(), searched, "seed {seed}");
        }
    }

    /// In a ring of 101 unit edges with the radius 10, each edge covers 19.
    #[test]
    fn the_limit_holds_to_the_entry_and_a_clear_excess_is_counted_past_the_time_limit() {
        let mut network = Network::with_order(101);
        for vertex in 0..101 {
            network.add_edge(vertex, (vertex + 1) % 101, Cost(1));
        }
        let streets = Streets::plain(vec![String::new(); 101], network, vertex_set(101, []));
        let ring = instance(streets, &Definition::ccpp_radius(10));
        let list = |most, poll| ring.coverage().list(Cost(10), most, || poll).map(drop);
        assert_eq!(list(101 * 19, Ok(())), Ok(()));
        assert_eq!(list(101 * 19, Err(Stopped)), Err(Unlisted::Stopped));
        assert_eq!(list(101 * 19 - 1, Ok(())), Err(Unlisted::TooLarge));
        assert_eq!(list(101 * 17, Err(Stopped)), Err(Unlisted::TooLarge));
    }
}
