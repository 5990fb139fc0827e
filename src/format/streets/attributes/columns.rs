//! Which column of an edge list, or which property of a layer, means what.

use crate::error::{Error, ErrorKind, Result, quoted};
use crate::format::Warnings;
use crate::format::table::{Column, Likeness, Names, Table, key};
use crate::problem::Reading;

/// What `--column` can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::format::streets) enum Meaning {
    From,
    To,
    Cost,
    ReverseCost,
    Demand,
    Required,
    Name,
    OneWay,
}

impl Meaning {
    const ALL: [Meaning; 8] = {
        use Meaning::*;
        [From, To, Cost, ReverseCost, Demand, Required, Name, OneWay]
    };

    pub fn names(self) -> Names<'static> {
        match self {
            Meaning::From => &["from", "node1", "u", "source", "start_node", "from_node", "start"],
            Meaning::To => &["to", "node2", "v", "target", "end_node", "to_node", "end"],
            Meaning::Cost => &["cost", "distance", "length", "weight", "segment_length"],
            Meaning::ReverseCost => &["reverse_cost", "cost_back"],
            Meaning::Demand => &["demand"],
            Meaning::Required => &["required"],
            Meaning::Name => &["name", "street", "street_name", "road", "trail"],
            Meaning::OneWay => &["oneway", "one_way"],
        }
    }

    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    /// An edge list cannot do without these.
    fn is_essential(self) -> bool {
        matches!(self, Meaning::From | Meaning::To | Meaning::Cost)
    }
}

/// For each meaning, the heading that the user chose.
pub(in crate::format::streets) struct Choices<'a>([Option<&'a str>; 8]);

impl<'a> Choices<'a> {
    pub fn new(reading: &'a Reading) -> Result<Choices<'a>> {
        let mut choices = Choices([None; 8]);
        for (name, heading) in &reading.columns {
            let name = key(name);
            let Some(meaning) = Meaning::ALL.into_iter().find(|known| known.name() == name) else {
                let known = Meaning::ALL.map(Meaning::name).join(", ");
                let cause = format!("--column does not know {}", quoted(&name));
                return Err(Error::usage(cause, format!("name one of {known}")));
            };
            choices.0[meaning as usize] = Some(heading);
        }
        Ok(choices)
    }

    pub fn get(&self, meaning: Meaning) -> Option<&'a str> {
        self.0[meaning as usize]
    }

    /// The names under which the column is looked for.
    pub fn names(&self, meaning: Meaning) -> Vec<String> {
        match self.get(meaning) {
            Some(heading) => vec![key(heading)],
            None => meaning.names().iter().map(|&name| name.to_owned()).collect(),
        }
    }
}

/// A column that has a meaning.
#[derive(Clone, Copy)]
pub(in crate::format::streets) struct Found {
    pub column: Column,
    /// Whether its heading only resembles a name. If its cells make no sense, it is left unread.
    pub is_loose: bool,
}

/// The column for each meaning.
pub(in crate::format::streets) struct Columns {
    found: [Option<Found>; 8],
    /// Whether they are a layer's properties. A layer's geometry gives the ends and the costs.
    pub is_layer: bool,
}

impl Columns {
    pub fn of_edge_list(table: &Table, choices: &Choices) -> Result<Columns> {
        Columns::find(table, choices, false)
    }

    pub fn of_layer(table: &Table, choices: &Choices) -> Result<Columns> {
        if choices.get(Meaning::From).or(choices.get(Meaning::To)).is_some() {
            let cause = "lines have their ends from their geometry";
            return Err(Error::usage(cause, "leave out --column for from and to"));
        } else if choices.get(Meaning::ReverseCost).is_some()
            && choices.get(Meaning::Cost).is_none()
        {
            let cause = "a `reverse_cost` needs a `cost` beside it";
            return Err(Error::usage(cause, "name that too, with --column cost=NAME"));
        }
        Columns::find(table, choices, true)
    }

    pub fn get(&self, meaning: Meaning) -> Option<Found> {
        self.found[meaning as usize]
    }

    /// Lists the columns of those of these meanings that the table has.
    pub fn of(&self, meanings: &[Meaning]) -> Vec<Column> {
        meanings.iter().filter_map(|&meaning| Some(self.get(meaning)?.column)).collect()
    }

    pub fn is_taken(&self, column: Column) -> bool {
        self.found.iter().flatten().any(|found| found.column == column)
    }

    pub fn warn_of_guess(&self, table: &Table, meaning: Meaning, warnings: &mut Warnings) {
        if let Some(found) = self.get(meaning).filter(|found| found.is_loose) {
            table.warn_of_guess(found.column, meaning.names(), warnings);
        }
    }

    fn find(table: &Table, choices: &Choices, is_layer: bool) -> Result<Columns> {
        let mut columns = Columns { found: [None; 8], is_layer };
        for meaning in Meaning::ALL {
            if let Some(heading) = choices.get(meaning) {
                let column = chosen(table, meaning, heading, is_layer)?;
                columns.found[meaning as usize] = Some(Found { column, is_loose: false });
            }
        }
        for meaning in Meaning::ALL.into_iter().filter(|&meaning| choices.get(meaning).is_none()) {
            let column = match meaning {
                _ if !is_layer => in_edge_list(table, meaning)?,
                Meaning::ReverseCost if columns.get(Meaning::Cost).is_none() => None,
                _ if meaning.is_essential() => None,
                _ => in_layer(table, meaning),
            };
            let Some(column) = column else { continue };
            let likeness = table.likeness(column, meaning.names());
            // `street_id` is no name.
            if meaning != Meaning::Name || likeness != Some(Likeness::Affixed) {
                let is_loose = likeness != Some(Likeness::Same);
                columns.found[meaning as usize] = Some(Found { column, is_loose });
            }
        }
        Ok(columns)
    }
}

fn chosen(table: &Table, meaning: Meaning, heading: &str, is_layer: bool) -> Result<Column> {
    match table.named(heading)? {
        Some(column) if !is_layer || table.headings()[column].is_filled => Ok(column),
        _ if is_layer => Err(Error::usage(
            format!("no line has the property {}", quoted(heading)),
            "check --column",
        )),
        _ => Err(missing(table, meaning, heading).of_kind(ErrorKind::Usage)),
    }
}

fn in_edge_list(table: &Table, meaning: Meaning) -> Result<Option<Column>> {
    let names = meaning.names();
    let found =
        if meaning == Meaning::Name { table.column(names) } else { table.sole_column(names) };
    let is_exact = names.iter().any(|name| table.columns(name, Likeness::Same).next().is_some());
    match found {
        Ok(None) if meaning.is_essential() => Err(missing(table, meaning, meaning.name())),
        // Of two headings that only resemble the name, neither is read.
        Err(_) if !meaning.is_essential() && !is_exact => Ok(None),
        found => found,
    }
}

/// A property that is null in every feature counts as absent.
fn in_layer(table: &Table, meaning: Meaning) -> Option<Column> {
    let mut by_likeness = Likeness::ALL.into_iter().flat_map(|likeness| {
        meaning.names().iter().flat_map(move |name| table.columns(name, likeness))
    });
    by_likeness.find(|&column| table.headings()[column].is_filled)
}

fn missing(table: &Table, meaning: Meaning, heading: &str) -> Error {
    let remedy = format!("name the right one with --column {}=NAME", meaning.name());
    table.header_error(format!("no column is named {}", quoted(heading)), remedy)
}
