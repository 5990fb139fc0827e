//! Picks the streets out of a file's elements: the latest version of each, and each only once.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::access::Access;
use super::restriction::Relevance;
use super::{Element, Kind, Source, Tags};
use crate::error::{Error, Result, quoted};
use crate::format::Warnings;
use crate::format::streets::attributes::{Attributes, filter};
use crate::format::streets::geo::restrictions::Sign;
use crate::format::streets::geo::{Point, Sketch, check_points};
use crate::format::warnings::counted;
use crate::problem::map::{Position, Traffic, is_on_earth};
use crate::problem::{Reading, Travel};

pub(in crate::format::streets) fn sketch(
    file: &dyn Source,
    reading: &Reading,
    warnings: &mut Warnings,
) -> Result<Sketch> {
    let mut extract = Extract {
        reading,
        travel: reading.travel.unwrap_or(Travel::Drive),
        squares: Vec::new(),
        square_of_way: FxHashMap::default(),
        ways: Vec::new(),
        latest: FxHashMap::default(),
        nodes: FxHashMap::default(),
        references: 0,
        has_key: vec![false; reading.required.len()],
        has_history: false,
        restrictions: BTreeMap::new(),
        sketch: Sketch::default(),
    };
    if extract.travel == Travel::Walk {
        file.each(Kind::Relation, &mut |relation| extract.add_square(relation))?;
    }
    file.each(Kind::Way, &mut |way| extract.add_way(way))?;
    file.each(Kind::Node, &mut |node| extract.add_node(&node))?;
    if reading.obeys_signs() {
        file.each(Kind::Relation, &mut |relation| extract.add_restriction(&relation))?;
    }
    extract.finish(warnings)
}

/// What a way is to the traveller.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Street,
    /// A street that the file has had before, perhaps cut at another border.
    Repeat,
    /// It runs round a pedestrian area.
    Outline,
    /// See [`Access::Reserved`].
    Reserved,
    /// A later version has replaced it.
    Outdated,
}

/// A way whose nodes are still to be found.
struct Way {
    role: Role,
    attributes: Attributes,
    nodes: Vec<i64>,
}

/// The latest version of a way so far.
struct Latest {
    version: u32,
    /// Its copies, as positions in [`Extract::ways`].
    copies: Vec<usize>,
}

/// A node on one of the ways, in its latest version so far.
#[derive(Default)]
struct Node {
    version: u32,
    /// It is `None` if the file lacks the node, or has it deleted.
    position: Option<Position>,
    is_barrier: bool,
    point: Option<Point>,
}

/// The part of a file that matters to one traveller.
struct Extract<'a> {
    reading: &'a Reading,
    travel: Travel,
    /// The tags of the pedestrian areas that are relations.
    squares: Vec<Tags>,
    /// This maps the id of each of their outer ways to a position in `squares`.
    square_of_way: FxHashMap<i64, usize>,
    ways: Vec<Way>,
    /// This has the latest version of every highway, by its id.
    latest: FxHashMap<i64, Latest>,
    nodes: FxHashMap<i64, Node>,
    /// The segments of all ways together.
    references: usize,
    /// `has_key[c]` says whether any street has the key of condition `c` of `--required`.
    has_key: Vec<bool>,
    /// Whether some element comes in several versions.
    has_history: bool,
    /// This has the latest version of each turn restriction, by its id.
    restrictions: BTreeMap<i64, (u32, Relevance)>,
    sketch: Sketch,
}

impl Extract<'_> {
    fn add_square(&mut self, relation: Element) -> Result<()> {
        if !relation.is_deleted && relation.tags.is_pedestrian_area() {
            let outer =
                relation.members.iter().filter(|m| m.kind == Kind::Way && m.role != "inner");
            self.square_of_way.extend(outer.map(|way| (way.id, self.squares.len())));
            self.squares.push(relation.tags);
        }
        check_points(self.squares.len().max(self.square_of_way.len()))
    }

    fn add_restriction(&mut self, relation: &Element) -> Result<()> {
        // A hand-made relation may have no id.
        let id = relation.id.unwrap_or(i64::MIN + self.restrictions.len() as i64);
        let relevance = relation.restriction(self.travel);
        let is_news = match self.restrictions.get(&id) {
            Some(&(version, _)) => relation.version > version && version > 0,
            None => relation.is_deleted || !matches!(relevance, Relevance::None),
        };
        if is_news {
            self.references += relation.members.len().max(1);
            self.restrictions.insert(id, (relation.version, relevance));
        }
        check_points(self.references)
    }

    /// Hands the turn restrictions to the sketch, once their nodes are points of it.
    fn post_signs(&mut self) {
        for (_, relevance) in std::mem::take(&mut self.restrictions).into_values() {
            match relevance {
                Relevance::None => {}
                Relevance::Unclear => self.sketch.unusable_signs += 1,
                Relevance::Binding(Sign { from, via_node, via_ways, to, is_mandatory }) => {
                    let via_node = via_node.and_then(|id| self.nodes.get(&id)?.point);
                    self.sketch.signs.push(Sign { from, via_node, via_ways, to, is_mandatory });
                }
            }
        }
    }

    fn add_way(&mut self, way: Element) -> Result<()> {
        let is_highway = way.tags.get("highway").is_some();
        let square = way.id.and_then(|id| self.square_of_way.get(&id).copied());
        let Some(is_repeat) = self.note_version(&way, is_highway || square.is_some()) else {
            return Ok(());
        };
        let role = match way.tags.access(self.travel) {
            _ if way.is_deleted => return Ok(()),
            Access::Open if is_repeat => Role::Repeat,
            Access::Open => Role::Street,
            Access::Reserved => Role::Reserved,
            Access::Closed if self.travel == Travel::Walk && way.tags.is_pedestrian_area() => {
                Role::Outline
            }
            Access::Closed if square.is_some() && !is_highway => Role::Outline,
            Access::Closed => {
                self.sketch.skipped += usize::from(is_highway);
                return Ok(());
            }
        };
        self.sketch.skipped += usize::from(role == Role::Reserved);
        let tags = square.filter(|_| !is_highway).map_or(&way.tags, |square| &self.squares[square]);
        let value = |index: usize| tags.find(self.reading.required[index].key.trim());
        for (index, has_key) in self.has_key.iter_mut().enumerate() {
            *has_key |= value(index).is_some();
        }
        let attributes = Attributes {
            line: way.line,
            name: tags.get("name").or(tags.get("ref")).unwrap_or_default().to_owned(),
            traffic: if role == Role::Outline {
                Traffic::BothWays
            } else {
                tags.traffic(self.travel)
            },
            is_required: filter::picks(self.reading, |index| value(index).unwrap_or_default())
                .unwrap_or(true),
            way_id: way.id,
            ..Attributes::default()
        };
        self.references += way.nodes.len().saturating_sub(1).max(1);
        check_points(self.references)?;
        for &(id, position) in &way.nodes {
            let node = self.nodes.entry(id).or_default();
            node.position = node.position.or(position.filter(|&position| is_on_earth(position)));
        }
        if let Some(latest) = way.id.and_then(|id| self.latest.get_mut(&id)) {
            latest.copies.push(self.ways.len());
        }
        self.ways.push(Way {
            role,
            attributes,
            nodes: way.nodes.iter().map(|node| node.0).collect(),
        });
        check_points(self.latest.len())
    }

    /// Lets a way replace its earlier versions. Says whether it repeats one that is kept, and gives
    /// `None` if the way is outdated or of no concern.
    fn note_version(&mut self, way: &Element, is_of_concern: bool) -> Option<bool> {
        let Some(id) = way.id else { return Some(false) };
        let Some(latest) = self.latest.get_mut(&id) else {
            // A deleted way has no tags, and its earlier version may still follow.
            if (is_of_concern || way.is_deleted) && check_points(self.latest.len()).is_ok() {
                self.latest.insert(id, Latest { version: way.version, copies: Vec::new() });
            }
            return is_of_concern.then_some(false);
        };
        // Overpass's `out skel` repeats elements without their versions and tags.
        if way.version == 0 || latest.version == 0 || way.version == latest.version {
            return Some(!latest.copies.is_empty());
        }
        self.has_history = true;
        if way.version < latest.version {
            return None;
        }
        latest.version = way.version;
        for copy in latest.copies.drain(..) {
            self.ways[copy].role = Role::Outdated;
        }
        Some(false)
    }

    fn add_node(&mut self, element: &Element) -> Result<()> {
        let Some((id, node)) = element.id.and_then(|id| Some((id, self.nodes.get_mut(&id)?)))
        else {
            return Ok(());
        };
        let is_barrier = element.tags.blocks(self.travel);
        if element.version > 0 && node.version > 0 && element.version != node.version {
            self.has_history = true;
            if element.version < node.version {
                return Ok(());
            }
            *node = Node::default();
        }
        node.version = node.version.max(element.version);
        node.is_barrier |= is_barrier;
        match element.position {
            Some(position) if is_on_earth(position) => {
                node.position = node.position.or(Some(position))
            }
            _ if element.is_deleted || node.position.is_some() => {}
            _ => {
                let cause = format!("node {id} is not on the earth");
                let error = Error::input(cause, "give its `lat` and `lon` as numbers, in degrees");
                return Err(element.line.into_iter().fold(error, Error::at_line));
            }
        }
        Ok(())
    }

    /// Draws the streets, and after them what repeats and outlines add to them.
    fn finish(mut self, warnings: &mut Warnings) -> Result<Sketch> {
        let ways = std::mem::take(&mut self.ways);
        let with_role =
            |roles: &'static [Role]| ways.iter().filter(move |way| roles.contains(&way.role));
        let segments = |way: &Way| {
            Vec::from_iter(way.nodes.windows(2).map(|ends| undirected(ends[0], ends[1])))
        };
        let mut undrawn =
            FxHashSet::from_iter(with_role(&[Role::Repeat, Role::Outline]).flat_map(segments));
        let mut cut = 0;
        for way in with_role(&[Role::Street]) {
            cut += usize::from(way.nodes.iter().any(|id| self.nodes[id].position.is_none()));
            self.draw(way, |segment| {
                undrawn.remove(&segment);
                true
            })?;
        }
        for way in with_role(&[Role::Repeat]).chain(with_role(&[Role::Outline])) {
            self.draw(way, |segment| undrawn.remove(&segment))?;
        }
        let reserved = with_role(&[Role::Reserved]).flat_map(|way| &way.nodes);
        self.sketch.kept.extend(reserved.filter_map(|id| self.nodes[id].point));
        self.sketch.drop_lone_outlines();
        let barriers =
            self.nodes.values().filter(|node| node.is_barrier).filter_map(|node| node.point);
        self.sketch.cut_at(&barriers.collect())?;
        if self.sketch.ways.is_empty() {
            let cause = format!("no way with its nodes is open for --network {}", self.travel);
            return Err(Error::input(
                cause,
                "give another --network, or export the ways with their nodes",
            ));
        }
        self.post_signs();
        self.warn(cut, with_role(&[Role::Repeat]).count(), warnings);
        Ok(self.sketch)
    }

    /// Draws the segments of a way that `is_wanted`. An extract may lack the nodes beyond its border,
    /// and a way stops there.
    fn draw(&mut self, way: &Way, mut is_wanted: impl FnMut([i64; 2]) -> bool) -> Result<()> {
        let mut lines: Vec<Vec<Point>> = Vec::new();
        for ends in way.nodes.windows(2) {
            let (Some(from), Some(to)) = (self.point(ends[0])?, self.point(ends[1])?) else {
                continue;
            };
            match lines.last_mut() {
                _ if !is_wanted(undirected(ends[0], ends[1])) => {}
                Some(line) if line.last() == Some(&from) => line.push(to),
                _ => lines.push(vec![from, to]),
            }
        }
        self.sketch.add_feature(way.attributes.clone(), lines, way.role == Role::Outline);
        Ok(())
    }

    fn point(&mut self, id: i64) -> Result<Option<Point>> {
        let node = self.nodes.get_mut(&id).expect("each way's nodes are listed");
        if let (None, Some(position)) = (node.point, node.position) {
            node.point = Some(self.sketch.add_point(Some(id), position)?);
        }
        Ok(node.point)
    }

    fn warn(&self, cut: usize, repeats: usize, warnings: &mut Warnings) {
        if cut > 0 {
            let cause =
                format!("the file lacks nodes of {}, which stop short there", counted(cut, "way"));
            warnings
                .add(cause, "if that is not at the border, export the ways with all their nodes");
        }
        if repeats > 0 {
            let cause =
                format!("the file repeats {}, and each is read once", counted(repeats, "way"));
            warnings.add(cause, "join extracts with `osmium merge`");
        }
        if self.has_history {
            let cause =
                "the file holds history, and only the latest version of each element is read";
            warnings.add(cause, "choose another date with `osmium time-filter`");
        }
        for (condition, _) in
            self.reading.required.iter().zip(&self.has_key).filter(|(_, has)| !**has)
        {
            let cause = format!("no street has the tag {}", quoted(&condition.key));
            warnings.add(cause, "check the spelling of --required");
        }
    }
}

fn undirected(from: i64, to: i64) -> [i64; 2] {
    [from.min(to), from.max(to)]
}
