//! The elements in a block of PBF data. The numbers of fields are those of `osmformat.proto`.

use super::damaged;
use super::protobuf::{Field, Message, each_field, signed};
use crate::error::Result;
use crate::format::streets::geo::check_points;
use crate::format::streets::geo::osm::{Element, Kind, Member, Tags, Visit};
use crate::problem::map::Position;

/// So many bytes of an element's tags are kept. A block could otherwise repeat a long string without end.
const MAX_TAG_BYTES: usize = 1 << 16;

/// What the elements of a block share.
struct Block<'a> {
    /// Keys, values and roles are positions in this.
    strings: Vec<&'a [u8]>,
    /// The nanodegrees in a step of a coordinate.
    granularity: f64,
    /// The longitude and latitude in nanodegrees from which the steps count.
    origin: [f64; 2],
}

/// A node, a way, a relation, or many nodes in their dense form.
type Entry<'a> = Message<'a, 11>;

pub(super) fn each(bytes: &[u8], kind: Kind, visit: Visit) -> Result<()> {
    let block = Block::new(bytes)?;
    each_field(bytes, |number, field| {
        let (2, Field::Bytes(group)) = (number, field) else { return Ok(()) };
        each_field(group, |number, field| {
            let Field::Bytes(entry) = field else { return Ok(()) };
            match (number, kind) {
                (1, Kind::Node) => visit(block.node(&Entry::parse(entry)?)?),
                (2, Kind::Node) => block.each_dense_node(&Entry::parse(entry)?, visit),
                (3, Kind::Way) => visit(block.way(&Entry::parse(entry)?)?),
                (4, Kind::Relation) => visit(block.relation(&Entry::parse(entry)?)?),
                _ => Ok(()),
            }
        })
    })
}

impl<'a> Block<'a> {
    fn new(bytes: &'a [u8]) -> Result<Block<'a>> {
        let block = Message::<21>::parse(bytes)?;
        let mut strings = Vec::new();
        each_field(block.bytes(1), |number, field| {
            if let (1, Field::Bytes(string)) = (number, field) {
                strings.push(string);
            }
            Ok(())
        })?;
        let number = |field, default| block.number(field).unwrap_or(default) as i64 as f64;
        Ok(Block { strings, granularity: number(17, 100), origin: [number(20, 0), number(19, 0)] })
    }

    fn node(&self, node: &Entry) -> Result<Element> {
        let [id, lat, lon] = [1, 8, 9].map(|field| node.number(field).map(signed));
        let position = lon.zip(lat).map(|steps| self.position(steps));
        Ok(Element { id, ..self.element(node)? }.at(position))
    }

    fn each_dense_node(&self, nodes: &Entry, visit: Visit) -> Result<()> {
        let info = Message::<7>::parse(nodes.bytes(5))?;
        let mut versions = info.packed(1);
        let mut visibilities = info.packed(6);
        let mut steps = nodes.sums(9).zip(nodes.sums(8));
        // The keys and values of each node alternate, and a 0 ends them.
        let mut strings = nodes.packed(10);
        for id in nodes.sums(1) {
            let pairs = std::iter::from_fn(|| {
                strings.next().filter(|&key| key > 0).map(|key| (key, strings.next().unwrap_or(0)))
            });
            let node = Element {
                id: Some(id),
                version: version(versions.next()),
                is_deleted: visibilities.next() == Some(0),
                tags: self.tags(pairs)?,
                ..Element::default()
            };
            visit(node.at(steps.next().map(|steps| self.position(steps))))?;
        }
        Ok(())
    }

    fn way(&self, way: &Entry) -> Result<Element> {
        check_points(way.packed(8).count())?;
        let mut positions = way.sums(10).zip(way.sums(9)).map(|steps| self.position(steps));
        let nodes = way.sums(8).map(|id| (id, positions.next())).collect();
        Ok(Element { nodes, ..self.element(way)? })
    }

    fn relation(&self, relation: &Entry) -> Result<Element> {
        check_points(relation.packed(9).count())?;
        let mut element = self.element(relation)?;
        for ((id, kind), role) in relation.sums(9).zip(relation.packed(10)).zip(relation.packed(8))
        {
            if let Some(&kind) = Kind::ALL.get(kind as usize) {
                element.members.push(Member::new(kind, id, self.string(role)?));
            }
        }
        Ok(element)
    }

    /// The fields that all three kinds have.
    fn element(&self, entry: &Entry) -> Result<Element> {
        let info = Message::<7>::parse(entry.bytes(4))?;
        Ok(Element {
            id: entry.number(1).map(|id| id as i64),
            version: version(info.number(1)),
            is_deleted: info.number(6) == Some(0),
            tags: self.tags(entry.packed(2).zip(entry.packed(3)))?,
            ..Element::default()
        })
    }

    fn tags(&self, pairs: impl Iterator<Item = (u64, u64)>) -> Result<Tags> {
        let mut tags = Vec::new();
        let mut size = 0;
        for (key, value) in pairs {
            let key = self.string(key)?;
            let value = self.string(value)?;
            size += key.len() + value.len() + 1;
            if size > MAX_TAG_BYTES {
                // Only countries and seas have that many, and no street does.
                continue;
            }
            tags.push((String::from_utf8_lossy(key).into(), String::from_utf8_lossy(value).into()));
        }
        Ok(Tags(tags))
    }

    fn string(&self, position: u64) -> Result<&'a [u8]> {
        self.strings.get(position as usize).copied().ok_or_else(|| damaged("a string is missing"))
    }

    fn position(&self, (lon, lat): (i64, i64)) -> Position {
        let nanodegrees =
            |axis: usize, steps: i64| self.origin[axis] + self.granularity * steps as f64;
        [nanodegrees(0, lon) / 1e9, nanodegrees(1, lat) / 1e9]
    }
}

impl Element {
    /// A deleted node's position means nothing.
    fn at(self, position: Option<Position>) -> Element {
        Element { position: position.filter(|_| !self.is_deleted), ..self }
    }
}

/// A file without versions may state -1.
fn version(number: Option<u64>) -> u32 {
    number.and_then(|number| number.try_into().ok()).unwrap_or(0)
}
