//! The layout that has only numbers.
//!
//! The numbers of vertices and of edges are followed by edges `u v cost demand`, and then by the
//! vehicles, the capacity and perhaps two bounds, one a line. The depot is the first vertex.

use super::{Listing, check_count, demand_link, stated_order};
use crate::cost::Decimal;
use crate::error::Result;
use crate::format::text::{Line, Text};

pub(super) fn is_bare(text: &Text) -> bool {
    let numbers = |line: Line| {
        line.words().map(|word| Decimal::parse(word.text).map(|_| 1)).sum::<Option<usize>>()
    };
    text.lines().take(3).map(numbers).eq([Some(1), Some(1), Some(4)])
}

pub(super) fn parse(text: &Text) -> Result<Listing> {
    let lines: Vec<Line> = text.lines().collect();
    let order = stated_order(lines[0])?;
    let body = &lines[2..];
    let singles = body.iter().rev().take_while(|line| line.words().count() == 1).count();
    let (edges, footer) = body.split_at(body.len() - singles);
    let links = edges.iter().map(|&line| demand_link(line, order)).collect::<Result<Vec<_>>>()?;
    check_count(lines[1], "listed", links.len())?;
    let ([_, capacity] | [_, capacity, _, _]) = *footer else {
        let remedy = "end it with the vehicles, the capacity and perhaps two bounds, one a line";
        return Err(lines[lines.len() - 1].error("the file is not whole", remedy));
    };
    let capacity = capacity.length("the capacity")?;
    let has = |id: &str| links.iter().flat_map(|link| &link.ends).any(|end| end == id);
    let depot = if has(&order.to_string()) && !has("0") { "1" } else { "0" };
    Ok(Listing {
        links,
        capacity: Some(capacity),
        depot: Some(depot.to_owned()),
        ..Listing::default()
    })
}
