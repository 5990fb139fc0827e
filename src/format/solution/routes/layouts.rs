//! The three layouts of a `.sol` file, told apart by content.
//!
//! | layout | a route | the cost |
//! |---|---|---|
//! | course | `0,(1,2),(2,4),0`, all on one line after `s`; `[3]` unloads | `q 316` |
//! | HMA | `Route 1: 1-<1,2>-<2,4>-1` | `Cost: 316` |
//! | HGS | `0 1 1 5 76 4 (D 0,1,1) (S 1,1,2) (S 7,2,4) (D 0,1,1)` | the first line |

use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::format::solution::Submitted;
use crate::format::text::{Line, Text};
use crate::problem::Action;

/// A route as a file lists it.
pub(super) type Listed = Vec<Entry>;

/// What a route goes to next.
#[derive(Clone)]
pub(super) enum Entry {
    /// It serves the task from the first of these ids to the second.
    Task([String; 2], Option<Number>),
    /// It is at the vertex with this id, which the file takes for the depot.
    Depot(String),
    /// It serves the vertex with this id, or unloads there.
    Stop(String, Action),
}

/// What tells parallel edges apart, counted from 1.
#[derive(Clone, Copy)]
pub(super) enum Number {
    OfEdge(usize),
    OfTask(usize),
}

impl Entry {
    pub fn is_depot(&self) -> bool {
        matches!(self, Entry::Depot(_))
    }

    /// The ids of the vertices at which it begins and ends.
    pub fn ends(&self) -> [&String; 2] {
        match self {
            Entry::Task([from, to], _) => [from, to],
            Entry::Depot(id) | Entry::Stop(id, _) => [id, id],
        }
    }
}

/// The routes of a file that has the marks of one of the layouts, and `None` for any other.
pub(super) fn parse(text: &Text) -> Result<Option<Submitted<Vec<Listed>>>> {
    let after = |key: &'static str| text.lines().filter_map(move |line| after(line, key));
    let claim = |line: Option<Line>| line.map(|line| line.decimal("the cost")).transpose();
    let is_hgs = |line: &Line| ["(D ", "(S ", "(d ", "(s "].iter().any(|s| line.text.contains(s));
    let has_task = |line: Line| line.text.contains('<') && !line.text.contains("<-");
    let is_course =
        |line: &Line| line.text.contains('(') || line.text.chars().all(|c| "0, ".contains(c));
    let mut warnings = Vec::new();
    let (solution, claimed) = if let Some(line) = after("s").next().filter(is_course) {
        if let Some(second) = after("s").nth(1) {
            return Err(second.error("this is a second solution", "keep one line `s …`"));
        }
        (course(line)?, claim(after("q").next())?)
    } else if after("route").any(has_task) {
        (after("route").map(hma).collect::<Result<_>>()?, claim(after("cost").next())?)
    } else if text.lines().any(|line| is_hgs(&line)) {
        let first = text.lines().find_map(|line| Decimal::parse(line.text));
        let routes = text.lines().filter(is_hgs).map(|line| hgs(line, &mut warnings));
        (routes.collect::<Result<_>>()?, first)
    } else {
        return Ok(None);
    };
    warnings.truncate(1);
    Ok(Some(Submitted { solution, claimed, warnings }))
}

pub(super) fn is_plain(character: char) -> bool {
    character.is_alphanumeric() || "_.".contains(character)
}

/// The rest of a line that starts with this word.
fn after<'a>(line: Line<'a>, key: &str) -> Option<Line<'a>> {
    let is_gap = |c: char| c.is_whitespace() || c == ':';
    let (word, rest) = line.text.split_once(is_gap).unwrap_or((line.text, ""));
    word.eq_ignore_ascii_case(key).then(|| Line { text: rest.trim_start_matches(is_gap), ..line })
}

fn course(line: Line) -> Result<Vec<Listed>> {
    let mut scanner = Scanner { rest: line, example: "s 0,(1,2),(2,4),0,0,(3,4),0" };
    let mut routes = vec![Listed::new()];
    while !scanner.is_done() {
        if scanner.takes('0') {
            routes.push(Listed::new());
        } else if scanner.takes('[') {
            let route = routes.last_mut().expect("there is a first route");
            route.push(Entry::Stop(scanner.id()?, Action::Unload));
            scanner.expect(']')?;
        } else {
            scanner.expect('(')?;
            let ends = scanner.ends()?;
            let number = scanner.takes(',').then(|| scanner.number()).transpose()?;
            scanner.expect(')')?;
            let route = routes.last_mut().expect("there is a first route");
            route.push(Entry::Task(ends, number.map(Number::OfEdge)));
        }
        scanner.takes(',');
    }
    routes.retain(|route| !route.is_empty());
    Ok(routes)
}

fn hma(line: Line) -> Result<Listed> {
    let mut scanner = Scanner { rest: line, example: "Route 1: 1-<1,2>-<2,4>-1" };
    scanner.number()?;
    scanner.expect(':')?;
    let mut route = vec![Entry::Depot(scanner.id()?)];
    scanner.expect('-')?;
    while scanner.takes('<') {
        route.push(Entry::Task(scanner.ends()?, None));
        scanner.expect('>')?;
        scanner.expect('-')?;
    }
    route.push(Entry::Depot(scanner.id()?));
    if scanner.is_done() { Ok(route) } else { Err(scanner.lost("the line's end")) }
}

fn hgs(line: Line, warnings: &mut Vec<String>) -> Result<Listed> {
    let rest = Line { text: line.text.trim_start_matches(|c| c != '('), ..line };
    let mut scanner = Scanner { rest, example: "(D 0,1,1) (S 1,1,2) (S 7,2,4) (D 0,1,1)" };
    let mut route = Listed::new();
    while !scanner.is_done() {
        scanner.expect('(')?;
        let is_depot = scanner.takes('D');
        if !is_depot {
            scanner.expect('S')?;
        }
        let number = Some(Number::OfTask(scanner.number()?));
        scanner.expect(',')?;
        let [from, to] = scanner.ends()?;
        scanner.expect(')')?;
        route.push(if is_depot { Entry::Depot(from) } else { Entry::Task([from, to], number) });
    }
    let mut after_first_trip =
        route.iter().skip_while(|stop| stop.is_depot()).skip_while(|stop| !stop.is_depot());
    if after_first_trip.any(|stop| !stop.is_depot()) {
        warnings.push(format!(
            "the route on line {} goes to the depot between its tasks, and keeps its load there; \
             if it unloads, give each trip a line of its own",
            line.number
        ));
    }
    Ok(route)
}

/// Reads a line from the left. Space does not count.
struct Scanner<'a> {
    /// This is the part of the line that has not been read.
    rest: Line<'a>,
    /// A message shows this as the right way to write the line.
    example: &'static str,
}

impl Scanner<'_> {
    fn is_done(&self) -> bool {
        self.rest.text.is_empty()
    }

    fn skip(&mut self, bytes: usize) {
        self.rest.text = self.rest.text[bytes..].trim_start();
    }

    fn takes(&mut self, sign: char) -> bool {
        let is_next = self.rest.text.starts_with([sign, sign.to_ascii_lowercase()]);
        self.skip(usize::from(is_next));
        is_next
    }

    fn expect(&mut self, sign: char) -> Result<()> {
        if self.takes(sign) { Ok(()) } else { Err(self.lost(&format!("`{sign}`"))) }
    }

    fn id(&mut self) -> Result<String> {
        let text = self.rest.text;
        let (id, length) = if text.starts_with('"') {
            let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
            (strings.next().and_then(|id| id.ok()), strings.byte_offset())
        } else {
            let sign = usize::from(text.starts_with('-'));
            let length = text[sign..].find(|c| !is_plain(c)).map_or(text.len(), |end| sign + end);
            ((length > sign).then(|| text[..length].to_owned()), length)
        };
        id.inspect(|_| self.skip(length)).ok_or_else(|| self.lost("a vertex"))
    }

    fn ends(&mut self) -> Result<[String; 2]> {
        let from = self.id()?;
        self.expect(',')?;
        Ok([from, self.id()?])
    }

    fn number(&mut self) -> Result<usize> {
        let text = self.rest.text;
        let length = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
        text[..length].parse().inspect(|_| self.skip(length)).map_err(|_| self.lost("a number"))
    }

    fn lost(&self, expected: &str) -> Error {
        let found = if self.is_done() { "nothing".to_owned() } else { quoted(self.rest.text) };
        let cause = format!("{expected} should come, and there is {found}");
        self.rest.error(cause, format!("write it like `{}`", self.example))
    }
}
