//! Draws routes on their network. Each keeps to the right of its street, so that going and coming
//! back both show.

use super::Record;
use super::drawing::{Drawing, Leg, Role, Track};
use super::svg::{self, GREY, INK, ORANGE, PALETTE, Page};
use crate::problem::map::{Position, Projection};

/// The legend has room for so many routes.
const NAMED: usize = 4;

/// A drawing in the coordinates of a page.
pub(super) struct Plot {
    pub page: Page,
    view: Projection,
    /// A route's line is so wide. It shrinks with the streets.
    pub pen: f64,
}

impl Plot {
    pub fn new(drawing: &Drawing) -> Plot {
        let view = drawing.projection();
        let page = Page::new(drawing.positions().map(|position| view.flatten(position)));
        let mut plot = Plot { page, view, pen: 0.0 };
        let legs = drawing
            .tracks
            .iter()
            .flat_map(|track| &track.legs)
            .filter(|leg| !leg.shape.is_empty() && leg.action.is_none());
        let span = |leg: &Leg| {
            let [x, y] = plot.place(leg.shape[0]);
            let [to_x, to_y] = plot.place(leg.shape[leg.shape.len() - 1]);
            (to_x - x).hypot(to_y - y)
        };
        let spans: Vec<f64> = legs.map(span).collect();
        plot.pen = (0.1 * spans.iter().sum::<f64>() / spans.len().max(1) as f64).clamp(0.2, 3.5);
        plot
    }

    pub fn place(&self, position: Position) -> Position {
        self.page.place(self.view.flatten(position))
    }

    /// Traces the streets that are required, or the others, as one SVG path.
    pub fn streets(&self, drawing: &Drawing, is_required: bool) -> String {
        let streets = drawing.streets.iter().filter(|street| street.1 == is_required);
        streets.map(|(shape, _)| svg::trace(shape.iter().map(|&point| self.place(point)))).collect()
    }

    /// A leg along a street moves aside and, if it serves and has room, gets an arrow.
    pub fn leg(&self, leg: &Leg) -> String {
        let points: Vec<Position> = leg.shape.iter().map(|&point| self.place(point)).collect();
        let pens_aside = match (leg.edge, leg.is_service) {
            (None, _) => 0.0,
            (Some(_), true) => 0.6,
            (Some(_), false) => 1.7,
        };
        let aside = pens_aside * self.pen;
        let shifted = (0..points.len()).map(|at| {
            let [dx, dy] =
                heading(points[at.saturating_sub(1)], points[(at + 1).min(points.len() - 1)]).0;
            [points[at][0] - aside * dy, points[at][1] + aside * dx]
        });
        let points: Vec<Position> = shifted.collect();
        let arrow = points
            .get(points.len().saturating_sub(1) / 2..)
            .filter(|_| leg.is_service && leg.edge.is_some());
        let arrow = arrow.and_then(|rest| self.arrow(*rest.first()?, *rest.get(1)?));
        arrow.unwrap_or_default() + &svg::trace(points.into_iter())
    }

    fn arrow(&self, from: Position, to: Position) -> Option<String> {
        let ([dx, dy], length) = heading(from, to);
        let [x, y] = [0, 1].map(|axis| (from[axis] + to[axis]) / 2.0);
        let barb = |side: f64| {
            [x - self.pen * (1.6 * dx + side * dy), y - self.pen * (1.6 * dy - side * dx)]
        };
        (length > 8.0 * self.pen).then(|| svg::trace([barb(1.2), [x, y], barb(-1.2)].into_iter()))
    }

    fn legs(&self, track: &Track, is_service: bool) -> String {
        track
            .legs
            .iter()
            .filter(|leg| leg.is_service == is_service)
            .map(|leg| self.leg(leg))
            .collect()
    }
}

/// Gives the direction from one point to another as a unit vector, and their distance.
fn heading(from: Position, to: Position) -> (Position, f64) {
    let length = (to[0] - from[0]).hypot(to[1] - from[1]).max(1e-9);
    ([0, 1].map(|axis| (to[axis] - from[axis]) / length), length)
}

/// Gives the SVG of a drawing, with the record's figures in its heading.
pub(crate) fn draw(drawing: &Drawing, record: &Record) -> String {
    let mut plot = Plot::new(drawing);
    let solid = |colour: &str, pen: f64| {
        format!(r#"stroke="{colour}" stroke-width="{pen:.2}" stroke-linecap="round""#)
    };
    let dashed = |colour: &str, pen: f64| {
        format!(
            r#"stroke="{colour}" stroke-width="{:.2}" stroke-dasharray="{:.2} {pen:.2}""#,
            0.5 * pen,
            1.5 * pen
        )
    };
    let pen = plot.pen;
    let mut elements: Vec<String> = [(false, "#d9d9d9"), (true, "#b5b5b5")]
        .map(|(is_required, colour)| {
            svg::path(&plot.streets(drawing, is_required), &solid(colour, 0.7 * pen))
        })
        .into();
    let coloured = drawing.tracks.iter().zip(PALETTE.iter().cycle());
    for (track, colour) in coloured.clone() {
        let lines = svg::path(&plot.legs(track, false), &dashed(colour, pen))
            + &svg::path(&plot.legs(track, true), &solid(colour, pen));
        elements.push(svg::with_tooltip(&lines, &format!("{}: {}", track.name, track.cost())));
    }
    let symbol = |role: Role, at: Position, size: f64| match role {
        Role::Base => {
            svg::circle(at, 7.0, &format!(r#"fill="white" stroke="{INK}" stroke-width="3.5""#))
        }
        Role::Target => svg::circle(at, size, &format!(r#"fill="{ORANGE}""#)),
        Role::Site => format!(
            r##"<rect x="{:.1}" y="{:.1}" width="18" height="18" fill="#8c510a"/>"##,
            at[0] - 9.0,
            at[1] - 9.0
        ),
        Role::Stop => svg::circle(at, size, &format!(r#"fill="{INK}""#)),
    };
    for mark in &drawing.marks {
        elements.push(svg::with_tooltip(
            &symbol(mark.role, plot.place(mark.position), pen.max(1.0)),
            &mark.label,
        ));
    }
    let page = &mut plot.page;
    for element in &elements {
        page.draw(element);
    }

    let dash = |[x, y]: Position, style: &str| svg::line([x - 8.0, y], [x + 8.0, y], style);
    match drawing.tracks.len() {
        ..=NAMED => {
            for (track, colour) in coloured {
                page.explain(&track.name, |at| dash(at, &solid(colour, 3.5)));
            }
        }
        count => page
            .explain(&format!("{count} routes, by colour"), |at| dash(at, &solid(PALETTE[0], 3.5))),
    }
    if drawing.tracks.iter().flat_map(|track| &track.legs).any(|leg| !leg.is_service) {
        page.explain("deadheading", |at| dash(at, &dashed(GREY, 3.5)));
    }
    for (role, meaning) in
        [(Role::Base, "base"), (Role::Site, "unloading site"), (Role::Target, "to be served")]
    {
        if drawing.marks.iter().any(|mark| mark.role == role) {
            page.explain(meaning, |at| symbol(role, at, 3.5));
        }
    }
    plot.page.finish(record, drawing.frame.is_none().then(|| svg::ESTIMATED.to_owned()))
}
