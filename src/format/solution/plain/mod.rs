//! Lists of vertices as people and their programs write them: in text, in a table or in JSON.
//!
//! `scan` finds the ids, brackets and labels of a text, `statement` nests them, and `gather` sorts
//! them into lists. What the lists mean is for each problem's reader to say.

mod fields;
mod gather;
mod json;
mod label;
mod list;
mod names;
mod scan;
mod statement;
mod table;

use self::gather::Gatherer;
pub(super) use self::json::cost_in;
pub(super) use self::label::heads_route;
pub(super) use self::list::{List, chained, require_known};
pub(super) use self::names::{Names, whole_number};
use self::table::Header;
use super::{Json, Submitted};
use crate::error::{Error, Result};
use crate::format::Text;

/// The warning for a fleet's routes that come as one list.
pub(super) const SPLIT_AT_DEPOT: &str = "the file has one list, which is taken as a new route at each \
    return to the depot; to be sure, give each route a line of its own";

/// The lists in a file, of which there is at least one. `json` is the file's value, if it is JSON.
/// The `example` shows what to write instead.
pub(super) fn read(
    text: &Text,
    json: Option<&Json>,
    names: &Names,
    example: &str,
) -> Result<Submitted<Vec<List>>> {
    let mut gatherer = Gatherer::new(names);
    if let Some(json) = json {
        json::add(json.solution(), &mut gatherer)?;
    } else if let Some(header) = Header::find(text, names) {
        header.read(text, &mut gatherer)?;
    } else {
        gatherer.read(text.lines())?;
    }
    let mut lists = gatherer.finish();
    lists.claimed = json.and_then(cost_in).or(lists.claimed);
    lists.trim(names);
    if lists.solution.is_empty() {
        let cause = "this is no solution in a known layout, and lists no vertex of the instance";
        return Err(Error::input(cause, format!("write it like {example}")).at_line(1));
    }
    Ok(lists)
}
