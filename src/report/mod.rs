//! Presents results: as JSON, as text for a person, as tables and as pictures.

pub(crate) mod benchmark;
mod drawing;
pub(crate) mod html;
mod layout;
mod record;
mod reduction;
pub(crate) mod route_picture;
mod sketches;
mod street_drawing;
mod survey;
mod svg;
pub(crate) mod tour_picture;
pub(crate) mod tracks;
mod verdict;

pub(crate) use drawing::{Drawing, Role};
pub(crate) use record::{Notes, Outline, Record, Run, percent, value_or_dash};
pub(crate) use reduction::{Reduction, ReductionReport, Rule};
pub(crate) use street_drawing::Setting;
pub(crate) use survey::{NetworkSurvey, Survey};
pub(crate) use verdict::{CertificateVerdict, Quality, Verdict};

/// The lines of a summary, each a name and its text. One without text is not shown.
type Facts = Vec<(&'static str, Option<String>)>;

/// A heading, and under it a line for each fact that is known.
fn fact_sheet<'a>(
    heading: &str,
    facts: impl IntoIterator<Item = (&'a str, Option<String>)>,
) -> String {
    let lines =
        facts.into_iter().filter_map(|(name, fact)| Some(format!("  {name:12} {}\n", fact?)));
    format!("{heading}\n{}", lines.collect::<String>())
}

/// Rows as a Markdown table, padded so that it also reads well as plain text.
/// The first `labels` columns are aligned left, and the others right.
pub(crate) fn markdown_table(rows: &[Vec<String>], labels: usize) -> String {
    let escape = |cell: &String| {
        cell.replace(char::is_control, " ")
            .replace('|', "\\|")
            .replace('<', "&lt;")
            .replace('[', "\\[")
    };
    let rows: Vec<Vec<String>> = rows.iter().map(|row| row.iter().map(escape).collect()).collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let line = |cell: &dyn Fn(usize, usize) -> String| {
        let cells: Vec<String> =
            widths.iter().enumerate().map(|(column, &width)| cell(column, width)).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let mut lines: Vec<String> = rows
        .iter()
        .map(|row| {
            line(&|i, width| {
                if i < labels {
                    format!("{:width$}", row[i])
                } else {
                    format!("{:>width$}", row[i])
                }
            })
        })
        .collect();
    lines.insert(1, line(&|i, width| "-".repeat(width - 1) + if i < labels { "-" } else { ":" }));
    lines.concat()
}
