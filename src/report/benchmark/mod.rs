//! Many runs as tables and charts, beside the best-known values.

mod chart;
mod compare;

use super::record::word;
use super::{markdown_table, value_or_dash};
use crate::cost::Decimal;
use crate::format::best_known::Known;
use crate::format::campaign::{Number, StoredRun};
use crate::format::csv_text;
use crate::run::{Status, gap_percent};

/// The version of the CSV's columns.
const SCHEMA: u32 = 1;

/// Makes the text of one of a report's files.
type Writer = fn(&[Entry]) -> String;

/// The files of a report, and how to write each from at least one entry.
pub(crate) const FILES: [(&str, Writer); 5] = [
    ("results.csv", |entries| csv_text(rows(entries, |_| true))),
    ("results.md", markdown),
    ("means.svg", compare::means),
    ("profile.svg", compare::profile),
    ("gaps.svg", compare::gaps),
];

/// A stored run, with what the campaign knows of its instance.
pub(crate) struct Entry {
    pub run: StoredRun,
    /// This fingerprint tells instances of the same name apart.
    pub case: u32,
    /// The instance's options are spelt as on the command line.
    pub options: String,
    pub is_maximising: bool,
    pub known: Known,
}

impl Entry {
    /// Why the run and the best-known table cannot both be right.
    pub fn contradiction(&self) -> Option<String> {
        let run = &self.run;
        let Known { lower, upper } = self.known;
        let (ours, known) = match self.is_maximising {
            true => ([run.objective(), run.bound()], lower),
            false => ([run.bound(), run.objective()], upper),
        };
        match (ours[1].zip(lower), ours[0].zip(upper), known) {
            (Some((most, lower)), ..) if most < lower => Some(format!(
                "we put the optimum at {most} or below, and the table at {lower} or above"
            )),
            (_, Some((least, upper)), _) if least > upper => Some(format!(
                "we put the optimum at {least} or above, and the table at {upper} or below"
            )),
            (.., Some(known)) if run.status == Status::Infeasible => {
                Some(format!("we call it infeasible, and a solution of {known} is known"))
            }
            _ => None,
        }
    }

    /// By how many percent the run is worse than the best known solution.
    fn excess(&self) -> Option<f64> {
        match self.is_maximising {
            true => gap_percent(self.run.objective(), self.known.lower).map(|above| 0.0 - above),
            false => gap_percent(self.run.objective(), self.known.upper),
        }
    }

    fn cells(&self) -> Vec<(&'static str, String)> {
        let run = &self.run;
        let exact =
            |value: Option<Decimal>| value.map(|value| value.to_string()).unwrap_or_default();
        let stored = |value: Option<Number>| exact(value.map(|number| number.0));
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
            ("status", word(run.status)),
            ("stopped_by", run.stopped_by.map_or("crash".to_owned(), word)),
            ("objective", stored(run.objective)),
            ("lower_bound", stored(run.lower_bound)),
            ("upper_bound", stored(run.upper_bound)),
            ("gap_percent", rounded(run.gap_percent)),
            ("seconds", rounded(Some(run.seconds))),
            ("nodes", stored(run.statistics.get("nodes").copied())),
            ("root_bound", stored(run.statistics.get("root_bound").copied())),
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

/// The summary, the charts, and then each run.
fn markdown(entries: &[Entry]) -> String {
    const HIDDEN: [&str; 5] = ["schema", "problem", "options", "threads", "root_bound"];
    let has_contradiction = entries.iter().any(|entry| entry.contradiction().is_some());
    let is_shown = |name: &str| match name {
        "contradiction" => has_contradiction,
        "lower_bound" | "upper_bound" => (name == "upper_bound") == entries[0].is_maximising,
        _ => !HIDDEN.contains(&name),
    };
    format!(
        "# {}\n\n{}\n![Shifted geometric means](means.svg)\n![Performance profile](profile.svg)\n\
         ![Gaps over time](gaps.svg)\n\n{}",
        format!("{} {}", entries[0].run.problem, entries[0].options).trim(),
        summary(entries),
        markdown_table(&rows(entries, is_shown), 5)
    )
}

/// Groups the entries by method, in the order of each method's first run.
fn by_method(entries: &[Entry]) -> Vec<(&str, Vec<&Entry>)> {
    let mut methods: Vec<(&str, Vec<&Entry>)> = Vec::new();
    for entry in entries {
        match methods.iter_mut().find(|known| known.0 == entry.run.method) {
            Some(known) => known.1.push(entry),
            None => methods.push((&entry.run.method, vec![entry])),
        }
    }
    methods
}

/// One row for each method. A mean is over the runs that have the figure, and says so.
pub(crate) fn summary(entries: &[Entry]) -> String {
    let header = [
        "method",
        "runs",
        "proved",
        "mean gap %",
        "mean % above known",
        "mean seconds",
        "shifted geometric mean",
    ];
    let mut rows = vec![header.map(str::to_owned).to_vec()];
    for (method, runs) in by_method(entries) {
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
            method.to_owned(),
            runs.len().to_string(),
            runs.iter().filter(|entry| entry.run.status == Status::Optimal).count().to_string(),
            mean(|entry| entry.run.gap_percent),
            mean(Entry::excess),
            mean(|entry| Some(entry.run.seconds)),
            format!("{:.3}", compare::typical_seconds(entries, &runs)),
        ]);
    }
    markdown_table(&rows, 1)
}
