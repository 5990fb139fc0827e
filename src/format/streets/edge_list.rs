//! Edge lists: a CSV `from,to,cost`, and perhaps `demand` and `required`.

use super::{Link, one_way, windy};
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::format::table::{Names, Row, Table, csv_text, heading};
use crate::format::text::{Line, Text};
use crate::problem::fleet::Cargo;
use crate::problem::streets::Streets;

/// What `--column` can name, each with its synonyms.
const COLUMNS: [Names; 5] = [
    &["from", "node1", "u", "source", "start_node", "from_node", "start"],
    &["to", "node2", "v", "target", "end_node", "to_node", "end"],
    &["cost", "distance", "length", "weight", "segment_length"],
    &["demand"],
    &["required"],
];
const COST_BACK: Names = &["reverse_cost", "cost_back"];
const ONE_WAY: Names = &["oneway", "one_way"];

pub(super) fn parse(text: &Text, named: &[(String, String)]) -> Result<Vec<Link>> {
    let mut chosen: [Option<String>; 5] = Default::default();
    for (meaning, name) in named {
        let Some(index) = COLUMNS.iter().position(|names| names[0].eq_ignore_ascii_case(meaning))
        else {
            let cause = format!("--column does not know {}", quoted(meaning));
            return Err(Error::usage(cause, "name from, to, cost, demand or required"));
        };
        chosen[index] = Some(heading(name));
    }
    let names: [Vec<&str>; 5] = std::array::from_fn(|index| {
        chosen[index].as_deref().map_or(COLUMNS[index].to_vec(), |name| vec![name])
    });
    let table = Table::find(text, &[&names[0], &names[1]])?.ok_or_else(|| {
        let cause = "this is no network in a benchmark layout, and no table of edges";
        let remedy = "start it with `from,to,cost`, or name its columns with --column from=NAME";
        Error::usage(cause, remedy).at_line(text.lines().next().map_or(1, |line| line.number))
    })?;
    let column = |index: usize| match table.sole_column(&names[index])? {
        None if index < 3 || chosen[index].is_some() => {
            let remedy = format!("name the right one with --column {}=NAME", COLUMNS[index][0]);
            Err(table
                .header_error(format!("no column is named {}", quoted(names[index][0])), remedy))
        }
        found => Ok(found),
    };
    let [from, to, cost] = [0, 1, 2].map(|index| column(index).map(Option::unwrap_or_default));
    let (from, to, cost, demand, required) = (from?, to?, cost?, column(3)?, column(4)?);
    let (cost_back, direction) = (table.column(COST_BACK)?, table.column(ONE_WAY)?);
    let numbers =
        table.numbers(&[Some(cost), cost_back, demand].into_iter().flatten().collect::<Vec<_>>());

    let link = |row: &Row| {
        let id = |column| match row.cell(column) {
            cell if cell.text.is_empty() => {
                Err(cell.error("an end of the edge is blank", "fill it in"))
            }
            cell => Ok(cell.text.to_owned()),
        };
        let filled = |column: Option<usize>| {
            column.map(|column| row.cell(column)).filter(|cell| !cell.text.is_empty())
        };
        let amount = |cell: Line, what| cell.not_negative(numbers.read(cell, what)?, what);
        let there = amount(row.cell(cost), "the cost")?;
        if let Some(cell) = filled(cost_back)
            && numbers.read(cell, "the cost")? != there
        {
            return Err(windy(cell, there, numbers.read(cell, "the cost")?));
        }
        if let Some(cell) = filled(direction).filter(|&cell| truth(cell).ok() != Some(false)) {
            return Err(one_way(cell, "remove the column to walk it both ways"));
        }
        // Where the demand says what is required, it cannot be left blank.
        let demand = if required.is_some() { filled(demand) } else { demand.map(|c| row.cell(c)) };
        let demand = demand.map(|cell| amount(cell, "the demand")).transpose()?;
        let is_required = match required {
            Some(column) => truth(row.cell(column))?,
            None => demand.is_none_or(|demand| demand > Decimal::default()),
        };
        Ok(Link { line: row.line, ends: [id(from)?, id(to)?], cost: there, demand, is_required })
    };
    table.rows().iter().map(link).collect()
}

fn truth(cell: Line) -> Result<bool> {
    match cell.text.to_lowercase().as_str() {
        "1" | "1.0" | "1,0" | "true" | "t" | "yes" | "y" => Ok(true),
        "0" | "0.0" | "0,0" | "false" | "f" | "no" | "n" => Ok(false),
        _ => Err(cell.error(
            format!("`required` is {}", quoted(cell.text)),
            "write 1 or 0, yes or no, true or false",
        )),
    }
}

pub(crate) fn edge_list_text(streets: &Streets, cargo: Option<&Cargo>) -> String {
    let row = |edge| {
        let ((u, v), cost) =
            (streets.network.ends(edge), streets.unit.express(streets.network.cost(edge)));
        vec![
            streets.ids[u].clone(),
            streets.ids[v].clone(),
            cost.to_string(),
            cargo.map_or(u8::from(streets.required[edge]).to_string(), |cargo| {
                cargo.express(cargo.demands[edge]).to_string()
            }),
        ]
    };
    let last = if cargo.is_some() { "demand" } else { "required" };
    let header = ["from", "to", "cost", last].map(str::to_owned).to_vec();
    csv_text(std::iter::once(header).chain(streets.network.edges().map(row)))
}
