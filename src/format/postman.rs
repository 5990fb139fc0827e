//! Reads postman instances and their files of covers.

use std::path::Path;

use super::places::Places;
use super::streets::{EdgeList, NetworkSource};
use super::table::{Table, no_header};
use super::text::Line;
use super::{Text, Warnings, streets};
use crate::error::Result;
use crate::graph::Edge;
use crate::problem::postman::{Definition, Instance, Reach};
use crate::problem::streets::Streets;

impl Instance {
    /// Reads an edge list, a layer of lines, OpenStreetMap data or a benchmark network, told by content.
    pub fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance> {
        Instance::load(NetworkSource::File(path.as_ref()), definition)
    }

    /// Poses the problem on a network in memory.
    pub fn from_edges(name: &str, edges: &EdgeList, definition: &Definition) -> Result<Instance> {
        Instance::load(NetworkSource::Memory { name, edges }, definition)
    }

    pub(crate) fn load(source: NetworkSource, definition: &Definition) -> Result<Instance> {
        let name = source.name();
        definition.validate()?;
        let stops: Vec<&str> =
            definition.depot.iter().chain(&definition.end).map(String::as_str).collect();
        streets::read(source, &definition.reading, &stops, |mut streets, listing| {
            listing.refuse_operation(&mut streets)?;
            let mut warnings = Warnings::default();
            let listed = match &definition.reach {
                Reach::Listed(path) => Text::read(path, |text| parse_covers(text, &streets))?,
                _ => Vec::new(),
            };
            let targets = match &definition.reach {
                Reach::Points(path, radius) => {
                    Some((path, Places::read(path, &definition.reading, &mut warnings)?, *radius))
                }
                _ => None,
            };
            streets.warnings.extend(warnings.take());
            let instance = Instance::new(name, streets, definition, listed)?;
            let Some((path, places, radius)) = targets else { return Ok(instance) };
            instance
                .with_points(places.frame, places.listed, radius)
                .map_err(|error| error.in_file(path))
        })
    }
}

/// Rows `edge,covers` or `edge,covered_by`, with edges by position. The second cell is a list.
fn parse_covers(text: &Text, streets: &Streets) -> Result<Vec<Vec<Edge>>> {
    let table = Table::find(text, &[&["edge"], &["covers", "covered_by"]])?;
    let table = table.ok_or_else(|| no_header("edge,covers"))?;
    let own = table.required_column(&["edge"])?;
    let columns = [table.column(&["covers"])?, table.column(&["covered_by"])?];
    let size = streets.network.size();
    let edge = |word: Line| {
        let position = word.count("the edge")?;
        streets.edge(position).ok_or_else(|| {
            let remedy = format!("count edges from 1 to {}", streets.number(size - 1));
            word.error(format!("there is no edge {position}"), remedy)
        })
    };
    let mut lists = vec![Vec::new(); size];
    for row in table.rows() {
        let subject = edge(row.cell(own))?;
        for (column, is_coverer) in columns.into_iter().zip([true, false]) {
            for word in column.into_iter().flat_map(|column| row.cell(column).words()) {
                let other = edge(word)?;
                let (coverer, covered) =
                    if is_coverer { (subject, other) } else { (other, subject) };
                lists[coverer].push(covered);
            }
        }
    }
    Ok(lists)
}
