//! The sections of a page, and the charts in them.

use burstline_plot::Plot;

use super::html::Html;
use super::listing;
use crate::present::listing::Listing;

/// The width of a figure's chart, and those of a chart that stands alone on a screen and a phone.
const FIGURE_WIDTH: f64 = 420.0;
const WIDE: f64 = 860.0;
const NARROW: f64 = 340.0;
const NARROW_HEIGHT: f64 = 220.0;

/// Parts under a heading. A section with nothing to show is left out.
pub(crate) struct Section {
    heading: String,
    intro: String,
    parts: Vec<Part>,
}

pub(crate) enum Part {
    /// Each is a chart, or the name of one that could not be drawn.
    Figures(Layout, Vec<Result<Figure, &'static str>>),
    /// A chart of this height, as wide as the page.
    Chart(Plot, f64),
    Listing(Listing),
    /// A listing that the reader can sort and search. A page has at most one.
    Sortable(Listing),
    /// A listing that the reader can fold away under its label. It is always printed.
    Folded {
        label: String,
        is_open: bool,
        listing: Listing,
    },
    /// Something to copy, under its label.
    Code(&'static str, String),
    Drawing(Html),
    Subsection(Section),
}

#[derive(Clone, Copy)]
pub(crate) enum Layout {
    /// Side by side, each under its caption.
    Panels,
    /// One under another, each beside its caption.
    Rows,
}

/// A chart, with what to see in it.
pub(crate) struct Figure {
    pub plot: Plot,
    pub caption: String,
    pub height: f64,
}

impl Figure {
    pub fn new(plot: Plot, caption: impl Into<String>) -> Self {
        Self { plot, caption: caption.into(), height: 270.0 }
    }

    fn write(&self, html: &mut Html) {
        html.within("figcaption", |html| {
            html.text("h3", &self.plot.title);
            html.prose("p", &self.caption);
        });
        html.plot(&self.plot, FIGURE_WIDTH, self.height);
    }
}

impl Section {
    pub fn new(
        heading: impl Into<String>,
        intro: impl Into<String>,
        parts: impl IntoIterator<Item = Part>,
    ) -> Self {
        let is_shown = |part: &Part| !matches!(part, Part::Listing(rows) if rows.is_empty());
        let parts = parts.into_iter().filter(is_shown).collect();
        Self { heading: heading.into(), intro: intro.into(), parts }
    }

    pub(super) fn is_sortable(&self) -> bool {
        self.parts.iter().any(|part| matches!(part, Part::Sortable(_)))
    }

    pub(super) fn write(&self, html: &mut Html) {
        if !self.parts.is_empty() {
            html.within("section", |html| self.write_under(html, "h2"));
        }
    }

    fn write_under(&self, html: &mut Html, heading_tag: &'static str) {
        html.text(heading_tag, &self.heading);
        if !self.intro.is_empty() {
            html.prose(r#"p class="intro""#, &self.intro);
        }
        for part in &self.parts {
            part.write(html);
        }
    }
}

impl Part {
    fn write(&self, html: &mut Html) {
        match self {
            Self::Figures(layout, figures) => write_figures(html, *layout, figures),
            Self::Chart(plot, height) => {
                // It is drawn twice, so that its text is of a readable size on any screen.
                html.within(r#"div class="wide""#, |html| html.plot(plot, WIDE, *height));
                html.within(r#"div class="narrow""#, |html| html.plot(plot, NARROW, NARROW_HEIGHT));
            }
            Self::Listing(rows) => {
                html.within(r#"div class="sheet""#, |html| listing::write(html, rows, false));
            }
            Self::Sortable(rows) => {
                html.fixed(
                    r#"<input type="search" placeholder="Find a name" aria-label="Find a name">"#,
                );
                html.within(r#"div class="sortable""#, |html| listing::write(html, rows, true));
            }
            Self::Folded { label, is_open, listing } => {
                let open = if *is_open { "open" } else { "" };
                html.element(r#"details class="folded""#, &[("open", open)], |html| {
                    html.text("summary", label);
                    Self::Listing(listing.clone()).write(html);
                });
            }
            Self::Code(label, code) => {
                html.text(r#"p class="small""#, label);
                html.text(r#"pre class="copy""#, code);
            }
            Self::Drawing(drawing) => html.append(drawing),
            Self::Subsection(section) => {
                html.within(r#"div class="subsection""#, |html| section.write_under(html, "h3"));
            }
        }
    }
}

/// A chart that could not be drawn is named, so that none is missing in silence.
fn write_figures(html: &mut Html, layout: Layout, figures: &[Result<Figure, &str>]) {
    let tag = match layout {
        Layout::Panels => r#"div class="panels""#,
        Layout::Rows => r#"div class="rows""#,
    };
    html.within(tag, |html| {
        for figure in figures.iter().flatten() {
            html.within("figure", |html| figure.write(html));
        }
    });
    let missing: Vec<_> = figures.iter().filter_map(|it| it.as_ref().err().copied()).collect();
    if !missing.is_empty() {
        let why =
            "The traffic is too short or too steady for it, or the work would pass the budget";
        html.text(r#"p class="small""#, format!("Not drawn: {}. {why}.", missing.join("; ")));
    }
}
