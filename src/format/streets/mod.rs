//! Networks, in the layouts that people have them in.

mod assemble;
mod attributes;
mod bare;
mod course;
mod edge_list;
mod geo;
mod memory;
mod mixed;
mod nearp;
mod networkx;
mod operation;
mod prize_collecting;
mod python;
mod recognise;
mod rules;
mod signs;
pub(super) mod source;
mod turn_costs;
mod turns;
mod twins;
mod valencia;
mod vertices;

pub(crate) use edge_list::edge_list_text;
pub use memory::{EdgeData, EdgeList};
pub(crate) use source::{NetworkSource, read};
pub(crate) use valencia::valencia_text;

use self::operation::ListedStop;
use self::rules::{Restriction, TurnTable};
use super::Text;
use super::rounding::Rounding;
use super::text::Line;
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::problem::map::{Position, Street};
use crate::problem::numbering::Numbering;
use crate::problem::streets::Streets;

/// An edge as a file states it.
#[derive(Default)]
struct Link {
    line: Option<usize>,
    ends: [String; 2],
    /// On the earth.
    positions: Option<[Position; 2]>,
    cost: Decimal,
    /// From the second end it costs this, if that differs.
    reverse_cost: Option<Decimal>,
    /// Serving it costs this in place of driving it.
    service_cost: Option<Decimal>,
    demand: Option<Decimal>,
    is_required: bool,
    street: Street,
}

impl Link {
    fn new(
        line: usize,
        ends: [String; 2],
        cost: Decimal,
        demand: Option<Decimal>,
        is_required: bool,
    ) -> Link {
        Link { line: Some(line), ends, cost, demand, is_required, ..Link::default() }
    }

    fn blame(&self, error: Error) -> Error {
        self.line.into_iter().fold(error, Error::at_line)
    }
}

/// What a file states.
#[derive(Default)]
pub(crate) struct Listing {
    pub layout: &'static str,
    is_in_memory: bool,
    links: Vec<Link>,
    /// So many features are no streets.
    pub skipped: usize,
    pub capacity: Option<Decimal>,
    /// This is the limit on the routes of `rnc`.
    pub max_length: Option<Decimal>,
    /// This is the limit on those of `carp`.
    pub shift: Option<Decimal>,
    depot: Option<String>,
    /// Routes may unload at the vertices with these ids.
    pub sites: Vec<String>,
    unloading_cost: Option<Decimal>,
    required_vertices: Vec<ListedStop>,
    /// If it is there, all other turns are banned, except at the depot.
    open_turns: Option<TurnTable>,
    /// Once the streets are made, it gives costs in their unit.
    rounding: Rounding,
    numbering: Numbering,
    /// Whether the links were cut from the lines of geodata.
    is_drawn: bool,
    /// Whether twins among those lines were folded.
    has_twins: bool,
    /// In geodata, each stop as the user gave it, with the id of the vertex that was made for it.
    stops: Vec<(String, String)>,
    /// The pairs of links that are one street cut in two, each with its end at the cut.
    continuations: Vec<[(usize, usize); 2]>,
    /// The turn restrictions of a map that bind the traveller.
    restrictions: Vec<Restriction>,
}

impl Listing {
    /// The number of the map's turn restrictions that hold.
    pub fn restriction_count(&self) -> usize {
        self.restrictions.len()
    }

    /// The error for a value that neither the input nor an option gives.
    pub fn lacks(&self, value: &str, remedy: &str) -> Error {
        let input = if self.is_in_memory { "edge list" } else { "file" };
        Error::usage(format!("the {input} states no {value}"), remedy)
    }
}

/// The value of a line `KEY : value` with one of these keys.
fn field<'a>(line: Line<'a>, keys: &[&str]) -> Option<Line<'a>> {
    let (key, value) = line.text.split_once(':').unwrap_or((line.text, ""));
    let is_key = |known: &&str| {
        let mut words = key.split_whitespace();
        let mut is_next = |word| words.next().is_some_and(|w| w.eq_ignore_ascii_case(word));
        known.split(' ').all(&mut is_next) && words.next().is_none()
    };
    keys.iter().any(is_key).then_some(Line { text: value.trim(), ..line })
}

/// The lines `KEY : value` of a file.
struct Header<'a>(Vec<Line<'a>>);

impl<'a> Header<'a> {
    fn new(text: &'a Text) -> Self {
        Header(text.lines().filter(|line| line.text.contains(':')).collect())
    }

    /// A key may come again with the same value.
    fn get(&self, keys: &[&str]) -> Result<Option<Line<'a>>> {
        let mut values = self.0.iter().filter_map(|&line| field(line, keys));
        let Some(first) = values.next() else { return Ok(None) };
        match values.find(|value| value.text != first.text) {
            Some(second) => {
                let cause = format!("line {} gives this another value", first.number);
                Err(second.error(cause, "keep one of the two"))
            }
            None => Ok(Some(first)),
        }
    }

    fn require(&self, keys: &[&str]) -> Result<Line<'a>> {
        let cause = || format!("there is no line `{} : …`", keys[0]);
        self.get(keys)?.ok_or_else(|| Error::input(cause(), "add it").at_line(1))
    }

    fn listing(&self, links: Vec<Link>, order: usize) -> Result<Listing> {
        let capacity = self.get(&["CAPACITY", "CAPACIDAD", "CAPACIDADE"])?;
        let depot = self.get(&["DEPOT", "DEPOSITO", "DEPOT NODE"])?;
        Ok(Listing {
            links,
            capacity: capacity.map(|value| value.length("the capacity")).transpose()?,
            max_length: self
                .get(&["MAX_LENGTH"])?
                .map(|value| value.length("the length"))
                .transpose()?,
            depot: depot.map(|value| numbered_vertex(value, order)).transpose()?,
            ..Listing::default()
        })
    }
}

/// Whether one of the first lines has one of these keys.
fn opens_with(text: &Text, keys: &[&str]) -> bool {
    text.lines().take(30).any(|line| field(line, keys).is_some())
}

/// A line `u v cost demand`. The edge is required if its demand is positive.
fn demand_link(line: Line, order: usize) -> Result<Link> {
    let [u, v, cost, demand] = line.words().collect::<Vec<_>>()[..] else {
        let cause = format!("{} is no edge", quoted(line.text));
        return Err(line.error(cause, "write it as `u v cost demand`"));
    };
    let ends = [numbered_vertex(u, order)?, numbered_vertex(v, order)?];
    let cost = cost.length("the cost")?;
    let demand = demand.length("the demand")?;
    let is_required = demand > Decimal::default();
    Ok(Link::new(line.number, ends, cost, Some(demand), is_required))
}

/// A header's number of vertices.
fn stated_order(value: Line) -> Result<usize> {
    match value.count("the number of vertices")? {
        order if order <= Streets::MAX_VERTICES => Ok(order),
        order => Err(Error::too_large(
            format!("the header states {order} vertices"),
            format!("a network has at most {}", Streets::MAX_VERTICES),
        )
        .at_line(value.number)),
    }
}

/// The id of a vertex in a benchmark file, which may count from 0 or from 1.
fn numbered_vertex(word: Line, order: usize) -> Result<String> {
    match word.count("the vertex")? {
        number if number <= order => Ok(number.to_string()),
        number => Err(word.error(
            format!("there is no vertex {number} among {order}"),
            "correct it, or the header",
        )),
    }
}

/// A header's count of edges of some kind has to match the list, or the file is not whole.
fn check_count(header: Line, kind: &str, found: usize) -> Result<()> {
    check_number(header, &format!("{kind} edges"), found)
}

/// The same for any `things`.
fn check_number(header: Line, things: &str, found: usize) -> Result<()> {
    match header.count(&format!("the number of {things}"))? {
        stated if stated == found => Ok(()),
        stated => {
            let cause = format!("the header states {stated} {things}, and the file lists {found}");
            Err(header.error(cause, "correct it, or check that the file is whole"))
        }
    }
}
