//! Looks at LP points: finds cuts, and routes that meet the target.

use std::sync::Arc;

use super::model::{Column, Model, Row};
use super::walks::Walks;
use crate::graph::{FlowNetwork, VertexSet, components};
use crate::mip::{Effort, MARGIN, Point, Separator};
use crate::problem::trips::Trips;
use crate::run::{Scoreboard, Stopped};
use crate::solver::fleet;
use crate::solver::fleet::cuts::{self, CutSetSeparator};
use crate::solver::rnc::CutFamily;

pub(super) struct CoverSeparator<'a> {
    model: &'a Model<'a>,
    families: &'a [CutFamily],
    odd: CutSetSeparator<'a>,
    /// The run's own, not the tree's.
    board: &'a Scoreboard<'a, Trips>,
}

impl<'a> CoverSeparator<'a> {
    pub fn new(
        model: &'a Model<'a>,
        families: &'a [CutFamily],
        board: &'a Scoreboard<Trips>,
    ) -> Self {
        CoverSeparator {
            model,
            families,
            odd: CutSetSeparator::new(model.roads, &[fleet::CutFamily::Odd], false, board),
            board,
        }
    }

    /// The rings, and for each connected piece of tasks the shore that is crossed least, if that is
    /// less than twice.
    fn shores(&self, deadheading: &[f64]) -> Result<Vec<VertexSet>, Stopped> {
        let (roads, network) = (self.model.roads, &self.model.roads.network);
        let traffic =
            |edge: usize| deadheading[edge] + f64::from(u8::from(roads.demands[edge].is_some()));
        let busy = network.edges().filter(|&edge| traffic(edge) > 0.0);
        let mut flow = FlowNetwork::new(
            network.order(),
            busy.map(|edge| (network.ends(edge).0, network.ends(edge).1, traffic(edge))),
        );
        flow.add_drain(roads.base, f64::INFINITY);
        let mut shores = self.model.ranges.rings(roads);
        for piece in
            components(network.order(), roads.fleet.edges.iter().map(|&edge| network.ends(edge)))
        {
            self.board.poll()?;
            let has_task =
                network.incident(piece[0]).iter().any(|exit| roads.demands[exit.0].is_some());
            let sources: Vec<_> = piece.iter().map(|&vertex| (vertex, f64::INFINITY)).collect();
            if has_task
                && !piece.contains(&roads.base)
                && flow.min_cut(&sources, 2.0 - MARGIN).is_some()
            {
                shores.push(flow.shore());
            }
        }
        Ok(shores)
    }
}

impl Separator<Model<'_>> for CoverSeparator<'_> {
    fn separate(
        &mut self,
        point: &Point<Column>,
        _: &[Arc<Row>],
        effort: Effort,
    ) -> Result<Vec<Row>, Stopped> {
        let model = self.model;
        let deadheading = model.base.deadheading(
            point.iter().filter_map(|&(column, value)| Some((column.of_relaxation()?, value))),
        );
        let mut crossings = Vec::new();
        if self.families.contains(&CutFamily::Odd) {
            crossings = self.odd.separate(&deadheading, &[], effort)?;
        }
        if self.families.contains(&CutFamily::Vehicles) {
            crossings.extend(
                self.shores(&deadheading)?
                    .into_iter()
                    .filter_map(|shore| model.ranges.vehicle_cut(model.roads, shore)),
            );
        }
        let mut rows: Vec<Row> =
            crossings.into_iter().map(|cut| Row::Relaxation(cuts::Row::CutSet(cut))).collect();
        rows.extend(Walks::new(model, point).separate(self.board)?);
        Ok(rows)
    }

    fn round(&mut self, point: &Point<Column>, _: Effort) -> Result<(), Stopped> {
        Walks::new(self.model, point).trips().into_iter().for_each(|trips| self.board.offer(trips));
        Ok(())
    }
}
