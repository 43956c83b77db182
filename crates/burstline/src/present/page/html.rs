//! Markup that is safe by construction: tags are fixed in the program, and all other text is escaped.

use burstline_plot::Plot;

use super::ReportOptions;
use super::privacy::Aliases;
use crate::text::escape;

#[derive(Default)]
pub(crate) struct Html {
    markup: String,
    aliases: Aliases,
}

impl Html {
    /// Markup in which every text shows these aliases in place of their names.
    pub(super) fn with_aliases(aliases: Aliases) -> Self {
        Self { markup: String::new(), aliases }
    }

    /// Markup for a part of this report, which keeps folders and servers off it as the rest does.
    pub fn for_report(about: &ReportOptions) -> Self {
        Self::with_aliases(about.aliases.clone())
    }

    /// An element, whose `tag` may be followed by attributes, around whatever `fill` adds.
    pub fn within(&mut self, tag: &'static str, fill: impl FnOnce(&mut Self)) {
        self.element(tag, &[], fill);
    }

    /// The same with further attributes, of which those with no value are left out.
    pub fn element(
        &mut self,
        tag: &'static str,
        attributes: &[(&'static str, &str)],
        fill: impl FnOnce(&mut Self),
    ) {
        self.open(tag, attributes);
        fill(self);
        self.close(tag);
    }

    // These two stand apart, since `element` is compiled again for each of its many callers.
    fn open(&mut self, tag: &str, attributes: &[(&str, &str)]) {
        self.markup.extend(["<", tag]);
        for (name, value) in attributes.iter().filter(|(_, value)| !value.is_empty()) {
            self.markup.extend([" ", name, "=\"", &escape(&self.aliases.apply(value)), "\""]);
        }
        self.markup += ">";
    }

    fn close(&mut self, tag: &str) {
        let name = tag.split(' ').next().unwrap_or(tag);
        self.markup.extend(["</", name, ">\n"]);
    }

    /// Text in the element that is open.
    pub fn words(&mut self, text: &str) {
        self.markup += &escape(&self.aliases.apply(text));
    }

    /// An element that holds text, exactly as it is.
    pub fn text(&mut self, tag: &'static str, text: impl AsRef<str>) {
        self.within(tag, |html| html.words(text.as_ref()));
    }

    /// An element that holds sentences, in which no line starts with a per cent sign.
    pub fn prose(&mut self, tag: &'static str, text: impl AsRef<str>) {
        self.text(tag, self.aliases.apply(text.as_ref()).replace(" %", "\u{a0}%"));
    }

    /// An element that holds figures, in which each number stays on one line with its unit.
    pub fn figure(&mut self, tag: &'static str, text: &str) {
        let mut unbroken = String::with_capacity(text.len());
        for letter in self.aliases.apply(text).chars() {
            let follows_digit = unbroken.ends_with(|last: char| last.is_ascii_digit());
            unbroken.push(if letter == ' ' && follows_digit { '\u{a0}' } else { letter });
        }
        self.text(tag, unbroken);
    }

    /// Markup that is part of the program.
    pub fn fixed(&mut self, markup: &'static str) {
        self.markup += markup;
    }

    pub fn append(&mut self, other: &Self) {
        self.markup += &other.markup;
    }

    /// A drawing of this width and height, with whatever `fill` adds.
    pub fn drawing(&mut self, size: [f64; 2], fill: impl FnOnce(&mut Self)) {
        let [width, height] = size.map(|length| format!("{length:.0}"));
        let view = format!("0 0 {width} {height}");
        let attributes = [("width", &*width), ("height", &height), ("viewBox", &view)];
        self.element(r#"svg role="img""#, &attributes, fill);
    }

    /// An element of a drawing, with these figures for attributes.
    pub fn shape<const N: usize>(
        &mut self,
        tag: &'static str,
        figures: &[(&'static str, f64); N],
        fill: impl FnOnce(&mut Self),
    ) {
        let rounded = figures.map(|(name, figure)| (name, format!("{figure:.1}")));
        self.element(tag, &rounded.each_ref().map(|(name, text)| (*name, text.as_str())), fill);
    }

    /// A line through points of a drawing, to the nearest whole unit.
    pub fn polyline(&mut self, class: &'static str, points: impl Iterator<Item = [f64; 2]>) {
        let points: Vec<String> = points.map(|[x, y]| format!("{x:.0},{y:.0}")).collect();
        self.markup += &format!(r#"<polyline class="{class}" points="{}"/>"#, points.join(" "));
    }

    /// A chart without its title, since a page has its own heading for it.
    pub fn plot(&mut self, plot: &Plot, width: f64, height: f64) {
        self.markup += &plot.clone().size(width, height).hide_title().svg();
    }

    pub(super) fn finish(self) -> String {
        self.markup
    }
}
