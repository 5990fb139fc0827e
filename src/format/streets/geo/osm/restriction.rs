//! What a relation says about turns, and whether that concerns the traveller.

use super::{Element, Kind, Tags};
use crate::format::streets::geo::restrictions::Sign;
use crate::format::streets::signs::vehicle_classes;
use crate::problem::Travel;

/// What may follow `no_` or `only_`.
const MANOEUVRES: [&str; 6] = ["left_turn", "right_turn", "straight_on", "u_turn", "entry", "exit"];

/// What a relation is to the traveller.
pub(super) enum Relevance {
    /// It is no turn restriction, or one for others.
    None,
    /// It is one that cannot be understood.
    Unclear,
    /// This is the restriction, with its `via` node still by its id.
    Binding(Sign<i64>),
}

impl Element {
    /// A conditional restriction counts as always in force.
    pub(super) fn restriction(&self, travel: Travel) -> Relevance {
        let Some(value) = self.tags.restriction(travel).filter(|_| !self.is_deleted) else {
            return Relevance::None;
        };
        let value = value.split(['@', ';']).next().unwrap_or_default().trim();
        let is_mandatory = match value.split_once('_') {
            // The first only says to wait for the green light.
            _ if value.ends_with("_on_red") || value == "none" => return Relevance::None,
            Some((word @ ("no" | "only"), rest)) if MANOEUVRES.contains(&rest) => word == "only",
            _ => return Relevance::Unclear,
        };
        let members = |kind: Kind, role: &str| {
            let found = self.members.iter().filter(|m| m.kind == kind && m.role == role);
            Vec::from_iter(found.map(|member| member.id))
        };
        let via_ways = members(Kind::Way, "via");
        let via_node = match (&members(Kind::Node, "via")[..], via_ways.is_empty()) {
            (&[node], true) => Some(node),
            (_, false) => None,
            _ => return Relevance::Unclear,
        };
        let [from, to] = ["from", "to"].map(|role| members(Kind::Way, role));
        Relevance::Binding(Sign { from, via_node, via_ways, to, is_mandatory })
    }
}

impl Tags {
    /// The value of the most specific key that restricts the traveller.
    fn restriction(&self, travel: Travel) -> Option<&str> {
        let classes = vehicle_classes(travel);
        let kind = self.get("type")?.strip_prefix("restriction")?;
        let is_for_others = kind.strip_prefix(':').is_some_and(|class| !classes.contains(&class));
        let mut excepted = self.get("except").into_iter().flat_map(super::access::members);
        if is_for_others || excepted.any(|class| classes.contains(&class)) {
            return None;
        }
        let keys = classes.iter().map(|class| format!("restriction:{class}"));
        keys.chain(["restriction".to_owned()])
            .find_map(|key| self.get(&key).or_else(|| self.get(&format!("{key}:conditional"))))
    }
}
