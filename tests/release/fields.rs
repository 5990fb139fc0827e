//! What it takes for JSON to have kept what release 0.1 printed.

use std::mem::discriminant;

use serde_json::Value;

/// These fields keep their shape, and their values are free: times, wording, and whatever depends
/// on the course of the search or on which of several optima it finds.
const FREE: [&str; 16] = [
    "version",
    "seconds",
    "history",
    "message",
    "violations",
    "uncertified_because",
    "left_out",
    "example",
    "solution",
    "one_way_violations",
    "late_or_early",
    "distance",
    "best_objective",
    "after",
    "rules",
    "kept",
];

/// Every field of `old` is in `new` with the same value, but for the free ones. Fields may be added.
#[track_caller]
pub fn assert_kept(old: &Value, new: &Value) {
    if let Some(loss) = loss(old, new, false) {
        panic!("{loss}\nin {new}");
    }
}

/// The same, with all values free.
#[track_caller]
pub fn assert_same_shape(old: &Value, new: &Value) {
    if let Some(loss) = loss(old, new, true) {
        panic!("{loss}\nin {new}");
    }
}

/// Says where `new` first fails to offer what `old` did.
fn loss(old: &Value, new: &Value, is_free: bool) -> Option<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().find_map(|(field, old)| {
            let loss = match new.get(field) {
                None => Some("is gone".to_owned()),
                // Which counters there are varies with the version.
                Some(new) if field == "statistics" && new.is_object() => None,
                Some(new) => loss(old, new, is_free || FREE.contains(&field.as_str())),
            };
            loss.map(|loss| format!("{field}: {loss}"))
        }),
        (Value::Array(old), Value::Array(new)) if is_free && !old.is_empty() => match new.first() {
            Some(first) => loss(&old[0], first, true),
            None => Some("is empty".to_owned()),
        },
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter().zip(new).find_map(|(old, new)| loss(old, new, is_free))
        }
        _ if old == new => None,
        // A bound may come to rest on integers alone.
        _ if old == "floating" && new == "exact" => None,
        _ if is_free && (old.is_null() || discriminant(old) == discriminant(new)) => None,
        _ => Some(format!("was {old} and is {new}")),
    }
}

#[test]
fn a_lost_field_a_changed_value_and_a_changed_type_are_noticed() {
    use serde_json::json;
    let old = json!({"objective": 3, "solution": {"tour": ["1", "2"]}});
    let added = json!({"objective": 3, "solution": {"tour": ["2"]}, "warnings": []});
    assert_eq!(loss(&old, &added, false), None);
    for new in [
        json!({"objective": 3, "solution": {}}),
        json!({"objective": 4, "solution": {"tour": ["1", "2"]}}),
        json!({"objective": 3, "solution": {"tour": [1, 2]}}),
    ] {
        assert!(loss(&old, &new, false).is_some(), "{new}");
    }
}
