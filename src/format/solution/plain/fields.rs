//! The names that tables and JSON objects give to the parts of a step or a visit.

/// The names of one part, the most telling first, in lower case and without punctuation.
pub(super) type Field = &'static [&'static str];

pub(super) const FROM: Field = &[
    "from",
    "source",
    "u",
    "node1",
    "fromnode",
    "fromid",
    "fromvertex",
    "fromcity",
    "startnode",
    "origin",
    "src",
    "tail",
    "start",
    "i",
];
pub(super) const TO: Field = &[
    "to",
    "target",
    "v",
    "node2",
    "tonode",
    "toid",
    "tovertex",
    "tocity",
    "endnode",
    "destination",
    "dest",
    "dst",
    "head",
    "end",
    "next",
    "successor",
    "j",
];
pub(super) const VERTEX: Field = &[
    "node",
    "nodeid",
    "vertex",
    "vertexid",
    "city",
    "cityid",
    "customer",
    "customerid",
    "point",
    "pointid",
    "location",
    "osmid",
    "stopid",
    "id",
    "name",
    "stop",
];
/// A whole route in one cell, or else one of its vertices.
pub(super) const PATH: Field =
    &["path", "tour", "walk", "nodes", "vertices", "visits", "stops", "route"];
pub(super) const ROUTE: Field =
    &["routeid", "routeno", "route", "trip", "vehicle", "vehicleid", "truck", "crew", "tour"];
pub(super) const ORDER: Field = &[
    "order",
    "visitorder",
    "tourorder",
    "sequence",
    "seq",
    "step",
    "position",
    "pos",
    "rank",
    "stopnumber",
    "stop",
];
pub(super) const EDGE: Field = &["edge"];
pub(super) const SERVICE: Field =
    &["service", "served", "serve", "serves", "serviced", "isservice"];

/// The position of the name that best stands for the field.
pub(super) fn find<'a>(field: Field, names: impl IntoIterator<Item = &'a str>) -> Option<usize> {
    let plain = |name: &str| -> String {
        name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
    };
    let names: Vec<String> = names.into_iter().map(plain).collect();
    field.iter().find_map(|wanted| names.iter().position(|name| name == wanted))
}

/// Whether a step serves, by the word that says so.
pub(super) fn serves(word: &str) -> Option<bool> {
    match word.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "1.0" | "x" | "service" | "serve" => Some(true),
        "no" | "n" | "false" | "0" | "0.0" | "" | "deadhead" => Some(false),
        _ => None,
    }
}
