//! Many runs as tables, beside the best-known values.

use super::record::word;
use super::{Record, markdown_table, value_or_dash};
use crate::cost::Decimal;
use crate::format::best_known::Known;
use crate::format::csv_text;
use crate::run::{Status, gap_percent};

/// The version of the CSV's columns.
const SCHEMA: u32 = 1;

pub(crate) struct Entry {
    pub record: Record,
    /// As typed on the command line.
    pub options: String,
    pub known: Known,
}

impl Entry {
    /// Why the run and the best-known table cannot both be right.
    pub fn contradiction(&self) -> Option<String> {
        let (record, Known { lower, upper }) = (&self.record, self.known);
        let (ours, known) = match record.run.is_maximising() {
            true => ([record.objective, record.upper_bound], lower),
            false => ([record.lower_bound, record.objective], upper),
        };
        match (ours[1].zip(lower), ours[0].zip(upper), known) {
            (Some((most, lower)), ..) if most < lower => Some(format!(
                "we put the optimum at {most} or below, and the table at {lower} or above"
            )),
            (_, Some((least, upper)), _) if least > upper => Some(format!(
                "we put the optimum at {least} or above, and the table at {upper} or below"
            )),
            (.., Some(known)) if record.status == Status::Infeasible => {
                Some(format!("we call it infeasible, and a solution of {known} is known"))
            }
            _ => None,
        }
    }

    /// Percent worse than the best known solution.
    fn excess(&self) -> Option<f64> {
        match self.record.run.is_maximising() {
            true => gap_percent(self.record.objective, self.known.lower).map(|above| 0.0 - above),
            false => gap_percent(self.record.objective, self.known.upper),
        }
    }

    fn cells(&self) -> Vec<(&'static str, String)> {
        let (record, run) = (&self.record, &self.record.run);
        let exact =
            |value: Option<Decimal>| value.map(|value| value.to_string()).unwrap_or_default();
        let rounded =
            |value: Option<f64>| value.map(|value| format!("{value:.3}")).unwrap_or_default();
        vec![
            ("schema", SCHEMA.to_string()),
            ("problem", run.problem.clone()),
            ("instance", run.instance.clone()),
            ("options", self.options.clone()),
            ("method", run.method.clone()),
            ("seed", run.seed.to_string()),
            ("threads", run.threads.to_string()),
            ("status", word(record.status)),
            ("stopped_by", word(record.stopped_by)),
            ("objective", exact(record.objective)),
            ("lower_bound", exact(record.lower_bound)),
            ("upper_bound", exact(record.upper_bound)),
            ("gap_percent", rounded(record.gap_percent)),
            ("seconds", rounded(Some(record.seconds))),
            ("nodes", exact(record.statistics.get("nodes").copied())),
            ("root_bound", exact(record.statistics.get("root_bound").copied())),
            ("known_lower", exact(self.known.lower)),
            ("known_upper", exact(self.known.upper)),
            ("above_known_percent", rounded(self.excess())),
            ("contradiction", self.contradiction().unwrap_or_default()),
        ]
    }
}

/// A header and a row for each entry, with the columns that `is_shown` accepts.
fn rows(entries: &[Entry], is_shown: impl Fn(&str) -> bool) -> Vec<Vec<String>> {
    let shown = |entry: &Entry| entry.cells().into_iter().filter(|cell| is_shown(cell.0));
    let header = entries.first().map(|entry| shown(entry).map(|cell| cell.0.to_owned()).collect());
    header
        .into_iter()
        .chain(entries.iter().map(|entry| shown(entry).map(|cell| cell.1).collect()))
        .collect()
}

pub(crate) fn csv(entries: &[Entry]) -> String {
    csv_text(rows(entries, |_| true))
}

/// The summary, any contradictions, and then each run. There must be an entry.
pub(crate) fn markdown(entries: &[Entry]) -> String {
    const HIDDEN: [&str; 6] =
        ["schema", "problem", "options", "threads", "stopped_by", "root_bound"];
    let has_contradiction = entries.iter().any(|entry| entry.contradiction().is_some());
    let is_maximising = entries[0].record.run.is_maximising();
    let is_shown = |name: &str| match name {
        "contradiction" => has_contradiction,
        "lower_bound" | "upper_bound" => (name == "upper_bound") == is_maximising,
        _ => !HIDDEN.contains(&name),
    };
    let title = format!("{} {}", entries[0].record.run.problem, entries[0].options);
    format!(
        "# {}\n\n{}\n{}",
        title.trim(),
        summary(entries),
        markdown_table(&rows(entries, is_shown), 4)
    )
}

/// One row for each method. A mean is over the runs that have the figure, and says so.
pub(crate) fn summary(entries: &[Entry]) -> String {
    let header = ["method", "runs", "proved", "mean gap %", "mean % above known", "mean seconds"];
    let mut rows = vec![header.map(str::to_owned).to_vec()];
    for method in entries.iter().map(|entry| &entry.record.run.method) {
        if rows[1..].iter().any(|row| row[0] == *method) {
            continue;
        }
        let runs: Vec<&Entry> =
            entries.iter().filter(|entry| entry.record.run.method == *method).collect();
        let mean = |figure: fn(&Entry) -> Option<f64>| {
            let values: Vec<f64> = runs.iter().filter_map(|entry| figure(entry)).collect();
            let scope = if values.len() < runs.len() {
                format!(" (of {})", values.len())
            } else {
                String::new()
            };
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            value_or_dash((!values.is_empty()).then(|| format!("{mean:.3}{scope}")))
        };
        rows.push(vec![
            method.clone(),
            runs.len().to_string(),
            runs.iter().filter(|entry| entry.record.status == Status::Optimal).count().to_string(),
            mean(|entry| entry.record.gap_percent),
            mean(Entry::excess),
            mean(|entry| Some(entry.record.seconds)),
        ]);
    }
    markdown_table(&rows, 1)
}
