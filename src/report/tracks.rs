//! Routes for other programs and for drivers: GPX, GeoJSON and a cue sheet.

use serde_json::json;

use super::drawing::{Drawing, Leg};
use super::svg::escape;
use crate::format::csv_text;
use crate::problem::Action;
use crate::problem::map::{Bearing, Frame, Position, bearing};

/// One track of one segment for each route. A point at which a street begins has its name. Each stop
/// and each unloading is a waypoint.
pub(crate) fn gpx(drawing: &Drawing, title: &str) -> String {
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <gpx version=\"1.1\" creator=\"tourbound\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n\
         <metadata><name>{}</name></metadata>\n",
        escape(title)
    );
    let point = |[longitude, latitude]: Position, name: &str| match name {
        "" => format!("<trkpt lat=\"{latitude}\" lon=\"{longitude}\"/>\n"),
        _ => format!(
            "<trkpt lat=\"{latitude}\" lon=\"{longitude}\"><name>{}</name></trkpt>\n",
            escape(name)
        ),
    };
    for track in &drawing.tracks {
        for (leg, action) in track.legs.iter().filter_map(|leg| Some((leg, name(leg.action?)))) {
            let [longitude, latitude] = leg.shape[0];
            let name = escape(&format!("{}: {action} at {}", track.name, leg.from));
            text += &format!(
                "<wpt lat=\"{latitude}\" lon=\"{longitude}\"><name>{name}</name><type>{action}</type></wpt>\n"
            );
        }
    }
    for track in &drawing.tracks {
        text += &format!("<trk><name>{}</name><trkseg>\n", escape(&track.name));
        let mut street = "";
        for leg in track.legs.iter().filter(|leg| leg.action.is_none()) {
            let is_new = std::mem::replace(&mut street, &leg.label) != leg.label;
            text += &point(leg.shape[0], if is_new { street } else { "" });
            for &bend in &leg.shape[1..leg.shape.len() - 1] {
                text += &point(bend, "");
            }
        }
        if let Some(&end) = track.legs.last().and_then(|leg| leg.shape.last()) {
            text += &point(end, "");
        }
        text += "</trkseg></trk>\n";
    }
    text + "</gpx>\n"
}

/// Writes a LineString feature for each step, and a Point for each stop.
pub(crate) fn geojson(drawing: &Drawing) -> String {
    let features = numbered(drawing).map(|(route, order, leg, _)| {
        let mut properties = json!({
            "route": route, "order": order, "service": leg.is_service, "name": leg.label,
            "edge": leg.edge, "from": leg.from, "to": leg.to, "cost": leg.cost, "load": leg.load,
            "wrong_way": leg.is_wrong_way,
        });
        let mut geometry = json!({"type": "LineString", "coordinates": leg.shape});
        if let Some(action) = leg.action {
            properties["action"] = json!(action);
            geometry = json!({"type": "Point", "coordinates": leg.shape[0]});
        }
        json!({"type": "Feature", "properties": properties, "geometry": geometry}).to_string()
    });
    let features = features.collect::<Vec<_>>().join(",\n");
    format!("{{\"type\":\"FeatureCollection\",\"features\":[\n{features}\n]}}\n")
}

/// Writes a CSV row for each step and each stop, which has its action in place of a turn.
pub(crate) fn cue_sheet(drawing: &Drawing) -> String {
    let header = [
        "route",
        "order",
        "turn",
        "name",
        "from",
        "to",
        "edge",
        "service",
        "cost",
        "total",
        "load",
        "wrong_way",
    ];
    let yes_or_no = |is_so: bool| if is_so { "yes" } else { "no" }.to_owned();
    let rows = numbered(drawing).map(|(route, order, leg, before)| {
        vec![
            route.to_string(),
            order.to_string(),
            match (leg.action, before) {
                (Some(action), _) => name(action),
                (None, Some(before)) => turn(before, leg, drawing.frame),
                (None, None) => "start",
            }
            .to_owned(),
            leg.label.clone(),
            leg.from.clone(),
            leg.to.clone(),
            leg.edge.map(|edge| edge.to_string()).unwrap_or_default(),
            yes_or_no(leg.is_service),
            leg.cost.to_string(),
            leg.total.to_string(),
            leg.load.map(|load| load.to_string()).unwrap_or_default(),
            yes_or_no(leg.is_wrong_way),
        ]
    });
    csv_text(std::iter::once(header.map(str::to_owned).to_vec()).chain(rows))
}

/// Lists each leg with the number of its track, its own number, and the step before it.
fn numbered(drawing: &Drawing) -> impl Iterator<Item = (usize, usize, &Leg, Option<&Leg>)> {
    drawing.tracks.iter().zip(1..).flat_map(|(track, route)| {
        track
            .legs_after_steps()
            .zip(1..)
            .map(move |((leg, before), order)| (route, order, leg, before))
    })
}

fn name(action: Action) -> &'static str {
    match action {
        Action::Serve => "serve",
        Action::Unload => "unload",
    }
}

/// Names the turn from one leg into the next. The name is empty where the coordinates do not tell.
pub(super) fn turn(before: &Leg, leg: &Leg, frame: Option<Frame>) -> &'static str {
    if leg.edge.is_some() && before.edge == leg.edge && leg.from != leg.to {
        return "turn back";
    }
    let [before, after] = [before, leg].map(|leg| leg.shape.iter().copied());
    match frame.and_then(|frame| bearing(before, after, frame)) {
        Some(Bearing::SharpRight) => "sharp right",
        Some(Bearing::Right) => "right",
        Some(Bearing::Straight) => "straight on",
        Some(Bearing::Left) => "left",
        Some(Bearing::SharpLeft) => "sharp left",
        None => "",
    }
}
