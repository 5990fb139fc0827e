//! Units of measurement in headings and in cells.

use crate::cost::Decimal;

/// A unit that can be converted into others of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Measure {
    /// The symbol of the unit into which mixed ones of this kind are converted.
    pub base: &'static str,
    /// How many of the base unit one of this is, in digits and decimals.
    factor: (i128, u32),
}

/// The spellings of a unit, its base unit, and its factor.
const UNITS: [(&[&str], &str, (i128, u32)); 19] = [
    (&["m", "metre", "meter", "mtr", "м", "米"], "m", (1, 0)),
    (&["km", "kilometre", "kilometer", "км", "公里"], "m", (1000, 0)),
    (&["cm"], "m", (1, 2)),
    (&["mm"], "m", (1, 3)),
    (&["ft", "foot", "feet"], "m", (3048, 4)),
    (&["yd", "yard"], "m", (9144, 4)),
    (&["mi", "mile"], "m", (1_609_344, 3)),
    (&["s", "sec", "second"], "s", (1, 0)),
    (&["min", "minute"], "s", (60, 0)),
    (&["h", "hr", "hour"], "s", (3600, 0)),
    (&["kg", "kilogram", "кг"], "kg", (1, 0)),
    (&["t", "tonne"], "kg", (1000, 0)),
    (&["lb"], "kg", (45_359_237, 8)),
    (&["l", "litre", "liter"], "l", (1, 0)),
    (&["m3", "m³"], "l", (1000, 0)),
    (&["€", "eur", "euro"], "€", (1, 0)),
    (&["$", "usd"], "$", (1, 0)),
    (&["£", "gbp"], "£", (1, 0)),
    (&["°", "deg", "degree"], "°", (1, 0)),
];

impl Measure {
    /// The unit of this name, in any letter case, and perhaps in the plural or with a full stop.
    pub fn known(name: &str) -> Option<Measure> {
        let name = singular(name);
        let found = UNITS.iter().find(|unit| unit.0.contains(&name.as_str()))?;
        Some(Measure { base: found.1, factor: found.2 })
    }

    /// An amount of this unit in the base unit, unless that has too many digits.
    pub fn in_base(self, amount: Decimal) -> Option<Decimal> {
        let digits = amount.floor_scaled(amount.decimals()).checked_mul(self.factor.0)?;
        Decimal::parse(&format!("{digits}e-{}", amount.decimals() + self.factor.1))
    }
}

/// A unit's name in lower case, without a plural's `s` or a full stop.
pub(super) fn singular(name: &str) -> String {
    let mut name = name.trim().trim_end_matches('.').to_lowercase();
    // `ms` is no plural.
    if name.len() > 2 && name.ends_with('s') {
        name.pop();
    }
    name
}

/// Splits a cell such as `30 m` or `€5` into its number and its unit, which may be empty.
pub(super) fn split(cell: &str) -> (&str, &str) {
    if cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return (cell, "");
    } else if let Some(number) = cell.strip_prefix(['€', '$', '£']) {
        return (number.trim_start(), &cell[..cell.len() - number.len()]);
    }
    let starts_unit = |&(offset, character): &(usize, char)| {
        let is_exponent = matches!(character, 'e' | 'E')
            && cell[offset + 1..]
                .trim_start_matches(['+', '-'])
                .starts_with(|c: char| c.is_ascii_digit());
        (character.is_alphabetic() || "€$£°".contains(character)) && !is_exponent
    };
    let Some((offset, _)) = cell.char_indices().find(starts_unit) else { return (cell, "") };
    let (number, unit) = cell.split_at(offset);
    let is_word = unit.trim_end_matches('.').chars().all(char::is_alphabetic);
    match !number.is_empty() && (is_word || Measure::known(unit).is_some()) {
        true => (number.trim_end(), unit),
        false => (cell, ""),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_split_into_number_and_unit() {
        for (cell, parts) in [
            ("1,5 km", ("1,5", "km")),
            ("1e3m", ("1e3", "m")),
            ("1.5E-3", ("1.5E-3", "")),
            ("€ 5", ("5", "€")),
            ("5 eur", ("5", "eur")),
            ("2 m3", ("2", "m3")),
            ("1 h 30", ("1 h 30", "")),
            ("far", ("far", "")),
        ] {
            assert_eq!(split(cell), parts);
        }
    }

    #[test]
    fn conversions_are_exact() {
        let converted = |amount: &str, unit| {
            Measure::known(unit).unwrap().in_base(amount.parse().unwrap()).unwrap().to_string()
        };
        assert_eq!(converted("0.4", "KM"), "400");
        assert_eq!(converted("2", "miles"), "3218.688");
        assert_eq!(converted("1.5", "mins."), "90");
    }
}
