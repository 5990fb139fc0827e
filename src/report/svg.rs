//! A page with a title, a legend and a map, on which any problem can draw.

use super::Record;

const WIDTH: f64 = 900.0;
const MARGIN: f64 = 30.0;
const HEADER: f64 = 96.0;

/// The colours are from Okabe and Ito's palette, which colour-blind readers can tell apart.
pub(super) const BLUE: &str = "#0072b2";
pub(super) const ORANGE: &str = "#d55e00";
pub(super) const INK: &str = "#222222";
pub(super) const GREY: &str = "#8a8a8a";

pub(super) const PALETTE: [&str; 6] = [BLUE, "#e69f00", "#009e73", "#cc79a7", "#56b4e9", ORANGE];

pub(super) const ESTIMATED: &str = "positions estimated from the distances";

/// A picture in the making. It maps flat positions to pixels, and gathers the map and the legend.
pub(super) struct Page {
    /// The positions' origin lies at this point of the page.
    origin: [f64; 2],
    /// A unit of the positions takes so many pixels.
    pub scale: f64,
    height: f64,
    map: String,
    legend: String,
    /// The next entry of the legend starts so far from the left.
    legend_end: f64,
}

impl Page {
    /// Fits the positions on the page, with their second coordinate pointing up.
    pub fn new(positions: impl Iterator<Item = [f64; 2]>) -> Page {
        let frames = positions.map(|[x, y]| [x, y, x, y]);
        let widen =
            |[l, b, r, t]: [f64; 4], [x, y, ..]: [f64; 4]| [l.min(x), b.min(y), r.max(x), t.max(y)];
        let [left, bottom, right, top] = frames.reduce(widen).unwrap_or_default();
        let extent = (right - left).max(top - bottom);
        let scale = if extent > 0.0 { (WIDTH - 2.0 * MARGIN) / extent } else { 1.0 };
        let indent = (WIDTH - scale * (right - left)) / 2.0;
        Page {
            origin: [indent - scale * left, HEADER + MARGIN + scale * top],
            scale,
            height: (HEADER + 2.0 * MARGIN + scale * (top - bottom)).ceil(),
            map: String::new(),
            legend: String::new(),
            legend_end: MARGIN,
        }
    }

    /// Gives the pixel at which a position lies.
    pub fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.origin[0] + self.scale * x, self.origin[1] - self.scale * y]
    }

    /// The left, top, width and height of the map.
    pub fn bounds(&self) -> [f64; 4] {
        [0.0, HEADER, WIDTH, self.height - HEADER]
    }

    pub fn draw(&mut self, element: &str) {
        self.map += element;
        self.map.push('\n');
    }

    /// Adds a legend entry, whose symbol is drawn around the point that it is given.
    pub fn explain(&mut self, label: &str, symbol: impl Fn([f64; 2]) -> String) {
        let (x, y) = (self.legend_end, HEADER - 18.0);
        self.legend += &symbol([x + 8.0, y]);
        self.legend +=
            &format!("<text x=\"{}\" y=\"{}\">{}</text>\n", x + 22.0, y + 4.5, escape(label));
        self.legend_end += 40.0 + 7.0 * label.chars().count() as f64;
    }

    /// Gives the whole SVG. The title and the figures come from the record.
    pub fn finish(self, record: &Record, remarks: impl IntoIterator<Item = String>) -> String {
        let figures = record
            .figures()
            .into_iter()
            .filter_map(|(name, fact)| Some(format!("{name} {}", fact?)));
        let subtitle = figures.chain(remarks).collect::<Vec<_>>().join(" · ");
        let plain = record.run.title();
        let Page { height, map, legend, .. } = self;
        let title = escape(&plain);
        let subtitle = escape(&subtitle);
        let body = format!(
            r#"{map}<rect width="{WIDTH}" height="{HEADER}" fill="white"/>
<text x="{MARGIN}" y="32" font-size="20" font-weight="bold">{title}</text>
<text x="{MARGIN}" y="54" font-size="15">{subtitle}</text>
{legend}"#
        );
        document([WIDTH, height], &plain, &body)
    }
}

pub(super) fn document([width, height]: [f64; 2], title: &str, body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13" fill="{INK}">
<title>{}</title>
<rect width="{width}" height="{height}" fill="white"/>
{body}</svg>
"#,
        escape(title)
    )
}

pub(super) fn line([x1, y1]: [f64; 2], [x2, y2]: [f64; 2], style: &str) -> String {
    format!(r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}" {style}/>"#)
}

pub(super) fn circle([x, y]: [f64; 2], radius: f64, style: &str) -> String {
    format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {style}/>"#)
}

pub(super) fn polygon(corners: impl IntoIterator<Item = [f64; 2]>, style: &str) -> String {
    let corners: Vec<String> = corners.into_iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
    format!(r#"<polygon points="{}" {style}/>"#, corners.join(" "))
}

/// The `d` of a path through these points.
pub(super) fn trace(points: impl Iterator<Item = [f64; 2]>) -> String {
    let commands = std::iter::once('M').chain(std::iter::repeat('L'));
    commands.zip(points).map(|(command, [x, y])| format!("{command}{x:.2} {y:.2}")).collect()
}

pub(super) fn path(traces: &str, style: &str) -> String {
    format!(r#"<path d="{traces}" fill="none" stroke-linejoin="round" {style}/>"#)
}

pub(super) fn label([x, y]: [f64; 2], text: &str) -> String {
    // A label at the right edge goes on the left of its vertex.
    let (x, anchor) = if x > 0.85 * WIDTH { (x - 7.0, "end") } else { (x + 7.0, "start") };
    let y = y - 6.0;
    format!(
        r#"<text x="{x:.1}" y="{y:.1}" font-size="11" text-anchor="{anchor}">{}</text>"#,
        escape(text)
    )
}

/// Shows `text` when the pointer rests on the element.
pub(super) fn with_tooltip(element: &str, text: &str) -> String {
    format!("<g><title>{}</title>{element}</g>", escape(text))
}

pub(super) fn escape(text: &str) -> String {
    let is_banned = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_banned, " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
