//! What walking an edge covers, and the limit on how much that may be in all.

use std::time::{Duration, Instant};

use super::instance::{Instance, Rule, Target};
use crate::cost::Cost;
use crate::error::Error;
use crate::graph::{Dijkstra, Edge, EdgeSet, Vertex, VertexSet};
use crate::run::Stopped;

/// All cover sets together may have so many edges, which take about half a gigabyte.
const MAX_ENTRIES: usize = 30_000_000;
/// Cover sets that look set to pass the limit are counted for this long, whatever the time limit.
const PATIENCE: Duration = Duration::from_secs(4);

/// For each edge, the targets that it covers within a radius, in rising order.
pub(super) type CoverLists = Vec<Vec<u32>>;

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
        Coverage { instance: self, search: Dijkstra::new(self.network()), marks, searched: 0 }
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
    Error::usage(cause, "give a smaller radius, or fewer targets")
}

/// Answers what an edge covers, from lists or by searches that go no further than the radius.
pub(crate) struct Coverage<'a> {
    instance: &'a Instance,
    search: Dijkstra<'a>,
    /// It is empty between calls.
    marks: VertexSet,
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
        let started = Instant::now();
        if self.fewest_entries(radius) > most_entries {
            return Err(Unlisted::TooLarge);
        }
        let targets = &self.instance.targets;
        let fair_share = most_entries as f64 / targets.count_ones(..) as f64;
        let mut lists = vec![Vec::new(); self.instance.network().size()];
        let mut entries = 0;
        for (done, target) in targets.ones().enumerate() {
            for edge in self.within(radius, target).into_iter().chain([target]) {
                if lists[edge].last() != Some(&(target as u32)) {
                    lists[edge].push(target as u32);
                    entries += 1;
                }
            }
            if entries > most_entries {
                return Err(Unlisted::TooLarge);
            }
            let may_fit = entries as f64 <= fair_share * (done + 1) as f64;
            if may_fit || started.elapsed() > PATIENCE {
                poll().map_err(|Stopped| Unlisted::Stopped)?;
            }
        }
        Ok(lists)
    }

    /// A lower bound on the entries, at the cost of a few searches through the network: in a ball of
    /// half the radius, every edge covers every target.
    fn fewest_entries(&mut self, radius: Cost) -> usize {
        let network = self.instance.network();
        let budget = self.searched + 8 * network.order();
        let mut is_in_ball = VertexSet::with_capacity(network.order());
        let mut is_counted = EdgeSet::with_capacity(network.size());
        let mut entries = 0;
        for centre in 0..network.order() {
            if is_in_ball[centre] || self.searched > budget {
                continue;
            }
            let ball = self.ball(centre, Cost(radius.0 / 2));
            let mut inside = self.edges_among(&ball);
            inside.sort_unstable();
            inside.dedup();
            let targets = inside.iter().filter(|&&edge| self.instance.targets[edge]).count();
            inside.retain(|&edge| !is_counted[edge]);
            entries = inside.len().saturating_mul(targets).saturating_add(entries);
            is_counted.extend(inside);
            is_in_ball.extend(ball);
        }
        entries
    }

    /// The edges with both ends within the radius of both ends of `edge`.
    fn within(&mut self, radius: Cost, edge: Edge) -> Vec<Edge> {
        let (u, v) = self.instance.network().ends(edge);
        let [near_u, mut near_both] = [u, v].map(|end| self.ball(end, radius));
        self.marks.extend(near_u.iter().copied());
        near_both.retain(|&vertex| self.marks[vertex]);
        for vertex in near_u {
            self.marks.remove(vertex);
        }
        self.edges_among(&near_both)
    }

    fn ball(&mut self, centre: Vertex, radius: Cost) -> Vec<Vertex> {
        let near = self.search.start([centre]).take_while(|&(_, distance)| distance <= radius);
        let ball: Vec<Vertex> = near.map(|(vertex, _)| vertex).collect();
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
            let entries = searched.iter().map(Vec::len).sum();
            assert!(town.coverage().fewest_entries(Cost(radius)) <= entries, "seed {seed}");
            town.list_covers(|| Ok(())).unwrap();
            assert!(town.cover_lists.get().is_some());
            assert_eq!(covers(), searched, "seed {seed}");
        }
    }

    /// In a ring of 101 unit edges with the radius 10, each edge covers 19.
    #[test]
    fn the_limit_holds_to_the_entry_even_if_the_time_is_up() {
        let mut network = Network::with_order(101);
        for vertex in 0..101 {
            network.add_edge(vertex, (vertex + 1) % 101, Cost(1));
        }
        let streets = Streets::plain(vec![String::new(); 101], network, vertex_set(101, []));
        let ring = instance(streets, &Definition::ccpp_radius(10));
        let list = |most, poll| ring.coverage().list(Cost(10), most, || poll).map(drop);
        assert_eq!(list(101 * 19, Ok(())), Ok(()));
        assert_eq!(list(101 * 19, Err(Stopped)), Err(Unlisted::Stopped));
        assert_eq!(list(101 * 19 - 1, Err(Stopped)), Err(Unlisted::TooLarge));
    }
}
