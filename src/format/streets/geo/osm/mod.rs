//! OpenStreetMap, as XML, PBF or Overpass's JSON. The ways are read first, and then only the nodes on them.

mod access;
mod extract;
mod overpass;
mod pbf;
mod restriction;
mod xml;

pub(in crate::format::streets) use extract::sketch;
pub(in crate::format::streets) use overpass::Overpass;
pub(in crate::format::streets) use pbf::Pbf;
pub(in crate::format::streets) use xml::Xml;

use crate::error::{Error, Result, quoted};
use crate::problem::map::Position;

/// The three kinds of element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::format::streets) enum Kind {
    Node,
    Way,
    Relation,
}

impl Kind {
    /// They are in the order of their numbers in PBF.
    const ALL: [Kind; 3] = [Kind::Node, Kind::Way, Kind::Relation];

    fn named(name: &str) -> Option<Kind> {
        Kind::ALL.into_iter().find(|kind| kind.name() == name)
    }

    fn name(self) -> &'static str {
        match self {
            Kind::Node => "node",
            Kind::Way => "way",
            Kind::Relation => "relation",
        }
    }
}

/// A node, a way or a relation, in whichever format it came. What its kind lacks is empty.
#[derive(Default)]
pub(in crate::format::streets) struct Element {
    /// A way in a hand-made file may have none.
    id: Option<i64>,
    /// It is 0 if the file has no versions.
    version: u32,
    is_deleted: bool,
    line: Option<usize>,
    tags: Tags,
    /// A node's position, if it has a valid one.
    position: Option<Position>,
    /// A way's nodes, each with its position if the file puts those into the ways.
    nodes: Vec<(i64, Option<Position>)>,
    members: Vec<Member>,
}

/// A member of a relation.
struct Member {
    kind: Kind,
    id: i64,
    /// It is empty unless it is one that the reader knows.
    role: &'static str,
}

impl Member {
    fn new(kind: Kind, id: i64, role: &[u8]) -> Member {
        let known =
            ["from", "via", "to", "inner"].into_iter().find(|known| known.as_bytes() == role);
        Member { kind, id, role: known.unwrap_or_default() }
    }
}

/// An element's keys and values.
#[derive(Clone, Default)]
struct Tags(Vec<(String, String)>);

impl Tags {
    fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1.as_str())
    }

    /// The value of a key that the user wrote, in any letter case.
    fn find(&self, key: &str) -> Option<&str> {
        let in_any_case = || self.0.iter().find(|tag| tag.0.eq_ignore_ascii_case(key));
        self.get(key).or_else(|| in_any_case().map(|tag| tag.1.as_str()))
    }
}

/// Takes each element in its turn.
type Visit<'a> = &'a mut dyn FnMut(Element) -> Result<()>;

/// A file that can be read several times.
pub(in crate::format::streets) trait Source {
    /// Visits the elements of one kind, in the file's order.
    fn each(&self, kind: Kind, visit: Visit) -> Result<()>;
}

/// Overpass reports in a remark that it ran out of time or memory, and still ends its answer properly.
fn check_remark(remark: &str) -> Result<()> {
    let Some((_, fault)) = remark.split_once("error:") else { return Ok(()) };
    let cause = format!("Overpass says that its answer is cut short: {}", quoted(fault.trim()));
    Err(Error::input(cause, "ask again, for a smaller area or with a longer `[timeout:…]`"))
}
