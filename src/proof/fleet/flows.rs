//! A directed fleet's circulation. With m edges in its undirected network, the column `[m + f, 0]` counts
//! the vehicles on flow f. The flows are the transitions, the way from each terminal's end to its start,
//! and the modes of each task.

use std::ops::Range;

use super::model::{Fleet, Move};
use crate::graph::Edge;
use crate::proof::program::{Row, Sparse, no_such_row, sparse_row};
use crate::proof::{Checked, index};

/// In the row on lengths, the limit is below this.
const FINEST: i64 = 100_000;

/// What is known of the routes of some optimal solution.
#[derive(Clone, Copy)]
pub(in crate::proof) struct RouteLimits {
    pub fewest: i64,
    pub most: i64,
    /// None costs more.
    pub longest: Option<i64>,
    /// They deadhead along at most this many simple paths: one before each task, and one home for each.
    pub paths: i64,
}

/// The flows of a fleet, of which an undirected one has none.
#[derive(Default)]
pub(in crate::proof) struct Flows {
    /// This is the number of the first flow's column.
    offset: usize,
    /// Each flow is here with what it costs beyond the undirected program, and its greatest value.
    flows: Vec<(Move, i64, i64)>,
    /// These flows count the routes of each terminal.
    closings: Range<usize>,
    /// `modes[t]` are the flows that serve task t.
    modes: Vec<Range<usize>>,
    /// `crossers[e]` are the flows that deadhead edge e, once for each time.
    crossers: Vec<Vec<usize>>,
    /// `incident[s]` are the flows that leave or enter state s, without loops.
    incident: Vec<Vec<usize>>,
    limits: Option<RouteLimits>,
}

impl Flows {
    /// A task that `is_light` has no demand, so that an empty vehicle can serve it and stay empty. For any
    /// other, an empty vehicle passes for a loaded one.
    pub fn new(fleet: &Fleet, limits: RouteLimits, is_light: impl Fn(usize) -> bool) -> Flows {
        let offset = fleet.network.size();
        if !fleet.is_directed {
            return Flows { offset, ..Flows::default() };
        }
        let mut flows = Vec::from_iter(
            fleet.transitions.iter().map(|own| (*own, fleet.premium(own), limits.paths)),
        );
        let closing = |&[to, from]: &[usize; 2]| {
            (Move { from, to, cost: 0, edges: [None; 2] }, 0, limits.paths)
        };
        flows.extend(fleet.terminals.iter().map(closing));
        let closings = fleet.transitions.len()..flows.len();
        let mut modes = Vec::new();
        for (task, own) in fleet.modes.iter().enumerate() {
            let first = flows.len();
            for layer in
                [0].into_iter().chain((fleet.empty > 0 && is_light(task)).then_some(fleet.empty))
            {
                let flow = |mode: &Move| {
                    (
                        Move { from: layer + mode.from, to: layer + mode.to, ..*mode },
                        mode.cost - fleet.cost(task),
                        1,
                    )
                };
                flows.extend(own.iter().map(flow));
            }
            modes.push(first..flows.len());
        }
        let mut crossers = vec![Vec::new(); offset];
        let mut incident = vec![Vec::new(); fleet.order];
        for (flow, (own, ..)) in flows.iter().enumerate() {
            own.edges.iter().flatten().for_each(|&edge| crossers[edge].push(flow));
            if own.from != own.to {
                incident[own.from].push(flow);
                incident[own.to].push(flow);
            }
        }
        Flows { offset, flows, closings, modes, crossers, incident, limits: Some(limits) }
    }

    /// The first numbers of the flows' columns.
    pub fn columns(&self) -> Range<usize> {
        self.offset..self.offset + self.flows.len()
    }

    /// The cost and the greatest value of the column with this first number, which is beyond the edges'.
    pub fn column(&self, number: usize) -> (i64, i64) {
        self.flows.get(number - self.offset).map_or((0, 0), |&(_, premium, upper)| (premium, upper))
    }

    /// How often an edge is deadheaded at most, if the fleet is directed.
    pub fn most_deadheading(&self, edge: Edge) -> Option<i64> {
        self.limits.map(|limits| limits.paths * self.crossers[edge].len() as i64)
    }

    /// The row of a witness that is one list.
    pub fn row(&self, witness: &[i128]) -> Checked<Row<Sparse>> {
        let Some(limits) = self.limits else { return no_such_row() };
        let term = |flow: usize, factor: i64| (2 * (self.offset + flow) as u32, factor as i32);
        let routes =
            |factor| Sparse::from_iter(self.closings.clone().map(|flow| term(flow, factor)));
        Ok(match (witness, limits.longest) {
            // An edge's deadheading is that of the transitions.
            (&[6, edge], _) => {
                let edge = index(edge, self.offset)?;
                let terms = self.crossers[edge].iter().map(|&flow| term(flow, -1));
                sparse_row(terms.chain([(2 * edge as u32, 1)]).collect(), 0, true)
            }
            // As many vehicles leave a state as enter it.
            (&[7, state], _) => {
                let state = index(state, self.incident.len())?;
                let sign = |&flow: &usize| {
                    term(flow, if self.flows[flow].0.from == state { 1 } else { -1 })
                };
                sparse_row(self.incident[state].iter().map(sign).collect(), 0, true)
            }
            // A task is served in one mode.
            (&[8, task], _) => {
                let modes = self.modes[index(task, self.modes.len())?].clone();
                sparse_row(modes.map(|flow| term(flow, 1)).collect(), 1, true)
            }
            ([9], _) => sparse_row(routes(1), limits.fewest.into(), false),
            ([10], _) => sparse_row(routes(-1), (-limits.most).into(), false),
            // Each route keeps the limit, and so it does in lengths that are rounded down.
            ([11], Some(longest)) => {
                let unit = longest / FINEST + 1;
                let lengths = self
                    .flows
                    .iter()
                    .enumerate()
                    .map(|(flow, own)| term(flow, -(own.0.cost / unit).min(FINEST)));
                sparse_row(lengths.chain(routes(longest / unit)).collect(), 0, false)
            }
            _ => return no_such_row(),
        })
    }
}
