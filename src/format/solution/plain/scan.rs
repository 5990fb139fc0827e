//! Splits a line into ids, brackets and labels. Whatever else stands between them only separates.

use super::label::{Label, Topic};
use super::names::{Names, first_word, is_separator, words};
use crate::cost::Decimal;
use crate::error::Result;
use crate::format::text::Line;

/// A label has at most so many characters.
const LONGEST_LABEL: usize = 100;
/// Right before a vertex these words say nothing, as in `City 1 to City 2`.
const FILLERS: [&str; 6] = ["city", "node", "vertex", "customer", "point", "to"];

/// A piece of a line.
pub(super) enum Token {
    /// An id in the instance's spelling, or any other word or number.
    Word(String),
    /// An id that could as well be several others in a row.
    Compound(String),
    Label(Label),
    /// A bracket of any shape opens.
    Open,
    /// The bracket of a call opens, as in `array(` or `np.int64(`. It makes no list.
    Call,
    Close,
    /// The rest of the line is a comment.
    Comment,
}

/// Reads the tokens of a line from the left.
pub(super) struct Scanner<'a> {
    /// These are the ids to look for.
    names: &'a Names<'a>,
    /// This is the whole line.
    line: Line<'a>,
    /// This is the part of it that has not been read.
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn new(line: Line<'a>, names: &'a Names<'a>) -> Scanner<'a> {
        Scanner { names, line, rest: without_index_of_r(line.text) }
    }

    /// The next token, or `None` at the line's end.
    pub fn next(&mut self) -> Result<Option<Token>> {
        loop {
            self.rest = self.rest.trim_start();
            let Some(sign) = self.rest.chars().next() else { return Ok(None) };
            let found = self.quoted(sign).or_else(|| self.counter()).or_else(|| self.id(sign));
            let (token, length) = match found {
                Some((token, length)) => (Some(token), length),
                None if self.rest.starts_with("...") || sign == '…' => self.ellipsis()?,
                None => self.other(sign),
            };
            self.rest = &self.rest[length..];
            if token.is_some() {
                return Ok(token);
            }
        }
    }

    /// Whether the last character read is part of a word.
    fn follows_word(&self) -> bool {
        let read = &self.line.text[..self.line.text.len() - self.rest.len()];
        read.ends_with(|character| !is_separator(character))
    }

    /// An id or a key in quotes. Quotes around a whole list are passed over.
    fn quoted(&self, quote: char) -> Option<(Token, usize)> {
        let (text, length) = match quote {
            '"' => {
                let mut strings =
                    serde_json::Deserializer::from_str(self.rest).into_iter::<String>();
                (strings.next()?.ok()?, strings.byte_offset())
            }
            '\'' => {
                let (text, _) = self.rest[1..].split_once('\'')?;
                (text.to_owned(), text.len() + 2)
            }
            _ => return None,
        };
        if self.names.knows(&text) {
            Some((Token::Word(self.names.respell(&text)), length))
        } else if self.rest[length..].starts_with(':') {
            Some((Token::Label(Label::new(&text)), length + 1))
        } else {
            let is_list = words(&text).nth(2).is_some() && self.names.is_list(&text);
            (!is_list).then(|| (Token::Word(self.names.respell_word(&text)), length))
        }
    }

    /// The `1:` or `1.` that numbers a line with several ids.
    fn counter(&self) -> Option<(Token, usize)> {
        let at_start = self.rest.len() == self.line.text.len();
        let after = at_start.then(|| self.rest.trim_start_matches(|c: char| c.is_ascii_digit()))?;
        let list = after.strip_prefix(": ").or(after.strip_prefix(". "))?;
        let is_counter =
            after.len() < self.rest.len() && !list.contains(". ") && words(list).nth(1).is_some();
        is_counter.then(|| (Token::Label(Label::new("")), self.rest.len() - list.len()))
    }

    /// The longest id that stands here. A dash right after a word is no minus sign.
    fn id(&self, sign: char) -> Option<(Token, usize)> {
        if sign == '-' && self.follows_word() {
            return None;
        }
        let (vertex, length) = self.names.longest_at(self.rest)?;
        let id = self.names.ids[vertex].clone();
        Some((
            if self.names.is_compound(&id) { Token::Compound(id) } else { Token::Word(id) },
            length,
        ))
    }

    /// Dots that end a sentence mean nothing. Within brackets they stand for vertices left out.
    fn ellipsis(&self) -> Result<(Option<Token>, usize)> {
        if words(self.rest).nth(1).is_none() {
            return Ok((None, first_word(self.rest).len()));
        }
        let remedy = "print all of it, in numpy with `.tolist()`";
        Err(self.line.error("the list was shortened with `...`", remedy))
    }

    /// Anything but an id.
    fn other(&self, sign: char) -> (Option<Token>, usize) {
        let after_sign = &self.rest[sign.len_utf8()..];
        let is_minus = sign == '-'
            && !self.follows_word()
            && after_sign.starts_with(|c: char| c.is_ascii_digit());
        let token = match sign {
            '(' | '[' | '{' => Some(Token::Open),
            ')' | ']' | '}' => Some(Token::Close),
            '#' | '%' => Some(Token::Comment),
            '/' if after_sign.starts_with('/') => Some(Token::Comment),
            '-' if is_minus => {
                let length = 1 + first_word(after_sign).len();
                return (Some(Token::Word(self.rest[..length].to_owned())), length);
            }
            _ if is_separator(sign) || sign == '\'' => None,
            _ => return self.word(),
        };
        (token, sign.len_utf8())
    }

    /// A number, a label, a call, or a word that is none of these.
    fn word(&self) -> (Option<Token>, usize) {
        let word = first_word(self.rest);
        let after = &self.rest[word.len()..];
        if !word.contains(char::is_alphanumeric) {
            return (None, word.len());
        }
        if self.names.is_prose(word) {
            if let Some((label, length)) = self.label_with_colon() {
                return (Some(Token::Label(label)), length);
            }
            let is_filler = FILLERS.iter().any(|filler| filler.eq_ignore_ascii_case(word));
            let next = first_word(after.trim_start());
            if is_filler && !next.is_empty() && !self.names.is_prose(next) {
                return (None, word.len());
            }
            if after.starts_with('(') {
                // OR-Tools prints `Load(5)` or `Time(2,3)` after each vertex.
                return match (Label::new(word).topic, after.find(')')) {
                    (Topic::Other, Some(end)) => (None, word.len() + end + 1),
                    _ => (Some(Token::Call), word.len() + 1),
                };
            }
            if let Some((label, length)) = self.label_with_keyword() {
                return (Some(Token::Label(label)), length);
            }
        }
        (Some(Token::Word(self.names.respell_word(word.trim_end_matches('\'')))), word.len())
    }

    /// Words before a colon or an equals sign, with at most one number or id among them. A remark
    /// in brackets does not count, as in `Route 1 (load 5):`.
    fn label_with_colon(&self) -> Option<(Label, usize)> {
        let mut text = String::new();
        let mut remark: Option<usize> = None;
        for (offset, character) in self.rest.char_indices().take(LONGEST_LABEL) {
            match (character, remark) {
                (')', Some(start)) => {
                    words(&self.rest[start..offset]).find(|word| self.names.is_prose(word))?;
                    remark = None;
                }
                (_, Some(_)) => {}
                ('(', _) => remark = Some(offset),
                (':' | '=', _) => {
                    let is_arrow = self.rest[offset..].trim_start_matches('=').starts_with('>');
                    let others = words(&text).filter(|word| !self.names.is_prose(word)).count();
                    return (!is_arrow && others <= 1).then(|| (Label::new(&text), offset + 1));
                }
                (',' | ';' | '|' | '[' | '{' | ')' | '>' | '→', _) => return None,
                _ => text.push(character),
            }
        }
        None
    }

    /// Words with a keyword among them, such as `Best tour` or `Route #1`.
    fn label_with_keyword(&self) -> Option<(Label, usize)> {
        let mut rest = self.rest;
        while self.rest.len() - rest.len() < LONGEST_LABEL
            && self.names.is_prose(first_word(rest))
            && self.names.longest_at(rest).is_none()
        {
            rest = rest[first_word(rest).len()..].trim_start();
        }
        let label = |rest: &str| Label::new(&self.rest[..self.rest.len() - rest.len()]);
        let after_number = rest[first_word(rest).len()..].trim_start();
        let is_numbered = rest.starts_with('#')
            || (Decimal::parse(first_word(rest)).is_some()
                && (after_number.is_empty() || after_number.starts_with(['[', '('])));
        match label(rest).topic {
            Topic::Unknown => return None,
            Topic::Route if is_numbered => rest = after_number,
            Topic::Counter => rest = after_number,
            _ => {}
        }
        Some((label(rest), self.rest.len() - rest.len()))
    }
}

/// R starts each line of a vector with the position of its first entry, as in `[11] 5 3`.
fn without_index_of_r(line: &str) -> &str {
    let index = line.strip_prefix('[').and_then(|rest| rest.split_once("] "));
    match index {
        Some((index, rest)) if index.parse::<usize>().is_ok() && !rest.contains('[') => rest,
        _ => line,
    }
}
