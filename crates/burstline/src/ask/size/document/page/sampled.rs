//! The charts of polls with a sample: how full the link may run, the polls, and the sample.

use burstline_plot::{Axis, Plot};

use super::evidence::Evidence;
use super::time_scales;
use crate::ask::size::{Alert, Sizing};
use crate::load::sample::Swings;
use crate::present::goal::share_title;
use crate::present::page::{Figure, Layout, Part, Section};
use crate::present::words::{chosen_share, percent};
use crate::queue::LinkSize;
use crate::study::{Source, Study};
use crate::units::show_time;

/// The curve has a point at each fiftieth of the link.
const STEPS: u32 = 50;
/// How many powers of ten below the target its chart goes.
const DEPTH: f64 = 2.0;

pub(super) fn sections(evidence: &Evidence, swings: &Swings) -> Vec<Section> {
    let found = evidence.found;
    let mut sections = Vec::new();
    if let Some(alert) = found.alert {
        let intro = format!(
            "A link of {} meets the goal on average within a poll that shows up to {} of it. Alert \
             at that level. It has no safety margin.",
            found.unit.rate(alert.capacity),
            percent(alert.safe_utilization)
        );
        let curve = against_utilization(evidence, swings, alert).ok_or("the effect of load");
        let figures = Part::Figures(Layout::Rows, vec![curve]);
        sections.push(Section::new("How full may the link run?", intro, [figures]));
        let level = alert.safe_utilization * alert.capacity;
        let polls = time_scales::panels(evidence, ("alert level", level));
        let intro = "The polls show how busy the link gets. Any above the dotted line would tend \
                     to miss the goal.";
        sections.push(Section::new("The polls", intro, [polls]));
    }
    if let Some(trace) = swings.sample.longest_in(&found.unit) {
        // The sample is drawn as a trace of its own, which has neither a cycle nor a sample.
        let found = Sizing { busy_period: None, sample: None, ..found.clone() };
        let study = Study::new(Source::Trace(trace));
        let evidence = Evidence::new(&study, evidence.options, &found);
        let panels = time_scales::panels(&evidence, ("capacity with no margin", found.capacity));
        let intro = "The sample shows the bursts that a poll averages away. They are laid over \
                     every poll, and scaled by the square root of its load.";
        sections.push(Section::new("The sample", intro, [panels]));
    }
    sections
}

fn against_utilization(evidence: &Evidence, swings: &Swings, alert: Alert) -> Option<Figure> {
    let found = evidence.found;
    let rebuilt = swings.rebuild(evidence.amounts.as_ref()?);
    let link = LinkSize { capacity: alert.capacity * evidence.slot, buffer: alert.buffer };
    let point = |step| {
        let load = f64::from(step) / f64::from(STEPS);
        (100.0 * load, rebuilt.share_at(load * link.capacity, found.measure, link).log10())
    };
    let target = found.target.max(f64::EPSILON).log10();
    let x = Axis::linear("utilization that the poll shows, %").range(0.0, 100.0);
    let y = Axis::log(share_title(found.measure)).low(target - DEPTH);
    let plot = Plot::new("Failure within a poll, against its load", x, y)
        .line("within a poll", (1..=STEPS).map(point))
        .mark_y("target", target)
        .mark_x("alert level", 100.0 * alert.safe_utilization);
    let caption = format!(
        "What happens within a poll of {}. The curve crosses the target of {} at the level to \
         alert at.",
        show_time(evidence.slot),
        chosen_share(found.target)
    );
    Some(Figure::new(plot, caption))
}
