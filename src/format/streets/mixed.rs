//! The layout of Belenguer, Benavent, Lacomme and Prins for mixed networks, with the unloading sites and
//! shifts that Willemse and Joubert added.
//!
//! `KEY : value` lines are followed by lists of edges and arcs, such as
//! `( 2, 14) serv_cost 274 trav_cost 34 demand 240` or `( 14, 2) cost 34`. Ids may be any whole numbers.

use super::{Header, Link, Listing, check_number, field, opens_with};
use crate::error::{Result, quoted};
use crate::format::text::{Line, Text};
use crate::problem::map::Traffic;

/// The key of a list's count, which after `LIST_` heads the list; whether its links are required; and
/// their traffic.
const LISTS: [(&str, bool, Traffic); 4] = [
    ("REQ_EDGES", true, Traffic::BothWays),
    ("NOREQ_EDGES", false, Traffic::BothWays),
    ("REQ_ARCS", true, Traffic::Forwards),
    ("NOREQ_ARCS", false, Traffic::Forwards),
];

pub(super) fn is_mixed(text: &Text) -> bool {
    opens_with(text, &LISTS.map(|list| list.0))
}

pub(super) fn parse(text: &Text) -> Result<Listing> {
    let header = Header::new(text);
    let mut links = Vec::new();
    let mut list = None;
    for line in text.lines() {
        if line.text.starts_with('(') {
            let outside = || line.error("this link is in no list", "put it under LIST_REQ_EDGES");
            let (_, is_required, traffic) = list.ok_or_else(outside)?;
            let mut link = link(line, is_required)?;
            link.street.traffic = traffic;
            links.push(link);
        } else if line.text.contains(':') {
            list = LISTS
                .into_iter()
                .find(|list| field(line, &[&format!("LIST_{}", list.0)]).is_some());
        } else if line.text.contains(|c: char| c.is_ascii_digit()) {
            let remedy = "write a link as `( 1, 2) cost 13`";
            return Err(line.error("this is neither a keyword nor a link", remedy));
        }
    }
    for (key, is_required, traffic) in LISTS {
        let is_listed =
            |link: &&Link| link.is_required == is_required && link.street.traffic == traffic;
        check_number(header.require(&[key])?, key, links.iter().filter(is_listed).count())?;
    }
    let number = |key, what| header.get(&[key])?.map(|value| value.length(what)).transpose();
    let sites = header.get(&["DUMPING_SITES"])?.into_iter().flat_map(|line| {
        line.text
            .split([',', ' ', '\t'])
            .filter(|text| !text.is_empty())
            .map(move |text| Line { text, ..line })
    });
    Ok(Listing {
        links,
        capacity: number("CAPACITY", "the capacity")?,
        shift: number("MAX_TRIP", "the length")?,
        unloading_cost: number("DUMPING_COST", "the cost")?,
        sites: sites.map(id).collect::<Result<_>>()?,
        // It comes after the links, so a file without it is not whole.
        depot: Some(id(header.require(&["DEPOT"])?)?),
        ..Listing::default()
    })
}

fn id(word: Line) -> Result<String> {
    let number = word.text.trim().parse::<i64>().map(|number| number.to_string());
    number.map_err(|_| {
        word.error(format!("{} is no vertex", quoted(word.text)), "give a whole number")
    })
}

fn link(line: Line, is_required: bool) -> Result<Link> {
    let malformed = || {
        let costs = if is_required { "serv_cost 20 trav_cost 13 demand 1" } else { "cost 13" };
        line.error(
            format!("{} is no link", quoted(line.text)),
            format!("write it as `( 1, 2) {costs}`"),
        )
    };
    let (ends, rest) = line.text[1..].split_once(')').ok_or_else(malformed)?;
    let (u, v) = ends.split_once(',').ok_or_else(malformed)?;
    let ends = [id(Line { text: u, ..line })?, id(Line { text: v, ..line })?];
    let words = Vec::from_iter(Line { text: rest, ..line }.words());
    let value = |keys: &[&str], what| {
        let has_key =
            |pair: &&[Line]| keys.iter().any(|key| key.eq_ignore_ascii_case(pair[0].text));
        words.chunks_exact(2).find(has_key).ok_or_else(malformed)?[1].length(what)
    };
    if words.len() != if is_required { 6 } else { 2 } {
        return Err(malformed());
    }
    let cost = value(&["cost", "trav_cost", "trave_cost"], "the cost")?;
    let mut link = Link::new(line.number, ends, cost, None, is_required);
    if is_required {
        link.demand = Some(value(&["demand"], "the demand")?);
        link.service_cost = Some(value(&["serv_cost"], "the cost of serving")?);
    }
    Ok(link)
}
