//! The tuning numbers of the algorithms, which an experiment can change without a new build.
//!
//! Each algorithm declares one struct with [`parameters!`], and reads it with `get()`. The hidden
//! option `--set NAME=VALUE` replaces defaults for the whole process, before anything is solved.
//! No parameter may decide whether an answer is right: a limit that does is a constant.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::sync::OnceLock;

use crate::error::{Error, Result, quoted};

/// Declares the parameters of one algorithm, each with its meaning, default and range. A field's
/// name on the command line is the prefix, a dot, and its own name.
macro_rules! parameters {
    (
        $(#[$meta:meta])*
        $visibility:vis struct $name:ident ($prefix:literal) {
            $($(#[doc = $doc:literal])+ $field:ident: $kind:ty = $default:expr, in $range:expr;)+
        }
    ) => {
        $(#[$meta])*
        $visibility struct $name {
            $($(#[doc = $doc])+ pub $field: $kind,)+
        }

        impl $name {
            /// The values that hold in this process.
            #[inline]
            pub fn get() -> &'static $name {
                static VALUES: std::sync::LazyLock<$name> = std::sync::LazyLock::new(|| $name {
                    $($field: $crate::parameters::replacement(concat!($prefix, ".", stringify!($field)))
                        .unwrap_or($default),)+
                });
                &VALUES
            }
        }

        $(inventory::submit! {
            $crate::parameters::Parameter {
                name: concat!($prefix, ".", stringify!($field)),
                meaning: concat!($($doc),+),
                default: stringify!($default),
                range: stringify!($range),
                accepts: |text| text.parse::<$kind>().is_ok_and(|value| ($range).contains(&value)),
            }
        })+
    };
}

pub(crate) use parameters;

/// One field of a struct of parameters, as the command line knows it.
pub(crate) struct Parameter {
    /// It is unique in the crate.
    pub name: &'static str,
    /// This is the field's comment.
    pub meaning: &'static str,
    /// This is the default, as the source writes it.
    pub default: &'static str,
    /// This is the range, as the source writes it.
    pub range: &'static str,
    /// It tells whether a text is a value within that range.
    pub accepts: fn(&str) -> bool,
}

inventory::collect!(Parameter);

/// The values that replace defaults, by name.
static REPLACEMENTS: OnceLock<BTreeMap<String, String>> = OnceLock::new();

/// Takes assignments `NAME=VALUE`. Only the first call in a process has an effect.
pub(crate) fn set(assignments: &[String]) -> Result<()> {
    let replacements = assignments.iter().map(|assignment| parse(assignment));
    let replacements = replacements.collect::<Result<_>>()?;
    REPLACEMENTS.get_or_init(|| replacements);
    Ok(())
}

/// The value that was set for a parameter, if any was.
pub(crate) fn replacement<T: FromStr>(name: &str) -> Option<T> {
    REPLACEMENTS.get()?.get(name)?.parse().ok()
}

/// Each parameter with its default, its range and its meaning.
pub(crate) fn listing() -> String {
    let entry = |&Parameter { name, meaning, default, range, .. }: &Parameter| {
        format!("{name}={default} in {range}\n   {meaning}\n")
    };
    all().into_iter().map(entry).collect()
}

/// All parameters, in the order of their names.
fn all() -> Vec<&'static Parameter> {
    let mut all = Vec::from_iter(inventory::iter::<Parameter>);
    all.sort_by_key(|parameter| parameter.name);
    all
}

fn parse(assignment: &str) -> Result<(String, String)> {
    let (name, value) = assignment.split_once('=').unwrap_or((assignment, ""));
    let Some(parameter) = all().into_iter().find(|parameter| parameter.name == name) else {
        let cause = format!("no parameter is named {}", quoted(name));
        return Err(Error::usage(cause, "`tourbound parameters` lists them"));
    };
    if !(parameter.accepts)(value) {
        let cause = format!("{name} cannot be {}", quoted(value));
        return Err(Error::usage(cause, format!("give a value in {}", parameter.range)));
    }
    Ok((name.to_owned(), value.to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_unique_and_defaults_lie_in_their_ranges() {
        let all = all();
        assert!(!all.is_empty());
        for pair in all.windows(2) {
            assert_ne!(pair[0].name, pair[1].name);
        }
        for parameter in all {
            assert!((parameter.accepts)(&parameter.default.replace('_', "")), "{}", parameter.name);
        }
    }

    #[test]
    fn an_assignment_needs_a_known_name_and_a_value_in_range() {
        assert!(parse("annealing.time_share=0.5").is_ok());
        for wrong in ["annealing.time_share=2", "annealing.time_share", "annealing.heat=1"] {
            assert!(parse(wrong).is_err(), "{wrong}");
        }
    }
}
