//! Reads instances of the tour problems, in whichever format they are.

use std::path::Path;

use super::{Point, Text, points, tsplib};
use crate::error::{Error, Result};
use crate::problem::tour::{Definition, Instance};

impl Instance {
    /// Reads a TSPLIB file or a CSV list of points, told apart by content.
    pub fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance> {
        let path = path.as_ref();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        definition.validate()?;
        Text::read(path, |text| Instance::parse(&name, text, definition))
    }

    /// An instance on points in the plane. Distances are Euclidean, rounded up to
    /// [`Definition::decimals`].
    pub fn from_points(name: &str, points: &[Point], definition: &Definition) -> Result<Instance> {
        definition.validate()?;
        definition.pose(name.to_owned(), points::sites(points, definition)?)
    }

    pub(crate) fn parse(name: &str, text: &Text, definition: &Definition) -> Result<Instance> {
        let sites = if tsplib::is_tsplib(text) {
            tsplib::sites(text, definition)?
        } else if let Some(points) = points::parse(text, definition)? {
            points::sites(&points, definition)?
        } else {
            let cause = "this is neither a TSPLIB file nor a table with columns x and y";
            let remedy =
                "start it with TSPLIB keywords such as `DIMENSION : 5`, or with `id,x,y,role`";
            return Err(
                Error::usage(cause, remedy).at_line(text.lines().next().map_or(1, |l| l.number))
            );
        };
        definition.pose(name.to_owned(), sites)
    }
}
