//! The layout of the prize-collecting rural postman instances. The profits are not used.
//!
//! `number of vertices : 11` is followed by `number of required edges 7` and `number of non required
//! edges 6`, each with its lines `u v cost profit`.

use super::{Link, Listing, check_count, numbered_vertex, stated_order};
use crate::error::{Error, Result};
use crate::format::text::{Line, Text};

const ORDER: &str = "number of vertices";
const LISTS: [&str; 2] = ["number of required edges", "number of non required edges"];

pub(super) fn is_prize_collecting(text: &Text) -> bool {
    text.lines().take(30).any(|line| header(line, LISTS[0]).is_some())
}

pub(super) fn parse(text: &Text) -> Result<Listing> {
    let mut lines = text.lines().skip_while(|&line| header(line, ORDER).is_none()).peekable();
    let last = text.lines().last().map_or(1, |line| line.number);
    let expect = |line: Option<Line<'_>>, phrase: &str| {
        let missing = Error::input(
            format!("`{phrase}` should come here"),
            "add it, or check that the file is whole",
        );
        missing.at_line(line.map_or(last, |line| line.number))
    };
    let order = lines.next().and_then(|line| header(line, ORDER));
    let order = stated_order(order.ok_or_else(|| expect(text.lines().next(), ORDER))?)?;
    let mut links = Vec::new();
    for (phrase, (kind, is_required)) in
        LISTS.into_iter().zip([("required", true), ("optional", false)])
    {
        let line = lines.next();
        let count =
            line.and_then(|line| header(line, phrase)).ok_or_else(|| expect(line, phrase))?;
        let before = links.len();
        while let Some(line) =
            lines.next_if(|&line| !is_required || header(line, LISTS[1]).is_none())
        {
            let [u, v, cost, profit] = line.words().collect::<Vec<_>>()[..] else {
                return Err(line.error("this is no edge", "write it as `u v cost profit`"));
            };
            profit.decimal("the profit")?;
            let ends = [numbered_vertex(u, order)?, numbered_vertex(v, order)?];
            links.push(Link::new(line.number, ends, cost.length("the cost")?, None, is_required));
        }
        check_count(count, kind, links.len() - before)?;
    }
    Ok(Listing { links, ..Listing::default() })
}

/// The last word of a line that starts with the phrase.
fn header<'a>(line: Line<'a>, phrase: &str) -> Option<Line<'a>> {
    let is_space = |c: char| c.is_whitespace() || c == ':';
    let mut words = line.text.split(|c| is_space(c) || c == '-').filter(|word| !word.is_empty());
    let mut is_next =
        |expected| words.next().is_some_and(|word| word.eq_ignore_ascii_case(expected));
    let last = line.text.rsplit(is_space).next().unwrap_or("");
    phrase.split(' ').all(&mut is_next).then_some(Line { text: last, ..line })
}
