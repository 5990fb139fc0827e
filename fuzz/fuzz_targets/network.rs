//! Edge lists, benchmark layouts, layers and OpenStreetMap, under options that reach all the readers' parts.

#![no_main]

use tourbound::{Reading, Travel, fleet, postman};
use tourbound_fuzz::saved;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = saved(bytes);
    let on_foot = Reading::default().travel(Travel::Walk);
    if postman::Instance::read(&path, &postman::Definition::rpp().reading(on_foot)).is_err() {
        return;
    }
    let snapped = Reading::default().snap(5).ignore_one_way().largest_component();
    let definition = postman::Definition::cpp().depot("50,8.0005").reading(snapped);
    let _ = postman::Instance::read(&path, &definition);
    let _ = fleet::Instance::read(&path, &fleet::Definition::carp());
});
