//! Says what plain lists mean in a network: walks by their vertices or steps, or lists of tasks.

use rustc_hash::FxHashMap;

use super::layouts::{Entry, Listed};
use super::{Problem, Reader, Walks};
use crate::error::{Result, quoted};
use crate::format::Text;
use crate::format::solution::plain::{self, List, require_known, whole_number};
use crate::format::solution::{Json, Leg, Submitted, undoubled};
use crate::graph::Edge;

impl Reader<'_> {
    pub(super) fn plain_walks(&self, text: &Text, json: Option<&Json>) -> Result<Submitted<Walks>> {
        let example = "`Route 1: 1 2 4 1`, with each vertex that it passes";
        let mut lists = plain::read(text, json, &self.names, example)?;
        if self.is_postman() {
            lists.join_lines();
            if let Some((figure, line)) = lists.take_heading(&self.names) {
                let ids = lists.solution[0].ids().count();
                let rows = lists.solution[0].rows.len();
                lists.accept_figure(figure, line, &[ids, ids - 1, rows]);
            }
        }
        let line = lists.solution[0].line;
        let may_split = matches!(&lists.solution[..], [list] if !list.is_one_route());
        let mut routes = Walks::new();
        for list in &mut lists.solution {
            list.drop_counter(&self.names)?;
            routes.extend(self.walks_of(list));
        }
        let mut walks = lists.with(routes);
        self.interpret(&mut walks);
        require_known(
            walks.solution.iter().flatten().flat_map(|leg| [&leg.from, &leg.to]),
            &self.names,
            line,
        )?;
        self.split_at_stays(&mut walks.solution);
        if may_split {
            self.split_at_depot(&mut walks);
        }
        Ok(walks)
    }

    /// Settles what legs without edge numbers can leave open: how vertices are counted, and whether
    /// they are a whole walk or only its tasks.
    pub(super) fn interpret(&self, walks: &mut Submitted<Walks>) {
        if walks.solution.iter().flatten().any(|leg| leg.edge.is_some()) {
            return;
        }
        self.renumber(walks);
        if let Some(lists) = self.as_task_lists(&walks.solution) {
            walks.solution = self.join_tasks(&lists).0;
            walks.warnings.push(
                "the steps are all tasks and leave gaps, so shortest paths are taken to join them; \
                 if another way is meant, list every step".to_owned(),
            );
        }
    }

    fn is_postman(&self) -> bool {
        matches!(self.problem, Problem::Postman(_))
    }

    /// Rows are vertices if that makes walks of them. Otherwise they are steps if they look so.
    fn walks_of(&self, list: &List) -> Walks {
        let sequences = list.sequences(self.is_postman());
        let is_walk =
            |ids: &Vec<String>| ids.windows(2).all(|two| !self.edges(&two[0], &two[1]).is_empty());
        let are_vertices = list.rows[0].ids.len() > 2
            && (sequences.len() == 1 || !self.is_postman())
            && sequences.iter().all(is_walk);
        if let Some(steps) = list.steps().filter(|_| !are_vertices) {
            return vec![steps];
        }
        let legs = |ids: Vec<String>| {
            let ids = match &ids[..] {
                // Without a step, the checker would not see this vertex.
                [only] if !self.names.knows(only) => vec![only.clone(), only.clone()],
                _ => undoubled(&ids).filter(|_| !is_walk(&ids)).unwrap_or(ids),
            };
            ids.windows(2).map(|two| Leg::new(&two[0], &two[1])).collect()
        };
        sequences.into_iter().map(legs).collect()
    }

    /// Adds 1 to all ids, or takes 1 off, if some id is unknown and each step then has an edge.
    fn renumber(&self, walks: &mut Submitted<Walks>) {
        let legs = || walks.solution.iter().flatten();
        let Some(unknown) =
            legs().flat_map(|leg| [&leg.from, &leg.to]).find(|id| !self.names.knows(id))
        else {
            return;
        };
        let (shift, first) = if unknown == "0" { (1, 0) } else { (-1, 1) };
        let shifted = |id: &str| Some(whole_number(id)?.checked_add_signed(shift)?.to_string());
        let shifted_leg = |leg: &Leg| {
            let leg = Leg { from: shifted(&leg.from)?, to: shifted(&leg.to)?, ..*leg };
            (self.is_stay(&leg) || !self.edges(&leg.from, &leg.to).is_empty()).then_some(leg)
        };
        let routes = walks.solution.iter().map(|legs| legs.iter().map(shifted_leg).collect());
        if let Some(routes) =
            routes.collect::<Option<Walks>>().filter(|_| first == 0 || self.names.knows("0"))
        {
            walks.warnings.push(format!(
                "{} is no vertex, so the vertices are read as counted from {first}, where the network \
                 counts from {}; to be sure, list its own ids",
                quoted(unknown),
                1 - first
            ));
            walks.solution = routes;
        }
    }

    /// A fleet's legs as lists of tasks, if they are no whole routes, and name only tasks, and none twice.
    fn as_task_lists(&self, walks: &Walks) -> Option<Vec<Listed>> {
        let is_home = |id: &String| self.operation.terminals.is_empty() || self.is_base(id);
        let is_whole = |legs: &Vec<Leg>| {
            legs.windows(2).all(|two| two[0].to == two[1].from)
                && legs.first().is_none_or(|first| is_home(&first.from))
                && legs.last().is_none_or(|last| is_home(&last.to))
        };
        if self.is_postman() || walks.iter().all(is_whole) {
            return None;
        }
        // Parallel edges are known by the first of them.
        let mut mentions: FxHashMap<Edge, usize> = FxHashMap::default();
        for leg in walks.iter().flatten() {
            let edges = self.edges(&leg.from, &leg.to);
            let count = mentions.entry(*edges.first()?).or_default();
            *count += 1;
            let tasks = edges.iter().filter(|&&edge| self.streets.required[edge]);
            if leg.service == Some(false) || *count > tasks.take(*count).count() {
                return None;
            }
        }
        let task = |leg: &Leg| Entry::Task([leg.from.clone(), leg.to.clone()], None);
        Some(walks.iter().map(|legs| legs.iter().map(task).collect()).collect())
    }

    /// Whether a leg goes from the depot to the depot, where there is no loop.
    fn is_stay(&self, leg: &Leg) -> bool {
        leg.edge.is_none()
            && self.is_base(&leg.from)
            && self.names.vertex(&leg.from) == self.names.vertex(&leg.to)
            && self.edges(&leg.from, &leg.to).is_empty()
    }

    /// The depot twice in a row is an unused vehicle, or the end of one route and the start of the next.
    fn split_at_stays(&self, walks: &mut Walks) {
        let mut routes = Walks::new();
        for walk in walks.iter() {
            routes.extend(walk.split(|leg| self.is_stay(leg)).map(<[Leg]>::to_vec));
            if walk.last().is_some_and(|leg| self.is_stay(leg)) {
                routes.pop();
            }
        }
        *walks = routes;
    }

    /// A single walk whose tasks no vehicle could carry is one route after another.
    fn split_at_depot(&self, walks: &mut Submitted<Walks>) {
        let (Problem::Fleet(instance), Some(depot), [walk]) =
            (self.problem, self.operation.depot(), &walks.solution[..])
        else {
            return;
        };
        let trips = walk.split_inclusive(|leg| self.names.vertex(&leg.to) == Some(depot));
        let trips: Walks = trips.map(<[Leg]>::to_vec).collect();
        if trips.len() > 1 && instance.total_demand() > instance.demands.capacity {
            walks.solution = trips;
            walks.warnings.push(plain::SPLIT_AT_DEPOT.to_owned());
        }
    }
}
