//! What the columns of an edge list, or the properties of a layer, are called and what they say.

use crate::error::{Error, Result, quoted};
use crate::format::table::{Names, heading};
use crate::format::text::Line;
use crate::problem::Reading;
use crate::problem::map::Traffic;

/// What `--column` can name, each with its synonyms.
pub(super) const COLUMNS: [Names; 6] = [
    &["from", "node1", "u", "source", "start_node", "from_node", "start"],
    &["to", "node2", "v", "target", "end_node", "to_node", "end"],
    &["cost", "distance", "length", "weight", "segment_length"],
    &["demand"],
    &["required"],
    &["name", "street", "street_name", "road", "trail"],
];
pub(super) const ONE_WAY: Names = &["oneway", "one_way"];

/// For each of [`COLUMNS`], the heading that the user chose.
pub(super) struct Meanings([Option<String>; 6]);

impl Meanings {
    pub fn new(reading: &Reading) -> Result<Meanings> {
        let mut chosen = Meanings(Default::default());
        for (meaning, name) in &reading.columns {
            let index = COLUMNS.iter().position(|names| names[0].eq_ignore_ascii_case(meaning));
            let cause = || format!("--column does not know {}", quoted(meaning));
            let unknown = || Error::usage(cause(), "name from, to, cost, demand, required or name");
            chosen.0[index.ok_or_else(unknown)?] = Some(heading(name));
        }
        Ok(chosen)
    }

    pub fn is_chosen(&self, index: usize) -> bool {
        self.0[index].is_some()
    }

    pub fn names(&self, index: usize) -> Vec<&str> {
        self.0[index].as_deref().map_or(COLUMNS[index].to_vec(), |name| vec![name])
    }
}

pub(super) fn truth(cell: Line) -> Result<bool> {
    match cell.text.to_lowercase().as_str() {
        "1" | "1.0" | "1,0" | "true" | "t" | "yes" | "y" => Ok(true),
        "0" | "0.0" | "0,0" | "false" | "f" | "no" | "n" => Ok(false),
        _ => Err(cell.error(
            format!("`required` is {}", quoted(cell.text)),
            "write 1 or 0, yes or no, true or false",
        )),
    }
}

/// A lone `T` or `F` is refused: it means a direction in some files, and true or false in others.
pub(super) fn traffic(cell: Option<Line>) -> Result<Traffic> {
    let Some(cell) = cell else { return Ok(Traffic::BothWays) };
    match (cell.text.to_lowercase().as_str(), truth(cell)) {
        ("-1" | "reverse" | "tf", _) => Ok(Traffic::Backwards),
        ("b" | "both", _) => Ok(Traffic::BothWays),
        ("ft", _) => Ok(Traffic::Forwards),
        ("t" | "f", _) | (_, Err(_)) => Err(cell.error(
            format!("`oneway` is {}", quoted(cell.text)),
            "write yes, no, or -1 for against the street's direction",
        )),
        (_, Ok(is_one_way)) => Ok(if is_one_way { Traffic::Forwards } else { Traffic::BothWays }),
    }
}
