//! Branch-and-cut on a circuit. See `formulations/postman-directed.md`.
//!
//! | file | its job |
//! |---|---|
//! | `model`, `cut` | the columns, and each row as it follows from its witness |
//! | `connectivity` | separation of connectivity cuts |
//! | `parity` | separation of odd cuts and of {0, ½}-cuts |
//! | `rounding` | from an LP point to a walk |

mod connectivity;
mod cut;
mod model;
mod parity;
mod rounding;

use std::sync::Arc;

use self::cut::{Column, Cut, Witness};
use self::model::Model;
use super::circuit::Circuit;
use crate::certify::CertificateWriter;
use crate::cost::Cost;
use crate::mip::{Effort, Formulation, InnerPoint, Point, Separator, TOLERANCE, branch_and_cut};
use crate::parameters::parameters;
use crate::run::team::Pause;
use crate::run::{Random, SEPARATION_STREAM, Scoreboard, Settings, Stopped, locked, random};
use crate::solver::postman::CutFamily;
use crate::solver::postman::exact::on_part;
use crate::solver::postman::walk::{Guide, Walk};

parameters! {
    /// How the directed tree separates.
    struct Parameters ("directed_cuts") {
        /// With this many odd and connectivity cuts in hand, {0, ½}-cuts can wait.
        plenty: usize = 20, in 0..=1_000_000;
    }
}

/// Searches the tree of `bounded`, and rounds its points to walks of `circuit`, which also go to the
/// `guide`. Unless the two are the same, the first has fewer histories, and only its root is solved.
pub(super) fn solve(
    [bounded, circuit]: [&Circuit; 2],
    families: &[CutFamily],
    guide: &Guide,
    certificate: &CertificateWriter,
    board: &Scoreboard<Walk>,
    pause: Pause,
) -> Result<(), Stopped> {
    let mut model = Model::new(bounded);
    model.is_relaxation = !std::ptr::eq(bounded, circuit);
    let separator = || CircuitSeparator {
        guide: Some(guide),
        exact: model.is_relaxation.then_some(circuit),
        ..CircuitSeparator::new(bounded, &model, families, board)
    };
    certificate.branch_and_cut(&model, separator, board, pause)
}

/// Searches a part of the run's instance, within the LPs that `settings` allow. Gives the best walk
/// and the bound.
pub(super) fn solve_part(
    part: &Circuit,
    start: Option<Walk>,
    settings: &Settings,
    board: &Scoreboard<Walk>,
    pause: Pause,
) -> (Option<Walk>, Cost) {
    let mut model = Model::new(part);
    model.is_urgent = true;
    on_part(&part.covering, start, settings, board, |inner| {
        let separator = || CircuitSeparator::new(part, &model, CutFamily::ALL, inner);
        branch_and_cut(&model, separator, inner, pause)
    })
}

/// One worker's separation and rounding.
struct CircuitSeparator<'a> {
    circuit: &'a Circuit,
    /// If that is a relaxation, walks are made in this one.
    exact: Option<&'a Circuit>,
    /// It has a value for each column of the model.
    inner: InnerPoint,
    /// These are the model's equations.
    permanent: Vec<Arc<Cut>>,
    /// These families tighten fractional points.
    families: &'a [CutFamily],
    /// Each rounded walk is left here for the heuristic.
    guide: Option<&'a Guide>,
    board: &'a Scoreboard<'a, Walk>,
    random: Random,
}

impl<'a> CircuitSeparator<'a> {
    fn new(
        circuit: &'a Circuit,
        model: &Model,
        families: &'a [CutFamily],
        board: &'a Scoreboard<'a, Walk>,
    ) -> Self {
        CircuitSeparator {
            circuit,
            exact: None,
            inner: InnerPoint(vec![1.0; model.width()]),
            permanent: model.permanent_rows().into_iter().map(Arc::new).collect(),
            families,
            guide: None,
            board,
            random: random(board.settings().seed, SEPARATION_STREAM),
        }
    }

    /// The value of each column at a point.
    fn values(&self, point: &Point<Column>) -> Vec<f64> {
        let mut values = vec![0.0; self.inner.0.len()];
        for &(column, value) in point {
            values[column as usize] = value;
        }
        values
    }
}

/// How often each transition is taken, where the columns have these values.
fn flow(circuit: &Circuit, values: &[f64]) -> Vec<f64> {
    let mut flow = values[..circuit.transitions().len()].to_vec();
    for transition in circuit.covering.forced.ones() {
        flow[transition] += 1.0;
    }
    flow
}

fn is_integer(values: &[f64]) -> bool {
    values.iter().all(|value| (value - value.round()).abs() <= TOLERANCE)
}

impl<'m> Separator<Model<'m>> for CircuitSeparator<'_> {
    fn separate(
        &mut self,
        point: &Point<Column>,
        binding: &[Arc<Cut>],
        effort: Effort,
    ) -> Result<Vec<Cut>, Stopped> {
        let values = self.values(point);
        let CircuitSeparator { circuit, board, families, ref mut inner, ref mut random, .. } =
            *self;
        let uses = |family| families.contains(&family);
        // An integer point has to be cut off, whichever families are switched on.
        let is_integer = is_integer(&values);
        let mut separate = |values: &[f64]| {
            let support =
                connectivity::support(circuit, &flow(circuit, values), uses(CutFamily::Parity));
            let unmet = support.unmet_sets().map(|set| Cut::new(circuit, Witness::Cover(set)));
            let mut cuts = Vec::from_iter(unmet);
            if uses(CutFamily::Cover) || is_integer {
                cuts.extend(connectivity::separate(circuit, &support, effort, random, board)?);
            }
            if uses(CutFamily::Parity) {
                cuts.extend(parity::odd_cuts(circuit, values, || board.poll())?);
            }
            Ok(cuts)
        };
        let mut cuts = separate(&values)?;
        let plain = cuts.len();
        if plain > 0 && effort == Effort::Thorough {
            cuts.extend(inner.separate(&values, separate)?);
        }
        if is_integer && plain == 0 {
            let support = connectivity::support(circuit, &flow(circuit, &values), false);
            cuts.extend(connectivity::stray_parts(circuit, &support));
        } else if uses(CutFamily::ZeroHalf) && plain < Parameters::get().plenty {
            let tight = self.permanent.iter().chain(binding).cloned();
            cuts.extend(parity::zero_half(circuit, &values, tight, || board.poll())?);
        }
        Ok(cuts)
    }

    fn round(&mut self, point: &Point<Column>, _: Effort) -> Result<(), Stopped> {
        let CircuitSeparator { circuit, board, .. } = *self;
        let flow = flow(circuit, &self.values(point));
        let walk = match self.exact {
            Some(exact) => rounding::from_relaxation(circuit, &flow, exact, board)?,
            None => rounding::round(circuit, &flow, board)?,
        };
        let Some(walk) = walk else { return Ok(()) };
        if board.is_improved_by(self.exact.unwrap_or(circuit).cost(&walk)) {
            board.offer(walk.clone());
        }
        if let Some(guide) = self.guide {
            *locked(guide) = Some(walk);
        }
        Ok(())
    }
}
