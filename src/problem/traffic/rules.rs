//! What it costs to drive an arc and to make a turn, and which of them are closed.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cost::Cost;
use crate::graph::{Arc, ArcNumber, Vertex};
use crate::problem::map::{Bearing, bearing};
use crate::problem::streets::Streets;

/// What holds for a U-turn that no list names. `C` is the type of its cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum UTurn<C = Cost> {
    #[default]
    Free,
    /// It is free where no other turn is open, as at a dead end, and banned elsewhere.
    Banned,
    Priced(C),
}

/// The traffic rules of a network. By default there are none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    /// `costs[e]` are the costs of edge e from its first end and from its second, or `None` where it is
    /// closed. The network has the lesser. The list is empty if that holds both ways for every edge.
    pub costs: Vec<[Option<Cost>; 2]>,
    /// These turns, from one arc into the next, have a cost of their own, or with `None` are banned.
    pub listed: FxHashMap<[ArcNumber; 2], Option<Cost>>,
    pub u_turn: UTurn,
    /// These are the costs of a turn to the left and of one to the right.
    pub sideways: [Cost; 2],
    /// No walk may take these three or more arcs in a row.
    pub sequences: FxHashSet<Vec<ArcNumber>>,
}

impl Rules {
    /// Whether some turn may be banned or priced.
    pub fn has_turns(&self) -> bool {
        !self.listed.is_empty() || !self.sequences.is_empty() || self.has_default_turns()
    }

    /// Whether that is so for turns that no list names, and hence at every junction.
    pub fn has_default_turns(&self) -> bool {
        self.u_turn != UTurn::Free || self.sideways != [Cost::ZERO; 2]
    }

    /// Whether every walk is legal, and costs the same backwards.
    pub fn is_symmetric(&self) -> bool {
        self.costs.is_empty() && !self.has_turns()
    }

    /// The cost of the dearest turn.
    pub fn dearest_turn(&self) -> Cost {
        let u_turn = if let UTurn::Priced(cost) = self.u_turn { cost } else { Cost::ZERO };
        self.listed.values().flatten().copied().chain(self.sideways).fold(u_turn, Cost::max)
    }
}

impl Streets {
    /// What it costs to drive an arc, unless it is closed.
    pub fn cost(&self, arc: Arc) -> Option<Cost> {
        match self.rules.costs.get(arc.edge) {
            Some(both) => both[usize::from(arc.is_back)],
            None => Some(self.network.cost(arc.edge)),
        }
    }

    /// The arcs that are open, by rising number.
    pub fn open_arcs(&self) -> impl Iterator<Item = Arc> {
        self.network.arcs().filter(|&arc| self.cost(arc).is_some())
    }

    /// The open arcs that leave a junction, by rising number.
    pub fn exits(&self, junction: Vertex) -> impl Iterator<Item = Arc> {
        self.network.arcs_from(junction).filter(|&arc| self.cost(arc).is_some())
    }

    /// What it costs to turn from one arc into the next, unless that is banned.
    pub fn turn(&self, before: Arc, after: Arc) -> Option<Cost> {
        debug_assert_eq!(before.to, after.from);
        let rules = &self.rules;
        if let Some(&listed) = rules.listed.get(&[before.number(), after.number()]) {
            return listed;
        } else if after != before.reversed() {
            return Some(self.sideways_cost(before, after));
        }
        match rules.u_turn {
            UTurn::Free => Some(Cost::ZERO),
            UTurn::Priced(cost) => Some(cost),
            UTurn::Banned => {
                let is_open = |other: Arc| other != after && self.turn(before, other).is_some();
                (!self.exits(before.to).any(is_open)).then_some(Cost::ZERO)
            }
        }
    }

    fn sideways_cost(&self, before: Arc, after: Arc) -> Cost {
        let [left, right] = self.rules.sideways;
        let Some(frame) = self.map.frame.filter(|_| left.max(right) > Cost::ZERO) else {
            return Cost::ZERO;
        };
        match bearing(self.map.shape(before), self.map.shape(after), frame) {
            Some(Bearing::Left | Bearing::SharpLeft) => left,
            Some(Bearing::Right | Bearing::SharpRight) => right,
            Some(Bearing::Straight) | None => Cost::ZERO,
        }
    }
}
