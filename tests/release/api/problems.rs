//! The module of each problem.

use std::path::{Path, PathBuf};

use serde::Serialize;
use tourbound::{Check, Decimal, NoCuts, Outcome, Reading, Result, Routes, Settings, Verification};

use super::{Choice, Plain};

/// What every problem's module has, given its type of cut families and its type of solutions.
macro_rules! problem {
    ($cuts:ty, $solution:ty) => {
        traits!(Definition: Plain + Eq);
        traits!(Instance: Plain);
        traits!(Method: Choice);
        traits!(Plan: Default);
        traits!($solution: Plain + Eq + Serialize);
        const _: fn(Plan) -> tourbound::Plan<Method, $cuts, $solution> = |plan| plan;
        functions!(impl Instance {
            fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance>;
            fn name(&self) -> &str;
            fn check(&self, solution: &$solution) -> Check;
            fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<$solution>>;
        });
    };
}

mod cmst {
    use tourbound::cmst::{CutFamily, Definition, Instance, Method, Plan, Tree};

    use super::*;

    problem!(CutFamily, Tree);
    traits!(CutFamily: Choice);
    functions!(impl Definition {
        fn cmst(capacity: impl Into<Decimal>) -> Definition;
        fn name(self, name: impl Into<String>) -> Definition;
    });
    functions!(impl Instance {
        fn read_tree(&self, path: impl AsRef<Path>) -> Result<Tree>;
        fn verify(&self, certificate: impl AsRef<Path>) -> Result<Verification>;
    });
    fields!(Tree {
        parent: Vec<(String, String)>,
    });
    functions!(impl Tree {
        fn new(pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>) -> Tree;
    });
}

mod exams {
    use tourbound::exams::{Assignment, Definition, Instance, Method, Plan};

    use super::*;

    problem!(NoCuts, Assignment);
    functions!(impl Definition {
        fn periods(periods: usize) -> Definition;
        fn seats(self, seats: usize) -> Definition;
        fn days(self, days: impl IntoIterator<Item = usize>) -> Definition;
    });
    functions!(impl Instance {
        fn read_assignment(&self, path: impl AsRef<Path>) -> Result<Assignment>;
    });
    functions!(impl Plan {
        fn compositional(self, is_compositional: bool) -> Plan;
    });
    fields!(Assignment {
        assignment: Vec<(String, usize)>,
    });
    functions!(impl Assignment {
        fn new(pairs: impl IntoIterator<Item = (impl Into<String>, usize)>) -> Assignment;
    });
}

mod fleet {
    use tourbound::fleet::{CutFamily, Definition, Instance, Method, Plan};

    use super::*;

    problem!(CutFamily, Routes);
    traits!(CutFamily: Choice);
    functions!(impl Definition {
        fn carp() -> Definition;
        fn ocarp() -> Definition;
        fn capacity(self, capacity: impl Into<Decimal>) -> Definition;
        fn depot(self, id: impl Into<String>) -> Definition;
        fn vehicles(self, vehicles: usize) -> Definition;
        fn extra_vehicles(self, extra: usize) -> Definition;
        fn reading(self, reading: Reading) -> Definition;
    });
    functions!(impl Instance {
        fn read_routes(&self, path: impl AsRef<Path>) -> Result<Routes>;
        fn capacity(&self) -> Decimal;
        fn depot(&self) -> Option<&str>;
        fn vehicles(&self) -> Option<usize>;
        fn verify(&self, certificate: impl AsRef<Path>) -> Result<Verification>;
    });
    functions!(impl Plan {
        fn k(self, k: usize) -> Plan;
    });
}

mod gap {
    use tourbound::gap::{Assignment, Definition, Instance, Method, Plan};

    use super::*;

    problem!(NoCuts, Assignment);
    const _: fn(Assignment) -> tourbound::exams::Assignment = |assignment| assignment;
    functions!(impl Definition {
        fn minimize() -> Definition;
        fn maximize() -> Definition;
        fn position(self, position: usize) -> Definition;
    });
    functions!(impl Instance {
        fn read_assignment(&self, path: impl AsRef<Path>) -> Result<Assignment>;
        fn verify(&self, certificate: impl AsRef<Path>) -> Result<Verification>;
    });
}

mod inspection {
    use tourbound::inspection::{CutFamily, Definition, Instance, Method, Plan};

    use super::*;

    problem!(CutFamily, Routes);
    traits!(CutFamily: Choice);
    functions!(impl Definition {
        fn rnc() -> Definition;
        fn rnc_max_length(length: impl Into<Decimal>) -> Definition;
        fn rnc_vehicles(vehicles: usize) -> Definition;
        fn depot(self, id: impl Into<String>) -> Definition;
        fn reading(self, reading: Reading) -> Definition;
    });
    functions!(impl Instance {
        fn read_routes(&self, path: impl AsRef<Path>) -> Result<Routes>;
        fn depot(&self) -> &str;
        fn max_length(&self) -> Option<Decimal>;
        fn vehicles(&self) -> Option<usize>;
        fn verify(&self, certificate: impl AsRef<Path>) -> Result<Verification>;
    });
}

mod postman {
    use tourbound::postman::{CutFamily, Definition, Instance, Method, Plan};

    use super::*;

    problem!(CutFamily, Routes);
    traits!(CutFamily: Choice);
    functions!(impl Definition {
        fn cpp() -> Definition;
        fn rpp() -> Definition;
        fn ccpp_radius(radius: impl Into<Decimal>) -> Definition;
        fn ccpp_alpha(alpha: impl Into<Decimal>) -> Definition;
        fn ccpp_covers(path: impl Into<PathBuf>) -> Definition;
        fn ccpp_targets(path: impl Into<PathBuf>, radius: impl Into<Decimal>) -> Definition;
        fn required_only(self) -> Definition;
        fn depot(self, id: impl Into<String>) -> Definition;
        fn between(self, start: impl Into<String>, end: impl Into<String>) -> Definition;
        fn reading(self, reading: Reading) -> Definition;
    });
    functions!(impl Instance {
        fn read_routes(&self, path: impl AsRef<Path>) -> Result<Routes>;
        fn radius(&self) -> Option<Decimal>;
        fn verify(&self, certificate: impl AsRef<Path>) -> Result<Verification>;
    });
}

mod tour {
    use tourbound::tour::{CutFamily, Definition, Instance, Method, Plan, Point, Role, Tour};

    use super::*;

    problem!(CutFamily, Tour);
    traits!(CutFamily: Choice);
    traits!(Role: Plain + Copy + Eq);
    traits!(Point: Plain);
    functions!(impl Point {
        fn new(id: impl Into<String>, x: f64, y: f64, role: Role) -> Point;
    });
    functions!(impl Definition {
        fn ctp() -> Definition;
        fn tsp() -> Definition;
        fn csp(nearest: usize) -> Definition;
        fn radius(self, radius: impl Into<Decimal>) -> Definition;
        fn can_visit(self, count: usize) -> Definition;
        fn must_visit(self, count: usize) -> Definition;
        fn decimals(self, decimals: u32) -> Definition;
    });
    functions!(impl Instance {
        fn from_points(name: &str, points: &[Point], definition: &Definition) -> Result<Instance>;
        fn read_tour(&self, path: impl AsRef<Path>) -> Result<Tour>;
        fn ids(&self) -> &[String];
        fn radius(&self) -> Option<Decimal>;
        fn verify(&self, certificate: impl AsRef<Path>) -> Result<Verification>;
    });
    functions!(impl Tour {
        fn new(ids: impl IntoIterator<Item = impl Into<String>>) -> Tour;
        fn ids(&self) -> &[String];
    });
}

mod vrptw {
    use tourbound::vrptw::{Definition, Instance, Method, Plan, Round, Schedule};

    use super::*;

    problem!(NoCuts, Schedule);
    functions!(impl Definition {
        fn hard() -> Definition;
        fn type1() -> Definition;
        fn type3(slack: impl Into<Decimal>) -> Definition;
        fn max_wait(self, percent: impl Into<Decimal>) -> Definition;
        fn decimals(self, decimals: u32) -> Definition;
    });
    functions!(impl Instance {
        fn read_schedule(&self, path: impl AsRef<Path>) -> Result<Schedule>;
        fn schedule(&self, routes: &[Vec<impl AsRef<str>>]) -> Schedule;
    });
    fields!(Schedule {
        routes: Vec<Round>,
        late_or_early: usize,
        distance: Decimal,
    });
    traits!(Round: Plain + Eq + Serialize);
    fields!(Round {
        visits: Vec<String>,
        starts: Vec<Decimal>,
    });
}
