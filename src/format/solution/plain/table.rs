//! Solutions as tables with a header: a row for each step, for each visit or for each route.

use rustc_hash::FxHashMap;

use super::fields::{self, Field};
use super::gather::Gatherer;
use super::label::{Label, Topic};
use super::list::{Form, Row};
use super::names::{Names, whole_number};
use super::statement::check_length;
use crate::cost::Decimal;
use crate::error::{Result, quoted};
use crate::format::Text;
use crate::format::text::Line;

/// The header is looked for among so many lines, since a title may stand above it.
const SEARCHED_LINES: usize = 10;
/// A space stands for any amount of space.
const DELIMITERS: [u8; 5] = [b',', b';', b'\t', b'|', b' '];

/// What each row of a table holds, by the positions of its columns.
#[derive(Clone, Copy)]
enum Content {
    /// It is a step from the first to the second.
    Step([usize; 2]),
    /// It is a vertex, or a list of them in one cell.
    Vertices(usize),
}

/// A table's header. Its columns are counted from 0.
pub(super) struct Header {
    /// It stands on this line.
    line: usize,
    /// This parts the cells.
    delimiter: u8,
    /// It has so many cells.
    width: usize,
    /// These columns hold the solution.
    content: Content,
    /// This column tells the routes apart.
    route: Option<usize>,
    /// This column gives the order of the rows within a route.
    order: Option<usize>,
    /// This column has each step's edge by its number.
    edge: Option<usize>,
    /// This column says whether each step serves.
    service: Option<usize>,
}

/// A row's line and its cells.
type Record<'a> = (Line<'a>, Vec<String>);

impl Header {
    pub fn find(text: &Text, names: &Names) -> Option<Header> {
        let mut lines = text.lines().take(SEARCHED_LINES).filter(|line| line.text.len() < 2000);
        lines.find_map(|line| {
            DELIMITERS.iter().find_map(|&delimiter| Header::new(line, delimiter, names))
        })
    }

    fn new(line: Line, delimiter: u8, names: &Names) -> Option<Header> {
        let cells = cells(line.text.trim_start_matches(['#', ' ']), delimiter);
        let find = |field: Field| fields::find(field, cells.iter().map(String::as_str));
        // pandas heads a bare list with the numbers of its columns.
        let unnamed = match cells.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["", "0"] => Some(Content::Vertices(1)),
            ["", "0", "1"] => Some(Content::Step([1, 2])),
            _ => None,
        };
        let is_data = cells.iter().all(|cell| names.knows(cell))
            || cells
                .iter()
                .any(|cell| Decimal::parse(cell).is_some() || cell.contains([':', '=', '[']));
        if cells.len() < 2 || (is_data && unnamed.is_none()) {
            return None;
        }
        let ends = find(fields::FROM).zip(find(fields::TO)).map(|ends| Content::Step(ends.into()));
        let vertices = find(fields::VERTEX).or(find(fields::PATH));
        let other_than_vertices = |field: Field| {
            let named = |name| find(std::slice::from_ref(name));
            field
                .iter()
                .filter_map(named)
                .find(|&column| ends.is_some() || Some(column) != vertices)
        };
        let header = Header {
            line: line.number,
            delimiter,
            width: cells.len(),
            content: unnamed.or(ends).or(vertices.map(Content::Vertices))?,
            route: other_than_vertices(fields::ROUTE),
            order: other_than_vertices(fields::ORDER),
            edge: find(fields::EDGE),
            service: find(fields::SERVICE),
        };
        // Words with spaces between are more often a title, such as "Best tour found".
        let is_telling = match header.content {
            Content::Step([from, to]) => to == from + 1,
            Content::Vertices(_) => {
                find(fields::VERTEX).is_some()
                    && (header.order.is_some() || find(&["x", "lat"]).is_some())
            }
        };
        (delimiter != b' ' || is_telling).then_some(header)
    }

    /// Reads the rows below the header. A line with a cost may stand above or below them.
    pub fn read(&self, text: &Text, gatherer: &mut Gatherer) -> Result<()> {
        let mut routes: Vec<Vec<Record>> = Vec::new();
        let mut route_of: FxHashMap<String, usize> = FxHashMap::default();
        let lines = text.lines().filter(|line| line.text.contains(char::is_alphanumeric));
        for (count, line) in lines.filter(|line| line.number != self.line).enumerate() {
            check_length(count * self.width, line.number)?;
            let mut cells = cells(line.text, self.delimiter);
            if let Some(cost) = stated_cost(line, gatherer.names) {
                gatherer.add_cost(cost, true);
                continue;
            } else if line.number < self.line
                || (line.text.starts_with('#') && !gatherer.names.knows(&cells[0]))
            {
                continue;
            }
            // A printed data frame has no heading over its index, and a line loses the tab before it.
            if cells.len() == self.width + 1 && b" \t".contains(&self.delimiter) {
                cells.remove(0);
            }
            let name = self.route.map_or(Ok(""), |column| cell(line, &cells, column))?;
            let route = *route_of.entry(name.to_owned()).or_insert(routes.len());
            routes.resize_with(route_of.len(), Vec::new);
            routes[route].push((line, cells));
        }
        for mut records in routes {
            let first_line = records[0].0.number;
            self.sort(&mut records)?;
            gatherer.open(
                Some(if self.route.is_some() { Topic::Route } else { Topic::Solution }),
                first_line,
            );
            for (line, cells) in &records {
                self.add(*line, cells, gatherer)?;
            }
        }
        Ok(())
    }

    /// Puts the rows in their stated order. One that states none is not visited.
    fn sort(&self, records: &mut Vec<Record>) -> Result<()> {
        let Some(column) = self.order else { return Ok(()) };
        let mut ranked = Vec::new();
        for (line, cells) in std::mem::take(records) {
            match cells.get(column).map_or("", String::as_str) {
                "" => {}
                text => ranked.push((Line { text, ..line }.decimal("the order")?, (line, cells))),
            }
        }
        ranked.sort_by_key(|entry| entry.0);
        records.extend(ranked.into_iter().map(|entry| entry.1));
        Ok(())
    }

    fn add(&self, line: Line, cells: &[String], gatherer: &mut Gatherer) -> Result<()> {
        let names = gatherer.names;
        let cell = |column| cell(line, cells, column);
        match self.content {
            Content::Step([from, to]) => {
                let ids = vec![names.respell_word(cell(from)?), names.respell_word(cell(to)?)];
                let edge = self.edge.and_then(|column| whole_number(cells.get(column)?));
                let service = self.service.map(|column| {
                    let word = cells.get(column).map_or("", String::as_str);
                    let cause = || format!("{} does not say whether the step serves", quoted(word));
                    fields::serves(word).ok_or_else(|| line.error(cause(), "write yes or no"))
                });
                let form = Form::Step { edge, service: service.transpose()? };
                gatherer.add_row(Row::new(ids, line.number, form));
            }
            Content::Vertices(column) => {
                let text = cell(column)?;
                if names.is_list(text) {
                    gatherer.read([Line { text, ..line }].into_iter())?;
                } else {
                    gatherer.add_row(Row::new(
                        vec![names.respell_word(text)],
                        line.number,
                        Form::Bare,
                    ));
                }
            }
        }
        Ok(())
    }
}

fn cell<'a>(line: Line, cells: &'a [String], column: usize) -> Result<&'a str> {
    let cause = || format!("the row has nothing in column {}", column + 1);
    let cell = cells.get(column).filter(|cell| !cell.is_empty());
    cell.map(String::as_str).ok_or_else(|| line.error(cause(), "fill it in, or remove the row"))
}

/// The number on a line such as `Total,,46` or `# cost: 46`.
fn stated_cost(line: Line, names: &Names) -> Option<Decimal> {
    let text = line.text.trim_start_matches(|c: char| !c.is_alphanumeric());
    let (label, rest) =
        text.split_at(text.find(|c: char| c.is_ascii_digit()).filter(|&at| at > 0)?);
    let is_cost = Label::new(label).topic == Topic::Cost && names.longest_at(text).is_none();
    is_cost.then(|| Decimal::parse(rest.trim_end_matches(|c: char| !c.is_ascii_digit())))?
}

fn cells(line: &str, delimiter: u8) -> Vec<String> {
    if delimiter == b' ' {
        return line.split_whitespace().map(str::to_owned).collect();
    }
    let mut cells = vec![String::new()];
    let mut is_quoted = false;
    let mut previous = None;
    for character in line.chars() {
        let cell = cells.last_mut().expect("there is a first cell");
        match character {
            '"' => {
                // Within quotes, a quote is written twice.
                cell.extend(previous.filter(|&previous| previous == '"' && !is_quoted));
                is_quoted = !is_quoted;
            }
            _ if character == char::from(delimiter) && !is_quoted => cells.push(String::new()),
            _ => cell.push(character),
        }
        previous = Some(character);
    }
    cells.iter().map(|cell| cell.trim().to_owned()).collect()
}
