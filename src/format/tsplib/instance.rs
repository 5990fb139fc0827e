//! The vertices, distances and roles of a TSPLIB file.

use std::collections::HashMap;

use super::document::{Document, Section};
use super::matrix;
use crate::cost::Unit;
use crate::error::{Error, Result, quoted};
use crate::format::Text;
use crate::format::Warnings;
use crate::graph::Vertex;
use crate::problem::tour::{Definition, Role, Sites};
use crate::problem::{Distances, Metric};

/// Each formula's name, and how many coordinates it takes.
const METRICS: [(&str, Metric, usize); 11] = [
    ("EUC_2D", Metric::Euclidean, 2),
    ("EUC_3D", Metric::Euclidean, 3),
    ("CEIL_2D", Metric::EuclideanRoundedUp, 2),
    ("MAN_2D", Metric::Manhattan, 2),
    ("MAN_3D", Metric::Manhattan, 3),
    ("MAX_2D", Metric::Maximum, 2),
    ("MAX_3D", Metric::Maximum, 3),
    ("ATT", Metric::Att, 2),
    ("GEO", Metric::Geographical, 2),
    ("XRAY1", Metric::Xray1, 3),
    ("XRAY2", Metric::Xray2, 3),
];

/// Keeps every formula's distances within `Cost::MAX_EDGE`.
fn max_coordinate(metric: Metric) -> f64 {
    if matches!(metric, Metric::Xray1 | Metric::Xray2) { 1e8 } else { 1e10 }
}

pub(in crate::format) fn sites(
    text: &Text,
    definition: &Definition,
    warnings: &mut Warnings,
) -> Result<Sites> {
    let document = Document::parse(text)?;
    refuse_unsupported(&document)?;
    let dimension = document.required_field("DIMENSION")?;
    let count = dimension.count("DIMENSION")?;
    Sites::check_count(count).map_err(|error| error.at_line(dimension.number))?;

    let weight_type = document.required_field("EDGE_WEIGHT_TYPE")?;
    let formula = METRICS.iter().find(|metric| metric.0.eq_ignore_ascii_case(weight_type.text));
    let (ids, distances, unit, drawn) = match formula {
        Some(_) if definition.decimals.is_some() => {
            let cause = format!("{} defines its own rounding", weight_type.text);
            return Err(Error::usage(cause, "leave out --decimals").at_line(weight_type.number));
        }
        Some(&(_, metric, axes)) => {
            let section = document.required_section("NODE_COORD_SECTION")?;
            let (ids, points) = coordinates(section, count, axes, max_coordinate(metric))?;
            // Latitude comes first, and belongs on the vertical axis.
            let flat = |p: &[f64; 3]| {
                if metric == Metric::Geographical { [p[1], p[0]] } else { [p[0], p[1]] }
            };
            let drawn = points.iter().map(flat).collect();
            (ids, Distances::Formula { metric, points }, Unit::WHOLE, Some(drawn))
        }
        None if weight_type.text.eq_ignore_ascii_case("EXPLICIT") => {
            let (distances, unit) = matrix::parse(&document, count, definition.decimals, warnings)?;
            ((1..=count).collect(), distances, unit, None)
        }
        None => {
            let names: Vec<&str> = METRICS.iter().map(|metric| metric.0).collect();
            let cause = format!("EDGE_WEIGHT_TYPE {} is not supported", quoted(weight_type.text));
            return Err(weight_type.error(cause, format!("use EXPLICIT, {}", names.join(", "))));
        }
    };

    let vertex_of: HashMap<usize, Vertex> = ids.iter().copied().zip(0..).collect();
    let radius = document.field("COVER_DISTANCE").map(|line| line.length("COVER_DISTANCE"));
    Ok(Sites {
        positions: display_data(&document, &vertex_of, drawn.is_none())?.or(drawn),
        roles: roles(&document, &vertex_of)?,
        radius: radius.transpose()?,
        ids: ids.iter().map(usize::to_string).collect(),
        distances,
        unit,
    })
}

/// Ignoring any of these would solve another problem than the file's.
fn refuse_unsupported(document: &Document) -> Result<()> {
    if let Some((_, line)) = document.kind()?.filter(|(kind, _)| kind == "TOUR") {
        return Err(line.error("this is a tour, not an instance", "give the instance's file first"));
    }
    if let Some(section) = document.section("FIXED_EDGES_SECTION")
        && let [from, to, ..] = section.list()?[..]
    {
        let cause = format!(
            "FIXED_EDGES_SECTION fixes the edge {}-{}, and fixed edges are not supported",
            from.text, to.text
        );
        return Err(from.error(cause, "remove the section to solve the instance without them"));
    }
    if let Some(section) = document.section("EDGE_DATA_SECTION") {
        let cause = "EDGE_DATA_SECTION leaves out edges, and only complete graphs are supported";
        return Err(section
            .heading
            .error(cause, "give a matrix with a high cost for missing edges"));
    }
    Ok(())
}

fn coordinates(
    section: &Section,
    count: usize,
    axes: usize,
    limit: f64,
) -> Result<(Vec<usize>, Vec<[f64; 3]>)> {
    let mut ids = Vec::new();
    let mut points = Vec::new();
    let mut first_line = HashMap::new();
    for line in &section.lines {
        let words: Vec<_> = line.words().collect();
        if words.len() != 1 + axes {
            let cause = format!("the line has {} values", words.len());
            return Err(line
                .error(cause, format!("give an id and {axes} coordinates, with spaces between")));
        }
        let id = words[0].count("the id")?;
        if let Some(earlier) = first_line.insert(id, line.number) {
            let cause = format!("vertex {id} is already on line {earlier}");
            return Err(line.error(cause, "give each vertex an id of its own"));
        }
        let mut point = [0.0; 3];
        for (coordinate, word) in point.iter_mut().zip(&words[1..]) {
            *coordinate = word.decimal("the coordinate")?.to_f64();
            if coordinate.abs() > limit {
                let cause = format!("the coordinate {} is beyond ±{limit:e}", quoted(word.text));
                return Err(Error::too_large(cause, "use a larger unit").at_line(word.number));
            }
        }
        ids.push(id);
        points.push(point);
    }
    if ids.len() != count {
        let cause = format!(
            "{} has {} vertices, and DIMENSION is {count}",
            section.heading.text,
            ids.len()
        );
        let line = section.lines.get(count).copied().unwrap_or(section.last_line());
        return Err(line.error(cause, "correct DIMENSION, or check that the file is whole"));
    }
    Ok((ids, points))
}

/// Positions that are only for drawing. Beside a matrix, node coordinates are such too.
fn display_data(
    document: &Document,
    vertex_of: &HashMap<usize, Vertex>,
    has_matrix: bool,
) -> Result<Option<Vec<[f64; 2]>>> {
    let fallback = document.section("NODE_COORD_SECTION").filter(|_| has_matrix);
    let Some(section) = document.section("DISPLAY_DATA_SECTION").or(fallback) else {
        return Ok(None);
    };
    let axes = section.lines.first().map_or(2, |line| line.words().count().clamp(3, 4) - 1);
    let (ids, points) = coordinates(section, vertex_of.len(), axes, f64::MAX)?;
    let mut positions = vec![[0.0; 2]; ids.len()];
    for ((id, [x, y, _]), line) in ids.into_iter().zip(points).zip(&section.lines) {
        positions[vertex(vertex_of, id, line.number)?] = [x, y];
    }
    Ok(Some(positions))
}

fn roles(document: &Document, vertex_of: &HashMap<usize, Vertex>) -> Result<Option<Vec<Role>>> {
    let visit = document.section("MUST_VISIT_SECTION");
    let cover = document.section("MUST_COVER_SECTION");
    if visit.is_none() && cover.is_none() {
        return Ok(None);
    }
    // A section may be left out, but not cut off.
    if !document.has_eof {
        document.required_section("MUST_VISIT_SECTION")?;
        document.required_section("MUST_COVER_SECTION")?;
    }
    let mut roles = vec![Role::Optional; vertex_of.len()];
    for (section, role) in [(visit, Role::Visit), (cover, Role::Cover)] {
        for word in section.map_or(Ok(Vec::new()), Section::list)? {
            let id = word.count("the id")?;
            let earlier = std::mem::replace(&mut roles[vertex(vertex_of, id, word.number)?], role);
            if earlier != Role::Optional && earlier != role {
                let cause =
                    format!("vertex {id} is in both MUST_VISIT_SECTION and MUST_COVER_SECTION");
                return Err(word.error(cause, "keep it in one"));
            }
        }
    }
    Ok(Some(roles))
}

fn vertex(vertex_of: &HashMap<usize, Vertex>, id: usize, line: usize) -> Result<Vertex> {
    let unknown =
        || Error::input(format!("there is no vertex {id}"), "correct the id").at_line(line);
    vertex_of.get(&id).copied().ok_or_else(unknown)
}
