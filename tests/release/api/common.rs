//! The items at the crate's root, which all problems share.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tourbound::{
    BoundBasis, Check, Decimal, Error, NoCuts, Outcome, Plan, Progress, Reading, Route, Routes,
    Settings, Status, Step, StoppedBy, Travel, Verification,
};

use super::{Choice, Plain};

traits!(Decimal: Plain + Copy + Default + Ord + Hash + Display + Serialize);
traits!(Decimal: From<i64> + FromStr<Err = Error>);
functions!(impl Decimal {
    fn to_f64(self) -> f64;
});

/// An integer literal has to stay a `Decimal` without a suffix, also beyond 32 bits.
fn literal() -> Decimal {
    5_000_000_000.into()
}

traits!(Error: Plain + Eq + std::error::Error + 'static);
functions!(impl Error {
    fn file(&self) -> Option<&Path>;
    fn line(&self) -> Option<usize>;
});

fn result<T>(result: tourbound::Result<T>) -> Result<T, Error> {
    result
}

traits!(Check: Plain + Eq);
fields!(Check {
    objective: Option<Decimal>,
    violations: Vec<String>,
});
functions!(impl Check {
    fn is_feasible(&self) -> bool;
});

traits!(Travel: Choice);
traits!(Reading: Plain + Default + Eq);
functions!(impl Reading {
    fn column(self, meaning: &str, heading: &str) -> Reading;
    fn decimals(self, decimals: u32) -> Reading;
    fn nodes(self, path: impl Into<PathBuf>) -> Reading;
    fn snap(self, metres: impl Into<Decimal>) -> Reading;
    fn travel(self, travel: Travel) -> Reading;
    fn required(self, key: &str, value: &str) -> Reading;
    fn demand_length(self) -> Reading;
    fn largest_component(self) -> Reading;
    fn ignore_one_way(self) -> Reading;
});

traits!(Routes: Plain + Default + Eq + Serialize);
fields!(Routes {
    routes: Vec<Route>,
});
functions!(impl Routes {
    fn new(routes: impl IntoIterator<Item = Vec<Step>>) -> Routes;
});

traits!(Route: Plain + Default + Eq + Serialize);
fields!(Route {
    steps: Vec<Step>,
});

traits!(Step: Plain + Eq + Serialize);
fields!(Step { edge: usize, from: String, to: String, service: bool });
functions!(impl Step {
    fn new(edge: usize, from: impl Into<String>, to: impl Into<String>, service: bool) -> Step;
});

traits!(Verification: Plain + Default + Eq);
fields!(Verification {
    failure: Option<String>,
    lower_bound: Option<Decimal>,
    upper_bound: Option<Decimal>,
    objective: Option<Decimal>,
});
functions!(impl Verification {
    fn is_valid(&self) -> bool;
    fn is_optimal(&self) -> bool;
});

traits!(BoundBasis: Plain + Copy + Eq + Serialize);
traits!(Status: Plain + Copy + Eq + Serialize + DeserializeOwned);
traits!(StoppedBy: Plain + Copy + Eq + Serialize + DeserializeOwned);

inherits!(Outcome<S>: Clone, Debug, Send, Sync, Unpin, UnwindSafe, RefUnwindSafe);
fields!(Outcome<Routes> {
    status: Status,
    stopped_by: StoppedBy,
    solution: Option<Routes>,
    objective: Option<Decimal>,
    lower_bound: Option<Decimal>,
    upper_bound: Option<Decimal>,
    bound_basis: Option<BoundBasis>,
    certified_bound: Option<Decimal>,
    certificate_error: Option<Error>,
    elapsed: Duration,
    message: Option<String>,
    internal_error: Option<String>,
    statistics: BTreeMap<String, Decimal>,
});
functions!(impl [S] Outcome<S> {
    fn gap_percent(&self) -> Option<f64>;
});

traits!(Progress: Plain + Copy + Default + Eq);
fields!(Progress {
    objective: Option<Decimal>,
    lower_bound: Option<Decimal>,
    upper_bound: Option<Decimal>,
    nodes: u64,
});
functions!(impl Progress {
    fn gap_percent(&self) -> Option<f64>;
});

traits!(Settings: Clone + Debug + Default + Send + Sync + Unpin);
functions!(impl Settings {
    fn time_limit(self, time_limit: Duration) -> Settings;
    fn gap_percent(self, percent: f64) -> Settings;
    fn iterations(self, iterations: u64) -> Settings;
    fn memory_limit(self, bytes: u64) -> Settings;
    fn seed(self, seed: u64) -> Settings;
    fn threads(self, threads: usize) -> Settings;
    fn interrupt(self, flag: Arc<AtomicBool>) -> Settings;
    fn on_progress(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Settings;
});

traits!(NoCuts: Plain + Copy + FromStr<Err = Error>);

inherits!(Plan<M, C, S>: Clone, Debug, Send, Sync, Unpin);
functions!(impl [M, C: Copy, S] Plan<M, C, S> {
    fn method(self, method: M) -> Plan<M, C, S>;
    fn reduce(self, reduce: bool) -> Plan<M, C, S>;
    fn cuts(self, cuts: impl IntoIterator<Item = C>) -> Plan<M, C, S>;
    fn certificate(self, path: impl Into<PathBuf>) -> Plan<M, C, S>;
    fn initial(self, solution: S) -> Plan<M, C, S>;
});
