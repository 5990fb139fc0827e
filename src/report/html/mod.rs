//! The report: one page that needs nothing else. Users' text reaches it escaped, or as JSON data
//! that the script puts into text nodes.

use serde::Serialize;
use serde_json::{Value, json};

use super::Record;
use super::drawing::{Drawing, Leg, Track};
use super::route_picture::Plot;
use super::svg::{ESTIMATED, PALETTE, escape};
use super::tracks::turn;
use crate::cost::Decimal;

/// What the page's script reads. The tracks stand apart, since a city has hundreds of thousands of
/// legs, which as `Value`s would take a second.
#[derive(Serialize)]
struct Data<T> {
    #[serde(flatten)]
    rest: Value,
    tracks: Vec<T>,
}

/// A track as the script reads it. Each leg is an array, in the order that `report.js` unpacks.
#[derive(Serialize)]
struct TrackData<'a, L> {
    name: &'a str,
    cost: Decimal,
    load: Option<Decimal>,
    capacity: Option<Decimal>,
    legs: Vec<L>,
}

pub(crate) fn page(drawing: &Drawing, record: &Record) -> String {
    let plot = Plot::new(drawing);
    let has_map = drawing.positions().next().is_some();
    let marks =
        drawing.marks.iter().map(|mark| json!([mark.role, plot.place(mark.position), mark.label]));
    let history = record.history.iter().map(|(time, state)| {
        json!([time.as_secs_f64(), state.objective, state.lower_bound.or(state.upper_bound)])
    });
    let facts = record.facts(0).into_iter().filter_map(|(name, fact)| Some(json!([name, fact?])));
    let data = json!({
        "title": record.run.title(),
        "state": format!("{} · method {}", record.state(), record.run.method),
        "facts": facts.collect::<Value>(),
        "objective": record.run.objective_name,
        "seconds": record.seconds,
        "history": history.collect::<Value>(),
        "palette": PALETTE,
        "map": has_map.then(|| json!({
            "bounds": plot.page.bounds(),
            "pen": plot.pen,
            "note": drawing.frame.is_none().then_some(ESTIMATED),
            "streets": [plot.streets(drawing, false), plot.streets(drawing, true)],
            "marks": marks.collect::<Value>(),
        })),
    });
    let tracks = drawing.tracks.iter().map(|track| describe(track, drawing, &plot)).collect();
    let data = serde_json::to_string(&Data { rest: data, tracks }).expect("its keys are text");
    format!(
        include_str!("page.html"),
        title = escape(&record.run.title()),
        warnings = warnings(&record.run.warnings),
        style = include_str!("style.css"),
        // Without a `<`, no text can close the element.
        data = data.replace('<', "\\u003c"),
        script = include_str!("report.js"),
    )
}

/// The list of warnings, or nothing if there are none.
fn warnings(warnings: &[String]) -> String {
    if warnings.is_empty() {
        return String::new();
    }
    let items: String = warnings.iter().map(|text| format!("<li>{}</li>", escape(text))).collect();
    format!("<details id=\"warnings\" open><summary>Warnings</summary><ul>{items}</ul></details>\n")
}

fn describe<'a>(track: &'a Track, drawing: &Drawing, plot: &Plot) -> impl Serialize + use<'a> {
    let legs = track.legs_after_steps().map(|(leg, before)| {
        let turn = before
            .filter(|_| leg.edge.is_some())
            .map_or("", |before| turn(before, leg, drawing.frame));
        let Leg { label, from, to, cost, total, load, action, .. } = leg;
        (
            plot.leg(leg),
            leg.is_service,
            label,
            from,
            to,
            cost,
            total,
            load,
            turn,
            leg.is_wrong_way,
            action,
        )
    });
    let Track { name, capacity, .. } = track;
    TrackData {
        name,
        cost: track.cost(),
        load: track.load(),
        capacity: *capacity,
        legs: legs.collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cost::{Cost, Unit};
    use crate::report::Run;
    use crate::run::{Scoreboard, Settings};

    fn page_with(warnings: &[&str]) -> String {
        let run = Run {
            objective_name: "cost",
            problem: "cpp".to_owned(),
            instance: "town".to_owned(),
            options: Default::default(),
            method: "auto".to_owned(),
            seed: 0,
            threads: 1,
            warnings: warnings.iter().map(|&text| text.to_owned()).collect(),
        };
        let settings = Settings::default();
        let outcome = Scoreboard::new(&settings, Unit::WHOLE, |(): &()| Ok(Cost::ZERO)).finish();
        page(&Drawing::default(), &Record::new(run, &outcome, Default::default()))
    }

    #[test]
    fn warnings_show_as_text() {
        let page = page_with(&["the column <b>A&B</b> is not read", "round"]);
        let list = "<li>the column &lt;b&gt;A&amp;B&lt;/b&gt; is not read</li><li>round</li>";
        assert!(page.contains(list) && !page.contains("<b>A"));
        assert!(!page_with(&[]).contains("<details"));
    }
}
