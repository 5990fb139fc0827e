//! Draws a tour, the kinds of vertex, and what covers what.

use super::svg::{self, BLUE, GREY, INK, ORANGE, Page};
use super::{Record, layout};
use crate::graph::{Vertex, vertex_set};
use crate::problem::tour::{Instance, Role, Tour};

/// With more vertices, ids appear as tooltips only.
const LABELLED: usize = 80;

/// The symbol of a vertex, by its role and by whether the tour visits it.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Forced,
    Chosen,
    Unused,
    Covered,
}

impl Mark {
    const LEGEND: [(Mark, &str); 4] = [
        (Mark::Forced, "must be visited"),
        (Mark::Chosen, "optional, visited"),
        (Mark::Unused, "optional, left out"),
        (Mark::Covered, "must be covered"),
    ];

    /// Draws the symbol around a point of the page.
    fn at(self, [x, y]: [f64; 2], size: f64) -> String {
        let shape = |corners: &[[f64; 2]], colour| {
            let corners = corners.iter().map(|[dx, dy]| [x + size * dx, y + size * dy]);
            svg::polygon(corners, &format!(r#"fill="{colour}""#))
        };
        match self {
            Mark::Forced => shape(&[[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]], INK),
            Mark::Chosen => svg::circle([x, y], 1.2 * size, &format!(r#"fill="{BLUE}""#)),
            Mark::Unused => {
                svg::circle([x, y], 0.8 * size, &format!(r#"fill="white" stroke="{GREY}""#))
            }
            Mark::Covered => shape(&[[0.0, -1.2], [1.1, 0.8], [-1.1, 0.8]], ORANGE),
        }
    }
}

/// Gives the SVG of a tour that has passed the checker.
pub(crate) fn draw(instance: &Instance, tour: &Tour, record: &Record) -> String {
    let order = instance.ids().len();
    let distance = |u, v| instance.distances.between(u, v);
    let positions = layout::of_sites(instance);
    let mut page = Page::new(positions.iter().copied());
    let places: Vec<[f64; 2]> = positions.iter().map(|&position| page.place(position)).collect();
    let stops: Vec<Vertex> = tour.ids().iter().filter_map(|id| instance.vertex(id)).collect();
    let visited = vertex_set(order, stops.iter().copied());
    let mark = |vertex: Vertex| match instance.role(vertex) {
        Role::Visit => Mark::Forced,
        _ if visited[vertex] => Mark::Chosen,
        _ if instance.needs_cover(vertex) => Mark::Covered,
        _ => Mark::Unused,
    };
    let nearest_coverer = |target: Vertex| {
        let coverers = stops.iter().copied().filter(|&stop| instance.covers(stop, target));
        Some((coverers.min_by_key(|&stop| distance(stop, target))?, target))
    };
    let covered = instance.vertices().filter(|&vertex| mark(vertex) == Mark::Covered);
    let spokes: Vec<(Vertex, Vertex)> = covered.filter_map(nearest_coverer).collect();

    if let Some(radius) = instance.radius().filter(|_| instance.distances.is_planar()) {
        page.draw(&format!(r#"<g fill="{BLUE}" opacity="0.07">"#));
        for stop in vertex_set(order, spokes.iter().map(|&(stop, _)| stop)).ones() {
            page.draw(&svg::circle(places[stop], radius.to_f64() * page.scale, ""));
        }
        page.draw("</g>");
    }
    let spoke_style = format!(r#"stroke="{ORANGE}" stroke-opacity="0.6" stroke-dasharray="3 2""#);
    for &(stop, target) in &spokes {
        page.draw(&svg::line(places[stop], places[target], &spoke_style));
    }
    let size = (50.0 / (order as f64).sqrt()).clamp(1.0, 4.5);
    let width = (0.6 * size).max(1.0);
    let tour_style =
        format!(r#"fill="none" stroke="{BLUE}" stroke-width="{width:.1}" stroke-linejoin="round""#);
    page.draw(&svg::polygon(stops.iter().map(|&stop| places[stop]), &tour_style));
    for (vertex, id) in instance.ids().iter().enumerate() {
        page.draw(&svg::with_tooltip(&mark(vertex).at(places[vertex], size), id));
        if order <= LABELLED {
            page.draw(&svg::label(places[vertex], id));
        }
    }

    let dash = |[x, y]: [f64; 2], style: &str| svg::line([x - 8.0, y], [x + 8.0, y], style);
    page.explain("tour", |at| dash(at, &tour_style));
    for (kind, meaning) in Mark::LEGEND {
        if instance.vertices().any(|vertex| mark(vertex) == kind) {
            page.explain(meaning, |at| kind.at(at, 4.5));
        }
    }
    if !spokes.is_empty() {
        page.explain("covers", |at| dash(at, &spoke_style));
    }
    let radius = instance.radius().map(|radius| format!("radius {radius}"));
    let caveat = instance.positions.is_none().then(|| svg::ESTIMATED.to_owned());
    page.finish(record, radius.into_iter().chain(caveat))
}
