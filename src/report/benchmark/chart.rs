//! Bar and step charts, as SVG.

use crate::report::svg::{self, GREY, PALETTE, document, escape};

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 400.0;
/// The left, top, right and bottom of a step chart's plot.
const PLOT: [f64; 4] = [64.0, 52.0, 570.0, 350.0];
/// Curves differ in more than their colour, and one shows through another.
const DASHES: [&str; 4] = ["none", "8 4", "2 4", "12 3 3 3"];

/// A name, and points from left to right. Each value holds up to the next.
pub(super) type Curve<'a> = (&'a str, Vec<[f64; 2]>);

/// An axis of a step chart. Its range is not empty, and values beyond it are drawn at its ends.
pub(super) struct Axis {
    label: &'static str,
    range: [f64; 2],
    scale: fn(f64) -> f64,
    ticks: Vec<f64>,
}

impl Axis {
    pub fn percent(label: &'static str) -> Axis {
        Axis { label, range: [0.0, 100.0], scale: |x| x, ticks: vec![0.0, 25.0, 50.0, 75.0, 100.0] }
    }

    pub fn logarithmic(label: &'static str, low: f64, high: f64) -> Axis {
        let digits: &[f64] = if high > 500.0 * low { &[1.0] } else { &[1.0, 2.0, 5.0] };
        let all =
            (0..12).flat_map(|power| digits.iter().map(move |d| d * 10f64.powi(power) / 100.0));
        let ticks = all.filter(|tick| (low..=high).contains(tick)).collect();
        Axis { label, range: [low, high], scale: f64::ln, ticks }
    }

    /// How far along the axis a value lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        let [low, high, value] = [low, high, value.clamp(low, high)].map(self.scale);
        (value - low) / (high - low)
    }
}

/// Draws each curve as a step function, with a legend on the right.
pub(super) fn steps(title: &str, x: Axis, y: Axis, curves: &[Curve]) -> String {
    let [left, top, right, bottom] = PLOT;
    let across = |value| left + (right - left) * x.share(value);
    let up = |value| bottom - (bottom - top) * y.share(value);
    let mut parts = Vec::new();
    let grid = format!(r#"stroke="{GREY}" stroke-opacity="0.3""#);
    for &tick in &x.ticks {
        parts.push(svg::line([across(tick), top], [across(tick), bottom], &grid));
        parts.push(text([across(tick), bottom + 18.0], "middle", &tick.to_string()));
    }
    for &tick in &y.ticks {
        parts.push(svg::line([left, up(tick)], [right, up(tick)], &grid));
        parts.push(text([left - 8.0, up(tick) + 4.0], "end", &tick.to_string()));
    }
    parts.push(text([(left + right) / 2.0, bottom + 38.0], "middle", x.label));
    let upright = text([-(top + bottom) / 2.0, 20.0], "middle", y.label);
    parts.push(format!(r#"<g transform="rotate(-90)">{upright}</g>"#));
    for (number, (name, points)) in curves.iter().enumerate() {
        let colour = PALETTE[number % PALETTE.len()];
        let dashes = DASHES[number % DASHES.len()];
        let style = format!(r#"stroke="{colour}" stroke-width="2.5" stroke-dasharray="{dashes}""#);
        let ends = points.iter().skip(1).map(|next| across(next[0])).chain([right]);
        let corners =
            points.iter().zip(ends).flat_map(|(&[x, y], end)| [[across(x), up(y)], [end, up(y)]]);
        parts.push(svg::path(&svg::trace(corners), &style));
        let level = top + 8.0 + 20.0 * number as f64;
        parts.push(svg::line([right + 12.0, level], [right + 40.0, level], &style));
        parts.push(text([right + 46.0, level + 4.0], "start", name));
    }
    chart(title, HEIGHT, &parts)
}

/// A row for each name, with a bar in each of two panels.
pub(super) fn bars(title: &str, panels: [&str; 2], rows: &[(&str, [f64; 2])]) -> String {
    const LONGEST: f64 = 210.0;
    let mut parts = Vec::new();
    let level = |row: usize| 80.0 + 26.0 * row as f64;
    for (panel, (label, left)) in panels.into_iter().zip([130.0, 420.0]).enumerate() {
        parts.push(text([left, 58.0], "start", label));
        let most = rows.iter().map(|row| row.1[panel]).fold(f64::MIN_POSITIVE, f64::max);
        for (row, (_, values)) in rows.iter().enumerate() {
            let end = left + 1.0 + LONGEST * values[panel] / most;
            let y = level(row);
            let style = format!(r#"stroke="{}" stroke-width="18""#, PALETTE[row % PALETTE.len()]);
            parts.push(svg::line([left, y], [end, y], &style));
            parts.push(text([end + 6.0, y + 4.0], "start", &format!("{:.3}", values[panel])));
        }
    }
    parts.extend(
        rows.iter()
            .enumerate()
            .map(|(row, (name, _))| text([120.0, level(row) + 4.0], "end", name)),
    );
    chart(title, level(rows.len()), &parts)
}

fn text([x, y]: [f64; 2], anchor: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, escape(words))
}

fn chart(title: &str, height: f64, parts: &[String]) -> String {
    let heading = format!(
        r#"<text x="20" y="28" font-size="16" font-weight="bold">{}</text>"#,
        escape(title)
    );
    document([WIDTH, height], title, &format!("{heading}\n{}\n", parts.join("\n")))
}
