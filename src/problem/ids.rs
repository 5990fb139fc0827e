//! When two spellings are the same id.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::graph::Vertex;

/// The spelling that all forms of an id share.
///
/// It is the same whatever the Unicode form, the width of the letters, the style of apostrophes and
/// dashes, and the amount of space. `2.0`, which is how pandas and GIS tools write a whole number,
/// is `2`. Letter case and leading zeros still tell ids apart.
pub(crate) fn canonical(id: &str) -> Cow<'_, str> {
    let is_plain = |word: &str| {
        !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'`')
    };
    if id.split(' ').all(is_plain) {
        return Cow::Borrowed(without_zero_decimals(id));
    }
    // An acute accent that stands for an apostrophe would decompose, so it is replaced first.
    let plain: String = id.chars().filter_map(plain_character).nfkc().collect();
    let spaced = plain.split_whitespace().collect::<Vec<_>>().join(" ");
    Cow::Owned(without_zero_decimals(&spaced).to_owned())
}

/// `2` for `2.0` and `2.00`. Any other text is returned whole.
pub(crate) fn without_zero_decimals(id: &str) -> &str {
    let Some((whole, decimals)) = id.split_once('.') else { return id };
    let digits = whole.strip_prefix('-').unwrap_or(whole);
    let is_whole = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let is_zero = !decimals.is_empty() && decimals.bytes().all(|byte| byte == b'0');
    if is_whole && is_zero { whole } else { id }
}

/// The keyboard's form of a typographic character, and `None` for one that does not show.
fn plain_character(character: char) -> Option<char> {
    match character {
        '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}' => None,
        '‘' | '’' | 'ʼ' | '´' | '`' => Some('\''),
        '“' | '”' => Some('"'),
        '\u{2010}'..='\u{2015}' | '−' => Some('-'),
        other => Some(other),
    }
}

/// Finds vertices by id: as it is written if that exists, and otherwise in any of its spellings.
pub(crate) struct IdIndex<'a> {
    vertices: FxHashMap<Cow<'a, str>, Vertex>,
}

impl<'a> IdIndex<'a> {
    pub fn new(ids: &'a [String]) -> IdIndex<'a> {
        let mut vertices: FxHashMap<_, _> = ids.iter().map(Cow::from).zip(0..).collect();
        for (vertex, id) in ids.iter().enumerate() {
            vertices.entry(canonical(id)).or_insert(vertex);
        }
        IdIndex { vertices }
    }

    pub fn get(&self, id: &str) -> Option<Vertex> {
        self.vertices.get(id).or_else(|| self.vertices.get(&*canonical(id))).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_id_agree() {
        let alike = [
            ("Café", "Cafe\u{301}"),
            ("A12", "Ａ１２"),
            ("2", "2.00"),
            ("-2", "−２.0"),
            ("St Anne's", "St\u{a0} Anne’s\u{200b}"),
            ("Stoke-on-Trent", "Stoke–on‑Trent"),
        ];
        for (one, other) in alike {
            assert_eq!(canonical(one), canonical(other));
        }
    }

    #[test]
    fn different_ids_stay_apart() {
        let unlike = [("7", "007"), ("1.1", "1.10"), ("Mill", "mill"), ("A1", "A1.0"), ("e", "é")];
        for (one, other) in unlike {
            assert_ne!(canonical(one), canonical(other));
        }
    }

    #[test]
    fn the_exact_spelling_is_found_first() {
        let ids = ["2.0", "2", "3.0"].map(String::from);
        let index = IdIndex::new(&ids);
        assert_eq!(
            ["2.0", "2", "3", "4"].map(|id| index.get(id)),
            [Some(0), Some(1), Some(2), None]
        );
    }
}
