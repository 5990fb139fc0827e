//! The sites of a VRPLIB file with time windows.

use super::document::{Dialect, Document};
use crate::cost::Decimal;
use crate::error::{Result, quoted};
use crate::format::Text;
use crate::format::text::Line;

const VRPTW: Dialect = Dialect {
    name: "a VRPLIB file with time windows",
    kinds: &["VRPTW", "CVRPTW"],
    wanted: "an instance with time windows, of TYPE VRPTW or CVRPTW",
    fields: &[
        "NAME",
        "TYPE",
        "COMMENT",
        "DIMENSION",
        "VEHICLES",
        "CAPACITY",
        "SERVICE_TIME",
        "EDGE_WEIGHT_TYPE",
        "EDGE_WEIGHT_FORMAT",
        "NODE_COORD_TYPE",
        "DISPLAY_DATA_TYPE",
    ],
    sections: &[
        "NODE_COORD_SECTION",
        "EDGE_WEIGHT_SECTION",
        "DEMAND_SECTION",
        "TIME_WINDOW_SECTION",
        "SERVICE_TIME_SECTION",
        "DEPOT_SECTION",
    ],
};

/// A site's number, x, y, demand, ready time, due date and service time, each with its line.
pub(in crate::format) type SiteWords<'a> = [Line<'a>; 7];

/// The vehicles' capacity, and the sites in the order of their numbers, of which the depot is first.
pub(in crate::format) fn vrptw_sites(text: &Text) -> Result<(Decimal, Vec<SiteWords<'_>>)> {
    let document = Document::parse_as(text, &VRPTW)?;
    document.kind()?;
    refuse_unsupported(&document)?;
    let capacity = document.required_field("CAPACITY")?.length("the capacity")?;
    let dimension = document.required_field("DIMENSION")?;
    let count = dimension.count("DIMENSION")?;
    if count == 0 {
        return Err(dimension.error("DIMENSION is 0", "count the depot and the customers"));
    }
    let points = rows::<3>(&document, "NODE_COORD_SECTION", count)?;
    let demands = rows::<2>(&document, "DEMAND_SECTION", count)?;
    let windows = rows::<3>(&document, "TIME_WINDOW_SECTION", count)?;
    let services = match (document.field("SERVICE_TIME"), document.section("SERVICE_TIME_SECTION"))
    {
        (Some(field), Some(_)) => {
            return Err(field.error("SERVICE_TIME_SECTION gives service times too", "keep one"));
        }
        (None, Some(_)) => rows::<2>(&document, "SERVICE_TIME_SECTION", count)?,
        (field, None) => {
            let duration = field.unwrap_or(Line { text: "0", ..dimension });
            points.iter().map(|point| [point[0], duration]).collect()
        }
    };
    let mut sites = Vec::new();
    for (site, &[id, x, y]) in points.iter().enumerate() {
        let number = id.count("the node")?;
        for other in [demands[site][0], windows[site][0], services[site][0]] {
            if other.count("the node")? != number {
                let cause = format!(
                    "node {} stands where NODE_COORD_SECTION has node {number}",
                    other.text
                );
                return Err(other.error(cause, "list the same nodes in each section"));
            }
        }
        sites.push([
            id,
            x,
            y,
            demands[site][1],
            windows[site][1],
            windows[site][2],
            services[site][1],
        ]);
    }
    require_first_as_depot(&document, sites[0][0])?;
    Ok((capacity, sites))
}

fn refuse_unsupported(document: &Document) -> Result<()> {
    let metric = document.field("EDGE_WEIGHT_TYPE").filter(|line| {
        !["EUC_2D", "EXACT_2D", "FLOAT_2D"].iter().any(|name| name.eq_ignore_ascii_case(line.text))
    });
    match metric.or(document.section("EDGE_WEIGHT_SECTION").map(|section| section.heading)) {
        Some(line) => {
            let cause = format!("travel times by {} are not supported", quoted(line.text));
            Err(line.error(cause, "give coordinates, with EDGE_WEIGHT_TYPE EUC_2D"))
        }
        None => Ok(()),
    }
}

/// The `count` lines of a section, each of `WIDTH` words, in the order of their first.
fn rows<'a, const WIDTH: usize>(
    document: &Document<'a>,
    name: &str,
    count: usize,
) -> Result<Vec<[Line<'a>; WIDTH]>> {
    let section = document.required_section(name)?;
    if section.lines.len() != count {
        let cause = format!("{name} has {} lines, and DIMENSION is {count}", section.lines.len());
        return Err(section
            .last_line()
            .error(cause, "give a line for each node, the depot included"));
    }
    let mut rows = Vec::new();
    for line in &section.lines {
        let words: [Line; WIDTH] =
            line.words().collect::<Vec<_>>().try_into().map_err(|words: Vec<_>| {
                line.error(
                    format!("the line has {} values", words.len()),
                    format!("give {WIDTH} in {name}, the node first"),
                )
            })?;
        rows.push((words[0].count("the node")?, words));
    }
    rows.sort_by_key(|row| row.0);
    Ok(rows.into_iter().map(|row| row.1).collect())
}

fn require_first_as_depot(document: &Document, first: Line) -> Result<()> {
    let depots = document.section("DEPOT_SECTION").into_iter().flat_map(|section| section.words());
    for depot in depots.filter(|word| word.text != "-1") {
        if depot.count("the depot")? != first.count("the node")? {
            let cause = format!("node {} is a depot, and only the first node can be", depot.text);
            return Err(depot.error(cause, "keep one depot, and give it the lowest number"));
        }
    }
    Ok(())
}
