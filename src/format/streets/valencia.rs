//! The layout of the University of Valencia's instances, with Spanish or English keywords.
//!
//! `KEY : value` lines are followed by lists of edges, `( 1, 2) coste 13 demanda 1`. A windy edge
//! has a second cost, for the way back.

use super::{Header, Link, Listing, check_count, field, numbered_vertex, opens_with, stated_order};
use crate::cost::Decimal;
use crate::error::{Result, quoted};
use crate::format::text::{Line, Text};
use crate::graph::Vertex;
use crate::problem::fleet::Demands;
use crate::problem::map::Traffic;
use crate::problem::streets::Streets;

/// Beside another cost, this one closes its direction.
const CLOSED: i64 = 99_999_999;
const ORDER: [&str; 2] = ["VERTICES", "NODES"];
/// For optional edges, and for required ones. Some published files lack a first letter.
const COUNTS: [[&str; 3]; 2] =
    [["ARISTAS_NOREQ", "RISTAS_NOREQ", "EDGES_NOREQ"], ["ARISTAS_REQ", "RISTAS_REQ", "EDGES_REQ"]];
const LISTS: [[&str; 2]; 2] =
    [["LISTA_ARISTAS_NOREQ", "EDGE_NOREQ_LIST"], ["LISTA_ARISTAS_REQ", "EDGE_REQ_LIST"]];

pub(super) fn is_valencia(text: &Text) -> bool {
    opens_with(text, COUNTS.as_flattened()) || opens_with(text, LISTS.as_flattened())
}

pub(super) fn parse(text: &Text) -> Result<Listing> {
    let header = Header::new(text);
    let order = stated_order(header.require(&ORDER)?)?;
    let mut links = Vec::new();
    let mut is_required = None;
    let mut stated = 0usize;
    for keys in COUNTS {
        let count = header.get(&keys)?.map(|value| value.count("the number of edges"));
        stated = stated.saturating_add(count.transpose()?.unwrap_or(0));
    }
    for line in text.lines() {
        if let Some(list) = LISTS.iter().position(|keys| field(line, keys).is_some()) {
            is_required = Some(list == 1);
        } else if line.text.starts_with('(') {
            let outside = || {
                line.error(
                    "this link is in no list of edges",
                    "put it under LISTA_ARISTAS_REQ or _NOREQ",
                )
            };
            links.push(link(line, order, is_required.ok_or_else(outside)?)?);
        } else if line.text.contains(':') {
            is_required = None;
        } else if links.len() == stated && is_numbers(line) {
            // Some published files end with coordinates, or with the settings of their generator.
        } else if line.text.contains(|c: char| c.is_ascii_digit()) {
            return Err(line.error(
                "this is neither a keyword nor an edge",
                "write an edge as `( 1, 2) coste 13`",
            ));
        }
    }
    for (keys, (kind, is_required)) in COUNTS.iter().zip([("optional", false), ("required", true)])
    {
        let found = links.iter().filter(|link| link.is_required == is_required).count();
        if found > 0 || header.get(keys)?.is_some() {
            check_count(header.require(keys)?, kind, found)?;
        }
    }
    header.listing(links, order)
}

fn is_numbers(line: Line) -> bool {
    line.words().all(|word| Decimal::parse(word.text).is_some())
}

fn link(line: Line, order: usize, is_required: bool) -> Result<Link> {
    let malformed = || {
        line.error(
            format!("{} is no edge", quoted(line.text)),
            "write it as `( 1, 2) coste 13 demanda 1`",
        )
    };
    let (ends, rest) = line.text[1..].split_once(')').ok_or_else(malformed)?;
    let (u, v) = ends.split_once(',').ok_or_else(malformed)?;
    let [u, v] = [u, v].map(|end| numbered_vertex(Line { text: end.trim(), ..line }, order));

    let is = |word: &Line, names: [&str; 2]| {
        names.iter().any(|name| name.eq_ignore_ascii_case(word.text))
    };
    let words: Vec<Line> = Line { text: rest, ..line }.words().collect();
    let (priced, demand) = match &words[..] {
        [priced @ .., key, demand] if is(key, ["demanda", "demand"]) => {
            (priced, Some(demand.length("the demand")?))
        }
        priced => (priced, None),
    };
    let (there, back) = match priced {
        [key, cost] if is(key, ["coste", "cost"]) => (cost, cost),
        [key, there, back] if is(key, ["coste", "cost"]) => (there, back),
        _ => return Err(malformed()),
    };
    let (there, back) = (there.length("the cost")?, back.length("the cost")?);
    let mut link = Link::new(line.number, [u?, v?], there, demand, is_required);
    match [there, back].map(|cost| cost == CLOSED.into()) {
        _ if there == back => {}
        [false, true] => link.street.traffic = Traffic::Forwards,
        [true, false] => {
            link.cost = back;
            link.street.traffic = Traffic::Backwards;
        }
        _ => link.reverse_cost = Some(back),
    }
    Ok(link)
}

/// The ids must be numbers. Required edges move to the front, as the layout has them.
pub(crate) fn valencia_text(
    name: &str,
    streets: &Streets,
    demands: Option<&Demands>,
    depot: Option<Vertex>,
) -> String {
    let network = &streets.network;
    let required = streets.required.count_ones(..);
    let mut text = format!(
        "NOMBRE : {name}\nVERTICES : {}\nARISTAS_REQ : {required}\nARISTAS_NOREQ : {}\n",
        network.order(),
        network.size() - required
    );
    text.extend(
        demands.map(|demands| format!("CAPACIDAD : {}\n", demands.express(demands.capacity))),
    );
    for is_required in [true, false] {
        text += &format!("{} :\n", LISTS[usize::from(is_required)][0]);
        for edge in network.edges().filter(|&edge| streets.required[edge] == is_required) {
            let (u, v) = network.ends(edge);
            let cost = |arc| streets.cost(arc).map_or(CLOSED.into(), |c| streets.unit.express(c));
            let arc = network.arc(edge);
            text += &format!("( {}, {})  coste {}", streets.ids[u], streets.ids[v], cost(arc));
            if !streets.rules.costs.is_empty() {
                text += &format!(" {}", cost(arc.reversed()));
            }
            let demand = demands.filter(|_| is_required).map(|c| c.express(c.amounts[edge]));
            text += &demand.map_or("\n".to_owned(), |demand| format!("  demanda {demand}\n"));
        }
    }
    text.extend(depot.map(|depot| format!("DEPOSITO : {}\n", streets.ids[depot])));
    text
}
