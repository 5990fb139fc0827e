//! OpenStreetMap's XML, as its website, Overpass and JOSM write it.

use super::{Element, Kind, Member, Source, Visit, check_remark};
use crate::error::{Error, Result, quoted};
use crate::format::file::foreign::by_xml_root;
use crate::format::streets::geo::check_points;
use crate::format::xml::{self, Item, Tag};
use crate::problem::map::Position;

const MAX_DEPTH: usize = 16;

/// The text of a file.
pub(in crate::format::streets) struct Xml<'a>(pub &'a str);

impl Source for Xml<'_> {
    fn each(&self, kind: Kind, visit: Visit) -> Result<()> {
        let wanted = kind.name();
        if kind == Kind::Relation && !self.0.contains("<relation") {
            return Ok(());
        }
        // The element and the remark that are open.
        let mut element = None;
        let mut remark = None::<String>;
        xml::walk(self.0, MAX_DEPTH, |item| {
            match item {
                Item::Open(root, tag) if tag.depth == 1 && root != "osm" => {
                    return Err(not_osm(root));
                }
                Item::Open("remark", _) => remark = Some(String::new()),
                Item::Open(name, tag) if name == wanted => element = Some(open(kind, tag)?),
                Item::Open(name, tag) => {
                    element
                        .as_mut()
                        .map_or(Ok(()), |element| add_child(element, kind, name, tag))?;
                }
                Item::Text(text) => {
                    if let Some(remark) = &mut remark {
                        remark.push_str(text);
                    }
                }
                Item::Close("remark") => check_remark(&remark.take().unwrap_or_default())?,
                Item::Close(name) if name == wanted => {
                    element.take().map_or(Ok(()), &mut *visit)?
                }
                Item::Close(_) => {}
            }
            Ok(())
        })
    }
}

fn not_osm(root: &str) -> Error {
    let cause = format!("this XML is {}, not `osm`", quoted(root));
    by_xml_root(root).unwrap_or_else(|| Error::input(cause, "give a whole OpenStreetMap export"))
}

fn open(kind: Kind, tag: Tag) -> Result<Element> {
    let [id, version, action, visible, lon, lat] =
        tag.get_all(["id", "version", "action", "visible", "lon", "lat"]);
    let id = id.and_then(|id| id.trim().parse().ok());
    Ok(Element {
        id: if kind == Kind::Node && id.is_none() { Some(tag.number("id")?) } else { id },
        version: version.and_then(|version| version.parse().ok()).unwrap_or(0),
        is_deleted: action.as_deref() == Some("delete") || visible.as_deref() == Some("false"),
        line: Some(tag.line),
        position: position(lon.as_deref(), lat.as_deref()),
        ..Element::default()
    })
}

fn add_child(element: &mut Element, kind: Kind, name: &str, tag: Tag) -> Result<()> {
    match (name, kind) {
        ("tag", Kind::Way) => {
            element.tags.0.push((tag.require("k")?.into(), tag.require("v")?.into()))
        }
        ("tag", _) => {
            if let [Some(key), Some(value)] = tag.get_all(["k", "v"]) {
                element.tags.0.push((key.into(), value.into()));
            }
        }
        ("nd", Kind::Way) => {
            let [lon, lat] = tag.get_all(["lon", "lat"]);
            element.nodes.push((tag.number("ref")?, position(lon.as_deref(), lat.as_deref())));
        }
        ("member", _) => {
            let [member, role] = tag.get_all(["type", "role"]);
            if let Some(kind) = member.as_deref().and_then(Kind::named)
                && let Some(id) = tag.optional_number("ref")
            {
                element.members.push(Member::new(kind, id, role.unwrap_or_default().as_bytes()));
            }
        }
        _ => {}
    }
    check_points(element.nodes.len().max(element.tags.0.len()).max(element.members.len()))
}

fn position(lon: Option<&str>, lat: Option<&str>) -> Option<Position> {
    Some([lon?.trim().parse().ok()?, lat?.trim().parse().ok()?])
}
