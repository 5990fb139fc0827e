//! Networks, in the layouts that people have them in.

mod edge_list;
mod prize_collecting;
mod valencia;

pub(crate) use edge_list::edge_list_text;
pub(crate) use valencia::valencia_text;

use rustc_hash::FxHashMap;

use super::Text;
use super::text::Line;
use crate::cost::{Decimal, Unit};
use crate::error::{Error, Result, quoted};
use crate::graph::{Network, vertex_set};
use crate::problem::streets::Streets;

/// An edge as a line of a file states it.
struct Link {
    line: usize,
    ends: [String; 2],
    cost: Decimal,
    is_required: bool,
}

/// `columns` name an edge list's columns, by meaning. Costs are rounded up to `decimals`.
pub(super) fn parse(
    text: &Text,
    columns: &[(String, String)],
    decimals: Option<u32>,
) -> Result<Streets> {
    let links = match (valencia::is_valencia(text), prize_collecting::is_prize_collecting(text)) {
        (false, false) => edge_list::parse(text, columns)?,
        _ if !columns.is_empty() => {
            return Err(Error::usage(
                "this file is no table, and has no columns",
                "leave out --column",
            ));
        }
        (true, _) => valencia::parse(text)?,
        (false, true) => prize_collecting::parse(text)?,
    };
    Streets::check_size(links.len())?;
    let needed = links.iter().map(|link| link.cost.decimals()).max().unwrap_or(0);
    let unit = Unit { decimals: decimals.unwrap_or(needed) };
    let (mut ids, mut vertex_of, mut network) =
        (Vec::new(), FxHashMap::default(), Network::default());
    for link in &links {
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

fn windy(line: Line, there: Decimal, back: Decimal) -> Error {
    let cause = format!("the link has two different costs, {there} and {back}");
    line.error(cause, "only undirected networks are supported: give both directions one cost")
}
