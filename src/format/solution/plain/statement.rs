//! Gathers tokens into statements. A statement is a line, or more while a bracket is open, and each
//! label outside the brackets of a list starts a new one.

use super::label::{Label, Topic};
use super::names::Names;
use super::scan::{Scanner, Token};
use crate::error::{Error, Result, quoted};
use crate::format::text::Line;

/// A file has at most so many words and brackets. That lets a walk take each edge of the largest
/// network twice.
pub(super) const MAX_TOKENS: usize = 5_000_000;
const MAX_DEPTH: usize = 16;

/// A word, or the things in a pair of brackets.
pub(super) enum Item {
    Word(String),
    Group(Vec<Item>),
}

/// A label with the things that follow it, or such things alone.
#[derive(Default)]
pub(super) struct Statement {
    /// It starts on this line.
    pub line: usize,
    /// This stands in front of the items.
    pub label: Option<Label>,
    /// No group among these is empty.
    pub items: Vec<Item>,
}

/// A bracket that has not been closed yet.
struct Bracket {
    /// It was opened on this line.
    line: usize,
    /// These are the items in it so far.
    items: Vec<Item>,
    /// Its items go to whatever holds it, since it belongs to a call or holds labels.
    is_transparent: bool,
    /// A label within a list has been met, such as `dtype=` or `'weight':`, and the rest is skipped.
    is_skipping: bool,
}

/// Turns lines into statements.
#[derive(Default)]
struct Parser {
    /// These statements are complete.
    statements: Vec<Statement>,
    /// This one is being read.
    current: Statement,
    /// These brackets are open, the innermost last.
    brackets: Vec<Bracket>,
}

/// The statements of these lines. Of a comment, only a cost is kept.
pub(super) fn statements<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    names: &Names,
    warnings: &mut Vec<String>,
) -> Result<Vec<Statement>> {
    let mut parser = Parser::default();
    let mut compound = None;
    let mut tokens = 0;
    for line in lines {
        let mut scanner = Scanner::new(line, names);
        while let Some(token) = scanner.next()? {
            tokens += 1;
            check_length(tokens, line.number)?;
            match token {
                Token::Word(word) => parser.add(Item::Word(word), line.number),
                Token::Compound(id) => {
                    compound.get_or_insert_with(|| quoted(&id));
                    parser.add(Item::Word(id), line.number);
                }
                Token::Label(label) => parser.label(label, line.number),
                Token::Open => parser.open(line, false)?,
                Token::Call => parser.open(line, true)?,
                Token::Close => parser.close(),
                Token::Comment => {
                    parser.comment(&mut scanner, line.number);
                    break;
                }
            }
        }
        if parser.brackets.is_empty() {
            parser.finish_statement();
        }
    }
    if let Some(bracket) = parser.brackets.first() {
        let cause = "a bracket opens here and never closes";
        return Err(
            Error::input(cause, "check that the file was saved whole").at_line(bracket.line)
        );
    }
    warnings.extend(compound.map(|id| {
        format!("{id} is read as one id, though its parts are ids too; put each id in quotes")
    }));
    Ok(parser.statements)
}

pub(super) fn check_length(tokens: usize, line: usize) -> Result<()> {
    if tokens <= MAX_TOKENS {
        return Ok(());
    }
    let cause = format!("the file has more than {MAX_TOKENS} words and brackets");
    Err(Error::input(cause, "give the solution alone").at_line(line))
}

impl Parser {
    fn add(&mut self, item: Item, line: usize) {
        if self.current.line == 0 {
            self.current.line = line;
        }
        if !self.brackets.iter().any(|bracket| bracket.is_skipping) {
            let list = self.brackets.iter_mut().rev().find(|bracket| !bracket.is_transparent);
            list.map_or(&mut self.current.items, |list| &mut list.items).push(item);
        }
    }

    /// A label that is first in the outermost list makes that a remark or a dictionary, as in
    /// `(cost 46)` and `{'tour': …}`.
    fn label(&mut self, label: Label, line: usize) {
        let mut lists = self.brackets.iter_mut().filter(|bracket| !bracket.is_transparent);
        match (lists.next(), lists.next()) {
            (None, _) => {}
            (Some(only), None) if only.items.is_empty() => only.is_transparent = true,
            _ => return self.brackets.last_mut().expect("a list is open").is_skipping = true,
        }
        self.finish_statement();
        self.current = Statement { line, label: Some(label), items: Vec::new() };
    }

    fn open(&mut self, line: Line, is_transparent: bool) -> Result<()> {
        if self.brackets.len() == MAX_DEPTH {
            let cause = format!("more than {MAX_DEPTH} brackets are open");
            return Err(line.error(cause, "close each list"));
        }
        let items = Vec::new();
        self.brackets.push(Bracket {
            line: line.number,
            items,
            is_transparent,
            is_skipping: false,
        });
        Ok(())
    }

    /// A bracket that closes nothing, as in `1) Depot`, only separates.
    fn close(&mut self) {
        if let Some(bracket) = self.brackets.pop().filter(|bracket| !bracket.items.is_empty()) {
            self.add(Item::Group(bracket.items), bracket.line);
        }
    }

    fn comment(&mut self, rest: &mut Scanner, line: usize) {
        if let Ok(Some(Token::Label(label))) = rest.next()
            && label.topic == Topic::Cost
            && let Ok(Some(Token::Word(cost))) = rest.next()
        {
            self.statements.push(Statement {
                line,
                label: Some(label),
                items: vec![Item::Word(cost)],
            });
        }
    }

    fn finish_statement(&mut self) {
        let statement = std::mem::take(&mut self.current);
        if statement.label.is_some() || !statement.items.is_empty() {
            self.statements.push(statement);
        }
    }
}
