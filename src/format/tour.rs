//! Reads instances of the tour problems, in whichever format they are.

use std::path::Path;

use super::places::Located;
use super::{Number, Point, Text, Warnings, instance_name, matrix, memory, points, tsplib};
use crate::error::{Error, Result};
use crate::problem::tour::{Definition, Instance, Sites};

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

    /// An instance on a full symmetric matrix, with a row and a column for each of the `ids`. The
    /// diagonal is not read. A covering tour takes its roles from [`Definition::can_visit`].
    ///
    /// ```
    /// use tourbound::tour::{Definition, Instance, Plan};
    ///
    /// let distances = [[0, 2, 9, 4], [2, 0, 3, 9], [9, 3, 0, 1], [4, 9, 1, 0]];
    /// let instance = Instance::from_matrix("four", 0..4, &distances, &Definition::tsp())?;
    /// let outcome = instance.solve(&Plan::default(), &tourbound::Settings::default())?;
    /// assert_eq!(outcome.solution.unwrap().ids(), ["0", "1", "2", "3"]);
    /// # Ok::<(), tourbound::Error>(())
    /// ```
    pub fn from_matrix<N: Number>(
        name: &str,
        ids: impl IntoIterator<Item = impl ToString>,
        distances: &[impl AsRef<[N]>],
        definition: &Definition,
    ) -> Result<Instance> {
        definition.validate()?;
        let ids: Vec<String> = ids.into_iter().map(|id| id.to_string()).collect();
        points::check_ids(ids.iter().map(|id| (id.as_str(), None)))?;
        let count = ids.len();
        memory::check_shape(distances, [count, count], "distance")?;
        let entries = || {
            let cells = (0..count).flat_map(|row| (0..count).map(move |column| (row, column)));
            cells.zip(distances.iter().flat_map(|row| row.as_ref()).copied())
        };
        let mut warnings = Warnings::default();
        let (distances, unit) =
            matrix::symmetric(count, entries, definition.decimals, &mut warnings)?;
        let sites = Sites { ids, distances, unit, positions: None, roles: None, radius: None };
        let mut instance = definition.pose(name.to_owned(), sites)?;
        instance.warnings = warnings.take();
        Ok(instance)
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
                Error::input(cause, remedy).at_line(text.lines().next().map_or(1, |l| l.number))
            );
        };
        let mut instance = definition.pose(name.to_owned(), sites)?;
        instance.warnings = warnings.take();
        Ok(instance)
    }
}
