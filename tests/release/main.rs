//! What release 0.1 promised: programs written against it keep working, and what it stored opens.
//!
//! The folder `0.1/` holds that release's samples and what it wrote for them. Neither those files
//! nor what these tests expect may change. A failure here means that a user's program has broken.

mod api;
mod commands;
mod fields;
mod library;
mod recut;
mod searches;
mod stored;
#[allow(dead_code, reason = "the tests of the command line use the rest")]
#[path = "../cli/support.rs"]
mod support;

/// Here `instances/` has the samples of release 0.1, and `inputs/` a few more files. What it wrote
/// is in `stored/`, listed in `runs.json`, and what it printed is in `commands.json`, abridged.
/// In `recut/` are networks that are read differently now, with its routes for them.
const RELEASE: &str = "tests/release/0.1";
