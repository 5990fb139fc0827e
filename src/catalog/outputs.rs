//! The files that `solve -o` writes, during the run and at its end.

use std::cell::LazyCell;
use std::path::PathBuf;

use super::problem::Present;
use crate::error::{Error, Result};
use crate::format::destinations::Destinations;
use crate::format::output;
use crate::problem::map::Frame;
use crate::report::{Drawing, Record, html, route_picture, tracks};

/// The paths to write, each with its form. All have been tested.
#[derive(Clone)]
pub(super) struct Outputs(Vec<(PathBuf, &'static str)>);

impl Outputs {
    /// Tests the paths, and adds them to the `files`.
    pub fn new(
        paths: &[PathBuf],
        forms: &[&'static str],
        files: &mut Destinations,
    ) -> Result<Outputs> {
        let tested = paths.iter().map(|path| Ok((path.clone(), files.pick(path, forms)?)));
        tested.collect::<Result<_>>().map(Outputs)
    }

    /// Finds out before solving whether the instance has the coordinates that the forms need.
    pub fn check_frame(&self, frame: Option<Frame>) -> Result<()> {
        for (path, form) in &self.0 {
            let needed = match (*form, frame) {
                ("gpx", None | Some(Frame::Plane)) => "latitudes and longitudes",
                ("geojson", None) => "coordinates",
                _ => continue,
            };
            let cause = format!("this form needs {needed}, and the network has none");
            let remedy =
                "give --nodes FILE with the columns id, lat and lon, or write .html or .svg";
            return Err(Error::usage(cause, remedy).in_file(path));
        }
        Ok(())
    }

    /// The paths that [`Self::save`] leaves alone if there is no solution.
    pub fn of_solution(&self) -> Vec<PathBuf> {
        self.0.iter().filter(|(_, form)| *form != "json").map(|(path, _)| path.clone()).collect()
    }

    /// Writes as many as it can, and gives the reasons for the others.
    pub fn save<P: Present>(
        &self,
        instance: &P,
        solution: Option<&P::Solution>,
        record: &Record,
    ) -> Vec<Error> {
        let render = solution.map(|solution| renderer(instance, solution, record));
        let save = |(path, form): &(PathBuf, &str)| {
            let text = if *form == "json" { record.json() } else { render.as_ref()?(form) };
            output::replace(path, text.as_bytes()).err()
        };
        self.0.iter().filter_map(save).collect()
    }
}

/// Gives the text of each form. The drawing is made once, if any needs it.
fn renderer<'a, P: Present>(
    instance: &'a P,
    solution: &'a P::Solution,
    record: &'a Record,
) -> impl Fn(&str) -> String {
    let drawing: LazyCell<Drawing, _> = LazyCell::new(|| instance.draw(solution));
    move |form| {
        instance.render(form, solution, record).unwrap_or_else(|| match form {
            "html" => html::page(&drawing, record),
            "svg" => route_picture::draw(&drawing, record),
            "gpx" => tracks::gpx(&drawing, &record.run.title()),
            "geojson" => tracks::geojson(&drawing),
            "csv" => tracks::cue_sheet(&drawing),
            _ => record.json(),
        })
    }
}
