//! The column `oneway`, in the codes of OpenStreetMap, Geofabrik, ArcGIS and people.

use super::{Columns, Meaning};
use crate::error::{Result, quoted};
use crate::format::Warnings;
use crate::format::streets::signs;
use crate::format::table::{Answer, Column, Likeness, Row, Table, answer};
use crate::problem::map::Traffic;
use crate::problem::{Reading, Travel};

/// The traffic in each row. A blank cell means both ways.
pub(super) fn read(table: &Table, column: Column, warnings: &mut Warnings) -> Result<Vec<Traffic>> {
    let has = |code: &str| table.filled(column).any(|cell| cell.text.eq_ignore_ascii_case(code));
    // Geofabrik's `T` and `F` are directions. In other files they may be true and false.
    let is_geofabrik = has("b") || table.columns("fclass", Likeness::Same).next().is_some();
    let is_cross_yes = !table.filled(column).any(|cell| answer(cell.text) == Some(Answer::Tick));
    if (has("ft") || has("tf")) && has("n") {
        let cause =
            format!("`N` in {} is read as no, and in ArcGIS it means closed", table.title(column));
        warnings.add(cause, "delete those streets if they are closed");
    }
    let traffic = |row: Row| {
        let Some(cell) = row.filled(column) else { return Ok(Traffic::BothWays) };
        let code = cell.text.to_lowercase();
        match (code.as_str(), answer(&code)) {
            ("b" | "both" | "alternating", _) => Ok(Traffic::BothWays),
            ("ft" | "forward" | "reversible", _) => Ok(Traffic::Forwards),
            ("-1" | "-1.0" | "tf" | "reverse" | "backward", _) => Ok(Traffic::Backwards),
            ("f", _) if is_geofabrik => Ok(Traffic::Forwards),
            ("t", _) if is_geofabrik => Ok(Traffic::Backwards),
            ("t" | "f", _) | (_, None) => Err(cell.error(
                format!("{} is {}", table.title(column), quoted(cell.text)),
                "write yes, no, or -1 for against the street's direction",
            )),
            (_, Some(Answer::No)) => Ok(Traffic::BothWays),
            (_, Some(Answer::Cross)) if !is_cross_yes => Ok(Traffic::BothWays),
            (_, Some(_)) => Ok(Traffic::Forwards),
        }
    };
    table.rows().map(traffic).collect()
}

/// In a table of OpenStreetMap's tags, lets those count that imply a direction or set one for the
/// traveller.
pub(super) fn heed_tags(
    table: &Table,
    columns: &Columns,
    reading: &Reading,
    traffic: &mut Option<Vec<Traffic>>,
) {
    let tagged = |column: &Column| signs::KEYS.contains(&table.headings()[*column].text.as_str());
    let tags = Vec::from_iter((0..table.headings().len()).filter(tagged));
    if tags.is_empty() {
        return;
    }
    let travel = reading.travel.unwrap_or(Travel::Drive);
    let traffic = traffic.get_or_insert_with(|| vec![Traffic::BothWays; table.rows().len()]);
    let oneway = columns.get(Meaning::OneWay).map(|found| found.column);
    for (row, traffic) in table.rows().zip(traffic) {
        let tag = |key: &str| {
            let column = tags.iter().find(|&&column| table.headings()[column].text == key)?;
            row.filled(*column).map(|cell| cell.text)
        };
        let stated = oneway.and_then(|column| row.filled(column)).map(|_| *traffic);
        *traffic = signs::traffic(stated, tag, travel);
    }
}
