//! Lists as a file has them, and the ways in which their rows can be meant.

use super::label::Topic;
use super::names::{Names, whole_number};
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::format::solution::{Leg, Submitted};
use crate::graph::{Vertex, vertex_set};

/// How a row is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// It is a line of its own, which may be only a part of a longer list.
    Bare,
    /// It stands in brackets, or is a whole column of a table.
    Bracketed,
    /// Its two ids are named as the ends of a step, perhaps with the edge and whether it serves.
    Step { edge: Option<usize>, service: Option<bool> },
}

/// The ids on one line, or in one pair of brackets.
pub(in crate::format::solution) struct Row {
    /// There is at least one. Those that the instance has are in its spelling.
    pub ids: Vec<String>,
    /// It starts on this line.
    pub line: usize,
    /// This is how it is written.
    pub(super) form: Form,
}

/// The rows under one label, or in one pair of brackets.
pub(in crate::format::solution) struct List {
    /// It starts on this line.
    pub line: usize,
    /// This is what its label announces, if it has one.
    pub(super) topic: Option<Topic>,
    /// There is at least one.
    pub rows: Vec<Row>,
}

impl Row {
    pub(super) fn new(ids: Vec<String>, line: usize, form: Form) -> Row {
        Row { ids, line, form }
    }

    /// The first number of a line that has only one or two numbers.
    fn figure(&self) -> Option<Decimal> {
        let is_short = self.form == Form::Bare && self.ids.len() <= 2;
        let are_numbers = || self.ids.iter().all(|word| Decimal::parse(word).is_some());
        (is_short && are_numbers()).then(|| Decimal::parse(&self.ids[0]))?
    }

    /// Whether it is a single number that can be no vertex, however vertices are counted.
    fn is_stray(&self, names: &Names) -> bool {
        let is_position = whole_number(&self.ids[0]).is_some_and(|n| n <= names.ids.len());
        self.ids.len() == 1 && self.figure().is_some() && !is_position && !names.knows(&self.ids[0])
    }
}

impl List {
    pub fn ids(&self) -> impl Iterator<Item = &String> {
        self.rows.iter().flat_map(|row| &row.ids)
    }

    /// Of two lists in one file, that of the higher rank is the solution.
    pub(super) fn rank(&self) -> u8 {
        match self.topic {
            Some(Topic::Route | Topic::Solution) => 2,
            Some(Topic::Unknown) => 0,
            _ => 1,
        }
    }

    /// The rows as steps, if that is what they are. Rows of two ids always are. Wider ones are if
    /// most start where the last ended, in their first two columns or after one that counts them.
    pub fn steps(&self) -> Option<Vec<Leg>> {
        let width = self.rows[0].ids.len();
        if width < 2 || self.rows.iter().any(|row| row.ids.len() != width) {
            return None;
        }
        let is_chained = |first: usize| 2 * self.links(first) >= self.rows.len();
        let first = match width {
            2 => 0,
            _ if self.is_counted() && is_chained(1) => 1,
            _ if is_chained(0) => 0,
            _ => return None,
        };
        let leg = |row: &Row| {
            let leg = Leg::new(&row.ids[first], &row.ids[first + 1]);
            match row.form {
                Form::Step { edge, service } => Leg { edge, service, ..leg },
                _ => leg,
            }
        };
        Some(self.rows.iter().map(leg).collect())
    }

    /// Whether the file says that the list is one route.
    pub fn is_one_route(&self) -> bool {
        self.topic == Some(Topic::Route)
    }

    /// Whether the file itself names the rows as steps.
    pub fn has_named_steps(&self) -> bool {
        matches!(self.rows[0].form, Form::Step { .. })
    }

    /// The sequences of vertices. Bare lines make one together if there `is_one_route`, if a label
    /// says so, or if each has a single vertex.
    pub fn sequences(&self, is_one_route: bool) -> Vec<Vec<String>> {
        let are_bare = self.rows.iter().all(|row| row.form == Form::Bare);
        let are_single = self.rows.iter().all(|row| row.ids.len() == 1);
        let is_one_route = is_one_route || self.is_one_route();
        if (are_bare && is_one_route) || (are_single && (are_bare || is_one_route)) {
            vec![self.ids().cloned().collect()]
        } else {
            self.rows.iter().map(|row| row.ids.clone()).collect()
        }
    }

    /// Drops the first of two columns if it only counts the lines. Where it could as well be the
    /// vertex that each line leaves, the file has two readings.
    pub fn drop_counter(&mut self, names: &Names) -> Result<()> {
        let count = self.rows.len();
        let is_bare_pair = |row: &Row| row.form == Form::Bare && row.ids.len() == 2;
        let is_chained = || self.links(0) + 1 == count;
        if count < 3 || !self.rows.iter().all(is_bare_pair) || !self.is_counted() || is_chained() {
            return Ok(());
        }
        let are_numbers = self.rows.iter().all(|row| whole_number(&row.ids[1]).is_some());
        if are_numbers && count <= names.ids.len() + 1 {
            let cause = "the first column may count the lines, or be the vertex that each leaves";
            let remedy = "put the heading `order id` or `from to` above the columns";
            return Err(Error::input(cause, remedy).at_line(self.rows[0].line));
        }
        for row in &mut self.rows {
            row.ids.remove(0);
        }
        Ok(())
    }

    /// How many rows start in this column where the row before ended in the next.
    fn links(&self, first: usize) -> usize {
        self.rows.windows(2).filter(|two| two[0].ids[first + 1] == two[1].ids[first]).count()
    }

    fn is_counted(&self) -> bool {
        counts_up(self.rows.iter().map(|row| row.ids[0].as_str()))
    }
}

/// Whether the words are 0, 1, 2, … or 1, 2, 3, ….
pub(super) fn counts_up<'a>(words: impl Iterator<Item = &'a str> + Clone) -> bool {
    let start =
        |first: usize| words.clone().zip(first..).all(|(word, n)| whole_number(word) == Some(n));
    start(0) || start(1)
}

impl Submitted<Vec<List>> {
    /// For a problem with one route, a list without a label goes on with the one before it.
    pub(in crate::format::solution) fn join_lines(&mut self) {
        self.solution.dedup_by(|next, list| {
            let goes_on = next.topic.is_none();
            if goes_on {
                list.rows.append(&mut next.rows);
            }
            goes_on
        });
    }

    /// Takes off a first line that is shorter than the next, since a wrapped list has none, and gives
    /// its first number with its line. A line with the one vertex that the others lack stays.
    pub(in crate::format::solution) fn take_heading(
        &mut self,
        names: &Names,
    ) -> Option<(Decimal, usize)> {
        let list = self.solution.first_mut()?;
        let vertices: Option<Vec<Vertex>> = list.ids().map(|id| names.vertex(id)).collect();
        let order = names.ids.len();
        if vertices.is_some_and(|all| all.len() == order && vertex_set(order, all).is_full()) {
            return None;
        }
        let rows = &mut list.rows;
        let [first, second, ..] = &rows[..] else { return None };
        let is_shorter = first.ids.len() < second.ids.len() || second.form != Form::Bare;
        let figure = first.figure().filter(|_| is_shorter)?;
        Some((figure, rows.remove(0).line))
    }

    /// Takes the number on this line as the solution's size if it is among `sizes`, or else as its cost.
    pub(in crate::format::solution) fn accept_figure(
        &mut self,
        figure: Decimal,
        line: usize,
        sizes: &[usize],
    ) {
        let is_size = sizes.iter().any(|&size| figure == Decimal::from(size as i64));
        if !is_size {
            self.claimed.get_or_insert(figure);
        }
        let meaning = if is_size { "size" } else { "cost" };
        self.warnings.push(format!(
            "the {figure} on line {line} is taken as the solution's {meaning}, and not as a vertex; \
             to be sure, write `{meaning}: {figure}`"
        ));
    }

    /// Takes off what can be no vertex at either end of the file: a cost, and the −1 that ends a list.
    pub(super) fn trim(&mut self, names: &Names) {
        for row in self.solution.iter_mut().flat_map(|list| &mut list.rows) {
            row.ids.pop_if(|last| last == "-1" && !names.knows(last));
        }
        self.drop_empty_rows();
        for is_first in [true, false] {
            let list = if is_first { self.solution.first() } else { self.solution.last() };
            if list.is_some_and(|list| list.is_one_route() && list.rows.len() == 1) {
                continue;
            }
            let mut rows = self.solution.iter_mut().flat_map(|list| &mut list.rows);
            let end = if is_first { rows.next() } else { rows.next_back() };
            let Some(row) = end.filter(|row| row.is_stray(names)) else { continue };
            if let Some(figure) = row.figure().filter(|_| rows.next().is_some()) {
                let line = row.line;
                row.ids.clear();
                self.drop_empty_rows();
                let ids = self.solution.iter().flat_map(List::ids).count();
                self.accept_figure(figure, line, &[ids, ids - 1]);
            }
        }
    }

    fn drop_empty_rows(&mut self) {
        for list in &mut self.solution {
            list.rows.retain(|row| !row.ids.is_empty());
        }
        self.solution.retain(|list| !list.rows.is_empty());
    }
}

/// The vertices along steps that each start where the last ended. Their list starts on this `line`.
pub(in crate::format::solution) fn chained(steps: &[Leg], line: usize) -> Result<Vec<String>> {
    if let Some([last, next]) = steps.windows(2).find(|two| two[0].to != two[1].from) {
        let cause = format!(
            "a step ends at {}, and the next starts at {}",
            quoted(&last.to),
            quoted(&next.from)
        );
        return Err(Error::input(cause, "list each route's steps in order").at_line(line));
    }
    let first = steps.first().map(|step| &step.from);
    Ok(first.into_iter().chain(steps.iter().map(|step| &step.to)).cloned().collect())
}

/// Refuses a file in which most words are no ids, since a verdict on it would say nothing.
pub(in crate::format::solution) fn require_known<'a>(
    ids: impl Iterator<Item = &'a String>,
    names: &Names,
    line: usize,
) -> Result<()> {
    let (known, unknown): (Vec<_>, Vec<_>) = ids.partition(|id| names.knows(id));
    if unknown.len() <= known.len() {
        return Ok(());
    }
    let cause = format!(
        "most of what it lists is no vertex of the instance, such as {}",
        quoted(unknown[0])
    );
    let remedy = format!(
        "list ids such as {}, or give a table the heading `id` or `from,to`",
        quoted(&names.ids[0])
    );
    Err(Error::input(cause, remedy).at_line(line))
}
