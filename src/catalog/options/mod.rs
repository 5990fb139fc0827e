//! Every option, listed once.
//!
//! A field's name is the option's name in results and in [`Options::from_named`], and with dashes its
//! flag. Its comment is its help, and its attribute says how its text is read. So a new option is one
//! new field, and a mention in the `load` of each problem that takes it.

mod generate;
mod instance;
mod network;
mod search;

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::{Args, Command, FromArgMatches};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

pub use self::generate::GenerateOptions;
pub use self::instance::InstanceOptions;
pub(super) use self::instance::{Windows, does_not_apply};
pub use self::network::NetworkOptions;
pub use self::search::{Choice, SearchOptions};
use crate::cost::Decimal;
use crate::error::{Error, quoted};

/// All options of one run.
#[derive(Args, Clone)]
pub struct Options {
    #[command(flatten)]
    pub instance: InstanceOptions,
    #[command(flatten)]
    pub choice: Choice,
    #[command(flatten)]
    pub search: SearchOptions,
}

impl Options {
    /// Fills the options by name, with the command line's defaults and tests.
    ///
    /// A switch takes a boolean, and any other option a number or a text. A list repeats an option, and
    /// null leaves it out.
    pub fn from_named<'a>(
        named: impl IntoIterator<Item = (&'a str, Value)>,
    ) -> Result<Options, Error> {
        let parser = Options::augment_args(Command::new("options").no_binary_name(true));
        let mut words = Vec::new();
        for (name, value) in named {
            let Some(option) = parser.get_arguments().find(|option| option.get_id() == name) else {
                return Err(Error::usage(
                    format!("{} is no option", quoted(name)),
                    "check its spelling",
                ));
            };
            let is_switch = !option.get_action().takes_values();
            let values = match value {
                Value::Array(values) => values,
                single => vec![single],
            };
            for value in values {
                match value {
                    Value::Null => {}
                    Value::Bool(false) if is_switch => {}
                    Value::Bool(true) if is_switch => words.push(flag(name)),
                    Value::String(text) => words.push(format!("{}={text}", flag(name))),
                    other => words.push(format!("{}={other}", flag(name))),
                }
            }
        }
        let matches = parser.try_get_matches_from(words);
        matches.and_then(|matches| Options::from_arg_matches(&matches)).map_err(refusal)
    }
}

/// Keeps the first paragraph of the parser's message. The rest is about the command line's usage.
fn refusal(error: clap::Error) -> Error {
    let message = error.to_string().replace(['\'', '<', '>'], "");
    let paragraph = message.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    let words = Vec::from_iter(paragraph.split_whitespace()).join(" ");
    match words.split_once(": give ") {
        Some((cause, wanted)) => Error::usage(cause, format!("give {wanted}")),
        None => Error::usage(words, "correct the options"),
    }
}

/// The options that were given, by their names in the JSON.
fn given(options: &impl Serialize) -> BTreeMap<String, Value> {
    let Value::Object(all) = json!(options) else { unreachable!("it is a struct") };
    let absent = [Value::Null, json!(false), json!([])];
    all.into_iter().filter(|(_, value)| !absent.contains(value)).collect()
}

fn flag(name: &str) -> String {
    format!("--{}", name.replace('_', "-"))
}

/// A path that is not Unicode is written as nearly as it can be, where serde would fail.
fn as_text<S: Serializer>(path: &Option<PathBuf>, to: S) -> Result<S::Ok, S::Error> {
    path.as_ref().map(|path| path.to_string_lossy()).serialize(to)
}

fn decimal(text: &str) -> Result<Decimal, &'static str> {
    let value = Decimal::parse(text).filter(|value| !value.is_negative());
    value.ok_or("give a number of 0 or more, like 12 or 12.5")
}
