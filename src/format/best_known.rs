//! Tables of best-known values: `instance,options,lower,upper`. Only `bench` reads them.

use std::path::Path;

use super::Text;
use super::table::{Table, no_header};
use crate::cost::Decimal;
use crate::error::Result;

/// The best published bounds on an instance's optimum.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Known {
    pub lower: Option<Decimal>,
    pub upper: Option<Decimal>,
}

/// The table of `--best-known`.
#[derive(Default)]
pub(crate) struct BestKnown {
    /// Each row has an instance's name, its options and its bounds.
    rows: Vec<(String, Vec<String>, Known)>,
}

impl BestKnown {
    pub fn read(path: &Path) -> Result<BestKnown> {
        Text::read(path, |text| {
            let table = Table::find(text, &[&["instance"], &["lower"], &["upper"]])?;
            let table = table.ok_or_else(|| no_header("instance,options,lower,upper"))?;
            let [instance, lower, upper] =
                ["instance", "lower", "upper"].map(|name| table.required_column(&[name]));
            let instance = instance?;
            let lower = lower?;
            let upper = upper?;
            let options = table.column(&["options"])?;
            let numbers = table.numbers(&[lower, upper]);
            let rows = table.rows().map(|row| {
                let value = |column, what| {
                    let cell = Some(row.cell(column)).filter(|cell| !cell.text.is_empty());
                    cell.map(|cell| numbers.read(cell, what)).transpose()
                };
                let known = Known { lower: value(lower, "lower")?, upper: value(upper, "upper")? };
                let options = options.map_or("", |column| row.cell(column).text);
                Ok((row.cell(instance).text.to_owned(), canonical(options), known))
            });
            Ok(BestKnown { rows: rows.collect::<Result<_>>()? })
        })
    }

    pub fn get(&self, instance: &str, options: &str) -> Option<Known> {
        let options = canonical(options);
        self.rows.iter().find(|row| row.0 == instance && row.1 == options).map(|row| row.2)
    }
}

/// Each option with its value, in an order and a spelling that do not depend on the writer.
fn canonical(options: &str) -> Vec<String> {
    let plain =
        |word: &str| Decimal::parse(word).map_or(word.to_owned(), |value| value.to_string());
    let spelled = |option: &str| {
        let words = option.split([' ', '=']).filter(|word| !word.is_empty());
        words.map(plain).collect::<Vec<_>>().join(" ")
    };
    let mut options: Vec<String> = options.split("--").skip(1).map(spelled).collect();
    options.sort();
    options
}
