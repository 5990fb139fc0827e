//! The forms that `solve -o` writes.

use std::cell::LazyCell;

use super::problem::Problem;
use crate::error::{Error, Result};
use crate::problem::map::Frame;
use crate::report::{Drawing, Record, html, route_picture, tracks};

/// Finds out before solving whether the instance has the coordinates that a form needs.
pub(super) fn check_form(form: &str, frame: Option<Frame>) -> Result<()> {
    let needed = match (form, frame) {
        ("gpx", None | Some(Frame::Plane)) => "latitudes and longitudes",
        ("geojson", None) => "coordinates",
        _ => return Ok(()),
    };
    let remedy = "give --nodes FILE with the columns id, lat and lon, or write .html or .svg";
    Err(Error::usage(format!("this form needs {needed}, and the network has none"), remedy))
}

/// Gives the text of each form. The drawing is made once, if any needs it.
pub(super) fn renderer<'a, P: Problem>(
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
