//! Files as people and their programs save them. Each in `readers/files` stands for its kind.

mod geodata;
mod limits;
mod openstreetmap;
mod tables;

use serde_json::Value;

use crate::support::Desk;

/// Expected lengths come from another program, and each edge is rounded to the centimetre.
const TOLERANCE: f64 = 0.03;

fn desk() -> Desk {
    Desk::with_copy_of("tests/cli/readers/files")
}

impl Desk {
    /// The result of `solve`, which has to prove this optimum.
    #[track_caller]
    fn solves(&self, instance: &str, optimum: f64) -> Value {
        let result = self.json(&format!("solve {instance}"));
        let objective = result["objective"].as_f64().unwrap();
        assert!((objective - optimum).abs() <= TOLERANCE, "{instance}: {objective}");
        assert_eq!(result["status"], "optimal", "{instance}");
        result
    }

    /// As [`Desk::solves`], and the reader has nothing to say.
    #[track_caller]
    fn solves_silently(&self, instance: &str, optimum: f64) {
        assert_eq!(self.solves(instance, optimum)["warnings"], Value::Array(Vec::new()));
    }

    /// As [`Desk::solves`], with a warning that has these words.
    #[track_caller]
    fn solves_and_warns(&self, instance: &str, optimum: f64, words: &str) {
        let warnings = self.solves(instance, optimum)["warnings"].to_string();
        assert!(warnings.contains(words), "{instance}: {warnings}");
    }
}
