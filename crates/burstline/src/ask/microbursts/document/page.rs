//! The page of `microbursts`: the queue over time, and the flows of the worst bursts.

use burstline_plot::{Axis, Plot};

use super::{ends, moment, protocol};
use crate::ask::microbursts::{Course, Cure, Microburst, Microbursts};
use crate::error::Spelling;
use crate::present::Summarize;
use crate::present::frame::Document;
use crate::present::html::Html;
use crate::present::page_words::{self as words, Scale, count, percent};
use crate::present::{Report, ReportOptions};
use crate::units::show_time;

const SHOWN_FLOWS: usize = 8;
/// A longer table would be of no use to a reader. The CSV and the JSON have every row.
const MOST_ROWS: usize = 200;

const STYLE: &str = "
th:first-child, td:nth-child(2) { width: auto; }
table { font-size: .875rem; break-inside: auto; }
.wide .plot { max-width: none; }
.narrow { display: none; }
.burst { margin-top: 1.5rem; padding-top: 1rem; border-top: 1px solid var(--rule); break-inside: avoid; }
.burst pre, .list code { user-select: all; }
.list code { display: block; color: var(--soft); font-size: .75rem; }
.list .figures th, .list .figures td { padding-bottom: 0; border: 0; }
@media screen and (max-width: 42rem) {
  .wide { display: none; }
  .narrow { display: block; }
  table, thead th { font-size: .7rem; }
}
";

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
        let title =
            about.name.as_ref().map_or("Microbursts".into(), |it| format!("Microbursts in {it}"));
        let footer = "The packets were replayed as they were captured, through one first-in, \
            first-out queue. Senders that slow down after a loss, as TCP does, would have sent \
            otherwise at another port.";
        let mut document = Document::new(title, footer.into());
        document.style = STYLE;
        Report(document.around(|html| {
            html.within(r#"section class="answer""#, |html| answer(html, self));
            html.warnings(&self.warnings);
            html.within("section", |html| whole_capture(html, self));
            if !self.bursts.is_empty() {
                html.within("section", |html| worst(html, self));
                html.within(r#"section class="list""#, |html| list(html, self));
            }
            html.within("section", |html| html.provenance(facts(self), about));
        }))
    }
}

fn answer(html: &mut Html, found: &Microbursts) {
    let unit = &found.unit;
    html.text(r#"p class="kicker""#, "Bursts that passed the buffer");
    html.text(r#"p class="size""#, count(found.count));
    html.text(r#"p class="promise""#, found.summary(Spelling::Rust).answer());
    html.warning_count(&found.warnings);
    let mut tiles = Vec::new();
    let mut add = |name: &str, value, note| tiles.push([name.into(), value, note]);
    if let Some(Cure { buffer, capacity }) = found.cure.map(|cure| cure.rounded_up(unit)) {
        let drain = format!("drains in {}", show_time(buffer / found.capacity));
        add("A buffer that drops nothing", words::amount(unit, buffer), drain);
        let note = match capacity.map(|rate| found.grown_buffer(rate)) {
            Some(Some(more)) => format!("with a buffer of {}", words::amount(unit, more)),
            Some(None) => "with no margin".into(),
            None => "more than the buffer arrives at once".into(),
        };
        add("Or a capacity", capacity.map_or("None".into(), |rate| words::rate(unit, rate)), note);
        let share = format!("{} of the traffic", percent(found.loss));
        add("Packets dropped", count(found.dropped_packets), share);
    }
    if let (Some(rate), Some(share)) = (found.mean_rate, found.utilization) {
        add("Mean rate", words::rate(unit, rate), format!("fills {} of the link", percent(share)));
    }
    html.tiles(tiles);
}

fn whole_capture(html: &mut Html, found: &Microbursts) {
    let Some(course) = found.courses.first() else { return };
    html.text("h2", "The queue over time");
    let intro = format!(
        "The highest backlog in each {}, from {}, if the queue had no limit. The port drops \
         packets wherever it passes the dotted line.",
        show_time(course.step),
        moment(found.source.start)
    );
    html.text(r#"p class="intro""#, intro);
    chart(html, found, "The queue over time", course, 260.0);
}

/// The chart at two widths, so that its text is of a readable size on any screen.
fn chart(html: &mut Html, found: &Microbursts, title: &str, course: &Course, height: f64) {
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
    let plot = Plot::new(title, time.axis("time"), Axis::linear(format!("queue, {name}")).low(0.0))
        .line("queue", steps)
        .mark_y("buffer", found.buffer / size);
    html.within(r#"div class="wide""#, |html| html.plot(plot.clone().size(880.0, height)));
    html.within(r#"div class="narrow""#, |html| html.plot(plot.size(340.0, 200.0)));
}

fn worst(html: &mut Html, found: &Microbursts) {
    html.text("h2", "Who sent the worst bursts");
    for (index, (burst, course)) in found.bursts.iter().zip(&found.courses[1..]).enumerate() {
        html.within(r#"div class="burst""#, |html| {
            html.text("h3", format!("{}. At {}", index + 1, moment(burst.start)));
            let story = format!(
                "{} packets brought {}. The queue reached {}, was past the buffer for {}, and was \
                 empty after {}. The port drops {} of them.",
                count(burst.packets),
                words::amount(&found.unit, burst.amount),
                words::amount(&found.unit, burst.peak_queue),
                show_time(burst.time_over_buffer),
                show_time(burst.duration),
                count(burst.dropped_packets)
            );
            html.text("p", story);
            chart(html, found, &format!("The queue in burst {}", index + 1), course, 170.0);
            flows(html, found, burst);
            if let Some(filter) = &burst.filter {
                html.text(r#"p class="small""#, "Its packets in Wireshark:");
                html.text("pre", filter);
            }
        });
    }
}

fn flows(html: &mut Html, found: &Microbursts, burst: &Microburst) {
    if burst.flows.is_empty() {
        return;
    }
    let shown = &burst.flows[..burst.flows.len().min(SHOWN_FLOWS)];
    let rest = burst.amount - shown.iter().map(|flow| flow.amount).sum::<f64>();
    let mut rows: Vec<_> = shown.iter().map(|it| (ends(it), protocol(it), it.amount)).collect();
    if burst.flows.len() > shown.len() {
        rows.push((["all other flows".into(), String::new()], String::new(), rest));
    }
    table(html, &["From", "To", "Protocol", "Sent"], |html| {
        for ([from, to], protocol, amount) in rows {
            html.within("tr", |html| {
                html.text(r#"th scope="row""#, from);
                [to, protocol].iter().for_each(|text| html.text("td", text));
                html.within("td", |html| {
                    let (sent, share) = (words::amount(&found.unit, amount), amount / burst.amount);
                    html.text("span", format!("{sent}, {}", percent(share)));
                    html.bar(share);
                });
            });
        }
    });
}

fn list(html: &mut Html, found: &Microbursts) {
    let listed = &found.bursts[..found.bursts.len().min(MOST_ROWS)];
    match listed.len() as u64 {
        all if all == found.count => html.text("h2", "Every burst"),
        some => html.text("h2", format!("The worst {some} of {}", count(found.count))),
    }
    table(html, &["Start", "Lasted", "Peak queue", "Dropped", "Main sender"], |html| {
        for burst in listed {
            html.within(r#"tr class="figures""#, |html| {
                html.text(r#"th scope="row""#, moment(burst.start));
                html.text("td", show_time(burst.duration));
                html.text("td", words::amount(&found.unit, burst.peak_queue));
                html.text(
                    "td",
                    format!("{} of {}", count(burst.dropped_packets), count(burst.packets)),
                );
                html.text("td", burst.sender.as_ref().map_or("", |sender| &sender.address));
            });
            let filter = |html: &mut Html| html.text("code", burst.filter.as_deref().unwrap_or(""));
            html.within("tr", |html| html.within(r#"td colspan="5""#, filter));
        }
    });
}

fn table(html: &mut Html, header: &[&str], rows: impl FnOnce(&mut Html)) {
    html.within("table", |html| {
        let titles =
            |html: &mut Html| header.iter().for_each(|it| html.text(r#"th scope="col""#, it));
        html.within("thead", |html| html.within("tr", titles));
        html.within("tbody", rows);
    });
}

fn facts(found: &Microbursts) -> Vec<(&'static str, String)> {
    let (origin, unit) = (&found.source, &found.unit);
    let (packets, total) = (count(origin.events), words::amount(unit, origin.total));
    let read = format!(
        "{}: {packets} packets, {total} over {}",
        origin.format,
        show_time(origin.duration)
    );
    let (capacity, buffer) = (words::rate(unit, found.capacity), words::amount(unit, found.buffer));
    let port =
        format!("{capacity}, with a buffer of {buffer} that drains in {}", show_time(found.delay));
    let mut facts = vec![("Read", read)];
    facts.extend(origin.selection.clone().map(|kept| ("Packets", kept)));
    facts.extend([("Port", port), ("Method", format!("packets ({})", found.kind))]);
    facts
}
