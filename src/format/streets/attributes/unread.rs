//! Warns of the columns that look as if they mattered, and are not read.

use super::{Columns, Meaning};
use crate::format::Warnings;
use crate::format::table::{Column, Table};
use crate::problem::Reading;

/// The words by which a heading suggests a meaning, in the main languages.
const HINTS: [(Meaning, &str); 4] = [
    (
        Meaning::Required,
        "required require req mandatory must compulsory serve served needed optional erforderlich \
         pflicht obligatoire requis obligatorio requerido obrigatório verplicht",
    ),
    (Meaning::Demand, "demand demands load bedarf nachfrage demande demanda domanda"),
    (
        Meaning::OneWay,
        "oneway twoway direction directed directional dirtravel traveldir trafdir trafficdir \
         backward bidirectional einbahn einbahnstraße richtung fahrtrichtung sens sentido senso \
         rijrichting eenrichting",
    ),
    (Meaning::ReverseCost, "reversecost costback backcost costreverse rcost revcost"),
];

pub(super) fn warn(table: &Table, columns: &Columns, reading: &Reading, warnings: &mut Warnings) {
    /// So many columns are named for one meaning.
    const LISTED: usize = 3;
    // A colon marks one of OpenStreetMap's many finer tags, as in `lanes:backward`.
    let is_unread = |&column: &Column| {
        let heading = &table.headings()[column];
        heading.is_filled
            && !columns.is_taken(column)
            && !heading.text.trim_end_matches(':').contains(':')
    };
    let unread = || (0..table.headings().len()).filter(is_unread);
    let noun = if columns.is_layer { "property" } else { "column" };
    for (meaning, hints) in HINTS {
        let is_settled = match meaning {
            Meaning::Required => !reading.required.is_empty(),
            Meaning::Demand => reading.is_demand_length,
            Meaning::OneWay => reading.lists_both_directions,
            _ => false,
        };
        if is_settled || columns.get(meaning).is_some() {
            continue;
        }
        let hints = Vec::from_iter(hints.split(' '));
        let is_hinted = |&column: &Column| {
            let heading = &table.headings()[column];
            heading.mentions(&hints) || (meaning == Meaning::OneWay && heading.words == ["dir"])
        };
        for column in unread().filter(is_hinted).take(LISTED) {
            let title = table.title(column);
            let name = meaning.name();
            let remedy = format!("if it means `{name}`, say so with --column {name}=NAME");
            warnings.add(format!("the {noun} {title} is not read"), remedy);
        }
    }
    if columns.get(Meaning::Cost).is_none() {
        let is_cost = |&column: &Column| table.likeness(column, &["cost", "weight"]).is_some();
        if let Some(title) = unread().find(is_cost).map(|column| table.title(column)) {
            let cause = format!("the {noun} {title} is not read, and streets cost their lengths");
            warnings.add(cause, "give --column cost=NAME to have it read");
        }
    }
    if columns.get(Meaning::OneWay).is_none() {
        let holds_directions = |&column: &Column| {
            table.headings()[column].mentions(&["tags"])
                && table.filled(column).any(|cell| cell.text.contains("\"oneway\""))
        };
        if let Some(title) = unread().find(holds_directions).map(|column| table.title(column)) {
            let cause = format!("the one-way streets among the tags in {title} are not read");
            warnings.add(cause, "give the OpenStreetMap file itself");
        }
    }
}
