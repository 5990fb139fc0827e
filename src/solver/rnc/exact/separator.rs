//! Looks at LP points: finds cuts, and routes that meet the target.

use std::sync::Arc;

use super::model::{Column, Model, Row};
use super::walks::Walks;
use crate::mip::{Effort, Point, Separator};
use crate::routing::ServedArcs;
use crate::routing::cuts::{self, CutSetSeparator, disconnected_shores};
use crate::run::{Scoreboard, Stopped};
use crate::solver::rnc::CutFamily;

pub(super) struct CoverSeparator<'a> {
    model: &'a Model<'a>,
    families: &'a [CutFamily],
    odd: CutSetSeparator<'a>,
    /// The run's own, not the tree's.
    board: &'a Scoreboard<'a, ServedArcs>,
}

impl<'a> CoverSeparator<'a> {
    pub fn new(
        model: &'a Model<'a>,
        families: &'a [CutFamily],
        board: &'a Scoreboard<ServedArcs>,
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
        let mut crossings = Vec::new();
        if self.families.contains(&CutFamily::Odd) {
            crossings = self.odd.separate(&deadheading, &[], effort)?;
        }
        if self.families.contains(&CutFamily::Vehicles) {
            let mut shores = model.ranges.rings(model.graph);
            shores.extend(disconnected_shores(model.graph, &deadheading, || self.board.poll())?);
            crossings.extend(
                shores.into_iter().filter_map(|shore| model.ranges.vehicle_cut(model.graph, shore)),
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
