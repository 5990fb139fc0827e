//! The three layouts of a `.sol` file, told apart by content.
//!
//! | layout | a route | the cost |
//! |---|---|---|
//! | course | `0,(1,2),(2,4),0`, all on one line after `s` | `q 316` |
//! | HMA | `Route 1: 1-<1,2>-<2,4>-1` | `Cost: 316` |
//! | HGS | `0 1 1 5 76 4 (D 0,1,1) (S 1,1,2) (S 7,2,4) (D 0,1,1)` | the first line |

use super::{Listed, Mention, Number};
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::format::solution::Submitted;
use crate::format::text::{Line, Text};

pub(super) fn parse(text: &Text) -> Result<Submitted<Vec<Listed>>> {
    let after = |key: &'static str| text.lines().filter_map(move |line| after(line, key));
    let claim = |line: Option<Line>| line.map(|line| line.decimal("the cost")).transpose();
    let is_hgs = |line: &Line| ["(D ", "(S ", "(d ", "(s "].iter().any(|s| line.text.contains(s));
    let (solution, claimed) = if let Some(line) = after("s").next() {
        if let Some(second) = after("s").nth(1) {
            return Err(second.error("this is a second solution", "keep one line `s …`"));
        }
        (course(line)?, claim(after("q").next())?)
    } else if after("route").next().is_some() {
        (after("route").map(hma).collect::<Result<_>>()?, claim(after("cost").next())?)
    } else if text.lines().any(|line| is_hgs(&line)) {
        let first = text.lines().find_map(|line| Decimal::parse(line.text));
        (text.lines().filter(is_hgs).map(hgs).collect::<Result<_>>()?, first)
    } else {
        let remedy = "write routes as `s 0,(1,2),(2,4),0`, or give a file of HMA, HGS or tourbound";
        return Err(Error::usage("this is no solution in a known layout", remedy).at_line(1));
    };
    Ok(Submitted::new(solution, claimed))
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
    let mut routes = vec![Listed::default()];
    while !scanner.is_done() {
        if scanner.takes('0') {
            routes.push(Listed::default());
        } else {
            scanner.expect('(')?;
            let ends = scanner.ends()?;
            let number = scanner.takes(',').then(|| scanner.number()).transpose()?;
            scanner.expect(')')?;
            let route = routes.last_mut().expect("there is a first route");
            route.mentions.push(Mention { ends, number: number.map(Number::OfEdge) });
        }
        scanner.takes(',');
    }
    routes.retain(|route| !route.mentions.is_empty());
    Ok(routes)
}

fn hma(line: Line) -> Result<Listed> {
    let mut scanner = Scanner { rest: line, example: "Route 1: 1-<1,2>-<2,4>-1" };
    scanner.number()?;
    scanner.expect(':')?;
    let (start, mut mentions) = (scanner.id()?, Vec::new());
    scanner.expect('-')?;
    while scanner.takes('<') {
        mentions.push(Mention { ends: scanner.ends()?, number: None });
        scanner.expect('>')?;
        scanner.expect('-')?;
    }
    let end = scanner.id()?;
    match scanner.is_done() {
        true => Ok(Listed { mentions, depots: [Some(start), Some(end)] }),
        false => Err(scanner.lost("the line's end")),
    }
}

fn hgs(line: Line) -> Result<Listed> {
    let rest = Line { text: line.text.trim_start_matches(|c| c != '('), ..line };
    let mut scanner = Scanner { rest, example: "(D 0,1,1) (S 1,1,2) (S 7,2,4) (D 0,1,1)" };
    let mut route = Listed::default();
    while !scanner.is_done() {
        scanner.expect('(')?;
        let is_depot = route.depots[1].is_none() && scanner.takes('D');
        if !is_depot {
            scanner.expect('S')?;
        }
        let number = Some(Number::OfTask(scanner.number()?));
        scanner.expect(',')?;
        let [from, to] = scanner.ends()?;
        scanner.expect(')')?;
        match is_depot {
            true => route.depots[usize::from(!route.mentions.is_empty())] = Some(from),
            false => route.mentions.push(Mention { ends: [from, to], number }),
        }
    }
    Ok(route)
}

/// Reads a line from the left. Space does not count.
struct Scanner<'a> {
    rest: Line<'a>,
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
            let length = text.find(|c| !is_plain(c)).unwrap_or(text.len());
            ((length > 0).then(|| text[..length].to_owned()), length)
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
