//! Sorts statements into lists of vertices, stated costs, and text that is no part of the solution.

use super::label::{Label, Topic};
use super::list::{Form, List, Row, counts_up};
use super::names::Names;
use super::statement::{Item, Statement, statements};
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::format::solution::Submitted;
use crate::format::text::Line;

/// Collects the lists of a file, whatever its layout.
pub(super) struct Gatherer<'a> {
    /// These are the instance's ids.
    pub names: &'a Names<'a>,
    /// These are the lists so far.
    lists: Vec<List>,
    /// The next row goes on with the last list.
    is_open: bool,
    /// These are the stated costs, each with whether it is said to be the total.
    costs: Vec<(Decimal, bool)>,
    /// These are the lines of text that were passed over, each with its number.
    skipped: Vec<(usize, String)>,
    /// This is what had to be guessed so far.
    warnings: Vec<String>,
}

impl<'a> Gatherer<'a> {
    pub fn new(names: &'a Names<'a>) -> Self {
        let (lists, costs, skipped, warnings) = Default::default();
        Gatherer { names, lists, is_open: false, costs, skipped, warnings }
    }

    pub fn read<'t>(&mut self, lines: impl Iterator<Item = Line<'t>>) -> Result<()> {
        let mut statements =
            statements(lines, self.names, &mut self.warnings)?.into_iter().peekable();
        while let Some(mut statement) = statements.next() {
            let is_figure = |label: &Label| matches!(label.topic, Topic::Cost | Topic::Other);
            // A figure may stand on the line below its label.
            if statement.items.is_empty()
                && statement.label.as_ref().is_some_and(|label| label.topic == Topic::Cost)
                && let Some(below) = statements
                    .next_if(|next| next.label.is_none() && lone_number(&next.items).is_some())
            {
                statement.items = below.items;
            }
            let is_list_below = statements
                .peek()
                .is_some_and(|next| next.label.is_none() && !self.is_prose(&next.items));
            match statement.label.take() {
                Some(label) if is_figure(&label) => self.figure(&label, statement)?,
                Some(label) if label.topic != Topic::Counter => self.labelled(&label, statement)?,
                _ => self.unlabelled(statement, is_list_below)?,
            }
        }
        Ok(())
    }

    /// Starts a list. One without a `topic` has no label.
    pub fn open(&mut self, topic: Option<Topic>, line: usize) {
        self.lists.push(List { line, topic, rows: Vec::new() });
        self.is_open = true;
    }

    pub fn add_row(&mut self, row: Row) {
        if !self.is_open {
            self.open(None, row.line);
        }
        self.lists.last_mut().expect("a list is open").rows.push(row);
    }

    pub fn add_cost(&mut self, cost: Decimal, is_total: bool) {
        self.costs.push((cost, is_total));
    }

    /// The lists with the most telling labels, and the cost if one is stated for them all.
    pub fn finish(mut self) -> Submitted<Vec<List>> {
        self.lists.retain(|list| !list.rows.is_empty());
        let best = self.lists.iter().map(List::rank).max();
        for list in self.lists.extract_if(.., |list| Some(list.rank()) < best) {
            let ids: Vec<&str> = list.ids().map(String::as_str).take(20).collect();
            if ids.len() >= 3 && ids.iter().all(|id| self.names.knows(id)) {
                self.skipped.push((list.line, ids.join(" ")));
            }
        }
        if let Some((line, text)) = self.skipped.iter().min() {
            let others = match self.skipped.len() - 1 {
                0 => String::new(),
                more => format!(", with {more} more"),
            };
            self.warnings.push(format!(
                "line {line} ({}) is passed over{others}; if it is part of the solution, \
                 check its ids and its label",
                quoted(text)
            ));
        }
        if self.costs.iter().any(|cost| cost.1) {
            self.costs.retain(|cost| cost.1);
        }
        let claimed = if let [(cost, _)] = self.costs[..] { Some(cost) } else { None };
        Submitted { solution: self.lists, claimed, warnings: self.warnings }
    }

    /// A list may follow a cost on its line, as in `Cost 150 [0, 2, 1]`.
    fn figure(&mut self, label: &Label, mut statement: Statement) -> Result<()> {
        if label.topic != Topic::Cost {
            return Ok(());
        }
        let list =
            statement.items.pop_if(|last| matches!(last, Item::Group(items) if items.len() > 2));
        let mut numbers = statement.items.iter().filter_map(Item::word).filter_map(amount);
        if let (Some(cost), None) = (numbers.next(), numbers.next()) {
            self.add_cost(cost, label.is_total);
        }
        list.map_or(Ok(()), |list| self.add_items(vec![list], statement.line))
    }

    fn labelled(&mut self, label: &Label, statement: Statement) -> Result<()> {
        let is_figure = lone_number(&statement.items).is_some() && !label.is_surely_route;
        if is_figure || (label.topic == Topic::Unknown && self.is_prose(&statement.items)) {
            return Ok(());
        }
        if self.is_prose(&statement.items) {
            self.skip(&statement);
            return Ok(());
        }
        let is_mere_heading = label.topic == Topic::Unknown && statement.items.is_empty();
        self.open(
            Some(if is_mere_heading { Topic::Vertices } else { label.topic }),
            statement.line,
        );
        self.add_items(statement.items, statement.line)
    }

    /// Text in the middle of a list is a vertex that the instance lacks, for the checker to name.
    fn unlabelled(&mut self, statement: Statement, is_list_below: bool) -> Result<()> {
        let is_list_above =
            self.is_open && self.lists.last().is_some_and(|list| !list.rows.is_empty());
        if self.is_prose(&statement.items) && !(is_list_above && is_list_below) {
            self.skip(&statement);
            return Ok(());
        }
        self.add_items(statement.items, statement.line)
    }

    fn skip(&mut self, statement: &Statement) {
        let words: Vec<&str> = statement.items.iter().filter_map(Item::word).collect();
        self.skipped.push((statement.line, words.join(" ")));
    }

    /// Whether at least half of the items are words of the language, and none is a list.
    fn is_prose(&self, items: &[Item]) -> bool {
        let prose = items.iter().filter_map(Item::word).filter(|word| self.names.is_prose(word));
        let has_list = items.iter().any(
            |item| matches!(item, Item::Group(inner) if inner.len() > 1 && !self.is_prose(inner)),
        );
        !items.is_empty() && !has_list && 2 * prose.count() >= items.len()
    }

    /// Adds the rows of one statement, or of one pair of brackets that holds others.
    fn add_items(&mut self, mut items: Vec<Item>, line: usize) -> Result<()> {
        // The length of a step or a route may follow it in brackets, as in `1 -> 2 (14)`.
        if let [vertices @ .., Item::Group(remark)] = &items[..]
            && vertices.len() > 1
            && !vertices.iter().any(Item::is_group)
            && lone_number(remark).is_some()
        {
            items.pop();
        }
        if !items.iter().any(Item::is_group) {
            if !items.is_empty() {
                self.add_row(Row::new(into_words(items), line, Form::Bare));
            }
            return Ok(());
        }
        items.retain(|item| !item.word().is_some_and(|word| self.names.is_prose(word)));
        // A function that returns a tour and its cost prints as `([0, 2, 1], 150)`.
        if let [Item::Word(cost), Item::Group(_)] | [Item::Group(_), Item::Word(cost)] = &items[..]
            && let Some(cost) = Decimal::parse(cost)
        {
            self.add_cost(cost, false);
            items.retain(Item::is_group);
        }
        check_marks(&items, line)?;
        let topic = self.lists.last().filter(|_| self.is_open).and_then(|list| list.topic);
        let has_several = items.len() > 1;
        if has_several && topic != Some(Topic::Route) {
            self.open(topic, line);
        }
        for item in items {
            match item {
                Item::Word(_) => self.open(Some(Topic::Route), line),
                Item::Group(inner) if !inner.iter().any(Item::is_group) => {
                    self.add_row(Row::new(into_words(inner), line, Form::Bracketed));
                }
                Item::Group(inner) => {
                    if has_several {
                        self.open(Some(Topic::Route), line);
                    }
                    self.add_items(inner, line)?;
                }
            }
        }
        Ok(())
    }
}

impl Item {
    fn word(&self) -> Option<&str> {
        if let Item::Word(word) = self { Some(word) } else { None }
    }

    fn is_group(&self) -> bool {
        self.word().is_none()
    }
}

fn into_words(items: Vec<Item>) -> Vec<String> {
    let word = |item| if let Item::Word(word) = item { Some(word) } else { None };
    items.into_iter().filter_map(word).collect()
}

/// A number, with or without a unit after it.
fn amount(word: &str) -> Option<Decimal> {
    Decimal::parse(word.trim_end_matches(|c: char| !c.is_ascii_digit()))
}

fn lone_number(items: &[Item]) -> Option<Decimal> {
    if let [Item::Word(word)] = items { Decimal::parse(word) } else { None }
}

/// Words between brackets may only part routes: as the depot in `0 (1,2) 0 (3,4) 0`, or as the keys
/// in `{1: [0, 2, 0], 2: [0, 3, 0]}`.
fn check_marks(items: &[Item], line: usize) -> Result<()> {
    let marks: Vec<&str> = items.iter().filter_map(Item::word).collect();
    let is_depot = marks.iter().all(|&mark| mark == marks[0]) && !items[items.len() - 1].is_group();
    let are_keys = counts_up(marks.iter().copied()) && 2 * marks.len() == items.len();
    if marks.is_empty() || (!items[0].is_group() && (is_depot || are_keys)) {
        return Ok(());
    }
    let cause = format!("{} stands between brackets that hold other vertices", quoted(marks[0]));
    Err(Error::input(cause, "list vertices as `1 2 3`, or steps as `(1,2) (2,3)`").at_line(line))
}
