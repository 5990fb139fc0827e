//! Gathers the traffic rules of a network from its listing and from the options.

use rustc_hash::FxHashMap;

use super::turns::TurnFile;
use super::{Link, Listing};
use crate::cost::{Cost, Decimal};
use crate::error::{Error, Result};
use crate::format::rounding::Rounding;
use crate::graph::{Arc, ArcNumber};
use crate::problem::Reading;
use crate::problem::map::Traffic;
use crate::problem::streets::Streets;
use crate::problem::traffic::UTurn;

/// The cost of each turn, by the ids of the vertices before it, at it and after it.
pub(super) type TurnTable = FxHashMap<[String; 3], Decimal>;

/// A turn restriction of a map, on the arcs of a listing's links.
pub(super) struct Restriction {
    /// Each leads from the street before the turn to the one after it. They may be the same arc.
    pub paths: Vec<Vec<ArcNumber>>,
    /// If it is set, whoever starts on one of the paths has to follow one. Otherwise they are banned.
    pub is_mandatory: bool,
}

impl Link {
    /// The cost from the first end and from the second, or `None` where the link is closed.
    pub(super) fn costs(&self, reading: &Reading, rounding: Rounding) -> Result<[Option<Cost>; 2]> {
        let convert = |cost| rounding.cost(cost).map_err(|error| self.blame(error));
        let there = convert(self.cost)?;
        let back = self.reverse_cost.map_or(Ok(there), convert)?;
        Ok(match self.street.traffic {
            Traffic::Forwards if reading.obeys_signs() => [Some(there), None],
            Traffic::Backwards if reading.obeys_signs() => [None, Some(back)],
            _ => [Some(there), Some(back)],
        })
    }
}

/// Adds the rules on turns to streets that have their costs and their coordinates.
pub(super) fn add_turns(
    streets: &mut Streets,
    listing: &Listing,
    reading: &Reading,
    file: Option<&TurnFile>,
    rounding: Rounding,
) -> Result<()> {
    let banned = Vec::from_iter(listing.restrictions.iter().flat_map(|r| r.bans(streets)));
    ban(streets, banned);
    if let Some(table) = listing.open_turns.as_ref().filter(|_| reading.obeys_signs()) {
        list_all_turns(streets, table, listing.depot.as_ref(), rounding)?;
    }
    if let Some(file) = file {
        let turns = file.turns(streets, |cost| rounding.cost(cost))?;
        streets.rules.listed.extend(turns);
    }
    streets.rules.u_turn = match reading.u_turn {
        UTurn::Priced(cost) if cost > Decimal::default() => UTurn::Priced(rounding.cost(cost)?),
        UTurn::Banned => UTurn::Banned,
        _ => UTurn::Free,
    };
    let [left, right] = reading.sideways;
    streets.rules.sideways = [rounding.cost(left)?, rounding.cost(right)?];
    if streets.map.frame.is_none() && streets.rules.sideways != [Cost::ZERO; 2] {
        let cause = "--turn-cost needs coordinates, and the network has none";
        return Err(Error::usage(cause, "give --nodes FILE, or list the turns in --turns FILE"));
    }
    streets.check_turn_count()
}

/// Gives each turn its cost in the table. One that is not there is banned, unless it is at the depot.
fn list_all_turns(
    streets: &mut Streets,
    table: &TurnTable,
    depot: Option<&String>,
    rounding: Rounding,
) -> Result<()> {
    // With a rule on U-turns, the limit counts the turns at all junctions.
    streets.rules.u_turn = UTurn::Banned;
    streets.check_turn_count()?;
    let mut listed = FxHashMap::default();
    for before in streets.open_arcs() {
        for after in streets.exits(before.to) {
            let ids = [before.from, before.to, after.to].map(|vertex| streets.ids[vertex].clone());
            let cost = table.get(&ids).copied().or((Some(&ids[1]) == depot).then(Decimal::default));
            listed.insert(
                [before.number(), after.number()],
                cost.map(|cost| rounding.cost(cost)).transpose()?,
            );
        }
    }
    streets.rules.listed = listed;
    Ok(())
}

impl Restriction {
    /// The sequences of arcs that it bans.
    fn bans(&self, streets: &Streets) -> Vec<Vec<ArcNumber>> {
        if !self.is_mandatory {
            return self.paths.clone();
        }
        let mut allowed: FxHashMap<&[ArcNumber], Vec<ArcNumber>> = FxHashMap::default();
        for path in &self.paths {
            for length in 1..path.len() {
                allowed.entry(&path[..length]).or_default().push(path[length]);
            }
        }
        let mut bans = Vec::new();
        for (driven, onwards) in allowed {
            let junction = streets.network.numbered(driven[driven.len() - 1]).to;
            let others = streets.exits(junction).map(Arc::number).filter(|n| !onwards.contains(n));
            bans.extend(others.map(|exit| [driven, &[exit]].concat()));
        }
        bans
    }
}

/// Bans these sequences of arcs. A single arc is a street that cannot be driven from end to end.
fn ban(streets: &mut Streets, sequences: Vec<Vec<ArcNumber>>) {
    let Streets { network, rules, .. } = streets;
    for sequence in &sequences {
        if let [arc] = sequence[..] {
            if rules.costs.is_empty() {
                rules.costs = network.edges().map(|edge| [Some(network.cost(edge)); 2]).collect();
            }
            rules.costs[arc / 2][arc % 2] = None;
        }
    }
    for sequence in sequences {
        let is_open = |&arc: &ArcNumber| streets.cost(streets.network.numbered(arc)).is_some();
        match sequence[..] {
            _ if !sequence.iter().all(is_open) => {}
            [before, after] => _ = streets.rules.listed.insert([before, after], None),
            _ => _ = streets.rules.sequences.insert(sequence),
        }
    }
}
