//! What OpenStreetMap's tags say about the direction of traffic, in its own files and in exports.

use crate::problem::Travel;
use crate::problem::map::Traffic;

/// The keys beside `oneway` that bear on the direction. Specific ones come before general ones.
pub(super) const KEYS: [&str; 10] = [
    "highway",
    "junction",
    "oneway:motorcar",
    "oneway:motor_vehicle",
    "oneway:bicycle",
    "oneway:vehicle",
    "cycleway",
    "cycleway:left",
    "cycleway:right",
    "cycleway:both",
];

/// The classes of vehicle to which the traveller belongs, the most specific first.
pub(super) fn vehicle_classes(travel: Travel) -> &'static [&'static str] {
    match travel {
        Travel::Drive => &["motorcar", "motor_vehicle", "vehicle"],
        Travel::Bike => &["bicycle", "vehicle"],
        Travel::Walk => &[],
    }
}

/// The traffic that a value of `oneway` stands for.
pub(super) fn oneway(value: &str) -> Traffic {
    match value {
        "-1" | "reverse" => Traffic::Backwards,
        "no" | "false" | "0" | "alternating" => Traffic::BothWays,
        _ => Traffic::Forwards,
    }
}

/// The directions that are open to the traveller. `stated` is what `oneway` says, and `tag` gives the
/// value of any of the [`KEYS`].
pub(super) fn traffic<'a>(
    stated: Option<Traffic>,
    tag: impl Fn(&str) -> Option<&'a str>,
    travel: Travel,
) -> Traffic {
    let is_for_traveller = |key: &&str| {
        key.strip_prefix("oneway:").is_some_and(|class| vehicle_classes(travel).contains(&class))
    };
    let mut lanes = KEYS.into_iter().filter(|key| key.starts_with("cycleway")).filter_map(&tag);
    let is_implied = tag("highway") == Some("motorway")
        || matches!(tag("junction"), Some("roundabout" | "circular"));
    match KEYS.into_iter().filter(is_for_traveller).find_map(&tag).map(oneway).or(stated) {
        _ if travel == Travel::Bike && lanes.any(|lane| lane.starts_with("opposite")) => {
            Traffic::BothWays
        }
        Some(traffic) => traffic,
        None if is_implied => Traffic::Forwards,
        None => Traffic::BothWays,
    }
}
