//! The verifier, which must not panic and must never prove more than the optimum. An input is an
//! unpacked certificate, and is packed here.

#![no_main]

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use tourbound::Decimal;
use tourbound_fuzz::{SAMPLES, Samples, saved};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Samples { tsp, ctp, ccpp, carp, town, rnc, cmst, gap, .. } = &*SAMPLES;
    let mut packed = GzEncoder::new(Vec::new(), Compression::none());
    packed.write_all(bytes).unwrap();
    let path = saved(&packed.finish().unwrap());
    for (verdict, optimum) in [
        (tsp.verify(&path), "3448"),
        (ctp.verify(&path), "1496"),
        (ccpp.verify(&path), "1060"),
        (carp.verify(&path), "4042"),
        (town.verify(&path), "8731.45"),
        (rnc.verify(&path), "2"),
        (cmst.verify(&path), "381"),
        (gap.verify(&path), "214"),
    ] {
        let bound = verdict.ok().and_then(|verdict| verdict.lower_bound);
        assert!(bound <= Some(optimum.parse::<Decimal>().unwrap()), "{bound:?} is proved");
    }
});
