//! The readers of solutions, and the checkers behind them.

#![no_main]

use tourbound_fuzz::{SAMPLES, Samples, saved};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Samples { ctp, ccpp, carp, town, rnc, cmst, gap, vrptw, .. } = &*SAMPLES;
    let path = saved(bytes);
    let _ = ctp.read_tour(&path).map(|tour| ctp.check(&tour));
    let _ = ccpp.read_routes(&path).map(|routes| ccpp.check(&routes));
    let _ = carp.read_routes(&path).map(|routes| carp.check(&routes));
    let _ = town.read_routes(&path).map(|routes| town.check(&routes));
    let _ = rnc.read_routes(&path).map(|routes| rnc.check(&routes));
    let _ = cmst.read_tree(&path).map(|tree| cmst.check(&tree));
    let _ = gap.read_assignment(&path).map(|assignment| gap.check(&assignment));
    let _ = vrptw.read_schedule(&path).map(|schedule| vrptw.check(&schedule));
});
