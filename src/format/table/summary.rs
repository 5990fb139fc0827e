//! The rows that people add to a table and that are no data: units, totals, comments, the header again.

use super::units::Measure;
use super::{Column, Row, Table};
use crate::format::Warnings;
use crate::format::warnings::counted;

/// How a row of totals is labelled, in the main languages.
const TOTALS: [&str; 22] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "summe",
    "zwischensumme",
    "gesamt",
    "insgesamt",
    "somme",
    "totale",
    "totaal",
    "totalt",
    "suma",
    "soma",
    "summa",
    "razem",
    "celkem",
    "toplam",
    "итого",
    "всего",
    "合计",
    "合計",
];

impl Table {
    /// Drops the rows that are no data. A row of data fills all `keys`, and has numbers in `amounts`.
    pub fn drop_summaries(&mut self, keys: &[Column], amounts: &[Column], warnings: &mut Warnings) {
        self.take_units(amounts, warnings);
        let mut kept = Vec::with_capacity(self.rows.len());
        let mut dropped: Vec<(&str, usize, usize)> = Vec::new();
        for (index, row) in self.rows().enumerate() {
            let Some(kind) = self.summary(row, keys, amounts, index + 1 == self.rows.len()) else {
                kept.push(row.span);
                continue;
            };
            match dropped.iter_mut().find(|known| known.0 == kind) {
                Some((_, _, count)) => *count += 1,
                None => dropped.push((kind, row.line(), 1)),
            }
        }
        self.rows = kept;
        for (kind, line, count) in dropped {
            let others = match count {
                1 => String::new(),
                _ => format!(", with {} like it", counted(count - 1, "more row")),
            };
            let cause = format!("line {line} is skipped as {kind}{others}");
            warnings.add(cause, "delete it, or fill it in if it is data");
        }
    }

    /// Takes the units from the first row, if that has units or nothing in place of its numbers.
    fn take_units(&mut self, amounts: &[Column], warnings: &mut Warnings) {
        let Some(first) = self.rows().next() else { return };
        let unit = |column: Column| {
            let text = first.cell(column).text.trim_matches(['(', ')', '[', ']']);
            Measure::known(text.trim_start_matches("in "))
        };
        let units = Vec::from_iter(amounts.iter().map(|&column| (column, unit(column))));
        let has_digit = |&column: &Column| {
            unit(column).is_none() && first.cell(column).text.contains(|c: char| c.is_ascii_digit())
        };
        if units.iter().all(|(_, unit)| unit.is_none()) || amounts.iter().any(has_digit) {
            return;
        }
        let cause = format!("line {} is taken for a row of units", first.line());
        warnings.add(cause, "move them into the headings, as in `length (m)`");
        self.rows.remove(0);
        for (column, unit) in units {
            self.headings[column].unit = unit.or(self.headings[column].unit);
        }
    }

    /// What the row is, if it is no data.
    fn summary(
        &self,
        row: Row,
        keys: &[Column],
        amounts: &[Column],
        is_last: bool,
    ) -> Option<&'static str> {
        let is_heading = |&column: &Column| row.cell(column).text == self.headings[column].text;
        let missing = keys.iter().filter(|&&column| row.filled(column).is_none()).count();
        let says_total = || row.texts().any(|(_, text)| is_total(text));
        let is_numeric =
            || row.texts().all(|(_, text)| text.starts_with(|c: char| c.is_ascii_digit()));
        if self.header_line.is_some() && keys.iter().chain(amounts).all(is_heading) {
            Some("a repeat of the header")
        } else if row.texts().all(|(_, text)| text.chars().all(|c| "-–—".contains(c))) {
            Some("a row of dashes")
        } else if missing == 0 {
            // A total under coordinates fills all keys, and a place may be called Total.
            (is_last && keys == amounts && says_total() && self.ends_in_sum(amounts))
                .then_some("a total")
        } else if row.texts().next().is_some_and(|(column, text)| column == 0 && is_comment(text)) {
            Some("a comment")
        } else if says_total()
            || (is_last && missing == keys.len() && is_numeric() && self.ends_in_sum(amounts))
        {
            Some("a total")
        } else {
            None
        }
    }

    /// Whether the last number in the first of these columns is the sum of those above it.
    fn ends_in_sum(&self, amounts: &[Column]) -> bool {
        let Some(&column) = amounts.first() else { return false };
        let Ok(values) = self.amounts(column, "", &self.numbers(amounts), &mut Warnings::default())
        else {
            return false;
        };
        let sum: f64 = values.iter().flatten().map(|value| value.to_f64()).sum();
        let last = values.last().copied().flatten().map(|value| value.to_f64());
        // A total is often shown with fewer decimals than its terms.
        last.is_some_and(|last| (sum - 2.0 * last).abs() <= 1e-3 * last.abs())
    }
}

/// `#12` may be an id.
fn is_comment(text: &str) -> bool {
    text.starts_with("# ") || text.starts_with("//")
}

fn is_total(text: &str) -> bool {
    let mut words =
        text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).take(2);
    words.any(|word| TOTALS.contains(&word.to_lowercase().as_str()))
}
