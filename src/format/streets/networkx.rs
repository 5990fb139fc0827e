//! Edge lists without a header, as networkx writes them: `u v weight`, or `u v {'weight': 4}`.

use super::attributes::Meaning;
use super::python;
use crate::cost::Decimal;
use crate::error::{Result, quoted};
use crate::format::table::Table;
use crate::format::text::Line;
use crate::format::{Text, Warnings};

/// What may stand between the three parts of a line.
const SEPARATORS: [fn(char) -> bool; 4] =
    [|c| c == '\t', |c| c == ',', |c| c == ';', char::is_whitespace];

/// The list as a table, if its first line is such an edge.
pub(super) fn table(text: &Text, warnings: &mut Warnings) -> Result<Option<Table>> {
    let lines = || text.lines().filter(|line| !line.text.starts_with('#'));
    let Some(first) = lines().next() else { return Ok(None) };
    let Some(separator) = SEPARATORS.into_iter().find(|&separator| is_edge(first, separator))
    else {
        return Ok(None);
    };
    let mut table = Table::default();
    let from = table.add_column("from")?;
    let to = table.add_column("to")?;
    let mut has_attributes = false;
    for line in lines() {
        let no_edge = || {
            let remedy = format!("write it as line {} is written", first.number);
            line.error(format!("{} is no edge", quoted(line.text)), remedy)
        };
        let [u, v, data] = parts(line, separator).ok_or_else(no_edge)?;
        table.add_row(line.number)?;
        table.fill(from, u)?;
        table.fill(to, v)?;
        if !data.starts_with('{') {
            table.fill_named("weight", data)?;
            continue;
        }
        has_attributes = true;
        for (key, value) in python::dictionary(data).ok_or_else(no_edge)? {
            table.fill_named(key, value)?;
        }
    }
    if !has_attributes {
        let cause = "there is no header, and the columns are read as `from`, `to` and `cost`";
        warnings.add(cause, "add a header if they are others");
    } else if table.headings().len() == 2 {
        warnings.add("no edge has a weight, so each costs 1", "give the graph's edges a `weight`");
        table = with_unit_costs(&table)?;
    }
    Ok(Some(table))
}

fn parts<'a>(line: Line<'a>, separator: fn(char) -> bool) -> Option<[&'a str; 3]> {
    Vec::from_iter(python::split(line.text, separator).take(4)).try_into().ok()
}

/// A second number with decimals is a coordinate, as in `id x y`.
fn is_edge(line: Line, separator: fn(char) -> bool) -> bool {
    parts(line, separator).is_some_and(|[_, to, data]| {
        let is_coordinate = Decimal::parse(to).is_some_and(|number| number.decimals() > 0);
        data.starts_with('{') || (Decimal::parse(data).is_some() && !is_coordinate)
    })
}

fn with_unit_costs(ends: &Table) -> Result<Table> {
    let mut table = Table::default();
    for row in ends.rows() {
        table.add_row(row.line())?;
        let cells = [row.cell(0).text, row.cell(1).text, "1"];
        for (meaning, cell) in [Meaning::From, Meaning::To, Meaning::Cost].into_iter().zip(cells) {
            table.fill_named(meaning.name(), cell)?;
        }
    }
    Ok(table)
}
