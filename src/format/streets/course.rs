//! The layout of the SUSTech course, and its Portuguese ancestor.
//!
//! `KEY : value` lines are followed by a line of headings, edges `u v cost demand`, and `END`.

use super::{Header, Listing, check_count, demand_link, opens_with, stated_order};
use crate::error::Result;
use crate::format::text::{Line, Text};

const REQUIRED: [&str; 2] = ["REQUIRED EDGES", "ARESTAS REQUERIDAS"];
const OPTIONAL: [&str; 2] = ["NON-REQUIRED EDGES", "ARESTAS NAO REQUERIDAS"];

pub(super) fn is_course(text: &Text) -> bool {
    opens_with(text, &REQUIRED)
}

pub(super) fn parse(text: &Text) -> Result<Listing> {
    let header = Header::new(text);
    let order = stated_order(header.require(&["VERTICES"])?)?;
    let is_edge =
        |line: &Line| !line.text.contains(':') && line.text.contains(|c: char| c.is_ascii_digit());
    let body = text.lines().take_while(|line| !line.text.eq_ignore_ascii_case("END"));
    let links = body.filter(is_edge).map(|line| demand_link(line, order));
    let links = links.collect::<Result<Vec<_>>>()?;
    let required = links.iter().filter(|link| link.is_required).count();
    check_count(header.require(&REQUIRED)?, "required", required)?;
    check_count(header.require(&OPTIONAL)?, "optional", links.len() - required)?;
    header.listing(links, order)
}
