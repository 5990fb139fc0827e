//! Reads instances of the tour problems, in whichever format they are.

use std::path::Path;

use super::places::Located;
use super::{Point, Text, Warnings, instance_name, points, tsplib};
use crate::error::{Error, Result};
use crate::problem::tour::{Definition, Instance};

impl Instance {
    /// Reads a TSPLIB file or a table of points, told apart by content.
    pub fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance> {
        let path = path.as_ref();
        definition.validate()?;
        let warnings = &mut Warnings::default();
        Text::read_with(path, &definition.reading, &Located::is_in, warnings, |text, warnings| {
            Instance::parse(&instance_name(path), text, definition, warnings)
        })
    }

    /// An instance on points in the plane. Distances are Euclidean, rounded up to
    /// [`Definition::decimals`].
    pub fn from_points(name: &str, points: &[Point], definition: &Definition) -> Result<Instance> {
        definition.validate()?;
        definition.pose(name.to_owned(), points::in_plane(points, definition)?)
    }

    pub(crate) fn parse(
        name: &str,
        text: &Text,
        definition: &Definition,
        warnings: &mut Warnings,
    ) -> Result<Instance> {
        let sites = if tsplib::is_tsplib(text) {
            if definition.reading.crs.is_some() {
                return Err(Error::usage("--crs does not apply to a TSPLIB file", "leave it out"));
            }
            tsplib::sites(text, definition, warnings)?
        } else if let Some(sites) = points::parse(text, definition, warnings)? {
            sites
        } else {
            let cause =
                "this is neither a TSPLIB file nor a table with columns x and y, or lat and lon";
            let remedy =
                "start it with TSPLIB keywords such as `DIMENSION : 5`, or with `id,x,y,role`";
            return Err(
                Error::usage(cause, remedy).at_line(text.lines().next().map_or(1, |l| l.number))
            );
        };
        let mut instance = definition.pose(name.to_owned(), sites)?;
        instance.warnings = warnings.take();
        Ok(instance)
    }
}
