//! Markup that is safe by construction: tags are fixed in the program, and all other text is escaped.

use burstline_plot::Plot;

use crate::text::escape;

#[derive(Default)]
pub(crate) struct Html(String);

impl Html {
    /// An element, whose `tag` may be followed by attributes, around whatever `fill` adds.
    pub(crate) fn within(&mut self, tag: &'static str, fill: impl FnOnce(&mut Self)) {
        self.open(tag);
        fill(self);
        self.close(tag);
    }

    // These two stand apart, since `within` is compiled again for each of its hundred callers.
    fn open(&mut self, tag: &str) {
        self.0 += &format!("<{tag}>");
    }

    fn close(&mut self, tag: &str) {
        self.0 += &format!("</{}>\n", tag.split(' ').next().unwrap_or(tag));
    }

    /// An element that holds text.
    pub(crate) fn text(&mut self, tag: &'static str, text: impl AsRef<str>) {
        self.within(tag, |html| html.0 += &escape(text.as_ref()));
    }

    /// Markup that is part of the program.
    pub(crate) fn fixed(&mut self, markup: &'static str) {
        self.0 += markup;
    }

    /// A drawing of this width and height, with whatever `fill` adds.
    pub(crate) fn drawing(&mut self, [width, height]: [f64; 2], fill: impl FnOnce(&mut Self)) {
        let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
        self.0 += &format!(r#"<svg role="img" {size} viewBox="0 0 {width:.0} {height:.0}">"#);
        fill(self);
        self.0 += "</svg>\n";
    }

    /// An element of a drawing, with these figures for attributes.
    pub(crate) fn shape(
        &mut self,
        tag: &'static str,
        figures: &[(&'static str, f64)],
        fill: impl FnOnce(&mut Self),
    ) {
        let figures = figures.iter().map(|(name, figure)| format!(r#" {name}="{figure:.1}""#));
        self.0 += &format!("<{tag}{}>", figures.collect::<String>());
        fill(self);
        self.0 += &format!("</{}>\n", tag.split(' ').next().unwrap_or(tag));
    }

    /// A bar that fills this share of its cell.
    pub(crate) fn bar(&mut self, share: f64) {
        let width = if share > 0.0 { 100.0 * share.min(1.0) } else { 0.0 };
        self.0 += &format!(r#"<div class="bar" style="width:{width:.1}%"></div>"#);
    }

    /// A table's cell that sorts by this figure. One with no figure comes last.
    pub(crate) fn keyed_cell(&mut self, key: Option<f64>, fill: impl FnOnce(&mut Self)) {
        self.0 += &format!(r#"<td data-key="{}">"#, key.map_or(String::new(), |it| it.to_string()));
        fill(self);
        self.0 += "</td>";
    }

    /// A line through points of a drawing, to the nearest whole unit.
    pub(crate) fn polyline(&mut self, class: &'static str, points: impl Iterator<Item = [f64; 2]>) {
        let points: Vec<String> = points.map(|[x, y]| format!("{x:.0},{y:.0}")).collect();
        self.0 += &format!(r#"<polyline class="{class}" points="{}"/>"#, points.join(" "));
    }

    /// A chart alone, for a page that has its own heading for it.
    pub(crate) fn plot(&mut self, plot: Plot) {
        self.0 += &plot.hide_title().svg();
    }

    /// A chart with its heading and what to see in it.
    pub(crate) fn figure(&mut self, figure: Figure) {
        self.within("figure", |html| {
            html.within("figcaption", |html| {
                html.text("h3", &figure.plot.title);
                html.text("p", figure.caption);
            });
            html.0 += &figure.plot.size(420.0, figure.height).hide_title().svg();
        });
    }

    /// A chart that stands under a heading of its own.
    pub(crate) fn chart(&mut self, plot: Plot) {
        self.within(r#"div class="chart""#, |html| html.0 += &plot.hide_title().svg());
    }

    pub(crate) fn finish(self) -> String {
        self.0
    }
}

pub(crate) struct Figure {
    pub plot: Plot,
    pub caption: String,
    pub height: f64,
}

impl Figure {
    pub(crate) fn new(plot: Plot, caption: impl Into<String>) -> Self {
        Self { plot, caption: caption.into(), height: 270.0 }
    }
}
