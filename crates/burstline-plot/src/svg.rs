//! Lays a chart out and writes its SVG.

use crate::axis::Tick;
use crate::{Mark, Plot, Series};

/// Mostly Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b52ab", "#777777"];
/// About the width of a character, and the height of a line.
const LETTER: f64 = 7.0;
const ROW: f64 = 19.0;
const SWATCH: f64 = 24.0;

impl Plot {
    /// The chart as one `<svg>` element, which is also a whole SVG file.
    pub fn svg(&self) -> String {
        draw(self)
    }
}

/// Maps data onto a stretch of the picture.
#[derive(Clone, Copy)]
struct Scale {
    data: (f64, f64),
    picture: (f64, f64),
}

impl Scale {
    fn holds(&self, value: f64) -> bool {
        (self.data.0..=self.data.1).contains(&value)
    }

    fn at(&self, value: f64) -> f64 {
        let share = ((value - self.data.0) / (self.data.1 - self.data.0)).clamp(0.0, 1.0);
        (10.0 * (self.picture.0 + share * (self.picture.1 - self.picture.0))).round() / 10.0
    }

    /// The shares of the way from one value to another between which the scale holds the value.
    fn inside(&self, from: f64, to: f64) -> (f64, f64) {
        if from == to {
            return if self.holds(from) { (0.0, 1.0) } else { (1.0, 0.0) };
        }
        let [a, b] = [self.data.0, self.data.1].map(|end| (end - from) / (to - from));
        (a.min(b).max(0.0), a.max(b).min(1.0))
    }
}

fn draw(plot: &Plot) -> String {
    let (width, height) = plot.size;
    let values = || plot.series.iter().flat_map(|series| &series.values);
    let has_dots = plot.series.iter().any(|series| series.mark == Mark::Points);
    let x_span = plot.x.span(values().map(|v| v[0]), if has_dots { 0.02 } else { 0.0 });
    // Only what is within the chart sets its height. A level line has no x, and always is.
    let shown = values().filter(|v| v[0].is_nan() || (x_span.0..=x_span.1).contains(&v[0]));
    let y_span = plot.y.span(shown.flat_map(|v| [v[1], v[2]]), 0.04);
    let y_ticks = plot.y.place_ticks(y_span, (height / 42.0).max(4.0));
    let left = 32.0 + y_ticks.iter().map(tick_width).fold(0.0, f64::max);
    let mut x_ticks = plot.x.place_ticks(x_span, ((width - left) / 60.0).max(4.0));
    let widest = x_ticks.iter().map(tick_width).fold(0.0, f64::max);
    // Where the texts would touch, every other one goes.
    if (widest + 10.0) * x_ticks.len() as f64 > width - left {
        x_ticks = x_ticks.into_iter().step_by(2).collect();
    }
    let top = if plot.shows_title { 34.0 } else { 10.0 };
    let right = width - 6.0 - widest / 2.0;
    let bottom = top + height - 54.0;
    let x = Scale { data: x_span, picture: (left, right) };
    let y = Scale { data: y_span, picture: (bottom, top) };

    let title = escape(&plot.title);
    let centre = (left + right) / 2.0;
    let mut text = String::new();
    let mut grid = String::new();
    if plot.shows_title {
        text += &format!(r#"<text x="{}" y="20" font-weight="bold">{title}</text>"#, width / 2.0);
    }
    for tick in &x_ticks {
        grid += &format!("M{} {top}V{bottom}", x.at(tick.place));
        text += &tick_text(tick, x.at(tick.place), bottom + 19.0, "middle");
    }
    for tick in &y_ticks {
        grid += &format!("M{left} {}H{right}", y.at(tick.place));
        text += &tick_text(tick, left - 6.0, y.at(tick.place) + 4.0, "end");
    }
    text += &format!(
        r#"<text x="{centre}" y="{}">{}</text><text transform="translate(16 {}) rotate(-90)">{}</text>"#,
        bottom + 39.0,
        escape(&plot.x.label),
        (top + bottom) / 2.0,
        escape(&plot.y.label)
    );
    let (data, end) = data_and_legend(plot, x, y);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" class="plot" role="img" viewBox="0 0 {width} {end}" width="{width}" height="{end}" color="#222" font-family="Helvetica, Arial, sans-serif" font-size="13">
<title>{title}</title><rect class="paper" width="{width}" height="{end}" fill="#fff"/>
<path class="grid" d="{grid}" stroke="currentColor" opacity=".12"/>
<path class="frame" d="M{left} {top}V{bottom}H{right}V{top}Z" fill="none" stroke="currentColor" opacity=".5"/>
<g fill="currentColor" text-anchor="middle">{text}</g>
{data}</svg>
"##
    )
}

/// Text that is safe in XML or HTML, as content or as a quoted attribute.
pub fn escape(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => safe += "&amp;",
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            '"' => safe += "&quot;",
            '\'' => safe += "&#39;",
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => {
                safe.extend(c.escape_default());
            }
            _ if c.is_control() => safe.extend(c.escape_default()),
            _ => safe.push(c),
        }
    }
    safe
}

fn tick_width(tick: &Tick) -> f64 {
    LETTER * tick.text.chars().count() as f64 + 6.0 * tick.exponent.chars().count() as f64
}

fn tick_text(tick: &Tick, x: f64, y: f64, anchor: &str) -> String {
    let raised = match tick.exponent.as_str() {
        "" => String::new(),
        exponent => format!(r#"<tspan dy="-5" font-size="10">{exponent}</tspan>"#),
    };
    let text = escape(&tick.text);
    format!(r#"<text x="{x}" y="{y:.1}" text-anchor="{anchor}">{text}{raised}</text>"#)
}

/// The series with the legend under them, and the height at which that ends.
fn data_and_legend(plot: &Plot, x: Scale, y: Scale) -> (String, f64) {
    let mut svg = String::new();
    // Each name in the legend with its place, and the place for the next.
    let mut entries: Vec<(&str, (f64, f64))> = Vec::new();
    let mut next = (x.picture.0, y.picture.0 + 60.0);
    for series in &plot.series {
        let known = entries.iter().position(|entry| entry.0 == series.name);
        if known.is_none() {
            let room = SWATCH + 6.0 + LETTER * series.name.chars().count() as f64;
            if next.0 > x.picture.0 && next.0 + room > plot.size.0 {
                next = (x.picture.0, next.1 + ROW);
            }
            entries.push((&series.name, next));
            if !series.name.is_empty() {
                let at = next.0 + SWATCH + 6.0;
                let name = escape(&series.name);
                svg += &format!(
                    r#"<text x="{at}" y="{}" fill="currentColor">{name}</text>"#,
                    next.1 + 4.0
                );
                next.0 += room + 12.0;
            }
        }
        let index = known.unwrap_or(entries.len() - 1);
        let class = index % COLOURS.len();
        let (at, level) = entries[index].1;
        svg += &format!(r#"<g class="series-{class}" color="{}">"#, COLOURS[class]);
        svg += &path(series.mark, &outline(series, x, y), series.values.len());
        if !series.name.is_empty() {
            let swatch = match series.mark {
                Mark::Points => format!("M{} {level}h0", at + SWATCH / 2.0),
                Mark::Bars => format!("M{} {}v12", at + SWATCH / 2.0, level - 6.0),
                Mark::Band => format!("M{at} {}h{SWATCH}v12H{at}Z", level - 6.0),
                _ => format!("M{at} {level}h{SWATCH}"),
            };
            svg += &path(series.mark, &swatch, 1);
        }
        svg += "</g>\n";
    }
    let has_legend = entries.iter().any(|entry| !entry.0.is_empty());
    (svg, next.1 + if has_legend { 14.0 } else { -12.0 })
}

fn path(mark: Mark, outline: &str, count: usize) -> String {
    let style = match mark {
        Mark::Band => return format!(r#"<path d="{outline}" fill="currentColor" opacity=".2"/>"#),
        Mark::Line if count > 300 => r#"stroke-width="1""#,
        Mark::Line => r#"stroke-width="2""#,
        Mark::Dashes => r#"stroke-width="2" stroke-dasharray="7 4""#,
        Mark::Points if count > 60 => r#"stroke-width="3.5" stroke-linecap="round""#,
        Mark::Points => r#"stroke-width="7" stroke-linecap="round""#,
        Mark::Bars => r#"stroke-width="1.5""#,
        Mark::Upright | Mark::Level => r#"stroke-width="1.5" stroke-dasharray="2 3""#,
    };
    format!(
        r#"<path d="{outline}" fill="none" stroke="currentColor" stroke-linejoin="round" {style}/>"#
    )
}

/// The path data of a series, cut off at the frame.
fn outline(series: &Series, x: Scale, y: Scale) -> String {
    let place = |across: f64, up: f64| format!("{} {}", x.at(across), y.at(up));
    let is_span = |v: &[f64; 3]| x.holds(v[0]) && !v[1].is_nan() && !v[2].is_nan();
    let each = |shape: &dyn Fn(&[f64; 3]) -> Option<String>| {
        series.values.iter().filter_map(shape).collect::<String>()
    };
    match series.mark {
        Mark::Line | Mark::Dashes => polyline(&series.values, x, y),
        Mark::Points => {
            each(&|v| (x.holds(v[0]) && y.holds(v[1])).then(|| format!("M{}h0", place(v[0], v[1]))))
        }
        Mark::Bars => {
            each(&|v| is_span(v).then(|| format!("M{}V{}", place(v[0], v[1]), y.at(v[2]))))
        }
        Mark::Upright => {
            each(&|v| x.holds(v[0]).then(|| format!("M{}V{}", place(v[0], y.data.0), y.picture.1)))
        }
        Mark::Level => {
            each(&|v| y.holds(v[1]).then(|| format!("M{}H{}", place(x.data.0, v[1]), x.picture.1)))
        }
        Mark::Band => {
            let runs = series.values.split(|v| !is_span(v)).filter(|run| !run.is_empty());
            let shape = |run: &[[f64; 3]]| {
                let lower = run.iter().map(|v| place(v[0], v[1]));
                let corners = lower.chain(run.iter().rev().map(|v| place(v[0], v[2])));
                format!("M{}Z", corners.collect::<Vec<_>>().join(" "))
            };
            runs.map(shape).collect()
        }
    }
}

fn polyline(values: &[[f64; 3]], x: Scale, y: Scale) -> String {
    let mut outline = String::new();
    // Where the last stroke ended. One that starts there needs no move.
    let mut pen = None;
    for pair in values.windows(2).filter(|pair| pair.as_flattened().iter().all(|v| v.is_finite())) {
        let [x0, y0, _] = pair[0];
        let [x1, y1, _] = pair[1];
        let across = x.inside(x0, x1);
        let up = y.inside(y0, y1);
        // The shares of the way at which the stroke is inside the frame on both axes.
        let enter = across.0.max(up.0);
        let leave = across.1.min(up.1);
        if enter <= leave {
            let at = |s: f64| (x.at(x0 * (1.0 - s) + x1 * s), y.at(y0 * (1.0 - s) + y1 * s));
            let from = at(enter);
            let to = at(leave);
            if pen != Some(from) {
                outline += &format!("M{} {}", from.0, from.1);
            }
            outline += &format!("L{} {}", to.0, to.1);
            pen = Some(to);
        }
    }
    outline
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_where_it_leaves_the_frame_and_broken_at_a_gap() {
        let scale = Scale { data: (0.0, 1.0), picture: (0.0, 100.0) };
        let points = [(0.0, 0.0), (0.4, 2.0), (0.8, 0.0), (0.85, f64::NAN), (0.9, 0.5), (1.0, 0.5)];
        let outline = polyline(&points.map(|(x, y)| [x, y, y]), scale, scale);
        assert_eq!(outline, "M0 0L20 100M60 100L80 0M90 50L100 50");
    }
}
