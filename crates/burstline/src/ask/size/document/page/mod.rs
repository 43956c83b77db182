//! The report: one HTML page that needs no network, script or other file.

mod answer;
mod comparison;
mod evidence;
mod likeness;
pub(crate) mod sampled;
mod time_scales;
mod trade_offs;

use std::path::Path;

use self::evidence::Evidence;
use crate::ask::size::{SizeOptions, Sizing};
use crate::error::Result;
use crate::output::write_whole;
use crate::present::frame::Document;
use crate::present::html::{Figure, Html};
use crate::present::page_words::{self as words, count, percent};
use crate::study::{Source, Study};
use crate::units::{show_number, show_time};

type Chart = fn(&Evidence) -> Option<Figure>;

/// What a report says of its own origin.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReportOptions {
    /// The name of the traffic, such as its file's, for the heading.
    pub name: Option<String>,
    /// The command that made the report.
    pub command: Option<String>,
}

/// A page that gives an answer and shows why. [`Report::new`] makes that of [`size`](crate::size).
///
/// ```
/// use burstline::{Model, Ppbp, Report, ReportOptions, SizeOptions, Source, Unit, size};
///
/// let model = Model::new(1.0, Unit::default(), vec![Ppbp::new(2.0, 1.0, 1.0, 1.8)?.into()])?;
/// let (source, mut options) = (Source::Model(model), SizeOptions::default());
/// options.delay = Some(3.0);
/// let found = size(&source, &options)?;
/// let report = Report::new(&source, &options, &found, &ReportOptions::default());
/// assert!(report.html().contains("Multiplexing gain"));
/// # Ok::<(), burstline::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Report(pub(crate) String);

impl Report {
    /// Works out the charts, which takes some seconds. `found` is what `size` gave for this source
    /// and these options.
    ///
    /// ```
    /// # use burstline::*;
    /// # let source = Source::Trace(Trace::from_amounts(vec![5.0; 99], 1.0, Unit::bytes())?);
    /// # let (options, about) = (SizeOptions::default(), ReportOptions::default());
    /// let report = Report::new(&source, &options, &size(&source, &options)?, &about);
    /// assert!(report.html().contains("Recommended capacity"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn new(
        source: &Source,
        options: &SizeOptions,
        found: &Sizing,
        about: &ReportOptions,
    ) -> Self {
        Self::of(&Study::new(source.clone()), options, found, about)
    }

    fn of(studied: &Study, options: &SizeOptions, found: &Sizing, about: &ReportOptions) -> Self {
        let options = &found.goal.applied_to(options);
        let finer = studied.finer_as_in(found);
        let studied = finer.as_deref().unwrap_or(studied);
        let evidence = Evidence::new(studied, options, found);
        let what = if options.capacity.is_some() { "Buffer size" } else { "Link capacity" };
        let title = about.name.as_ref().map_or(what.into(), |name| format!("{what} for {name}"));
        let future = if evidence.trace.is_some() { "measured past" } else { "model" };
        let footer = format!(
            "The seed was {}. The figures assume traffic that does not adapt to the link, as TCP \
             does at a bottleneck, and a future like the {future}.",
            options.effort.seed
        );
        Self(Document::new(title, footer).around(|html| {
            answer::write(html, &evidence);
            comparison::write(html, &evidence);
            match &evidence.swings {
                Some(swings) => sampled::charts(html, &evidence, swings),
                None => charts(html, &evidence),
            }
            html.within("section", |html| provenance(html, &evidence, about));
        }))
    }

    /// The page.
    ///
    /// ```
    /// # use burstline::*;
    /// # let source = Source::Trace(Trace::from_amounts(vec![5.0; 99], 1.0, Unit::bytes())?);
    /// # let (options, about) = (SizeOptions::default(), ReportOptions::default());
    /// # let report = Report::new(&source, &options, &size(&source, &options)?, &about);
    /// assert!(report.html().starts_with("<!doctype html>"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn html(&self) -> &str {
        &self.0
    }

    /// Writes the page whole or not at all.
    ///
    /// ```
    /// # use burstline::*;
    /// # let source = Source::Trace(Trace::from_amounts(vec![5.0; 99], 1.0, Unit::bytes())?);
    /// # let (options, about) = (SizeOptions::default(), ReportOptions::default());
    /// # let report = Report::new(&source, &options, &size(&source, &options)?, &about);
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("uplink.html");
    /// report.save(&path)?;
    /// assert_eq!(std::fs::read_to_string(path)?, report.html());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path.as_ref(), |file| Ok(file.write_all(self.0.as_bytes())?))
    }
}

impl Study {
    /// The page for an answer that this study gave for these options. See [`Report`].
    ///
    /// ```
    /// # use burstline::*;
    /// let study = Study::new(Source::Trace(Trace::from_amounts(vec![5.0; 99], 1.0, Unit::bytes())?));
    /// let options = SizeOptions::default();
    /// let report = study.report(&options, &study.size(&options)?, &ReportOptions::default());
    /// assert!(report.html().contains("Recommended capacity"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn report(&self, options: &SizeOptions, found: &Sizing, about: &ReportOptions) -> Report {
        Report::of(self, options, found, about)
    }
}

fn charts(html: &mut Html, evidence: &Evidence) {
    let mut done = 0.0;
    let mut draw = |charts: [(&'static str, Chart); 3]| {
        charts.map(|(name, chart)| {
            evidence.options.effort.report("charts", done / 6.0);
            done += 1.0;
            chart(evidence).ok_or(name)
        })
    };
    let trade_offs = draw([
        ("the effect of the buffer", trade_offs::against_buffer),
        ("capacity against delay", trade_offs::against_delay),
        ("multiplexing gain", trade_offs::multiplexing),
    ]);
    let likeness = draw([
        ("the distribution", likeness::quantiles),
        ("the autocovariance", likeness::autocovariance),
        ("the log-scale diagram", likeness::log_scale),
    ]);
    let mut panels: Vec<_> =
        time_scales::figures(evidence, answer::link(evidence)).into_iter().map(Ok).collect();
    if panels.is_empty() {
        panels.push(Err("a sample of the traffic"));
    }
    let averages = "Long averages hide the bursts that fill a queue. Traffic may pass the dotted line for a moment, while the buffer takes up the excess.";
    let (traffic, heading, fit) = match evidence.trace {
        Some(_) => (averages.into(), "How well the model matches", fit(evidence)),
        None => (
            format!("This is a synthetic sample of the model. {averages}"),
            "What the model is like",
            String::new(),
        ),
    };
    let trade_intro = "These curves come from simulating the model, and carry no safety margin.";
    section(html, "The traffic", &traffic, r#"div class="panels""#, panels);
    section(
        html,
        "What would change the answer",
        trade_intro,
        r#"div class="rows""#,
        trade_offs.into(),
    );
    section(html, heading, &fit, r#"div class="rows""#, likeness.into());
}

fn fit(evidence: &Evidence) -> String {
    let Some(fit) = evidence.found.fit.as_ref().filter(|fit| !fit.cells.is_empty()) else {
        return String::new();
    };
    format!(
        "Over {} pairs of buffer and target, the model's capacity is typically within {} of what the measured traffic needed, and within {} at worst.",
        fit.cells.len(),
        percent(fit.median_error),
        percent(fit.worst_error)
    )
}

/// A chart that could not be drawn is named, so that none is missing in silence.
pub(crate) fn section(
    html: &mut Html,
    heading: &str,
    intro: &str,
    layout: &'static str,
    figures: Vec<std::result::Result<Figure, &str>>,
) {
    let missing: Vec<&str> =
        figures.iter().filter_map(|figure| figure.as_ref().err().copied()).collect();
    html.within("section", |html| {
        html.text("h2", heading);
        html.text(r#"p class="intro""#, intro);
        html.within(layout, |html| {
            figures.into_iter().flatten().for_each(|figure| html.figure(figure))
        });
        if !missing.is_empty() {
            let reason =
                "The traffic is too short or too steady for it, or the work would pass the budget";
            html.text(
                r#"p class="small""#,
                format!("Not drawn: {}. {reason}.", missing.join("; ")),
            );
        }
    });
}

fn provenance(html: &mut Html, evidence: &Evidence, about: &ReportOptions) {
    let found = evidence.found;
    let mut facts = Vec::new();
    if let Some(origin) = &found.source {
        let (events, total) = (count(origin.events), words::amount(&origin.unit, origin.total));
        let (format, read_as, duration) =
            (&origin.format, &origin.read_as, show_time(origin.duration));
        facts.push((
            "Read",
            format!("{format} as {read_as}: {events} records, {total} over {duration}"),
        ));
        facts.extend(origin.column.clone().map(|name| ("Column", name)));
        facts.extend(origin.selection.clone().map(|kept| ("Packets", kept)));
        let [slots, missing] =
            [origin.slots, origin.missing_slots].map(|slots| count(slots as u64));
        facts.push((
            "Slots",
            format!("{slots} of {}, with {missing} missing", show_time(origin.slot)),
        ));
    } else {
        facts.push(("Slot", show_time(evidence.slot)));
    }
    facts.extend(found.sample.iter().flat_map(sampled::facts));
    let estimates =
        [(found.hurst.wavelet, "by wavelets"), (found.hurst.whittle, "by Whittle's method")];
    let hursts = estimates.into_iter().filter_map(|(interval, how)| {
        interval.map(|h| {
            format!("{:.2} {how} (95\u{a0}% interval {:.2} to {:.2})", h.estimate, h.low, h.high)
        })
    });
    let hursts: Vec<String> = hursts.chain(found.hurst.model.map(show_number)).collect();
    facts.extend((!hursts.is_empty()).then(|| ("Hurst parameter", hursts.join("; "))));
    let when = match (found.horizon, &found.model) {
        (Some(time), _) => format!("{} after an empty start", show_time(time)),
        (None, Some(_)) => "in the steady state".into(),
        (None, None) => "over the trace".into(),
    };
    facts.push((
        "Target",
        format!("{} at most {}, {when}", found.measure, show_number(found.target)),
    ));
    let error =
        found.relative_error.map(|error| format!(", with a standard error of {}", percent(error)));
    facts.push((
        "Method",
        format!("{} ({}{})", found.method, found.kind, error.unwrap_or_default()),
    ));

    html.provenance(facts, about);
    if let Some(file) = evidence.model().and_then(|model| serde_json::to_string(model).ok()) {
        html.text("h3", "Model file");
        html.text("pre", file);
    }
}
