//! What OpenStreetMap's tags say about who may use a way, and in which direction.

use crate::problem::Travel;
use crate::problem::map::Traffic;

pub(super) struct Tags<'a>(pub &'a [(String, String)]);

impl Tags<'_> {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1.as_str())
    }

    pub fn is_open_to(&self, travel: Travel) -> bool {
        let Some(kind) = self.get("highway").filter(|_| self.get("area") != Some("yes")) else {
            return false;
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
            _ => return false,
        };
        // The most specific key decides.
        let keys: &[&str] = match travel {
            Travel::Drive => &["motorcar", "motor_vehicle", "vehicle", "access"],
            Travel::Walk => &["foot", "access"],
            Travel::Bike => &["bicycle", "vehicle", "access"],
        };
        match keys.iter().find_map(|&key| Some((key, self.get(key)?))) {
            Some((_, "no" | "private" | "agricultural" | "forestry" | "use_sidepath")) => false,
            Some((key, "yes" | "designated" | "permissive")) if key != "access" => true,
            _ => by_default,
        }
    }

    pub fn traffic(&self, travel: Travel) -> Traffic {
        let is_cycling = travel == Travel::Bike;
        let has_contraflow = self.get("cycleway").is_some_and(|lane| lane.starts_with("opposite"));
        let is_implied = self.get("highway") == Some("motorway")
            || matches!(self.get("junction"), Some("roundabout" | "circular"));
        match self.get("oneway:bicycle").filter(|_| is_cycling).or(self.get("oneway")) {
            _ if is_cycling && has_contraflow => Traffic::BothWays,
            Some("-1" | "reverse") => Traffic::Backwards,
            Some("no" | "false" | "0" | "alternating") => Traffic::BothWays,
            None if !is_implied => Traffic::BothWays,
            _ => Traffic::Forwards,
        }
    }
}
