//! Looks at the master's points: finds cuts and solutions, and the moment to enumerate.

use std::rc::Rc;

use super::master::{Column, Master, Row, Source};
use super::prices::{Prices, TripleBits};
use super::route::{Route, Tally, Ways};
use crate::graph::vertex_set;
use crate::mip::{Effort, Fixed, Formulation, Oracle, Point};
use crate::run::Stopped;
use crate::run::team::Work;
use crate::solver::fleet::atlas::Atlas;
use crate::solver::fleet::cuts::{self, Separator};
use crate::solver::fleet::tasks::Service;
use crate::solver::fleet::{Board, CutFamily, triples};

/// Triples wait until a round has fewer other cuts than this.
const SETTLED: usize = 10;
const TRIPLES_PER_ROUND: usize = 30;
/// Once exact pricing takes this much, it gets no more triples.
const HARD_PRICING: Work = 300_000_000;
/// Enumeration may keep so many beginnings of routes: between rounds of cuts, and after the last.
const FEW_PREFIXES: usize = 200_000;
const MANY_PREFIXES: usize = 2_000_000;
const MAX_ENUMERATED: usize = 50_000;

pub(super) struct RouteOracle<'a, 'm> {
    atlas: &'a Atlas<'a>,
    master: &'a Master<'m>,
    shortest: &'a Ways<'a>,
    separator: Separator<'a>,
    board: &'a Board<'a>,
    /// The root's last exact prices, and the bound that they prove.
    root: Option<(Prices, Fixed)>,
    /// The gap at which enumeration last failed.
    too_wide: Option<Fixed>,
    /// Whether to finish the root before enumerating, as only the root can be certified.
    pub is_patient: bool,
}

impl<'a, 'm> RouteOracle<'a, 'm> {
    pub fn new(
        atlas: &'a Atlas,
        master: &'a Master<'m>,
        shortest: &'a Ways,
        families: &'a [CutFamily],
        board: &'a Board,
    ) -> Self {
        let separator = Separator::new(master.roads, families, false, board);
        RouteOracle {
            atlas,
            master,
            shortest,
            separator,
            board,
            root: None,
            too_wide: None,
            is_patient: false,
        }
    }

    /// Ends the search if the routes that matter can be listed.
    fn try_enumeration(&mut self, effort: Effort, most_prefixes: usize) -> Result<(), Stopped> {
        if effort == Effort::Thorough {
            self.root = self.master.proof.borrow().clone();
        }
        let Source::Priced(pricing, _) = &self.master.source else { return Ok(()) };
        let Some(((prices, bound), best)) = self.root.as_ref().zip(self.board.best_cost()) else {
            return Ok(());
        };
        let gap = Fixed::from(self.master.best_below(best)) - *bound;
        if gap < Fixed::ZERO || self.too_wide.is_some_and(|wide| gap * 3 >= wide * 2) {
            return Ok(());
        }
        self.too_wide = Some(gap);
        let routes = pricing.borrow().enumerate(prices, gap, self.shortest, most_prefixes)?;
        let Some(routes) = routes.filter(|routes| routes.len() <= MAX_ENUMERATED) else {
            return Ok(());
        };
        self.master.enumerated.set(Some(routes));
        Err(Stopped)
    }

    /// Rules out the shortest cycles of these routes, in the master and in pricing.
    fn repeats(&self, routes: &[&Route]) -> Vec<Row> {
        let Source::Priced(pricing, _) = &self.master.source else { return Vec::new() };
        let (neighbourhoods, mut rows) = (&mut pricing.borrow_mut().neighbourhoods, Vec::new());
        for route in routes {
            let mut cycles: Vec<&[Service]> = route.cycles().collect();
            cycles.retain(|cycle| {
                cycle.iter().all(|s| neighbourhoods.has_room(s.task, cycle[0].task))
            });
            cycles.sort_by_key(|cycle| cycle.len());
            for cycle in cycles.into_iter().take(2) {
                cycle.iter().for_each(|service| neighbourhoods.admit(service.task, cycle[0].task));
                let memory = vertex_set(self.atlas.ends.len(), cycle.iter().map(|s| s.task));
                rows.push(Row::Repeat(Tally { tasks: [cycle[0].task], memory }));
            }
        }
        rows
    }

    fn triples(&self, point: &Point<Column>, routes: &[&Route], binding: &[Rc<Row>]) -> Vec<Row> {
        let active = binding.iter().filter(|row| matches!(***row, Row::Triple(_))).count();
        let (most, remembered) = match &self.master.source {
            Source::Priced(pricing, _) if pricing.borrow().effort > HARD_PRICING => {
                return Vec::new();
            }
            Source::Priced(..) => {
                ((TripleBits::BITS as usize).saturating_sub(active).min(TRIPLES_PER_ROUND), routes)
            }
            Source::Listed => (3 * TRIPLES_PER_ROUND, &[][..]),
        };
        let (columns, values): (Vec<Column>, Vec<f64>) =
            point.iter().copied().filter(|(c, _)| c.route().is_some()).unzip();
        let found =
            triples::violated(&self.master.index(&columns).servers, &values, most).into_iter();
        found
            .map(|tasks| Row::Triple(Tally::remembering(tasks, remembered, self.atlas.ends.len())))
            .collect()
    }
}

impl Oracle<Master<'_>> for RouteOracle<'_, '_> {
    fn separate(
        &mut self,
        point: &Point<Column>,
        binding: &[Rc<Row>],
        effort: Effort,
    ) -> Result<Vec<Row>, Stopped> {
        let tight = binding
            .iter()
            .filter_map(|row| if let Row::Roads(row) = &**row { row.crossing() } else { None });
        let crossings = self.separator.separate(
            &self.master.deadheading(point),
            &tight.collect::<Vec<_>>(),
            Effort::Quick,
        )?;
        let mut rows: Vec<Row> =
            crossings.into_iter().map(|cut| Row::Roads(cuts::Row::Crossing(cut))).collect();
        let all = self.master.routes.borrow();
        let routes: Vec<&Route> =
            point.iter().filter_map(|(column, _)| Some(&all[column.route()?])).collect();
        rows.extend(self.repeats(&routes));
        if rows.len() < SETTLED {
            if !self.is_patient || effort == Effort::Quick {
                self.try_enumeration(effort, FEW_PREFIXES)?;
            }
            rows.extend(self.triples(point, &routes, binding));
        }
        Ok(rows)
    }

    fn round(&mut self, point: &Point<Column>, effort: Effort) -> Result<(), Stopped> {
        let all = self.master.routes.borrow();
        let taken =
            point.iter().filter(|(_, value)| *value > 0.5).filter_map(|(column, _)| column.route());
        let routes: Vec<Vec<Service>> = taken.map(|number| all[number].services.clone()).collect();
        let mut served: Vec<usize> = routes.iter().flatten().map(|service| service.task).collect();
        served.sort_unstable();
        if served.into_iter().eq(self.atlas.fleet.tasks()) {
            self.atlas.offer(&routes, self.board);
        }
        if effort == Effort::Thorough {
            self.too_wide = None;
            self.try_enumeration(effort, MANY_PREFIXES)?;
        }
        Ok(())
    }
}
