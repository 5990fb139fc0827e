//! Edge lists: a table `from,to,cost`, and perhaps `demand`, `required`, `name`, `oneway` and a shape.

use super::attributes::{self, Choices, Columns, Meaning};
use super::geo::layer::wkt;
use super::twins::{self, Course};
use super::vertices::Vertices;
use super::{Link, Listing, python};
use crate::error::Result;
use crate::format::table::{Column, Likeness, Row, Table, csv_text};
use crate::format::{Text, Warnings};
use crate::problem::Reading;
use crate::problem::fleet::Demands;
use crate::problem::map::{Position, Street};
use crate::problem::numbering::{Fate, Numbering};
use crate::problem::streets::Streets;

/// The table under a header with the columns of these meanings, if the text has one.
pub(super) fn find(text: &Text, choices: &Choices, meanings: &[Meaning]) -> Result<Option<Table>> {
    with_names(choices, meanings, |names| Table::find(text, names))
}

pub(super) fn is_in(text: &Text, choices: &Choices, meanings: &[Meaning]) -> bool {
    with_names(choices, meanings, |names| Table::is_in(text, names))
}

fn with_names<T>(choices: &Choices, meanings: &[Meaning], take: impl FnOnce(&[&[&str]]) -> T) -> T {
    let owned = Vec::from_iter(meanings.iter().map(|&meaning| choices.names(meaning)));
    let names =
        Vec::from_iter(owned.iter().map(|names| Vec::from_iter(names.iter().map(String::as_str))));
    take(&Vec::from_iter(names.iter().map(Vec::as_slice)))
}

pub(super) fn parse(
    mut table: Table,
    reading: &Reading,
    warnings: &mut Warnings,
) -> Result<Listing> {
    let columns = Columns::of_edge_list(&table, &Choices::new(reading)?)?;
    let end_columns = columns.of(&[Meaning::From, Meaning::To]);
    table.drop_summaries(&end_columns, &columns.of(&[Meaning::Cost, Meaning::Demand]), warnings);
    for end in [Meaning::From, Meaning::To] {
        columns.warn_of_guess(&table, end, warnings);
    }
    let ends = table.rows().map(|row| Ok([id(row, end_columns[0])?, id(row, end_columns[1])?]));
    let ends: Vec<[&str; 2]> = ends.collect::<Result<_>>()?;
    let mut streets = attributes::read(&table, &columns, reading, warnings)?;
    let courses = courses(&table, &ends);
    let fates = twins::fold(&courses, &mut streets, (&table, &columns), reading, warnings);
    let mut shapes = match reading.nodes {
        Some(_) => Vec::new(),
        None => wkt::shapes_of_edges(&table, reading, warnings)?,
    };
    orient(&mut shapes, &courses);

    let mut links = Vec::new();
    for (row, street) in
        streets.into_iter().enumerate().filter(|(row, _)| fates[*row] == Fate::Kept)
    {
        let shape = shapes.get(row);
        let bends = shape.map_or(Vec::new(), |shape| shape[1..shape.len() - 1].to_vec());
        links.push(Link {
            line: street.line,
            ends: ends[row].map(str::to_owned),
            positions: shape.map(|shape| [shape[0], shape[shape.len() - 1]]),
            cost: street.cost.expect("an edge list has a column of costs"),
            service_cost: None,
            reverse_cost: street.reverse_cost,
            demand: street.demand,
            is_required: street.is_required,
            street: Street { name: street.name, bends, traffic: street.traffic },
        });
    }
    Ok(Listing { links, numbering: Numbering::new(&fates), ..Listing::default() })
}

fn id(row: Row<'_>, column: Column) -> Result<&str> {
    let blank = || row.cell(column).error("an end of the edge is blank", "fill it in");
    Ok(row.filled(column).ok_or_else(blank)?.text)
}

/// OSMnx's `osmid`, which may be a list, tells parallel streets apart.
fn courses(table: &Table, ends: &[[&str; 2]]) -> Vec<Course> {
    let mut vertices = Vertices::with_capacity(ends.len());
    let ways = table.columns("osmid", Likeness::Same).next();
    let course = |(row, ends): (Row, &[_; 2])| {
        let ways = ways.and_then(|column| row.filled(column));
        let signature = ways.map_or(0, |cell| match python::list(cell.text) {
            Some(members) => twins::signature(members),
            None => twins::signature([cell.text].into_iter()),
        });
        Course { ends: ends.map(|id| vertices.add(id)), signature }
    };
    table.rows().zip(ends).map(course).collect()
}

/// Turns round the shapes that are drawn from `to` to `from`. A vertex lies where its shapes meet.
fn orient(shapes: &mut [Vec<Position>], courses: &[Course]) {
    let tips = |shape: &[Position]| [shape[0], shape[shape.len() - 1]];
    // For each vertex, the tips that all its shapes have.
    let mut places: Vec<Vec<Position>> = Vec::new();
    for (shape, course) in shapes.iter().zip(courses) {
        for vertex in course.ends {
            match places.get_mut(vertex) {
                Some(places) => places.retain(|place| tips(shape).contains(place)),
                None => places.push(tips(shape).to_vec()),
            }
        }
    }
    for (shape, Course { ends: [from, to], .. }) in shapes.iter_mut().zip(courses) {
        let fits = |first, last| places[*from].contains(first) && places[*to].contains(last);
        let [first, last] = &tips(shape);
        if !fits(first, last) && fits(last, first) {
            shape.reverse();
        }
    }
}

/// A network whose directions differ also gets a `reverse_cost`, and −1 for a closed direction.
pub(crate) fn edge_list_text(streets: &Streets, demands: Option<&Demands>) -> String {
    let directions = if streets.rules.costs.is_empty() { 1 } else { 2 };
    let row = |edge| {
        let arc = streets.network.arc(edge);
        let cost = |&arc| streets.cost(arc).map_or((-1).into(), |cost| streets.unit.express(cost));
        let mut cells = vec![streets.ids[arc.from].clone(), streets.ids[arc.to].clone()];
        cells.extend([arc, arc.reversed()][..directions].iter().map(|arc| cost(arc).to_string()));
        cells.push(demands.map_or(u8::from(streets.required[edge]).to_string(), |demands| {
            demands.express(demands.amounts[edge]).to_string()
        }));
        cells
    };
    let last = if demands.is_some() { "demand" } else { "required" };
    let header = [&["from", "to", "cost", "reverse_cost"][..2 + directions], &[last]].concat();
    let header = header.into_iter().map(str::to_owned).collect();
    csv_text(std::iter::once(header).chain(streets.network.edges().map(row)))
}
