//! The page of `size`: the answer, how other choices would have done, and charts that show why.

mod comparison;
mod evidence;
mod likeness;
mod sampled;
mod time_scales;
mod trade_offs;
mod transfers;

use self::evidence::Evidence;
use crate::advice::Given;
use crate::ask::size::{SizeOptions, Sizing};
use crate::error::Spelling;
use crate::present::page::{Figure, Layout, Page, Part, Section};
use crate::present::words::percent;
use crate::present::{KeyFigure, Report, ReportOptions, Summarize, source};
use crate::queue::Kind;
use crate::study::Study;
use crate::units::show_time;

type Chart = fn(&Evidence) -> Option<Figure>;

/// The comparison has few columns, so it can have large type and long bars.
const STYLE: &str = "
th:first-child, td:nth-child(2) { width: 36%; }
@media (min-width: 42rem) { table { font-size: 1rem; } }
";

impl Study {
    /// The page for an answer that this study gave for these options. Its charts take some seconds.
    ///
    /// ```
    /// use burstline::{Model, Ppbp, ReportOptions, SizeOptions, Source, Study, Unit};
    ///
    /// let model = Model::new(1.0, Unit::default(), vec![Ppbp::new(2.0, 1.0, 1.0, 1.8)?.into()])?;
    /// let study = Study::new(Source::Model(model));
    /// let mut options = SizeOptions::default();
    /// options.delay = Some(3.0);
    /// let report = study.report(&options, &study.size(&options)?, &ReportOptions::default());
    /// assert!(report.html().contains("Multiplexing gain"));
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn report(&self, options: &SizeOptions, found: &Sizing, about: &ReportOptions) -> Report {
        let queues = self.queues();
        if let Some(own) = queues.iter().find(|it| it.direction() == found.direction.as_deref()) {
            return own.report(options, found, about);
        }
        let options = &found.goal.applied_to(options);
        let finer = self.finer_as_in(found);
        let evidence = Evidence::new(finer.as_deref().unwrap_or(self), options, found);
        let mut sections = Vec::from_iter(comparison::section(&evidence));
        sections.extend(match (&evidence.swings, &evidence.transfers) {
            (Some(swings), _) => sampled::sections(&evidence, swings),
            (_, Some(load)) => transfers::sections(&evidence, load),
            _ => charts(&evidence),
        });
        let promise = found.promise();
        let subject = if promise.finds_buffer() { "Buffer size" } else { "Link capacity" };
        let fastest = found.link_rates.iter().copied().reduce(f64::max);
        let too_slow = fastest.filter(|_| found.link_rate.is_none());
        let model_file = evidence.model().and_then(|model| serde_json::to_string(model).ok());
        let future = if evidence.trace.is_some() { "measured past" } else { "model" };
        let senders = match found.transfers {
            Some(_) => "senders that adapt to the link as the TCP of Linux does",
            None => "traffic that does not adapt to the link",
        };
        let page = Page {
            title: about.title(subject, "for"),
            headline: Some(headline(found)),
            remarks: basis(found),
            caution: too_slow
                .map(|rate| format!("The fastest on offer is {}.", promise.show(rate))),
            figures: figures(found),
            notes: notes(found),
            lead: None,
            sections,
            files: Vec::from_iter(model_file.map(|file| ("Model file", file))),
            footer: format!(
                "The seed was {}. The figures assume {senders}, and a future like the {future}.",
                options.effort.seed
            ),
            style: STYLE,
        };
        page.render(&found.summary(Spelling::Command), about)
    }
}

/// The capacity that the page advises, or was given, and its name in a legend.
fn link(found: &Sizing) -> (&'static str, f64) {
    match (found.link_rate, found.recommended) {
        (Some(rate), _) => ("chosen link", rate),
        (None, Some(rate)) if !found.promise().finds_buffer() => ("recommended", rate),
        _ => ("capacity", found.capacity),
    }
}

fn headline(found: &Sizing) -> (String, String) {
    let promise = found.promise();
    let sought = promise.sought();
    let (label, size) = match (found.link_rate, found.recommended) {
        (Some(rate), _) => ("Smallest link on offer that is enough".into(), rate),
        (None, Some(size)) => (format!("Recommended {sought}"), size),
        (None, None) => (format!("Least {sought} that meets the target"), found.shown_size()),
    };
    (label, promise.show(size))
}

/// What the answer rests on.
fn basis(found: &Sizing) -> Vec<String> {
    let margin = match found.recommended {
        Some(_) => "a margin so that it holds in a next period as long",
        None => "no safety margin",
    };
    let data = match &found.source {
        Some(origin) => format!("{} of measured traffic", show_time(origin.duration)),
        None => "a model and not on a measurement".into(),
    };
    let caveat = match (&found.sample, found.kind) {
        (Some(sample), _) => {
            let duration = show_time(sample.duration);
            Some(format!("The bursts within each poll come from a sample of {duration}."))
        }
        (_, Kind::Approximation | Kind::Asymptote) => {
            Some("It comes from a formula whose error is not known.".into())
        }
        (_, Kind::LowerBound) => {
            Some("It comes from a bound, so the true need may be far greater.".into())
        }
        (_, Kind::UpperBound) => {
            Some("It comes from a bound, so the true need may be far less.".into())
        }
        _ => None,
    };
    std::iter::once(format!("It rests on {data}, and has {margin}.")).chain(caveat).collect()
}

/// The figures of the link to buy.
fn figures(found: &Sizing) -> Vec<KeyFigure> {
    let promise = found.promise();
    let mut figures = Vec::new();
    if let Some(size) = found.link_rate.and(found.recommended) {
        figures.push(KeyFigure::new("Recommended", promise.show(size), "with the margin"));
    }
    let (_, capacity) = link(found);
    let buffer = match found.goal.given {
        Given::Delay(delay) => delay * capacity,
        Given::Buffer(buffer) => buffer,
        Given::Capacity(_) => found.recommended.unwrap_or(found.shown_size()),
    };
    if buffer > 0.0 && capacity > 0.0 {
        let drain = format!("drains in {}", show_time(buffer / capacity));
        figures.push(KeyFigure::new("Buffer", found.unit.amount(buffer), drain));
    }
    figures
}

fn notes(found: &Sizing) -> Vec<(&'static str, String)> {
    let interval = super::capacity_interval(found).filter(|_| !found.promise().finds_buffer());
    let mut notes = Vec::from_iter(interval.map(|interval| (found.size_label(), interval)));
    let (mean, when) = match &found.busy_period {
        Some(busy) => (busy.mean_rate, " when busy"),
        None => (found.mean_rate, ""),
    };
    let (_, capacity) = link(found);
    if mean >= 0.0 && capacity > 0.0 {
        notes.push(("Mean rate", format!("fills {} of the link{when}", percent(mean / capacity))));
    }
    notes
}

fn charts(evidence: &Evidence) -> Vec<Section> {
    let mut done = 0.0;
    let mut draw = |charts: [(&'static str, Chart); 3]| {
        let figures = charts.map(|(name, chart)| {
            evidence.options.effort.report("charts", done / 6.0);
            done += 1.0;
            chart(evidence).ok_or(name)
        });
        [Part::Figures(Layout::Rows, figures.into())]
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
    let (synthetic, likeness_heading) = match evidence.trace {
        Some(_) => ("", "How well the model matches"),
        None => ("This is a synthetic sample of the model. ", "What the model is like"),
    };
    let traffic = format!(
        "{synthetic}Long averages hide the bursts that fill a queue. Traffic may pass the dotted \
         line for a moment, while the buffer takes up the excess."
    );
    let simulated = "These curves come from simulating the model, and carry no safety margin.";
    let fit = evidence.found.fit.as_ref().and_then(|fit| {
        let misses = source::misses(fit)?;
        let pairs = fit.cells.len();
        Some(format!(
            "Over {pairs} pairs of buffer and target, the model's capacity misses what the measured \
             traffic needed by {misses}."
        ))
    });
    vec![
        Section::new("The traffic", traffic, [time_scales::panels(evidence, link(evidence.found))]),
        Section::new("What would change the answer", simulated, trade_offs),
        Section::new(likeness_heading, fit.unwrap_or_default(), likeness),
    ]
}
