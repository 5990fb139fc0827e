//! Lists and dictionaries as Python prints them, which is how they get into pandas' and networkx's files.

/// Splits at each separator that is outside quotes and brackets.
pub(super) fn split(text: &str, is_separator: fn(char) -> bool) -> impl Iterator<Item = &str> {
    let mut depth = 0usize;
    let mut open_quote = None;
    let mut previous = ' ';
    let separates = move |character: char| {
        let is_escaped = previous == '\\';
        // An apostrophe within a word opens no quote.
        let may_open = !previous.is_alphanumeric();
        previous = if is_escaped { ' ' } else { character };
        match (open_quote, character) {
            (Some(quote), _) if character == quote && !is_escaped => open_quote = None,
            (Some(_), _) => {}
            (None, '\'' | '"') if may_open => open_quote = Some(character),
            (None, '(' | '[' | '{' | '<') => depth += 1,
            (None, ')' | ']' | '}' | '>') => depth = depth.saturating_sub(1),
            (None, _) => return depth == 0 && is_separator(character),
        }
        false
    };
    text.split(separates).map(str::trim).filter(|item| !item.is_empty())
}

/// A value without its quotes, or without the type that NumPy prints around it. `None` is empty.
pub(super) fn plain(value: &str) -> &str {
    let typed = value.strip_prefix("np.").and_then(|typed| typed.split_once('('));
    let value = typed.and_then(|(_, rest)| rest.strip_suffix(')')).unwrap_or(value);
    let inside = |quote| value.strip_prefix(quote)?.strip_suffix(quote);
    match value {
        "None" | "nan" | "null" => "",
        _ => inside('\'').or_else(|| inside('"')).unwrap_or(value),
    }
}

/// The members of a list in brackets, as Python or JSON has it, if the text is one.
pub(super) fn list(text: &str) -> Option<impl Iterator<Item = &str>> {
    let inside = text.strip_prefix('[')?.strip_suffix(']')?;
    Some(split(inside, |character| character == ',').map(plain))
}

/// The keys and values of a dictionary, if the text is one.
pub(super) fn dictionary(text: &str) -> Option<Vec<(&str, &str)>> {
    let inside = text.strip_prefix('{')?.strip_suffix('}')?;
    let mut entries = Vec::new();
    for entry in split(inside, |character| character == ',') {
        let mut parts = split(entry, |character| character == ':');
        entries.push((plain(parts.next()?), plain(parts.next()?)));
    }
    Some(entries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dictionary_splits_outside_quotes_and_brackets() {
        let text = r#"{'a:b': "St Anne's, North", 'ids': [1, 2], 'w': np.float64(1.5), 'n': None}"#;
        let entries = [("a:b", "St Anne's, North"), ("ids", "[1, 2]"), ("w", "1.5"), ("n", "")];
        assert_eq!(dictionary(text).unwrap(), entries);
        assert_eq!(dictionary("{'weight'}"), None);
    }
}
