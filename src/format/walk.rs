//! Reads a postman's walk.

use std::path::Path;

use super::solution::{self, Submitted};
use super::{Text, routes};
use crate::error::Result;
use crate::problem::Routes;
use crate::problem::postman::Instance;

impl Instance {
    /// Reads a walk from a result file or a bare JSON solution.
    pub fn read_routes(&self, path: impl AsRef<Path>) -> Result<Routes> {
        Ok(self.read_submitted(path.as_ref())?.solution)
    }

    pub(crate) fn read_submitted(&self, path: &Path) -> Result<Submitted<Routes>> {
        Text::read(path, |text| solution::parse_json(text, routes::from_json))
    }
}
