//! A page with a title, a legend and a map, on which any problem can draw.

const WIDTH: f64 = 900.0;
const MARGIN: f64 = 30.0;
const HEADER: f64 = 96.0;

/// From Okabe and Ito's palette, which colour-blind readers can tell apart.
pub(super) const BLUE: &str = "#0072b2";
pub(super) const ORANGE: &str = "#d55e00";
pub(super) const INK: &str = "#222222";
pub(super) const GREY: &str = "#8a8a8a";

pub(super) struct Page {
    /// Where each vertex is on the page.
    pub places: Vec<[f64; 2]>,
    /// Pixels per unit of the positions.
    pub scale: f64,
    height: f64,
    map: String,
    legend: String,
    legend_end: f64,
}

impl Page {
    /// Fits the positions on the page, with their second coordinate pointing up.
    pub fn new(positions: &[[f64; 2]]) -> Page {
        let along = |axis: usize| positions.iter().map(move |position| position[axis]);
        let [left, bottom] = [0, 1].map(|axis| along(axis).fold(f64::INFINITY, f64::min));
        let [right, top] = [0, 1].map(|axis| along(axis).fold(f64::NEG_INFINITY, f64::max));
        let extent = (right - left).max(top - bottom);
        let scale = if extent > 0.0 { (WIDTH - 2.0 * MARGIN) / extent } else { 1.0 };
        let indent = (WIDTH - scale * (right - left)) / 2.0;
        let place =
            |&[x, y]: &[f64; 2]| [indent + scale * (x - left), HEADER + MARGIN + scale * (top - y)];
        Page {
            places: positions.iter().map(place).collect(),
            scale,
            height: (HEADER + 2.0 * MARGIN + scale * (top - bottom)).ceil(),
            map: String::new(),
            legend: String::new(),
            legend_end: MARGIN,
        }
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

    pub fn finish(self, title: &str, subtitle: &str) -> String {
        let (title, subtitle, Page { height, map, legend, .. }) =
            (escape(title), escape(subtitle), self);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13" fill="{INK}">
<title>{title}</title>
<rect width="{WIDTH}" height="{height}" fill="white"/>
{map}<rect width="{WIDTH}" height="{HEADER}" fill="white"/>
<text x="{MARGIN}" y="32" font-size="20" font-weight="bold">{title}</text>
<text x="{MARGIN}" y="54" font-size="15">{subtitle}</text>
{legend}</svg>
"#
        )
    }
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

fn escape(text: &str) -> String {
    let is_banned = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_banned, " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
