//! Looks at LP points: finds cuts, and routes that meet the target.

use std::sync::Arc;

use super::model::{Column, Model, Row};
use super::walks::Walks;
use crate::mip::{Effort, Point, Separator};
use crate::routing::ServiceLists;
use crate::routing::cuts::{self, CutSetSeparator, disconnected_shores};
use crate::run::{Scoreboard, Stopped};
use crate::solver::rnc::CutFamily;

/// One worker's separation and rounding.
pub(super) struct CoverSeparator<'a> {
    model: &'a Model<'a>,
    families: &'a [CutFamily],
    /// It separates the odd cuts alone.
    odd: CutSetSeparator<'a>,
    /// This is the run's own board, and not the tree's.
    board: &'a Scoreboard<'a, ServiceLists>,
}

impl<'a> CoverSeparator<'a> {
    pub fn new(
        model: &'a Model<'a>,
        families: &'a [CutFamily],
        board: &'a Scoreboard<ServiceLists>,
    ) -> Self {
        CoverSeparator {
            model,
            families,
            odd: CutSetSeparator::new(model.graph, &[cuts::CutFamily::Odd], false, board),
            board,
        }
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
        let mut cut_sets = Vec::new();
        if self.families.contains(&CutFamily::Odd) {
            cut_sets = self.odd.separate(&deadheading, &[], effort)?;
        }
        if self.families.contains(&CutFamily::Vehicles) {
            let mut shores = model.rounded.rings(model.graph);
            shores.extend(disconnected_shores(model.graph, &deadheading, || self.board.poll())?);
            cut_sets.extend(
                shores
                    .into_iter()
                    .filter_map(|shore| model.rounded.vehicle_cut(model.graph, shore)),
            );
        }
        let mut rows: Vec<Row> =
            cut_sets.into_iter().map(|cut| Row::Relaxation(cuts::Row::CutSet(cut))).collect();
        rows.extend(Walks::new(model, point).separate(self.board)?);
        Ok(rows)
    }

    fn round(&mut self, point: &Point<Column>, _: Effort) -> Result<(), Stopped> {
        if let Some(routes) = Walks::new(self.model, point).routes() {
            self.board.offer(routes);
        }
        Ok(())
    }
}
