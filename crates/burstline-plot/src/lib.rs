//! Charts as SVG text, for burstline's reports and examples. This is no part of its stable API.
//!
//! A chart has no style sheet, script or id, so any number can stand in one HTML page. Colours are
//! attributes, which every CSS rule overrides: `.plot { color }` sets the text and the axes,
//! `.plot .paper { fill }` the background, and `.plot .series-0 { color }` up to `.series-7` the data.
//!
//! ```
//! use burstline_plot::{Axis, Plot};
//!
//! // A log axis takes log10 of its values, so this line falls to 1e-1000.
//! let svg = Plot::new("Overflow", Axis::linear("buffer"), Axis::log("P(Q > x)"))
//!     .line("formula", [(0.0, -1.0), (50.0, -1000.0)])
//!     .svg();
//! assert!(svg.contains("P(Q &gt; x)"));
//! ```

mod axis;
mod svg;

pub use self::axis::{Axis, round_places};
pub use self::svg::escape;

/// How a series is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mark {
    Line,
    Dashes,
    Points,
    Bars,
    Band,
    /// A line across the whole chart at one x, or at one y.
    Upright,
    Level,
}

/// Values of x, a low y and a high y. The two are equal except in bands and bars.
#[derive(Debug, Clone)]
struct Series {
    name: String,
    mark: Mark,
    values: Vec<[f64; 3]>,
}

/// A chart. Series of one name share a colour and a legend entry, and one with an empty name has no
/// entry. A value that is not finite leaves a gap.
#[derive(Debug, Clone)]
#[must_use]
pub struct Plot {
    /// What the chart shows.
    pub title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    size: (f64, f64),
    shows_title: bool,
}

impl Plot {
    /// An empty chart.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: vec![], size: (680.0, 400.0), shows_title: true }
    }

    /// Sets the width, and the height without the title and the legend. Text is 13 units high.
    pub fn size(self, width: f64, height: f64) -> Self {
        Self { size: (width.max(240.0), height.max(120.0)), ..self }
    }

    /// Keeps the title for screen readers alone, for a page that has its own caption.
    pub fn hide_title(self) -> Self {
        Self { shows_title: false, ..self }
    }

    /// Adds a solid line through points of x and y.
    pub fn line(self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(name, Mark::Line, points.into_iter().map(|(x, y)| (x, y, y)))
    }

    /// Adds a dashed line.
    pub fn dashes(self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(name, Mark::Dashes, points.into_iter().map(|(x, y)| (x, y, y)))
    }

    /// Adds dots.
    pub fn points(self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(name, Mark::Points, points.into_iter().map(|(x, y)| (x, y, y)))
    }

    /// Adds error bars, each an x, a low y and a high y. An infinite end runs to the edge.
    pub fn bars(self, name: &str, spans: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        self.with(name, Mark::Bars, spans.into_iter())
    }

    /// Adds a shaded band, given like [`Self::bars`].
    pub fn band(self, name: &str, spans: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        self.with(name, Mark::Band, spans.into_iter())
    }

    /// Adds a dotted upright line at `x`.
    pub fn mark_x(self, name: &str, x: f64) -> Self {
        self.with(name, Mark::Upright, [(x, f64::NAN, f64::NAN)].into_iter())
    }

    /// Adds a dotted level line at `y`.
    pub fn mark_y(self, name: &str, y: f64) -> Self {
        self.with(name, Mark::Level, [(f64::NAN, y, y)].into_iter())
    }

    fn with(
        mut self,
        name: &str,
        mark: Mark,
        spans: impl Iterator<Item = (f64, f64, f64)>,
    ) -> Self {
        self.series.push(Series {
            name: name.into(),
            mark,
            values: spans.map(Into::into).collect(),
        });
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_and_odd_values_leave_no_mark() {
        let odd = [(0.0, f64::NAN), (1.0, f64::NEG_INFINITY), (f64::INFINITY, 1.0), (2.0, 1e300)];
        for values in [&odd[..], &[], &[(1.0, 1.0)]] {
            let svg = Plot::new("<script>", Axis::linear("a&b"), Axis::log("\"\u{1b}"))
                .line("</svg>", values.to_vec())
                .points("", values.to_vec())
                .band("band", values.iter().map(|&(x, y)| (x, f64::NEG_INFINITY, y)))
                .svg();
            assert!(svg.contains("&lt;script&gt;") && svg.matches("</svg>").count() == 1);
            assert!(!["NaN", "inf", "\u{1b}", "a&b"].iter().any(|bad| svg.contains(bad)), "{svg}");
        }
    }
}
