//! The layout of the node, edge and arc routing instances, as far as it requires no vertex.
//!
//! `KEY: value` lines are followed by tables whose rows start with their kind and number: `E1` and
//! `NrE1` for edges, `A1` and `NrA1` for arcs, and `N1` for required vertices.

use super::{Header, Link, Listing, check_count, numbered_vertex, opens_with, stated_order};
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
    for line in text.lines() {
        let words: Vec<Line> = line.words().collect();
        let kind = words[0].text.trim_end_matches(|c: char| c.is_ascii_digit());
        let (u, v, cost, demand) = match (kind.to_ascii_uppercase().as_str(), &words[1..]) {
            _ if kind == words[0].text => continue,
            ("E" | "A", &[u, v, cost, demand, _]) => {
                (u, v, cost, Some(demand.length("the demand")?))
            }
            ("NRE" | "NRA", &[u, v, cost]) => (u, v, cost, None),
            ("N", _) => {
                let remedy = "only edges can be required: make it a loop of cost 0";
                return Err(line.error("this is a required vertex", remedy));
            }
            _ => {
                let cause = format!("{} is no edge", quoted(line.text));
                return Err(line.error(cause, "write `E1 u v cost demand cost` or `NrE1 u v cost`"));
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
    if let Some(line) = header.get(&["#Required N"])?.filter(|line| line.text != "0") {
        let cause =
            format!("the header states #Required N {}, and the file lists none", quoted(line.text));
        return Err(line.error(cause, "correct it, or check that the file is whole"));
    }
    header.listing(links, order)
}
