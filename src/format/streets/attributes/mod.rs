//! What the rows of an edge list, or the properties of a layer, say about their streets.

mod columns;
mod direction;
pub(super) mod filter;
mod unread;

pub(super) use columns::{Choices, Columns, Meaning};

use super::python;
use crate::cost::Decimal;
use crate::error::{Error, Result};
use crate::format::Warnings;
use crate::format::table::{Column, Likeness, Numbers, Row, Table};
use crate::format::warnings::counted;
use crate::problem::Reading;
use crate::problem::map::Traffic;

/// What is known of a street besides where it runs.
#[derive(Clone, Default)]
pub(super) struct Attributes {
    /// The line of the file at which it starts, if the file has lines.
    pub line: Option<usize>,
    pub name: String,
    pub traffic: Traffic,
    pub is_required: bool,
    pub demand: Option<Decimal>,
    /// Without one, a street in geodata costs its length.
    pub cost: Option<Decimal>,
    /// From its second end it costs this, if that differs.
    pub reverse_cost: Option<Decimal>,
    /// Whether it is closed in both directions, and so no street.
    pub is_closed: bool,
    /// Its id in OpenStreetMap, by which turn restrictions name it.
    pub way_id: Option<i64>,
}

impl Attributes {
    /// Takes a row's cost in each direction. A negative one closes its direction.
    fn set_costs(&mut self, [there, back]: [Decimal; 2]) {
        let forwards = !there.is_negative() && self.traffic != Traffic::Backwards;
        let backwards = !back.is_negative() && self.traffic != Traffic::Forwards;
        self.is_closed = !forwards && !backwards;
        if forwards != backwards {
            self.traffic = if forwards { Traffic::Forwards } else { Traffic::Backwards };
        }
        let cost = if there.is_negative() { back } else { there };
        self.cost = Some(cost);
        self.reverse_cost = Some(back).filter(|&back| !back.is_negative() && back != cost);
    }
}

/// The attributes of each row.
pub(super) fn read(
    table: &Table,
    columns: &Columns,
    reading: &Reading,
    warnings: &mut Warnings,
) -> Result<Vec<Attributes>> {
    let amounts = columns.of(&[Meaning::Cost, Meaning::ReverseCost, Meaning::Demand]);
    let mut reader = Reader { table, columns, numbers: table.numbers(&amounts), warnings };
    let costs = reader.costs()?;
    let mut traffic = reader.optional(Meaning::OneWay, |reader, column| {
        direction::read(table, column, reader.warnings)
    })?;
    direction::heed_tags(table, columns, reading, &mut traffic);
    let required = match filter::pick_rows(table, reading, columns.is_layer, reader.warnings)? {
        None => reader.optional(Meaning::Required, Reader::required)?,
        picked => picked,
    };
    let demands = reader.optional(Meaning::Demand, |reader, column| {
        let demands = reader.amounts(column, "the demand")?;
        // Where the demand says what is required, it cannot be left blank.
        if required.is_none() {
            reader.all_filled(column, "the demand", &demands)?;
        }
        Ok(demands)
    })?;
    unread::warn(table, columns, reading, warnings);

    let name_columns = name_columns(table, columns);
    let attributes = table.rows().enumerate().map(|(index, row)| {
        let demand = demands.as_ref().and_then(|demands| demands[index]);
        let mut attributes = Attributes {
            line: Some(row.line()),
            name: name(row, &name_columns),
            traffic: traffic.as_ref().map_or(Traffic::BothWays, |traffic| traffic[index]),
            is_required: match &required {
                Some(required) => required[index],
                None => demand.is_none_or(|demand| demand > Decimal::default()),
            },
            demand: demand.filter(|_| !reading.is_demand_length),
            ..Attributes::default()
        };
        if let Some(costs) = &costs {
            attributes.set_costs(costs[index]);
        }
        attributes
    });
    let attributes = Vec::from_iter(attributes);
    let mut closed = attributes.iter().filter(|street| street.is_closed);
    if let Some(first) = closed.next() {
        let cause = format!(
            "the file closes {} in both directions, the first on line {}, which is left out",
            counted(1 + closed.count(), "street"),
            first.line.unwrap_or(1)
        );
        warnings.add(cause, "give a street a cost of 0 or more to open it");
    }
    Ok(attributes)
}

/// Reads a table column by column, since what a cell means can depend on the others.
struct Reader<'a> {
    table: &'a Table,
    columns: &'a Columns,
    numbers: Numbers,
    warnings: &'a mut Warnings,
}

impl Reader<'_> {
    /// What `read` makes of the column with this meaning, if there is one.
    fn optional<T>(
        &mut self,
        meaning: Meaning,
        read: impl FnOnce(&mut Self, Column) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(found) = self.columns.get(meaning) else { return Ok(None) };
        match read(self, found.column) {
            Ok(values) => {
                self.columns.warn_of_guess(self.table, meaning, self.warnings);
                Ok(Some(values))
            }
            Err(error) if found.is_loose => {
                let title = self.table.title(found.column);
                let name = meaning.name();
                let cause = format!("{title} is not read as `{name}`, because {}", error.cause());
                self.warnings.add(cause, format!("correct that, if it means `{name}`"));
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    /// The cost of each row in each direction. Only beside a reverse cost may they be negative.
    fn costs(&mut self) -> Result<Option<Vec<[Decimal; 2]>>> {
        let Some(found) = self.columns.get(Meaning::Cost) else { return Ok(None) };
        self.columns.warn_of_guess(self.table, Meaning::Cost, self.warnings);
        let signed = |reader: &mut Self, column| {
            reader.table.amounts(column, "the cost", &reader.numbers, reader.warnings)
        };
        let backwards = self.optional(Meaning::ReverseCost, signed)?;
        let costs = match backwards {
            Some(_) => signed(self, found.column)?,
            None => self.amounts(found.column, "the cost")?,
        };
        let costs = self.all_filled(found.column, "the cost", &costs)?;
        let back = |row: usize| backwards.as_ref().and_then(|costs| costs[row]);
        let both = costs.iter().enumerate().map(|(row, &cost)| [cost, back(row).unwrap_or(cost)]);
        Ok(Some(both.collect()))
    }

    fn required(&mut self, column: Column) -> Result<Vec<bool>> {
        let truths = self.table.truths(column, self.warnings)?;
        self.all_filled(column, &self.table.title(column), &truths)
    }

    /// Numbers that are not negative.
    fn amounts(&mut self, column: Column, what: &str) -> Result<Vec<Option<Decimal>>> {
        let amounts = self.table.amounts(column, what, &self.numbers, self.warnings)?;
        for (row, amount) in self.table.rows().zip(&amounts) {
            if let Some(amount) = amount.filter(|amount| amount.is_negative()) {
                row.cell(column).not_negative(amount, what)?;
            }
        }
        Ok(amounts)
    }

    fn all_filled<T: Copy>(
        &self,
        column: Column,
        what: &str,
        values: &[Option<T>],
    ) -> Result<Vec<T>> {
        let Some(blank) = values.iter().position(Option::is_none) else {
            return Ok(values.iter().flatten().copied().collect());
        };
        let error = if !self.columns.is_layer {
            Error::input(format!("{what} is blank"), "fill it in")
        } else {
            let cause =
                format!("this feature has no {}, and others have", self.table.title(column));
            let is_cost = self.columns.of(&[Meaning::Cost]) == [column];
            let otherwise =
                if is_cost { "" } else { ", or choose streets with --required KEY=VALUE" };
            Error::input(cause, format!("fill it in{otherwise}"))
        };
        Err(error.at_line(self.table.row(blank).line()))
    }
}

/// The columns that may hold a row's name, the best first. In a layer, the features may differ in that.
fn name_columns(table: &Table, columns: &Columns) -> Vec<Column> {
    let Some(found) = columns.get(Meaning::Name) else { return Vec::new() };
    let names = Meaning::Name.names();
    let synonyms = names.iter().flat_map(|name| table.columns(name, Likeness::Same));
    let is_by_name = table.likeness(found.column, names).is_some();
    std::iter::once(found.column)
        .chain(synonyms.filter(|_| columns.is_layer && is_by_name))
        .collect()
}

/// OSMnx gives a list where it has joined streets of several names.
fn name(row: Row, columns: &[Column]) -> String {
    let Some(cell) = columns.iter().find_map(|&column| row.filled(column)) else {
        return String::new();
    };
    match python::list(cell.text).filter(|_| cell.text.contains(['\'', '"'])) {
        Some(names) => Vec::from_iter(names).join(" / "),
        None => cell.text.to_owned(),
    }
}
