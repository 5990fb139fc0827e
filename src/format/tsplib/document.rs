//! Splits a TSPLIB file into its keywords and sections.

use crate::error::{Error, Result, quoted};
use crate::format::text::{Line, Text};

const FIELDS: [&str; 10] = [
    "NAME",
    "TYPE",
    "COMMENT",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "EDGE_DATA_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
    "COVER_DISTANCE",
];
const SECTIONS: [&str; 8] = [
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DISPLAY_DATA_SECTION",
    "FIXED_EDGES_SECTION",
    "EDGE_DATA_SECTION",
    "TOUR_SECTION",
    "MUST_VISIT_SECTION",
    "MUST_COVER_SECTION",
];

const TOURS: Dialect = Dialect {
    name: "a TSP, CTP or TOUR file",
    kinds: &["TSP", "CTP", "TOUR"],
    wanted: "a symmetric instance, of TYPE TSP or CTP",
    fields: &FIELDS,
    sections: &SECTIONS,
};

/// The keywords of one family of files. Any other is refused, since it could change the problem.
pub(super) struct Dialect {
    /// A message calls such a file this.
    pub name: &'static str,
    /// Its `TYPE` is one of these.
    pub kinds: &'static [&'static str],
    /// A message asks for this in place of another `TYPE`.
    pub wanted: &'static str,
    /// These keywords have their value on their line.
    pub fields: &'static [&'static str],
    /// These keywords head the lines below them.
    pub sections: &'static [&'static str],
}

/// A file, split by the keywords of its dialect.
pub(super) struct Document<'a> {
    dialect: &'static Dialect,
    fields: Vec<(&'static str, Line<'a>)>,
    sections: Vec<Section<'a>>,
    pub has_eof: bool,
    last_line: usize,
}

/// A section of data, such as `NODE_COORD_SECTION`.
pub(super) struct Section<'a> {
    /// The section's name, and the line that it starts on.
    pub heading: Line<'static>,
    pub lines: Vec<Line<'a>>,
}

/// Whether an early line is a section's heading, or a keyword with a colon.
pub(in crate::format) fn is_tsplib(text: &Text) -> bool {
    text.lines().take(30).any(|line| {
        let (word, _) = split_keyword(line);
        let has_colon = line.text[word.len()..].trim_start().starts_with(':');
        known(&SECTIONS, word).is_some() || (known(&FIELDS[3..], word).is_some() && has_colon)
    })
}

/// Whether any line is a section's heading.
pub(in crate::format) fn has_section(text: &Text) -> bool {
    text.lines().any(|line| known(&SECTIONS, split_keyword(line).0).is_some())
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a Text) -> Result<Self> {
        Document::parse_as(text, &TOURS)
    }

    pub fn parse_as(text: &'a Text, dialect: &'static Dialect) -> Result<Self> {
        let mut document = Document {
            dialect,
            fields: Vec::new(),
            sections: Vec::new(),
            has_eof: false,
            last_line: 1,
        };
        let mut is_in_section = false;
        for line in text.lines().filter(|line| !line.text.starts_with('#')) {
            if document.has_eof {
                return Err(line.error("there is text after EOF", "remove one or the other"));
            }
            document.last_line = line.number;
            let (word, rest) = split_keyword(line);
            let field = known(dialect.fields, word);
            let section = known(dialect.sections, word);
            if let Some(name) = field.or(section).filter(|&name| document.is_repeat(name)) {
                return Err(line.error(format!("{name} appears twice"), "keep one"));
            }
            if let Some(name) = field {
                document.fields.push((name, rest));
                is_in_section = false;
            } else if let Some(name) = section {
                let lines = Some(rest).filter(|rest| !rest.text.is_empty()).into_iter().collect();
                let heading = Line { number: line.number, text: name };
                document.sections.push(Section { heading, lines });
                is_in_section = true;
            } else if word.eq_ignore_ascii_case("EOF") {
                document.has_eof = true;
            } else if word.starts_with(char::is_alphabetic) {
                document.kind()?;
                let cause = format!("{} is no keyword of {}", quoted(word), dialect.name);
                return Err(line.error(cause, "correct it, or start the line with `COMMENT :`"));
            } else if let Some(section) = document.sections.last_mut().filter(|_| is_in_section) {
                section.lines.push(line);
            } else {
                let remedy = "put a heading such as NODE_COORD_SECTION above it";
                return Err(line.error("this line is in no section", remedy));
            }
        }
        Ok(document)
    }

    /// The file's `TYPE` in upper case, if it has one and we read that type.
    pub fn kind(&self) -> Result<Option<(String, Line<'a>)>> {
        let Some(line) = self.field("TYPE").and_then(|line| line.words().next()) else {
            return Ok(None);
        };
        match line.text.to_uppercase() {
            kind if self.dialect.kinds.contains(&kind.as_str()) => Ok(Some((kind, line))),
            _ => {
                let cause = format!("TYPE {} is not supported", quoted(line.text));
                Err(line.error(cause, format!("give {}", self.dialect.wanted)))
            }
        }
    }

    pub fn field(&self, name: &str) -> Option<Line<'a>> {
        self.values(name).next()
    }

    pub fn values(&self, name: &str) -> impl Iterator<Item = Line<'a>> {
        self.fields.iter().filter(move |field| field.0 == name).map(|field| field.1)
    }

    pub fn section(&self, name: &str) -> Option<&Section<'a>> {
        self.sections.iter().find(|section| section.heading.text == name)
    }

    pub fn required_field(&self, name: &str) -> Result<Line<'a>> {
        self.field(name).ok_or_else(|| self.missing(name))
    }

    pub fn required_section(&self, name: &str) -> Result<&Section<'a>> {
        self.section(name).ok_or_else(|| self.missing(name))
    }

    pub fn missing(&self, name: &str) -> Error {
        let remedy = "add it, or check that the file is whole";
        Error::input(format!("the file ends without {name}"), remedy).at_line(self.last_line)
    }

    fn is_repeat(&self, name: &str) -> bool {
        name != "COMMENT" && (self.field(name).is_some() || self.section(name).is_some())
    }
}

impl<'a> Section<'a> {
    pub fn words(&self) -> impl Iterator<Item = Line<'a>> {
        self.lines.iter().flat_map(|line| line.words())
    }

    pub fn last_line(&self) -> Line<'a> {
        self.lines.last().copied().unwrap_or(self.heading)
    }

    /// The words before the closing -1.
    pub fn list(&self) -> Result<Vec<Line<'a>>> {
        let name = self.heading.text;
        let list: Vec<Line> = self.words().take_while(|word| word.text != "-1").collect();
        let mut rest = self.words().skip(list.len()).peekable();
        if rest.peek().is_none() {
            let remedy = "add it, or check that the file is whole";
            return Err(self.last_line().error(format!("{name} does not end with -1"), remedy));
        }
        match rest.find(|word| word.text != "-1") {
            Some(word) => Err(word.error(format!("{name} goes on after -1"), "give one list only")),
            None => Ok(list),
        }
    }
}

/// The line's first word, and what follows it and an optional colon.
fn split_keyword(line: Line<'_>) -> (&str, Line<'_>) {
    let end = line.text.find(|c: char| c == ':' || c.is_whitespace()).unwrap_or(line.text.len());
    let (word, rest) = line.text.split_at(end);
    let rest = rest.trim_start();
    (word, Line { text: rest.strip_prefix(':').unwrap_or(rest).trim_start(), ..line })
}

fn known(names: &[&'static str], word: &str) -> Option<&'static str> {
    names.iter().copied().find(|name| name.eq_ignore_ascii_case(word))
}
