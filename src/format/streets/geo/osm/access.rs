//! What OpenStreetMap's tags say about who may use a way or pass a node, and in which direction.

use super::Tags;
use crate::format::streets::signs;
use crate::problem::Travel;
use crate::problem::map::Traffic;

/// Whether the traveller may use a way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    Open,
    /// It is closed by a rule that release 0.1 did not know. Its junctions stay vertices, since the
    /// routes which that release wrote have steps that end there.
    Reserved,
    Closed,
}

/// The access values that close a way.
const CLOSED: [&str; 5] = ["no", "private", "agricultural", "forestry", "use_sidepath"];
/// The access values that keep a way for some vehicles, which ordinary traffic is not among.
const RESERVED: [&str; 7] =
    ["emergency", "military", "psv", "bus", "taxi", "official_vehicles", "police"];
/// The access values that open a way which its class would close.
const OPEN: [&str; 3] = ["yes", "designated", "permissive"];

/// The barriers that a bicycle can pass, and no motor vehicle.
const NARROW_BARRIERS: [&str; 12] = [
    "bollard",
    "block",
    "jersey_barrier",
    "planter",
    "log",
    "debris",
    "bus_trap",
    "sump_buster",
    "cycle_barrier",
    "motorcycle_barrier",
    "chain",
    "rope",
];
/// The barriers that stop a bicycle too.
const FOOT_BARRIERS: [&str; 7] =
    ["kissing_gate", "stile", "turnstile", "full-height_turnstile", "fence", "wall", "guard_rail"];

impl Tags {
    pub(super) fn access(&self, travel: Travel) -> Access {
        let Some(kind) = self.get("highway").filter(|_| self.get("area") != Some("yes")) else {
            return Access::Closed;
        };
        let is_yard = matches!(
            self.get("service"),
            Some("driveway" | "parking_aisle" | "drive-through" | "emergency_access")
        );
        let by_default = match kind.trim_end_matches("_link") {
            "motorway" => travel == Travel::Drive,
            "trunk" | "primary" | "secondary" | "tertiary" | "unclassified" | "residential"
            | "living_street" | "road" => true,
            "service" => !is_yard || travel != Travel::Drive,
            "track" | "path" => travel != Travel::Drive,
            "footway" | "pedestrian" | "steps" | "bridleway" => travel == Travel::Walk,
            "cycleway" => travel == Travel::Bike,
            _ => return Access::Closed,
        };
        let is_motor_road = travel != Travel::Drive && self.get("motorroad") == Some("yes");
        match self.rule(travel) {
            Some((_, value)) if CLOSED.contains(&value) => Access::Closed,
            Some((key, value)) if key != "access" && opens(value) => Access::Open,
            _ if !by_default => Access::Closed,
            Some((_, value)) if closes(value) => Access::Reserved,
            _ if is_motor_road => Access::Reserved,
            _ => Access::Open,
        }
    }

    /// Whether this is a square, round which one may walk. A multipolygon needs no `area=yes`.
    pub(super) fn is_pedestrian_area(&self) -> bool {
        (self.get("area") == Some("yes") || self.get("type") == Some("multipolygon"))
            && matches!(self.get("highway"), Some("pedestrian" | "footway"))
            && !self.rule(Travel::Walk).is_some_and(|(_, value)| closes(value))
    }

    /// Whether a node is a barrier that the traveller cannot pass. Only `foot` stops a walker.
    pub(super) fn blocks(&self, travel: Travel) -> bool {
        let Some(barrier) = self.get("barrier").filter(|&barrier| barrier != "no") else {
            return false;
        };
        match (self.rule(travel), travel) {
            (Some((key, value)), Travel::Walk) => key == "foot" && closes(value),
            (None, Travel::Walk) => false,
            (Some((_, value)), _) if closes(value) => true,
            (Some((key, _)), _) if key != "access" => false,
            _ => {
                self.get("locked") == Some("yes")
                    || FOOT_BARRIERS.contains(&barrier)
                    || (travel == Travel::Drive && NARROW_BARRIERS.contains(&barrier))
            }
        }
    }

    /// The most specific access key for the traveller, with its value.
    fn rule(&self, travel: Travel) -> Option<(&str, &str)> {
        let keys: &[&str] = match travel {
            Travel::Drive => &["motorcar", "motor_vehicle", "vehicle", "access"],
            Travel::Walk => &["foot", "access"],
            Travel::Bike => &["bicycle", "vehicle", "access"],
        };
        keys.iter().find_map(|&key| Some((key, self.get(key)?)))
    }

    pub(super) fn traffic(&self, travel: Travel) -> Traffic {
        signs::traffic(self.get("oneway").map(signs::oneway), |key| self.get(key), travel)
    }
}

/// An access value may be a list of those who are let in.
pub(super) fn members(value: &str) -> impl Iterator<Item = &str> {
    value.split([';', ',']).map(str::trim)
}

fn opens(value: &str) -> bool {
    members(value).any(|member| OPEN.contains(&member))
}

fn closes(value: &str) -> bool {
    members(value).all(|member| CLOSED.contains(&member) || RESERVED.contains(&member))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tags(text: &str) -> Tags {
        let pairs = text.split(' ').map(|tag| tag.split_once('=').unwrap());
        Tags(pairs.map(|(key, value)| (key.to_owned(), value.to_owned())).collect())
    }

    /// The initials of those for whom `holds`.
    fn travellers(holds: impl Fn(Travel) -> bool) -> String {
        let all = [(Travel::Drive, 'd'), (Travel::Bike, 'b'), (Travel::Walk, 'w')];
        all.into_iter().filter(|&(travel, _)| holds(travel)).map(|(_, initial)| initial).collect()
    }

    #[test]
    fn the_most_specific_key_opens_or_closes_a_way() {
        for (way, open_to) in [
            ("highway=residential access=destination", "dbw"),
            ("highway=residential motor_vehicle=agricultural;forestry", "bw"),
            ("highway=residential motor_vehicle=agricultural;destination", "dbw"),
            ("highway=service access=emergency foot=yes", "w"),
            ("highway=service vehicle=psv", "w"),
            ("highway=service access=military motorcar=yes", "d"),
            ("highway=trunk motorroad=yes", "d"),
            ("highway=trunk motorroad=yes bicycle=yes", "db"),
        ] {
            assert_eq!(
                travellers(|travel| tags(way).access(travel) == Access::Open),
                open_to,
                "{way}"
            );
        }
    }

    #[test]
    fn barriers_stop_whom_they_are_meant_to() {
        for (node, stopped) in [
            ("barrier=bollard", "d"),
            ("barrier=bollard motor_vehicle=destination", ""),
            ("barrier=block access=yes", "d"),
            ("barrier=gate", ""),
            ("barrier=gate locked=yes", "db"),
            ("barrier=lift_gate access=private bicycle=yes", "d"),
            ("barrier=gate access=no foot=no", "dbw"),
            ("barrier=stile", "db"),
            ("barrier=toll_booth", ""),
            ("access=no", ""),
        ] {
            assert_eq!(travellers(|travel| tags(node).blocks(travel)), stopped, "{node}");
        }
    }
}
