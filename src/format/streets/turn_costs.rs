//! Vidal's layout for mixed networks with turn costs.
//!
//! `KEY: value` lines are followed by the tables `NODES`, `EDGES`, `ARCS` and `TURNS`, each under its
//! name between dashes. A turn is three vertices and a cost. One that is not listed is banned, except at
//! the depot, where it is free.

use super::operation::ListedStop;
use super::rules::TurnTable;
use super::{Header, Link, Listing, check_number, numbered_vertex, opens_with, stated_order};
use crate::error::{Result, quoted};
use crate::format::text::{Line, Text};
use crate::problem::map::Traffic;

const TURNS: [&str; 1] = ["#Nb-Turns"];

pub(super) fn has_turn_costs(text: &Text) -> bool {
    opens_with(text, &TURNS)
}

pub(super) fn parse(text: &Text) -> Result<Listing> {
    let header = Header::new(text);
    let order = stated_order(header.require(&["#Nodes"])?)?;
    let vertex = |word| numbered_vertex(word, order);
    let mut listing = header.listing(Vec::new(), order)?;
    let mut turns = TurnTable::default();
    let (mut nodes, mut turn_rows) = (0, 0);
    let mut table = String::new();
    for line in text.lines() {
        let words = Vec::from_iter(line.words());
        match (table.as_str(), &words[..]) {
            _ if line.text.starts_with("--") => table = line.text.trim_matches('-').to_uppercase(),
            _ if !line.text.starts_with(|c: char| c.is_ascii_digit()) => {}
            ("NODES", &[id, demand, flag, ..]) => {
                nodes += 1;
                let stop = ListedStop {
                    line: line.number,
                    id: vertex(id)?,
                    demand: demand.length("the demand")?,
                };
                listing.required_vertices.extend(is_set(flag)?.then_some(stop));
            }
            ("EDGES" | "ARCS", &[u, v, demand, flag, cost]) => {
                let (cost, demand) = (cost.length("the cost")?, demand.length("the demand")?);
                let mut link = Link::new(
                    line.number,
                    [vertex(u)?, vertex(v)?],
                    cost,
                    Some(demand),
                    is_set(flag)?,
                );
                if table == "ARCS" {
                    link.street.traffic = Traffic::Forwards;
                }
                listing.links.push(link);
            }
            ("TURNS", &[from, via, to, cost, ..]) => {
                turn_rows += 1;
                let cost = cost.length("the cost")?;
                // A turn is listed once for each pair of parallel links, and then the cheapest counts.
                let known = turns.entry([vertex(from)?, vertex(via)?, vertex(to)?]).or_insert(cost);
                *known = cost.min(*known);
            }
            _ => {
                let cause = format!("{} is no row of this table", quoted(line.text));
                return Err(line.error(cause, "give it the columns of the table's heading"));
            }
        }
    }
    let count = |traffic, only_required: bool| {
        let links = listing.links.iter().filter(|link| link.street.traffic == traffic);
        links.filter(|link| link.is_required || !only_required).count()
    };
    let counts = [
        ("#Nodes", "vertices", nodes),
        ("#Edges", "edges", count(Traffic::BothWays, false)),
        ("#Arcs", "arcs", count(Traffic::Forwards, false)),
        ("#Required-N", "required vertices", listing.required_vertices.len()),
        ("#Required-E", "required edges", count(Traffic::BothWays, true)),
        ("#Required-A", "required arcs", count(Traffic::Forwards, true)),
        (TURNS[0], "turns", turn_rows),
    ];
    for (key, things, found) in counts {
        check_number(header.require(&[key])?, things, found)?;
    }
    Ok(Listing { open_turns: Some(turns), ..listing })
}

fn is_set(flag: Line) -> Result<bool> {
    match flag.text {
        "0" | "1" => Ok(flag.text == "1"),
        other => {
            Err(flag
                .error(format!("{} is neither required nor not", quoted(other)), "write 1 or 0"))
        }
    }
}
