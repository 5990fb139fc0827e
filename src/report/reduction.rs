//! What each reduction rule does to an instance.

use serde::Serialize;
use serde_json::{Value, json};

use super::markdown_table;
use crate::format::solution::SCHEMA;

/// How many there are of each kind of thing.
type Sizes = Vec<(&'static str, usize)>;

/// The effect of a problem's rules. `before` and `after` count the same kinds, in the same order.
pub(crate) struct Reduction {
    pub before: Sizes,
    pub after: Sizes,
    pub rules: Vec<Rule>,
    /// The JSON describes the reduced instance by this.
    pub kept: Value,
    pub remark: Option<String>,
}

/// A reduction rule, what it does, and to how many things it did that.
#[derive(Serialize)]
pub(crate) struct Rule {
    pub rule: &'static str,
    pub effect: &'static str,
    pub count: usize,
}

/// The report of `reduce`.
pub struct ReductionReport {
    pub(crate) problem: String,
    pub(crate) instance: String,
    /// An infeasible instance is not reduced, and has the reason here.
    pub(crate) reduction: Result<Reduction, String>,
}

impl ReductionReport {
    /// The report in the shape that scripts rely on.
    pub fn json(&self) -> Value {
        let mut report =
            json!({"schema": SCHEMA, "problem": self.problem, "instance": self.instance});
        match &self.reduction {
            Ok(reduction) => {
                report["before"] = reduction.before.iter().copied().collect();
                report["after"] = reduction.after.iter().copied().collect();
                report["rules"] = json!(reduction.rules);
                report["message"] = json!(reduction.remark);
                report["kept"] = reduction.kept.clone();
            }
            Err(reason) => {
                report["status"] = json!("infeasible");
                report["message"] = json!(reason);
            }
        }
        report
    }

    /// Says why the instance is infeasible, if it is.
    pub fn infeasibility(&self) -> Option<&str> {
        self.reduction.as_ref().err().map(String::as_str)
    }

    /// The rules and the sizes as tables for a person. An infeasible instance has none.
    pub fn tables(&self) -> String {
        let Ok(Reduction { before, after, rules, remark, .. }) = &self.reduction else {
            return String::new();
        };
        let header = |names: [&str; 3]| vec![names.map(str::to_owned).to_vec()];
        let mut text = String::new();
        if !rules.is_empty() {
            let mut rows = header(["rule", "effect", "count"]);
            for &Rule { rule, effect, count } in rules {
                rows.push(vec![rule.to_owned(), effect.to_owned(), count.to_string()]);
            }
            text += &(markdown_table(&rows, 2) + "\n");
        }
        let mut rows = header(["", "before", "after"]);
        for ((kind, before), (same_kind, after)) in before.iter().zip(after) {
            debug_assert_eq!(kind, same_kind);
            rows.push(vec![kind.replace('_', " "), before.to_string(), after.to_string()]);
        }
        text += &markdown_table(&rows, 1);
        if let Some(remark) = remark {
            text += &format!("\n{remark}\n");
        }
        text
    }
}
