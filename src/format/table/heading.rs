//! Recognises a column by its heading, as people write it.

use unicode_normalization::UnicodeNormalization;

use super::units::Measure;

/// Words that may stand before a name and leave its meaning alone, as in `is_required`.
const PREFIXES: [&str; 14] = [
    "is", "edge", "link", "arc", "segment", "seg", "street", "road", "total", "shape", "point",
    "stop", "gps", "coord",
];
/// Words that may stand after it, as in `from_id`.
const SUFFIXES: [&str; 20] = [
    "id",
    "nr",
    "num",
    "number",
    "node",
    "vertex",
    "junction",
    "point",
    "flag",
    "yn",
    "y",
    "n",
    "deg",
    "degrees",
    "dd",
    "dms",
    "coord",
    "coordinate",
    "wgs84",
    "in",
];
/// A longer heading is a sentence, and names no column that is read.
const MAX_LENGTH: usize = 80;

/// How closely a heading matches a name, the closest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::format) enum Likeness {
    /// The same but for letter case, spaces and anything in brackets: `Length (m)`.
    Same,
    /// The same but for punctuation and a unit: `Required?`, `fromNode`, `length_km`.
    Punctuated,
    /// The same but for words that add nothing: `is_required`, `from_id`.
    Affixed,
}

impl Likeness {
    pub const ALL: [Likeness; 3] = [Likeness::Same, Likeness::Punctuated, Likeness::Affixed];
}

/// What stands above a column.
pub(in crate::format) struct Heading {
    pub text: String,
    /// Whether any cell below it is filled.
    pub is_filled: bool,
    /// Its words in lower case, without its unit and whatever is in brackets.
    pub words: Vec<String>,
    /// The unit of the numbers below it, if it or a row of units states one.
    pub(super) unit: Option<Measure>,
    /// The unit as a word, if that ends the heading. It may be a part of a name, as in `length_t`.
    unit_word: Option<String>,
    key: String,
}

impl Heading {
    pub fn new(text: &str) -> Heading {
        let text = text.trim();
        let plain: String =
            if text.len() <= MAX_LENGTH { text.nfkc().collect() } else { "".into() };
        let inside = plain.trim_start_matches(['(', '[']);
        let (name, bracketed) = inside.split_once(['(', '[']).unwrap_or((inside, ""));
        let mut words = split_words(name);
        let ends_with_unit = words.len() > 1 && Measure::known(&words[words.len() - 1]).is_some();
        let unit_word = if ends_with_unit { words.pop() } else { None };
        if unit_word.is_some() && words.len() > 1 && words[words.len() - 1] == "in" {
            words.pop();
        }
        let bracketed = bracketed.trim_end_matches([')', ']']).trim_start_matches("in ");
        let unit = Measure::known(unit_word.as_deref().unwrap_or(bracketed));
        Heading { text: text.to_owned(), is_filled: false, words, unit, unit_word, key: key(text) }
    }

    pub fn likeness(&self, name: &str) -> Option<Likeness> {
        if self.key == name {
            return Some(Likeness::Same);
        }
        let spells = |words: &[String]| {
            let letters = name.chars().filter(|character| character.is_alphanumeric());
            !words.is_empty() && words.iter().flat_map(|word| word.chars()).eq(letters)
        };
        let words = &self.words[..];
        if spells(words) {
            return Some(Likeness::Punctuated);
        }
        let is_among = |word: &&String, affixes: &[&str]| affixes.contains(&word.as_str());
        let prefixes = words.iter().take_while(|word| is_among(word, &PREFIXES)).count();
        let suffixes = words.iter().rev().take_while(|word| is_among(word, &SUFFIXES)).count();
        let mut cores = (0..=prefixes).flat_map(|start| {
            (0..=suffixes).filter_map(move |cut| words.get(start..words.len() - cut))
        });
        cores.any(spells).then_some(Likeness::Affixed)
    }

    /// Whether one of its words, or two in a row, spell one of these.
    pub fn mentions(&self, terms: &[&str]) -> bool {
        let pairs = self.words.windows(2).map(|pair| pair.concat());
        let singles = self.words.iter().chain(&self.unit_word).cloned();
        singles.chain(pairs).any(|word| terms.contains(&word.as_str()))
    }
}

/// A heading without letter case, and without a unit in brackets.
pub(in crate::format) fn key(text: &str) -> String {
    let name = text.split(['(', '[']).next().unwrap_or(text);
    name.trim_matches(|c: char| c.is_whitespace() || "#\"".contains(c))
        .to_lowercase()
        .replace([' ', '-'], "_")
}

/// Words end at punctuation, and before a capital that follows a small letter.
fn split_words(text: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut previous = ' ';
    for character in text.chars() {
        if !character.is_alphanumeric() || (previous.is_lowercase() && character.is_uppercase()) {
            words.push(String::new());
        }
        if character.is_alphanumeric() {
            words.last_mut().expect("there is always one").extend(character.to_lowercase());
        }
        previous = character;
    }
    words.retain(|word| !word.is_empty());
    words
}

#[cfg(test)]
mod tests {
    use super::Likeness::{Affixed, Punctuated, Same};
    use super::*;

    #[test]
    fn headings_are_recognised_as_closely_as_they_match() {
        for (heading, name, likeness) in [
            ("# From", "from", Some(Same)),
            ("Length [km]", "length", Some(Same)),
            ("Required?", "required", Some(Punctuated)),
            ("**Cost**", "cost", Some(Punctuated)),
            ("One way?", "oneway", Some(Punctuated)),
            ("fromNode", "from_node", Some(Punctuated)),
            ("Ｃｏｓｔ：", "cost", Some(Punctuated)),
            ("Length in metres", "length", Some(Punctuated)),
            ("LENGTH_KM", "length", Some(Punctuated)),
            ("isRequired", "required", Some(Affixed)),
            ("Required Y/N", "required", Some(Affixed)),
            ("edge_length_m", "length", Some(Affixed)),
            ("to_node_id", "to", Some(Affixed)),
            ("not_required", "required", None),
            ("reverse_cost", "cost", None),
            ("cost_per_km", "cost", None),
            ("start_date", "start", None),
            ("", "id", None),
        ] {
            assert_eq!(Heading::new(heading).likeness(name), likeness, "{heading}");
        }
    }
}
