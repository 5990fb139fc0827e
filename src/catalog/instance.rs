//! An instance that is read and not solved: for `reduce`, `export` and the plan of a campaign.

use std::path::Path;

use super::problem::Problem;
use super::registry::{ProblemName, dispatch};
use super::request::{FrontEnd, Request};
use crate::cost::Unit;
use crate::error::{Error, Result};
use crate::mip::CompactModel;
use crate::report::{Reduction, ReductionReport};

/// An instance of any problem.
pub struct Opened {
    problem: ProblemName,
    instance: Box<dyn AnyInstance>,
}

/// The part of [`Problem`] that names none of a problem's own types.
trait AnyInstance {
    fn name(&self) -> &str;
    fn infeasibility(&self) -> Option<String>;
    fn reduction(&self) -> Result<Reduction>;
    fn model(&self, reduce: bool) -> Result<Model>;
}

impl<P: Problem> AnyInstance for P {
    fn name(&self) -> &str {
        Problem::name(self)
    }

    fn infeasibility(&self) -> Option<String> {
        Problem::infeasibility(self)
    }

    fn reduction(&self) -> Result<Reduction> {
        Problem::reduction(self)
    }

    fn model(&self, reduce: bool) -> Result<Model> {
        Ok(Model { model: Problem::model(self, reduce)?, unit: self.objective_unit() })
    }
}

/// Lists the `--name` of each instance in a file. The list is empty if the layout holds only one.
pub fn instance_names(problem: ProblemName, path: &Path) -> Result<Vec<String>> {
    fn names<P: Problem>(path: &Path) -> Result<Vec<String>> {
        P::names(path)
    }
    dispatch!(problem, names(path))
}

/// Reads an instance.
pub fn open(request: Request, front_end: &dyn FrontEnd) -> Result<Opened> {
    fn boxed<P: Problem>(
        request: Request,
        front_end: &dyn FrontEnd,
    ) -> Result<Box<dyn AnyInstance>> {
        Ok(Box::new(P::open(request, front_end)?))
    }
    let instance = dispatch!(request.problem, boxed(request, front_end))?;
    Ok(Opened { problem: request.problem, instance })
}

impl Opened {
    pub fn name(&self) -> &str {
        self.instance.name()
    }

    /// Says why there plainly is no solution, if that is so.
    pub fn infeasibility(&self) -> Option<String> {
        self.instance.infeasibility()
    }

    /// Reports what each reduction rule removes, or that the instance is infeasible.
    pub fn reduce(&self) -> Result<ReductionReport> {
        let reduction = match self.infeasibility() {
            Some(reason) => Err(reason),
            None => Ok(self.instance.reduction()?),
        };
        Ok(ReductionReport {
            problem: self.problem.name(),
            instance: self.name().to_owned(),
            reduction,
        })
    }

    /// States the problem as an integer program. The instance must have no [`Self::infeasibility`].
    pub fn model(&self, reduce: bool) -> Result<Model> {
        debug_assert_eq!(self.infeasibility(), None);
        self.instance.model(reduce)
    }
}

/// An integer program, for another solver.
pub struct Model {
    model: CompactModel,
    /// The unit of its objective.
    unit: Unit,
}

impl Model {
    /// The extensions of the forms in which it can be written.
    pub const FORMS: &[&str] = &["lp", "mps"];

    /// The text of one of [`Self::FORMS`]. HiGHS writes it by way of a temporary file.
    pub fn text(self, form: &str) -> Result<String> {
        self.model.export(self.unit, form).map_err(|error| {
            Error::io(
                format!("cannot write the model: {error}"),
                "make room in the temporary folder",
            )
        })
    }
}
