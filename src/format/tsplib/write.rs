//! Writes tours and generated instances.

use std::fmt::Display;

use super::tour::numbers_are_ids;
use crate::cost::Decimal;
use crate::problem::tour::{Instance, Role, Tour};

pub(crate) fn tour_text(instance: &Instance, tour: &Tour, length: Decimal) -> String {
    let are_ids = numbers_are_ids(instance);
    let number = |id: &String| match instance.vertex(id) {
        Some(position) if !are_ids => (position + 1).to_string(),
        _ => id.clone(),
    };
    format!(
        "NAME : {}.tour\nCOMMENT : Length = {length}\nTYPE : TOUR\nDIMENSION : {}\n{}EOF\n",
        one_line(instance.name()),
        tour.ids().len(),
        list("TOUR_SECTION", tour.ids().iter().map(number)),
    )
}

/// A `CEIL_2D` file: of type `CTP` if there are roles and a radius, and otherwise `TSP`.
pub(crate) fn instance_text(
    name: &str,
    points: &[[u32; 2]],
    covering: Option<(&[Role], Decimal)>,
) -> String {
    let name = one_line(name);
    let kind = if covering.is_some() { "CTP" } else { "TSP" };
    let mut text = format!("NAME : {name}\nTYPE : {kind}\nDIMENSION : {}\n", points.len());
    text += "EDGE_WEIGHT_TYPE : CEIL_2D\n";
    text.extend(covering.map(|(_, radius)| format!("COVER_DISTANCE : {radius}\n")));
    text += "NODE_COORD_SECTION\n";
    text.extend(points.iter().zip(1..).map(|([x, y], id)| format!("{id} {x} {y}\n")));
    if let Some((roles, _)) = covering {
        let ids = |role| (1..=roles.len()).filter(move |id| roles[id - 1] == role);
        text += &list("MUST_VISIT_SECTION", ids(Role::Visit));
        text += &list("MUST_COVER_SECTION", ids(Role::Cover));
    }
    text + "EOF\n"
}

fn list(heading: &str, items: impl Iterator<Item = impl Display>) -> String {
    let lines: String = items.map(|item| format!("{item}\n")).collect();
    format!("{heading}\n{lines}-1\n")
}

fn one_line(name: &str) -> String {
    name.replace(char::is_control, " ")
}
