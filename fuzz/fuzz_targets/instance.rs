//! The instances of all problems that have no street network.

#![no_main]

use tourbound::{cmst, exams, gap, tour, vrptw};
use tourbound_fuzz::saved;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = saved(bytes);
    let _ = tour::Instance::read(&path, &tour::Definition::tsp());
    let _ = tour::Instance::read(&path, &tour::Definition::ctp().radius(9));
    let _ = cmst::Instance::read(&path, &cmst::Definition::cmst(4));
    let _ = gap::Instance::read(&path, &gap::Definition::minimize());
    let _ = exams::Instance::read(&path, &exams::Definition::periods(12));
    let _ = vrptw::Instance::read(&path, &vrptw::Definition::hard());
});
