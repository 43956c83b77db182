//! The page of `microbursts`: the queue over time, and the flows of the worst bursts.

use burstline_plot::{Axis, Plot};

use super::{bursts, flows, moment, why_no_capacity};
use crate::ask::microbursts::{Course, Cure, Microburst, Microbursts};
use crate::error::Spelling;
use crate::present::axes::Scale;
use crate::present::page::{Page, Part, Section};
use crate::present::words::{count, grouped};
use crate::present::{KeyFigure, Report, ReportOptions, Summarize};
use crate::units::show_time;

const SHOWN_FLOWS: usize = 8;
/// A longer table would be of no use to a reader. The CSV and the JSON have every row.
const MOST_ROWS: usize = 200;

const FOOTER: &str = "The packets were replayed as they were captured, through one first-in, \
    first-out queue. Where most bytes are TCP's or QUIC's, the cures were checked with their \
    transfers, which adapt to the port.";

impl Microbursts {
    /// A page with the queue over time, and the flows and the filters of the worst bursts.
    ///
    /// ```
    /// # use burstline::*;
    /// # let packets = Input::bytes("packets", "time,bytes\n0,1500\n0.001,1500\n0.5,64\n");
    /// # let capture = Capture::from_inputs(&[packets], &Default::default(), &Default::default())?;
    /// # let mut port = MicroburstOptions::default();
    /// # (port.capacity, port.buffer) = (125e3, Some(2000.0));
    /// let page = microbursts(&capture, &port)?.report(&ReportOptions::default());
    /// assert!(page.html().contains("The queue over time"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn report(&self, about: &ReportOptions) -> Report {
        let mut sections = Vec::from_iter(self.courses.first().map(|all| whole_capture(self, all)));
        let charted = self.bursts.iter().zip(self.courses.iter().skip(1));
        let worst =
            (1..).zip(charted).map(|(rank, (burst, course))| story(self, rank, burst, course));
        sections.push(Section::new("Who sent the worst bursts", "", worst.map(Part::Subsection)));
        sections.push(list(self));
        let page = Page {
            title: about.title("Microbursts", "in"),
            headline: Some(("Bursts that passed the buffer".into(), grouped(self.count))),
            remarks: vec![format!("A full buffer drains in {}.", show_time(self.delay))],
            figures: self.cure.map(|cure| cures(self, cure).into()).unwrap_or_default(),
            sections,
            footer: FOOTER.into(),
            ..Page::default()
        };
        page.render(&self.summary(Spelling::Command), about)
    }
}

fn cures(found: &Microbursts, cure: Cure) -> [KeyFigure; 2] {
    let [buffer, drain] = found.curing_buffer(cure);
    let [capacity, note] = match found.curing_capacity(cure) {
        Some([rate, with]) if with.is_empty() => [rate, "with no margin".into()],
        Some(both) => both,
        None => ["None".into(), why_no_capacity(cure).into()],
    };
    [
        KeyFigure::new("A buffer that drops nothing", buffer, format!("drains in {drain}")),
        KeyFigure::new("Or a capacity", capacity, note),
    ]
}

fn whole_capture(found: &Microbursts, course: &Course) -> Section {
    let title = "The queue over time";
    let intro = format!(
        "The highest backlog in each {}, from {}, if the queue had no limit. The port drops \
         packets wherever it passes the dotted line.",
        show_time(course.step),
        moment(found.source.start)
    );
    Section::new(title, intro, [Part::Chart(plot(found, title, course), 260.0)])
}

fn plot(found: &Microbursts, title: &str, course: &Course) -> Plot {
    let time = Scale::time(course.step * course.peaks.len() as f64);
    let top = course.peaks.iter().copied().fold(found.buffer, f64::max);
    let (size, name) = match (found.unit.name(), top) {
        ("bytes", 2e6..) => (1e6, "MB"),
        ("bytes", 2e3..) => (1e3, "kB"),
        (name, _) => (1.0, name),
    };
    let steps = course.peaks.iter().enumerate().flat_map(|(part, &peak)| {
        [part, part + 1].map(|edge| (time.of(edge as f64 * course.step), peak / size))
    });
    Plot::new(title, time.axis("time"), Axis::linear(format!("queue, {name}")).low(0.0))
        .line("queue", steps)
        .mark_y("buffer", found.buffer / size)
}

/// What happened in one of the worst bursts, and who sent it.
fn story(found: &Microbursts, rank: usize, burst: &Microburst, course: &Course) -> Section {
    let intro = format!(
        "{} brought {}. The queue reached {}, was past the buffer for {}, and was empty after {}. \
         The port drops {} of them.",
        count(burst.packets, "packet"),
        found.unit.amount(burst.amount),
        found.unit.amount(burst.peak_queue),
        show_time(burst.time_over_buffer),
        show_time(burst.duration),
        grouped(burst.dropped_packets)
    );
    let chart = Part::Chart(plot(found, &format!("The queue in burst {rank}"), course), 170.0);
    let flows = Part::Listing(flows(&found.unit, "flow", burst, SHOWN_FLOWS));
    let filter = burst.filter.clone().map(|filter| Part::Code("Its packets in Wireshark:", filter));
    let heading = format!("{rank}. At {}", moment(burst.start));
    Section::new(heading, intro, [chart, flows].into_iter().chain(filter))
}

fn list(found: &Microbursts) -> Section {
    let listed = &found.bursts[..found.bursts.len().min(MOST_ROWS)];
    let heading = match listed.len() as u64 {
        all if all == found.count => "Every burst".into(),
        some => format!("The worst {some} of {}", grouped(found.count)),
    };
    Section::new(heading, "", [Part::Listing(bursts(&found.unit, listed))])
}
