//! The ids of an instance, as a reader of solutions has to find them in running text.

use crate::cost::Decimal;
use crate::graph::Vertex;
use crate::problem::ids::IdIndex;

/// An id of more pieces than this is found only in quotes.
const MOST_PIECES: usize = 16;

/// Looks up ids, which may themselves hold spaces, commas, dashes or brackets.
pub(in crate::format::solution) struct Names<'a> {
    /// `ids[v]` is the instance's own spelling of vertex v.
    pub ids: &'a [String],
    /// This finds a vertex by any spelling of its id.
    index: IdIndex<'a>,
    /// No id is made of more words and signs than this.
    most_pieces: usize,
}

impl<'a> Names<'a> {
    pub fn new(ids: &'a [String]) -> Names<'a> {
        let most_pieces = ids.iter().map(|id| piece_ends(id).take(MOST_PIECES).count()).max();
        Names { ids, index: IdIndex::new(ids), most_pieces: most_pieces.unwrap_or(1) }
    }

    pub fn vertex(&self, id: &str) -> Option<Vertex> {
        self.index.get(id)
    }

    pub fn knows(&self, id: &str) -> bool {
        self.vertex(id).is_some()
    }

    /// The instance's own spelling of an id. One that it lacks stays, for the checker to name.
    pub fn respell(&self, id: &str) -> String {
        self.vertex(id).map_or(id, |vertex| &self.ids[vertex]).to_owned()
    }

    /// As [`Self::respell`], but a whole number may also be printed as `3.`, `03` or `3.0e+00`.
    pub(super) fn respell_word(&self, word: &str) -> String {
        match whole_number(word) {
            Some(number) if !self.knows(word) => self.respell(&number.to_string()),
            _ => self.respell(word),
        }
    }

    /// Whether this is a word of the language, rather than a number or an id.
    pub(super) fn is_prose(&self, word: &str) -> bool {
        word.contains(char::is_alphabetic) && Decimal::parse(word).is_none() && !self.knows(word)
    }

    /// The vertex with the longest id that `text` starts with, and the bytes that this takes.
    /// A space after a comma does not count, since Python prints a position with one.
    pub(super) fn longest_at(&self, text: &str) -> Option<(Vertex, usize)> {
        let mut longest = None;
        for end in piece_ends(text).take(self.most_pieces) {
            let id = &text[..end];
            let closed_up = || id.contains(", ").then(|| self.vertex(&id.replace(", ", ",")))?;
            if let Some(vertex) = self.vertex(id).or_else(closed_up)
                && !id.chars().all(is_separator)
            {
                longest = Some((vertex, end));
            }
        }
        longest
    }

    /// Whether a cell or a string holds several vertices, rather than one that may be misspelt.
    pub(super) fn is_list(&self, text: &str) -> bool {
        let starts_list = |word| self.knows(word) || whole_number(word).is_some();
        let has_several = words(text).nth(1).is_some();
        let starts_with_id =
            self.longest_at(text).is_some() || words(text).take(1).all(starts_list);
        !self.knows(text) && (text.starts_with('[') || (has_several && starts_with_id))
    }

    /// Whether an id could as well be several others in a row, as `1-2` could be `1` and `2`.
    pub(super) fn is_compound(&self, id: &str) -> bool {
        words(id).nth(1).is_some() && words(id).all(|word| self.knows(word))
    }
}

/// Whether the character ends a word.
pub(super) fn is_separator(character: char) -> bool {
    const SIGNS: &str = ",;|/\\:=<>-–—()[]{}\"“”*，、；：";
    let is_arrow = matches!(character, '←'..='⇿' | '➔'..='➾' | '⟵'..='⟿' | '─');
    !character.is_ascii_alphanumeric()
        && (character.is_whitespace() || is_arrow || SIGNS.contains(character))
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_separator).filter(|word| !word.is_empty())
}

/// The word that `text` starts with, which is empty at a separator.
pub(super) fn first_word(text: &str) -> &str {
    &text[..text.find(is_separator).unwrap_or(text.len())]
}

pub(in crate::format::solution) fn whole_number(word: &str) -> Option<usize> {
    let number = Decimal::parse(word).filter(|number| number.decimals() == 0)?;
    number.floor_scaled(0).try_into().ok()
}

/// The offset after each word and each sign of the text.
fn piece_ends(text: &str) -> impl Iterator<Item = usize> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let sign = rest.chars().next()?;
        rest = &rest[first_word(rest).len().max(sign.len_utf8())..];
        Some(text.len() - rest.len())
    })
}
