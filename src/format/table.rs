//! Tables as spreadsheets save them: any delimiter, a title, empty rows, decimal commas.

use super::Text;
use super::text::Line;
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// The header is looked for among so many lines.
const TITLE_LINES: usize = 30;

/// The names that a column goes by, in lower case, the usual one first.
pub(super) type Names<'a> = &'a [&'a str];

pub(super) struct Table {
    header: Row,
    rows: Vec<Row>,
    delimiter: u8,
}

pub(super) struct Row {
    pub line: usize,
    cells: csv::StringRecord,
}

impl Row {
    /// A short row has blank cells at its end.
    pub fn cell(&self, column: usize) -> Line<'_> {
        Line { number: self.line, text: self.cells.get(column).unwrap_or("").trim() }
    }

    fn is_blank_from(&self, column: usize) -> bool {
        (column..self.cells.len()).all(|column| self.cell(column).text.is_empty())
    }

    /// The columns that go by the first of `names` to appear in this header.
    fn columns(&self, names: Names) -> Vec<usize> {
        let named = |name: &&str| {
            let matches = |&column: &usize| heading(self.cell(column).text) == *name;
            (0..self.cells.len()).filter(matches).collect::<Vec<_>>()
        };
        names.iter().map(named).find(|columns| !columns.is_empty()).unwrap_or_default()
    }
}

impl Table {
    /// The table under the first header that has all the `required` columns, if there is one.
    pub fn find(text: &Text, required: &[Names]) -> Result<Option<Table>> {
        let mut tries =
            text.lines().take(TITLE_LINES).flat_map(|line| DELIMITERS.map(|d| (line, d)));
        let is_header = |&(line, delimiter): &(Line, u8)| {
            let header = records(line.text, delimiter, line.number).next();
            header.is_some_and(|row| required.iter().all(|names| !row.columns(names).is_empty()))
        };
        let Some((line, delimiter)) = tries.find(is_header) else { return Ok(None) };

        text.check_rows()?;
        let lines_above = text.as_str().split_inclusive('\n').take(line.number - 1);
        let body = &text.as_str()[lines_above.map(str::len).sum()..];
        let mut rows = records(body, delimiter, line.number).filter(|row| !row.is_blank_from(0));
        let Some(header) = rows.next() else { return Ok(None) };
        let rows: Vec<Row> = rows.collect();
        let width = (0..header.cells.len()).find(|&column| header.is_blank_from(column));
        let width = width.unwrap_or(header.cells.len());
        if let Some(row) = rows.iter().find(|row| !row.is_blank_from(width)) {
            let cause = format!("the row has more cells than the header's {width}");
            return Err(row
                .cell(0)
                .error(cause, "put quotes around cells that hold the delimiter"));
        }
        Ok(Some(Table { header, rows, delimiter }))
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub fn header_error(&self, cause: String, remedy: String) -> Error {
        Error::usage(cause, remedy).at_line(self.header.line)
    }

    pub fn column(&self, names: Names) -> Result<Option<usize>> {
        match self.header.columns(names)[..] {
            [] => Ok(None),
            [column] => Ok(Some(column)),
            [column, ..] => {
                let name = self.header.cell(column);
                Err(name
                    .error(format!("two columns are named {}", quoted(name.text)), "rename one"))
            }
        }
    }

    /// As [`Self::column`], but if only synonyms appear, there must not be two.
    pub fn sole_column(&self, names: Names) -> Result<Option<usize>> {
        let present: Vec<&str> = names
            .iter()
            .copied()
            .filter(|&name| !self.header.columns(&[name]).is_empty())
            .collect();
        match present[..] {
            [first, second, ..] if first != names[0] => {
                let cause =
                    format!("both `{first}` and `{second}` could be the column `{}`", names[0]);
                Err(self.header_error(cause, format!("choose with --column {}=NAME", names[0])))
            }
            _ => self.column(names),
        }
    }

    pub fn required_column(&self, names: Names) -> Result<usize> {
        let missing =
            || self.header.cell(0).error(format!("no column is named `{}`", names[0]), "add one");
        self.column(names)?.ok_or_else(missing)
    }

    /// A reader for these columns, which has learnt from them how the file writes numbers.
    pub fn numbers(&self, columns: &[usize]) -> Numbers {
        let cells = || self.rows.iter().flat_map(|row| columns.iter().map(|&c| row.cell(c).text));
        let only_with = |mark, other| {
            cells()
                .any(|cell| read_number(cell, mark).is_some() && read_number(cell, other).is_none())
        };
        let mark = match (only_with('.', ','), only_with(',', '.')) {
            (true, _) => Some('.'),
            (false, true) => Some(','),
            (false, false) => None,
        };
        Numbers { mark, usual: if self.delimiter == b';' { ',' } else { '.' } }
    }
}

pub(super) struct Numbers {
    /// The decimal mark, if some cell can be read in only one way.
    mark: Option<char>,
    /// The mark that goes with the file's delimiter.
    usual: char,
}

impl Numbers {
    pub fn read(&self, cell: Line, what: &str) -> Result<Decimal> {
        let text = quoted(cell.text);
        let other = if self.usual == '.' { ',' } else { '.' };
        match read_number(cell.text, self.mark.unwrap_or(self.usual)) {
            None if cell.text.is_empty() => {
                Err(cell.error(format!("{what} is blank"), "fill it in"))
            }
            None => {
                let remedy = "write digits only, with the same decimal mark throughout the file";
                Err(cell.error(format!("{what} {text} is not a number"), remedy))
            }
            Some(_) if self.mark.is_none() && cell.text.contains(other) => {
                let cause = format!("{what} {text} could have decimals or thousands");
                let remedy = format!(
                    "leave out thousands separators, and mark decimals with `{}`",
                    self.usual
                );
                Err(cell.error(cause, remedy))
            }
            Some(number) => Ok(number),
        }
    }
}

/// A number with this decimal mark, and perhaps with its thousands grouped.
fn read_number(text: &str, mark: char) -> Option<Decimal> {
    if text.bytes().all(|byte| byte.is_ascii_digit() || (byte == b'.' && mark == '.')) {
        return Decimal::parse(text);
    }
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let groups: Vec<&str> =
        whole.split(|c: char| c.is_whitespace() || ".,'’".contains(c)).collect();
    let leading = groups[0].trim_start_matches(['-', '−', '+']);
    let is_grouped = (1..=3).contains(&leading.len())
        && !leading.starts_with('0')
        && groups[1..]
            .iter()
            .all(|group| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit()));
    match (groups.len() == 1 || is_grouped, fraction) {
        (false, _) => None,
        (true, "") => Decimal::parse(&groups.concat()),
        (true, _) => Decimal::parse(&format!("{}.{fraction}", groups.concat())),
    }
}

/// A heading without letter case, or a unit in brackets.
pub(super) fn heading(text: &str) -> String {
    let name = text.split(['(', '[']).next().unwrap_or(text);
    name.trim_matches(|c: char| c.is_whitespace() || "#\"".contains(c))
        .to_lowercase()
        .replace([' ', '-'], "_")
}

fn records(text: &str, delimiter: u8, first_line: usize) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    // Valid UTF-8 in memory, with rows of any length, cannot fail to read.
    builder.from_reader(text.as_bytes()).into_records().flatten().map(move |cells| {
        let (line, byte) = cells.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let blank_lines =
            text.as_bytes()[byte as usize..].iter().take_while(|&&b| b == b'\n').count();
        Row { line: first_line + line as usize - 1 + blank_lines, cells }
    })
}

/// Rows as CSV. A cell that a spreadsheet would run as a formula gets a leading apostrophe.
pub(crate) fn csv_text(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        let defused = row.into_iter().map(|cell| {
            let is_formula = cell.starts_with(['=', '+', '-', '@', '\t', '\r']);
            if is_formula && Decimal::parse(&cell).is_none() { format!("'{cell}") } else { cell }
        });
        writer.write_record(defused).expect("all rows have the header's length");
    }
    let bytes = writer.into_inner().expect("writing to memory cannot fail");
    String::from_utf8(bytes).expect("the cells are UTF-8")
}

pub(super) fn no_header(expected: &str) -> Error {
    Error::usage(
        "there is no header with the columns needed",
        format!("start with the line `{expected}`"),
    )
}
