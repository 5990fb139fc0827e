//! Edge lists: a CSV `from,to,cost`, and perhaps `demand`, `required`, `name` and `oneway`.

use super::attributes::{COLUMNS, Meanings, ONE_WAY, traffic, truth};
use super::{Link, Listing, windy};
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::format::places::Places;
use crate::format::table::{Names, Row, Table, csv_text, heading};
use crate::format::text::{Line, Text};
use crate::problem::Reading;
use crate::problem::fleet::Cargo;
use crate::problem::map::Street;
use crate::problem::streets::Streets;

const COST_BACK: Names = &["reverse_cost", "cost_back"];

pub(super) fn parse(text: &Text, reading: &Reading) -> Result<Listing> {
    let chosen = Meanings::new(reading)?;
    let names: [Vec<&str>; 6] = std::array::from_fn(|index| chosen.names(index));
    let table = Table::find(text, &[&names[0], &names[1]])?.ok_or_else(|| no_edges(text))?;
    let column = |index: usize| match table.sole_column(&names[index])? {
        None if index < 3 || chosen.is_chosen(index) => {
            let remedy = format!("name the right one with --column {}=NAME", COLUMNS[index][0]);
            Err(table
                .header_error(format!("no column is named {}", quoted(names[index][0])), remedy))
        }
        found => Ok(found),
    };
    let [from, to, cost] = [0, 1, 2].map(|index| column(index).map(Option::unwrap_or_default));
    let (from, to, cost, demand, required) = (from?, to?, cost?, column(3)?, column(4)?);
    let (cost_back, direction) = (table.column(COST_BACK)?, table.column(ONE_WAY)?);
    let name = if chosen.is_chosen(5) { column(5)? } else { table.column(&names[5])? };
    let keys = reading.required.iter().map(|(key, _)| table.required_column(&[&heading(key)]));
    let keys: Vec<usize> = keys.collect::<Result<_>>()?;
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
        let picked = reading.picks(|index, _| Some(row.cell(keys[index]).text));
        // Where the demand says what is required, it cannot be left blank.
        let may_be_blank = required.is_some() || picked.is_some();
        let demand = if may_be_blank { filled(demand) } else { demand.map(|c| row.cell(c)) };
        let demand = demand.map(|cell| amount(cell, "the demand")).transpose()?;
        let is_required = match (picked, required) {
            (Some(is_picked), _) => is_picked,
            (None, Some(column)) => truth(row.cell(column))?,
            (None, None) => demand.is_none_or(|demand| demand > Decimal::default()),
        };
        let name = filled(name).map_or("", |cell| cell.text).to_owned();
        let street = Street { name, bends: Vec::new(), traffic: traffic(filled(direction))? };
        Ok(Link { street, ..Link::new(row.line, [id(from)?, id(to)?], there, demand, is_required) })
    };
    Ok(Listing {
        links: table.rows().iter().map(link).collect::<Result<_>>()?,
        ..Listing::default()
    })
}

fn no_edges(text: &Text) -> Error {
    let (cause, remedy) = match Places::parse(text) {
        Ok(_) => (
            "this lists points, and no edges",
            "give it to --nodes or --targets, or name its ends with --column from=NAME",
        ),
        Err(_) => (
            "this is no network in a benchmark layout, and no table of edges",
            "start it with `from,to,cost`, or name its columns with --column from=NAME",
        ),
    };
    Error::usage(cause, remedy).at_line(text.lines().next().map_or(1, |line| line.number))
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
