//! What all problems on a network share: their options for reading, and their writers.

use serde_json::json;

use crate::catalog::options::NetworkOptions;
use crate::catalog::problem::Present;
use crate::catalog::request::Request;
use crate::cost::Unit;
use crate::error::Result;
use crate::format::counted;
use crate::format::solution::sol_text;
use crate::format::streets::NetworkSource;
use crate::problem::map::Frame;
use crate::problem::streets::Streets;
use crate::problem::{Action, Routes};
use crate::report::{Drawing, Notes, Outline, Record};

/// Refuses all options but a problem's `own` and those for reading a network. Gives the source.
pub(super) fn source<'a>(request: Request<'a>, own: &[&str]) -> Result<NetworkSource<'a>> {
    request.allow_only(&[own, &NetworkOptions::COMMON].concat())?;
    request.network()
}

/// An instance whose solutions are routes along streets. That is all that [`Present`] needs.
pub(super) trait OnNetwork {
    /// Whether a solution is one walk, and not a fleet's routes.
    const IS_ONE_WALK: bool = false;

    fn streets(&self) -> &Streets;

    /// Draws the routes, with the depot and whatever else the problem has to show.
    fn draw_routes(&self, routes: &Routes) -> Drawing;

    /// The unit of the objective, which is that of the streets unless it counts vehicles.
    fn unit_of_routes(&self) -> Unit {
        self.streets().unit
    }
}

impl<N: OnNetwork> Present for N {
    type Solution = Routes;

    const SOLUTION_FORMS: &[&str] = if N::IS_ONE_WALK {
        &["json", "html", "svg", "gpx", "geojson", "csv"]
    } else {
        &["json", "html", "svg", "gpx", "geojson", "csv", "sol"]
    };

    fn warnings(&self) -> &[String] {
        &self.streets().warnings
    }

    fn objective_unit(&self) -> Unit {
        self.unit_of_routes()
    }

    fn frame(&self) -> Option<Frame> {
        self.streets().map.frame
    }

    /// Says what `--largest-component` left out, and how often the routes go against a one-way street.
    fn notes(&self, routes: Option<&Routes>) -> Notes {
        let streets = self.streets();
        let mut notes = Notes::new();
        if let Some(routes) = routes
            && streets.map.one_ways().next().is_some()
        {
            let count: usize = routes.routes.iter().map(|route| streets.wrong_ways(route)).sum();
            notes.insert("one_way_violations", json!(count));
        }
        if streets.map.stranded.is_some() {
            notes.insert("left_out", json!(streets.map.left_out));
        }
        notes
    }

    fn outline(&self, routes: &Routes) -> Outline {
        if N::IS_ONE_WALK {
            let steps = &routes.routes[0].steps;
            let start = steps.first().map(|step| &step.from);
            let ids = start.into_iter().chain(steps.iter().map(|step| &step.to));
            return Outline::of_ids("walk", ids, &format!("{} steps", steps.len()));
        }
        let steps: usize = routes.routes.iter().map(|route| route.steps.len()).sum();
        let mut counts = vec![format!("{steps} steps")];
        for (action, noun) in [(Action::Serve, "stop"), (Action::Unload, "unloading")] {
            let stops = routes.routes.iter().flat_map(|route| &route.stops);
            let count = stops.filter(|stop| stop.action == action).count();
            counts.extend((count > 0).then(|| counted(count, noun)));
        }
        let line = match routes.used() {
            0 => "none: there is nothing to serve".to_owned(),
            used => format!("{used}, with {} in all (-o FILE saves them)", counts.join(", ")),
        };
        Outline { name: "routes", line }
    }

    fn draw(&self, routes: &Routes) -> Drawing {
        self.draw_routes(routes)
    }

    fn render(&self, form: &str, routes: &Routes, record: &Record) -> Option<String> {
        (form == "sol").then(|| sol_text(self.streets(), routes, record.objective))
    }
}
