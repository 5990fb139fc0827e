//! `check` on solutions as people and their programs write them.

mod schedules;
mod tours;
mod walks;

use serde_json::Value;

use crate::support::Desk;

/// An instance as a command names it, and the folder that has it.
struct Posed {
    desk: Desk,
    /// This is the problem, the instance's file and its options.
    arguments: String,
}

impl Posed {
    fn new(problem: &str, instance: &str, options: &str) -> Posed {
        let desk = Desk::new();
        desk.write("instance", instance);
        Posed { desk, arguments: format!("{problem} instance solution {options}") }
    }

    /// The exit code and the verdict, which is the message if the file is refused.
    fn check(&self, solution: &str) -> (i32, Value) {
        self.desk.write("solution", solution);
        let reply = self.desk.run(&format!("check {} --json", self.arguments));
        (reply.code, if reply.code < 2 { reply.json() } else { reply.stderr.into() })
    }

    /// Asserts that each solution gets this exit code and a verdict that `is_right` for its text.
    #[track_caller]
    fn assert_all(
        &self,
        cases: &[(&str, &str)],
        code: i32,
        is_right: impl Fn(&Value, &str) -> bool,
    ) {
        let mut faults = Vec::new();
        for (solution, text) in cases {
            let (found, verdict) = self.check(solution);
            if found != code || !is_right(&verdict, text) {
                faults.push(format!("{solution:?} gave {verdict}"));
            }
        }
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    }

    /// Each solution is feasible at this cost, with no warning and no other claim.
    #[track_caller]
    fn reads(&self, objective: i64, solutions: &[&str]) {
        let cases: Vec<_> = solutions.iter().map(|&solution| (solution, "")).collect();
        self.assert_all(&cases, 0, |verdict, _| {
            verdict["objective"] == objective
                && verdict["warnings"][0].is_null()
                && verdict["claim_matches"] != false
        });
    }

    /// Each solution is feasible at this cost, with a warning that has its text.
    #[track_caller]
    fn guesses(&self, objective: i64, cases: &[(&str, &str)]) {
        self.assert_all(cases, 0, |verdict, text| {
            verdict["objective"] == objective && verdict["warnings"].to_string().contains(text)
        });
    }

    /// Each solution is infeasible, with a violation or a warning that has its text.
    #[track_caller]
    fn rejects(&self, cases: &[(&str, &str)]) {
        self.assert_all(cases, 1, |verdict, text| verdict.to_string().contains(text));
    }

    /// Each file is refused, with a message that has its name and its text.
    #[track_caller]
    fn refuses(&self, cases: &[(&str, &str)]) {
        self.assert_all(cases, 2, |message, text| {
            message.as_str().is_some_and(|said| said.contains("solution") && said.contains(text))
        });
    }
}
