//! Networks, in the layouts that people have them in.

mod bare;
mod course;
mod edge_list;
mod nearp;
mod prize_collecting;
mod valencia;

pub(crate) use edge_list::edge_list_text;
pub(crate) use valencia::valencia_text;

use rustc_hash::FxHashMap;

use super::Text;
use super::text::Line;
use crate::cost::{Decimal, Unit};
use crate::error::{Error, Result, quoted};
use crate::graph::{Network, Vertex, vertex_set};
use crate::problem::streets::Streets;

/// An edge as a line of a file states it.
struct Link {
    line: usize,
    ends: [String; 2],
    cost: Decimal,
    demand: Option<Decimal>,
    is_required: bool,
}

/// What a file states.
#[derive(Default)]
pub(super) struct Listing {
    links: Vec<Link>,
    pub capacity: Option<Decimal>,
    pub max_length: Option<Decimal>,
    depot: Option<String>,
}

impl Listing {
    /// For each edge its demand, which is 0 if the edge is not required.
    pub fn demands(&self) -> Result<Vec<Decimal>> {
        let demand = |link: &Link| match link.demand {
            _ if !link.is_required => Ok(Decimal::default()),
            Some(demand) => Ok(demand),
            None => {
                let remedy = "give it one; in a table, name the column with --column demand=NAME";
                Err(Error::usage("this required edge has no demand", remedy).at_line(link.line))
            }
        };
        self.links.iter().map(demand).collect()
    }

    /// The depot that the user names, or else the file's, which may lie on no edge.
    pub fn choose_depot(&self, named: Option<&str>, streets: &mut Streets) -> Result<Vertex> {
        match (named, &self.depot) {
            (Some(id), _) => streets.depot(id),
            (None, Some(id)) => streets.depot(id).or_else(|_| {
                streets.ids.push(id.clone());
                Ok(streets.network.add_vertex())
            }),
            (None, None) => Err(Error::usage("the file states no depot", "give --depot ID")),
        }
    }
}

/// A benchmark layout: how to recognise it, and how to read it.
type Layout = (fn(&Text) -> bool, fn(&Text) -> Result<Listing>);

const LAYOUTS: [Layout; 5] = [
    (valencia::is_valencia, valencia::parse),
    (prize_collecting::is_prize_collecting, prize_collecting::parse),
    (course::is_course, course::parse),
    (nearp::is_nearp, nearp::parse),
    (bare::is_bare, bare::parse),
];

/// `columns` name an edge list's columns, by meaning. Costs are rounded up to `decimals`.
pub(super) fn parse(
    text: &Text,
    columns: &[(String, String)],
    decimals: Option<u32>,
) -> Result<(Streets, Listing)> {
    let listing = match LAYOUTS.iter().find(|(recognises, _)| recognises(text)) {
        None => Listing { links: edge_list::parse(text, columns)?, ..Listing::default() },
        Some(_) if !columns.is_empty() => {
            let cause = "this file is no table, and has no columns";
            return Err(Error::usage(cause, "leave out --column"));
        }
        Some((_, parse)) => parse(text)?,
    };
    Ok((streets(&listing.links, decimals)?, listing))
}

fn streets(links: &[Link], decimals: Option<u32>) -> Result<Streets> {
    Streets::check_size(links.len())?;
    let needed = links.iter().map(|link| link.cost.decimals()).max().unwrap_or(0);
    let unit = Unit { decimals: decimals.unwrap_or(needed) };
    let (mut ids, mut vertex_of, mut network) =
        (Vec::new(), FxHashMap::default(), Network::default());
    for link in links {
        let [u, v] = link.ends.each_ref().map(|id| {
            *vertex_of.entry(id).or_insert_with(|| {
                ids.push(id.clone());
                network.add_vertex()
            })
        });
        network.add_edge(
            u,
            v,
            unit.edge_cost(link.cost).map_err(|error| error.at_line(link.line))?,
        );
    }
    warn_of_twins(&ids);
    let required = vertex_set(links.len(), network.edges().filter(|&edge| links[edge].is_required));
    Ok(Streets { ids, network, required, unit })
}

/// Ids are text, but two that differ only in letter case or a full stop are likely a typing error.
fn warn_of_twins(ids: &[String]) {
    let mut spellings = FxHashMap::default();
    let twin = |id| {
        Some((spellings.insert(str::to_lowercase(id).trim_end_matches('.').to_owned(), id)?, id))
    };
    if let Some((one, other)) = ids.iter().map(String::as_str).find_map(twin) {
        log::warn!("{} and {} are taken as two different vertices", quoted(one), quoted(other));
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
        self.get(keys)?.ok_or_else(|| Error::usage(cause(), "add it").at_line(1))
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
    let (cost, demand) = (cost.length("the cost")?, demand.length("the demand")?);
    let is_required = demand > Decimal::default();
    Ok(Link { line: line.number, ends, cost, demand: Some(demand), is_required })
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

/// A header's count of edges has to match the list, or the file is not whole.
fn check_count(header: Line, kind: &str, found: usize) -> Result<()> {
    match header.count("the number of edges")? {
        stated if stated == found => Ok(()),
        stated => {
            let cause =
                format!("the header states {stated} {kind} edges, and the file lists {found}");
            Err(header.error(cause, "correct it, or check that the file is whole"))
        }
    }
}

fn one_way(line: Line, remedy: &str) -> Error {
    line.error("the link is one-way", format!("only undirected networks are supported: {remedy}"))
}

fn windy(line: Line, there: Decimal, back: Decimal) -> Error {
    let cause = format!("the link has two different costs, {there} and {back}");
    line.error(cause, "only undirected networks are supported: give both directions one cost")
}
