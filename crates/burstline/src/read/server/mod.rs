//! Raw samples from Prometheus, or from a server with its API.
//!
//! A range query repeats a sample for five minutes and beats against the scrape interval, which
//! both make false bursts. So we ask instant queries for `SELECTOR[length]`, a piece at a time.

mod address;
mod answer;
mod client;
mod fetched;
mod resolution;
mod route;
mod speeds;
mod survey;

use std::collections::BTreeMap;
use std::time::{Duration, Instant, SystemTime};

pub(crate) use self::address::{Url, without_secrets};
use self::answer::{Labels, Samples, understand};
use self::client::{Client, GLANCE, Setback};
pub(crate) use self::fetched::Fetched;
use self::fetched::Series;
use self::resolution::Resolution;
pub(crate) use self::speeds::fetch_speeds;
pub(crate) use self::survey::{Port, Ports, survey};
use super::ReadOptions;
use super::options::as_date;
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};
use crate::units::show_time;
use crate::warning::show_clock;

/// The seconds in the first piece. A week of a few ports suits a server's usual limits.
const FIRST_PIECE: i64 = 7 * 86_400;
/// A server that needs more pieces than this for the stretch is asked for too much.
const MOST_PIECES: i64 = 10_000;
/// All the samples are held in memory, at 16 bytes each.
const MOST_SAMPLES: usize = 50_000_000;
const MOST_SERIES: usize = 100_000;
/// A warning that names the time of its piece comes again with each one.
const MOST_WARNINGS: usize = 5;
/// A piece is asked for so often before we give up.
const MOST_TRIES: u32 = 3;
/// The first wait before trying again, which then doubles, and the longest that a server may set.
const FIRST_WAIT: Duration = Duration::from_millis(500);
const LONGEST_WAIT: Duration = Duration::from_secs(30);

/// A selector, the option that gave it, and the stretch in seconds since 1970.
struct Question<'a> {
    selector: &'a str,
    option: Setting,
    from: f64,
    to: f64,
    /// The seconds to ask for at once, until the server finds that too much.
    first_piece: i64,
}

/// Asks a server for the traffic.
pub(crate) fn fetch(url: &Url, options: &ReadOptions, effort: &Effort) -> Result<Fetched> {
    options.check()?;
    let option = Setting::Query;
    let first = selector(options.query.first().map(String::as_str), option)?;
    let others = options.query.iter().skip(1).map(|query| selector(Some(query), option));
    let others = others.collect::<Result<Vec<_>>>()?;
    let (from, to) = stretch(options)?;
    let client = Client::new(url, options)?;
    let question = Question { selector: first, option, from, to, first_piece: FIRST_PIECE };
    let mut all = ask(&client, &question, effort)?;
    for selector in others {
        let more = ask(&client, &Question { selector, ..question }, effort)?;
        all.series.extend(more.series);
        all.warnings.extend(more.warnings);
    }
    // Two selectors may match the same series.
    all.series.sort_by(|a, b| a.labels.cmp(&b.labels));
    all.series.dedup_by(|a, b| a.labels == b.labels);
    all.warnings.dedup();
    Ok(Fetched { stretch: options.last.or(options.from).map(|_| to - from), ..all })
}

/// Asks for all of the stretch. It fails unless every piece comes.
fn ask(client: &Client, question: &Question, effort: &Effort) -> Result<Fetched> {
    let &Question { selector, option, from, to, .. } = question;
    let mut all = Collected::default();
    for resolution in Resolution::FINEST_FIRST {
        let end = all.earliest().unwrap_or(to);
        if resolution.fits_in(end - from) {
            let older = Question { to: end, ..*question };
            ask_in_pieces(client, &older, resolution, &mut all, effort)?;
        }
    }
    if all.series.is_empty() {
        refuse!(
            Empty,
            "the server has no samples of {selector} from {} to {}{}; check {} and the times",
            show_clock(from),
            show_clock(to),
            all.warnings.first().map_or(String::new(), |words| format!(", and says: {words}")),
            option
        );
    }
    let in_order = |(labels, mut samples): (Labels, Vec<(f64, f64)>)| {
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
        // A sample on the edge between two pieces may come in both.
        samples.dedup_by_key(|sample| sample.0);
        Series { labels, samples }
    };
    let series = all.series.into_iter().map(in_order);
    Ok(Fetched { series: series.collect(), warnings: all.warnings, stretch: None })
}

/// Adds the samples of one resolution to `all`.
fn ask_in_pieces(
    client: &Client,
    question: &Question,
    resolution: Resolution,
    all: &mut Collected,
    effort: &Effort,
) -> Result<()> {
    let &Question { selector, option, from, to, first_piece } = question;
    // Some versions leave out a sample at the very start of a piece.
    let first = from.ceil() as i64 - 1;
    let last = to.ceil() as i64;
    let mut start = first;
    let mut piece = first_piece;
    let mut tries = 0;
    while start < last {
        effort.report("fetching", (start - first) as f64 / (last - first) as f64);
        let length = piece.min(last - start);
        let reply = client.ask(&format!("{selector}[{length}s]"), start + length, resolution);
        match reply.and_then(|reply| understand(&reply, &client.credentials, option)) {
            Ok((series, warnings)) => {
                all.add(series, warnings, question, resolution)?;
                start += length;
                tries = 0;
            }
            Err(Setback::TooLarge(words)) => {
                piece = length / 2;
                if piece * MOST_PIECES < last - start {
                    refuse!(
                        TooLarge { limit: MOST_PIECES },
                        "even {} is too much for one query ({words}); make {} match fewer series",
                        show_time(length as f64),
                        option
                    );
                }
            }
            Err(Setback::TooSlow(words)) => {
                tries += 1;
                if tries == MOST_TRIES {
                    return Err(gave_up(&words).at_option(Setting::Timeout));
                }
                piece = (length / 2).max((last - start) / MOST_PIECES + 1);
            }
            Err(Setback::Passing(words, wait)) => {
                tries += 1;
                if tries == MOST_TRIES {
                    return Err(gave_up(&words));
                }
                wait_after(tries, wait);
            }
            Err(Setback::Final(error)) => return Err(error),
        }
    }
    Ok(())
}

/// This is no fault of the user's input, so it is an error of the system.
fn gave_up(words: &str) -> crate::Error {
    let message = format!("the server failed {MOST_TRIES} times ({words}); try again later");
    std::io::Error::other(message).into()
}

/// Waits before the next try, for as long as the server asked if it did.
fn wait_after(tries: u32, asked: Option<Duration>) {
    let length = asked.unwrap_or(FIRST_WAIT * (1 << (tries - 1))).min(LONGEST_WAIT);
    let start = Instant::now();
    while start.elapsed() < length {
        crate::interrupt::check();
        std::thread::sleep(GLANCE);
    }
}

fn selector(query: Option<&str>, option: Setting) -> Result<&str> {
    let Some(query) = query.map(str::trim).filter(|it| !it.is_empty()) else {
        refuse!(
            BadOption,
            "a server needs to be told which series; give {} a selector such as {}",
            option,
            if option == Setting::Query { "ifHCInOctets" } else { "ifHighSpeed" }
        );
    };
    // The values of labels may hold any letter.
    let before = query.split('{').next();
    let after = query.rsplit_once('}').map(|it| it.1);
    if [before, after].into_iter().flatten().any(|part| part.contains(['(', '['])) {
        if option != Setting::Query {
            refuse!(BadOption, "{} takes a bare selector, such as ifHighSpeed", option);
        }
        refuse!(
            BadOption,
            "{} takes a bare selector, since a function such as rate() smooths bursts away; give \
             the counter itself, as in ifHCInOctets{{ifName=\"eth0\"}}",
            Setting::Query
        );
    }
    Ok(query)
}

/// The start and the end of the stretch, in seconds since 1970.
fn stretch(options: &ReadOptions) -> Result<(f64, f64)> {
    for (option, moment) in [(Setting::From, options.from), (Setting::To, options.to)] {
        if moment.is_some() && as_date(moment).is_none() {
            refuse!(BadOption, "a server has no start to count from; give {} a date", option);
        }
    }
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as f64;
    let to = options.to.unwrap_or(now);
    let usual = options.history.map(|history| to - history.wanted);
    let Some(from) = options.last.map(|last| to - last).or(options.from).or(usual) else {
        refuse!(
            BadOption,
            "a server needs to be told the stretch of time; give {}, or a date to {}",
            Setting::Last.set_to("30d"),
            Setting::From
        );
    };
    if from >= to || to - from > (FIRST_PIECE * MOST_PIECES) as f64 {
        refuse!(
            BadOption,
            "the stretch from {} to {} is empty or far too long; check {} and {}",
            show_clock(from),
            show_clock(to),
            Setting::From,
            Setting::To
        );
    }
    Ok((from, to))
}

/// The pieces so far.
#[derive(Default)]
struct Collected {
    series: BTreeMap<Labels, Vec<(f64, f64)>>,
    samples: usize,
    warnings: Vec<String>,
}

impl Collected {
    /// The time of the first sample of any series.
    fn earliest(&self) -> Option<f64> {
        self.series.values().flatten().map(|&(time, _)| time).reduce(f64::min)
    }

    fn add(
        &mut self,
        piece: Vec<Samples>,
        warnings: Vec<String>,
        &Question { option, from, to, .. }: &Question,
        resolution: Resolution,
    ) -> Result<()> {
        for Samples { metric, mut values, .. } in piece {
            // The sample at the end of older history is the first of the finer ones.
            let is_wanted = |time: f64| time < to || (time == to && resolution.window == 0);
            values.retain(|&(time, _)| from <= time && is_wanted(time));
            if values.is_empty() {
                continue;
            }
            self.samples += values.len();
            let centred = values.into_iter().map(|(time, it)| (resolution.centred(time), it.0));
            self.series.entry(metric).or_default().extend(centred);
        }
        for words in warnings {
            if self.warnings.len() < MOST_WARNINGS && !self.warnings.contains(&words) {
                self.warnings.push(words);
            }
        }
        if self.samples > MOST_SAMPLES || self.series.len() > MOST_SERIES {
            refuse!(
                TooLarge { limit: MOST_SAMPLES },
                "there are over {MOST_SAMPLES} samples or {MOST_SERIES} series; make {} match \
                 fewer, or ask for a shorter stretch with {}",
                option,
                Setting::Last
            );
        }
        Ok(())
    }
}
