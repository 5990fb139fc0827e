//! The layout of the node, edge and arc routing instances.
//!
//! `KEY: value` lines are followed by tables whose rows start with their kind and number: `E1` and
//! `NrE1` for edges, `A1` and `NrA1` for arcs, and `N1` for required vertices. The column `S. COST` is not read, as
//! published costs count only the driving.

use super::operation::ListedStop;
use super::{
    Header, Link, Listing, check_count, check_number, numbered_vertex, opens_with, stated_order,
};
use crate::error::{Result, quoted};
use crate::format::text::{Line, Text};
use crate::problem::map::Traffic;

const REQUIRED: [&str; 1] = ["#Required E"];

pub(super) fn is_nearp(text: &Text) -> bool {
    opens_with(text, &REQUIRED)
}

pub(super) fn parse(text: &Text) -> Result<Listing> {
    let header = Header::new(text);
    let order = stated_order(header.require(&["#Nodes"])?)?;
    let mut links = Vec::new();
    let mut required_vertices = Vec::new();
    for line in first_copy(text) {
        let words: Vec<Line> = line.words().collect();
        let kind = words[0].text.trim_end_matches(|c: char| c.is_ascii_digit());
        let (u, v, cost, demand) = match (kind.to_ascii_uppercase().as_str(), &words[1..]) {
            _ if kind == words[0].text => continue,
            ("E" | "A", &[u, v, cost, demand, _]) => {
                (u, v, cost, Some(demand.length("the demand")?))
            }
            ("NRE" | "NRA", &[u, v, cost]) => (u, v, cost, None),
            ("N", &[demand, _]) => {
                let id = numbered_vertex(Line { text: &words[0].text[1..], ..line }, order)?;
                let demand = demand.length("the demand")?;
                required_vertices.push(ListedStop { line: line.number, id, demand });
                continue;
            }
            _ => {
                let cause = format!("{} is no edge", quoted(line.text));
                return Err(line.error(
                    cause,
                    "write `E1 u v cost demand cost`, `NrE1 u v cost` or `N1 demand cost`",
                ));
            }
        };
        let ends = [numbered_vertex(u, order)?, numbered_vertex(v, order)?];
        let cost = cost.length("the cost")?;
        let is_required = demand.is_some();
        let mut link = Link::new(line.number, ends, cost, demand, is_required);
        if kind.ends_with(['A', 'a']) {
            link.street.traffic = Traffic::Forwards;
        }
        links.push(link);
    }
    let count = |traffic, is_wanted: fn(&Link) -> bool| {
        links.iter().filter(|link| link.street.traffic == traffic && is_wanted(link)).count()
    };
    let required = |traffic| count(traffic, |link| link.is_required);
    check_count(header.require(&REQUIRED)?, "required", required(Traffic::BothWays))?;
    check_count(header.require(&["#Edges"])?, "listed", count(Traffic::BothWays, |_| true))?;
    let of_arcs = [
        ("#Arcs", "one-way", count(Traffic::Forwards, |_| true)),
        ("#Required A", "required one-way", required(Traffic::Forwards)),
    ];
    for (key, kind, found) in of_arcs {
        if found > 0 || header.get(&[key])?.is_some() {
            check_count(header.require(&[key])?, kind, found)?;
        }
    }
    if !required_vertices.is_empty() || header.get(&["#Required N"])?.is_some() {
        check_number(
            header.require(&["#Required N"])?,
            "required vertices",
            required_vertices.len(),
        )?;
    }
    Ok(Listing { required_vertices, ..header.listing(links, order)? })
}

/// The lines of a file. One published file has all of them twice, and then the first copy counts.
fn first_copy(text: &Text) -> impl Iterator<Item = Line<'_>> {
    let count = text.lines().count();
    let texts = || text.lines().map(|line| line.text);
    let is_doubled = texts().take(count / 2).eq(texts().skip(count / 2));
    text.lines().take(if is_doubled { count / 2 } else { count })
}
