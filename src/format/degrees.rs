//! Latitudes and longitudes in degrees, minutes and seconds.

/// The angle in degrees of text such as `60°10'12.5"N`, `W 3 42.2` or `-60:10:12`. `hemispheres`
/// are the letters of the positive and of the negative side.
pub(super) fn parse(text: &str, [positive, negative]: [char; 2]) -> Option<f64> {
    let text = text.trim();
    let is_letter = |c: char| [positive, negative].contains(&c.to_ascii_uppercase());
    // A small `s` at the end may stand for seconds, if `m` stands for minutes.
    let ends_in_seconds = text.ends_with('s') && text.contains('m');
    let letter = text.chars().next().filter(|&c| is_letter(c));
    let letter = letter.or(text.chars().last().filter(|&c| is_letter(c) && !ends_in_seconds));
    let body = match letter {
        Some(letter) => text.strip_prefix(letter).or(text.strip_suffix(letter))?,
        None => text,
    };
    let (is_negative, body) = match body.trim().strip_prefix(['-', '−']) {
        Some(_) if letter.is_some() => return None,
        Some(rest) => (true, rest),
        None => (letter.is_some_and(|letter| letter.eq_ignore_ascii_case(&negative)), body),
    };
    let is_mark = |c: char| {
        c.is_whitespace() || "°º˚:'′’´\"″”dm".contains(c) || (c == 's' && text.contains('m'))
    };
    let parts = Vec::from_iter(body.split(is_mark).filter(|part| !part.is_empty()));
    if !(1..=3).contains(&parts.len()) {
        return None;
    }
    let mut degrees = 0.0;
    for (index, part) in parts.iter().enumerate() {
        let may_have_decimals = index + 1 == parts.len();
        if !part.chars().all(|c| c.is_ascii_digit() || (may_have_decimals && ".,".contains(c))) {
            return None;
        }
        // Seconds that were rounded can come to 60.
        let value = part
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|&value: &f64| index == 0 || value <= 60.0)?;
        degrees += value / 60f64.powi(index as i32);
    }
    Some(if is_negative { -degrees } else { degrees })
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn angles_read_in_every_usual_form() {
        for north in
            ["60°10'12.00\"N", "60 10 12 n", "N 60° 10,2′", "60.17N", "60:10:12", "60d10m12s"]
        {
            assert!((parse(north, ['N', 'S']).unwrap() - 60.17).abs() < 1e-12, "{north}");
        }
        for south in ["0°30'S", "-0°30'", "s 0 30", "0d30m0sS", "0 30 0 s"] {
            assert_eq!(parse(south, ['N', 'S']), Some(-0.5), "{south}");
        }
    }

    #[test]
    fn what_is_unclear_is_refused() {
        for text in ["24°56'E", "-60°10'S", "60°61'", "60.5°10'", "1 2 3 4", "N", "N 60 S", ""]
        {
            assert_eq!(parse(text, ['N', 'S']), None, "{text}");
        }
    }
}
